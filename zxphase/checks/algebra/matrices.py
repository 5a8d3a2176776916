"""The matrices of gates. A rotation has determinant 1, and `u3` is its three rotations."""

import cmath
import math
from collections.abc import Sequence

Single = tuple[complex, complex, complex, complex]
"""A 2x2 matrix, row by row. NumPy is slow at this size."""

IDENTITY: Single = 1, 0, 0, 1
FLIP: Single = 0, 1, 1, 0
_ROOT = math.sqrt(0.5)


def single(name: str, angles: Sequence[float]) -> Single:
    """A gate on one qubit, with its angles in units of pi."""
    if name == "h":
        return _ROOT, _ROOT, _ROOT, -_ROOT
    if name == "rz":
        turn = cmath.exp(0.5j * math.pi * angles[0])
        return turn.conjugate(), 0, 0, turn
    cosine, sine = math.cos(math.pi * angles[0] / 2), math.sin(math.pi * angles[0] / 2)
    if name == "rx":
        return cosine, -1j * sine, -1j * sine, cosine
    tilt = cosine, -sine, sine, cosine
    return (
        tilt if name == "ry" else product(single("rz", angles[1:]), product(tilt, single("rz", angles[2:])))
    )


def product(left: Single, right: Single) -> Single:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
