"""However a circuit is spelled, it comes out about as small."""

import random
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import XXPlusYYGate, quantum_volume
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Operator, random_unitary
from qiskit.synthesis import synth_qft_full

import zxphase
from tests.judges import acts_alike, random_ops, to_qiskit
from tests.qiskit_judge import assert_same_unitary
from tests.search.support import random_gadgets
from zxphase.core.program import Program
from zxphase.formats.reading import as_program
from zxphase.interop.qiskit_pass import ZxPhasePass
from zxphase.simplify.axes import aligned

CIRCUITS = Path(__file__).parents[2] / "circuits"
CASES = {
    "clifford": (random_clifford_circuit(8, 300, seed=1), "all"),
    "adder": (
        QuantumCircuit.from_qasm_file(CIRCUITS / "adder_4.qasm").remove_final_measurements(False),
        "all",
    ),
    "qft": (synth_qft_full(8, do_swaps=False), "line:8"),
    "paulis": (to_qiskit(random_gadgets(3, 6, 24, [3, 4, 5]), 6), "line:6"),
}


def in_u_and_cx(circuit):
    return transpile(circuit, basis_gates=["u", "cx"], optimization_level=1, routing_method="none")


def with_random_gauge(circuit, seed):
    """Each CNOT between random turns that commute with it, merged into Euler angles."""
    rng, respelled = random.Random(seed), circuit.copy_empty_like()
    for gate in in_u_and_cx(circuit).data:
        turns = [rng.uniform(0, 6) for _ in gate.qubits[1:] * 2]
        for sign in 1, -1:
            for turn, qubit, axis in zip(turns, gate.qubits, (respelled.rz, respelled.rx), strict=False):
                axis(sign * turn, qubit)
            if sign == 1:
                respelled.append(gate)
    return in_u_and_cx(respelled)


def respelled(circuit, how):
    if isinstance(how, int):
        return with_random_gauge(circuit, how)
    return transpile(
        circuit,
        basis_gates=["rz", "sx", "x", how],
        optimization_level=3,
        routing_method="none",
        seed_transpiler=0,
    )


def results_of(circuit, arch):
    return [zxphase.optimize(circuit, arch, effort="fast", seed=seed) for seed in range(3)]


def mean_count(results):
    return np.mean([result.after.two_qubit for result in results])


@cache
def plain_count(name):
    return mean_count(results_of(*CASES[name]))


@pytest.mark.parametrize("how", [0, 1, "cz", "ecr", "rxx", "iswap"])
@pytest.mark.parametrize("name", CASES)
def test_respelling_leaves_about_the_same_count(name, how):
    plain, arch = CASES[name]
    other = respelled(plain, how)
    result, *_ = results = results_of(other, arch)
    assert mean_count(results) <= 1.15 * plain_count(name)
    assert acts_alike(other, qasm2.loads(result.to_qasm()), result.initial_layout, result.final_layout)
    assert zxphase.verify(other, zxphase.loads(result.to_qasm())).verdict == "equal"


@pytest.mark.parametrize("seed", range(20))
def test_aligning_keeps_the_unitary(seed):
    ops = random_ops(seed, 2 + seed % 2, 60)
    assert_same_unitary(ops, aligned(ops, 1e-12).ops, 3)


def test_equal_weyl_angles_keep_no_gauge():
    circuit = QuantumCircuit(4)
    for step in range(12):
        circuit.append(XXPlusYYGate(0.3 + step, 0), [step % 3, step % 3 + 1])
    ops = aligned(as_program(respelled(circuit, "ecr")).ops, 1e-9).ops
    assert sum(op.angles[0].denominator > 2 for op in ops if op.angles) == 24


def test_printed_angles_are_aligned_within_the_tolerance():
    plain, _ = CASES["clifford"]
    text = qasm2.dumps(with_random_gauge(plain, 2))
    ten, six = (
        zxphase.loads(re.sub(r"\d\.\d{8,}", lambda m, d=d: f"{float(m[0]):.{d}f}", text)) for d in (10, 6)
    )
    most = 1.15 * plain_count("clifford")
    assert zxphase.optimize(ten, effort="fast").after.two_qubit <= most
    result = zxphase.optimize(six, effort="fast", tolerance=1e-3)
    assert result.after.two_qubit <= most and 1e-6 < result.verification.bound <= 1e-3
    assert zxphase.verify(six, result.circuit, tolerance=1e-3).verdict == "equal"
    assert zxphase.optimize(six, effort="fast").verification.bound <= 1e-7


def test_the_pass_keeps_the_phase_of_an_aligned_circuit():
    circuit = respelled(CASES["paulis"][0], "ecr")
    assert Operator(ZxPhasePass(effort="fast")(circuit)) == Operator(circuit)


def test_fences_and_symbols_stay_between_their_gates():
    first, second = (
        as_program(with_random_gauge(random_clifford_circuit(4, 60, seed=s), s)).ops for s in (0, 1)
    )
    text = "OPENQASM 3.0; input float a; qubit[4] q; bit c; rx(a) q[0]; c = measure q[1]; if (c) h q[2];"
    middle = as_program(zxphase.loads(text))
    result = zxphase.optimize(Program(4, first + middle.ops + second, cregs=middle.cregs), effort="fast")
    assert "aligned axes" in result.explanation.forms
    assert zxphase.verify(Program(4, first + middle.ops + second), result.program).verdict == "equal"


def test_general_unitaries_are_not_tried_twice():
    circuit = quantum_volume(5, seed=0)
    circuit.unitary(random_unitary(2, seed=0), 0)
    assert zxphase.optimize(circuit, effort="fast").explanation.forms == []


def test_ladders_that_hide_no_rotation_are_left_to_the_pauli_network():
    rng = random.Random(0)
    supports = [sorted(rng.sample(range(6), 4)) for _ in range(12)]
    strings = [
        "".join(dict(zip(support, "ZZ" + ending, strict=True)).get(qubit, "I") for qubit in range(6))
        for support in supports
        for ending in ("XX", "XY", "XZ", "YY")
    ] + ["XXIIII", "YYIIII", "ZZIIII"]
    circuit = zxphase.from_paulis([(string, rng.random()) for string in strings])
    explanation = zxphase.optimize(circuit, effort="fast").explanation
    assert not explanation.forms and "Pauli network" in [method.name for method in explanation.methods]
