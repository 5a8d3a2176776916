"""Running the command, and judging what it writes with Qiskit."""

import json
import sys
from pathlib import Path
from typing import NamedTuple

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import random_statevector

ROOT = Path(__file__).parents[2]
CIRCUITS = ROOT / "circuits"
ADDER = CIRCUITS / "adder_2.qasm"
COMMAND = [sys.executable, "-m", "zxphase"]
HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def reports(self):
        return [json.loads(line) for line in self.out.splitlines()]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_faithful(report, edges=None):
    """Check a JSON report against the two files that it names."""
    original, written = qasm2.load(report["input"]), qasm2.load(report["output"], strict=True)
    original.remove_final_measurements()
    written.remove_final_measurements()
    pairs = [
        sorted(written.find_bit(q).index for q in step.qubits) for step in written if len(step.qubits) > 1
    ]
    assert len(pairs) == report["after"]["two_qubit"] == written.count_ops().get("cx", 0)
    assert edges is None or all(pair in edges for pair in pairs)

    width = written.num_qubits
    initial, final = report["initial_layout"], report["final_layout"]
    expected = QuantumCircuit(width).compose(original, initial[: original.num_qubits])
    expected.append(PermutationGate([initial[final.index(wire)] for wire in range(width)]), range(width))
    state = random_statevector(2**width, seed=1)
    assert state.evolve(written).equiv(state.evolve(expected))
