"""Each way to lower a multi-controlled gate, judged by Qiskit, and the check that proves it at any width."""

import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit, synthesis, transpile
from qiskit.circuit.library import MCPhaseGate, RZGate
from qiskit.quantum_info import random_statevector

from tests.judges import to_qiskit
from zxphase.checks.links.gadgets import compare_gadget
from zxphase.core.angles import polynomial
from zxphase.core.controlled import phase, turn
from zxphase.core.program import Op, two_qubit_count
from zxphase.synthesis.controls import phases
from zxphase.synthesis.controls.lowering import lowered_alone

KINDS = {"sign": (phase, Fraction(1)), "phase": (phase, Fraction(0.3)), "turn": (turn, Fraction(0.7))}


def assert_does(factor, ops, qubits):
    """On a random state of all qubits, with the phase that the check reports."""
    state, bits = random_statevector(2**qubits, seed=0), np.arange(2**qubits)
    *controls, last = (bits >> qubit & 1 for qubit in factor.qubits)
    angles = np.prod(controls, axis=0) * (last - (factor.name == "turn") / 2) * float(factor.angles[0])
    distance, lacking = compare_gadget([factor], ops)
    found = state.evolve(to_qiskit(ops, qubits)).data * np.exp(1j * lacking)
    assert distance < 1e-10 and np.allclose(found, state.data * np.exp(1j * np.pi * angles))


@pytest.mark.parametrize("ends", [2, 3])
@pytest.mark.parametrize(("width", "idle"), [(4, 0), (5, 1), (6, 4), (7, 0), (8, 2), (9, 1), (11, 0)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_gate_is_right_in_any_state_of_the_borrowed_qubits(kind, width, idle, ends):
    make, angle = KINDS[kind]
    qubits = random.Random(width).sample(range(width + idle), width + idle)
    factor = make(angle, *qubits[:width])
    assert_does(factor, lowered_alone(factor, qubits[width:], ends), width + idle)


@pytest.mark.parametrize(("width", "idle"), [(5, 5), (7, 2), (8, 0), (9, 0)])
def test_a_phase_by_counting(width, idle):
    ops = phases._by_counting(Fraction(0.3), range(width), range(width, width + idle), 3)
    assert_does(phase(Fraction(0.3), *range(width)), ops, width + idle)


@pytest.mark.parametrize("controls", [4, 5, 8, 13, 16, 20, 32])
def test_no_more_gates_than_qiskit_with_the_same_qubits(controls):
    def theirs(circuit):
        return transpile(circuit, basis_gates=["cx", "u"], qubits_initially_zero=False).count_ops()["cx"]

    def ours(kind, idle):
        factor = KINDS[kind][0](KINDS[kind][1], *range(controls + 1))
        ops = lowered_alone(factor, range(controls + 1, controls + 1 + idle))
        assert compare_gadget([factor], ops)[0] < 1e-9
        return two_qubit_count(ops)

    for method in "noaux_hp24", "noaux_sp22", "1_dirty_kg24", "2_dirty_kg24", "n_dirty_m15":
        if circuit := getattr(synthesis, f"synth_mcx_{method}", lambda _: None)(controls):
            assert ours("sign", circuit.num_qubits - controls - 1) <= theirs(circuit), method
    for kind, gate in (
        ("phase", MCPhaseGate(0.3, controls)),
        ("turn", RZGate(0.3).control(controls, annotated=True)),
    ):
        assert ours(kind, 0) <= theirs(QuantumCircuit(controls + 1).compose(gate))


@pytest.mark.parametrize("seed", range(30))
def test_the_check_accepts_no_mutant(seed):
    rng = random.Random(seed)
    make, angle = KINDS[rng.choice(list(KINDS))]
    factor = make(angle, *range(14))
    ops = lowered_alone(factor, range(14, 14 + rng.choice([1, 12])))
    op = ops[place := rng.randrange(len(ops))]
    ops[place : place + 1] = rng.choice([[], [op, Op("rz", op.qubits[-1:], (Fraction(1, 10**5),))]])
    found = compare_gadget([factor], ops)
    assert found is None or found[0] > 1e-6


def test_a_symbolic_angle_is_proved_for_all_values():
    angle = polynomial({(("a", 1),): Fraction(1)})
    ops = lowered_alone(phase(angle, *range(6)), [6])
    assert compare_gadget([phase(angle, *range(6))], ops)[0] < 1e-10
    assert compare_gadget([phase(angle * Fraction(10**9 + 1, 10**9), *range(6))], ops)[0] > 1
