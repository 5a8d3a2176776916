"""What a Qiskit circuit carries beside its gate list."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qiskit.circuit import BoxOp, QuantumCircuit
from qiskit.circuit.classical import expr

from zxphase.core.program import Bit, Op

PROOF = "_zxphase_proof"
"""The attribute of a circuit that holds its proof. Copies and pickles keep it, but no job sends it."""


class Boxed(NamedTuple):
    """What a box of the gate list stands for: Qiskit's `box`, or one instruction with a label."""

    operation: Any
    bits: list[Bit]

    @property
    def stretches(self) -> list[Any]:
        """Those in its duration."""
        duration = self.operation.duration if isinstance(self.operation, BoxOp) else None
        return list(expr.iter_identifiers(duration)) if isinstance(duration, expr.Expr) else []


@dataclass
class Origin:
    shell: QuantumCircuit  # without instructions: the bits, registers, variables, metadata and layout
    boxes: list[Boxed] = field(default_factory=list)  # by their numbers
    opaque: dict[Op, Any] = field(default_factory=dict)  # Qiskit's own objects, by `opaque_key`


def opaque_key(op: Op) -> Op:
    return Op(op.name, tuple(range(len(op.qubits))), op.angles)
