"""Rotations about Pauli operators, and commuting ones as parities."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from zxphase.core.angles import Angle
from zxphase.paulis.bit_vectors import Span, bit_matrix, members, row_values


class TimedRotation(NamedTuple):
    axis: int  # the operator with a plus sign: bit 2q is its X part on qubit q, and bit 2q + 1 its Z part
    angle: Angle
    time: int  # where among the circuit's Clifford gates it belongs


def sum_over(values: Sequence[int], chosen: int) -> int:
    total = 0
    while chosen:
        index = chosen.bit_length() - 1
        total ^= values[index]
        chosen ^= 1 << index
    return total


def odd_ones(parities: Iterable[int]) -> list[int]:
    """The parities that occur an odd number of times, sorted."""
    return sorted(parity for parity, count in Counter(parities).items() if count & 1)


@cache
def _even_bits(words: int) -> int:
    return (1 << 64 * words + 64) // 3


def dual(axis: int) -> int:
    """X and Z parts exchanged: its overlap with another operator is odd if the two anticommute."""
    even = _even_bits(axis.bit_length() >> 6)
    return axis >> 1 & even | (axis & even) << 1


def clash(first: int, second: int) -> bool:
    """Whether two operators anticommute."""
    return bool((first & dual(second)).bit_count() & 1)


def product_phase(first: int, second: int) -> int:
    """The k with first * second = i**k * (first ^ second)."""
    even, both = _even_bits((first | second).bit_length() >> 6), first ^ second
    y_parts = [(axis >> 1 & axis & even).bit_count() for axis in (first, second, both)]
    return (y_parts[0] + y_parts[1] - y_parts[2] + 2 * (first >> 1 & second & even).bit_count()) & 3


def moved_past(rotation: TimedRotation, clifford: TimedRotation, direction: int) -> TimedRotation:
    """A rotation once it is moved to just after (1) or before (-1) a rotation by a multiple of pi/2."""
    if not clash(rotation.axis, clifford.axis):
        return rotation
    quarters = direction * int(2 * clifford.angle) & 3  # type: ignore[arg-type]
    axis, phase = rotation.axis, quarters
    if quarters & 1:
        axis, phase = axis ^ clifford.axis, product_phase(clifford.axis, axis) - quarters
    return TimedRotation(axis, -rotation.angle if phase & 2 else rotation.angle, rotation.time)


def clash_sets(axes: Sequence[int], probes: Sequence[int] | None = None) -> list[int]:
    """For each probe, by default each of `axes`, the bit set of the `axes` that anticommute with it."""
    probes = axes if probes is None else probes
    bits = max([0, *axes, *probes]).bit_length() + 2
    holders = row_values(bit_matrix(list(axes), bits).T)
    return [sum_over(holders, dual(probe)) for probe in probes]


def signed_product(generators: Sequence[int], parity: int) -> tuple[int, int]:
    """The product of some commuting operators, as an axis and a sign."""
    axis = phase = 0
    for index in members(parity):
        phase += product_phase(axis, generators[index])
        axis ^= generators[index]
    return axis, 1 - (phase & 2)


def null_space(vectors: Sequence[int]) -> list[int]:
    """A basis of the subsets of `vectors` that sum to zero."""
    span, subsets = Span(), []
    sources: list[int] = []
    for index, vector in enumerate(vectors):
        coordinates = span.add(vector)
        if len(span.basis) > len(sources):
            sources.append(1 << index)
        else:
            subsets.append(1 << index | sum_over(sources, coordinates))
    return subsets


def square(parity: int, rank: int) -> int:
    """The products of every two of a parity's bits, as a matrix with `rank` bits a row."""
    return sum(parity << rank * bit for bit in members(parity))
