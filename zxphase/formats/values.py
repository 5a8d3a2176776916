"""Arithmetic on the values of OpenQASM expressions, in radians.

A value is a polynomial in pi and the circuit's inputs. Factors are fractions until a float touches them,
so that `3*pi/7` stays exact and `0.3` keeps double precision.
"""

import math
import sys
from collections.abc import Iterable
from fractions import Fraction

from zxphase.core.angles import Angle, Monomial, Symbolic, from_half_turns, from_radians, polynomial
from zxphase.core.input_limits import MAX_DEGREE, MAX_TERMS, require_at_most
from zxphase.core.program import Op
from zxphase.errors import CircuitError

Factor = Fraction | float
Term = tuple[Monomial, int]  # variables, and the power of pi
Value = dict[Term, Factor]

PLAIN: Term = ((), 0)
TIMES_PI: Term = ((), 1)
RADIAN = Fraction(1 / math.pi)
"""One radian in units of pi: the factor of `a` in `rz(a)`, so a variable means the same in every format."""

EXACT_BITS = 1000  # a longer numerator or denominator would overflow the floats of other readers
SIMPLE_DENOMINATOR = 10**6  # up to here, an angle is written as a fraction of pi
_MANY_TURNS = 1000.0


def _bounded(factor: Factor) -> Factor:
    if not isinstance(factor, float):
        if max(factor.numerator.bit_length(), factor.denominator.bit_length()) <= EXACT_BITS:
            return factor
        factor = float(factor)
    if not math.isfinite(factor):
        raise OverflowError
    return factor


def number(factor: Factor) -> Value:
    return {PLAIN: _bounded(factor)}


def as_float(value: Value, use: str) -> float:
    if any(variables for variables, _ in value):
        raise CircuitError(f"a symbolic angle must be a polynomial: an input cannot be {use}")
    return sum((float(factor) * math.pi**pis for (_, pis), factor in value.items()), 0.0)


def as_fraction(value: Value, use: str) -> Fraction:
    return Fraction(value[PLAIN] if value.keys() == {PLAIN} else as_float(value, use))


def negate(value: Value) -> Value:
    return {term: -factor for term, factor in value.items()}


def add(left: Value, right: Value) -> Value:
    total = dict(left)
    for term, factor in right.items():
        total[term] = _bounded(total[term] + factor) if term in total else factor
    require_at_most(len(total), MAX_TERMS, "terms in an angle")
    return total


def subtract(left: Value, right: Value) -> Value:
    return add(left, negate(right))


def _monomial_product(left: Monomial, right: Monomial) -> Monomial:
    powers = dict(left)
    for name, exponent in right:
        powers[name] = powers.get(name, 0) + exponent
    require_at_most(sum(powers.values()), MAX_DEGREE, "on the degree of a symbolic angle")
    return tuple(sorted(powers.items()))


def multiply(left: Value, right: Value) -> Value:
    require_at_most(len(left) * len(right), MAX_TERMS, "terms in an angle")
    product: Value = {}
    for (variables, pis), factor in left.items():
        for (others, more_pis), scale in right.items():
            term = (_monomial_product(variables, others) if others else variables, pis + more_pis)
            part = factor * scale
            if not 0 <= term[1] <= 1:  # other powers of pi cannot end as exact angles
                term, part = (term[0], 0), part * math.pi ** term[1]
            product[term] = _bounded(product[term] + part if term in product else part)
    return product


def divide(left: Value, right: Value) -> Value:
    if len(right) == 1:
        [((variables, pis), divisor)] = right.items()
        if not variables and not pis:
            return {term: _bounded(factor / divisor) for term, factor in left.items()}
        if not variables:
            return multiply(left, {((), -pis): 1 / divisor})
    return divide(left, number(as_float(right, "a divisor")))


def remainder(left: Value, right: Value) -> Value:
    """It has the sign of the dividend, as in C."""
    a, b = (as_fraction(each, "in a remainder") for each in (left, right))
    return number(a - b * int(a / b))


def power(base: Value, exponent: Value) -> Value:
    times = as_float(exponent, "an exponent")
    if times.is_integer() and abs(times) <= MAX_DEGREE:
        result = number(Fraction(1))
        for _ in range(int(abs(times))):
            result = multiply(result, base)
        return result if times >= 0 else divide(number(Fraction(1)), result)
    return number(math.pow(as_float(base, f"raised to the power {times:g}"), times))


def radians_as_angle(radians: float, periodic: bool) -> Fraction:
    """An opaque gate's parameter is not `periodic`: `angle_as_radians` gives back the very same float."""
    if not periodic:
        angle = from_radians(radians)
        is_faithful = abs(angle) < 2**32 and angle_as_radians(angle) == radians
        return angle if is_faithful else Fraction(radians) * RADIAN
    if abs(radians) > _MANY_TURNS:
        # Dividing by pi would lose the digits that matter. Controlled rotations have the period 4 pi.
        radians = 2 * math.atan2(math.sin(radians / 2), math.cos(radians / 2))
    return from_radians(radians)


def angle_as_radians(angle: Fraction) -> float:
    if angle.denominator <= SIMPLE_DENOMINATOR and abs(angle.numerator) < 2**53:
        return angle.numerator * math.pi / angle.denominator  # as a reader computes `3*pi/7`
    exact = angle / RADIAN
    return (
        float(exact) if abs(exact) <= sys.float_info.max and float(exact) == exact else float(angle) * math.pi
    )


def as_angle(value: Value, periodic: bool) -> Angle:
    """The value in units of pi. `periodic` says that it is a rotation's, so whole turns may be dropped."""
    terms: dict[Monomial, Fraction] = {}
    for (variables, pis), factor in value.items():
        if pis:
            part = from_half_turns(factor) if isinstance(factor, float) else factor
        else:
            part = Fraction(factor) * RADIAN if variables else radians_as_angle(float(factor), periodic)
        terms[variables] = terms[variables] + part if variables in terms else part
    return terms[()] if len(terms) == 1 and () in terms else polynomial(terms)


def symbols_of(ops: Iterable[Op], declared: Iterable[str]) -> tuple[str, ...]:
    """The declared variables in their order, then any others that the operations use."""
    terms = (term for op in ops for angle in op.angles if isinstance(angle, Symbolic) for term in angle.terms)
    return tuple(
        dict.fromkeys([*declared, *sorted({name for variables, _ in terms for name, _ in variables})])
    )
