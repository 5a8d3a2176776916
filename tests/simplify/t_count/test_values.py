"""Merges of T gates on equal values, judged by Qiskit's matrices."""

from fractions import Fraction
from random import Random

import pytest
from qiskit.quantum_info import Operator

from tests.judges import borrowing_ladder, random_ops, to_qiskit, toffoli
from zxphase.core.program import Op
from zxphase.simplify.t_count.values import merged, value_merges

T = Op("rz", (2,), (Fraction(1, 4),))


@pytest.mark.parametrize("seed", range(40))
def test_any_choice_of_merges_keeps_the_circuit(seed):
    random, ops = Random(seed), []
    for _ in range(3):
        outer = [toffoli(*random.sample(range(4), 3)) for _ in range(2)]
        for gates in *outer, random_ops(random.random(), 4, seed % 5), *reversed(outer):
            ops += gates + [Op("rx", (random.randrange(4),), (Fraction(1),))] * (random.random() < 0.2)
    merges, expected = value_merges(ops, 4), Operator(to_qiskit(ops, 4))
    assert merges
    for chosen in merges, random.sample(merges, len(merges) // 2):
        assert Operator(to_qiskit(merged(ops, chosen), 4)).equiv(expected)


def test_t_gates_meet_on_a_borrowed_qubit_but_not_across_a_fence():
    half = [*toffoli(0, 1, 2), *toffoli(2, 3, 4), *toffoli(0, 1, 2)]
    for middle, angles in ([], (0, Fraction(1, 2))), ([Op("reset", (2,))], None):
        ops = [T, *half, *middle, T]
        found = [(merge[0], merge[len(ops) - 1]) for merge in value_merges(ops, 5) if 0 in merge]
        assert found == ([angles] if angles else [])


def test_a_wire_that_a_toffoli_changed_holds_another_value():
    assert value_merges([T, *toffoli(0, 1, 2), T], 3) == []


def test_the_merged_ladder_is_the_same_circuit():
    ops = borrowing_ladder(4)
    assert Operator(to_qiskit(merged(ops, value_merges(ops, 7)), 7)).equiv(Operator(to_qiskit(ops, 7)))
