"""Dropping and snapping, judged by Qiskit's matrices. The checker must prove each result unaided."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from qiskit.quantum_info import Operator

import zxphase
from tests.checks.circuits import gate, measure, random_program, to_qiskit
from zxphase.checks.compare import verify_programs
from zxphase.core.angles import from_radians
from zxphase.core.program import Program, two_qubit_count
from zxphase.formats.reading import parse_program
from zxphase.simplify.approximate import approximate

SPELLINGS = [
    "cp({a}) q[{j}], q[{k}];",
    "u1({a}/2) q[{j}]; cx q[{j}], q[{k}]; u1(-{a}/2) q[{k}]; cx q[{j}], q[{k}]; u1({a}/2) q[{k}];",
    "cx q[{k}], q[{j}]; rz(-{a}/2) q[{j}]; cx q[{k}], q[{j}]; rz({a}/2) q[{j}]; rz({a}/2) q[{k}];",
]


def qft(qubits, spelling):
    text = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{qubits}];'
    for j in range(qubits):
        text += f"h q[{j}];"
        text += "".join(spelling.format(a=f"pi/{2 ** (k - j)}", j=j, k=k) for k in range(j + 1, qubits))
    return parse_program(text)


def simplified(program, tolerance):
    return replace(program, ops=approximate(program.ops, program.qubits, tolerance)[0])


def distance(first, second):
    one, other = (Operator(to_qiskit(program)).data for program in (first, second))
    values = np.linalg.eigvals(one.conj().T @ other)
    return 2 * math.sin(np.ptp(np.angle(values / values.sum())) / 4)


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("tolerance", [1e-7, 1e-3])
def test_a_qft_loses_nearly_as_many_pairs_as_their_angles_allow(spelling, tolerance):
    program = qft(40, spelling)
    result = simplified(program, tolerance)
    costs = sorted(math.pi / 4 / 2 ** (k - j) for k in range(40) for j in range(k))
    most = np.searchsorted(np.cumsum(costs), tolerance)
    assert 0.9 * most <= (two_qubit_count(program.ops) - two_qubit_count(result.ops)) / 2 <= most
    assert tolerance / 2 < verify_programs(program, result, tolerance=tolerance).bound <= tolerance


@pytest.mark.parametrize("seed", range(12))
def test_the_true_distance_is_within_the_proved_bound(seed):
    rng = random.Random(seed)
    program = random_program(4, 40, seed)
    for index, op in enumerate(program.ops):
        noise = [Fraction(rng.choice([0, 1e-6, 1e-4, 1e-3, 0.3]) * rng.uniform(-1, 1)) for _ in op.angles]
        program.ops[index] = op._replace(angles=tuple(a + b for a, b in zip(op.angles, noise, strict=True)))
    result = simplified(program, 1e-3)
    true = distance(program, result)
    assert 0 < true <= verify_programs(program, result, tolerance=1e-3).bound + 1e-12 <= 1e-3
    assert verify_programs(program, result, tolerance=true * 0.99).verdict != "equal"
    assert verify_programs(program, result, tolerance=true * 1.01).verdict != "different"


def test_angles_printed_to_eight_digits_become_exact():
    exact = random_program(5, 60, 0)
    printed = [
        op._replace(angles=tuple(from_radians(float(f"{a * math.pi:.8g}")) for a in op.angles))
        for op in exact.ops
    ]
    result = simplified(Program(5, printed), 1e-5)
    assert all(angle.denominator <= 4 for op in result.ops for angle in op.angles)
    assert distance(exact, result) < 1e-12
    assert verify_programs(Program(5, printed), result, tolerance=1e-5).verdict == "equal"


def test_rotations_are_judged_after_merging_but_not_across_a_fence():
    up, down = (gate("rx", 0, angle=Fraction(sign, 10**4)) for sign in (1, -1))
    assert approximate([up, down], 1, 4e-4)[0] == []
    assert approximate([up] * 3, 1, 4e-4)[0] == [up] * 3
    assert len(approximate([up, measure(0, 0), down], 1, 2e-4)[0]) == 2


def test_no_tolerance_changes_nothing():
    ops = [gate("rz", 0, angle=Fraction(1, 10**15))]
    assert approximate(ops, 1, 0)[0] is ops


@pytest.mark.parametrize(("angle", "enough"), [(1e-6, "1e-6"), (1e-4, "1e-4"), (1e-2, "1e-2"), (0.5, None)])
def test_a_tolerance_that_would_do_is_named_before_any_assumption(angle, enough):
    first, second = (zxphase.loads(f"qreg q[2]; rz({each}) q[0]; cx q[0],q[1];") for each in (angle, 0))
    found = zxphase.verify(first, second)
    assert found.verdict == "different" and ("--zero" in found.detail) == (enough is None)
    if enough:
        assert f"--tolerance {enough} " in found.detail
        assert zxphase.verify(first, second, tolerance=float(enough)).verdict == "equal"
