"""Verdicts on unitary circuits, judged by Qiskit's matrices or by construction."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from tests.checks.circuits import gate, mutant, random_blocks, random_program, same_unitary, transpiled
from zxphase.checks.compare import verify_programs
from zxphase.core.angles import from_radians, polynomial
from zxphase.core.program import Op, Program


def verdict(first, second, **options):
    return verify_programs(first, second, **options).verdict


@pytest.mark.parametrize("method", ["auto", "tensor"])
@pytest.mark.parametrize("general", [False, True])
def test_mutants_get_the_verdict_of_their_matrices(method, general):
    for seed in range(30 if method == "auto" else 5):
        program = random_program(4, 25, seed, general)
        changed = mutant(program, random.Random(seed))
        expected = "equal" if same_unitary(program, changed) else "different"
        assert verdict(program, changed, method=method) == expected
    assert verdict(program, transpiled(program, 1), method=method) == "equal"


@pytest.mark.parametrize("level, line", [(1, None), (3, None), (3, 26)])
@pytest.mark.parametrize("general", [False, True])
def test_euler_and_kak_forms_are_proved_past_the_reach_of_matrices(level, line, general):
    program = random_blocks(24, 40, 0, general)
    result = transpiled(program, level, line)
    assert verdict(program, result, method="exact") == "equal"
    result.ops.insert(len(result.ops) // 2, gate("rz", 3, angle=Fraction(1, 10**5)))
    assert verdict(program, result) != "equal"


def test_a_wide_circuit_is_proved_and_a_dropped_gate_is_found():
    program = random_program(300, 4000, 1)
    assert verdict(program, transpiled(program, 0, basis=("h", "rz", "cx")), method="exact") == "equal"
    drop = next(index for index in range(2000, 4000) if program.ops[index].name == "cx")
    assert verdict(program, Program(300, program.ops[:drop] + program.ops[drop + 1 :])) == "different"


def test_unrelated_wide_circuits_are_never_equal():
    assert verdict(random_program(30, 100, 1, True), random_program(30, 100, 2, True)) != "equal"


def test_long_circuits_do_not_underflow_into_equality():
    first, second = random_program(3, 200, 1), random_program(3, 200, 2)
    assert not same_unitary(first, second)
    assert verdict(first, second, method="tensor") == "different"
    assert verdict(first, transpiled(first, 1), method="tensor") == "equal"


def test_a_spider_nest_is_proved_although_nothing_folds():
    ops = []
    for parity in range(1, 16):  # T on all 15 parities of four qubits is the identity
        target, *controls = (qubit for qubit in range(4) if parity >> qubit & 1)
        ladder = [gate("cx", control, target) for control in controls]
        ops += [*ladder, gate("rz", target, angle=Fraction(1, 4)), *ladder]
    assert same_unitary(Program(4, ops), Program(4, []))
    assert verdict(Program(40, ops), Program(40, []), method="exact") == "equal"


@pytest.mark.parametrize("method", ["auto", "exact", "tensor"])
def test_rounding_is_forgiven_but_a_small_angle_is_not(method):
    def turns(*radians):
        return Program(1, [gate("rz", 0, angle=from_radians(value)) for value in radians])

    assert verdict(turns(0.1, 0.2), turns(0.3), method=method) == "equal"
    assert verdict(turns(0.3), turns(0.300001), method=method) == "different"
    assert verdict(turns(1e-6), turns(), method=method) == "different"


def test_negligible_angles_cannot_add_up_unnoticed():
    speck = gate("rz", 0, angle=Fraction(3, 10**12))
    assert verdict(Program(1, [speck] * 100_000), Program(1, [])) != "equal"


def test_symbols_are_compared_for_all_values():
    a, b = (polynomial({((name, 1),): Fraction(1)}) for name in "ab")

    def turns(*angles):
        return Program(2, [gate("cx", 0, 1), *(gate("rz", 1, angle=angle) for angle in angles)])

    assert verdict(turns(a, Fraction(1, 4), b), turns(a + b + Fraction(1, 4))) == "equal"
    for wrong in a - b, a * 2, a * 3 + b:
        assert verdict(turns(a, b), turns(wrong)) == "different"
    assert verdict(turns(a), turns(a), method="tensor") == "unknown"


def test_barriers_are_ignored():
    program = random_program(3, 20, 0)
    assert verdict(program, replace(program, ops=[Op("barrier", (0, 1, 2)), *program.ops])) == "equal"
