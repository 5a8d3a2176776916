"""A state of the router, and what can be read from it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words, scramble
from zxphase.runtime.jit import subkernel
from zxphase.terms.graphs import Graph

WIRE, QUBIT, RUN, LEFT, LAST_RUN, TIME, FRESH = range(7)
"""The rows of a state.

By qubit: its wire, its present run, how many blocks are left in that, and the run of its latest block.
By wire: its qubit, and the depth so far. By edge: the last block that acted there, which a SWAP may join.
"""
TALLY = np.dtype(
    [
        ("cost", np.int32),  # the gates added
        ("extra", np.int32),  # their price beyond that
        ("first", np.int32),  # the first waiting block
        ("done", np.int32),  # blocks
        ("stalled", np.int32),  # SWAPs since the last of those
        ("key", np.int32),  # a hash of the layout
        ("depth", np.int32),
    ]
)
ACTED = np.dtype([("turn", np.int64), ("step", np.int64), ("joined", np.int64)])
"""A block's place among the others, the SWAPs before it, and the SWAP that joined it."""
PRICE_UNITS = 64  # to a gate

NONE = -1
WORST = 1e30

PROGRESS = np.dtype(
    [
        ("size", np.int64),  # of the beam
        ("step", np.int64),
        ("low", np.int64),  # every state has done the blocks before this one,
        ("high", np.int64),  # and none from this one on
        ("winner", np.int64),  # the best finished state, or NONE
        ("base", np.int64),  # the level whose blocks have the full weight
        ("horizon", np.int64),  # the first block that is not looked at
        ("work", np.int64),  # in rough nanoseconds
        ("latest", np.int64),  # the depth of the deepest state
    ]
)


class Heuristic(NamedTuple):
    """What a state's waiting blocks and its depth are thought to cost, in gates."""

    pull: NDArray[np.floating]  # by the distance between a block's qubits
    fading: NDArray[np.floating]  # a factor, by the block's level above the base
    urge: float  # for each waiting block
    layer_cost: float
    noise: float
    reach: int  # the most blocks to look at beyond the base level


class Chip(NamedTuple):
    distances: NDArray[np.int16]
    ends: Words  # (edges, 2)
    edge_between: NDArray[np.int32]  # (wires, wires)
    neighbours: Words  # (wires, degree + 1), each row ended by NONE
    extra: Words  # (edges,): how much more than a typical gate one costs there


class Beam(NamedTuple):
    states: NDArray[np.int32]  # (2 * width, 7, the most of qubits + 1 and edges): two layers
    tallies: Any  # (2 * width,) TALLY
    done: Words  # (2 * width, words): bit sets of blocks
    seen: Words
    gain: NDArray[np.float64]  # (edges,): how much each SWAP shortens the waiting blocks
    useful: Words  # (edges,): whether it shortens one that is ready
    stack: Words  # qubits whose blocks may have become possible
    log: Any  # (blocks,) ACTED, in a beam of one
    progress: Any  # (1,) PROGRESS
    rng: Words


@subkernel
def is_done(done: Words, low: int, block: int) -> bool:
    return block < low or done[block >> 6] >> (block & 63) & 1 == 1


@subkernel
def is_ready(graph: Graph, state: Any, block: int) -> bool:
    entry, end = graph.offsets[block], graph.offsets[block + 1]
    while entry < end and state[RUN, graph.qubit[entry]] == graph.run[entry]:
        entry += 1
    return entry == end


@subkernel
def linked_qubits(graph: Graph, block: int) -> int:
    """How many of a block's qubits must be connected. A fence on an edge lists one more."""
    size = graph.offsets[block + 1] - graph.offsets[block]
    return graph.must_touch[block] * (size if graph.cost[block] else 2)


@subkernel
def block_gap(graph: Graph, distances: Any, state: Any, block: int) -> tuple[int, int]:
    """The closest wires in and outside the part of a block that its first qubit reaches, or NONE."""
    start, size, joined = graph.offsets[block], linked_qubits(graph, block), 1
    for _ in range(size - 1):
        least, inner, outer, place = 1 << 30, 0, 0, 0
        for inside in range(size):
            for outside in range(size if joined >> inside & 1 else 0):
                here = state[WIRE, graph.qubit[start + inside]]
                there = state[WIRE, graph.qubit[start + outside]]
                if not joined >> outside & 1 and distances[here, there] < least:
                    least, inner, outer, place = distances[here, there], here, there, outside
        if least > 1:
            return inner, outer
        joined |= 1 << place
    return NONE, NONE


@subkernel
def swap_price(graph: Graph, state: Any, edge: int, here: int, there: int) -> int:
    """The gates that a SWAP adds: fewer than three if the last block on both qubits can take it in."""
    block = state[FRESH, edge]
    if block == NONE:
        return 3
    for entry in range(graph.offsets[block], graph.offsets[block] + 2):
        qubit = graph.qubit[entry]
        if state[LAST_RUN, qubit] != graph.run[entry] or state[WIRE, qubit] not in (here, there):
            return 3
    return int(graph.swap_cost[block])


@subkernel
def key_after(state: Any, key: int, here: int, there: int) -> int:
    """A hash of the layout after a SWAP."""
    first, second = state[QUBIT, here] << 12, state[QUBIT, there] << 12
    change = (
        scramble(first | here) ^ scramble(first | there) ^ scramble(second | here) ^ scramble(second | there)
    )
    return (key ^ change) & 0x7FFFFFFF
