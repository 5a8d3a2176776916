"""Multi-controlled gates as Qiskit's transpiler lowers them. `verify` uses that as a guess, and checks it."""

from collections.abc import Collection

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import MCXGate
from qiskit.transpiler.passes import HighLevelSynthesis

from zxphase.core.program import Op
from zxphase.formats.qiskit.reading import from_qiskit

_BASIS = ["cx", "h", "x", "t", "tdg", "p", "u", "rx", "ry", "rz"]


def qiskit_sign(qubits: tuple[int, ...], width: int, untouched: Collection[int]) -> list[Op]:
    """A sign where the qubits are all 1. Qiskit takes the `untouched` qubits for clean ancillas."""
    circuit, touched = QuantumCircuit(width), [qubit for qubit in range(width) if qubit not in untouched]
    for qubit in touched:
        circuit.h(qubit)
    circuit.append(MCXGate(len(qubits) - 1), qubits)
    synthesis = HighLevelSynthesis(basis_gates=_BASIS, equivalence_library=SessionEquivalenceLibrary)
    ops, waiting = [], set(touched)
    for op in from_qiskit(synthesis(circuit)).ops:
        if waiting.isdisjoint(op.qubits):
            ops.append(op)
        waiting.difference_update(op.qubits)
    change = Op("h", qubits[-1:])
    return [change, *ops, change]
