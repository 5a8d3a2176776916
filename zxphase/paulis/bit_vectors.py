"""Vectors over GF(2) as Python integers."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def members(bits: int) -> Iterator[int]:
    """The positions of the ones in a Python integer, lowest first."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def gray_rank(code: int) -> int:
    """The place of a bit vector in the Gray code."""
    rank = 0
    while code:
        rank, code = rank ^ code, code >> 1
    return rank


def row_values(matrix: NDArray[Any]) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(matrix, axis=1, bitorder="little")]


def bit_matrix(values: list[int], bits: int) -> NDArray[Any]:
    """The inverse of `row_values`."""
    size = (bits + 7) // 8
    packed = np.frombuffer(b"".join(value.to_bytes(size, "little") for value in values), dtype=np.uint8)
    return np.unpackbits(packed.reshape(len(values), size), axis=1, count=bits, bitorder="little")


class Span:
    """A subspace of bit vectors. Its basis is the vectors that enlarged it, in order."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.basis: list[int] = []
        self._rows: dict[int, tuple[int, int]] = {}  # by leading bit: a vector, and its coordinates
        for vector in vectors:
            self.add(vector)

    def reduce(self, vector: int) -> tuple[int, int]:
        """What is left of a vector, zero if it lies in the span, and the coordinates of what was taken."""
        coordinates = 0
        while row := self._rows.get(vector.bit_length()):
            vector ^= row[0]
            coordinates ^= row[1]
        return vector, coordinates

    def add(self, vector: int) -> int:
        """The vector's coordinates, once the span holds it."""
        rest, coordinates = self.reduce(vector)
        if not rest:
            return coordinates
        unit = 1 << len(self.basis)
        self._rows[rest.bit_length()] = rest, coordinates ^ unit
        self.basis.append(vector)
        return unit
