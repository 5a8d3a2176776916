"""Between Qiskit's radians and parameter expressions, and exact angles."""

import math
from collections.abc import Mapping
from fractions import Fraction
from numbers import Real
from typing import Any

from zxphase.core.angles import Angle, Monomial, Symbolic, polynomial
from zxphase.errors import CircuitError
from zxphase.formats.values import RADIAN, radians_as_angle

_NOISE = 1e-13  # in units of pi: what Qiskit's numeric synthesis leaves on a multiple of pi/4


def read_angle(radians: Any, parameters: dict[str, Any]) -> Angle:
    """A linear expression is read term by term, and any other as one symbol. Symbols enter `parameters`."""
    if not getattr(radians, "parameters", None):
        return _number(radians)
    try:
        slopes = {each: radians.gradient(each) for each in radians.parameters}
    except RuntimeError:  # `sign` and the like have no gradient
        slopes = {}
    if not slopes or not all(isinstance(slope, Real) for slope in slopes.values()):
        parameters[str(radians)] = radians
        return polynomial({((str(radians), 1),): RADIAN})
    terms: dict[Monomial, Fraction] = {(): _number(radians.bind(dict.fromkeys(slopes, 0)))}
    for parameter, slope in slopes.items():
        parameters[parameter.name] = parameter
        terms[((parameter.name, 1),)] = Fraction(slope) * RADIAN
    return polynomial(terms)


def _number(value: Any) -> Fraction:
    try:
        radians = float(value)
        quarters = round(4 * radians / math.pi)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        raise CircuitError(f"an angle must be a finite real number, not {value!r}") from None
    if abs(radians) < 100 and radians * quarters and abs(radians / math.pi - quarters / 4) < _NOISE:
        return Fraction(quarters, 4)
    return radians_as_angle(radians, periodic=True)


def write_angle(angle: Angle, parameters: Mapping[str, Any]) -> Any:
    if not isinstance(angle, Symbolic):
        return float(angle) * math.pi
    total = None
    for monomial, factor in reversed(angle.terms):
        term: Any = float(factor / RADIAN) if monomial else float(factor) * math.pi
        for name, exponent in monomial:
            power = parameters[name] if exponent == 1 else parameters[name] ** exponent
            term = power if isinstance(term, float) and term == 1 else term * power
        total = term if total is None else total + term
    return total
