"""From terms and SWAPs back to the axis form, on the device's wires."""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import BOUNDARY, GATE, ITEM, NO_AXIS, NOWHERE, ROTATION, Items, X, Y, Z
from zxphase.paulis.schedule import shallow_order, steps_of
from zxphase.terms.blocks import Block
from zxphase.terms.graphs import Graphs
from zxphase.terms.terms import Row, Term, across, exchanged

Shrink = Callable[[tuple[Row, ...], int, tuple[tuple[int, int], ...]], list[Row]]
"""Makes a small circuit smaller, given its items, its number of wires and its edges."""


_Unit = tuple[int, dict[int, int], int]
"""A block or a SWAP as written: its first row, its axis by wire, and its gates."""


class Writer:
    def __init__(self, device: Device, layout: Iterable[int], shrink: Shrink) -> None:
        self.device, self._shrink = device, shrink
        self.rows: list[Row] = []
        self._units: list[_Unit] = []
        self.wire_of = [*map(int, layout), NOWHERE]
        self.qubit_on = np.argsort(self.wire_of[:-1]).tolist()
        self.names = [[0, X, Z, Y] for _ in range(device.qubits)]  # what each qubit's axes are called by now

    def items(self) -> Items:
        return np.array(self.rows, ITEM)

    def boundaries(self, boundaries: Iterable[Row]) -> None:
        for _, qubit, axis, other, _, ref in boundaries:
            self.rows.append(
                (BOUNDARY, self.wire_of[qubit], self.names[qubit][axis], self.wire_of[other], 0, ref)
            )

    def block(self, block: Block) -> None:
        if len(block.axes) == 1 and not block.is_fence:  # a lone rotation, as most blocks are
            ((qubit, axis),) = block.axes.items()
            wire, axis = self.wire_of[qubit], self.names[qubit][axis]
            self._units.append((len(self.rows), {wire: axis}, 0))
            self.rows.append((ROTATION, wire, axis, NOWHERE, 0, block.terms[0].ref))
            return
        start, axes, gates = len(self.rows), self._on_wires(block.axes), block.cost
        if block.is_fence:
            self.boundaries(block.terms[0].boundaries)
            axes[self.device.qubits] = NO_AXIS  # a wire that keeps the fences in order
        elif len(axes) > 2:
            names = [self.names[qubit] for qubit in block.axes]
            self._wide_block(block)
            axes |= {
                self.wire_of[q]: NO_AXIS
                for q, old in zip(block.axes, names, strict=True)
                if self.names[q] != old
            }
        else:
            for term in block.terms:
                operator = axes if term.axes is block.axes else self._on_wires(term.axes)
                self.rows += _ladder(term, operator, self.device.has_edge)
        self._units.append((start, axes, gates))

    def routed(self, graphs: Graphs, swaps: list[int], log: Any) -> None:
        """Write blocks and SWAPs as a router's log has them. A block waits for the SWAP that joins it."""
        turn, step, joined = log["turn"], log["step"], log["joined"]
        steps = np.concatenate(
            [np.where(joined < 0, 3 * step, 3 * joined + 1), 3 * np.arange(len(swaps)) + 2]
        )
        events = np.concatenate([graphs.plain.source, ~np.array(swaps, np.int64)])
        turns = np.append(np.where(joined < 0, turn, 0), np.zeros(len(swaps), np.int64))
        for event in graphs.with_lone_rotations(events[np.lexsort((events, turns, steps))]).tolist():
            if event < 0:
                self.swap(*self.device.edges[~event])
            else:
                self.block(graphs.blocks[event])

    def pack(self) -> None:
        """Put the blocks and SWAPs in a shallow order. Nothing else may follow the opening boundaries."""
        if not self._units:
            return
        starts, axes, gates = zip(*self._units, strict=True)
        places = np.argsort(shallow_order(steps_of(axes, gates)))
        order = np.argsort(np.repeat(places, np.diff([*starts, len(self.rows)])), kind="stable")
        self.rows[starts[0] :] = map(self.rows.__getitem__, (order + starts[0]).tolist())

    def swap(self, here: int, there: int) -> None:
        """Exchange two wires' qubits. Right after a gate on their edge, that takes one gate more."""
        axis, other_axis = Z, X
        _, wire, last_axis, other, last_other_axis, _ = self.rows[-1]
        joins = self.rows[-1][0] == GATE and {wire, other} == {here, there}
        start, axes, gates = self._units.pop() if joins and self._units else (len(self.rows), {}, 2)
        self._units.append((start, axes | {here: NO_AXIS, there: NO_AXIS}, gates + 1))
        if joins:
            here, axis, there, other_axis = wire, last_axis, other, last_other_axis
            self.rows.pop()
        middle, other_middle = across(axis), across(other_axis)
        outer = (GATE, here, axis, there, other_axis, 0)
        self.rows += [outer, (GATE, here, middle, there, other_middle, 0), outer][joins:]
        first, second = self.qubit_on[here], self.qubit_on[there]
        self.move(first, there, exchanged(axis, middle, other_middle, other_axis))
        self.move(second, here, exchanged(other_axis, other_middle, middle, axis))

    def move(self, qubit: int, wire: int, renaming: list[int]) -> None:
        self.wire_of[qubit], self.qubit_on[wire] = wire, qubit
        self.names[qubit] = [renaming[axis] for axis in self.names[qubit]]

    def _on_wires(self, axes: dict[int, int]) -> dict[int, int]:
        return {self.wire_of[qubit]: self.names[qubit][axis] for qubit, axis in axes.items()}

    def _wide_block(self, block: Block) -> None:
        """Write a block on three or more qubits.

        Its terms have one axis on each qubit. It is shrunk with Z for that, so like blocks are equal.
        """
        qubits = sorted(block.axes)
        wires = [self.wire_of[qubit] for qubit in qubits]
        edges = tuple(
            pair
            for pair in combinations(range(len(wires)), 2)
            if self.device.has_edge(wires[pair[0]], wires[pair[1]])
        )
        terms = sorted(block.terms, key=lambda term: sorted(term.axes))
        boundaries = [(BOUNDARY, slot, axis, NOWHERE, 0, 0) for slot in range(len(wires)) for axis in (X, Z)]
        body = []
        for ref, term in enumerate(terms):
            operator = {slot: Z * (qubit in term.axes) for slot, qubit in enumerate(qubits)}
            body += _ladder(
                Term(term.kind, operator, ref), operator, lambda *pair: tuple(sorted(pair)) in edges
            )
        rows = self._shrink((*boundaries, *body, *boundaries), len(wires), edges)
        real = []  # what the shrunk circuit's axes are called here
        for slot, qubit in enumerate(qubits):
            axis = self.names[qubit][block.axes[qubit]]
            real.append(exchanged(rows[2 * slot][2], rows[2 * slot + 1][2], across(axis), axis))
            ends = rows[2 * slot - len(boundaries)][2], rows[2 * slot + 1 - len(boundaries)][2]
            self.move(
                qubit, wires[slot], exchanged(across(axis), axis, real[slot][ends[0]], real[slot][ends[1]])
            )
        for kind, slot, axis, other, other_axis, ref in rows[len(boundaries) : -len(boundaries)]:
            if kind == GATE:
                self.rows.append(
                    (GATE, wires[slot], real[slot][axis], wires[other], real[other][other_axis], 0)
                )
            else:
                self.rows.append((ROTATION, wires[slot], real[slot][axis], NOWHERE, 0, terms[ref].ref))


def _ladder(term: Term, operator: dict[int, int], has_edge: Callable[[int, int], bool]) -> list[Row]:
    """Gates that gather an operator on connected wires, then the term, then those gates undone.

    The operator may pass through wires on which its axis is 0.
    """
    if len(operator) <= 2 - (term.kind != GATE):
        (wire, axis), (other, other_axis) = [*operator.items(), (NOWHERE, 0)][:2]
        return [(term.kind, wire, axis, other, other_axis, term.ref)]
    axes = dict(operator)
    root = max(axes, key=lambda wire: axes[wire] > 0)
    parents, order = {root: root}, [root]
    for wire in order:
        order += [near for near in axes if near not in parents and has_edge(wire, near)]
        parents |= {near: wire for near in order if near not in parents}
    gates: list[Row] = []
    for wire in reversed(order[1:]):
        parent = parents[wire]
        if axes[wire] and not axes[parent]:
            axes[parent] = Z
            gates.append((GATE, wire, across(axes[wire]), parent, Z, 0))
        if axes[wire]:
            gates.append((GATE, wire, axes[wire], parent, across(axes[parent]), 0))
    return [*gates, (ROTATION, root, axes[root], NOWHERE, 0, term.ref), *reversed(gates)]
