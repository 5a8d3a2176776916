"""The plugin synthesises Qiskit's objects from what they do, and keeps their global phase."""

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector, random_statevector
from qiskit.transpiler import CouplingMap

from scripts.benchmarks.support import workloads
from zxphase.interop.qiskit_plugin import generate_pass_manager

CASES = {
    "unitary": (workloads.alone(workloads.random_gate(3)), 15),
    "fermions": (workloads.trotter(workloads.XY, 6, 12), 30),
    "controlled": (workloads.controlled_powers(workloads.trotter(workloads.ISING, 5), 1), 45),
}


def compiled(circuit, is_placed, **options):
    edges = CouplingMap.from_line(circuit.num_qubits) if is_placed else None
    basis = ["rz", "sx", "x", "cz"]
    return generate_pass_manager(
        optimization_level=1, basis_gates=basis, coupling_map=edges, seed_transpiler=0, **options
    ).run(circuit)


@pytest.mark.parametrize("is_placed", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_the_operator_is_kept_with_its_phase(name, is_placed):
    circuit, most = CASES[name]
    done = compiled(circuit, is_placed)
    assert done.count_ops()["cz"] <= most and Operator.from_circuit(done) == Operator(circuit)


@pytest.mark.parametrize(("how", "options"), [("initialize", {}), ("prepare_state", {"zero": "all"})])
def test_a_state_is_fitted(how, options):
    circuit, state = QuantumCircuit(5), random_statevector(32, seed=1)
    getattr(circuit, how)(state)
    done = compiled(circuit, False, **options)
    assert done.count_ops()["cz"] <= 15
    assert Statevector(done) == state if not options else Statevector(done).equiv(state)
