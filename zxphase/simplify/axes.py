"""Undoing the arbitrary single-qubit gates that KAK and Euler angles leave around each entangler.

Each run on one pair becomes ZZ rotations between single-qubit gates. Such a gate is Rz Ry Rz: the first two
are written, and the last commutes with the ZZ rotation and is carried on into the next gate. What is written
are then the angles between successive axes, which do not depend on how the circuit was spelled. Those near a
multiple of pi/4 are snapped to it.
"""

import cmath
import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zxphase.core.angles import is_clifford
from zxphase.core.matrices import (
    IDENTITY,
    H,
    Matrix,
    X,
    Y,
    Z,
    distance,
    euler_angles,
    is_numeric_gate,
    matrix_of,
    rotation,
    single_matrix,
    snapped,
)
from zxphase.core.program import Op, has_general_angle, pair_runs, relabelled, two_qubit_count
from zxphase.synthesis.cartan import CYCLE, Cartan, decompose, local_factors

_TO_Z = (CYCLE @ CYCLE, CYCLE, IDENTITY)  # what takes X, Y and Z to Z
_SWAP = np.eye(4)[[0, 2, 1, 3]]
_EXACT = 1e-12


class Aligned(NamedTuple):
    ops: list[Op]
    spent: float  # of the tolerance
    snapped_share: float  # of the angles between the axes of different runs


def aligned(ops: list[Op], reach: float) -> Aligned:
    """The circuit with its axes aligned. An angle moves by at most `reach` radians."""
    aligner, runs = _Aligner(reach), {run[0]: run for run in pair_runs(ops, is_numeric_gate)}
    inside = {index for run in runs.values() for index in run}
    for index, op in enumerate(ops):
        if index in runs:
            aligner.add_run([ops[member] for member in runs[index]])
        elif index not in inside:
            aligner.add(op)
    aligner.flush(sorted({qubit for op in ops for qubit in op.qubits}))
    return Aligned(aligner.ops, aligner.spent, aligner.snapped / max(aligner.between, 1))


def may_hide_axes(ops: list[Op]) -> bool:
    """Whether a wire has two general rotations in a row, or a pair one among three gates.

    Folding undoes any that stand alone, and the terms of a circuit show a rotation between two gates.
    """
    if not has_general_angle(ops):
        return False
    is_open: dict[int, bool] = {}
    for op in ops:
        if len(op.qubits) > 1:
            is_open.update(dict.fromkeys(op.qubits, False))
        for angle in op.angles:
            if isinstance(angle, Fraction) and angle.denominator > 4 and op.is_gate:
                if is_open.get(op.qubits[0]):
                    return True
                is_open[op.qubits[0]] = True
    runs = ([ops[index] for index in run] for run in pair_runs(ops, is_numeric_gate) if len(run) > 3)
    return any(two_qubit_count(run) > 2 and has_general_angle(run) for run in runs)


def _unitaries(local: Matrix) -> list[Matrix]:
    return [
        each / cmath.sqrt(each[0, 0] * each[1, 1] - each[0, 1] * each[1, 0]) for each in local_factors(local)
    ]


@lru_cache(maxsize=4096)
def _weyl_form(run: tuple[Op, ...], reach: float) -> tuple[Cartan, bool] | None:
    """The run's KAK decomposition, or that of the run before a SWAP if it has fewer rotations."""
    cartan = decompose(unitary := matrix_of(run, 2))
    sizes = [2 * abs(strength) for strength in cartan.strengths]  # a SWAP adds a quarter turn to each
    if is_swapped := sum(math.pi / 2 - size > reach for size in sizes) < sum(size > reach for size in sizes):
        cartan = decompose(unitary := _SWAP @ unitary)
    return (cartan, is_swapped) if distance(cartan.matrix, unitary) < _EXACT else None


class _Aligner:
    def __init__(self, reach: float) -> None:
        self.ops: list[Op] = []
        self.spent, self.snapped, self.between = 0.0, 0, 0
        self._reach = reach
        self._carried: dict[int, Matrix] = {}  # the gate that each wire still lacks

    def add(self, op: Op) -> None:
        if is_numeric_gate(op):
            self._carried[op.qubits[0]] = single_matrix([op]) @ self._taken(op.qubits[0])
        else:
            self.flush(op.qubits)
            self.ops.append(op)

    def flush(self, wires: list[int] | tuple[int, ...]) -> None:
        for wire in wires:
            if wire in self._carried:
                rest, is_flipped = self._write_to_axis(wire, self._taken(wire))
                rest = X @ rest if is_flipped else rest
                self._write("rz", wire, cmath.phase(rest[1, 1] / rest[0, 0]))
                self._write("rx", wire, math.pi * is_flipped)

    def add_run(self, run: list[Op]) -> None:
        pair = run[0].qubits
        form = len(run) > 1 and _weyl_form(tuple(relabelled(run, {pair[0]: 0, pair[1]: 1})), self._reach)
        if len(run) > 1 and not form:  # gate by gate, then
            for op in run:
                self.add_run([op]) if op.needs_edge else self.add(op)
            return
        here, there = map(self._taken, pair)
        if form:
            carried = self._write_weyl(pair, [here, there], *form)
        else:
            change = H if run[0].name == "cx" else IDENTITY
            here, there = self._write_zz(pair, [here, change @ there], math.pi / 2, is_between=True)
            back = rotation(Z, -math.pi / 2)
            carried = [back @ here, change @ back @ there]
        self._carried.update(zip(pair, carried, strict=True))

    def _taken(self, wire: int) -> Matrix:
        return self._carried.pop(wire, IDENTITY)

    def _write_weyl(
        self, pair: tuple[int, ...], local: list[Matrix], cartan: Cartan, is_swapped: bool
    ) -> list[Matrix]:
        before = [factor @ each for factor, each in zip(_unitaries(cartan.before), local, strict=True)]
        turns = self._free_turns(before, cartan.strengths)
        local, is_between = [turn @ each for turn, each in zip(turns, before, strict=True)], True
        for to_z, strength in zip(_TO_Z, cartan.strengths, strict=True):
            if 2 * abs(strength) > self._reach:
                local = self._write_zz(pair, [to_z @ each for each in local], -2 * strength, is_between)
                local, is_between = [to_z.conj().T @ each for each in local], False
            else:
                self.spent += abs(strength)
        after = zip(_unitaries(cartan.after), turns, local, strict=True)
        local = [factor @ turn.conj().T @ each for factor, turn, each in after]
        if is_swapped:
            self.ops += [Op("cx", pair), Op("cx", pair[::-1]), Op("cx", pair)]
        return local[::-1] if is_swapped else local

    def _free_turns(self, before: list[Matrix], strengths: tuple[float, ...]) -> list[Matrix]:
        """XX + YY is the same after any turn of both qubits about Z. Take one that aligns their axes."""
        for axis, to_z in enumerate(_TO_Z):
            one, other = strengths[axis - 1], strengths[axis - 2]
            if 2 * abs(one) > self._reach > abs(abs(one) - abs(other)):
                signs = 1, math.copysign(1, one * other)
                angles = [euler_angles(to_z @ each) for each in before]
                side = int(math.sin(angles[0][1]) < min(math.sin(angles[1][1]) - self._reach, 1e-3))
                first, tilt, last = angles[side]
                turn = signs[side] * (
                    last if abs(math.sin(tilt)) > self._reach else last + first * math.cos(tilt)
                )
                self.spent += abs(abs(one) - abs(other)) * 2
                return [to_z.conj().T @ rotation(Z, -sign * turn) @ to_z for sign in signs]
        return [IDENTITY, IDENTITY]

    def _write_zz(
        self, pair: tuple[int, ...], local: list[Matrix], radians: float, is_between: bool
    ) -> list[Matrix]:
        """Two single-qubit gates and then a rotation about ZZ. Returns what is carried through it."""
        start = len(self.ops)
        (here, flips_here), (there, flips_there) = map(self._write_to_axis, pair, local)
        if is_between:
            self.between += 4
            self.snapped += 4 - sum(4 % op.angles[0].denominator > 0 for op in self.ops[start:])  # type: ignore[union-attr]
        angle = self._angle(-radians if flips_here != flips_there else radians)
        if is_clifford(angle) and angle.denominator == 2:
            self.ops.append(Op("cz", pair))
            return [each @ rotation(Z, math.pi * angle) for each in (here, there)]
        self.ops += [Op("cx", pair), Op("rz", pair[1:], (angle,)), Op("cx", pair)]
        return [here, there]

    def _write_to_axis(self, wire: int, local: Matrix) -> tuple[Matrix, bool]:
        """Write as little of a gate as leaves one that keeps the Z axis. Returns that, and if it flips Z."""
        first, tilt, last = euler_angles(local)
        if (gap := min(tilt, math.pi - tilt)) <= self._reach:
            self.spent += gap / 2
            is_flipped = tilt > 1
            return rotation(Z, last) @ rotation(Y, math.pi * is_flipped) @ rotation(Z, first), is_flipped
        self._write("rz", wire, first)
        self._write("ry", wire, tilt)
        return rotation(Z, last), False

    def _write(self, name: str, wire: int, radians: float) -> None:
        if angle := self._angle(math.remainder(radians, math.tau)):
            self.ops.append(Op(name, (wire,), (angle,)))

    def _angle(self, radians: float) -> Fraction:
        eighths = round(4 * radians / math.pi)
        if (gap := abs(radians - eighths * math.pi / 4)) > self._reach:
            return snapped(radians)
        self.spent += gap / 2
        return Fraction(4 if eighths == -4 else eighths, 4)
