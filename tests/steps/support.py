"""Optimizing a Qiskit circuit, with Qiskit as the judge of the result."""

from qiskit import QuantumCircuit

import zxphase
from tests.assumptions.judge import deviation


def alone(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits)
    return circuit


def judged(circuit, arch="all", **options):
    """The result, once Qiskit has agreed with it and `verify` has proved it from the output's text."""
    result = zxphase.optimize(circuit, arch, **{"effort": "fast", **options})
    output, tolerance = result.to_qiskit(), options.get("tolerance", 1e-7)
    assert deviation(circuit.decompose("initialize"), output, options.get("zero")) <= 2 * tolerance
    assert not [note for note in result.explanation.limits if note.name == "prove"]
    told = {name: options[name] for name in ("tolerance", "zero") if name in options}
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm()), **told).verdict == "equal"
    return result


def gates(circuit, arch="all", **options):
    return judged(circuit, arch, **options).after.two_qubit
