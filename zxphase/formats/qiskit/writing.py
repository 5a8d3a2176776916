"""A program as a Qiskit circuit."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from fractions import Fraction
from itertools import groupby
from typing import Any

from qiskit.circuit import ClassicalRegister, Gate, Parameter, QuantumCircuit, QuantumRegister
from qiskit.transpiler import Layout, TranspileLayout

from zxphase.core.gates import rotation_names
from zxphase.core.program import Op, Program
from zxphase.formats.qasm.delays import spell_delay
from zxphase.formats.qiskit.angles import write_angle
from zxphase.formats.qiskit.conditions import write_condition
from zxphase.formats.values import symbols_of


def to_qiskit(program: Program, inputs: int, is_placed: bool, basis: str | None) -> QuantumCircuit:
    """The layouts speak of `inputs` qubits, then spare ones. They are always stated if `is_placed`."""
    cregs = {name: ClassicalRegister(size, name) for name, size in program.cregs}
    circuit = QuantumCircuit(*_quantum_registers(program), *cregs.values(), name=program.name or None)
    parameters = {name: Parameter(name) for name in symbols_of(program.ops, program.symbols)}
    parameters |= program.parameters
    names = rotation_names(basis)
    for _, group in groupby(enumerate(program.ops), lambda entry: _block_of(*entry)):
        ops = [op for _, op in group]
        condition = ops[0].condition
        with circuit.if_test(write_condition(condition, cregs)) if condition else nullcontext():
            for op in ops:
                _append(circuit, op, cregs, parameters, names)
    keep_parameters(circuit, (each for value in parameters.values() for each in value.parameters))
    if is_placed or list(program.initial_layout or ()) != list(range(program.qubits)):
        circuit._layout = _transpile_layout(program, inputs, circuit)  # Qiskit has no public setter
    return circuit


def append_gate(circuit: QuantumCircuit, op: Op, parameters: Mapping[str, Any]) -> None:
    """With the global phase that `gates.Lowering` gives it."""
    radians = [write_angle(angle, parameters) for angle in op.angles]
    if op.name == "u3":
        for axis, index in ("rz", 2), ("ry", 0), ("rz", 1):
            if op.angles[index] != 0:
                getattr(circuit, axis)(radians[index], *op.qubits)
    else:
        getattr(circuit, op.name)(*radians, *op.qubits)


def keep_parameters(circuit: QuantumCircuit, parameters: Iterable[Parameter]) -> None:
    """One that has cancelled stays in the global phase, so that the same list of values can be assigned."""
    for parameter in sorted(set(parameters).difference(circuit.parameters), key=str):
        circuit.global_phase += 0 * parameter


def _block_of(index: int, op: Op) -> Any:
    """Neighbours under one condition share a block, but a measurement may change what that says."""
    return index if op.condition and op.destination else op.condition


def _append(
    circuit: QuantumCircuit,
    op: Op,
    cregs: Mapping[str, ClassicalRegister],
    parameters: Mapping[str, Any],
    names: Mapping[tuple[str, Fraction], str],
) -> None:
    if op.destination:
        circuit.measure(op.qubits[0], cregs[op.destination[0]][op.destination[1]])
    elif op.opaque and (delay := spell_delay(op)):
        length, unit = float(delay[len("delay[") : -3]), delay[-3:-1]
        circuit.delay(round(length) if unit == "dt" else length, op.qubits[0], unit)
    elif op.opaque:
        radians = [write_angle(angle, parameters) for angle in op.angles]
        circuit.append(Gate(op.name, len(op.qubits), radians), op.qubits)
    elif op.name == "u3":
        circuit.u(*(write_angle(angle, parameters) for angle in op.angles), *op.qubits)
    elif (
        op.angles and isinstance(op.angles[0], Fraction) and (name := names.get((op.name, op.angles[0] % 2)))
    ):
        getattr(circuit, name)(*op.qubits)
    else:
        append_gate(circuit, op, parameters)


def _quantum_registers(program: Program) -> list[QuantumRegister]:
    if sum(size for _, size in program.qregs) == program.qubits:
        return [QuantumRegister(size, name) for name, size in program.qregs]
    name = "q"
    while name in dict(program.cregs):
        name += "_"
    return [QuantumRegister(program.qubits, name)]


def _transpile_layout(program: Program, inputs: int, circuit: QuantumCircuit) -> TranspileLayout:
    registers = [QuantumRegister(inputs, "q"), QuantumRegister(program.qubits - inputs, "ancilla")]
    virtual = [qubit for register in registers for qubit in register]
    starts, ends = program.initial_layout or (), program.final_layout or ()
    initial = Layout(dict(zip(virtual, starts, strict=True)))
    for register in registers:
        initial.add_register(register)
    final = Layout({circuit.qubits[start]: end for start, end in zip(starts, ends, strict=True)})
    indices = {qubit: index for index, qubit in enumerate(virtual)}
    return TranspileLayout(initial, indices, final, inputs, list(circuit.qubits))
