import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit.quantum_info import Operator

import zxphase
from tests.judges import random_ops, to_qiskit
from tests.search.support import controlled_phase, qft, rz
from zxphase.core.program import Program


def distance(first, second, qubits):
    """In operator norm, at the best global phase."""
    one, other = (Operator(to_qiskit(ops, qubits)).data for ops in (first, second))
    turns = np.linalg.eigvals(one.conj().T @ other)
    angles = np.angle(turns / turns[0])
    return 2 * np.sin((angles.max() - angles.min()) / 4)


@pytest.mark.parametrize("seed", range(6))
def test_the_proved_bound_holds_and_is_within_the_tolerance(seed):
    rng, ops = random.Random(seed), []
    for _ in range(8):
        ops += random_ops(rng.random(), 4, 5) + controlled_phase(
            *rng.sample(range(4), 2), 10 ** -rng.uniform(3, 6)
        )
    result = zxphase.optimize(Program(4, ops), effort="fast", tolerance=1e-3)
    assert 1e-7 < distance(ops, result.program.ops, 4) <= result.verification.bound + 1e-12 <= 1e-3
    assert zxphase.verify(Program(4, ops), result.program, tolerance=1e-3).verdict == "equal"
    assert zxphase.verify(Program(4, ops), result.program).verdict != "equal"


def test_a_qft_sheds_its_tiny_rotations():
    program = Program(24, qft(range(24)))
    exact, rough = (zxphase.optimize(program, effort="fast", tolerance=each) for each in (0, 1e-2))
    assert rough.after.two_qubit < 0.9 * exact.after.two_qubit


def test_rounding_does_not_choose_among_rotations_of_one_size():
    for noise in 1e-16, -1e-16:
        ops = [rz(1e-4, 0), rz(1e-4 + noise, 1)]
        assert zxphase.optimize(Program(2, ops), tolerance=2e-4).program.ops == ops[1:]


def test_angles_printed_to_eight_digits_are_snapped():
    ops = [rz(Fraction(round(np.pi / 4, 8) / np.pi), qubit) for qubit in range(3)]
    assert zxphase.optimize(Program(3, ops)).program.ops == [rz("1/4", qubit) for qubit in range(3)]


@pytest.mark.parametrize("tolerance", [-1, float("nan"), "small"])
def test_a_bad_tolerance_is_named(tolerance):
    with pytest.raises(zxphase.OptionError, match="tolerance"):
        zxphase.optimize(Program(1, []), tolerance=tolerance)
