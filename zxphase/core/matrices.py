"""Between numeric gates on a few qubits and their matrices."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from zxphase.core.angles import Angle
from zxphase.core.program import Op, distinct

Matrix = NDArray[np.complex128]

ROUNDING = 1e-13
"""Radians. A computed angle this close to a multiple of pi/4 is that multiple."""

IDENTITY: Matrix = np.eye(2, dtype=complex)
X: Matrix = np.array([[0, 1], [1, 0]], dtype=complex)
Y: Matrix = np.array([[0, -1j], [1j, 0]], dtype=complex)
Z: Matrix = np.array([[1, 0], [0, -1]], dtype=complex)
H: Matrix = (X + Z) / math.sqrt(2)

_MATRICES = {"id": IDENTITY, "h": H, "cx": X, "cz": Z, "rx": X, "ry": Y, "rz": Z, "turn": Z}  # or axes
_ENTRIES = {name: tuple(matrix.ravel().tolist()) for name, matrix in _MATRICES.items()}


def is_numeric_gate(op: Op) -> bool:
    return op.is_gate and all(isinstance(angle, Fraction) for angle in op.angles)


def has_general_angle(ops: Sequence[Op]) -> bool:
    """Whether some numeric angle is no multiple of pi/4."""
    return any(isinstance(a, Fraction) and 4 % a.denominator for op in distinct(ops) for a in op.angles)


def rotation(axis: Matrix, radians: float) -> Matrix:
    return math.cos(radians / 2) * IDENTITY - 1j * math.sin(radians / 2) * axis


def single_matrix(ops: Iterable[Op]) -> Matrix:
    """The 2x2 matrix of numeric gates on one qubit, or of what one does to its target."""
    a, b, c, d = _ENTRIES["id"]  # NumPy is slow at this size
    for op in ops:
        for e, f, g, h in _factors(op):
            a, b, c, d = e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d
    return np.array([[a, b], [c, d]], complex)


def _factors(op: Op) -> Iterator[tuple[complex, ...]]:
    """A gate's matrices in time order, each row by row."""
    if not op.angles:
        yield _ENTRIES[op.name]
        return
    names = ("rz", "ry", "rz") if op.name == "u3" else (op.name,)
    for name, angle in zip(names, op.angles[2:] + op.angles[:2], strict=True):
        half = _radians(angle) / 2
        cosine, sine, (e, f, g, h) = math.cos(half), -1j * math.sin(half), _ENTRIES[name]
        yield cosine + sine * e, sine * f, sine * g, cosine + sine * h


def matrix_of(ops: Iterable[Op], qubits: int) -> Matrix:
    """Of numeric gates and factors, with their global phase. Qubit 0 is the most significant."""
    total = np.eye(2**qubits, dtype=complex)
    for op in ops:
        if op.name == "phase":
            total[_rows(op.qubits, qubits)[1]] *= cmath.exp(1j * _radians(op.angles[0]))
        elif len(op.qubits) == 1:
            total = (single_matrix([op]) @ total.reshape(1 << op.qubits[0], 2, -1)).reshape(total.shape)
        else:
            rows = _rows(op.qubits, qubits)
            total[rows] = (single_matrix([op]) @ total[rows].reshape(2, -1)).reshape(*rows.shape, -1)
    return total


@cache
def _rows(wires: tuple[int, ...], qubits: int) -> NDArray[np.int64]:
    """The states in which all these wires are 1, after the same with the last wire 0."""
    mask = sum(1 << qubits - 1 - wire for wire in wires)
    ones = np.flatnonzero(np.arange(2**qubits) & mask == mask)
    return np.array([ones - (1 << qubits - 1 - wires[-1] if wires else 0), ones])


def distance(first: Matrix, second: Matrix) -> float:
    """The largest difference between entries of two unitaries, once their global phases agree."""
    phase = cmath.exp(1j * cmath.phase(np.vdot(first, second)))
    return float(np.abs(first * phase - second).max())


def single_gate(matrix: Matrix, qubit: int) -> list[Op]:
    """One gate with this 2x2 unitary, or none for the identity."""
    top, bottom = matrix[:, 0] / cmath.sqrt(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])
    theta = _snapped(2 * math.atan2(abs(bottom), abs(top)))
    half_sum, half_difference = -cmath.phase(top), cmath.phase(bottom)
    if theta == 0:
        turn = _snapped(2 * half_sum)
        return [Op("rz", (qubit,), (turn,))] if turn else []
    if theta == 1:  # only the difference of the other two angles matters
        half_sum = -half_difference
    phi, lam = _snapped(half_sum + half_difference), _snapped(half_sum - half_difference)
    return [Op("u3", (qubit,), (theta, phi, lam))]


def _radians(angle: Angle) -> float:
    assert isinstance(angle, Fraction)
    top, bottom = angle.numerator, angle.denominator
    return ((top + 2 * bottom) % (4 * bottom) - 2 * bottom) / bottom * math.pi


def _snapped(radians: float) -> Fraction:
    """The angle in units of pi, between -1 and 1, free of rounding noise if it is a multiple of 1/4."""
    radians = math.remainder(radians, math.tau)
    eighths = round(radians * 4 / math.pi)
    if abs(radians - eighths * math.pi / 4) < ROUNDING:
        return Fraction(4 if eighths == -4 else eighths, 4)
    return Fraction(radians / math.pi)
