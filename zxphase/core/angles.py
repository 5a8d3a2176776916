"""Angles in units of pi.

A number is always a `Fraction`. One that came from a float is that float's exact binary fraction, so
sums lose nothing and their denominators stay bounded.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Monomial = tuple[tuple[str, int], ...]
"""Variable names with their powers, sorted by name. The empty monomial is the constant 1."""

_SNAP_DENOMINATOR = 3 * 5 * 1024
_SNAP_RELATIVE_ERROR = 4 * 2.0**-52


@dataclass(frozen=True)
class Symbolic:
    """A polynomial in named real variables, in units of pi. It has at least one variable."""

    terms: tuple[tuple[Monomial, Fraction], ...]

    def __add__(self, other: Angle | int) -> Angle:
        total = dict(self.terms)
        for monomial, factor in other.terms if isinstance(other, Symbolic) else (((), Fraction(other)),):
            total[monomial] = total.get(monomial, 0) + factor
        return polynomial(total)

    __radd__ = __add__

    def __mul__(self, scale: Fraction | int) -> Angle:
        return polynomial({monomial: factor * scale for monomial, factor in self.terms})

    __rmul__ = __mul__

    def __truediv__(self, divisor: Fraction | int) -> Angle:
        return self * (1 / Fraction(divisor))

    def __neg__(self) -> Angle:
        return self * -1

    def __sub__(self, other: Angle | int) -> Angle:
        return self + -other

    def __rsub__(self, other: Angle | int) -> Angle:
        return -self + other


Angle = Fraction | Symbolic


def polynomial(terms: Mapping[Monomial, Fraction]) -> Angle:
    """The angle with these terms: a plain number if no variable is left."""
    kept = sorted((monomial, factor) for monomial, factor in terms.items() if factor)
    if any(monomial for monomial, _ in kept):
        return Symbolic(tuple(kept))
    return kept[0][1] if kept else Fraction(0)


def _in_lowest_terms(top: int, bottom: int) -> Fraction:
    """Five times as fast as `Fraction`, which tests its arguments and looks for a common factor."""
    number: Any = object.__new__(Fraction)
    number._numerator, number._denominator = top, bottom
    return number  # type: ignore[no-any-return]


# The two slots are no documented part of Python.
_fraction = _in_lowest_terms if {*Fraction.__slots__} == {"_numerator", "_denominator"} else Fraction


def exactly(value: float) -> Fraction:
    return _fraction(*value.as_integer_ratio())


def negated(angle: Angle) -> Angle:
    """`-angle`, for loops over a whole circuit."""
    if not isinstance(angle, Fraction):
        return -angle
    top, bottom = angle.as_integer_ratio()
    return _fraction(-top, bottom)


def from_half_turns(value: float) -> Fraction:
    """The angle `value * pi`. A simple fraction that the float only misses by rounding becomes exact."""
    steps = round(value * _SNAP_DENOMINATOR) if abs(value) < 1024 else 0
    if steps and abs(value - steps / _SNAP_DENOMINATOR) <= _SNAP_RELATIVE_ERROR * abs(value):
        return Fraction(steps, _SNAP_DENOMINATOR)
    return exactly(value)


def from_radians(value: float) -> Fraction:
    return from_half_turns(value / math.pi)


def reduced(angle: Angle) -> Angle:
    """A numeric angle brought into (-1, 1]."""
    if not isinstance(angle, Fraction):
        return angle
    top, bottom = angle.as_integer_ratio()
    return angle if -bottom < top <= bottom else _fraction(bottom - (bottom - top) % (2 * bottom), bottom)


def is_clifford(angle: Angle) -> bool:
    """Whether the angle is a multiple of pi/2."""
    return isinstance(angle, Fraction) and angle.denominator <= 2


def is_t_like(angle: Angle) -> bool:
    """Whether the angle is an odd multiple of pi/4."""
    return isinstance(angle, Fraction) and angle.denominator == 4


def is_general(angle: Angle) -> bool:
    """Whether the angle is symbolic, or no multiple of pi/4."""
    return not isinstance(angle, Fraction) or 4 % angle.denominator > 0
