"""Chains of rewrites across Hadamards, judged by Qiskit's matrices."""

from fractions import Fraction
from random import Random

import pytest
from qiskit.quantum_info import Operator

from tests.judges import random_t_layers, to_qiskit
from zxphase.core.program import Op, Program, count
from zxphase.output.emit import emit
from zxphase.paulis.bit_vectors import members
from zxphase.simplify.fold import fold
from zxphase.simplify.t_count.blocks import cuts
from zxphase.simplify.t_count.rotations import clash, clash_sets
from zxphase.simplify.t_count.segments import Segment, segments
from zxphase.simplify.t_count.sweeps import Attempt, advance, single_moves


def folded_stretch(seed, qubits):
    ops = emit(*fold(random_t_layers(seed, qubits), qubits, 10**6))[0]
    return Segment(ops), Operator(to_qiskit(ops, qubits))


@pytest.mark.parametrize("seed", range(8))
def test_every_stage_of_a_reduction_is_the_same_circuit_with_fewer_t_gates(seed):
    qubits = 5 + seed % 2
    segment, expected = folded_stretch(seed, qubits)
    reduction = advance(Attempt(segment.reduction), 10**10, seed).reduction
    counts = []
    for stage in (*reduction.earlier, reduction):
        ops = segment.gates(stage)
        assert Operator(to_qiskit(ops, qubits)).equiv(expected)
        counts.append(count(Program(qubits, ops)).t_count)
    assert counts == sorted(set(counts), reverse=True) and counts[-1] == reduction.t_count < counts[0]


@pytest.mark.parametrize("seed", range(4))
def test_single_moves_are_the_same_circuit_with_fewer_t_gates(seed):
    segment, expected = folded_stretch(seed, 5)
    moves = list(single_moves(segment.reduction, Random(seed)))[:4]
    assert moves
    for reduction in moves:
        assert reduction.t_count < segment.reduction.t_count
        assert Operator(to_qiskit(segment.gates(reduction), 5)).equiv(expected)


def test_a_cut_is_as_wide_as_the_order_allows():
    random = Random(0)
    axes = [random.getrandbits(4) << 2 * random.randrange(6) | 1 << 20 for _ in range(60)]
    seen = 0
    for done, at in cuts(clash_sets(axes), random):
        for index, axis in enumerate(axes):
            free = all(done >> other & 1 for other in range(index) if clash(axis, axes[other]))
            assert free == (index in members(done | at))
        seen |= at
    assert seen == 2**60 - 1


def test_a_long_run_is_cut_into_stretches_that_lose_no_gate():
    ops = [Op("rz", (3,), (Fraction(1, 4),)), Op("h", (3,))] * 2000 + [Op("reset", (3,))]
    parts = list(segments([Op("reset", (0,)), *ops]))
    assert [part.reduction.t_count for part in parts] == [0, 1000, 1000]
    assert [op for part in parts for op in part.gates(part.reduction)][1:] == ops
