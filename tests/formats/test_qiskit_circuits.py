"""Qiskit circuits in and out of `optimize` and `verify`, judged by Qiskit."""

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import Clbit, Gate, Parameter, ParameterVector
from qiskit.circuit.classical import expr
from qiskit.circuit.library import PermutationGate, QFTGate, UnitaryGate, XGate, zz_feature_map
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector, random_clifford, random_unitary
from qiskit.transpiler import CouplingMap

import zxphase
from tests.interop.snapshots import assert_same_state, backend, dynamic_circuit, outcomes
from zxphase.formats.reading import as_program


def optimized(circuit, arch="all", **options):
    return zxphase.optimize(circuit, arch, effort="fast", **options).to_qiskit()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("arch", "basis"), [("all", None), ("line:6", "ibm"), ("circle:5", "u3")])
def test_random_circuits_come_back_with_their_layouts(seed, arch, basis):
    circuit = random_circuit(5, 4, seed=seed)
    result = optimized(circuit, arch, basis=basis)
    assert_same_state(result, circuit, phase=False)
    assert (result.layout is None) == (arch == "all")
    assert zxphase.verify(circuit, result, arch=arch).verdict == "equal"


def test_operations_without_a_plain_definition():
    circuit = QuantumCircuit(4)
    circuit.append(random_clifford(3, seed=0), [3, 0, 1])
    circuit.append(PermutationGate([2, 0, 1]), [0, 2, 3])
    circuit.append(XGate().control(2, ctrl_state=1, annotated=True), [1, 2, 0])
    circuit.append(UnitaryGate(random_unitary(4, seed=0)), [2, 0])
    circuit.append(QFTGate(3), [1, 2, 3])
    circuit.mcx([0, 1, 2], 3, ctrl_state=2)
    assert Operator(optimized(circuit)).equiv(Operator(circuit))


def test_parameters_are_the_same_objects_even_if_they_cancel():
    (a, b, c), circuit = ParameterVector("θ", 3), QuantumCircuit(2)
    circuit.rz(a, 0)
    circuit.cx(0, 1)
    circuit.rz(-a, 0)
    circuit.crx(2 * b - c / 3 + 1, 1, 0)
    circuit.ry((b * c).sin(), 1)
    result, values = optimized(circuit), [0.1, 0.7, -1.3]
    assert list(result.parameters) == [a, b, c]
    assert Operator(result.assign_parameters(values)).equiv(Operator(circuit.assign_parameters(values)))


def test_dependent_expressions_are_never_called_different():
    a, first, second = Parameter("a"), QuantumCircuit(1), QuantumCircuit(1)
    first.rz(a.sin() * a.cos(), [0, 0])
    second.rz((2 * a).sin(), 0)
    assert zxphase.verify(first, second).verdict == "unknown"


@pytest.mark.parametrize("seed", range(4))
def test_control_flow_and_measurements(seed):
    circuit = dynamic_circuit(seed)
    result = optimized(circuit, "line:6")
    np.testing.assert_allclose(outcomes(result), outcomes(circuit), atol=1e-7)
    assert result.cregs == circuit.cregs and result.count_ops()["delay"] == 1


def test_expressions_as_conditions_survive_both_ways():
    bits, flag = ClassicalRegister(2, "bits"), ClassicalRegister(1, "flag")
    circuit = QuantumCircuit(QuantumRegister(1, "q"), bits, flag)
    with circuit.if_test(
        expr.logic_and(expr.not_equal(bits, 2), expr.bit_xor(flag[0], expr.logic_not(bits[0])))
    ):
        circuit.x(0)
    for each in circuit, optimized(circuit):
        (op,) = as_program(each).ops
        table = [op.condition.holds({"bits": value % 4, "flag": value // 4}.get) for value in range(8)]
        assert table == [True, False, False, False, False, True, False, True]


def test_loose_bits_opaque_gates_and_timed_delays():
    circuit = QuantumCircuit(QuantumRegister(2, "c"), [Clbit(), Clbit()])
    circuit.append(Gate("pulse", 2, [0.25]), [1, 0])
    circuit.delay(1.5, 0, "us")
    circuit.measure(0, 1)
    pulse, delay, measure = (result := optimized(circuit)).data
    assert (pulse.name, pulse.params) == ("pulse", [pytest.approx(0.25)])
    assert (delay.params, delay.operation.unit) == ([1500], "ns")
    assert result.find_bit(measure.clbits[0]).index == 1


def test_what_cannot_be_read_is_named():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.measure(0, 0)
    with pytest.raises(zxphase.CircuitError, match="while_loop"):
        zxphase.optimize(circuit)


def test_a_file_with_inputs_becomes_a_circuit_with_parameters():
    text = 'OPENQASM 3; include "stdgates.inc"; input float a; qubit[2] q; cx q[0], q[1]; ry(2*a + 1) q[1];'
    result = optimized(zxphase.loads(text))
    assert Operator(result.assign_parameters([0.3])).equiv(
        Operator(qasm3.loads(text).assign_parameters([0.3]))
    )


def test_verify_reads_a_transpiled_circuits_layouts():
    circuit = random_circuit(4, 4, max_operands=3, seed=5)
    first, second = (
        transpile(circuit, backend("Torino"), optimization_level=1, seed_transpiler=0, initial_layout=layout)
        for layout in ([3, 1, 0, 5], [2, 6, 4, 3])
    )
    assert zxphase.verify(circuit, first, arch=backend("Torino")).verdict == "equal"
    assert zxphase.verify(first, second).verdict == "equal"
    first.t(first.layout.final_index_layout()[0])
    assert zxphase.verify(circuit, first).verdict == "different"


def test_a_coupling_map_is_a_device():
    circuit = random_circuit(4, 3, seed=1)
    assert_same_state(optimized(circuit, CouplingMap([(1, 0), (1, 2), (3, 2)])), circuit, phase=False)


@pytest.mark.parametrize("value", [5000.0, 4.9e9, 1e300, 3e-13, 0.1 + 0.2, np.pi / 4 + 1e-14, -7 * np.pi / 3])
def test_an_opaque_parameter_keeps_every_digit(value):
    def drive(parameter):
        circuit = QuantumCircuit(1)
        circuit.append(Gate("drive", 1, [parameter]), [0])
        return circuit

    for source in drive(value), zxphase.loads(f"opaque drive(f) a; qreg q[1]; drive({value!r}) q[0];"):
        result = zxphase.optimize(source, effort="fast")
        for output in result.to_qiskit(), qasm2.loads(result.to_qasm()):
            assert output.data[0].params == [value]
            assert zxphase.verify(drive(value), output).verdict == "equal"
    for other in value * 1.0001, value + 4 * np.pi * max(1, value):
        assert zxphase.verify(drive(value), drive(other)).verdict == "different"


@pytest.mark.parametrize("name", ["measure", "reset", "barrier", "box", "delay", "if_else", "for_loop", "cx"])
def test_a_name_decides_nothing(name):
    body, circuit = QuantumCircuit(2, 2, name=name), QuantumCircuit(3, 2)
    body.h(0)
    body.cx(0, 1)
    body.measure([0, 1], [0, 1])
    circuit.append(body, [0, 2], [0, 1])
    np.testing.assert_allclose(outcomes(optimized(circuit)), [0.5, 0, 0, 0.5], atol=1e-9)
    circuit = QuantumCircuit(3)
    circuit.append(gate := Gate(name, 2, [0.5, 7]), [0, 2])
    output = optimized(circuit, "line:3", layout="identity")
    (kept,) = [each for each in output.data if each.params]
    assert kept.operation == gate and abs(np.diff([output.find_bit(q).index for q in kept.qubits])) == 1


def transpiled(circuit, width, layout):
    line = CouplingMap.from_line(width)
    return transpile(
        circuit, coupling_map=line, initial_layout=layout, seed_transpiler=0, optimization_level=1
    )


def test_transpiled_twins_are_equal_at_any_width():
    circuit = random_circuit(3, 4, seed=2)
    other = circuit.copy()
    other.t(0)
    places = (3, [1, 2, 0]), (3, [2, 1, 0]), (4, [3, 0, 1]), (6, [4, 0, 2])
    twins = [transpiled(circuit, *place) for place in places]
    for first in twins:
        again = transpiled(first, 6, [5, 3, 4, 0, 2, 1][: first.num_qubits])
        for second in circuit, *twins, again, optimized(first, "line:7"):
            assert zxphase.verify(first, second).verdict == "equal"
        for place in places:
            assert zxphase.verify(first, transpiled(other, *place)).verdict == "different"


@pytest.mark.parametrize("arch", ["all", "line:4", "circle:6"])
def test_an_earlier_layout_still_places_observables(arch):
    circuit, observable = random_circuit(3, 4, seed=3), SparsePauliOp(["XYZ", "IZI", "ZIX"], [1, 2, 3])
    output = optimized(transpiled(circuit, 4, [3, 0, 2]), arch)
    value = Statevector(output).expectation_value(observable.apply_layout(output.layout))
    assert value == pytest.approx(Statevector(circuit).expectation_value(observable))
    assert_same_state(output, circuit, phase=False)


def test_products_of_parameters_stay_expressions():
    circuit, values = zz_feature_map(4), [0.3, -1.1, 2.0, 0.7]
    result = zxphase.optimize(circuit, effort="fast")
    assert result.to_qasm().count("input ") == 4
    for output in result.to_qiskit(), qasm3.loads(result.to_qasm()):
        assert Operator(output.assign_parameters(values)).equiv(Operator(circuit.assign_parameters(values)))
    for output in result.to_qiskit(), zxphase.loads(result.to_qasm()):
        assert zxphase.verify(circuit, output).verdict == "equal"
    circuit.rz(circuit.parameters[0] * circuit.parameters[1], 0)
    assert zxphase.verify(circuit, result.to_qiskit()).verdict == "different"


@pytest.mark.parametrize(
    "angle",
    [
        lambda a, b: a * a / a,
        lambda a, b: a * b / a + 1,
        lambda a, b: b / a - 1 / (a - b),
        lambda a, b: (a - 1) * (a - 1) / (a - 1),
        lambda a, b: a.log() * b**-2,
        lambda a, b: -((a - b) ** 3) / 3 - (b - a * (b + 2)),
        lambda a, b: 2**a + abs(b) / b + a**0.5,
        lambda a, b: (a - 1).log(),
    ],
)
def test_any_expression_keeps_its_value(angle):
    a, b, circuit = Parameter("a b"), Parameter("2*x"), QuantumCircuit(2)
    circuit.cx(0, 1)
    circuit.crz(angle(a, b), 1, 0)
    first, second = (
        each.assign_parameters({a: 1.7, b: -0.6}, strict=False) for each in (circuit, optimized(circuit))
    )
    assert Operator(first).equiv(Operator(second))
