"""`generate_pass_manager` for a Clifford+T target, with the global phase and the layouts."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator, random_unitary
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap, Target

from tests.assumptions.judge import deviation
from tests.steps.test_clifford_t import GATES, ising, names_in
from zxphase.errors import OptionError
from zxphase.interop.qiskit_plugin import generate_pass_manager

BASIS = sorted(GATES)


def transpiled(circuit, target=None, level=1, **options):
    options = {"tolerance": 1e-3, **({} if target else {"basis_gates": BASIS}), **options}
    return generate_pass_manager(target, level, **options).run(circuit)


def distance(circuit, output):
    return np.linalg.norm(Operator.from_circuit(output).data - Operator(circuit).data, 2)


def mixed():
    circuit = ising(4, 2, [(0, 1), (1, 2), (2, 3), (3, 0)]).compose(synth_qft_full(4))
    circuit.unitary(random_unitary(4, 0), [0, 2])
    circuit.mcx([0, 1, 2], 3)
    return circuit


@pytest.mark.parametrize("level", [0, 1, 3])
def test_the_whole_circuit_is_within_the_tolerance(level):
    circuit = mixed() if level < 3 else synth_qft_full(3)
    output = transpiled(circuit, level=level)
    assert names_in(output) <= GATES and 1e-7 < distance(circuit, output) <= 1e-3


def test_a_target_with_directed_edges():
    target = Target.from_configuration(
        ["h", "s", "t", "cx"], coupling_map=CouplingMap([(0, 1), (2, 1), (2, 3)])
    )
    output = transpiled(mixed(), target)
    uses = {(step.name, tuple(output.find_bit(q).index for q in step.qubits)) for step in output.data}
    assert all(target.instruction_supported(*use) for use in uses) and distance(mixed(), output) <= 1e-3
    assert "rz" not in target


def test_a_coupling_map_and_the_default_tolerance():
    circuit, edges = synth_qft_full(4), [[0, 1], [1, 0], [1, 2], [2, 1], [2, 3], [3, 2]]
    output = generate_pass_manager(None, 1, basis_gates=BASIS, coupling_map=edges).run(circuit)
    assert names_in(output) <= GATES and distance(circuit, output) <= 1e-7


def test_one_qubit_and_a_small_angle():
    (circuit := QuantumCircuit(1)).u(1e-6, 0.2, 0.3, 0)
    assert distance(circuit, transpiled(circuit, level=3, tolerance=1e-9)) <= 1e-9


def test_rotations_in_control_flow_share_the_tolerance():
    circuit = QuantumCircuit(3, 1)
    circuit.ry(0.9, range(3))
    circuit.measure(0, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.crx(0.3, 1, 2)
    output = transpiled(circuit)
    assert names_in(output) <= GATES and 1e-7 < deviation(circuit, output) <= 2e-3


def test_a_labelled_gate_is_within_the_tolerance_too():
    circuit = QuantumCircuit(2)
    circuit.rx(0.3, 0, label="kept")
    circuit.ry(0.4, 1)
    assert names_in(output := transpiled(circuit)) <= GATES and distance(circuit, output) <= 1e-3


def test_a_loop_pays_for_each_pass():
    with (circuit := QuantumCircuit(1, 1)).for_loop(range(100)):
        circuit.rx(0.3, 0)
    bodies = (each.data[0].operation.blocks[0] for each in (circuit, transpiled(circuit)))
    assert distance(*bodies) <= 1e-5
    with circuit.while_loop((circuit.clbits[0], 0)):
        circuit.rx(0.3, 0)
        circuit.measure(0, 0)
    with pytest.raises(OptionError, match="while loop"):
        transpiled(circuit)


def test_refusals():
    (circuit := QuantumCircuit(1)).rz(Parameter("gamma"), 0)
    with pytest.raises(OptionError, match="gamma"):
        transpiled(circuit)
    with pytest.raises(OptionError, match=r"Clifford\+T target"):
        transpiled(circuit, basis_gates=["rz", "sx", "cx"])
