"""Sets of qubits or parities as rows of 64-bit words."""

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words
from zxphase.runtime.jit import subkernel

Matrix = NDArray[np.uint8]


def words_for(bits: int) -> int:
    return max(1, (bits + 63) // 64)


def zeros(*shape: int) -> Words:
    return np.zeros(shape, dtype=np.int64)


def pack(matrix: Matrix) -> Words:
    """Each row of a 0/1 matrix as a bit set."""
    rows, bits = matrix.shape
    packed = np.zeros((rows, 8 * words_for(bits)), dtype=np.uint8)
    packed[:, : (bits + 7) // 8] = np.packbits(matrix, axis=1, bitorder="little")
    return packed.view("<i8")


@subkernel
def has(sets: Words, row: int, bit: int) -> int:
    """1 if the set in `sets[row]` holds `bit`, else 0."""
    return (sets[row, bit >> 6] >> (bit & 63)) & 1


@subkernel
def flip(sets: Words, row: int, bit: int) -> None:
    sets[row, bit >> 6] ^= 1 << (bit & 63)
