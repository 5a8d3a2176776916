"""Angles, counts and bit operations."""

import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit

from zxphase.core.angles import exactly, from_radians, negated, polynomial, reduced
from zxphase.core.program import Op, Program, count
from zxphase.runtime.bits import (
    plus,
    popcount,
    random_word,
    shift_right,
    times,
    trailing_zeros,
    without_lowest,
)
from zxphase.runtime.jit import kernel


@pytest.mark.parametrize("denominator", [1, 3, 4, 5, 12, 1024])
def test_multiples_of_pi_are_recognised(denominator):
    for numerator in range(-20, 20):
        assert from_radians(numerator * math.pi / denominator) == Fraction(numerator, denominator)


@pytest.mark.parametrize("radians", [1e-300, 1e-6, 0.1, math.pi / 4 + 1e-12, 1e9])
def test_other_angles_are_not_rounded(radians):
    assert float(from_radians(radians)) * math.pi == pytest.approx(radians, rel=1e-15, abs=0)


def test_quickly_built_fractions_are_pythons_own():
    rng = Random(0)
    for value in 0.0, -3.0, 2.5, 1e-300, *(rng.uniform(-9, 9) for _ in range(200)):
        for angle in Fraction(value), Fraction(value) / 3:
            built = exactly(value), negated(angle), reduced(angle)
            wanted = Fraction(value), -angle, 1 - (1 - angle) % 2
            assert built == wanted and hash(built) == hash(wanted) and repr(built) == repr(wanted)


def test_a_variable_that_cancels_leaves_a_number():
    a = polynomial({(("a", 1),): Fraction(1)})
    assert (a + Fraction(1, 4)) * 2 - a / Fraction(1, 2) == Fraction(1, 2)


def test_counts_are_qiskits():
    random = Random(0)
    ops, circuit = [], QuantumCircuit(6)
    for _ in range(80):
        pair, eighths = tuple(random.sample(range(6), 2)), random.randrange(16)
        ops += [Op("cx", pair), Op("rz", pair[:1], (Fraction(eighths, 8),))]
        circuit.cx(*pair)
        (circuit.t if eighths % 4 == 2 else circuit.s)(pair[0])
    counts = count(Program(6, ops))
    assert (counts.gates, counts.two_qubit) == (circuit.size(), circuit.num_nonlocal_gates())
    assert counts.two_qubit_depth == circuit.depth(lambda step: len(step.qubits) == 2)
    assert counts.t_count == circuit.count_ops()["t"]


@kernel
def bit_facts(word):
    return popcount(word), trailing_zeros(word), shift_right(word, 7)


@pytest.mark.parametrize("word", [1, 40, -1, -(2**63), 2**63 - 1])
def test_words_behave_as_unsigned(word):
    unsigned = word % 2**64
    assert bit_facts(word) == (unsigned.bit_count(), (word & -word).bit_length() - 1, unsigned >> 7)


@kernel
def overflows(word):
    # LLVM would fold the comparisons to True, if it could assume that nothing overflows.
    return plus(word, 1) > word, times(word, 2) // 2 == word, without_lowest(plus(word, 1))


def test_sums_and_products_wrap():
    assert overflows(5) == (True, True, 4)
    assert overflows(2**63 - 1) == (False, False, 0)


@kernel
def next_word(state):
    return random_word(state)


def test_random_words_are_those_of_splitmix64():
    state = np.zeros(1, np.int64)
    words = [next_word(state) % 2**64 for _ in range(3)]
    assert words == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]
