"""The order that blocks must keep, as the arrays that the router reads."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxphase.paulis.axis_form import NO_AXIS
from zxphase.paulis.schedule import Steps, earliest_starts, steps_of
from zxphase.runtime.bits import Words
from zxphase.terms.blocks import Block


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


class Graphs(dict[tuple[bool, bool], Graph]):
    """A circuit's graphs, by whether they are `in_order` and read backwards. Each is made on first use.

    If `in_order`, the levels ignore commutation, so that a hub heads for one partner after another.
    Lone rotations are left out, though they still divide the runs.
    """

    def __init__(self, blocks: list[Block], qubits: int) -> None:
        self.blocks, self.qubits = blocks, qubits

    @property
    def plain(self) -> Graph:
        return self[False, False]

    @cached_property
    def costs(self) -> Words:
        return np.array([block.cost for block in self.blocks], np.int64)

    @cached_property
    def _joint_terms(self) -> Words:
        terms = [term.axes for block in self.blocks for term in block.terms]
        owners = np.repeat(np.arange(len(self.blocks)), [len(block.terms) for block in self.blocks])
        is_joint = np.fromiter(map(len, terms), np.int64) > 1
        return np.bincount(owners[is_joint], minlength=len(self.blocks)) * (self.costs > 0)

    @cached_property
    def _runs(self) -> Steps:
        """All blocks, with a number for each run in place of its axis. Those that must touch take time."""
        fences = {self.qubits: NO_AXIS}
        steps = steps_of(
            [block.axes | fences if block.is_fence else block.axes for block in self.blocks],
            [block.must_touch for block in self.blocks],
        )
        order = np.argsort(steps.wires, kind="stable")
        names, runs = (4 * steps.wires + steps.axes)[order], np.empty_like(order)
        runs[order] = np.cumsum((np.diff(names, prepend=-1) != 0) | (names % 4 == NO_AXIS))
        return steps._replace(axes=runs)

    def __missing__(self, key: tuple[bool, bool]) -> Graph:
        in_order, direction = key[0], -1 if key[1] else 1
        kept = np.flatnonzero(np.diff(self._runs.offsets) > 1)[::direction]
        steps = _taken(self._runs, kept)
        levels = earliest_starts(steps._replace(axes=steps.axes * (not in_order)), self.qubits + 1)
        by_level = np.argsort(levels, kind="stable")
        steps, source = _taken(steps, by_level), kept[by_level]
        # Each qubit gets an empty run after its last.
        stride = len(self._runs.axes) + 2
        firsts = np.arange(self.qubits + 1) * stride
        names = steps.wires * stride + (direction * steps.axes) % (stride - 1)
        distinct, run = np.unique(np.concatenate([names, firsts + stride - 1]), return_inverse=True)
        run, cost = run[: len(names)], self.costs[source]
        self[key] = Graph(
            source=source,
            level=levels[by_level],
            cost=cost,
            swap_cost=(cost < 3).astype(np.int64),
            terms=self._joint_terms[source],
            must_touch=steps.durations,
            offsets=steps.offsets,
            qubit=steps.wires,
            run=run,
            first_run=np.searchsorted(distinct, firsts),
            member_offsets=np.append(0, np.cumsum(np.bincount(run, minlength=len(distinct)))),
            members=np.repeat(np.arange(len(source)), np.diff(steps.offsets))[np.argsort(run, kind="stable")],
        )
        return self[key]

    def with_lone_rotations(self, order: Words) -> Words:
        """The indices of blocks in an order, with each lone rotation just before the first that waits for it.

        `order` has those of `plain`. Negative entries stay where they are among them.
        """
        runs, places = self._runs, np.flatnonzero(order >= 0)
        lone = np.flatnonzero(np.diff(runs.offsets) == 1)
        steps, entries = _taken(runs, order[places]), runs.offsets[lone]
        # The first entry of `steps` in each run, or in a later one of its qubit.
        stride = len(steps.wires) + 1
        first = np.full(len(runs.axes) + 2, (self.qubits + 1) * stride)
        np.minimum.at(first, steps.axes, steps.wires * stride + np.arange(len(steps.wires)))
        waiting = (
            np.minimum.accumulate(first[::-1])[::-1][runs.axes[entries] + 1] - runs.wires[entries] * stride
        )
        waiting = np.where(waiting < stride, waiting, stride + runs.wires[entries])
        sequence = np.argsort(waiting, kind="stable")
        before = np.append(places, len(order))[np.searchsorted(steps.offsets, waiting[sequence], "right") - 1]
        return np.insert(order, before, lone[sequence])


def _taken(steps: Steps, indices: Words) -> Steps:
    sizes = np.diff(steps.offsets)[indices]
    offsets = np.append(0, np.cumsum(sizes))
    entries = np.repeat(steps.offsets[indices] - offsets[:-1], sizes) + np.arange(offsets[-1])
    return Steps(offsets, steps.wires[entries], steps.axes[entries], steps.durations[indices])
