"""Kernels on the graph of the wires that are still live: distances, guessed costs, and who may go.

`graph[wire]` lists a wire's neighbours and ends in -1. `live` is 1 or 0 for each wire.
"""

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words
from zxphase.runtime.jit import kernel, subkernel
from zxphase.synthesis.cliffords.blocks import GAP_GATES, SWEEP_GATES, Blocks

UNSEEN = 1 << 30
_ROOT = SWEEP_GATES.max()  # one full block stays
_SEEN, _LOWEST, _PARENT, _NEXT, _PARTS = range(5)  # the rows of the scratch for `removable_degrees`


@subkernel
def spread(graph: Words, live: Words, source: int, levels: Words, queue: Words) -> int:
    """Breadth-first search: the distances from `source`, and the wires in their order. Returns how many."""
    for wire in range(len(live)):
        levels[wire] = UNSEEN
    levels[source], queue[0] = 0, source
    head, size = 0, 1
    while head < size:
        wire = queue[head]
        head += 1
        for index in range(graph.shape[1]):
            near = graph[wire, index]
            if near < 0:
                break
            if live[near] and levels[near] == UNSEEN:
                levels[near], queue[size] = levels[wire] + 1, near
                size += 1
    return size


@kernel
def live_distances(graph: Words, live: Words, distances: Words, nearest: Words) -> None:
    """Fill in the distances among live wires. `nearest[wire]` lists them by their distance from it."""
    for wire in range(len(live)):
        if live[wire]:
            spread(graph, live, wire, distances[wire], nearest[wire])


@kernel
def guess_costs(
    blocks: Blocks, centres: Words, wires: int, distances: Words, nearest: Words, out: NDArray[np.float64]
) -> None:
    """Join each qubit's blocks, outwards from its centre, each to the nearest that is joined already.

    `wires` are live. A qubit whose centre is -1 is passed over.
    """
    for qubit in range(len(centres)):
        centre = centres[qubit]
        if centre < 0:
            continue
        total = SWEEP_GATES[blocks[centre, qubit]] - _ROOT if blocks[centre, qubit] else 0.0
        for index in range(1, wires):
            wire = nearest[centre, index]
            if blocks[wire, qubit]:
                place = distances[centre, wire] * len(centres) + wire
                for rank in range(1, wires):
                    near = nearest[wire, rank]
                    if near == centre or (
                        blocks[near, qubit] and distances[centre, near] * len(centres) + near < place
                    ):
                        total += SWEEP_GATES[blocks[wire, qubit]] + GAP_GATES * (distances[wire, near] - 1)
                        break
        out[qubit] = total


@kernel
def removable_degrees(graph: Words, live: Words, scratch: Words, out: Words) -> None:
    """Each live wire's live neighbours, or -1 if they need it to stay connected (Hopcroft and Tarjan)."""
    wires, clock = len(live), 0
    for wire in range(wires):
        scratch[_SEEN, wire] = scratch[_NEXT, wire] = scratch[_PARTS, wire] = 0
        out[wire] = live[wire] - 1
    for root in range(wires):
        wire = root if live[root] and not scratch[_SEEN, root] else -1
        if wire >= 0:
            scratch[_PARENT, root], scratch[_PARTS, root] = -1, -1
        while wire >= 0:
            if not scratch[_SEEN, wire]:
                clock += 1
                scratch[_SEEN, wire] = scratch[_LOWEST, wire] = clock
            near, parent = graph[wire, scratch[_NEXT, wire]], scratch[_PARENT, wire]
            scratch[_NEXT, wire] += 1
            if near < 0:
                if scratch[_PARTS, wire] > 0:
                    out[wire] = -1
                if parent >= 0:
                    scratch[_PARTS, parent] += scratch[_LOWEST, wire] >= scratch[_SEEN, parent]
                    scratch[_LOWEST, parent] = min(scratch[_LOWEST, parent], scratch[_LOWEST, wire])
                wire = parent
            elif live[near]:
                out[wire] += 1
                if scratch[_SEEN, near]:
                    scratch[_LOWEST, wire] = min(scratch[_LOWEST, wire], scratch[_SEEN, near])
                else:
                    scratch[_PARENT, near], wire = wire, near
