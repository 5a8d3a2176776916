"""A word that tilts the Z axis by a given angle, whatever it does about Z before and after.

That is one condition where a rotation has three, so it takes a third of the T gates (Kliuchnikov, Lauter,
Minko, Paetznick and Petit, arXiv:2203.10064).
"""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import count

from zxphase.core.gates import HALF, ONE, QUARTER
from zxphase.core.matrices import euler_angles, single_matrix, snapped
from zxphase.core.program import Op
from zxphase.synthesis.words.norms import (
    ROOT_TWO,
    Number,
    conjugate,
    plus,
    primes_of,
    reals_between,
    times,
    with_square,
)
from zxphase.synthesis.words.rotations import distance_of

AXES = "rx", "ry", "rz"
_FROM_Z = {(0, 1): ("ry", HALF), (0, -1): ("ry", -HALF), (1, 1): ("rx", -HALF), (1, -1): ("rx", HALF)}
_FROM_Z |= {(2, -1): ("rx", ONE)}


@lru_cache(maxsize=4096)
def tilted(name: str, angle: Fraction, distance: float) -> tuple[list[Op], float]:
    """An `rx` or `ry` by at most pi/2, as Clifford+T gates between two `rz`; and their measured distance."""
    word, target = _tilting(math.pi * abs(angle), distance), single_matrix([Op(name, (0,), (angle,))])
    wanted, found = euler_angles(target), euler_angles(single_matrix(word))
    first, last = (Op("rz", (0,), (snapped(wanted[slot] - found[slot]),)) for slot in (0, 2))
    return [first, *word, last], distance_of([first, *word, last], target)


def _tilting(radians: float, distance: float) -> list[Op]:
    """Its first column is (u, v) over a power of sqrt(2), with |v| near the sine of half the angle."""
    if radians / 2 <= distance:
        return []
    low, high = (math.sin(radians / 2 + side * min(distance, 0.5)) ** 2 for side in (-1, 1))
    for power in count(1):
        words = []
        for square in reals_between(low * 2**power, high * 2**power, 2**power):
            rest = plus((2**power, 0, 0, 0), square, -1)
            if primes_of(rest) is not None and (v := with_square(square)) and (u := with_square(rest)):
                across = times(conjugate(u), v)
                x, y = (
                    plus(across, conjugate(across)),
                    times(plus(conjugate(across), across, -1), (0, 0, 1, 0)),
                )
                words.append(_pointing([x, y, plus(rest, square, -1)]))
        if words:
            break
    return min(words, key=len)


def _pointing(vector: list[Number]) -> list[Op]:
    """The gates that take Z to this direction. Each T takes a factor sqrt(2) off its length."""
    gates = []
    while sum(map(any, vector)) > 1:
        if all(part[0] % 2 == 0 for part in vector):
            vector = [(b, a // 2, 0, -a // 2) for a, b, _, _ in vector]
            continue
        axis = next(axis for axis, part in enumerate(vector) if part[0] % 2 == 0)
        one, other = vector[axis - 2], vector[axis - 1]
        vector[axis - 2], vector[axis - 1] = plus(one, other), plus(other, one, -1)
        vector[axis] = times(vector[axis], ROOT_TWO)
        gates.append(Op(AXES[axis], (0,), (QUARTER,)))
    axis, (a, b, _, _) = next((axis, part) for axis, part in enumerate(vector) if any(part))
    if start := _FROM_Z.get((axis, 1 if a + b > 0 else -1)):
        gates.append(Op(start[0], (0,), start[1:]))
    return gates[::-1]
