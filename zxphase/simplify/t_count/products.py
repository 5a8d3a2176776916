"""Multiplying two polynomials over GF(2) with few products of bits.

Each product takes the same parity of both polynomials' coefficients. The remainders by small moduli, whose
degrees add up to the result's length, fix the result by the Chinese remainder theorem.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from random import Random

from zxphase.paulis.bit_vectors import Span, members
from zxphase.simplify.t_count.rotations import null_space, square, sum_over

_MODULI = {0b111: 3, 0b1011: 6, 0b1101: 6, 0b10011: 9, 0b11001: 9, 0b11111: 9, 0b100101: 13, 0b101001: 13}
"""Irreducible polynomials, and the products that a multiplication modulo each takes."""
_EXCHANGES = 4
_POOL = 64


def few_products(outputs: list[int], random: Random) -> dict[int, int]:
    """For each product's parity, the sum of `outputs[k]` over the coefficients k that it enters."""
    size = (len(outputs) + 1) // 2
    places = list(_places(size, random))
    parities = [parity for _, needed in places for parity in needed]
    span = Span(square(parity, size) for parity in parities)
    parity_of = {square(parity, size): parity for parity in parities}
    products: dict[int, int] = {}
    for power, output in enumerate(outputs):
        coefficient = sum(1 << size * i + power - i for i in range(size) if 0 <= power - i < size)
        for index in members(span.reduce(coefficient)[1]):
            parity = parity_of[span.basis[index]]
            products[parity] = products.get(parity, 0) ^ output
    pool = [sum_over(basis, chosen) for basis, _ in places for chosen in range(1, 1 << len(basis))]
    for _ in range(_EXCHANGES):
        strangers = [random.getrandbits(size) for _ in range(_POOL)]
        products = _exchanged(products, random.sample(pool, len(pool)) + strangers, size, random)
    return products


def _places(size: int, random: Random) -> Iterator[tuple[list[int], list[int]]]:
    """Cheap moduli of enough degree: the parities of each one's remainder, and those of its products."""
    # A modulus 0, 1 or 2 stands for one more factor of x, of x + 1 or of infinity.
    offers = [(cost, 1, point) for cost in (1, 2, 2, *[3] * size) for point in range(3)]
    offers += [(cost, modulus.bit_length() - 1, modulus) for modulus, cost in _MODULI.items()]
    offers.sort(key=lambda offer: offer[0] / offer[1] + random.random() / 5)
    missing, orders = 2 * size - 1, [0, 0, 0]
    for _, degree, modulus in offers:
        if degree <= missing:
            missing -= degree
            if degree == 1:
                orders[modulus] += 1
            else:
                basis = _remainder(modulus, size)
                yield basis, basis + [first ^ second for first, second in combinations(basis, 2)]
    for point, order in enumerate(orders):
        basis = [_taylor_term(point, term, size) for term in range(order)]
        yield basis, basis + [basis[i] ^ basis[j] for i, j in combinations(range(order), 2) if i + j < order]


def _remainder(modulus: int, size: int) -> list[int]:
    parities, power = [0] * (modulus.bit_length() - 1), 1
    for exponent in range(size):
        for bit in members(power):
            parities[bit] |= 1 << exponent
        power = min(power << 1, power << 1 ^ modulus)
    return parities


def _taylor_term(point: int, term: int, size: int) -> int:
    holds = [(k == term, k & term == term, k == size - 1 - term)[point] for k in range(size)]
    return sum(held << k for k, held in enumerate(holds))


def _exchanged(products: dict[int, int], pool: list[int], size: int, random: Random) -> dict[int, int]:
    """The same multiplication, perhaps in fewer products.

    Where some products sum to zero, adding one output to them all changes nothing, and may free some.
    """
    parities = [parity for parity in dict.fromkeys([*products, *pool]) if parity]
    outputs = [products.get(parity, 0) for parity in parities]
    for cycle in null_space([square(parity, size) for parity in parities]):
        counts = Counter(outputs[index] for index in members(cycle))
        added = max(counts, key=lambda output: counts[output] + random.random())
        for index in members(cycle):
            outputs[index] ^= added
    return {parity: output for parity, output in zip(parities, outputs, strict=True) if output}
