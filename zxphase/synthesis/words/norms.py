"""Whole combinations of 1, w, w^2 and w^3 for w = exp(i pi/4), and their norm equation.

Reference: Ross and Selinger, arXiv:1403.2975, appendix C.
"""

import math
from collections.abc import Iterator

Number = tuple[int, ...]

ROOT_TWO: Number = 0, 1, 0, -1
_ONE: Number = 1, 0, 0, 0
_UNIT, _INVERSE_UNIT = (1, 1, 0, -1), (-1, 1, 0, -1)  # the unit is 1 + sqrt(2)
_SMALL_PRIMES = [p for p in range(2, 200) if all(p % d for d in range(2, p))]


def times(x: Number, y: Number) -> Number:
    (a, b, c, d), (e, f, g, h) = x, y
    return (
        a * e - b * h - c * g - d * f,
        a * f + b * e - c * h - d * g,
        a * g + b * f + c * e - d * h,
        a * h + b * g + c * f + d * e,
    )


def plus(x: Number, y: Number, factor: int = 1) -> Number:
    return tuple(a + factor * b for a, b in zip(x, y, strict=True))


def conjugate(x: Number) -> Number:
    return x[0], -x[3], -x[2], -x[1]


def quotient(x: Number, y: Number) -> Number:
    """Rounded, which leaves a remainder of a smaller norm than y."""
    a, b, _, _ = times(y, conjugate(y))
    norm, scaled = a * a - 2 * b * b, times(times(x, conjugate(y)), (a, -b, 0, b))
    return tuple((2 * part + norm) // (2 * norm) for part in scaled)


def reals_between(low: float, high: float, most: float) -> Iterator[Number]:
    """The numbers a + b sqrt(2) in a range, for which a - b sqrt(2) is between 0 and `most`."""
    steps = round(math.log(most / (high - low), 1 + math.sqrt(2)) / 4)  # make both ranges about as wide
    scale, back = (1 + math.sqrt(2)) ** (2 * steps), _ONE
    for _ in range(2 * steps):
        back = times(back, _INVERSE_UNIT)
    low, high, most = low * scale, high * scale, most / scale
    for b in range(math.ceil((low - most) / math.sqrt(8)), math.floor(high / math.sqrt(8)) + 1):
        root = b * math.sqrt(2)
        for a in range(math.ceil(max(low - root, root)), math.floor(min(high - root, most + root)) + 1):
            yield times((a, b, 0, -b), back)


def primes_of(real: Number) -> list[int] | None:
    """The likely primes of its norm; None if that is hard to factor, or shows it to be no squared modulus."""
    primes = []
    if real[0] <= 0 or (norm := _norm(real)) <= 0:
        return None
    while norm > 1:
        primes.append(prime := next((prime for prime in _SMALL_PRIMES if norm % prime == 0), norm))
        if prime % 8 == 7 or (prime > 2 and pow(2, prime - 1, prime) != 1):
            return None
        while norm % prime == 0:
            norm //= prime
    return primes


def _norm(real: Number) -> int:
    return real[0] ** 2 - 2 * real[1] ** 2


def with_square(real: Number) -> Number | None:
    """A number with this squared modulus, if one is found without hard factoring."""
    found = _ONE
    if (primes := primes_of(real)) is None:
        return None
    for prime in primes:
        if (split := _split(prime)) is None:
            return None
        while (norm := _norm(real)) % prime == 0:
            factor = split if prime == 2 else _divisor(real, _divisor((prime, 0, 0, 0), split))
            found, real = times(found, factor), quotient(real, times(factor, conjugate(factor)))
            if not 0 < _norm(real) < norm:  # it was no prime
                return None
    while real[1]:  # an even power of the unit is left
        unit, inverse = (_UNIT, _INVERSE_UNIT) if real[1] > 0 else (_INVERSE_UNIT, _UNIT)
        found, real = times(found, unit), times(real, times(inverse, inverse))
    return found


def _split(prime: int) -> Number | None:
    """A number that shares one factor of each conjugate pair with the prime."""
    if prime == 2:
        return 1, 1, 0, 0
    if prime % 8 == 3:
        root = pow(-2, (prime + 1) // 4, prime)
        return (root, 1, 0, 1) if (root * root + 2) % prime == 0 else None
    for base in _SMALL_PRIMES[:12] if prime % 4 == 1 else ():
        if ((root := pow(base, prime // 4, prime)) ** 2 + 1) % prime == 0:
            return root, 0, 1, 0
    return None


def _divisor(x: Number, y: Number) -> Number:
    while any(y):
        x, y = y, plus(x, times(quotient(x, y), y), -1)
    return x
