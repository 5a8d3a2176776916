"""Angles as a program hands them over."""

import math
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from zxphase.core.angles import Angle, Symbolic, from_half_turns
from zxphase.errors import OptionError


def as_angle(value: Any) -> Angle:
    if isinstance(value, Fraction | Symbolic):
        return value
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real) and math.isfinite(value):
        return from_half_turns(float(value))
    raise OptionError(f"an angle must be a finite real number, in units of pi, not {value!r}")
