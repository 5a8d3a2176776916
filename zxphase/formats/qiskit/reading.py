"""A Qiskit circuit as a program."""

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import CircuitInstruction, Gate, QuantumCircuit

from zxphase.core.controlled import unmarked
from zxphase.core.input_limits import MAX_GATES, MAX_QUBITS, require_at_most
from zxphase.core.program import Op, Program, Register
from zxphase.errors import CircuitError
from zxphase.formats.qasm.conditions import Test, joined, negation
from zxphase.formats.qasm.delays import read_delay
from zxphase.formats.qiskit.angles import read_angle
from zxphase.formats.qiskit.conditions import Bits, read_condition
from zxphase.formats.qiskit.gates import Lowering, definition_of


def from_qiskit(circuit: QuantumCircuit) -> Program:
    require_at_most(circuit.num_qubits, MAX_QUBITS, "qubits")
    cregs = _registers(circuit.cregs, circuit.clbits, "c")
    reader = _Reader(dict(cregs))
    reader.parameters.update((parameter.name, parameter) for parameter in circuit.parameters)
    reader.read(circuit, range(circuit.num_qubits), [(name, k) for name, size in cregs for k in range(size)])
    initial, final = layouts_of(circuit)
    ops, whole = unmarked(reader.ops)
    return Program(
        circuit.num_qubits,
        ops,
        _registers(circuit.qregs, circuit.qubits, "q"),
        cregs,
        tuple(reader.parameters),
        initial,
        final,
        circuit.name,
        parameters=reader.parameters,
        whole_gates=whole,
    )


def layouts_of(circuit: QuantumCircuit, original: Any = None) -> tuple[Any, Any]:
    """Where each qubit starts and ends, or None twice.

    If `original` is another transpilation of a narrower circuit, the layouts are from its wires.
    """
    if (layout := circuit.layout) is None:
        return None, None
    ours: Any = (
        layout.initial_index_layout(filter_ancillas=False),
        layout.final_index_layout(filter_ancillas=False),
    )
    width = len(layout.initial_index_layout(filter_ancillas=True))
    if getattr(original, "layout", None) and width < original.num_qubits == circuit.num_qubits:
        pairs = zip(layouts_of(original), ours, strict=True)
        ours = tuple([wire for _, wire in sorted(zip(*pair, strict=True))] for pair in pairs)
    return tuple(ours[0]), tuple(ours[1])


def _registers(registers: list[Any], bits: list[Any], name: str) -> tuple[Register, ...]:
    """Qiskit also allows bits in several registers or in none; all then form one."""
    if [bit for register in registers for bit in register] == bits:
        return tuple(Register(register.name, register.size) for register in registers if register.size)
    return (Register(name, len(bits)),)


class _Reader(Lowering):
    def __init__(self, sizes: dict[str, int]) -> None:
        super().__init__()
        self._sizes = sizes

    def read(self, circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[tuple[str, int]]) -> None:
        wire_of, bit_of = (
            dict(zip(circuit.qubits, qubits, strict=True)),
            dict(zip(circuit.clbits, bits, strict=True)),
        )
        for instruction in circuit.data:
            wires = tuple(wire_of[qubit] for qubit in instruction.qubits)
            if instruction.is_standard_gate():
                self.add_gate(instruction, wires)
            elif not self.add_whole(instruction, wires):
                self._add(instruction, wires, bit_of)
            require_at_most(len(self.ops), MAX_GATES, "gates after expansion")

    def _add(self, instruction: CircuitInstruction, qubits: tuple[int, ...], bit_of: Bits) -> None:
        operation, name = instruction.operation, instruction.name
        bits = [bit_of[clbit] for clbit in instruction.clbits]
        if name in ("measure", "reset", "barrier") and not isinstance(operation, Gate):
            self.ops += [Op(name, qubits, destination=bits[0] if bits else None)] if qubits else []
        elif name == "delay" and operation.unit != "expr" and not operation.is_parameterized():
            duration, unit = operation.duration, operation.unit
            name, angles = read_delay(f"{duration / 1000}ns" if unit == "ps" else f"{duration}{unit}")
            self.ops.append(Op(name, qubits, angles, opaque=True))
        elif name == "if_else":
            test = read_condition(operation.condition, bit_of, self._sizes)
            for block, holds in zip(operation.blocks, (test, negation(test)), strict=False):
                self._add_conditioned(block, holds, qubits, bits)
        elif name == "for_loop" and isinstance(operation.params[0], Sequence):
            values, variable, body = operation.params
            require_at_most(len(values) * max(1, len(body)), MAX_GATES, "gates after expansion")
            for value in values:
                bound = body.assign_parameters({variable: value}) if variable in body.parameters else body
                self.read(bound, qubits, bits)
        elif name == "box":
            self.ops.append(Op("barrier", qubits))
            self.read(operation.blocks[0], qubits, bits)
            self.ops.append(Op("barrier", qubits))
        elif not instruction.is_control_flow() and (definition := definition_of(operation)) is not None:
            self.read(definition, qubits, bits)
        elif isinstance(operation, Gate) and qubits:
            arguments = tuple(read_angle(radians, self.parameters) for radians in operation.params)
            self.ops.append(Op(name, qubits, arguments, opaque=True))
        else:
            raise CircuitError(f"Qiskit's {name!r} is not supported here; the transpiler plugin keeps it")

    def _add_conditioned(
        self, block: QuantumCircuit, test: Test, qubits: tuple[int, ...], bits: list[tuple[str, int]]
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
                raise CircuitError("an if_else that measures into its own condition is not supported")
            if op.name != "barrier":
                condition: Any = joined("&&", [test, op.condition]) if op.condition else test
                self.ops[index] = op._replace(condition=condition)
