"""Lowering to the axis form, with rotations about one Pauli operator merged, across Hadamards too.

Reference: Zhang and Chen, "Optimizing T gates in Clifford+T circuit as pi/4 rotations around Paulis" (2019).
"""

from collections.abc import Container
from fractions import Fraction
from functools import cache
from hashlib import blake2b
from typing import Any

import numpy as np

from zxphase.core.angles import Angle, Monomial, is_clifford, is_t_like
from zxphase.core.native import defined
from zxphase.core.program import Op, mapped, t_count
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
    angles = np.array(list(map(_words, steps.angles)), np.int64).reshape(-1, 2)
    for may_make_t in True, False:
        items, entries = merged_items(rows, angles, qubits, may_make_t)
        is_rotation, is_boundary = items["kind"] == ROTATION, items["kind"] == BOUNDARY
        rotations = _sums(steps.angles, entries, items["ref"][is_rotation].tolist())
        if sum(mapped(is_t_like, rotations)) <= t_limit:  # pi/8 + pi/8 is a new T gate
            break
    signs = entries["negative"][items["ref"][is_boundary]].astype(bool).tolist()
    boundaries = [
        Boundary(wire, axis, negative, fence, is_measured)
        for (wire, axis, fence, is_measured), negative in zip(steps.boundaries, signs, strict=True)
    ]
    items["ref"][is_rotation], items["ref"][is_boundary] = np.arange(len(rotations)), np.arange(len(signs))
    return items, SideTable(qubits, rotations, boundaries, {0: closing})


def written_t_count(ops: list[Op]) -> int:
    """The T-count of an output. Where Z rotations have become the phases of pulses, it must be folded."""
    if not any(op.name in ("r", "gpi", "gpi2") and not op.opaque for op in ops):
        return t_count(ops)
    qubits, plain = 1 + max(qubit for op in ops for qubit in op.qubits), defined(ops)
    conditioned = [op._replace(condition=None) for op in plain if op.condition and not op.opaque]
    tables = (fold(each, qubits, 3 * len(each))[1] for each in (plain, conditioned))
    return sum(is_t_like(angle) for table in tables for angle in table.rotations)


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
        if isinstance(angle, Fraction) and is_clifford(angle):
            self._known[id(angle)] = TURN, 2 * angle.numerator // angle.denominator % 4
        else:
            self._known[id(angle)] = ROTATION, len(self.angles)
            self.angles.append(angle)
        return self._known[id(angle)]


def _words(angle: Angle) -> tuple[int, int]:
    number = variables = 0
    for monomial, factor in (((), angle),) if isinstance(angle, Fraction) else angle.terms:
        if monomial:
            variables += _weight(monomial) * factor.numerator * pow(factor.denominator, PRIME - 2, PRIME)
        else:
            number = (factor.numerator * WHOLE_TURN // factor.denominator + 1) // 2
    return number % WHOLE_TURN, variables % PRIME


def _weight(monomial: Monomial) -> int:
    return int.from_bytes(blake2b(repr(monomial).encode(), digest_size=8).digest())


def _sums(angles: list[Angle], entries: Any, kept: list[int]) -> list[Angle]:
    """The exact angle of each entry that is kept, with all that it has absorbed."""
    absorbed, signed = entries["absorbed"].tolist(), (2 * entries["angle"] + entries["negative"]).tolist()

    @cache
    def total(*terms: int) -> Angle:
        first, *rest = (-angles[term >> 1] if term & 1 else angles[term >> 1] for term in terms)
        return sum(rest, first)

    sums = []
    for entry in kept:
        terms = [signed[entry]]
        while entry := absorbed[entry]:
            terms.append(signed[entry])
        sums.append(total(*terms))
    return sums
