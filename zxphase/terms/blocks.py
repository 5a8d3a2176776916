"""Terms gathered into the blocks that are routed as one, and the order that they must keep.

On each qubit, consecutive terms with the same axis form a *run*. Its members may act in any order.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from zxphase.core.axis_form import BOUNDARY, GATE, NO_AXIS, NOWHERE, ROTATION
from zxphase.core.bits import Words
from zxphase.terms.terms import Term


@dataclass
class Block:
    """Terms on the same few qubits. It has NO_AXIS where they disagree."""

    axes: dict[int, int]
    terms: list[Term]

    @cached_property
    def is_fence(self) -> bool:
        return self.terms[0].kind == BOUNDARY

    @cached_property
    def must_touch(self) -> bool:
        """Whether its qubits have to be connected."""
        return self.terms[0].boundaries[0][3] != NOWHERE if self.is_fence else len(self.axes) > 1

    @cached_property
    def cost(self) -> int:
        """About how many gates it takes."""
        if self.is_fence:
            return 0
        if len(self.axes) > 2:
            return len(self.terms) + len(self.axes)
        return min(3, self.spelled_cost)

    @cached_property
    def joint_terms(self) -> int:
        return 0 if self.is_fence else sum(len(term.axes) > 1 for term in self.terms)

    @property
    def spelled_cost(self) -> int:
        """The gates of a block on two qubits, with a ladder for each term."""
        return sum(1 if term.kind == GATE else 2 * len(term.axes) - 2 for term in self.terms)


class Graph(NamedTuple):
    """Blocks by level, for the router. The fences share one more qubit, which keeps them in order."""

    source: Words  # (blocks,): its index among all blocks
    level: Words  # (blocks,): the length of the longest chain of blocks before it
    cost: Words  # (blocks,)
    swap_cost: Words  # (blocks,): what a SWAP adds that joins it
    terms: Words  # (blocks,): how many it has on several qubits
    must_touch: Words  # (blocks,)
    offsets: Words  # (blocks + 1,): of its entries in the next two
    qubit: Words
    run: Words  # a qubit's runs have consecutive numbers, and end with an empty one
    first_run: Words  # (qubits + 1,)
    member_offsets: Words  # (runs + 1,): of its blocks in the next
    members: Words


def blocks_of(terms: list[Term]) -> list[Block]:
    """Blocks in a valid order. A rotation on one qubit that joins no block is one of its own."""
    blocks: list[Block] = []
    latest: dict[int, Block] = {}
    loose: dict[int, list[Block]] = {}  # the rotations on each qubit since its latest block
    for block in _commuting_blocks(terms):
        qubits = list(block.axes)
        earlier = latest.get(qubits[0])
        if len(qubits) == 1 and not block.is_fence:
            loose.setdefault(qubits[0], []).append(block)
        elif _is_pair(block) and earlier and earlier is latest.get(qubits[1]) and _is_pair(earlier):
            for joining in [*loose.pop(qubits[0], []), *loose.pop(qubits[1], []), block]:
                earlier.terms += joining.terms
                earlier.axes |= {q: NO_AXIS for q, axis in joining.axes.items() if axis != earlier.axes[q]}
        else:
            for qubit in qubits:
                blocks += loose.pop(qubit, [])
                latest[qubit] = block
            blocks.append(block)
    return blocks + [block for waiting in loose.values() for block in waiting]


def _is_pair(block: Block) -> bool:
    return len(block.axes) == 2 and not block.is_fence


def runs_of(axes_in_order: list[dict[int, int]]) -> list[dict[int, int]]:
    """For each step, the number of its run on each of its qubits."""
    latest: dict[int, tuple[int, int]] = {}
    numbered = []
    for axes in axes_in_order:
        runs = {}
        for qubit, axis in axes.items():
            run, last_axis = latest.get(qubit, (-1, NO_AXIS))
            runs[qubit] = run = run + (axis == NO_AXIS or axis != last_axis)
            latest[qubit] = run, axis
        numbered.append(runs)
    return numbered


def _commuting_blocks(terms: list[Term]) -> list[Block]:
    """Each rotation joins a wider one whose runs include its own."""
    blocks: list[Block | None] = [Block(dict(term.axes), [term]) for term in terms]
    if any(len(term.axes) > 2 and term.kind != BOUNDARY for term in terms):
        places = [sorted(runs.items()) for runs in runs_of([term.axes for term in terms])]
        hosts: dict[tuple[tuple[int, int], ...], Block] = {}
        for index in sorted(range(len(terms)), key=lambda index: -len(places[index])):
            place, block = tuple(places[index]), blocks[index]
            assert block
            if len(place) < 2 or terms[index].kind != ROTATION:
                continue
            if host := hosts.get(place):
                host.terms.append(terms[index])
                blocks[index] = None
            else:
                for size in range(2, len(place) + 1):
                    hosts |= dict.fromkeys(combinations(place, size), block)
    return [block for block in blocks if block]


def _ordered_axes(block: Block, qubits: int) -> dict[int, int]:
    return block.axes | {qubits: NO_AXIS} if block.is_fence else block.axes


def _graph_of(blocks: list[Block], qubits: int, in_order: bool) -> Graph:
    """What the router needs to know. Lone rotations are left out, though they still divide the runs.

    If `in_order`, the levels ignore commutation, so that a hub heads for one partner after another.
    """
    runs = runs_of([_ordered_axes(block, qubits) for block in blocks])
    kept = [index for index, block in enumerate(blocks) if len(runs[index]) > 1]
    chained = [dict.fromkeys(entry, index) for index, entry in enumerate(runs)] if in_order else runs
    levels = np.array(_levels([(chained[index], blocks[index].must_touch) for index in kept]), np.int64)
    by_level = np.argsort(levels, kind="stable")
    source = np.array(kept, np.int64)[by_level]
    sizes = np.array([len(runs[index]) for index in source], np.int64)
    entries = np.array(
        [entry for index in source.tolist() for entry in runs[index].items()], np.int64
    ).reshape(-1, 2)
    # Each qubit gets an empty run after its last.
    stride = len(blocks) + 1
    names = np.concatenate([entries[:, 0] * stride + entries[:, 1], (np.arange(qubits + 1) + 1) * stride - 1])
    distinct, run = np.unique(names, return_inverse=True)
    run, cost = run[: len(entries)], np.array([blocks[index].cost for index in source], np.int64)
    return Graph(
        source,
        levels[by_level],
        cost,
        (cost < 3).astype(np.int64),
        np.array([blocks[index].joint_terms for index in source], np.int64),
        np.array([blocks[index].must_touch for index in source], np.int64),
        np.append(0, np.cumsum(sizes)),
        entries[:, 0].copy(),
        run,
        np.searchsorted(distinct, np.arange(qubits + 1) * stride),
        np.append(0, np.cumsum(np.bincount(run, minlength=len(distinct)))),
        np.repeat(np.arange(len(source)), sizes)[np.argsort(run, kind="stable")],
    )


class Graphs(dict[tuple[bool, bool], Graph]):
    """A circuit's graphs, by whether they are `in_order` and read backwards. Each is made on first use."""

    def __init__(self, blocks: list[Block], qubits: int) -> None:
        self.blocks, self.qubits = blocks, qubits

    def __missing__(self, key: tuple[bool, bool]) -> Graph:
        in_order, backwards = key
        self[key] = _graph_of(self.blocks[::-1] if backwards else self.blocks, self.qubits, in_order)
        return self[key]

    @property
    def plain(self) -> Graph:
        return self[False, False]


def _levels(steps: list[tuple[dict[int, int], bool]]) -> list[int]:
    state: dict[int, tuple[int, int, int]] = {}  # by qubit: its run, with that run's first and last level
    levels = []
    for runs, takes_time in steps:
        level = 0
        for qubit, run in runs.items():
            latest, start, end = state.get(qubit, (run, 0, 0))
            start = start if latest == run else end
            state[qubit], level = (run, start, end), max(level, start)
        for qubit in runs:
            run, start, end = state[qubit]
            state[qubit] = run, start, max(end, level + takes_time)
        levels.append(level)
    return levels
