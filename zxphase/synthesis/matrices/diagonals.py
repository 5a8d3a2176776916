"""Diagonal matrices, multiplexed rotations, and permutations with phases."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zxphase.core.controlled import phase
from zxphase.core.gates import HALF, inverse, parity_walk
from zxphase.core.matrices import Matrix, matrix_of, snapped
from zxphase.core.program import Op, relabelled, two_qubit_count
from zxphase.paulis.bit_vectors import gray_rank, members
from zxphase.synthesis.controls.lowering import lowered_alone

_Real = NDArray[Any]
NOISE = 1e-9
"""What printing and another tool's synthesis may have left on an entry or an angle."""


def angle_near(radians: float, reach: float) -> Fraction:
    """The angle in units of pi. Within reach it is 0, and within the noise a multiple of pi/256."""
    radians = math.remainder(radians, math.tau)
    if abs(radians) <= reach:
        return Fraction(0)
    miss = math.remainder(radians, math.pi / 256)
    return snapped(radians - miss if abs(miss) <= min(reach, NOISE) else radians)


def _transformed(values: _Real, matrix: list[list[float]]) -> _Real:
    """A 2x2 matrix applied along each bit of the index."""
    for bit in range(len(values).bit_length() - 1):
        values = (matrix @ values.reshape(-1, 2, 1 << bit)).ravel()
    return values


def _walsh(radians: _Real) -> _Real:
    return _transformed(radians, [[0.5, 0.5], [0.5, -0.5]])


def _rotations(terms: Iterator[tuple[int, float]], qubits: Sequence[int], accuracy: float) -> list[Op]:
    """Rotations of parities. The highest bit of a parity stands for the first qubit."""
    angles = (
        (parity, angle_near(radians, accuracy / 2 ** len(qubits))) for parity, radians in terms if parity
    )
    return parity_walk(
        sorted((term for term in angles if term[1]), key=lambda term: gray_rank(term[0])), qubits[::-1]
    )


def multiplexed_rz(radians: _Real, qubits: Sequence[int], accuracy: float) -> list[Op]:
    """An Rz of the first qubit, with an angle for each state of the others."""
    return _rotations(enumerate(_walsh(radians).tolist(), len(radians)), qubits, accuracy)


def diagonal_gates(entries: Matrix, qubits: Sequence[int], accuracy: float) -> list[Op]:
    """The shortest of three forms. Whole turns of the phases change which parities and products they need."""
    radians = np.angle(entries / entries[0])
    products = np.angle(np.exp(1j * (_transformed(radians, [[1, 0], [-1, 1]]) - NOISE))) + NOISE
    unwrapped = _transformed(products, [[1, 0], [1, 1]])
    forms = [
        _rotations(enumerate((-2 * _walsh(each)).tolist()), qubits, accuracy) for each in (unwrapped, radians)
    ]
    angles = [angle_near(each, accuracy / len(entries)) for each in products.tolist()]
    factors = [
        phase(a, *(qubits[~bit] for bit in members(ones))) for ones, a in enumerate(angles) if a and ones
    ]
    if sum(len(factor.qubits) - 1 for factor in factors) <= two_qubit_count(forms[0]):
        forms.insert(0, [op for factor in factors for op in lowered_alone(factor, [])])
    return min(forms, key=two_qubit_count)


def permutation_gates(unitary: Matrix, qubits: Sequence[int], accuracy: float) -> list[Op] | None:
    """For a matrix with one entry in each column: gates that each flip one qubit, and a diagonal."""
    images, size = np.abs(unitary).argmax(axis=0), len(qubits)
    if (
        np.linalg.norm(unitary - unitary * np.eye(len(unitary))[:, images]) > accuracy
        or len({*images}) < 2**size
    ):
        return None
    forms = []
    for flips in _flips(images, size), _flips(np.argsort(images), size)[::-1]:
        for is_exact in True, False:
            ops = [op for flip in flips for op in _flip_gates(*flip, size, is_exact)]
            entries = np.sum(matrix_of(ops, size).conj() * unitary, axis=0)
            forms.append(diagonal_gates(entries, range(size), accuracy) + ops)
    return relabelled(min(forms, key=two_qubit_count), qubits)


def _flip_gates(bit: int, table: _Real, size: int, is_exact: bool) -> list[Op]:
    """Flip a bit of the index where the table says so. Up to phases, that takes half the gates."""
    target, states = size - 1 - bit, np.arange(2**size)
    if is_exact:
        change, gates = (
            [Op("h", (target,))],
            diagonal_gates(1.0 - 2 * (table & states >> bit), range(size), NOISE),
        )
    else:
        qubits = [target, *(qubit for qubit in range(size) if qubit != target)]
        change = [Op("rx", (target,), (HALF,))]
        gates = multiplexed_rz(math.pi * table[states >> bit & 1 == 0], qubits, NOISE)
    return [*change, *gates, *inverse(change)]


def _flips(images: _Real, size: int) -> list[tuple[int, _Real]]:
    """A permutation as at most two flips of each bit, under tables of the others.

    Reference: De Vos and Van Rentergem, "Young subgroups for reversible computers" (2008).
    """
    early, late, left = [], [], list(range(size))
    while left:
        options = {bit: _settled(images, bit) for bit in left}
        bit = min(left, key=lambda bit: sum(np.count_nonzero(_walsh(table)) for table in options[bit][:2]))
        before, after, images = options[bit]
        early.append((bit, before))
        late.append((bit, after))
        left.remove(bit)
    return [flip for flip in early + late[::-1] if flip[1].any()]


def _settled(images: _Real, bit: int) -> tuple[_Real, _Real, _Real]:
    """The flips of a bit before and after which the permutation keeps it, and that permutation."""
    states, sources, mask = np.arange(len(images)), np.argsort(images), 1 << bit
    middle = np.full(len(images), -1)  # the bit's value between the flips
    for state in states.tolist():
        while middle[state] < 0:
            middle[state], middle[state ^ mask] = 0, 1
            state = sources[images[state ^ mask] ^ mask]
    rest = np.empty_like(images)
    rest[states & ~mask | middle << bit] = images & ~mask | middle << bit
    return middle ^ states >> bit & 1, (middle ^ images >> bit & 1)[sources], rest
