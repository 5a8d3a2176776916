"""A circuit as terms: rotations about operators on a few qubits, the gates that are left, and fences.

A rotation between two equal gates is one term, whatever ladder spelled it, and a SWAP is a change of names.
Terms commute where their gates would block each other.
"""

from typing import NamedTuple

import numpy as np

from zxphase.paulis.axis_form import BOUNDARY, GATE, NO_AXIS, NOWHERE, ROTATION, Items, X, Y, Z
from zxphase.paulis.pauli_table import pauli_table

Row = tuple[int, int, int, int, int, int]
"""An item as plain numbers."""

_LOOKBACK = 12
_GLANCE = 500  # items, which show a heavy operator in most circuits that have one


class Term(NamedTuple):
    kind: int
    axes: dict[int, int]  # on each of its qubits
    ref: int = 0  # of a rotation
    boundaries: tuple[Row, ...] = ()


class TermCircuit(NamedTuple):
    opening: tuple[Row, ...]
    terms: list[Term]
    closing: tuple[Row, ...]


def terms_of(items: Items, qubits: int, heaviest: int) -> TermCircuit:
    """The circuit with terms on at most `heaviest` qubits."""
    rows = items.tolist()
    opening, closing = rows[: 2 * qubits], rows[-2 * qubits :]
    peeler = _Peeler(qubits, heaviest)
    for row in rows[2 * qubits : len(rows) - 2 * qubits]:
        peeler.add(row)
    terms = [term for term in peeler.terms if term]
    has_gates = heaviest > 1 and any(term.kind == GATE for term in terms)
    if has_gates and (whole := _from_table(items, qubits, heaviest)):
        return whole
    return TermCircuit(tuple(opening), terms, tuple(map(peeler.renamed_boundary, closing)))


def _from_table(items: Items, qubits: int, heaviest: int) -> TermCircuit | None:
    """The terms of a circuit whose gates only permute the qubits, however they were routed or merged."""
    events = items[items["kind"] != GATE]
    if np.count_nonzero(events["kind"] == BOUNDARY) > 4 * qubits:
        return None
    if np.count_nonzero(pauli_table(items[: 2 * qubits + _GLANCE], qubits), axis=0).max() > heaviest:
        return None
    table = pauli_table(items, qubits)
    weights = np.count_nonzero(table, axis=0)
    if weights.max() > heaviest or weights[-2 * qubits :].max() > 1:
        return None
    columns, wires = np.nonzero(table.T)
    operators: list[dict[int, int]] = [{} for _ in events]
    for column, wire, axis in zip(
        columns.tolist(), wires.tolist(), table[wires, columns].tolist(), strict=True
    ):
        operators[column][wire] = axis
    boundaries, terms = [], []
    for axes, kind, ref in zip(operators, events["kind"].tolist(), events["ref"].tolist(), strict=True):
        if kind == BOUNDARY:
            boundaries += [(BOUNDARY, wire, axis, NOWHERE, 0, ref) for wire, axis in axes.items()]
        else:
            terms.append(Term(ROTATION, axes, ref))
    return TermCircuit(tuple(boundaries[: 2 * qubits]), terms, tuple(boundaries[2 * qubits :]))


def exchanged(first: int, second: int, new_first: int, new_second: int) -> list[int]:
    """The renaming of axes that takes `first` and `second` to the new two."""
    names = [0] * 4
    names[first], names[second], names[first ^ second] = new_first, new_second, new_first ^ new_second
    return names


def across(axis: int) -> int:
    """Another axis: the one that most often needs no change of basis."""
    return X if axis == Z else Z


def quarter_turn(axis: int) -> list[int]:
    """The renaming that keeps `axis`, and exchanges the other two."""
    return exchanged(axis, axis % 3 + 1, axis, (axis + 1) % 3 + 1)


class _Peeler:
    """Takes ladders apart from the inside, as their closing gates arrive."""

    def __init__(self, qubits: int, heaviest: int) -> None:
        self.heaviest = heaviest
        self.terms: list[Term | None] = []
        self.stacks: list[list[int]] = [[] for _ in range(qubits)]  # the terms on each qubit
        self.qubit_of = [*range(qubits), NOWHERE]  # by the items' wire
        self.names = [[0, X, Z, Y] for _ in range(qubits)]  # of that wire's axes

    def renamed_boundary(self, row: Row) -> Row:
        _, wire, axis, other, _, ref = row
        return BOUNDARY, self.qubit_of[wire], self.names[wire][axis], self.qubit_of[other], 0, ref

    def add(self, row: Row) -> None:
        kind, wire, axis, other, other_axis, ref = row
        if kind == BOUNDARY:
            return self._add_boundary(self.renamed_boundary(row))
        axes = {self.qubit_of[wire]: self.names[wire][axis]}
        if kind == GATE:
            axes[self.qubit_of[other]] = self.names[other][other_axis]
            if self._closes_ladder(axes) or self._joins_last_gates(axes, wire, other):
                return None
        for qubit in axes:
            self.stacks[qubit].append(len(self.terms))
        return self.terms.append(Term(kind, axes, ref))

    def _add_boundary(self, row: Row) -> None:
        """Add a boundary to the last term, or begin one. A fence that needs an edge is a term of four."""
        last = self.terms[-1] if self.terms else None
        on_edge = row[3] != NOWHERE
        if (
            not last
            or last.kind != BOUNDARY
            or (last.boundaries[0][3] != NOWHERE) != on_edge
            or (on_edge and len(last.boundaries) == 4)
        ):
            last = Term(BOUNDARY, {})
            self.terms.append(last)
        if row[1] not in last.axes:
            last.axes[row[1]] = NO_AXIS
            self.stacks[row[1]].append(len(self.terms) - 1)
        self.terms[-1] = Term(BOUNDARY, last.axes, 0, (*last.boundaries, row))

    def _opening_gate(self, gate: dict[int, int]) -> int | None:
        for index in self.stacks[next(iter(gate))][: -_LOOKBACK - 1 : -1]:
            term = self.terms[index]
            if term and term.kind == GATE and term.axes == gate:
                return index
        return None

    def _closes_ladder(self, gate: dict[int, int]) -> bool:
        """Cancel the gate against an equal one, if the terms between them can be moved past it."""
        opening = self._opening_gate(gate)
        if opening is None:
            return False
        first, second = stacks = [self.stacks[qubit] for qubit in gate]
        if opening not in second[-_LOOKBACK:]:
            return False
        between = sorted({index for index in first[-_LOOKBACK:] + second[-_LOOKBACK:] if index > opening})
        moved = []
        for index in between:
            term = self.terms[index]
            assert term
            axes = _conjugated(term.axes, gate)
            if axes is not term.axes and (term.kind != ROTATION or len(axes) > self.heaviest):
                return False
            moved.append(Term(term.kind, axes, term.ref, term.boundaries))
        self.terms[opening] = None
        for stack in stacks:
            while stack and stack[-1] >= opening:
                stack.pop()
        for index, term in zip(between, moved, strict=True):
            self.terms[index] = term
            for qubit in gate.keys() & term.axes.keys():
                self.stacks[qubit].append(index)
        return True

    def _joins_last_gates(self, gate: dict[int, int], wire: int, other: int) -> bool:
        """Merge the gate with one that shares an axis, or with two that make it a SWAP."""
        here, there = gate
        stack, other_stack = self.stacks[here], self.stacks[there]
        last = self.terms[stack[-1]] if stack and stack[-1:] == other_stack[-1:] else None
        if not last or last.kind != GATE:
            return False
        for control, target, control_wire in (here, there, wire), (there, here, other):
            if last.axes[control] == gate[control]:
                last.axes[target] ^= gate[target]
                self._rename(control_wire, control, quarter_turn(gate[control]))
                return True
        if len(stack) < 2 or stack[-2:] != other_stack[-2:] or self.terms[stack[-2]] != Term(GATE, gate):
            return False
        self._rename(wire, there, exchanged(last.axes[here], gate[here], gate[there], last.axes[there]))
        self._rename(other, here, exchanged(last.axes[there], gate[there], gate[here], last.axes[here]))
        for _ in range(2):
            self.terms[stack.pop()] = self.terms[other_stack.pop()] = None
        return True

    def _rename(self, wire: int, qubit: int, names: list[int]) -> None:
        self.qubit_of[wire], self.names[wire] = qubit, [names[axis] for axis in self.names[wire]]


def _conjugated(axes: dict[int, int], gate: dict[int, int]) -> dict[int, int]:
    """An operator moved past a gate. It is the same object if they commute on both qubits."""
    (here, here_axis), (there, there_axis) = gate.items()
    clashes_here = axes.get(here, here_axis) != here_axis
    clashes_there = axes.get(there, there_axis) != there_axis
    if not (clashes_here or clashes_there):
        return axes
    changed = {
        here: axes.get(here, 0) ^ here_axis * clashes_there,
        there: axes.get(there, 0) ^ there_axis * clashes_here,
    }
    return {qubit: axis for qubit, axis in (axes | changed).items() if axis}
