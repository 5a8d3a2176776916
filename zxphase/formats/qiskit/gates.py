"""Between Qiskit's instructions and the gate list, with the global phase kept."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from qiskit.circuit import Barrier, CircuitInstruction, Gate, Measure, QuantumCircuit, Reset

from zxphase.core.angles import Angle, Symbolic, polynomial
from zxphase.core.program import Op, Program, Register

_NOISE = 1e-13  # in units of pi: what Qiskit's numeric synthesis leaves on a multiple of pi/4


class Stretch:
    """A stretch of a Qiskit circuit as a gate list, and the `phase` that the list lacks.

    Parameters become symbols, and so do angles that are no multiples of pi/4. The optimizer then only adds
    and negates angles, which is what lets `phase_between` find the global phase at any size.
    """

    def __init__(self) -> None:
        self.ops: list[Op] = []
        self.phase: Any = 0.0
        self._symbols: dict[Any, tuple[str, Any]] = {}  # a key for each value, to its name and radians

    def program(self, qubits: int, clbits: int) -> Program:
        cregs = (Register("c", clbits),) if clbits else ()
        symbols = tuple(name for name, _ in self._symbols.values())
        return Program(qubits, self.ops, cregs=cregs, symbols=symbols)

    def read(self, instruction: CircuitInstruction, qubits: tuple[int, ...], clbits: Sequence[int]) -> None:
        """Append an instruction for which `is_readable` holds."""
        name = instruction.name
        if not instruction.is_standard_gate() and not isinstance(instruction.operation, Gate):
            self.ops.append(Op(name, qubits, destination=("c", clbits[0]) if clbits else None))
        elif instruction.is_standard_gate() and name in ("h", "cx", "cz", "rx", "ry", "rz"):
            self.ops.append(Op(name, qubits, tuple(map(self._angle, instruction.params))))
        elif instruction.is_standard_gate() and name == "u":
            theta, phi, lam = instruction.params
            self.phase += (phi + lam) / 2
            for axis, radians in ("rz", lam), ("ry", theta), ("rz", phi):
                if (angle := self._angle(radians)) != 0:
                    self.ops.append(Op(axis, qubits, (angle,)))
        elif (definition := instruction.operation.definition) is not None:  # only the identity has none
            self.phase += definition.global_phase
            for inner in definition.data:
                self.read(inner, tuple(qubits[definition.find_bit(bit).index] for bit in inner.qubits), ())

    def write(self, ops: Iterable[Op], circuit: QuantumCircuit, wires: Sequence[int]) -> None:
        """Append `ops`, which use this stretch's symbols, to `circuit` with qubit k on `wires[k]`."""
        values = dict(self._symbols.values())
        for op in ops:
            qubits = [wires[qubit] for qubit in op.qubits]
            radians = [_radians(angle, values) for angle in op.angles]
            if op.destination:
                circuit.measure(qubits[0], op.destination[1])
            elif op.name == "u3":
                theta, phi, lam = radians
                circuit.rz(lam, *qubits)
                circuit.ry(theta, *qubits)
                circuit.rz(phi, *qubits)
            else:
                getattr(circuit, op.name)(*radians, *qubits)

    def _angle(self, radians: Any) -> Angle:
        if getattr(radians, "parameters", None):
            return self._symbol(radians, radians)
        half_turns = float(radians) / math.pi
        if abs(half_turns - round(4 * half_turns) / 4) < _NOISE:
            return Fraction(round(4 * half_turns), 4)
        # Angles that differ by a sign or a Clifford share a symbol, so that they can still cancel.
        clifford = Fraction(round(2 * half_turns), 2)
        rest = half_turns - clifford
        return self._symbol(round(abs(rest), 14), abs(rest) * math.pi) * (1 if rest > 0 else -1) + clifford

    def _symbol(self, key: Any, radians: Any) -> Angle:
        name, _ = self._symbols.setdefault(key, (f"a{len(self._symbols)}", radians))
        return polynomial({((name, 1),): Fraction(1)})


def is_readable(instruction: CircuitInstruction) -> bool:
    """Whether this is a measurement, reset or barrier, or a gate made of standard gates."""
    if instruction.is_standard_gate():
        return True
    operation = instruction.operation
    if isinstance(operation, Gate):
        return operation.definition is not None and all(map(is_readable, operation.definition.data))
    return isinstance(operation, Measure | Reset | Barrier) and operation.label is None


def _radians(angle: Angle, values: dict[str, Any]) -> Any:
    if not isinstance(angle, Symbolic):
        return float(angle) * math.pi
    return sum(float(factor) * (values[term[0][0]] if term else math.pi) for term, factor in angle.terms)
