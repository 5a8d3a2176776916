"""States, matrices and controlled subcircuits are synthesised from what they do, however they are spelled."""

import random
from functools import reduce

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, qasm3, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import DiagonalGate, Isometry, StatePreparation, UCGate, UCRYGate, UnitaryGate
from qiskit.quantum_info import (
    Operator,
    Statevector,
    random_clifford,
    random_statevector,
    random_unitary,
)
from scipy.linalg import block_diag

import zxphase
from scripts.benchmarks.support import workloads
from tests.judges import random_ops, to_qiskit
from tests.steps.support import alone, gates, judged
from zxphase.synthesis.matrices import fitter

RNG = np.random.default_rng(0)
T_SHAPE = [(0, 1), (1, 2), (1, 3), (3, 4)]


def unitary(qubits, seed=1):
    return random_unitary(2**qubits, seed=seed).data


def phases(count):
    return np.exp(2j * np.pi * RNG.random(count))


def on_strings(qubits, strings):
    state = np.zeros(2**qubits, complex)
    state[strings] = phases(len(strings)) * (1 + RNG.random(len(strings)))
    return state / np.linalg.norm(state)


def shuffled(state, seed):
    qubits = len(state).bit_length() - 1
    return state.reshape([2] * qubits).transpose(random.Random(seed).sample(range(qubits), qubits)).ravel()


def as_qiskit(circuit):
    return QuantumCircuit.from_qasm_str(circuit.to_qasm())


def lowered(circuit):
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False)


STATES = {
    "product": (reduce(np.kron, [random_statevector(2, seed=k).data for k in range(6)]), 0),
    "pairs": (shuffled(reduce(np.kron, [random_statevector(4, seed=k).data for k in range(3)]), 1), 3),
    "ghz": (on_strings(7, [0, 127]), 6),
    "stabilizer": (Statevector(random_clifford(6, seed=2).to_circuit()).data, 9),
    "sparse": (on_strings(8, [3, 77, 140, 201]), 14),
    "w": (on_strings(6, [1, 2, 4, 8, 16, 32]), 10),
    "chain": (Statevector(workloads.staircase_state(7)).data, 12),
    "shuffled chain": (shuffled(Statevector(workloads.staircase_state(7)).data, 3), 12),
    "general": (random_statevector(32, seed=1).data, 15),
}
MATRICES = {
    "product": (np.kron(unitary(2), np.kron(unitary(1), unitary(2, 2))), 6),
    "clifford": (Operator(random_clifford(4, seed=3)).data, 9),
    "diagonal": (np.diag(phases(16)), 14),
    "permutation": (np.eye(8)[[0, 1, 2, 7, 4, 5, 6, 3]] * phases(8), 12),
    "controlled": (block_diag(np.eye(4), unitary(2)), 10),
    "general": (unitary(3), 15),
}


@pytest.mark.parametrize("name", STATES)
def test_a_state_gets_the_gates_of_its_structure(name):
    state, most = STATES[name]
    assert gates(alone(StatePreparation(state)), zero="all") <= most
    circuit = zxphase.from_state(state)
    made = Statevector(as_qiskit(circuit)).reverse_qargs()
    assert abs(np.vdot(made.data, state)) == pytest.approx(1, abs=1e-12)
    assert zxphase.optimize(circuit, effort="fast", zero="all").after.two_qubit <= most


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_gets_the_gates_of_its_structure(name):
    matrix, most = MATRICES[name]
    assert gates(alone(UnitaryGate(matrix))) <= most
    circuit = zxphase.from_matrix(matrix)
    assert Operator(as_qiskit(circuit)).reverse_qargs().equiv(matrix)
    assert zxphase.optimize(circuit, effort="fast").after.two_qubit <= most


@pytest.mark.parametrize(
    ("make", "values", "cause"),
    [
        (zxphase.from_state, [1, 1], "not normalised"),
        (zxphase.from_state, [1, 0, 0], r"2\*\*n entries"),
        (zxphase.from_state, [np.nan, 1], "no number"),
        (zxphase.from_state, np.eye(1, 2**15), "at most 14 qubits"),
        (zxphase.from_state, Statevector([1, 0]), "the other way"),
        (zxphase.from_matrix, [[1, 1], [0, 1]], "not unitary"),
        (zxphase.from_matrix, np.eye(4, 2), "as many columns"),
        (zxphase.from_matrix, np.eye(2**9), "at most 8 qubits"),
        (zxphase.from_matrix, "identity", "array of numbers"),
    ],
)
def test_a_bad_object_is_refused_with_its_cause(make, values, cause):
    with pytest.raises(zxphase.CircuitError, match=cause):
        make(values)


@pytest.mark.parametrize(
    ("operation", "zero", "most"),
    [
        (DiagonalGate(np.kron(phases(4), phases(4)).tolist()), None, 4),
        (UCRYGate(RNG.random(8).tolist()), None, 8),
        (UCGate([unitary(1, seed) for seed in range(4)]), None, 10),
        (Isometry(unitary(4)[:, :2], 0, 0), [1, 2, 3], 15),
        (StatePreparation(random_statevector(8, seed=1)), None, 15),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_qiskits_objects_are_kept_whole(operation, zero, most):
    assert gates(alone(operation), zero=zero) <= most


def test_initialize_needs_no_option():
    circuit = to_qiskit(random_ops(1, 6, 10), 6)
    bare = gates(circuit)
    circuit.initialize(STATES["general"][0], [4, 0, 2, 1, 5])
    assert gates(circuit) <= bare + 15


def test_the_summary_says_where_zeros_would_save():
    result = judged(alone(StatePreparation(STATES["ghz"][0])))
    assert "--zero all" in result.explanation.advice[0]
    assert not judged(alone(UnitaryGate(unitary(3)))).explanation.advice


@pytest.mark.parametrize("arch", ["line", "grid:2x3", T_SHAPE])
def test_a_fit_is_on_the_devices_edges(arch):
    assert gates(alone(UnitaryGate(unitary(4))), arch) <= 68
    assert gates(alone(StatePreparation(STATES["general"][0])), arch, zero="all") <= 17


def test_a_fit_follows_a_given_layout():
    assert gates(alone(UnitaryGate(unitary(4))), T_SHAPE, layout=[2, 0, 3, 1]) <= 68


def test_a_block_is_found_among_plain_gates():
    assert gates(lowered(alone(UnitaryGate(unitary(3))))) <= 15
    assert gates(lowered(alone(StatePreparation(STATES["ghz"][0]))), zero="all") == 6
    assert gates(workloads.trotter(workloads.HEISENBERG, 3, 12)) <= 15


def test_gates_are_deleted_from_a_small_block():
    circuit = QuantumCircuit(3)
    for seed, pair in enumerate([(0, 1), (1, 2), (0, 1), (1, 2)]):
        circuit.unitary(unitary(2, seed), pair)
    circuit = lowered(circuit.compose(circuit.inverse().reverse_bits()))
    assert gates(circuit, effort="default") <= 15 < circuit.count_ops()["cx"]


def test_only_the_middle_of_a_compute_uncompute_pair_is_controlled():
    compute = to_qiskit(random_ops(2, 5, 40), 5)
    middle = QuantumCircuit(5)
    middle.rz(0.3, 2)
    body = compute.compose(middle).compose(compute.inverse())
    assert gates(alone(body.to_gate().control(1))) <= 2 * gates(compute) + 4


def test_a_controlled_definition_controls_only_its_rotations():
    text = """OPENQASM 3.0; include "stdgates.inc"; qubit[7] q;
        gate term a, b, c, d, e, f { h a; cx a, b; cx b, c; cx c, d; cx d, e; cx e, f; rz(0.3) f;
            cx e, f; cx d, e; cx c, d; cx b, c; cx a, b; h a; }
        ctrl @ term q[0], q[1], q[2], q[3], q[4], q[5], q[6];"""
    result = zxphase.optimize(zxphase.loads(text), effort="fast")
    assert result.after.two_qubit <= 14
    assert Operator.from_circuit(result.to_qiskit()).equiv(Operator(qasm3.loads(text)))


def test_a_larger_tolerance_buys_fewer_gates():
    state = STATES["chain"][0] + 1e-5 * random_statevector(128, seed=1).data
    circuit = alone(StatePreparation(state, normalize=True))
    assert gates(circuit, zero="all", tolerance=1e-2) <= 12 < gates(circuit, zero="all")


def test_clifford_t_stays_so():
    circuit = to_qiskit(random_ops(3, 3, 300, general_angles=False), 3)
    turns = [step.params[0] * 4 / np.pi for step in judged(circuit).to_qiskit().data if step.params]
    assert turns == pytest.approx(np.round(turns))


def test_a_symbol_stays_exact_between_blocks():
    circuit, angle = alone(UnitaryGate(unitary(3))), Parameter("a")
    circuit.rz(angle, 1)
    circuit.unitary(unitary(3, 2), range(3))
    output = zxphase.optimize(circuit, effort="fast").to_qiskit()
    assert output.count_ops()["cx"] + output.count_ops().get("cz", 0) <= 30
    assert Operator.from_circuit(output.assign_parameters([0.7])).equiv(circuit.assign_parameters([0.7]))


def test_a_fit_that_stalls_changes_nothing_and_says_so(monkeypatch):
    monkeypatch.setattr(fitter, "fit", lambda *_: None)
    result = judged(lowered(alone(UnitaryGate(unitary(3)))))
    assert result.after.two_qubit > 15
    assert any("did not converge" in note.reason for note in result.explanation.limits)


def test_a_fit_is_the_same_on_any_number_of_cores():
    circuit = alone(UnitaryGate(unitary(4)))
    assert len({zxphase.optimize(circuit, "line", effort="fast", jobs=n).to_qasm() for n in (1, 3)}) == 1


def test_a_fit_shows_progress_and_obeys_the_time_limit():
    shares, circuit = [], alone(UnitaryGate(unitary(4)))
    judged(circuit, progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares) and len(set(shares)) > 2
    assert judged(circuit, time_limit=0).after.two_qubit > 68


def random_objects(seed):
    """Objects on shuffled qubits, among gates and fences."""
    rng, width = random.Random(seed), 6
    circuit = QuantumCircuit(width)
    circuit.add_register(ClassicalRegister(1, "c"))
    for _ in range(rng.randint(2, 5)):
        size, draw = rng.randint(2, 4), rng.randrange(10**6)
        wires = rng.sample(range(width), size)
        body = to_qiskit(random_ops(draw, size, rng.choice([8, 60])), size)
        kind, fence = rng.randrange(7), rng.choice(["barrier", "measure", "reset", "h"])
        if kind < 2:
            circuit.unitary(Operator(body) if kind else unitary(size, draw), wires)
        elif kind == 2:
            circuit.prepare_state(random_statevector(2**size, seed=draw), wires)
        elif kind == 3:
            circuit.initialize(Statevector(body), wires)
        elif kind == 4:
            circuit.append(DiagonalGate(np.exp(1j * unitary(size, draw)[0].real).tolist()), wires)
        elif kind == 5:
            gate = to_qiskit(random_ops(draw, 2, 9), 2).to_gate().control(2, ctrl_state=draw % 4)
            circuit.append(gate, rng.sample(range(width), 4))
        else:
            circuit.compose(body, wires, inplace=True)
        getattr(circuit, fence)(wires[0], *[0] * (fence == "measure"))
    return circuit, {
        "arch": rng.choice(["all", "line", "grid:2x3"]),
        "zero": rng.choice([None, "all", rng.sample(range(width), 3)]),
        "basis": rng.choice([None, "ibm", "rzz,rx,rz"]),
    }


@pytest.mark.parametrize("seed", range(6))
def test_random_objects_among_fences(seed):
    circuit, options = random_objects(seed)
    assert judged(circuit, **options).verification.verdict == "equal"


@pytest.mark.parametrize(
    ("model", "width", "most"), [(workloads.HEISENBERG, 3, 15), (workloads.ISING, 7, 42)]
)
def test_slices_of_a_long_circuit_show_its_blocks(model, width, most):
    assert zxphase.optimize(workloads.trotter(model, width, 420), effort="fast").after.two_qubit <= most
