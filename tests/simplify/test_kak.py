from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.synthesis import TwoQubitBasisDecomposer

import zxphase
from tests.qiskit_judge import CLIFFORD, CLIFFORD_T, EIGHTHS, assert_same_unitary, operator, random_ops
from tests.rewrites import resynthesise_pairs
from zxphase.core.angles import polynomial
from zxphase.core.program import Condition, Op, Program, count, relabelled
from zxphase.simplify import axes, kak
from zxphase.synthesis.cartan import may_take_fewer

CX, XC = Op("cx", (0, 1)), Op("cx", (1, 0))


def zz(angle):
    return [CX, Op("rz", (1,), (angle,)), CX]


def between(gate, angle, inner):
    """`inner` with both qubits turned before it, and turned back after."""
    return [Op(gate, (q,), (angle,)) for q in (0, 1)] + inner + [Op(gate, (q,), (-angle,)) for q in (0, 1)]


def heisenberg(a, b, c):
    return between("ry", Fraction(1, 2), zz(a)) + between("rx", Fraction(1, 2), zz(b)) + zz(c)


@pytest.mark.parametrize("angles", [[None], [*CLIFFORD, None]])
def test_a_run_gets_as_few_cnots_as_qiskit_says_it_needs(angles):
    needed = TwoQubitBasisDecomposer(CXGate()).num_basis_gates
    for seed in range(100):
        ops = [CX, Op("rx", (1,), (Fraction(0.3),)), *random_ops(seed, 2, seed % 20, angles), CX]
        result = resynthesise_pairs(ops)
        assert_same_unitary(ops, result, 2)
        assert count(Program(2, result)).two_qubit == needed(operator(ops, 2).data), seed


@pytest.mark.parametrize(
    ("ops", "cnots"),
    [
        (zz(Fraction(0.3)) + zz(Fraction(-0.3)), 0),
        (zz(Fraction(1, 3)) + zz(Fraction(1, 6)), 1),
        (heisenberg(Fraction(0.1), Fraction(0.1), Fraction(0)), 2),
        (heisenberg(Fraction(0.1), Fraction(0.1), Fraction(0.1)), 3),
        (heisenberg(Fraction(1e-9), Fraction(2e-9), Fraction(3e-9)), 3),
        ([*zz(Fraction(1, 8)), CX, XC, CX], 3),
    ],
)
def test_symmetric_interactions(ops, cnots):
    result = resynthesise_pairs(ops)
    assert_same_unitary(ops, result, 2)
    assert count(Program(2, result)).two_qubit == cnots


@pytest.mark.parametrize("angles", [[None], EIGHTHS, [*CLIFFORD, Fraction(1, 8)]])
def test_wider_circuits_stay_equal_and_gain_nothing(angles):
    saved = 0
    for seed in range(30):
        ops = random_ops(seed, 3, 60, angles)
        result = resynthesise_pairs(ops)
        assert_same_unitary(ops, result, 3)
        before, after = count(Program(3, ops)), count(Program(3, result))
        assert after.t_count <= before.t_count
        assert result == ops or after.two_qubit < before.two_qubit
        saved += before.two_qubit - after.two_qubit
    assert saved > 10


def test_runs_join_once_the_run_between_them_is_gone():
    idle = [Op("cx", (1, 2)), Op("rx", (2,), (Fraction(0.2),)), Op("cx", (1, 2))]
    ops = zz(Fraction(0.3)) + idle + zz(Fraction(0.4))
    result = resynthesise_pairs(ops)
    assert_same_unitary(ops, result, 3)
    assert count(Program(3, result)).two_qubit == 2


def test_clifford_t_runs_and_tiny_angles_are_left_alone():
    for ops in random_ops(0, 2, 50, CLIFFORD_T), zz(Fraction(1e-10)):
        assert resynthesise_pairs(ops) == ops


@pytest.mark.parametrize(
    "fence",
    [
        Op("barrier", (0, 1)),
        Op("measure", (1,), destination=("c", 0)),
        Op("h", (0,), condition=Condition("c", 1)),
        Op("cx", (0, 1), opaque=True),
        Op("rz", (1,), (polynomial({(("a", 1),): Fraction(1)}),)),
    ],
)
def test_no_run_crosses_a_fence_or_a_symbol(fence):
    ops = [*zz(Fraction(0.3)), fence, *zz(Fraction(0.4))]
    assert resynthesise_pairs(ops) == ops


@pytest.mark.parametrize(
    ("strengths", "cnots"),
    [
        ((0, 0, 0), 0),
        ((np.pi / 4, 0, 0), 1),
        ((0.3, 0, 0), 2),
        ((1e-7, 0, 0), 2),
        ((0.7, 0.2, 0), 2),
        ((np.pi / 4, 0.2, 0), 2),
        ((0.7, 0.2, 0.1), 3),
    ],
)
def test_the_quick_test_knows_the_fewest_cnots(strengths, cnots):
    for seed in range(0, 20, 4):
        a, b, c, d = (random_unitary(2, seed=seed + part).data for part in range(4))
        core = QuantumCircuit(2, global_phase=seed)
        for gate, strength in zip((core.rxx, core.ryy, core.rzz), strengths, strict=True):
            gate(2 * strength, 0, 1)
        unitary = np.kron(a, b) @ Operator(core).data @ np.kron(c, d)
        assert [may_take_fewer(unitary, given) for given in (2, 3, 4)] == [cnots < 2, cnots < 3, True]


@pytest.mark.parametrize(("angle", "cnots"), [(0.3, 2), (0.5 + 1e-9, 2), (0.5 + 1e-15, 1), (-1 - 1e-15, 0)])
def test_a_zz_rotation_is_shortened_only_where_it_is_clifford_but_for_rounding(angle, cnots):
    assert count(Program(2, resynthesise_pairs(zz(Fraction(angle))))).two_qubit == cnots


@pytest.mark.parametrize(("arch", "basis"), [("line:4", None), ("all", "rzz,rz,sx,x"), ("all", "iswap,u")])
def test_the_rounding_of_linear_algebra_changes_no_count(arch, basis, monkeypatch):
    rng, ops, counts = np.random.default_rng(0), [], set()
    for step in range(18):
        a, b = map(Fraction, rng.uniform(0.05, 0.4, 2))
        block = [heisenberg(a, a, 0 * a), heisenberg(a, a, a), zz(a) + zz(b), heisenberg(a, a, b)][step % 4]
        ops += relabelled([Op("rz", (0,), (b,)), *block], [step % 3, step % 3 + 1])
    for name in "det", "eigh":
        exact = getattr(np.linalg, name)
        monkeypatch.setattr(np.linalg, name, lambda m, f=exact: f(m + rng.normal(0, 1e-16, np.shape(m))))
    for _ in range(5):
        kak._shorter_block.cache_clear()
        axes._weyl_form.cache_clear()
        counts.add(zxphase.optimize(Program(4, ops), arch, basis=basis, effort="fast").after)
    assert len(counts) == 1
