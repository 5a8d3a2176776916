"""A stretch of free fermions takes at most n(n - 1) CNOTs."""

import random

import pytest
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit.library import XXPlusYYGate
from qiskit.quantum_info import random_unitary

import zxphase
from scripts.benchmarks.support.workloads import HEISENBERG, ISING, XY, trotter
from tests.steps.support import gates, judged


def givens(width, layers, seed=0):
    rng, circuit = random.Random(seed), QuantumCircuit(width)
    for layer in range(layers):
        for first in range(layer % 2, width - 1, 2):
            circuit.append(XXPlusYYGate(rng.uniform(-3, 3), rng.uniform(-3, 3)), [first, first + 1])
    return circuit


def disguised(circuit, seed):
    """In other local axes, along another path."""
    width = circuit.num_qubits
    axes = QuantumCircuit(width)
    for qubit in range(width):
        axes.unitary(random_unitary(2, seed=seed + qubit), [qubit])
    path = random.Random(seed).sample(range(width), width)
    return QuantumCircuit(width).compose(axes.compose(circuit), path)


@pytest.mark.parametrize("arch", ["all", "line"])
@pytest.mark.parametrize("circuit", [trotter(ISING, 6, 12), trotter(XY, 7, 9), givens(6, 20)])
def test_any_number_of_steps_in_any_axes(circuit, arch):
    width = circuit.num_qubits
    assert gates(disguised(circuit, width), arch) <= width * (width - 1)


def test_a_wide_stretch_is_proved_from_the_two_files():
    circuit = trotter(ISING, 22, 25)
    result = zxphase.optimize(circuit, "line", effort="fast")
    assert result.after.two_qubit <= 22 * 21
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm())).verdict == "equal"


@pytest.mark.parametrize("ones", [[0, 1], [1, 4, 6]])
def test_a_basis_state_takes_fewer_gates(ones):
    circuit = QuantumCircuit(8)
    circuit.x(ones)
    assert gates(circuit.compose(givens(8, 12)), "line", zero="all") <= 2 * len(ones) * (8 - len(ones))


@pytest.mark.parametrize("zero", [None, "all"])
@pytest.mark.parametrize("second", [range(4, 8), range(5, 9)])
def test_a_stretch_may_fall_into_two_paths(second, zero):
    circuit = QuantumCircuit(14)
    circuit.x([0, 6])
    circuit.compose(givens(4, 40), range(4), inplace=True)
    circuit.compose(givens(4, 40, 1), second, inplace=True)
    circuit.compose(trotter(HEISENBERG, 14), inplace=True)
    result = zxphase.optimize(circuit, effort="fast", zero=zero)
    assert "compress fermions" in [link.step for link in result.explanation.proof]
    assert result.verification.verdict == "equal" and result.after.two_qubit <= 2 * 12 + 3 * 13


def test_an_interaction_is_no_free_fermion():
    result = judged(trotter(HEISENBERG, 7, 8))
    assert "compress fermions" not in [step.name for step in result.explanation.steps]


@pytest.mark.parametrize("seed", range(6))
def test_stretches_among_fences_and_other_gates(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(7)
    circuit.add_register(ClassicalRegister(1, "c"))
    for _ in range(3):
        width, draw = rng.randint(3, 7), rng.randrange(10**6)
        stretch = rng.choice([givens(width, 14, draw), trotter(rng.choice([ISING, XY]), width, 9, draw)])
        circuit.compose(disguised(stretch, draw) if draw % 2 else stretch, range(width), inplace=True)
        name, qubit = rng.choice(["measure", "reset", "barrier", "h"]), rng.randrange(7)
        getattr(circuit, name)(qubit, *[0] * (name == "measure"))
    result = judged(circuit, rng.choice(["all", "line"]), zero=rng.choice([None, "all"]))
    assert result.after.two_qubit < result.before.two_qubit
