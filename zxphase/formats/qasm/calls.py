"""The statements that act on qubits: checked and sized when read, and expanded later."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from zxphase.core.angles import Angle
from zxphase.core.program import Condition, Op
from zxphase.errors import CircuitError
from zxphase.formats.gates import StandardGate
from zxphase.formats.qasm.definitions import Fence, Gate, bind, expand
from zxphase.formats.qasm.expressions import compile_list, evaluate, literal_angle
from zxphase.formats.qasm.library import Library, check_shape
from zxphase.formats.qasm.scope import Operand, Scope, broadcast_width, split_list
from zxphase.formats.qasm.statements import Statement, split_call
from zxphase.formats.values import Value, as_angle

_ASSIGNED_MEASUREMENT = re.compile(r"([^=]++)=\s*+measure\b(.*)", re.DOTALL)
_MEASURE = Fence("measure", 0, 1)
_RESET = Fence("reset", 0, 1)


@dataclass(slots=True)
class Call:
    statement: Statement
    gate: Gate
    arguments: Sequence[Any]
    operands: Sequence[Any]  # each an `Operand`
    width: int | None = None  # how many times it applies, if an operand is a whole register
    destination: tuple[str, int] | None = None  # of the first qubit measured
    condition: Condition | None = None
    ops: list[Op] | None = None  # its expansion, once known

    @property
    def size(self) -> int:
        return (self.gate.size or 1) * (self.width or 1)

    def overwrites(self, condition: Condition) -> bool:
        """Whether this measures into a bit that the condition reads."""
        if self.destination is None or self.destination[0] != condition.register:
            return False
        return condition.bit is None or 0 <= condition.bit - self.destination[1] < self.size

    def expanded(self) -> list[Op]:
        if self.width is None:
            ops = expand(self.gate, self.arguments, self.operands)
        else:
            ops = []
            for index in range(self.width):
                qubits = [each if isinstance(each, int) else each[index] for each in self.operands]
                ops += expand(self.gate, self.arguments, qubits)
        if self.destination:
            register, first = self.destination
            ops = [op._replace(destination=(register, bit)) for bit, op in enumerate(ops, first)]
        if self.condition:
            ops = [op if op.name == "barrier" else op._replace(condition=self.condition) for op in ops]
        return ops


class CallReader:
    def __init__(self, scope: Scope, library: Library) -> None:
        self._scope = scope
        self._library = library
        self._angles: dict[str, Angle] = {}  # by their text

    def read(self, text: str, statement: Statement) -> Call:
        if "=" in text and (assignment := _ASSIGNED_MEASUREMENT.fullmatch(text)):
            return self._measurement(assignment[2], assignment[1], statement)
        name, arguments, rest = split_call(text)
        if name == "measure" and not arguments:
            qubits, arrow, bits = rest.partition("->")
            if not arrow:
                raise CircuitError("'measure' needs a destination, as in 'measure q[0] -> c[0]'")
            return self._measurement(qubits, bits, statement)
        if name == "barrier" and not arguments:
            return self._barrier(rest, statement)
        if "=" in rest and name not in self._library.gates:
            self._library.refuse_keyword(name)
            raise CircuitError("classical assignment is not supported")
        gate = _RESET if name == "reset" else self._library.find(name)
        if rest.startswith("("):
            raise CircuitError("a '(' is never closed")
        bound = self._arguments(gate, arguments)
        operands = self._scope.quantum(rest)
        if len(bound) != gate.angles or len(operands) != gate.qubits:
            check_shape(name, gate, len(bound), len(operands))
        width = broadcast_width(operands) if range in map(type, operands) else None
        if len(operands) > 1 and (width or len(set(operands)) < len(operands)):
            self._refuse_repeats(operands)
        return Call(statement, gate, bound, operands, width)

    def _arguments(self, gate: Gate, text: str) -> Sequence[Any]:
        if not text:
            return ()
        parts = split_list(text)  # no function takes two arguments, so each comma ends an expression
        if isinstance(gate, StandardGate) and len(parts) == gate.angles:
            return [self._angle(part) for part in parts]
        return bind(gate, self._values(text))

    def _angle(self, text: str) -> Angle:
        angle = self._angles.get(text)
        if angle is None:
            angle = literal_angle(text)
            if angle is None:
                if not text.strip():
                    raise CircuitError("a parameter is missing before ','")
                angle = as_angle(self._values(text)[0], periodic=True)
            self._angles[text] = angle
        return angle

    def _values(self, text: str) -> list[Value]:
        return evaluate(compile_list(text, self._scope.values)[0])

    def _refuse_repeats(self, operands: list[Operand]) -> None:
        spans = sorted((o, o + 1) if isinstance(o, int) else (o.start, o.stop) for o in operands)
        for (_, stop), (start, _) in pairwise(spans):
            if start < stop:
                raise CircuitError(f"qubit {self._scope.qubit_name(start)} is repeated in one gate")

    def _measurement(self, qubits: str, bits: str, statement: Statement) -> Call:
        operands = self._scope.quantum(qubits)
        check_shape("measure", _MEASURE, 0, len(operands))
        register, bit = self._scope.classical(bits)
        width, room = broadcast_width(operands), register.size if bit is None else 1
        if width != room:
            raise CircuitError(f"cannot measure {width} qubit(s) into {room} bit(s)")
        return Call(statement, _MEASURE, (), operands, width, (register.name, bit or 0))

    def _barrier(self, text: str, statement: Statement) -> Call:
        operands = dict.fromkeys(self._scope.quantum(text) or [range(self._scope.qubits)])
        spans = ((each,) if isinstance(each, int) else each for each in operands)
        qubits = tuple(dict.fromkeys(qubit for span in spans for qubit in span))
        fence = Fence("barrier", 0, len(qubits), size=len(qubits))
        return Call(statement, fence, (), qubits, None if qubits else 0)
