"""Between Qiskit's radians and parameter expressions, and exact angles."""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from numbers import Real
from typing import Any

from zxphase.core.angles import Angle, Monomial, Symbolic, polynomial
from zxphase.core.input_limits import quote
from zxphase.errors import CircuitError
from zxphase.formats.qiskit.polynomials import UNDEFINED, as_polynomial
from zxphase.formats.values import RADIAN, as_angle, radians_as_angle

_NOISE = 1e-13  # in units of pi: what Qiskit's numeric synthesis leaves on a multiple of pi/4


def read_angle(radians: Any, parameters: dict[str, Any], periodic: bool = True) -> Angle:
    """Symbols enter `parameters`. Only the angle of a rotation is `periodic`, and may lose whole turns."""
    if not getattr(radians, "parameters", None):
        return _number(radians, periodic)
    if not (linear := _linear(radians)):
        return as_angle(as_polynomial(radians, parameters), periodic)
    terms: dict[Monomial, Fraction] = {(): _number(linear[0], periodic)}
    for parameter, slope in linear[1].items():
        parameters[parameter.name] = parameter
        terms[((parameter.name, 1),)] = Fraction(slope) * RADIAN
    return polynomial(terms)


def _linear(radians: Any) -> tuple[float, dict[Any, float]] | None:
    """The constant and the slopes, if the expression is linear."""
    slopes = {}
    with suppress(*UNDEFINED):  # `sign` and the like have no gradient
        for parameter in radians.parameters:
            if not isinstance(slope := radians.gradient(parameter), Real):
                return None
            slopes[parameter] = float(slope)
        for point in 0, 1:  # `a*a/a` has no value at 0
            with suppress(*UNDEFINED):
                constant = float(radians.bind(dict.fromkeys(slopes, point))) - point * sum(slopes.values())
                if math.isfinite(constant):
                    return constant, slopes
    return None


def _number(value: Any, periodic: bool) -> Fraction:
    try:
        radians = float(value)
        quarters = round(radians / math.pi * 4)
    except UNDEFINED:
        raise CircuitError(f"an angle must be a finite real number, not {quote(value)}") from None
    is_near = abs(radians) < 100 and radians * quarters and abs(radians / math.pi - quarters / 4) < _NOISE
    return Fraction(quarters, 4) if periodic and is_near else radians_as_angle(radians, periodic)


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
