import cmath

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.circuit.random import random_circuit
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap

from zxphase.interop.qiskit.section import Section
from zxphase.interop.qiskit_pass import ZxPhasePass

LINE = CouplingMap.from_line(5)
BASIS = ["rz", "sx", "x", "cx"]


def toffolis():
    circuit = QuantumCircuit(5, global_phase=0.3)
    circuit.ccx(0, 4, 2)
    circuit.swap(1, 4)
    circuit.ccx(2, 1, 3)
    circuit.cp(0.7, 0, 3)
    circuit.ccx(0, 1, 2)
    return circuit


def run(circuit, *backend, level=1, **options):
    options |= {"optimization_method": "zxphase", "optimization_level": level, "seed_transpiler": 1}
    return transpile(circuit, *backend, **options)


def assert_same_matrix(result, circuit):
    """Global phase included."""
    np.testing.assert_allclose(Operator.from_circuit(result).data, Operator(circuit).data, atol=1e-7)


@pytest.mark.parametrize("level", [0, 3])
def test_the_plugin_keeps_the_matrix_with_fewer_cnots_than_level_3(level):
    result = run(toffolis(), level=level, coupling_map=LINE, basis_gates=BASIS)
    plain = transpile(
        toffolis(), coupling_map=LINE, basis_gates=BASIS, optimization_level=3, seed_transpiler=1
    )
    assert_same_matrix(result, toffolis())
    assert result.count_ops()["cx"] < plain.count_ops()["cx"]


@pytest.mark.parametrize(("seed", "entangler"), list(enumerate(["cx", "cz", "ecr"])))
def test_directed_backends(seed, entangler):
    edges = [[0, 1], [2, 1], [2, 3], [4, 3]]
    backend = GenericBackendV2(5, ["rz", "sx", "x", entangler], coupling_map=edges, seed=0)
    circuit = random_circuit(5, 4, max_operands=3, seed=seed)
    result = run(circuit, backend)
    assert_same_matrix(result, circuit)
    for gate in result.data:
        qubits = tuple(result.find_bit(qubit).index for qubit in gate.qubits)
        assert backend.target.instruction_supported(gate.name, qubits)


def test_parameters_and_a_given_layout():
    circuit, theta = toffolis(), Parameter("theta")
    circuit.rzz(2 * theta, 0, 4)
    circuit.cry(theta.sin(), 1, 2)
    result = run(circuit, coupling_map=LINE, basis_gates=BASIS, initial_layout=[3, 0, 1, 4, 2])
    assert result.layout.initial_index_layout() == [3, 0, 1, 4, 2]
    assert_same_matrix(result.assign_parameters([0.4]), circuit.assign_parameters([0.4]))


def test_measurements_follow_their_qubits_on_a_wider_device():
    circuit = QuantumCircuit(5)
    circuit.x([0, 4])
    circuit.compose(toffolis(), inplace=True)
    (expected,) = Statevector(circuit).sample_counts(1)
    circuit.measure_all()
    result = run(circuit, coupling_map=CouplingMap.from_grid(3, 3), basis_gates=BASIS)
    assert BasicSimulator().run(result, shots=8).result().get_counts() == {expected: 8}


def test_the_pass_reads_every_standard_gate():
    rng = np.random.default_rng(0)
    circuit = QuantumCircuit(4)
    for gate in get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate):
            bound = gate.base_class(*rng.uniform(-7, 7, len(gate.params)))
            circuit.append(bound, rng.permutation(4)[: gate.num_qubits].tolist())
    result = ZxPhasePass(effort="fast")(circuit)
    assert set(result.count_ops()) <= {"h", "rx", "ry", "rz", "cx"}
    assert_same_matrix(result, circuit)


def test_control_flow_stays_between_optimized_stretches():
    circuit = QuantumCircuit(2, 1)
    for _ in range(3):
        circuit.cx(0, 1)
    circuit.measure(1, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    circuit.cz(0, 1)
    circuit.cz(1, 0)
    assert [gate.name for gate in ZxPhasePass(effort="fast")(circuit).data] == ["cx", "measure", "if_else"]


def test_the_global_phase_is_right_on_70_qubits():
    circuit = QuantumCircuit(70, global_phase=1.0)
    circuit.x([0, 1])
    for qubit in range(0, 68, 2):
        circuit.ccx(qubit, qubit + 1, qubit + 2)
        circuit.y(qubit + 3)
        circuit.cp(0.1, qubit, qubit + 2)
    result = ZxPhasePass(effort="fast")(circuit)
    assert set(result.count_ops()) <= {"h", "rx", "ry", "rz", "cx"}
    state = {0: cmath.exp(1j * result.global_phase)}  # a sparse simulation, from |0...0>
    for gate in result.data:
        wires = [result.find_bit(qubit).index for qubit in gate.qubits]
        state, previous = {}, state
        for bits, amplitude in previous.items():
            column = sum((bits >> wire & 1) << k for k, wire in enumerate(wires))
            rest = bits & ~sum(1 << wire for wire in wires)
            for row, entry in enumerate(gate.matrix[:, column]):
                key = rest | sum((row >> k & 1) << wire for k, wire in enumerate(wires))
                state[key] = state.get(key, 0) + entry * amplitude
        state = {bits: amplitude for bits, amplitude in state.items() if abs(amplitude) > 1e-9}
        assert len(state) < 5000
    assert state == {2**70 - 1: pytest.approx(cmath.exp(1j * (1.0 + 34 * (cmath.pi / 2 + 0.1))))}


@pytest.mark.parametrize("basis", [BASIS, ["rz", "sx", "x", "cz"]])
def test_a_circuit_that_cannot_gain_is_left_to_qiskit_without_a_second_translation(basis, monkeypatch):
    circuit = QuantumCircuit(4, global_phase=0.2)
    for index in range(9):
        circuit.u(0.3 + index, 0.5, 0.9, range(4))
        circuit.cx(index % 3, index % 3 + 1)
    options = {"coupling_map": LINE, "basis_gates": basis, "seed_transpiler": 1}
    monkeypatch.setattr(Section, "write", lambda *_: pytest.fail("the result was written"))
    result = run(circuit, **options)
    assert result == transpile(circuit, optimization_level=1, **options)
