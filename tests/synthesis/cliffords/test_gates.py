import pickle
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, random_clifford

from tests.judges import random_device
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.paulis.axis_form import X, Y, Z
from zxphase.paulis.depth import gate_depth
from zxphase.synthesis.cliffords import clifford_estimate, clifford_gates


def table_of(clifford):
    rows = clifford.x + 2 * clifford.z.astype(np.uint8)
    return np.stack(np.split(rows, 2), axis=1).reshape(-1, clifford.num_qubits).T.astype(np.uint8)


def circuit_of(gates, qubits):
    circuit = QuantumCircuit(qubits)
    for wire, axis, other, other_axis in gates:
        for inverse in False, True:
            for qubit, name in (wire, axis), (other, other_axis):
                {X: circuit.h, Y: circuit.sxdg if inverse else circuit.sx, Z: circuit.id}[name](qubit)
            if not inverse:
                circuit.cz(wire, other)
    return circuit


def scrambled(edges, qubits, length, seed):
    rng = random.Random(seed)
    pairs = rng.choices(edges, k=length)
    return Clifford(circuit_of([(a, rng.randint(1, 3), b, rng.randint(1, 3)) for a, b in pairs], qubits))


def synthesised(clifford, device, homes=None, work=2e7, depth_weight=0.2, seed=0):
    """The gates, once Qiskit's tableau has shown that they settle every qubit."""
    items = clifford_gates(table_of(clifford), device, homes, work, depth_weight, seed)
    gates = items[["qubit", "axis", "other", "other_axis"]].tolist()
    assert all(device.has_edge(wire, other) for wire, _, other, _ in gates)
    left = table_of(clifford.compose(circuit_of(gates, device.qubits))) != 0
    assert (left.sum(axis=0) == 1).all()
    if homes is not None:
        assert left.argmax(axis=0).tolist() == np.repeat(homes, 2).tolist()
    return items


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_on_random_graphs(seed):
    rng = random.Random(seed)
    qubits = rng.randint(2, 14)
    device = Device("all", qubits) if seed % 4 == 0 else random_device(seed, qubits)
    sparse = scrambled(Device("all", qubits).edges, qubits, rng.randint(1, qubits), seed)
    for clifford in random_clifford(qubits, seed), sparse:
        for homes in None, list(range(qubits)), rng.sample(range(qubits), qubits):
            synthesised(clifford, device, homes, rng.choice([0, 3e7]), rng.choice([0, 0.2, 3]), seed)


@pytest.mark.parametrize(("spec", "per_square"), [("all", 0.33), ("line:70", 1.05), ("grid:10x13", 0.9)])
def test_wide_tables_take_few_gates_in_linear_depth(spec, per_square):
    device = resolve_device(spec, 130 if spec == "all" else 2)
    items = synthesised(random_clifford(device.qubits, 1), device, work=0)
    assert len(items) < per_square * device.qubits**2
    assert gate_depth(items, device.qubits) < 12 * device.qubits


@pytest.mark.parametrize("spec", ["all", "line:16", "circle:16", "grid:4x4"])
def test_settled_qubits_cost_nothing(spec):
    device, homes = resolve_device(spec, 16), list(range(16))
    assert len(synthesised(Clifford(QuantumCircuit(16)), device, homes)) == 0
    for seed in range(5):
        assert len(synthesised(scrambled(device.edges, 16, 1, seed), device, homes)) == 1
    items = synthesised(scrambled([(4, 5), (5, 6)], 16, 30, 0), device, homes)
    assert {*items["qubit"], *items["other"]} == {4, 5, 6}


@pytest.mark.parametrize("spec", ["all", "line:30", "grid:5x6"])
def test_a_short_circuit_comes_back_about_as_short(spec):
    device = resolve_device(spec, 30)
    assert len(synthesised(scrambled(device.edges, 30, 40, 0), device, list(range(30)), work=2e8)) <= 46


@pytest.mark.parametrize("spec", ["all", "line:20"])
def test_work_buys_gates_and_the_weight_buys_depth(spec):
    device, clifford = resolve_device(spec, 20), random_clifford(20, 0)
    quick, few = (synthesised(clifford, device, work=work, depth_weight=0) for work in (0, 3e8))
    assert len(few) < len(quick)
    assert gate_depth(synthesised(clifford, device, work=3e8, depth_weight=1), 20) < 0.8 * gate_depth(few, 20)
    assert 0.7 < clifford_estimate(table_of(clifford), device) / len(few) < 1.4


def test_a_pickled_task_gives_the_same_gates():
    task = clifford_gates, table_of(random_clifford(8, 0)), random_device(1, 8), None, 1e7, 0.2, 5
    copy = pickle.loads(pickle.dumps(task))
    assert task[0](*task[1:]).tolist() == copy[0](*copy[1:]).tolist()
