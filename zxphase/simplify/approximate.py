"""Spend a tolerance: drop tiny rotations, and snap angles that were printed to a few digits.

Rotations that could be merged are judged together. Changing their sum by an angle `a` moves the circuit by
at most `pi * a / 2` in operator norm, and these distances add. Of a controlled phase, only the two-qubit
part is paid for in full: its single-qubit parts merge with their neighbours'.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from zxphase.core.angles import Angle
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.program import Op, mapped
from zxphase.paulis.axis_form import X, Z
from zxphase.paulis.columns import Columns
from zxphase.paulis.pauli_frame import PauliFrame, is_negative, rotations_in

_COST = math.pi / 2  # of an angle of pi
_LARGEST = 1 / 16  # no angle moves further than this
_PRINTED = 2e-6  # how far an angle may be from an odd multiple of pi/4 and still mean it: five digits
_NOISE = 4e-12  # a proof rounds away smaller angles wherever it meets them, and pays each time
_SAME_SIZE = 1e-3  # relative

_Place = tuple[int, int]  # an operation's index, and that of one of its angles


class _Member(NamedTuple):
    place: _Place
    sign: int  # of its axis against the group's
    angle: Fraction  # without the Clifford part, if it is nearly Clifford
    is_tiny: bool  # as written, too


class _Change(NamedTuple):
    size: float
    shifts: dict[_Place, Fraction]
    is_drop: bool


def approximate(ops: list[Op], qubits: int, tolerance: float) -> tuple[list[Op], float]:
    """A simpler circuit with the same global phase, or else `ops` itself; and its distance from this one."""
    reach = min(tolerance / _COST, _LARGEST)
    angles = [angle for op in ops if op.angles and op.is_gate for angle in op.angles]
    misses = [miss for miss in mapped(_miss, angles) if 0 < miss <= reach]
    budget = tolerance / _COST - 4 * sum(miss for miss in misses if miss <= _NOISE)
    if not misses or budget <= 0:
        return ops, 0.0
    changes = filter(None, (_change(group, reach) for group in _Grouper(qubits, reach).run(ops)))
    shifted, spent = list(ops), 0.0
    for change in _affordable(sorted(changes, key=lambda change: change.size), budget):
        spent += _COST * change.size
        for (index, slot), shift in change.shifts.items():
            angles = list(shifted[index].angles)
            angles[slot] += shift
            shifted[index] = shifted[index]._replace(angles=tuple(angles))
    return (ops, 0.0) if shifted == ops else (without_inverse_pairs(shifted), spent)


def _miss(angle: Angle, parts: int = 4) -> float:
    """How far an angle is from a multiple of `pi / parts`."""
    if not isinstance(angle, Fraction):
        return math.inf
    numerator, denominator = angle.as_integer_ratio()
    return abs((2 * numerator * parts + denominator) % (2 * denominator) - denominator) / (
        2 * denominator * parts
    )


def _nearest(angle: Fraction, parts: int) -> int:
    """The nearest multiple of `pi / parts`, in that unit."""
    numerator, denominator = angle.as_integer_ratio()
    return (2 * numerator * parts + denominator) // (2 * denominator)


def _to_nearest(angle: Fraction, parts: int) -> Fraction:
    return Fraction(_nearest(angle, parts), parts) - angle


def _change(group: list[_Member], reach: float) -> _Change | None:
    """How to make each angle of a group a multiple of pi/4, or else their sum Clifford."""
    if all(_miss(each.angle, 2) <= reach or _miss(each.angle) <= _PRINTED for each in group):
        shifts = {each.place: _to_nearest(each.angle, 4) for each in group}
        size = abs(_signed_sum(group, list(shifts.values())))
        return _Change(float(size), shifts, all(each.is_tiny for each in group))
    total = _signed_sum(group, [each.angle for each in group])
    if 0 < (miss := _miss(total, 2)) <= reach:
        return _Change(miss, {group[-1].place: group[-1].sign * _to_nearest(total, 2)}, False)
    return None


def _signed_sum(group: list[_Member], angles: list[Fraction]) -> Fraction:
    first, *rest = (angle if each.sign > 0 else -angle for each, angle in zip(group, angles, strict=True))
    return sum(rest, first)


def _affordable(changes: list[_Change], budget: float) -> Iterator[_Change]:
    """The smallest changes. Where the budget ends among many of one size, it goes to dropped gates alone."""
    start = 0
    while start < len(changes):
        stop = start
        while stop < len(changes) and changes[stop].size <= changes[start].size * (1 + _SAME_SIZE):
            stop += 1
        alike, start = changes[start:stop], stop
        if (total := sum(change.size for change in alike)) > budget:
            drops = [change for change in alike if change.is_drop]
            drops.sort(key=lambda change: min(change.shifts))  # their sizes may differ by rounding alone
            yield from drops[: int(budget / alike[-1].size)]
            return
        budget -= total
        yield from alike


class _Grouper:
    """Collects the rotations about one Pauli operator that nothing keeps apart."""

    def __init__(self, qubits: int, reach: float) -> None:
        self.frame, self.qubits, self.reach = PauliFrame(range(qubits)), qubits, reach
        self.groups: list[list[_Member]] = []
        self.latest: dict[int, int] = {}  # by operator
        self.operators = Columns(range(qubits))  # of the groups

    def run(self, ops: list[Op]) -> list[list[_Member]]:
        for index, op in enumerate(ops):
            if not op.is_gate:
                for wire in op.qubits:
                    self._open(wire, X)
                    self._open(wire, Z)
            elif not op.angles:
                self.frame.apply(op)
                self.operators.apply(op)
            else:
                for axis, slot in rotations_in(op):
                    self._rotate(op.qubits[0], axis, op.angles[slot], (index, slot))
        return [group for group in self.groups if group]

    def _rotate(self, wire: int, axis: int, angle: Angle, place: _Place) -> None:
        if not isinstance(angle, Fraction):
            return self._open(wire, axis)
        if angle.denominator <= 2:
            return self._turn(wire, axis, 2 * angle.numerator // angle.denominator)
        x, z, _ = pauli = self.frame.operator(wire, axis)
        is_tiny = False
        if _miss(angle, 2) <= self.reach:
            if quarters := _nearest(angle, 2):
                self._turn(wire, axis, quarters)
                angle -= Fraction(quarters, 2)
            is_tiny = quarters % 2 == 0
        latest = self.latest.get(operator := x | z << self.qubits)
        if latest is None or self.operators.clashes(wire, axis).bit_length() > latest:
            latest = self.latest[operator] = len(self.groups)
            self._open(wire, axis)
        self.groups[latest].append(_Member(place, -1 if is_negative(pauli) else 1, angle, is_tiny))

    def _turn(self, wire: int, axis: int, quarters: int) -> None:
        self.frame.turn(wire, axis, quarters)
        self.operators.turn(wire, axis, quarters)

    def _open(self, wire: int, axis: int) -> None:
        self.operators.add(1 << len(self.groups), wire, axis)
        self.groups.append([])
