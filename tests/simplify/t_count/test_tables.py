"""TODD and the multipliers, judged by the signature tensor written out in full."""

from random import Random

import numpy as np
import pytest

from zxphase.simplify.t_count.blocks import tohpe_moves
from zxphase.simplify.t_count.dependencies import MAX_RANK
from zxphase.simplify.t_count.multipliers import few_toffolis, recognise
from zxphase.simplify.t_count.products import few_products
from zxphase.simplify.t_count.todd import descend

PLENTY = 10**12


def signature(parities, rank):
    bits = np.array(parities, np.int64).reshape(-1, 1) >> np.arange(rank) & 1
    return (np.einsum("mi,mj,mk->ijk", bits, bits, bits) % 2).tolist()


def toffoli_table(triples):
    parities = set()
    for a, b, c in triples:
        for parity in a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c:
            parities ^= {parity}
    return sorted(parities - {0})


def random_basis(rank, random):
    basis = [1 << bit for bit in range(rank)]
    for _ in range(rank * rank):
        source, target = random.sample(range(rank), 2)
        basis[target] ^= basis[source]
    return basis


def multiplication(modulus, basis):
    size, triples = modulus.bit_length() - 1, []
    for i in range(size):
        power = 1 << i
        for j in range(size):
            triples += [
                (basis[i], basis[size + j], basis[2 * size + k]) for k in range(size) if power >> k & 1
            ]
            power = min(power << 1, power << 1 ^ modulus)
    return toffoli_table(triples)


@pytest.mark.parametrize(("rank", "size"), [(4, 9), (5, 20), (6, 18), (8, 30), (8, 70), (12, 140)])
def test_a_descent_keeps_the_signature_and_meets_the_bound_of_tohpe(rank, size):
    for seed in range(5):
        table = Random(seed).sample(range(1, 2**rank), size)
        reduced = descend(table, rank, 3, PLENTY, seed).parities
        assert signature(reduced, rank) == signature(table, rank)
        assert len(set(reduced) - {0}) == len(reduced) <= min(size, rank * (rank + 1) // 2 + 1)


@pytest.mark.parametrize("toffolis", [1, 2, 5, MAX_RANK // 3])
def test_disjoint_toffolis_take_six_t_gates_each_and_one_more(toffolis):
    basis = random_basis(3 * toffolis, Random(0))
    table = toffoli_table(zip(basis[::3], basis[1::3], basis[2::3], strict=True))
    reduced = descend(table, len(basis), 0, PLENTY, 0).parities
    assert len(reduced) == 6 * toffolis + 1
    assert signature(reduced, len(basis)) == signature(table, len(basis))


def test_fast_todd_gains_where_tohpe_cannot():
    gains = []
    for seed in range(20):
        table = Random(seed).sample(range(1, 2**7), 24)
        if not any(tohpe_moves(table, 7, Random(0))):
            gains.append(len(table) - len(descend(table, 7, 0, PLENTY, 0).parities))
    assert len(gains) > 5 and min(gains) > 0


def test_independent_parities_are_rigid():
    assert descend([1 << bit for bit in range(9)], 9, 5, PLENTY, 0).rigid


def test_each_plain_tohpe_move_is_a_smaller_table_of_the_same_signature():
    table = Random(1).sample(range(1, 2**6), 30)
    moves = list(tohpe_moves(table, 6, Random(0)))
    assert moves
    for smaller in moves:
        assert len(smaller) < 30 and signature(smaller, 6) == signature(table, 6)


@pytest.mark.parametrize(("size", "most"), [(2, 3), (3, 6), (4, 10), (6, 18), (8, 27), (10, 37), (18, 90)])
def test_few_products_multiply_polynomials(size, most):
    random = Random(size)
    products = few_products([1 << power for power in range(2 * size - 1)], random)
    assert len(products) <= most
    for _ in range(20):
        a, b, expected, found = random.getrandbits(size), random.getrandbits(size), 0, 0
        for bit in range(size):
            expected ^= (a >> bit & 1) * b << bit
        for parity, output in products.items():
            found ^= output * ((a & parity).bit_count() * (b & parity).bit_count() % 2)
        assert found == expected


@pytest.mark.parametrize("modulus", [0b1011, 0b11111, 0b1000011, 0b100011011, 0b100000011])
def test_a_multiplier_is_found_in_any_basis(modulus):
    random, rank = Random(modulus), 3 * (modulus.bit_length() - 1)
    table = multiplication(modulus, random_basis(rank, random))
    rebuilt = few_toffolis(recognise(table, rank, random), random)
    assert signature(rebuilt, rank) == signature(table, rank)


def test_a_multiplier_with_a_stray_toffoli_is_none():
    table = set(multiplication(0b100101, [1 << bit for bit in range(15)]))
    table ^= set(toffoli_table([(2, 64, 1024)]))
    assert not any(recognise(sorted(table), 15, Random(seed)) for seed in range(10))
