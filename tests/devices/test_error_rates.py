"""Devices with error rates, dead couplers, gaps and several parts."""

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import CXGate, Measure, RZGate, SXGate
from qiskit.circuit.random import random_circuit
from qiskit.transpiler import InstructionProperties, Target

import zxphase
from tests.interop.snapshots import (
    assert_same_state,
    backend,
    error_rates,
    expected_errors,
    outcomes,
    placed,
    success,
)
from zxphase.devices.specs import resolve_device

RING = [(0, 1), (1, 2), (2, 3), (3, 12), (12, 11), (11, 10), (10, 13), (13, 0)]
TWO_PARTS = [(0, 1), (1, 2), (4, 5), (5, 6), (6, 7)]


def fast(circuit, arch, **options):
    return zxphase.optimize(circuit, arch, effort="fast", **options)


def chain(qubits, measured=False):
    circuit = QuantumCircuit(qubits)
    for qubit in range(qubits - 1):
        circuit.ry(0.3, qubit)
        circuit.cx(qubit, qubit + 1)
    return circuit.measure_all(inplace=False) if measured else circuit


def wires_of(result):
    return {wire for _, qubits in placed(result.to_qiskit()) for wire in qubits}


def line_target(readouts, pulses=None):
    target, qubits = Target(num_qubits=len(readouts)), range(len(readouts))
    target.add_instruction(RZGate(Parameter("t")), {(qubit,): None for qubit in qubits})
    target.add_instruction(
        SXGate(), {(q,): InstructionProperties(error=(pulses or {}).get(q, 1e-4)) for q in qubits}
    )
    target.add_instruction(CXGate(), {(q, q + 1): InstructionProperties(error=0.005) for q in qubits[:-1]})
    rates = {(q,): InstructionProperties(error=rate) for q, rate in enumerate(readouts) if rate is not None}
    target.add_instruction(Measure(), rates)
    return target


@pytest.mark.parametrize(
    "text",
    [
        "a;b;error\n0;1;0.004\n1;2;0.01\n2;0;1.0\n",
        "0 1 {'error': 0.004}\n1 2 {'error': 0.01}\n0 2 {'error': 1}\n",
        "sep=;\na;b;error\n0;1;0,004\n1;2;0,01\n2;0;1\n",
        "Error rate,qubit 1,qubit 2,note\n0.004,0,1,fine\n0.01,1,2,\n1,0,2,out of order\n",
        "[(0, 1, 0.004), (2, 1, 0.01), (1, 2, 0.002), (0, 2, 1)]",
        "[[0.0, 1.0, 0.004], [1.0, 2.0, 0.01], [0.0, 2.0, 1.0]]",
    ],
)
def test_rates_in_files(tmp_path, text):
    (tmp_path / "edges").write_text(text)
    device = resolve_device(tmp_path / "edges", 3)
    assert device.errors.two_qubit == {(0, 1): 0.004, (1, 2): 0.01}
    assert device.faults.dead_edges == {(0, 2)}


def test_a_circuit_moves_to_the_best_edges():
    graph = nx.path_graph(12)
    nx.set_edge_attributes(graph, {(a, b): 0.002 if 6 <= a < 9 else 0.006 for a, b in graph.edges}, "error")
    for objective in "balanced", "count", "depth":
        result = fast(chain(4), graph, objective=objective)
        assert wires_of(result) == {6, 7, 8, 9}
        assert result.success == pytest.approx(0.998**3)
    assert fast(chain(4), nx.path_graph(12)).success is None


def test_readout_counts_only_where_a_qubit_is_measured():
    target = line_target([0.2, 0.2, 0.2, 0.01, 0.01, 0.01], pulses={4: 1e-3})
    assert wires_of(fast(chain(3, measured=True), target)) == {3, 4, 5}
    assert 4 not in wires_of(fast(chain(3), target))


def test_an_input_that_fits_moves_but_gains_no_gate():
    target = line_target([0.01, 0.3, 0.3, 0.3, 0.01, 0.2, 0.01, 0.01], pulses={0: 1.0})
    circuit = QuantumCircuit(4, 3).compose(chain(3, measured=True), [1, 2, 3])
    result = fast(circuit, target)
    assert result.after.two_qubit == 2 and wires_of(result) in ({4, 5, 6}, {5, 6, 7})


def test_a_dead_qubit_splits_the_line():
    target = line_target([0.01] * 6, pulses={2: 1.0})
    assert wires_of(fast(chain(3), target)) == {3, 4, 5}
    with pytest.raises(zxphase.DeviceError, match="largest parts have 3, 2 live qubits"):
        fast(chain(4), target)
    with pytest.raises(zxphase.DeviceError, match="qubit 2 of target, which is dead"):
        fast(chain(3), target, layout="identity")


@pytest.mark.parametrize("options", [{}, {"layout": [0, 1, 2]}, {"layout": [2, 1, 0], "keep_order": True}])
@pytest.mark.parametrize("readouts", [[0.01, None, 0.01], [0.01, None, 0.01, 0.01], [None, None, 0.01]])
def test_measurements_end_where_they_are_supported(readouts, options):
    circuit = chain(3, measured=True)
    result = fast(circuit, line_target(readouts), **options).to_qiskit()
    assert all(readouts[qubits[0]] for operation, qubits in placed(result) if operation.name == "measure")
    np.testing.assert_allclose(outcomes(result), outcomes(circuit), atol=1e-7)


@pytest.mark.parametrize(("edges", "part"), [(RING, {0, 1, 2, 3, 10, 11, 12, 13}), (TWO_PARTS, {4, 5, 6, 7})])
def test_qubits_outside_the_part_in_use_keep_their_numbers(edges, part):
    circuit = random_circuit(4, 5, seed=3)
    result = fast(circuit, edges)
    assert wires_of(result) <= part and sorted(result.initial_layout) == list(range(max(part) + 1))
    assert all(
        a == b for a, b in zip(result.initial_layout, result.final_layout, strict=True) if a not in part
    )
    assert_same_state(result.to_qiskit(), circuit, phase=False)


@pytest.mark.parametrize("layout", ["auto", [0, 1, 2, 7, 6, 5, 4]])
def test_a_circuit_that_falls_apart_may_use_several_parts(layout):
    circuit = chain(4).tensor(random_circuit(3, 4, seed=0)).measure_all(inplace=False)
    result = fast(circuit, TWO_PARTS, layout=layout).to_qiskit()
    np.testing.assert_allclose(outcomes(result), outcomes(circuit), atol=1e-7)


def test_lone_qubits_spread_over_parts_whose_numbers_interleave():
    circuit = QuantumCircuit(4)
    circuit.ry(0.5, [0, 2, 2])
    circuit.measure_all()
    result = fast(circuit, [(0, 1), (1, 4), (2, 3)], verify="none").to_qiskit()
    np.testing.assert_allclose(outcomes(result), outcomes(circuit), atol=1e-7)


def test_a_layout_across_parts_is_refused():
    with pytest.raises(zxphase.DeviceError, match="on 2 and 4, which no path joins"):
        fast(chain(2), TWO_PARTS, layout=[2, 4])


def test_tables_are_synthesised_within_a_part():
    matrix = np.eye(8, dtype=int)
    matrix[4, 7] = 1
    for cnots in zxphase.synthesize_linear(matrix, TWO_PARTS), zxphase.parity_network(matrix.T, TWO_PARTS):
        values, seen = np.eye(8, dtype=int), []
        for control, target in cnots:
            assert tuple(sorted((control, target))) in TWO_PARTS
            values[target] ^= values[control]
            seen.append(values[target].tolist())
        assert matrix[4].tolist() in seen
    matrix[0, 7] = 1
    with pytest.raises(zxphase.DeviceError, match="disconnected"):
        zxphase.synthesize_linear(matrix, TWO_PARTS)


@pytest.mark.parametrize("arch", ["fake_torino", backend("Torino"), backend("Torino").target], ids=type)
def test_success_is_the_product_over_qiskits_target(arch):
    target = backend("Torino").target
    result = fast(random_circuit(6, 5, seed=2, measure=True), arch, basis="ibm-cz")
    waiting = result.estimate.waiting
    assert result.success * np.exp(waiting) == pytest.approx(success(result.to_qiskit(), target))
    assert waiting == pytest.approx(expected_errors(result.to_qiskit(), target)[1], rel=0.01)
    assert max(error_rates(result.to_qiskit(), target)) < 0.1


def test_a_qubit_waits_for_the_measurement_that_its_gate_tests():
    circuit, target = QuantumCircuit(2, 2), backend("Torino").target
    circuit.h([0, 1])
    circuit.barrier()
    circuit.measure(0, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.x(1)
    circuit.measure(1, 1)
    result = fast(circuit, "fake_torino", basis="native")
    qubit = result.final_layout[1]
    lives = target.qubit_properties[qubit]
    waiting = target["measure"][result.final_layout[0],].duration * (1 / (4 * lives.t1) + 1 / (2 * lives.t2))
    assert result.estimate.waiting == pytest.approx(waiting, rel=0.01)
    assert expected_errors(result.to_qiskit(), target)[1] == pytest.approx(waiting, rel=0.01)


def test_verify_refuses_a_dead_edge():
    verdict = zxphase.verify(chain(3), chain(3), arch=[(0, 1, 0.01), (1, 2, 1.0), (0, 2, 0.01)])
    assert (verdict.verdict, verdict.method) == ("different", "edges")
