"""From the axis form back to gates: CNOTs, few single-qubit Cliffords, and the right signs."""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from zxphase.core.angles import Angle, negated, reduced
from zxphase.core.program import Op, distinct, relabelled
from zxphase.output.local_bases import BASIS_TABLE, CHANGES, chosen_bases
from zxphase.paulis.axis_form import BOUNDARY, GATE, ROTATION, Items, SideTable, X, Z, end_layouts, form_of
from zxphase.paulis.packed_frame import HADAMARD, PackedFrame, controlled, hadamard, load, packed_frame, turn
from zxphase.paulis.pauli_frame import ROTATION_AXES
from zxphase.runtime.bits import Words
from zxphase.runtime.jit import kernel, subkernel

_NAMES = {axis: name for name, axis in ROTATION_AXES.items()}
_H, _S = ord("h"), ord("s")
_TURNS = [reduced(Fraction(quarters, 2)) for quarters in range(4)]
_MOST_ROWS = 7  # for one item: two changes of basis, and itself
_ROW = np.dtype(
    [
        ("kind", np.int32),
        ("wire", np.int32),
        ("other", np.int32),  # a CNOT's target, a rotation's axis, or a boundary's `ref`
        ("angle", np.int32),  # counted from 1, with its sign; 0 if the rotation is Clifford
        ("quarters", np.int32),  # turns that are added to it
    ]
)


class _Sheet(NamedTuple):
    rows: Any  # _ROW
    size: Words  # (1,)
    open_rz: Words  # (wires,): the row of the Rz that each ends in, or -1
    bases: Words  # (wires,)


def emit(items: Items, side_table: SideTable) -> tuple[list[Op], list[int], list[int]]:
    """The gates of a circuit in the axis form, and its initial and final layouts."""
    initial, final = end_layouts(items, side_table.qubits)
    chosen, qubit_on = chosen_bases(items, side_table), np.argsort(initial)
    sheet = _Sheet(
        np.zeros(_MOST_ROWS * len(items), _ROW),
        np.zeros(1, np.int64),
        np.full(len(initial), -1),
        chosen[2 * qubit_on, 0],
    )
    angles = [Fraction(0), *distinct(side_table.rotations)]
    number_of = {id(angle): number for number, angle in enumerate(angles)}
    numbers = np.array([number_of[id(angle)] for angle in side_table.rotations], np.int64)
    signs = np.array([boundary.negative for boundary in side_table.boundaries], np.int64)
    _write(np.ascontiguousarray(items), chosen, numbers, signs, packed_frame(qubit_on), sheet)
    ops = _ops(sheet.rows[: sheet.size[0]], angles, side_table, initial.tolist())
    closing = relabelled(side_table.closing[form_of(items)], final.tolist())
    return ops + closing, initial.tolist(), final.tolist()


def _ops(rows: Any, angles: list[Angle], side_table: SideTable, wire_of: list[int]) -> list[Op]:
    @cache
    def angle_of(number: int, quarters: int) -> Angle:
        angle = angles[number] if number >= 0 else negated(angles[-number])
        return reduced(angle + _TURNS[quarters] if quarters else angle)

    @cache
    def gate(kind: int, wire: int, other: int, number: int, quarters: int) -> Op:
        if kind == ROTATION:
            return Op(_NAMES[other], (wire,), (angle_of(number, quarters),))
        return Op("cx", (wire, other)) if kind == GATE else Op("h", (wire,))

    ops = []
    for row in rows[(rows["kind"] != ROTATION) | (rows["angle"] | rows["quarters"] != 0)].tolist():
        if row[0] != BOUNDARY:
            ops.append(gate(*row))
            continue
        boundary = side_table.boundaries[row[2]]
        wire_of[boundary.qubit] = row[1]
        if boundary.fence:
            ops += relabelled([boundary.fence], wire_of)
    return ops


@subkernel
def _add(sheet: _Sheet, kind: int, wire: int, other: int) -> None:
    row = sheet.rows[sheet.size[0]]
    row.kind, row.wire, row.other = kind, wire, other
    sheet.open_rz[wire] = sheet.size[0] if kind == ROTATION and other == Z else -1
    sheet.size[0] += 1


@subkernel
def _rotate(sheet: _Sheet, wire: int, axis: int, angle: int, quarters: int) -> None:
    """Rotations about Z join, but for two general ones: folding has left those apart."""
    place = sheet.open_rz[wire]
    if axis != Z or place < 0 or (angle != 0 and sheet.rows[place].angle != 0):
        place = sheet.size[0]
        _add(sheet, ROTATION, wire, axis)
    row = sheet.rows[place]
    row.angle, row.quarters = row.angle + angle, row.quarters + quarters & 3


@subkernel
def _change_basis(sheet: _Sheet, frame: PackedFrame, wire: int, basis: int) -> None:
    for place in range(CHANGES.shape[2]):
        gate = CHANGES[sheet.bases[wire], basis, place]
        if gate == _H:
            hadamard(frame, wire)
            _add(sheet, HADAMARD, wire, 0)
        elif gate == _S:
            turn(frame, wire, Z, 1)
            _rotate(sheet, wire, Z, 0, 1)
    sheet.bases[wire] = basis


@kernel
def _write(
    items: Items, chosen: Words, angles: Words, signs: Words, frame: PackedFrame, sheet: _Sheet
) -> None:
    """`signs` are those that the boundaries' operators must have: X at an even `ref`, and Z at the next."""
    for index in range(len(items)):
        item = items[index]
        wire, other, ref = item.qubit + 0, item.other + 0, item.ref + 0  # + 0 widens to int64
        for side in range(2 if item.kind == GATE else 1):
            _change_basis(sheet, frame, other if side else wire, chosen[index, side])
        axis = BASIS_TABLE[chosen[index, 0], item.axis]
        if item.kind == GATE:
            control, target = (wire, other) if axis == Z else (other, wire)
            controlled(frame, control, target, X)
            _add(sheet, GATE, control, target)
            sheet.open_rz[target] = -1
        elif item.kind == ROTATION:
            _rotate(sheet, wire, axis, angles[ref] * (1 - 2 * load(frame, wire, axis)), 0)
        elif ref & 1:
            flip = Z * (load(frame, wire, X) ^ signs[ref - 1]) + X * (load(frame, wire, Z) ^ signs[ref])
            if flip:
                turn(frame, wire, flip, 2)
                _rotate(sheet, wire, flip, 0, 2)
            _add(sheet, BOUNDARY, wire, ref)
