"""Bringing rotations by one angle to wires of their own, at one moment. The Clifford gates stay in place."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import compress
from operator import or_

from zxphase.core.angles import is_clifford, is_general
from zxphase.core.gates import inverse
from zxphase.core.program import Op, mapped
from zxphase.paulis.axis_form import X, Z
from zxphase.paulis.bit_vectors import members
from zxphase.paulis.columns import Columns
from zxphase.paulis.pauli_frame import ROTATION_AXES
from zxphase.simplify.equal_angles.adders import Layer, gate
from zxphase.simplify.equal_angles.batches import Agenda, batches
from zxphase.synthesis.words.budget import split

_STRETCH = 4096  # rotations that are seen together; the work grows with their square


def gathered(ops: list[Op]) -> list[Op | Layer]:
    """A folded circuit with layers of equal rotations. Their angles move by no more than `split` rounds."""
    parts: list[Op | Layer] = []
    stretch: list[Op] = []
    rotations = 0
    for op, gates in zip(ops, mapped(_without_quarters, ops), strict=True):
        stretch += gates
        rotations += bool(gates and _is_rotation(gates[-1]))
        if not op.is_gate or rotations == _STRETCH:
            parts += _gathered(stretch) + [op] * (not op.is_gate)
            stretch, rotations = [], 0
    return parts + _gathered(stretch)


def _angle_of(op: Op) -> Fraction:
    assert isinstance(op.angles[0], Fraction)
    return op.angles[0]


def _is_rotation(op: Op) -> bool:
    return bool(op.angles) and not is_clifford(op.angles[0])


def _without_quarters(op: Op) -> list[Op]:
    """A rotation's Clifford part first, so that the rest can move without it."""
    if not (op.is_gate and op.angles and is_general(angle := _angle_of(op))):
        return [op] * op.is_gate
    quarters = Fraction(split(angle)[0], 2)
    return [op._replace(angles=(part,)) for part in (quarters, angle - quarters) if part]


def _gathered(gates: list[Op]) -> list[Op | Layer]:
    marks, wires = mapped(_is_rotation, gates), sorted({wire for op in gates for wire in op.qubits})
    angles = list(map(_angle_of, compress(gates, marks)))
    sizes = mapped(lambda angle: split(angle)[2], angles)
    keys = [size.as_integer_ratio() if is_general(size) else None for size in sizes]
    counts = Counter(keys)
    if not any(kinds := [key if counts[key] > 2 else None for key in keys]):
        return [*gates]
    clashes = [
        columns.clashes(op.qubits[0], ROTATION_AXES[op.name])
        for op, columns in _walk(gates, marks, wires)
        if columns
    ]
    if not (found := batches(kinds, clashes)):
        return [*gates]
    batch_of = {rotation: batch for batch in found for rotation in batch}
    parts: list[Op | Layer] = []
    agenda, latest = Agenda(), -1
    for op, columns in _walk(gates, marks, wires):
        if not columns:
            parts.append(op)
            continue
        if (batch := batch_of.get(latest := latest + 1, [latest]))[-1] == latest:
            agenda.add(latest, reduce(or_, (clashes[rotation] for rotation in batch)))
        for last in agenda.ready():
            batch = batch_of.get(last, [last])
            if batch == [latest]:
                parts.append(op)
            else:
                angle = sizes[last] if len(batch) > 1 else abs(angles[last])
                pool = _subset(columns, batch)
                pool.negative ^= sum(1 << k for k, rotation in enumerate(batch) if angles[rotation] < 0)
                parts += _layers(pool, len(batch), angle)
            for rotation in batch:
                agenda.finish(rotation)
    return parts


def _walk(gates: list[Op], marks: list[bool], wires: list[int]) -> Iterator[tuple[Op, Columns | None]]:
    """Each gate. A rotation comes with its own operator and those of all earlier ones, as they are now."""
    columns, bit = Columns(wires), 1
    for op, is_rotation in zip(gates, marks, strict=True):
        if is_rotation:
            columns.add(bit, op.qubits[0], ROTATION_AXES[op.name])
            bit <<= 1
        else:
            columns.apply(op)
        yield op, columns if is_rotation else None


def _subset(columns: Columns, chosen: list[int]) -> Columns:
    place = {rotation: 1 << index for index, rotation in enumerate(chosen)}
    mask = sum(1 << rotation for rotation in chosen)

    def packed(bits: int) -> int:
        return sum(place[rotation] for rotation in members(bits & mask))

    subset = Columns(())
    for wire, x in columns.x.items():
        if x & mask or columns.z[wire] & mask:
            subset.x[wire], subset.z[wire] = packed(x), packed(columns.z[wire])
    subset.negative = packed(columns.negative)
    return subset


def _layers(pool: Columns, size: int, angle: Fraction) -> list[Op | Layer]:
    """Rotations about commuting operators. While they are not independent, parities return to the pool."""
    parts: list[Op | Layer] = []
    left = (1 << size) - 1
    while left:
        gates, wire_of = _separated(pool, _independent(pool, left))
        is_last = len(wire_of) == left.bit_count() or len(wire_of) < 3
        taken = list(wire_of)[: None if is_last else len(wire_of) // 3 * 3]
        parts += [
            *gates,
            Layer(tuple(map(wire_of.__getitem__, taken)), angle, not is_last),
            *(back := [inverse([op])[0] if op.angles else op for op in gates[::-1]]),
        ]
        left -= sum(taken)
        for index in range(0, 0 if is_last else len(taken), 3):
            left += taken[index]
            for other in taken[index + 1 : index + 3]:
                pool.add(taken[index], wire_of[other], Z)
        for op in back if left else ():
            pool.apply(op)
    return parts


def _independent(pool: Columns, left: int) -> int:
    """As many independent operators as there are, of the lightest."""
    rows = dict.fromkeys(members(left), 0)
    for place, bits in enumerate((*pool.x.values(), *pool.z.values())):
        for index in members(bits & left):
            rows[index] |= 1 << place
    basis: dict[int, int] = {}
    for index, row in sorted(rows.items(), key=lambda entry: entry[1].bit_count()):
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row:
            basis[row.bit_length()] = row
        else:
            left -= 1 << index
    return left


def _separated(pool: Columns, left: int) -> tuple[list[Op], dict[int, int]]:
    """Apply Clifford gates that make each independent operator +Z on one wire. Returns those wires too."""
    gates: list[Op] = []
    wire_of: dict[int, int] = {}
    free = dict.fromkeys(pool.x)

    def write(name: str, *wires: int, eighths: int = 0) -> None:
        gates.append(gate(name, *wires, eighths=eighths))
        pool.apply(gates[-1])

    # The wire with the fewest operators goes first, as its CNOTs spread over no others.
    while users := {wire: bits for wire in free if (bits := (pool.x[wire] | pool.z[wire]) & left)}:
        pivot = min(users, key=lambda wire: users[wire].bit_count())
        bit = users[pivot] & -users[pivot]
        for wire, axis in (axes := pool.axes(bit)).items():
            if axis != Z:
                write("h", wire) if axis == X else write("rx", wire, eighths=2)
        for wire in axes:
            if wire != pivot:
                write("cx", wire, pivot)
        if pool.negative & bit:
            write("rx", pivot, eighths=4)
        wire_of[bit], left = pivot, left - bit
        del free[pivot]
    return gates, wire_of
