"""From a gate list to what the folding check reads: `h`, `cx`, `cz` and Pauli rotations.

A symbolic or conditional angle becomes a tagged rotation. So does a measurement, reset or opaque gate: it
is marked by rotations of unknown angle, on Z for a measurement and on Z and X of each qubit otherwise.
Those span every Kraus operator that the fence can apply, so circuits that are equal for all values of
the unknowns are equal on every run.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction

from zxphase.checks.algebra.frame import CLIFFORD_GATES
from zxphase.checks.algebra.paulis import Rotation, Tag
from zxphase.core.angles import Angle, Symbolic
from zxphase.core.program import GATES, Compound, Condition, Op, mapped

Step = Op | Rotation

_PARAMETER_STEP = Fraction(1, 10**12)


def half_turns(angle: Fraction) -> float:
    """The angle in [-1, 1). It is reduced exactly, so that neither huge nor tiny angles lose digits."""
    numerator, denominator = angle.as_integer_ratio()
    return ((numerator + denominator) % (2 * denominator) - denominator) / denominator


def constant_part(angle: Angle) -> float:
    """The angle with its symbols at 0, modulo the period of a rotation with its sign."""
    number = dict(angle.terms).get((), Fraction(0)) if isinstance(angle, Symbolic) else angle
    numerator, denominator = number.as_integer_ratio()
    return ((numerator + 2 * denominator) % (4 * denominator) - 2 * denominator) / denominator


def inverse(steps: list[Step]) -> list[Step]:
    return mapped(lambda step: step.inverse() if isinstance(step, Rotation) else step, reversed(steps))


class OpaqueNames:
    """Gives opaque gates the same label when their parameters differ by rounding alone."""

    def __init__(self) -> None:
        self._seen: set[int] = set()

    def label(self, op: Op) -> Hashable:
        return op.name, tuple(self._parameter(angle) for angle in op.angles)

    def _parameter(self, angle: Angle) -> Hashable:
        if isinstance(angle, Symbolic):
            return tuple((monomial, self._parameter(factor)) for monomial, factor in angle.terms)
        if not angle:
            return 0
        size = abs(angle)  # a small one may be a time in seconds, so its digits count too
        scale = size if size >= 1 else Fraction(1 + math.log(size.numerator) - math.log(size.denominator))
        cell = round(scale / _PARAMETER_STEP)
        cell = next((near for near in (cell, cell - 1, cell + 1) if near in self._seen), cell)
        self._seen.add(cell)
        return angle > 0, cell


def lower_pair(first: list[Op], second: list[Op], qubits: int) -> tuple[list[Step], list[Step]]:
    names = OpaqueNames()
    return list(_lower(first, qubits, names, 1)), list(_lower(second, qubits, names, -1))


def _lower(ops: list[Op], qubits: int, names: OpaqueNames, side: int) -> Iterator[Step]:
    writes: defaultdict[str, Counter[int]] = defaultdict(Counter)
    known = mapped(lambda op: _gate_steps(op, qubits, None) if op.is_gate else None, ops)
    for position, (op, steps) in enumerate(zip(ops, known, strict=True), 1):
        if steps is not None:
            yield from steps
            continue
        condition = _reading(op.condition, writes) if op.condition else None
        if op.opaque or op.name not in GATES:
            label = names.label(op)
            if op.destination:
                register, bit = op.destination
                writes[register][bit] += 1
                label = op.destination, writes[register][bit]
            rows = [qubits + qubit for qubit in op.qubits] + list(() if op.destination else op.qubits)
            for slot, row in enumerate(rows):
                tag = Tag("fence", (label, condition, len(rows), slot))
                yield Rotation(1 << row, 1.0, tag, side * position)
        else:
            yield from _gate_steps(op, qubits, condition)


def _gate_steps(op: Op, qubits: int, condition: Tag | None) -> list[Step]:
    if op.name in CLIFFORD_GATES and not condition:
        return [op]
    return [
        Rotation(axis, float(factor), Tag("variable", (monomial, condition)))
        if monomial
        else Rotation(axis, half_turns(factor), condition)
        for axis, angle in rotations_of(op, qubits)
        for monomial, factor in (angle.terms if isinstance(angle, Symbolic) else (((), angle),))
    ]


def _reading(condition: Condition | Compound, writes: defaultdict[str, Counter[int]]) -> Tag:
    """Two conditions are the same unknown when they test the results of the same measurements."""
    read = tuple(
        frozenset(writes[register].items()) if bit is None else writes[register][bit]
        for register, _, bit in condition.tests
    )
    return Tag("condition", (condition, read))


def rotations_of(op: Op, qubits: int) -> tuple[tuple[int, Angle], ...]:
    x = 1 << op.qubits[0]
    z = x << qubits
    match op.name:
        case "rz":
            return ((z, op.angles[0]),)
        case "rx":
            return ((x, op.angles[0]),)
        case "ry":
            return ((x | z, op.angles[0]),)
        case "u3":
            theta, phi, lam = op.angles
            return (z, lam), (x | z, theta), (z, phi)
    quarter = Fraction(1, 2)
    if op.name == "h":
        return (z, quarter), (x, quarter), (z, quarter)
    target = 1 << op.qubits[1] + (qubits if op.name == "cz" else 0)
    return (z, quarter), (target, quarter), (z | target, -quarter)
