"""A change of 1e-14 in a matrix, or of its phase, changes no gate of its KAK or Euler form."""

from fractions import Fraction
from itertools import product
from math import pi

import numpy as np
import pytest
from qiskit.circuit.library import RXGate, RXXGate, RYGate, RYYGate, RZGate, RZZGate, TGate
from qiskit.quantum_info import random_clifford, random_unitary

from tests.qiskit_judge import operator
from zxphase.core.matrices import single_gate
from zxphase.synthesis.cartan import decompose

Q = pi / 4
STRENGTHS = [
    *[(0.7, 0.4, 0.1), (0.7, 0.4, 0), (0.5, 0.3, 0.2), (pi / 8, pi / 16, pi / 3)],
    *[(0, 0, 0), (0.3, 0, 0), (pi / 8, 0, 0), (Q, 0, 0), (Q, Q, 0), (Q, Q, Q), (Q, Q, 0.2)],
    *[(Q, 0.3, 0.1), (Q, 0.3, 0), (Q, 0.3, 0.3), (Q, pi / 8, pi / 8), (Q, pi / 8, 0)],
    *[(0.3, 0.3, 0), (0.3, 0.3, 0.1), (0.5, 0.2, 0.2), (0.3, 0.3, 0.3), (pi / 8, pi / 8, pi / 8)],
    *[
        (1e-3, 0, 0),
        (1e-5, 1e-5, 0),
        (1e-3, 1e-3, 1e-3),
        (1e-4, 2e-4, 4e-4),
        (0.3, 0.3001, 0),
        (Q - 1e-4, 0, 0),
    ],
]


def clifford(rng):
    return random_clifford(1, seed=rng).to_matrix()


LOCALS = {
    "none": lambda rng: np.eye(2),
    "clifford": clifford,
    "t": lambda rng: clifford(rng) @ TGate().to_matrix() @ clifford(rng),
    "rotation": lambda rng: clifford(rng) @ RXGate(rng.uniform(0.2, 1.3)).to_matrix() @ clifford(rng),
    "general": lambda rng: random_unitary(2, seed=rng).data,
}
LOCALS["mixed"] = lambda rng: list(LOCALS.values())[rng.integers(5)](rng)


def interaction(strengths):
    xx, yy, zz = (g(2 * s).to_matrix() for g, s in zip((RXXGate, RYYGate, RZZGate), strengths, strict=True))
    return xx @ yy @ zz


def shaken(matrix, rng):
    """With eighths of a turn among the phases, since those put the determinant on its root's branch cut."""
    noise = np.exp(2j * pi * rng.random(matrix.shape)) * 1e-14
    return matrix * np.exp(1j * rng.choice([rng.integers(8) * Q, rng.uniform(0, 7)])) + noise


def assert_makes(ops, matrix):
    made = operator(ops, len(matrix) // 2).reverse_qargs().data
    assert np.abs(made * np.vdot(made, matrix) / len(matrix) - matrix).max() < 1e-12


def assert_same_gates(first, second):
    """Angles that are simple fractions must be equal, and the others nearly so."""
    assert [op[:2] for op in first] == [op[:2] for op in second]
    for one, other in zip(*([a for op in ops for a in op.angles] for ops in (first, second)), strict=True):
        assert one == other or (min(one.denominator, other.denominator) > 4 and abs(one - other) < 1e-7)


def general_angles(ops):
    return sum(angle.denominator > 2 for op in ops for angle in op.angles)


@pytest.mark.parametrize("kind", LOCALS)
@pytest.mark.parametrize("strengths", STRENGTHS, ids=lambda each: ",".join(f"{s:.4g}" for s in each))
def test_noise_changes_no_gate_of_a_kak_form(strengths, kind):
    rng = np.random.default_rng(0)
    for _ in range(4):
        a, b, c, d = (LOCALS[kind](rng) for _ in range(4))
        core = interaction(rng.permutation(strengths) * rng.choice([1, -1], 3))
        unitary = np.kron(a, b) @ core @ np.kron(c, d)
        form = decompose(unitary)
        for ops in form.gates(0, 1), form.rotations():
            assert_makes(ops, unitary)
        for _ in range(4):
            other = decompose(shaken(unitary, rng))
            assert_same_gates(form.gates(0, 1), other.gates(0, 1))
            assert_same_gates(form.rotations(), other.rotations())


@pytest.mark.parametrize("strengths", STRENGTHS)
def test_clifford_gates_around_an_interaction_come_back_as_cliffords(strengths):
    rng = np.random.default_rng(1)
    for _ in range(8):
        a, b, c, d = (clifford(rng) for _ in range(4))
        form = decompose(shaken(np.kron(a, b) @ interaction(strengths) @ np.kron(c, d), rng))
        assert general_angles(form.gates(0, 1)) == sum(strength not in (0, Q) for strength in strengths)


@pytest.mark.parametrize("strengths", [(0.3, 0.3, 0), (0.3, -0.3, 0.1), (0.3, 0.3, 0.3), (0, 0, 0.3)])
@pytest.mark.parametrize("place", range(4))
def test_one_rotation_beside_a_symmetric_interaction_stays_one(strengths, place):
    a, b, c, d = (RZGate(0.4 * (each == place)).to_matrix() for each in range(4))
    form = decompose(np.kron(a, b) @ interaction(strengths) @ np.kron(c, d))
    assert general_angles(form.gates(0, 1)) == np.count_nonzero(strengths) + 1


@pytest.mark.parametrize("tilt", [0, 1e-6, 1e-3, Q, 1, pi / 2, pi - 1e-5, pi])
def test_noise_changes_no_gate_of_an_euler_form(tilt):
    rng = np.random.default_rng(2)
    for first, last in product([0, pi, -pi, pi / 2, -Q, pi / 8, 0.3, -0.3], repeat=2):
        matrix = RZGate(last).to_matrix() @ RYGate(tilt).to_matrix() @ RZGate(first).to_matrix()
        gates = single_gate(matrix, 0)
        assert_makes(gates, matrix)
        for _ in range(4):
            assert_same_gates(gates, single_gate(shaken(matrix, rng), 0))


def test_a_simple_fraction_of_pi_comes_back_exactly():
    [gate] = single_gate(shaken(RZGate(pi / 24).to_matrix(), np.random.default_rng(3)), 0)
    assert gate.angles == (Fraction(1, 24),)
