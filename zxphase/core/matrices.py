"""Between numeric gates on a few qubits and their matrices."""

import cmath
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from zxphase.core.angles import Angle, Symbolic, exactly
from zxphase.core.program import Op

Matrix = NDArray[np.complex128]

ROUNDING = 1e-13
"""Radians. A computed angle this close to a simple fraction of pi is that fraction."""

_SIMPLE = 3 * 5 * 1024  # the denominator of such fractions

IDENTITY: Matrix = np.eye(2, dtype=complex)
X: Matrix = np.array([[0, 1], [1, 0]], dtype=complex)
Y: Matrix = np.array([[0, -1j], [1j, 0]], dtype=complex)
Z: Matrix = np.array([[1, 0], [0, -1]], dtype=complex)
H: Matrix = (X + Z) / math.sqrt(2)

_MATRICES = {"id": IDENTITY, "h": H, "cx": X, "cz": Z, "rx": X, "ry": Y, "rz": Z, "turn": Z}  # or axes
_ENTRIES = {name: tuple(matrix.ravel().tolist()) for name, matrix in _MATRICES.items()}


def is_numeric_gate(op: Op) -> bool:
    return op.is_gate and (not op.angles or Symbolic not in map(type, op.angles))


def rotation(axis: Matrix, radians: float) -> Matrix:
    return math.cos(radians / 2) * IDENTITY - 1j * math.sin(radians / 2) * axis


def axis_frame(axis: NDArray[np.float64]) -> Matrix:
    """A unitary that takes Z to this axis: a Clifford, if it is X, Y or Z."""
    x, y, z = axis * (np.abs(axis) > ROUNDING) + 0.0  # a negative zero has another phase
    tilt, turn = math.atan2(math.hypot(x, y), z) / 2, cmath.exp(1j * math.atan2(y, x))
    return np.array([[math.cos(tilt), -math.sin(tilt)], [turn * math.sin(tilt), turn * math.cos(tilt)]])


def single_matrix(ops: Iterable[Op]) -> Matrix:
    """The 2x2 matrix of numeric gates on one qubit, or of what one does to its target."""
    return np.array(single_entries(ops), complex).reshape(2, 2)


def single_entries(ops: Iterable[Op]) -> tuple[complex, ...]:
    """The same row by row, as NumPy is slow at this size."""
    a, b, c, d = _ENTRIES["id"]
    for op in ops:
        e, f, g, h = _entries(op)
        a, b, c, d = e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d
    return a, b, c, d


def _entries(op: Op) -> tuple[complex, ...]:
    """A gate's matrix, row by row."""
    if not op.angles:
        return _ENTRIES[op.name]
    half = _radians(op.angles[0]) / 2
    if op.name == "u3":
        phi, lam = _radians(op.angles[1]) / 2, _radians(op.angles[2]) / 2
        top, bottom = cmath.rect(math.cos(half), -phi - lam), cmath.rect(math.sin(half), phi - lam)
        return top, -bottom.conjugate(), bottom, top.conjugate()
    cosine, sine, (e, f, g, h) = math.cos(half), -1j * math.sin(half), _ENTRIES[op.name]
    return cosine + sine * e, sine * f, sine * g, cosine + sine * h


def matrix_of(ops: Iterable[Op], qubits: int, columns: Matrix | None = None) -> Matrix:
    """The matrix of numeric gates and factors, times any `columns`. Qubit 0 is the highest bit."""
    total = np.eye(2**qubits, dtype=complex) if columns is None else columns.copy()
    for wires, run in groupby(ops, lambda op: op.name != "phase" and op.qubits):
        if wires and len(wires) == 1:
            total = (single_matrix(run) @ total.reshape(1 << wires[0], 2, -1)).reshape(total.shape)
            continue
        for op in run:
            rows = _rows(op.qubits, qubits)
            if op.name == "phase":
                total[rows[1]] *= cmath.exp(1j * _radians(op.angles[0]))
            elif op.name == "cx":
                total[rows] = total.take(rows[::-1], 0)
            else:
                total[rows] = (single_matrix([op]) @ total[rows].reshape(2, -1)).reshape(*rows.shape, -1)
    return total


@lru_cache(maxsize=256)
def _rows(wires: tuple[int, ...], qubits: int) -> NDArray[np.int64]:
    """The states in which all these wires are 1, after the same with the last wire 0."""
    mask = sum(1 << qubits - 1 - wire for wire in wires)
    ones = np.flatnonzero(np.arange(2**qubits) & mask == mask)
    return np.array([ones - (1 << qubits - 1 - wires[-1] if wires else 0), ones])


def distance(first: Matrix, second: Matrix) -> float:
    """The largest difference between entries of two unitaries, once their global phases agree."""
    phase = cmath.exp(1j * cmath.phase(np.vdot(first, second)))
    return float(np.abs(first * phase - second).max())


def euler_angles(matrix: Matrix) -> tuple[float, float, float]:
    """The radians of Rz, Ry and Rz in time order, which make a 2x2 unitary up to a scalar.

    Near a tilt of 0 or pi, the matrix hardly says how the outer two share their sum or difference.
    One of them is then a multiple of pi/4, if that moves the matrix by no more than rounding.
    """
    (a, b), (c, d) = matrix.tolist()
    root = cmath.sqrt(a * d - b * c)
    half_sum, half_difference = -cmath.phase(a / root), cmath.phase(c / root)
    first, last = half_sum - half_difference, half_sum + half_difference
    tilt, sign = 2 * math.atan2(abs(c), abs(a)), 1 if abs(a) > abs(c) else -1
    for miss in math.remainder(first, math.pi / 4), -sign * math.remainder(last, math.pi / 4):
        if abs(miss) < 1e-3 and abs(miss) * math.sin(tilt) < ROUNDING:
            return first - miss, tilt, last + sign * miss
    return first, tilt, last


def single_gate(matrix: Matrix, qubit: int) -> list[Op]:
    """One gate with this 2x2 unitary, or none for the identity. Rounding does not decide its spelling."""
    first, tilt, last = euler_angles(matrix)
    theta = snapped(tilt)
    if theta == 0:
        turn = snapped(first + last)
        return [Op("rz", (qubit,), (turn,))] if turn else []
    if theta == 1:  # only the difference of the other two angles matters
        first, last = first - last, 0
    return [Op("u3", (qubit,), (theta, snapped(last), snapped(first)))]


def _radians(angle: Angle) -> float:
    assert isinstance(angle, Fraction)
    top, bottom = angle.as_integer_ratio()
    return ((top + 2 * bottom) % (4 * bottom) - 2 * bottom) / bottom * math.pi


def snapped(radians: float) -> Fraction:
    """The angle in units of pi, in (-1, 1], free of rounding noise if it is a simple fraction."""
    turns = math.remainder(radians, math.tau) / math.pi
    steps = round(turns * _SIMPLE)
    if abs(turns - steps / _SIMPLE) * math.pi < ROUNDING:
        return Fraction(_SIMPLE if steps == -_SIMPLE else steps, _SIMPLE)
    return exactly(turns)
