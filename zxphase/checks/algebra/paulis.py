"""Pauli operators as Python integers.

On n qubits, an *axis* has bit q for X on qubit q and bit n + q for Z; both bits mean Y. It stands for the
Hermitian operator with a plus sign. With a *phase* k, the same bits stand for `i**k * X**x * Z**z`.
"""

from collections.abc import Hashable, Iterator, Mapping
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

_DIGITS = bytes.maketrans(b"01", b"\0\1")


class Tag(NamedTuple):
    """An unknown factor of an angle. Rotations merge only when their tags are equal."""

    kind: str  # "variable" (a real number), "condition" (0 or 1) or "fence" (see `lowering`)
    label: Hashable


class Rotation(NamedTuple):
    """`exp(-i * pi/2 * angle * axis)`, with the angle multiplied by the tag's value if there is one."""

    axis: int
    angle: float
    tag: Tag | None = None
    owner: int = 0  # the fence that this marks: positive in the first circuit, negative in the second

    def inverse(self) -> "Rotation":
        return Rotation(self.axis, -self.angle, self.tag, self.owner)


def set_bits(word: int) -> Iterator[int]:
    """The positions of the ones, highest first."""
    while word:
        position = word.bit_length() - 1
        yield position
        word ^= 1 << position


@lru_cache(maxsize=1024)
def rows_of(axis: int) -> tuple[int, ...]:
    """`set_bits` of an axis. A proof asks for the same few again and again."""
    if axis.bit_count() < 12:
        return tuple(set_bits(axis))
    digits = bin(axis)[2:].encode().translate(_DIGITS)
    return tuple(compress(range(len(digits) - 1, -1, -1), digits))


def dual(axis: int, qubits: int) -> int:
    """Exchange X and Z: the result has a bit for each generator that anticommutes with `axis`."""
    z = axis >> qubits
    return z | (axis ^ z << qubits) << qubits


def anticommute(first: int, second: int, qubits: int) -> bool:
    return bool(((first >> qubits & second) ^ (second >> qubits & first)).bit_count() & 1)


def hermitian_phase(axis: int, qubits: int) -> int:
    """The phase that an axis has by definition: one factor of i for each Y."""
    return (axis >> qubits & axis).bit_count()


def sign_of(axis: int, phase: int, qubits: int) -> int:
    """1 or -1: the Hermitian operator with this phase, over the plain axis."""
    return 1 - (phase - hermitian_phase(axis, qubits) & 2)


def turn_sign(pauli: int, axis: int, qubits: int) -> int:
    """The sign s in `R^-1 pauli R = s * (pauli ^ axis)`, for a quarter turn R on an anticommuting axis."""
    phase = hermitian_phase(pauli, qubits) + hermitian_phase(axis, qubits) + 3
    return sign_of(pauli ^ axis, phase + 2 * (pauli >> qubits & axis).bit_count(), qubits)


def axis_of(letters: Mapping[int, str], qubits: int) -> int:
    """The axis with an X, Y or Z on each of these qubits."""
    return sum((letter != "Z") << q | (letter != "X") << qubits + q for q, letter in letters.items())


def spell(axis: int, qubits: int) -> str:
    """A short name such as `X0*Z3`."""
    support = sorted({position % qubits for position in set_bits(axis)})
    names = ["IXZY"[(axis >> q & 1) + 2 * (axis >> qubits + q & 1)] + str(q) for q in support]
    return "*".join(names[:8]) + ("*..." if len(names) > 8 else "")
