"""A phase polynomial as a parity table."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zxphase.core.angles import Angle, Symbolic, from_half_turns
from zxphase.errors import OptionError


def binary_matrix(values: ArrayLike, what: str) -> NDArray[np.uint8]:
    """A checked copy of a two-dimensional array of zeros and ones."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        raise OptionError(f"{what} must be a 0/1 matrix with rows of equal length") from None
    if array.ndim != 2:
        raise OptionError(f"{what} must be a two-dimensional 0/1 matrix, not of shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise OptionError(f"{what} must hold the numbers 0 and 1, not values of type {array.dtype}")
    if (wrong := (array != 0) & (array != 1)).any():
        row, column = np.argwhere(wrong)[0]
        raise OptionError(f"{what} must hold only 0 and 1, not {array[row, column]} at ({row}, {column})")
    return array.astype(np.uint8, order="C")


def _as_angle(value: Any) -> Angle:
    if isinstance(value, Fraction | Symbolic):
        return value
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real) and math.isfinite(value):
        return from_half_turns(float(value))
    raise OptionError(f"an angle must be a finite real number, in units of pi, not {value!r}")


class ParityTable:
    """Parities with their angles: a row a qubit, a column a parity.

    Column `y` with angle `a` multiplies the basis state `x` by `exp(i pi a (y . x mod 2))`.
    Without `angles`, every parity has the angle 1/4, a T gate.
    """

    def __init__(self, matrix: ArrayLike, angles: Iterable[Any] | None = None) -> None:
        self.matrix = binary_matrix(matrix, "a parity table")
        self.matrix.flags.writeable = False
        if angles is None:
            angles = [Fraction(1, 4)] * len(self)
        if not isinstance(angles, Iterable):
            raise OptionError(f"angles must be a sequence with one for each parity, not {angles!r}")
        self.angles = tuple(map(_as_angle, angles))
        if len(self.angles) != len(self):
            raise OptionError(f"a table of {len(self)} parities needs as many angles, not {len(self.angles)}")

    @property
    def qubits(self) -> int:
        return self.matrix.shape[0]

    def __len__(self) -> int:
        return self.matrix.shape[1]

    def __repr__(self) -> str:
        return f"ParityTable({self.qubits} qubits, {len(self)} parities)"
