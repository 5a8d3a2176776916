from fractions import Fraction
from itertools import combinations

import pytest
from qiskit.quantum_info import Operator

import zxphase
from tests.judges import acts_alike, random_ops, to_qiskit
from zxphase.core.program import Op, Program, count
from zxphase.interop.qiskit_pass import ZxPhasePass
from zxphase.output.emit import emit
from zxphase.simplify.fold import fold
from zxphase.simplify.nests import with_nests


def eight_t_gates():
    ops = []
    for size in range(4):
        for controls in combinations((1, 2, 3), size):
            ladder = [Op("cx", (control, 0)) for control in controls]
            ops += [*ladder, Op("rz", (0,), (Fraction((-1) ** size, 4),)), *ladder]
    return ops


@pytest.mark.parametrize("seed", range(8))
def test_a_nest_is_an_identity_that_saves_a_t_gate_in_any_clifford_frame(seed):
    clifford = [op for op in random_ops(seed, 5, 40, False) if all(a.denominator <= 2 for a in op.angles)]
    ops = emit(*fold(clifford + eight_t_gates(), 5, 8))[0]
    (variant,) = with_nests(ops, 5)
    folded = emit(*fold(variant, 5, 8))[0]
    assert count(Program(5, folded)).t_count == 7
    assert acts_alike(to_qiskit(ops, 5), to_qiskit(folded, 5), list(range(5)), list(range(5)))


def test_optimize_trades_a_nest():
    result = zxphase.optimize(Program(4, eight_t_gates()))
    assert result.after.t_count == 7
    assert acts_alike(to_qiskit(eight_t_gates(), 4), to_qiskit(result.program.ops, 4), *[[0, 1, 2, 3]] * 2)


def test_the_qiskit_pass_gains_on_a_circuit_with_a_nest_and_keeps_its_phase():
    original = to_qiskit(eight_t_gates(), 4)
    done = ZxPhasePass()(original)
    assert done.count_ops()["cx"] <= 8 < original.count_ops()["cx"]
    assert Operator(done) == Operator(original)
