"""The statements that act on qubits: checked and sized when read, and expanded later."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from zxphase.core.angles import Angle
from zxphase.core.controlled import checked_size, confined
from zxphase.core.delays import read_delay
from zxphase.core.program import Compound, Condition, Op
from zxphase.errors import CircuitError
from zxphase.formats.controls.builtins import GLOBAL_PHASE, Builtin
from zxphase.formats.controls.factors import FEWEST_TO_BORROW
from zxphase.formats.qasm.definitions import DefinedGate, Fence, Gate, bind, expand, keeping_edge
from zxphase.formats.qasm.expressions import compile_list, evaluate, literal_angle
from zxphase.formats.qasm.library import Library, check_shape, is_global_phase
from zxphase.formats.qasm.scope import Operand, Scope, broadcast_width, split_list
from zxphase.formats.qasm.statements import Statement, split_call
from zxphase.formats.values import Value, as_angle

_ASSIGNED_MEASUREMENT = re.compile(r"([^=]++)=\s*+measure\b(.*)", re.DOTALL)
_DELAY = re.compile(r"\s*+\[([^\[\]]*+)\](.*)", re.DOTALL)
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
    condition: Condition | Compound | None = None
    spare: Sequence[int] = ()  # the qubits that it may borrow
    is_boxed: bool = False
    ops: list[Op] | None = None  # its expansion, once known

    def overwrites(self, condition: Condition) -> bool:
        """Whether this measures into a bit that the condition reads."""
        if self.destination is None or self.destination[0] != condition.register:
            return False
        return condition.bit is None or 0 <= condition.bit - self.destination[1] < (self.width or 1)

    def expanded(self) -> list[Op]:
        if self.width is None and isinstance(self.gate, Builtin):
            ops = keeping_edge(self.gate.lower(*self.arguments, *self.operands), self.operands)
        elif self.width is None:
            ops = expand(self.gate, self.arguments, self.operands, self.spare)
        else:
            ops, size = [], 0
            for index in range(self.width):
                qubits = [each if isinstance(each, int) else each[index] for each in self.operands]
                ops += (gates := expand(self.gate, self.arguments, qubits, self.spare))
                size = checked_size(gates, size)
        if self.destination:
            register, first = self.destination
            ops = [op._replace(destination=(register, bit)) for bit, op in enumerate(ops, first)]
        if self.condition:
            ops = [op if op.name == "barrier" else Op(*op[:4], self.condition, *op[5:]) for op in ops]
        return confined(ops) if self.is_boxed else ops


def barrier_call(operands: Iterable[Operand], statement: Statement, ordered: bool = False) -> Call:
    spans = ((each,) if isinstance(each, int) else each for each in dict.fromkeys(operands))
    qubits = list(dict.fromkeys(qubit for span in spans for qubit in span))
    fence = Fence("barrier", 0, len(qubits), size=len(qubits))
    return Call(statement, fence, (), sorted(qubits) if ordered else qubits, None if qubits else 0)


class CallReader:
    def __init__(self, scope: Scope, library: Library) -> None:
        self._scope = scope
        self._library = library

    def read(self, text: str, statement: Statement) -> list[Call]:
        if "=" in text and (assignment := _ASSIGNED_MEASUREMENT.fullmatch(text)):
            return [self._measurement(assignment[2], assignment[1], statement)]
        if "@" in text:
            return [self._gate(*self._library.find_modified(text), statement)]
        name, arguments, rest = split_call(text)
        if (gate := self._library.gates.get(name)) is not None:
            return [] if gate is GLOBAL_PHASE else [self._gate(name, gate, arguments, rest, statement)]
        if name == "measure" and not arguments:
            qubits, arrow, bits = rest.partition("->")
            if not arrow:
                raise CircuitError("'measure' needs a destination, as in 'measure q[0] -> c[0]'")
            return [self._measurement(qubits, bits, statement)]
        if name == "barrier" and not arguments:
            return [barrier_call(self._listed_or_all(rest), statement)]
        if name == "delay" and not arguments and (delay := _DELAY.fullmatch(rest)):
            return self._delay(delay[1], delay[2], statement)
        if "=" in rest:
            self._library.refuse_keyword(name)
            raise CircuitError(
                "classical assignment is only supported in OpenQASM 3, with '=', '^=', '&=' or '|='"
            )
        gate = _RESET if name == "reset" else self._library.find(name)
        return [self._gate(name, gate, arguments, rest, statement)]

    def _gate(self, name: str, gate: Gate, arguments: str, rest: str, statement: Statement) -> Call:
        if rest[:1] == "(":
            raise CircuitError("a '(' is never closed")
        operands = self._scope.quantum(rest)
        spare: Sequence[int] = ()
        if not isinstance(gate, Builtin):
            gate = gate.standard or gate if isinstance(gate, DefinedGate) else gate
            if getattr(gate, "depth", 0):  # it has modifiers
                operands = operands[: gate.qubits] if is_global_phase(gate) else operands
                spare = self._scope.spare() if gate.qubits >= FEWEST_TO_BORROW else ()
        bound = self._arguments(gate, arguments) if arguments else ()
        if len(bound) != gate.angles or len(operands) != gate.qubits:
            check_shape(name, gate, len(bound), len(operands))
        width = broadcast_width(operands) if range in map(type, operands) else None
        if len(operands) > 1 and (width or len(set(operands)) < len(operands)):
            self._refuse_repeats(operands)
        return Call(statement, gate, bound, operands, width, None, None, spare)

    def _arguments(self, gate: Gate, text: str) -> Sequence[Any]:
        parts = split_list(text)  # no function takes two arguments, so each comma ends an expression
        if isinstance(gate, Builtin) and len(parts) == gate.angles:
            return [self._angle(part) for part in parts]
        return bind(gate, self._values(text))

    def _angle(self, text: str) -> Angle:
        angle = self._scope.angles.get(text)
        if angle is None:
            angle = literal_angle(text)
            if angle is None:
                if not text.strip():
                    raise CircuitError("a parameter is missing before ','")
                angle = as_angle(self._values(text)[0], periodic=True)
            self._scope.angles[text] = angle
        return angle

    def _values(self, text: str) -> list[Value]:
        return evaluate(compile_list(text, self._scope.values, self._scope.version)[0])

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
        self._scope.measured.update([first] if isinstance(first := operands[0], int) else first)
        return Call(statement, _MEASURE, (), operands, width, (register.name, bit or 0))

    def _listed_or_all(self, text: str) -> list[Operand]:
        return self._scope.quantum(text) or [range(self._scope.qubits)]

    def _delay(self, duration: str, operands: str, statement: Statement) -> list[Call]:
        """A delay of several qubits starts on all of them at once, which a barrier says."""
        name, parameters = read_delay(duration)
        barrier = barrier_call(self._listed_or_all(operands), statement)
        fence = Fence(name, len(parameters), 1, opaque=True)
        calls = [Call(statement, fence, parameters, [qubit]) for qubit in barrier.operands]
        return [barrier, *calls] if len(calls) > 1 else calls
