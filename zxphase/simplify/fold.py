"""Lowering to the axis form, with rotations about one Pauli operator merged, across Hadamards too.

Reference: Zhang and Chen, "Optimizing T gates in Clifford+T circuit as pi/4 rotations around Paulis" (2019).
"""

from collections.abc import Container
from dataclasses import replace
from fractions import Fraction
from hashlib import blake2b
from itertools import chain
from typing import Any

import numpy as np

from zxphase.core.angles import Angle, Monomial, is_general, is_t_like, negated
from zxphase.core.native import defined
from zxphase.core.program import Counts, Op, Program, count, mapped
from zxphase.paulis.axis_form import BOUNDARY, GATE, NOWHERE, ROTATION, Boundary, Items, SideTable, X, Y, Z
from zxphase.paulis.packed_frame import HADAMARD
from zxphase.paulis.pauli_frame import rotations_in
from zxphase.simplify.fences import gather_fences, split_closing
from zxphase.simplify.merging import PRIME, TURN, WHOLE_TURN, merged_items


def fold(ops: list[Op], qubits: int, t_limit: int) -> tuple[Items, SideTable]:
    """The folded circuit. It has at most `t_limit` T gates if `ops` has."""
    body, closing = split_closing(ops)
    steps = _Steps()
    steps.add_boundaries(tuple(range(qubits)), None)
    steps.add(gather_fences(body, qubits))
    steps.add_boundaries(tuple(range(qubits)), None, {op.qubits[0] for op in closing if op.destination})
    rows = np.array(steps.numbers, np.int64).reshape(-1, 4)
    angles = np.fromiter(chain.from_iterable(map(_words, steps.angles)), np.int64).reshape(-1, 2)
    for may_make_t in True, False:
        items, entries = merged_items(rows, angles, qubits, may_make_t)
        is_rotation, is_boundary = items["kind"] == ROTATION, items["kind"] == BOUNDARY
        rotations = _sums(steps.angles, entries, items["ref"][is_rotation].tolist())
        if sum(map(is_t_like, rotations)) <= t_limit:  # pi/8 + pi/8 is a new T gate
            break
    signs = entries["negative"][items["ref"][is_boundary]].astype(bool).tolist()
    boundaries = [
        Boundary(wire, axis, negative, fence, is_measured)
        for (wire, axis, fence, is_measured), negative in zip(steps.boundaries, signs, strict=True)
    ]
    items["ref"][is_rotation], items["ref"][is_boundary] = np.arange(len(rotations)), np.arange(len(signs))
    return items, SideTable(qubits, rotations, boundaries, {0: closing})


def written_counts(output: Program) -> Counts:
    """Rotations about Z that have become the phases of pulses show only once an output is folded."""
    ops = output.ops
    if not any(op.name in ("r", "gpi", "gpi2") and not op.opaque for op in ops):
        return count(output)
    qubits, plain = 1 + max(qubit for op in ops for qubit in op.qubits), defined(ops)
    conditioned = [op._replace(condition=None) for op in plain if op.condition and not op.opaque]
    tables = (fold(each, qubits, 3 * len(each))[1] for each in (plain, conditioned))
    angles = [angle for table in tables for angle in table.rotations]
    return replace(count(output), t_count=sum(map(is_t_like, angles)), rotations=sum(map(is_general, angles)))


class _Steps:
    """Gates as the numbers that `merged_items` reads."""

    def __init__(self) -> None:
        self.numbers: list[int] = []
        self.angles: list[Angle] = []
        self.boundaries: list[tuple[int, int, Op | None, bool]] = []
        self._known: dict[int, tuple[int, int]] = {}  # kind and number, by identity: hashing an angle is slow

    def add(self, ops: list[Op]) -> None:
        for op, numbers in zip(ops, mapped(self._of_gate, ops), strict=True):
            if numbers:
                self.numbers += numbers
            else:
                self.add_boundaries(op.qubits, op, op.qubits if op.destination else ())

    def _of_gate(self, op: Op) -> tuple[int, ...]:
        if not op.is_gate:
            return ()
        if op.name == "h":
            return HADAMARD, op.qubits[0], Y, 0
        if not op.angles:
            return GATE, op.qubits[0], X if op.name == "cx" else Z, op.qubits[1]
        numbers: tuple[int, ...] = ()
        for axis, slot in rotations_in(op):
            kind, number = self._known.get(id(op.angles[slot])) or self._enter(op.angles[slot])
            numbers += kind, op.qubits[0], axis, number
        return numbers

    def add_boundaries(self, wires: tuple[int, ...], fence: Op | None, measured: Container[int] = ()) -> None:
        for wire in wires:
            partner = sum(wires) - wire if fence and fence.needs_edge else NOWHERE
            self.numbers += BOUNDARY, wire, X, partner, BOUNDARY, wire, Z, partner
            acting = fence if wire == wires[-1] else None
            self.boundaries += (wire, X, None, False), (wire, Z, acting, wire in measured)

    def _enter(self, angle: Angle) -> tuple[int, int]:
        if isinstance(angle, Fraction) and angle.denominator <= 2:
            known = TURN, 2 * angle.numerator // angle.denominator % 4
        else:
            known = ROTATION, len(self.angles)
            self.angles.append(angle)
        self._known[id(angle)] = known
        return known


def _words(angle: Angle) -> tuple[int, int]:
    if isinstance(angle, Fraction):
        top, bottom = angle.as_integer_ratio()
        return (top * WHOLE_TURN // bottom + 1) // 2 % WHOLE_TURN, 0
    number = variables = 0
    for monomial, factor in angle.terms:
        if monomial:
            variables += _weight(monomial) * factor.numerator * pow(factor.denominator, PRIME - 2, PRIME)
        else:
            number = _words(factor)[0]
    return number, variables % PRIME


def _weight(monomial: Monomial) -> int:
    return int.from_bytes(blake2b(repr(monomial).encode(), digest_size=8).digest())


def _sums(angles: list[Angle], entries: Any, kept: list[int]) -> list[Angle]:
    """The exact angle of each entry that is kept, with all that it has absorbed."""
    absorbed, signed = entries["absorbed"].tolist(), (2 * entries["angle"] + entries["negative"]).tolist()
    totals: dict[int | tuple[int, ...], Angle] = dict(zip(range(0, 2 * len(angles), 2), angles, strict=True))

    def single(term: int) -> Angle:
        return totals[term] if term in totals else totals.setdefault(term, negated(angles[term >> 1]))

    def total(entry: int) -> Angle:
        terms = [signed[entry]]
        while entry := absorbed[entry]:
            terms.append(signed[entry])
        if (key := tuple(terms)) not in totals:
            totals[key] = sum(map(single, terms[1:]), single(terms[0]))
        return totals[key]

    return [total(entry) if absorbed[entry] else single(signed[entry]) for entry in kept]
