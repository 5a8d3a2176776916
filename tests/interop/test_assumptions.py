"""Assumptions through Qiskit's pass managers."""

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap

from tests.assumptions.judge import deviation, random_case
from zxphase.interop.qiskit_plugin import generate_pass_manager

BASIS = ["cx", "rz", "sx", "x"]


def run(circuit, level=1, **options):
    options = {"qubits_initially_zero": False} | options if options.get("zero") is None else options
    return generate_pass_manager(None, level, basis_gates=BASIS, seed_transpiler=0, **options).run(circuit)


@pytest.mark.parametrize("seed", range(12))
def test_random_circuits(seed):
    circuit, assumed = random_case(seed)
    if circuit.num_clbits and not assumed.get("outcomes"):
        assumed = {**assumed, "observables": None, "outcomes": True}  # Qiskit moves measured qubits at will
    options = [{"coupling_map": CouplingMap.from_line(7)}, {}][seed % 3 == 0]
    assert deviation(circuit, run(circuit, **assumed, **options), **assumed) < 1e-6


@pytest.mark.parametrize(
    ("level", "edges"), [(1, CouplingMap.from_line(7)), (2, CouplingMap.from_line(7)), (2, None)]
)
def test_an_observable_takes_the_layout_as_usual(level, edges):
    circuit = QuantumCircuit(6)
    for first, second in (0, 3), (1, 4), (2, 5), (0, 5), (3, 4), (1, 2):
        circuit.ry(0.3 + first, [first, second])
        circuit.cx(first, second)
        circuit.swap(first, (second + 1) % 6 if first != (second + 1) % 6 else 2)
    observable = SparsePauliOp("IIIIZI")
    output = run(circuit, level, observables=observable, coupling_map=edges)
    value = Statevector(output).expectation_value(observable.apply_layout(output.layout))
    assert value == pytest.approx(Statevector(circuit).expectation_value(observable))
    assert deviation(circuit, output, observables=["IZIIII"]) < 1e-6
    assert output.count_ops().get("cx", 0) < run(circuit, level, coupling_map=edges).count_ops()["cx"]


def test_spare_qubits_are_clean_but_idle_ones_are_not():
    circuit = QuantumCircuit(7)
    circuit.mcp(0.3, list(range(5)), 5)
    edges = CouplingMap.from_grid(3, 3)
    output = run(circuit, zero="spare", coupling_map=edges)
    assert deviation(circuit, output, zero="spare") < 1e-6
    assert output.count_ops()["cx"] < run(circuit, coupling_map=edges).count_ops()["cx"]
