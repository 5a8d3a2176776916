"""A Qiskit circuit as a program."""

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import (
    BoxOp,
    CircuitInstruction,
    Clbit,
    ControlFlowOp,
    Delay,
    ForLoopOp,
    Gate,
    IfElseOp,
    QuantumCircuit,
    Store,
)
from qiskit.circuit.library import get_standard_gate_name_mapping

from zxphase.core.boxes import boxed, held, is_wall
from zxphase.core.controlled import listed_apart
from zxphase.core.delays import read_delay
from zxphase.core.input_limits import MAX_GATES, MAX_QUBITS, quote, require_at_most
from zxphase.core.program import Assignment, Bit, Op, Program, Register, bits_of
from zxphase.errors import CircuitError
from zxphase.formats.assignments import ASSIGN, assignment, postponed
from zxphase.formats.qasm.conditions import Test, joined, negation
from zxphase.formats.qasm.names import KEYWORDS_2, LEGACY_GATES
from zxphase.formats.qiskit.angles import read_angle
from zxphase.formats.qiskit.conditions import Bits, read_condition
from zxphase.formats.qiskit.gates import Lowering, definition_of, fence_name
from zxphase.formats.qiskit.layouts import layouts_of
from zxphase.formats.qiskit.origin import PROOF, Boxed, Origin, opaque_key

_DEFAULT_LABELS = {name: gate.label for name, gate in get_standard_gate_name_mapping().items()}


def from_qiskit(circuit: QuantumCircuit) -> Program:
    require_at_most(circuit.num_qubits, MAX_QUBITS, "qubits")
    qregs, cregs = (
        _registers(circuit.qregs, circuit.qubits, "q"),
        _registers(circuit.cregs, circuit.clbits, "c"),
    )
    reader = _Reader(dict(cregs), Origin(circuit.copy_empty_like()))
    vars(reader.origin.shell).pop(PROOF, None)
    reader.parameters.update((parameter.name, parameter) for parameter in circuit.parameters)
    reader.read(circuit, range(circuit.num_qubits), [(name, k) for name, size in cregs for k in range(size)])
    ops, declared = reader.ops, len(cregs)
    assignments: tuple[Assignment, ...] = ()
    if any(op.name == ASSIGN for op in ops):
        ops, cregs, assignments = postponed(ops, cregs, [each.name for each in circuit.qregs + circuit.cregs])
    ops, whole = listed_apart(ops)
    layouts = layouts_of(circuit)
    return Program(
        circuit.num_qubits,
        held(ops) if reader.origin.boxes else ops,
        qregs,
        cregs,
        tuple(reader.parameters),
        layouts.starts if layouts else None,
        layouts.ends if layouts else None,
        circuit.name,
        parameters=reader.parameters,
        whole_gates=whole,
        assignments=assignments,
        origin=reader.origin,
        scratch=bits_of(cregs[declared:]),
        proof=getattr(circuit, PROOF, ""),
    )


def _registers(registers: list[Any], bits: list[Any], name: str) -> tuple[Register, ...]:
    """Qiskit also allows bits in several registers or in none; all then form one."""
    if [bit for register in registers for bit in register] == bits:
        return tuple(Register(register.name, register.size) for register in registers if register.size)
    return (Register(name, len(bits)),)


def _unsupported(what: str) -> CircuitError:
    return CircuitError(f"Qiskit's {what} is not supported here; the transpiler plugin keeps it")


class _Reader(Lowering):
    """An instruction is told by its type: a subcircuit or a gate may have any name."""

    def __init__(self, sizes: dict[str, int], origin: Origin) -> None:
        super().__init__()
        self._sizes, self.origin = sizes, origin

    def read(self, circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[Bit]) -> None:
        wire_of, bit_of = (
            dict(zip(circuit.qubits, qubits, strict=True)),
            dict(zip(circuit.clbits, bits, strict=True)),
        )
        for instruction in circuit.data:
            wires, start = tuple(wire_of[qubit] for qubit in instruction.qubits), len(self.ops)
            if instruction.is_standard_gate():
                self.add_gate(instruction, wires)
                keeps_label = instruction.label != _DEFAULT_LABELS.get(instruction.name)
            else:
                keeps_label = not self.add_whole(instruction, wires) and self._add(instruction, wires, bit_of)
            if keeps_label and instruction.label and wires:
                self._enclose(start, instruction, wires, bit_of)
            require_at_most(len(self.ops), MAX_GATES, "gates after expansion")

    def _add(self, instruction: CircuitInstruction, qubits: tuple[int, ...], bit_of: Bits) -> bool:
        """Append what is no standard gate. Returns whether it is kept as one instruction."""
        operation = instruction.operation
        bits = [bit_of[clbit] for clbit in instruction.clbits]
        if isinstance(operation, ControlFlowOp):
            self._add_control_flow(instruction, qubits, bit_of)
        elif isinstance(operation, Store):
            self._add_store(operation, bit_of)
        elif name := fence_name(operation):
            self.ops += [Op(name, qubits, destination=bits[0] if bits else None)] if qubits else []
            return True
        elif isinstance(operation, Delay):
            self._add_delay(operation, qubits)
            return True
        elif (definition := definition_of(operation)) is not None:
            self.read(definition, qubits, bits)
        elif isinstance(operation, Gate) and qubits:
            self._add_opaque(operation, qubits)
            return True
        else:
            raise _unsupported(repr(instruction.name))
        return False

    def _add_control_flow(
        self, instruction: CircuitInstruction, qubits: tuple[int, ...], bit_of: Bits
    ) -> None:
        operation, start = instruction.operation, len(self.ops)
        bits = [bit_of[clbit] for clbit in instruction.clbits]
        if isinstance(operation, IfElseOp):
            test = read_condition(operation.condition, bit_of, self._sizes)
            for block, holds in zip(operation.blocks, (test, negation(test)), strict=False):
                self._add_conditioned(block, holds, qubits, bits)
        elif isinstance(operation, ForLoopOp) and isinstance(operation.params[0], Sequence):
            values, variable, body = operation.params
            require_at_most(len(values) * max(1, len(body)), MAX_GATES, "gates after expansion")
            for value in values:
                bound = body.assign_parameters({variable: value}) if variable in body.parameters else body
                self.read(bound, qubits, bits)
        elif isinstance(operation, BoxOp):
            self.read(operation.blocks[0], qubits, bits)
            if any(op.name == ASSIGN for op in self.ops[start:]):
                raise _unsupported("'store' in a box")
            if qubits:
                self._enclose(start, instruction, qubits, bit_of)
        else:
            raise _unsupported(repr(instruction.name))

    def _enclose(
        self, start: int, instruction: CircuitInstruction, qubits: tuple[int, ...], bit_of: Bits
    ) -> None:
        """Make a box of the operations from `start` on. None of them is lowered anew, so none borrows."""
        body, is_box = listed_apart(self.ops[start:])[0], isinstance(instruction.operation, BoxOp)
        self.ops[start:] = boxed(len(self.origin.boxes), qubits, body, is_barrier=is_box)
        self.origin.boxes.append(
            Boxed(instruction.operation, [bit_of[clbit] for clbit in instruction.clbits])
        )
        for stretch in self.origin.boxes[-1].stretches:  # a block that declares one does not come back
            if not self.origin.shell.has_identifier(stretch.name):
                self.origin.shell.add_stretch(stretch)
            elif not self.origin.shell.has_stretch(stretch):
                raise _unsupported(f"second stretch named {quote(stretch.name)}")

    def _add_store(self, store: Store, bit_of: Bits) -> None:
        target = getattr(store.lvalue, "var", None)
        if not isinstance(target, Clbit):
            raise _unsupported(f"'store' into {quote(getattr(store.lvalue, 'name', None) or 'a register')}")
        self.ops.append(assignment(bit_of[target], read_condition(store.rvalue, bit_of, self._sizes)))

    def _add_delay(self, delay: Delay, qubits: tuple[int, ...]) -> None:
        if delay.unit == "expr" or delay.is_parameterized():
            raise _unsupported("'delay' by a stretch, a parameter or an expression")
        duration, unit = delay.duration, delay.unit
        name, angles = read_delay(f"{duration / 1000}ns" if unit == "ps" else f"{duration}{unit}")
        self._keep(Op(name, qubits, angles, opaque=True), None)

    def _add_opaque(self, gate: Gate, qubits: tuple[int, ...]) -> None:
        try:
            arguments = tuple(read_angle(each, self.parameters, periodic=False) for each in gate.params)
        except CircuitError:
            raise _unsupported(
                f"{quote(gate.name)}, with a parameter that is no finite real number,"
            ) from None
        is_taken = gate.name in KEYWORDS_2 or gate.name in LEGACY_GATES  # by an operation that zxphase knows
        self._keep(Op(gate.name + "_" * is_taken, qubits, arguments, opaque=True), gate)

    def _keep(self, op: Op, gate: Gate | None) -> None:
        """Append an opaque gate. None stands for a delay."""
        if gate is not None and gate.label:
            gate = gate.to_mutable()
            gate.label = None  # its box has it
        if type(self.origin.opaque.setdefault(opaque_key(op), gate)) is not type(gate):
            raise CircuitError(f"two different instructions without a definition are named {quote(op.name)}")
        self.ops.append(op)

    def _add_conditioned(
        self, block: QuantumCircuit, test: Test, qubits: tuple[int, ...], bits: list[Bit]
    ) -> None:
        start = len(self.ops)
        if test is not False:
            self.read(block, qubits, bits)
        if isinstance(test, bool):
            return
        for index, op in enumerate(self.ops[start:], start):
            if op.destination and any(
                op.destination[0] == part.register and part.bit in (None, op.destination[1])
                for part in test.tests
            ):
                raise CircuitError(
                    "an if_else that measures or stores into its own condition is not supported"
                )
            if op.name != "barrier" or is_wall(op):
                condition: Any = joined("&&", [test, op.condition]) if op.condition else test
                self.ops[index] = op._replace(condition=condition)
