"""A section of a Qiskit circuit as a gate list, from which every instruction can be written back."""

from collections.abc import Iterable
from fractions import Fraction

from qiskit.circuit import Barrier, CircuitInstruction, Instruction, Measure, QuantumCircuit, Reset
from qiskit.circuit.library import Initialize

from zxphase.core.angles import Angle, Symbolic, polynomial
from zxphase.core.controlled import is_diagonal, kept_whole, listed_apart
from zxphase.core.program import Condition, Op, Program, Register
from zxphase.formats.qiskit.angles import read_angle, write_angle
from zxphase.formats.qiskit.factors import object_kind, whole_factors
from zxphase.formats.qiskit.gates import Lowering, fence_name, is_known_gate
from zxphase.formats.qiskit.writing import append_gate
from zxphase.synthesis.controls.lowering import lowered_alone

_BITS = "c"


class Section(Lowering):
    """What is no known gate, measurement, reset or plain barrier becomes an opaque gate with a number."""

    def __init__(self, circuit: QuantumCircuit, instructions: Iterable[CircuitInstruction]) -> None:
        super().__init__()
        self.zz_angles: set[Angle] = set()  # of the `rzz` gates that were read
        self._kept: dict[Angle, CircuitInstruction] = {}
        self._clbits = circuit.num_clbits
        wire_of = {qubit: wire for wire, qubit in enumerate(circuit.qubits)}
        for instruction in instructions:
            qubits = tuple(wire_of[qubit] for qubit in instruction.qubits)
            if instruction.name == "initialize" and isinstance(instruction.operation, Initialize):
                self.ops += [Op("reset", (qubit,)) for qubit in qubits]
                self.add_gate(instruction.operation.definition.data[-1], qubits)
            elif is_known_gate(instruction):
                self.add_gate(instruction, qubits)
                if instruction.name == "rzz" and instruction.is_parameterized():
                    self.zz_angles.add(read_angle(instruction.params[0], self.parameters))
            elif _is_plain_fence(instruction):
                bits = [(_BITS, circuit.find_bit(clbit).index) for clbit in instruction.clbits]
                self.ops.append(Op(instruction.name, qubits, destination=bits[0] if bits else None))
            else:
                # A condition holds it in its place among all that reads or writes bits.
                condition = (
                    Condition(_BITS, 0) if instruction.clbits or instruction.is_control_flow() else None
                )
                name = "kept" if _needs_edges(instruction) else "barrier"
                self.ops.append(
                    Op(name, qubits, (number := Fraction(len(self._kept)),), None, condition, opaque=True)
                )
                self._kept[number] = instruction

    def add_whole(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> bool:
        """Its factors have their exact phase, and the proof finds all of the gates' but the symbolic part."""
        if object_kind(instruction.operation):
            return super().add_whole(instruction, qubits)
        factors = None if self._in_whole else whole_factors(instruction.operation, qubits, self.parameters)
        for op in factors or ():
            if op.name == "phase" and isinstance(angle := op.angles[0], Symbolic):
                varying = polynomial({monomial: factor for monomial, factor in angle.terms if monomial})
                self.phase += write_angle(varying / 2 ** len(op.qubits), self.parameters)
        self.ops += factors or ()
        return factors is not None

    def program(self, ops: list[Op], qubits: int) -> Program:
        ops, whole = listed_apart(
            [kept_whole([op], lowered_alone(op, [])) if is_diagonal(op) else op for op in ops]
        )
        return Program(
            qubits,
            ops,
            cregs=(Register(_BITS, max(self._clbits, 1)),),
            symbols=tuple(self.parameters),
            whole_gates=whole,
        )

    def write(self, ops: Iterable[Op], circuit: QuantumCircuit) -> None:
        for op in ops:
            if op.opaque:
                kept = self._kept[op.angles[0]]
                circuit.append(kept.replace(qubits=[circuit.qubits[wire] for wire in op.qubits]))
            elif op.destination:
                circuit.measure(op.qubits[0], op.destination[1])
            else:
                append_gate(circuit, op, self.parameters)


def _is_plain_fence(instruction: CircuitInstruction) -> bool:
    """Whether it can be written anew from its name. A subclass may carry more."""
    kind = getattr(instruction.operation, "base_class", None)
    is_bare = kind in (Measure, Reset, Barrier, Instruction) and instruction.label is None
    return is_bare and fence_name(instruction.operation) is not None


def is_movable(instruction: CircuitInstruction) -> bool:
    """Whether the instruction can follow its qubits. The router joins two qubits, but no more."""
    if is_known_gate(instruction) or isinstance(instruction.operation, Initialize):
        return True
    return bool(instruction.qubits) and (len(instruction.qubits) <= 2 or not _needs_edges(instruction))


def _needs_edges(instruction: CircuitInstruction) -> bool:
    if instruction.is_control_flow():
        return any(block.num_nonlocal_gates() for block in instruction.operation.blocks)
    return not instruction.is_directive()
