"""Qiskit's gates lowered to the gate list, with the global phase kept."""

import cmath
from functools import lru_cache
from typing import Any

import numpy as np
from qiskit.circuit import CircuitInstruction, Gate, Operation, QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from qiskit.transpiler.passes import HighLevelSynthesis

from zxphase.core.angles import Angle, is_clifford
from zxphase.core.controlled import kept_whole, object_ops
from zxphase.core.gates import STANDARD_GATES
from zxphase.core.program import Op, relabelled
from zxphase.formats.qiskit.angles import read_angle, write_angle
from zxphase.formats.qiskit.factors import object_kind, whole_factors
from zxphase.formats.qiskit.writing import append_gate

_QISKIT_GATES = get_standard_gate_name_mapping()


class Lowering:
    """Gates as they are read, with the `phase` that they lack and the `parameters` behind their symbols.

    Here `rz(a)` is exp(-i pi a Z / 2), and likewise `rx`, `ry` and the three rotations of `u3`.
    """

    def __init__(self) -> None:
        self.ops: list[Op] = []
        self.phase: Any = 0.0
        self.parameters: dict[str, Any] = {}
        self._in_whole = False
        self._known: dict[tuple[Any, ...], tuple[list[Op], float]] = {}

    def add_gate(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> None:
        """Append an instruction for which `is_known_gate` holds. Equal gates share their objects."""
        radians = instruction.params if instruction.is_standard_gate() and len(qubits) <= 3 else [None]
        if not all(type(each) is float for each in radians):
            return self._lower(instruction, qubits)
        if (key := (instruction.name, qubits, *radians)) not in self._known:
            alone = Lowering()
            alone._lower(instruction, qubits)
            self._known[key] = alone.ops, alone.phase
        ops, phase = self._known[key]
        self.ops += ops
        if phase:
            self.phase += phase

    def _lower(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> None:
        name = instruction.name if instruction.is_standard_gate() else None
        angles = tuple(read_angle(radians, self.parameters) for radians in instruction.params) if name else ()
        if name in ("h", "cx", "cz", "rx", "ry", "rz"):
            self.ops.append(Op(name, qubits, angles))
        elif len(qubits) > (3 if name else 2) and self.add_whole(instruction, qubits):
            return
        elif name in STANDARD_GATES and all(map(is_clifford, angles)):
            ops, phase = _lowered(name, angles)
            self.ops += relabelled(ops, qubits)
            self.phase += phase
        elif name in ("u", "u3"):
            self.ops.append(Op("u3", qubits, angles))
            self.phase += (instruction.params[1] + instruction.params[2]) / 2
        elif name in ("p", "u1"):
            self.ops.append(Op("rz", qubits, angles))
            self.phase += instruction.params[0] / 2  # Qiskit is slow to add multiplied-out products
        else:
            definition = definition_of(instruction.operation)
            self.phase += definition.global_phase
            for inner in definition.data:
                self.add_gate(inner, tuple(qubits[definition.find_bit(bit).index] for bit in inner.qubits))

    def add_whole(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> bool:
        """Append a state, a matrix or a controlled gate whole, with its definition. False for any other."""
        if self._in_whole or len(qubits) < 3:
            return False
        kind = object_kind(instruction.operation)
        if not (factors := whole_factors(instruction.operation, qubits, self.parameters)) and not kind:
            return False
        start, self._in_whole = len(self.ops), True
        self.add_gate(instruction, qubits)
        gates, self._in_whole = self.ops[start:], False
        self.ops[start:] = (
            [kept_whole(factors, gates, is_definition=True)] if factors else object_ops(gates, kind)
        )
        return True


@lru_cache(maxsize=1024)
def _lowered(name: str, angles: tuple[Angle, ...]) -> tuple[list[Op], float]:
    """The lowering that a file's gate of this name gets, which may be shorter than Qiskit's definition."""
    gate = STANDARD_GATES[name]
    ops, circuit = gate.lower(*angles, *range(gate.qubits)), QuantumCircuit(gate.qubits)
    for op in ops:
        append_gate(circuit, op, {})
    theirs = _QISKIT_GATES[name].base_class(*(write_angle(angle, {}) for angle in angles))
    return ops, cmath.phase(np.vdot(Operator(circuit).data, Operator(theirs).data))


def is_known_gate(instruction: CircuitInstruction) -> bool:
    """Whether this is a unitary made of standard gates."""
    if instruction.is_standard_gate():
        return True
    if object_kind(instruction.operation):
        return True
    if instruction.clbits or instruction.is_directive() or instruction.is_control_flow():
        return False
    if whole_factors(instruction.operation, tuple(range(len(instruction.qubits))), {}) is not None:
        return True
    definition = definition_of(instruction.operation)
    return definition is not None and all(map(is_known_gate, definition.data))


def fence_name(operation: Operation) -> str | None:
    """The name of a measurement, reset or barrier, be it Qiskit's class or a bare `Instruction`."""
    shapes = {"measure": (1, 1), "reset": (1, 0), "barrier": (operation.num_qubits, 0)}
    if isinstance(operation, Gate) or shapes.get(operation.name) != (
        operation.num_qubits,
        operation.num_clbits,
    ):
        return None
    return operation.name if getattr(operation, "definition", None) is None else None


def definition_of(operation: Operation) -> Any:
    """The circuit that an operation stands for, or None. Cliffords and permutations are synthesised."""
    if (definition := getattr(operation, "definition", None)) is not None:
        return definition
    if type(operation) is Gate or operation.name in _QISKIT_GATES or operation.num_clbits:
        return None
    alone = QuantumCircuit(operation.num_qubits)
    alone.append(operation, alone.qubits)
    synthesised = HighLevelSynthesis(qubits_initially_zero=False)(alone)
    return None if operation.name in synthesised.count_ops() else synthesised
