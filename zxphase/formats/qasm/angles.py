"""Angles as OpenQASM text that reads back to exactly the same angle."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from zxphase.core.angles import Angle, Monomial, from_half_turns
from zxphase.formats.values import EXACT_BITS, RADIAN, SIMPLE_DENOMINATOR, angle_as_radians, radians_as_angle


def format_angle(angle: Angle, names: Mapping[str, str], periodic: bool = True) -> str:
    """The angle in radians, with each variable spelled as `names` says."""
    if isinstance(angle, Fraction):
        return _constant(angle, periodic)
    terms = [_term(variables, factor, names) for variables, factor in angle.terms if variables]
    terms += [_constant(factor, periodic) for variables, factor in angle.terms if not variables]
    return " + ".join(terms).replace("+ -", "- ")


def format_turns(angle: Angle, names: Mapping[str, str]) -> str:
    """The angle in whole turns, as the nearest float."""
    if isinstance(angle, Fraction):
        return _decimal(float(angle / 2))
    products = (
        [_decimal(float(factor / 2)), *(names[name] for name, power in variables for _ in range(power))]
        for variables, factor in angle.terms
    )
    return " + ".join(map("*".join, products)).replace("+ -", "- ")


def _decimal(value: float) -> str:
    """The shortest digits of a float, with a point and without the exponent that PyZX cannot read."""
    text = repr(value)
    if "e" in text:
        text = format(Decimal(text), "f")
    return text if "." in text else text + ".0"


def _ratio(factor: Fraction, unit: str) -> str:
    """`3*unit/4`, an order that never divides two integers; or a float, where no reader could take that."""
    if max(factor.numerator.bit_length(), factor.denominator.bit_length()) > EXACT_BITS:
        return f"{_decimal(float(factor))}*{unit}"
    numerator = {1: "", -1: "-"}.get(factor.numerator, f"{factor.numerator}*")
    return numerator + unit + (f"/{factor.denominator}" if factor.denominator > 1 else "")


def _times_pi(factor: Fraction, unit: str) -> str:
    if factor.denominator > SIMPLE_DENOMINATOR and from_half_turns(float(factor)) == factor:
        return f"{_decimal(float(factor))}*{unit}"
    return _ratio(factor, unit)


def _constant(angle: Fraction, periodic: bool) -> str:
    if not angle:
        return "0"
    if angle.denominator > SIMPLE_DENOMINATOR:
        radians = float(angle) * math.pi if periodic else angle_as_radians(angle)
        nearby = (radians, math.nextafter(radians, math.inf), math.nextafter(radians, -math.inf))
        if exact := [_decimal(each) for each in nearby if radians_as_angle(each, periodic) == angle]:
            return min(exact, key=len)
    return _times_pi(angle, "pi")


def _term(variables: Monomial, factor: Fraction, names: Mapping[str, str]) -> str:
    product = "*".join(names[name] for name, exponent in variables for _ in range(exponent))
    radians = factor / RADIAN
    is_float = radians.denominator > SIMPLE_DENOMINATOR and float(radians) == radians
    in_radians = f"{_decimal(float(radians))}*{product}" if is_float else _ratio(radians, product)
    return min(in_radians, _times_pi(factor, f"pi*{product}"), key=len)
