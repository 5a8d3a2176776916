import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import CXGate, CZGate, Measure, RZGate, RZZGate, SXGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, InstructionProperties, Target


def both(circuit, **options):
    options |= {"optimization_level": 1, "seed_transpiler": 1}
    return transpile(circuit, optimization_method="zxphase", **options), transpile(circuit, **options)


def ladder(name, *angles):
    circuit = QuantumCircuit(4)
    for qubit in range(3):
        getattr(circuit, name)(*angles, qubit, qubit + 1)
    return circuit


@pytest.mark.parametrize("gate", [("rzz", 0.3), ("rxx", 0.3), ("iswap",)])
def test_native_gates_do_not_double(gate):
    ours, _ = both(ladder(*gate), basis_gates=["rz", "sx", "x", gate[0]])
    assert ours.count_ops()[gate[0]] == 3


@pytest.mark.parametrize("basis", [["h", "t", "tdg", "s", "sdg", "cx"], ["ccx", "cx", "x"]])
def test_discrete_bases(basis):
    circuit = ladder("cx")
    circuit.ccx(0, 1, 2)
    ours, _ = both(circuit, basis_gates=basis)
    assert set(ours.count_ops()) <= set(basis)
    np.testing.assert_allclose(Operator(ours).data, Operator(circuit).data, atol=1e-7)


def test_a_parameter_that_cancels_can_still_be_assigned():
    circuit, a, b = QuantumCircuit(2), Parameter("a"), Parameter("b")
    circuit.rz(a, 0)
    circuit.cx(0, 1)
    circuit.x(0)
    circuit.rz(a, 0)
    circuit.rx(b, 1)
    ours, _ = both(circuit, basis_gates=["rz", "sx", "x", "cx"])
    assert Operator(ours.assign_parameters([0.1, 0.2])) == Operator(circuit.assign_parameters([0.1, 0.2]))


def test_a_measurement_stays_where_it_is_supported():
    target = Target(num_qubits=2)
    target.add_instruction(RZGate(Parameter("t")), {(0,): None, (1,): None})
    target.add_instruction(SXGate(), {(0,): None, (1,): None})
    target.add_instruction(CXGate(), {edge: InstructionProperties(error=0.01) for edge in [(0, 1), (1, 0)]})
    target.add_instruction(Measure(), {(0,): None})
    circuit = QuantumCircuit(2, 1)
    circuit.cx(0, 1)
    circuit.cx(1, 0)
    circuit.measure(0, 0)
    ours, _ = both(circuit, target=target, initial_layout=[0, 1])
    assert [ours.find_bit(gate.qubits[0]).index for gate in ours.data if gate.name == "measure"] == [0]


@pytest.mark.skipif(not hasattr(Target, "has_angle_bounds"), reason="this Qiskit has no angle ranges")
def test_rzz_has_no_range_unless_the_target_states_one():
    target, angles = Target.from_configuration(["rz", "sx", "x"], 4), ParameterVector("a", 3)
    edges = {edge: InstructionProperties(error=0.01) for edge in CouplingMap.from_line(4)}
    for gate in RZZGate(angles[0]), CZGate():
        target.add_instruction(gate, edges)
    circuit = QuantumCircuit(4)
    for qubit, angle in enumerate((-0.7, 2.9, 2 * angles[1])):
        circuit.cx(qubit, qubit + 1)
        circuit.rz(angle, qubit + 1)
        circuit.cx(qubit, qubit + 1)
    ours, _ = both(circuit, target=target)
    assert ours.num_nonlocal_gates() == ours.count_ops()["rzz"] == 3
