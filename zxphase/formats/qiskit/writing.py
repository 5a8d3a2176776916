"""A program as a Qiskit circuit."""

import copy
import math
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from fractions import Fraction
from itertools import groupby
from typing import Any

from qiskit.circuit import BoxOp, ClassicalRegister, Gate, Parameter, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import U3Gate, UGate

from zxphase.core.boxes import Box, is_wall, released, with_boxes
from zxphase.core.delays import spell_delay
from zxphase.core.gates import rotation_names
from zxphase.core.native import NATIVE_GATES
from zxphase.core.program import Compound, Condition, Op, Program, relabelled
from zxphase.formats.assignments import as_test
from zxphase.formats.qiskit.angles import write_angle
from zxphase.formats.qiskit.conditions import write_condition, write_value
from zxphase.formats.qiskit.layouts import transpile_layout
from zxphase.formats.qiskit.origin import PROOF, Origin, opaque_key
from zxphase.formats.values import angle_as_radians, symbols_of
from zxphase.settings.options import basis_gates


def to_qiskit(program: Program, inputs: int, is_placed: bool, basis: str | None) -> QuantumCircuit:
    """The layouts speak of `inputs` qubits, then spare ones. They are always stated if `is_placed`."""
    origin = program.origin or Origin(QuantumCircuit(inputs))
    starts, ends = program.initial_layout or (), program.final_layout or ()
    is_moved = is_placed or list(starts) != list(range(program.qubits))
    circuit = _empty_circuit(program, origin.shell, keeps_qubits=bool(program.origin) and not is_moved)
    writer = _Writer(program, origin, _classical_registers(program, circuit), basis)
    writer.write([released(op) for op in program.ops] if origin.boxes else program.ops, circuit)
    for (register, index), terms in program.assignments:
        circuit.store(writer.cregs[register][index], write_value(as_test(terms), writer.cregs))
    keep_parameters(circuit, (each for value in writer.parameters.values() for each in value.parameters))
    if is_moved or origin.shell.layout:
        circuit._layout = transpile_layout(origin.shell, starts, ends, circuit)  # Qiskit has no public setter
    if program.proof:
        setattr(circuit, PROOF, program.proof)
    return circuit


def append_gate(circuit: QuantumCircuit, op: Op, parameters: Mapping[str, Any]) -> None:
    """With the global phase that `gates.Lowering` gives it."""
    radians = [write_angle(angle, parameters) for angle in op.angles]
    if op.name == "u3":
        for axis, index in ("rz", 2), ("ry", 0), ("rz", 1):
            if op.angles[index] != 0:
                getattr(circuit, axis)(radians[index], *op.qubits)
    elif hasattr(circuit, op.name) and op.name != "ms":  # Qiskit's own `ms` is another gate
        getattr(circuit, op.name)(*radians, *op.qubits)
    else:
        circuit.append(_vendor_gate(op, radians, parameters), op.qubits, copy=False)


def _vendor_gate(op: Op, radians: list[Any], parameters: Mapping[str, Any]) -> Gate:
    native = NATIVE_GATES[op.name]
    turns = [
        float(a / 2) if isinstance(a, Fraction) else each / math.tau
        for a, each in zip(op.angles, radians, strict=True)
    ]
    gate = Gate(op.name, native.qubits, turns)
    gate.definition = QuantumCircuit(native.qubits, global_phase=math.pi * native.phase)
    for part in native.define(*op.angles, *range(native.qubits)):
        append_gate(gate.definition, part, parameters)
    return gate


def keep_parameters(circuit: QuantumCircuit, parameters: Iterable[Parameter]) -> None:
    """One that has cancelled stays in the global phase, so that the same list of values can be assigned."""
    for parameter in sorted(set(parameters).difference(circuit.parameters), key=str):
        circuit.global_phase += 0 * parameter


def _empty_circuit(program: Program, shell: QuantumCircuit, keeps_qubits: bool) -> QuantumCircuit:
    bits = (shell.qubits, *shell.qregs) if keeps_qubits else _quantum_registers(program, shell)
    circuit = QuantumCircuit(name=program.name or None, metadata=copy.deepcopy(shell.metadata))
    for group in (*bits, shell.clbits, *shell.cregs):
        (circuit.add_bits if isinstance(group, list) else circuit.add_register)(group)
    for variable in shell.iter_input_vars():
        circuit.add_input(variable)
    for variable in (*shell.iter_captured_vars(), *shell.iter_captured_stretches()):
        circuit.add_capture(variable)
    for variable in shell.iter_declared_vars():
        circuit.add_uninitialized_var(variable)
    for stretch in shell.iter_declared_stretches():
        circuit.add_stretch(stretch)
    return circuit


def _quantum_registers(program: Program, shell: QuantumCircuit) -> list[QuantumRegister]:
    taken = {*dict(program.cregs), *(register.name for register in shell.cregs)}
    if sum(size for _, size in program.qregs) == program.qubits and taken.isdisjoint(dict(program.qregs)):
        return [QuantumRegister(size, name) for name, size in program.qregs]
    name = "q"
    while name in taken:
        name += "_"
    return [QuantumRegister(program.qubits, name)]


def _classical_registers(program: Program, circuit: QuantumCircuit) -> dict[str, Any]:
    """Qiskit's register, or else its bits, for each of the program's. Those that it lacks are added."""
    registers, start = {}, 0
    by_bits = {tuple(register): register for register in circuit.cregs}
    for name, size in program.cregs:
        if size and start < circuit.num_clbits:
            bits = circuit.clbits[start : start + size]
            registers[name] = by_bits.get(tuple(bits), bits)
        else:
            registers[name] = ClassicalRegister(size, name)
            circuit.add_register(registers[name])
        start += size
    return registers


def _condition_of(part: Op | Box) -> Condition | Compound | None:
    return (part.start if isinstance(part, Box) else part).condition


def _block_of(index: int, part: Op | Box) -> Any:
    """Neighbours under one condition share a block, but a measurement may change what that says."""
    return (
        index if _condition_of(part) and (isinstance(part, Box) or part.destination) else _condition_of(part)
    )


class _Writer:
    def __init__(self, program: Program, origin: Origin, cregs: dict[str, Any], basis: str | None) -> None:
        self.cregs, self._origin, self._basis, self._names = cregs, origin, basis, rotation_names(basis)
        self.parameters = {name: Parameter(name) for name in symbols_of(program.ops, program.symbols)}
        self.parameters |= program.parameters

    def write(self, ops: list[Op], circuit: QuantumCircuit) -> None:
        for _, group in groupby(enumerate(with_boxes(ops)), lambda entry: _block_of(*entry)):
            parts = [part for _, part in group]
            condition = _condition_of(parts[0])
            with circuit.if_test(write_condition(condition, self.cregs)) if condition else nullcontext():
                for part in parts:
                    if isinstance(part, Box):
                        self._append_box(part, circuit)
                    else:
                        self._append(part, circuit)

    def _append_box(self, box: Box, circuit: QuantumCircuit) -> None:
        operation, places = self._origin.boxes[box.number]
        wires, outer = box.start.qubits, box.start.condition
        ops = relabelled(box.body, {wire: index for index, wire in enumerate(wires)})
        ops = [op._replace(condition=None) if op.condition == outer else op for op in ops]
        tests = [test for op in ops if op.condition for test in op.condition.tests]
        whole = dict.fromkeys(test.register for test in tests if test.bit is None)
        places = [
            *places,
            *(op.destination for op in ops if op.destination),
            *((test.register, test.bit) for test in tests if test.bit is not None),
            *((name, index) for name in whole for index in range(len(self.cregs[name]))),
        ]
        clbits = [self.cregs[name][index] for name, index in dict.fromkeys(places)]
        registers = [self.cregs[name] for name in whole if isinstance(self.cregs[name], ClassicalRegister)]
        body = QuantumCircuit([circuit.qubits[wire] for wire in wires], clbits, *registers)
        inner = (self._origin.boxes[Box(op, [], op).number] for op in ops if is_wall(op))
        for stretch in dict.fromkeys(stretch for each in inner for stretch in each.stretches):
            body.add_capture(stretch)
        self.write(ops, body)
        if isinstance(operation, BoxOp):
            circuit.append(operation.replace_blocks([body]), body.qubits, body.clbits)
        elif isinstance(operation, Gate) and len(wires) <= 2 and not self._basis:
            circuit.append(operation, body.qubits)
        else:
            for instruction in body.data:
                labelled = instruction.operation.to_mutable()
                labelled.label = operation.label
                circuit.append(labelled, instruction.qubits, instruction.clbits)

    def _append(self, op: Op, circuit: QuantumCircuit) -> None:
        angle = op.angles[0] if op.angles else None
        if op.destination:
            circuit.measure(op.qubits[0], self.cregs[op.destination[0]][op.destination[1]])
        elif op.opaque:
            self._append_opaque(op, circuit)
        elif op.name == "u3":
            kind = U3Gate if self._basis and "u3" in basis_gates(self._basis) else UGate
            circuit.append(kind(*(write_angle(angle, self.parameters) for angle in op.angles)), op.qubits)
        elif isinstance(angle, Fraction) and (name := self._names.get((op.name, angle % 2))):
            getattr(circuit, name)(*op.qubits)
        else:
            append_gate(circuit, op, self.parameters)

    def _append_opaque(self, op: Op, circuit: QuantumCircuit) -> None:
        if (gate := self._origin.opaque.get(opaque_key(op))) is not None:
            circuit.append(gate, op.qubits)
        elif delay := spell_delay(op):
            length, unit = float(delay[len("delay[") : -3]), delay[-3:-1]
            circuit.delay(round(length) if unit == "dt" else length, op.qubits[0], unit)
        else:
            radians = [
                angle_as_radians(angle)
                if isinstance(angle, Fraction)
                else write_angle(angle, self.parameters)
                for angle in op.angles
            ]
            circuit.append(Gate(op.name, len(op.qubits), radians), op.qubits)
