"""The sum over paths, judged by Qiskit's matrices and by rewrites that are identities."""

import random
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from qiskit.quantum_info import Operator

import zxphase
from tests.checks.circuits import gate, measure, random_program, same_unitary, to_qiskit
from zxphase.checks.compare import verify_programs
from zxphase.checks.exact.folding import fold
from zxphase.checks.exact.lowering import lower_pair
from zxphase.checks.exact.polynomials import sum_paths
from zxphase.core.angles import polynomial
from zxphase.core.program import Op, Program
from zxphase.formats.reading import as_program

T = Fraction(1, 4)


def nest(wires, sign=1):
    """T on the 31 parities of five wires, or the 15 of four: the identity."""
    ops = []
    for parity in range(1, 2 ** len(wires)):
        target, *controls = (wire for bit, wire in enumerate(wires) if parity >> bit & 1)
        ladder = [gate("cx", control, target) for control in controls]
        ops += [*ladder, gate("rz", target, angle=sign * T), *ladder]
    return ops


def with_nests(program, count, rng):
    ops = list(program.ops)
    for _ in range(count):  # later nests land inside earlier ones, in other bases
        wires, position = rng.sample(range(program.qubits), rng.choice([4, 5])), rng.randrange(len(ops))
        turns = [gate("h", wire) for wire in wires if rng.random() < 0.3]
        ops[position:position] = turns + nest(wires, rng.choice([1, -1])) + turns
    return Program(program.qubits, ops)


def with_a_t_inverted(program, rng):
    ops = list(program.ops)
    position = rng.choice([k for k, op in enumerate(ops) if op.name == "rz" and op.angles[0] % (2 * T) == T])
    ops[position] = ops[position]._replace(angles=(-ops[position].angles[0],))
    return Program(program.qubits, ops)


def test_the_size_of_every_trace_that_is_found_is_right():
    decided = 0
    for seed in range(300):
        program = random_program(3, 4 + seed % 20, seed)
        steps, _ = lower_pair(program.ops, [], 3)
        if outcome := sum_paths(fold(steps, [], 3, 1e-7)):
            size = abs(np.trace(Operator(to_qiskit(program)).data)) / 8
            distance = float(outcome.detail.split()[-1])
            assert distance == pytest.approx(abs(2 - 2 * size) ** 0.5, rel=0.05, abs=1e-6)
            decided += 1
    assert decided > 50


@pytest.mark.parametrize("seed", range(4))
def test_chains_of_rewrites_are_proved_and_an_inverted_t_is_found(seed):
    assert same_unitary(Program(5, nest(range(5))), Program(5, []))
    rng = random.Random(seed)
    program = random_program(24, 400, seed)
    first, second = with_nests(program, 8, rng), with_nests(program, 8, rng)
    assert verify_programs(first, second, method="exact").verdict == "equal"
    assert verify_programs(first, with_a_t_inverted(second, rng), method="exact").verdict == "different"


def test_other_angles_symbols_and_fences_pass_through():
    rng = random.Random(0)
    program = random_program(16, 300, 1)
    symbol = polynomial({(("a", 1),): Fraction(1)})
    for qubit in range(6):
        extras = [gate("rx", qubit, angle=Fraction(0.3)), gate("rz", qubit, angle=symbol)]
        for op in [*extras, measure(qubit, qubit), Op("reset", (qubit,))]:
            program.ops.insert(rng.randrange(300), op)
    changed = with_nests(program, 12, rng)
    assert verify_programs(program, changed, method="exact").verdict == "equal"
    for position, op in enumerate(changed.ops):
        if op.name == "reset":
            fewer = Program(16, changed.ops[:position] + changed.ops[position + 1 :])
            assert verify_programs(program, fewer, method="exact").verdict != "equal"
            break


def test_the_results_of_pyzx_todd_are_proved():
    rng = random.Random(2)
    circuit = pyzx.Circuit(7)
    for _ in range(8):
        circuit.add_gate("CCZ", *rng.sample(range(7), 3))
        circuit.add_gate("HAD", rng.randrange(2))
    result = as_program(pyzx.optimize.phase_block_optimize(circuit.to_basic_gates()))
    assert "polynomials" in zxphase.verify(circuit, result, method="exact").detail
    assert zxphase.verify(circuit, with_a_t_inverted(result, rng), method="exact").verdict == "different"
