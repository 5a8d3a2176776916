"""Tables that multiply in a field, rebuilt from few Toffolis.

TODD ends near 4.5 T gates for each Toffoli of its start, and cannot find Karatsuba's trick by itself. So a
table whose cubic form is c . (a * b) in some GF(2)[x] / f, in whatever basis, starts anew from a
multiplication by evaluation and interpolation.
"""

from functools import reduce
from operator import xor
from random import Random
from typing import NamedTuple

from zxphase.paulis.bit_vectors import Span, members
from zxphase.simplify.t_count.products import few_products
from zxphase.simplify.t_count.rotations import null_space, odd_ones, square, sum_over

_TRIES = 12

Form = list[list[int]]
"""An alternating cubic form: entry [i][j] is the set of k for which the bits i, j and k meet in a CCZ."""


class Multiplier(NamedTuple):
    """The CCZs on (left[i], right[j], outputs[i + j]) for all i and j."""

    left: list[int]
    right: list[int]
    outputs: list[int]


def recognise(parities: list[int], rank: int, random: Random) -> Multiplier | None:
    """The multiplication that a table does, if it is one."""
    if rank % 3 or rank < 6 or reduce(xor, (square(parity, rank) for parity in parities)):
        return None
    form = _cubic_form(parities, rank)
    registers = _registers(form, random)
    if registers is None:
        return None
    for _ in range(_TRIES):
        found = _in_powers(form, registers, random)
        if found and _cubic_form(_table(_schoolbook(found)), rank) == form:
            return found
    return None


def few_toffolis(multiplier: Multiplier, random: Random) -> list[int]:
    """A table of the multiplication with one CCZ for each of few products."""
    left, right, outputs = multiplier
    products = few_products(outputs, random)
    return _table([(sum_over(left, both), sum_over(right, both), third) for both, third in products.items()])


def _cubic_form(parities: list[int], rank: int) -> Form:
    form = [[0] * rank for _ in range(rank)]
    for parity in parities:
        bits = list(members(parity))
        for first in bits:
            for second in bits:
                form[first][second] ^= parity
    return form


def _contracted(form: Form, vector: int) -> list[int]:
    return [sum_over(row, vector) for row in form]


def _registers(form: Form, random: Random) -> list[list[int]] | None:
    """Bases for a, b and c. Each is the kernel of the form contracted with almost any of its vectors."""
    rank, span, registers = len(form), Span(), []
    units = [1 << bit for bit in random.sample(range(rank), rank)]
    for vector in units + [random.getrandbits(rank) for _ in range(_TRIES)]:
        kernel = null_space(_contracted(form, vector)) if span.reduce(vector)[0] else []
        if 3 * len(kernel) == rank and len((wider := Span(span.basis + kernel)).basis) % len(kernel) == 0:
            span = wider
            registers.append(kernel)
    return registers if len(registers) == 3 and len(span.basis) == rank else None


def _duals(basis: list[int]) -> list[int]:
    """The parities that read the coordinates in `basis`."""
    span, rank = Span(basis), len(basis)
    inverse = [span.reduce(1 << bit)[1] for bit in range(rank)]
    return [sum((inverse[bit] >> index & 1) << bit for bit in range(rank)) for index in range(rank)]


def _in_powers(form: Form, registers: list[list[int]], random: Random) -> Multiplier | None:
    """Guess a unit and a generator x, and read a and b in the basis 1, x, x * x and so on."""
    first, second, third = registers
    size, reads_third = len(first), _duals(first + second + third)[2 * len(first) :]

    def product(left: int, right: int) -> int:
        partial = sum_over(_contracted(form, left), right)
        return sum_over(reads_third, sum(((partial & c).bit_count() & 1) << k for k, c in enumerate(third)))

    left_unit, left_x, right_unit = (sum_over(r, random.getrandbits(size)) for r in (first, first, second))
    as_left = Span(product(vector, right_unit) for vector in first)
    as_right = Span(product(left_unit, vector) for vector in second)
    if len(as_left.basis) < size or len(as_right.basis) < size:
        return None
    lefts, rights = [left_unit], [right_unit]
    while len(lefts) < size:
        power = product(left_x, rights[-1])
        lefts.append(sum_over(first, as_left.reduce(power)[1]))
        rights.append(sum_over(second, as_right.reduce(power)[1]))
    if len(Span(lefts + rights).basis) < 2 * size:
        return None
    outputs = [product(left_unit, b) for b in rights] + [product(a, rights[-1]) for a in lefts[1:]]
    reads = _duals(lefts + rights + third)
    return Multiplier(reads[:size], reads[size : 2 * size], outputs)


def _schoolbook(found: Multiplier) -> list[tuple[int, int, int]]:
    return [(a, b, found.outputs[i + j]) for i, a in enumerate(found.left) for j, b in enumerate(found.right)]


def _table(triples: list[tuple[int, int, int]]) -> list[int]:
    return odd_ones(filter(None, (sum_over(triple, chosen) for triple in triples for chosen in range(8))))
