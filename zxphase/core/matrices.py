"""Between numeric gates on one or two qubits and their matrices, up to global phase."""

import cmath
import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from zxphase.core.angles import Angle
from zxphase.core.program import Op

Matrix = NDArray[np.complex128]

ROUNDING = 1e-13
"""Radians. A computed angle this close to a multiple of pi/4 is that multiple."""

IDENTITY: Matrix = np.eye(2, dtype=complex)
X: Matrix = np.array([[0, 1], [1, 0]], dtype=complex)
Y: Matrix = np.array([[0, -1j], [1j, 0]], dtype=complex)
Z: Matrix = np.array([[1, 0], [0, -1]], dtype=complex)
H: Matrix = (X + Z) / math.sqrt(2)

_AXES = {"rx": X, "ry": Y, "rz": Z}


def is_numeric_gate(op: Op) -> bool:
    return op.is_gate and all(isinstance(angle, Fraction) for angle in op.angles)


def has_general_angle(ops: Iterable[Op]) -> bool:
    """Whether some numeric angle is no multiple of pi/4."""
    return any(isinstance(angle, Fraction) and 4 % angle.denominator for op in ops for angle in op.angles)


def rotation(axis: Matrix, radians: float) -> Matrix:
    return math.cos(radians / 2) * IDENTITY - 1j * math.sin(radians / 2) * axis


def single_matrix(ops: Iterable[Op]) -> Matrix:
    """The 2x2 matrix of numeric gates on one qubit."""
    total = IDENTITY
    for op in ops:
        radians = [_radians(angle) for angle in op.angles]
        if op.name == "h":
            total = H @ total
        elif op.name == "u3":
            theta, phi, lam = radians
            total = rotation(Z, phi) @ rotation(Y, theta) @ rotation(Z, lam) @ total
        else:
            total = rotation(_AXES[op.name], radians[0]) @ total
    return total


def pair_matrix(ops: Iterable[Op], first: int) -> Matrix:
    """The 4x4 matrix of numeric gates on two qubits, of which `first` is the more significant."""
    total = np.eye(4, dtype=complex)
    for op in ops:
        if op.name == "cz":
            total[3] *= -1
        elif op.name == "cx":
            total = total[[0, 1, 3, 2] if op.qubits[0] == first else [0, 3, 2, 1]]
        else:
            shape = (2, 8) if op.qubits[0] == first else (2, 2, 4)
            total = (single_matrix([op]) @ total.reshape(shape)).reshape(4, 4)
    return total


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
    return angle.numerator % (2 * angle.denominator) / angle.denominator * math.pi


def _snapped(radians: float) -> Fraction:
    """The angle in units of pi, between -1 and 1, free of rounding noise if it is a multiple of 1/4."""
    radians = math.remainder(radians, math.tau)
    eighths = round(radians * 4 / math.pi)
    if abs(radians - eighths * math.pi / 4) < ROUNDING:
        return Fraction(4 if eighths == -4 else eighths, 4)
    return Fraction(radians / math.pi)
