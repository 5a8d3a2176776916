"""OpenQASM 3's `def` and assignments to bits. A subroutine's body is read anew for each call."""

import re
from collections.abc import Callable
from typing import NamedTuple

from zxphase.core.input_limits import MAX_GATES, quote, require_at_most
from zxphase.core.program import Bit, Register
from zxphase.errors import CircuitError
from zxphase.formats.assignments import ASSIGN
from zxphase.formats.qasm.calls import Call
from zxphase.formats.qasm.conditions import Test, read_bits
from zxphase.formats.qasm.declarations import FLOAT_BITS, parts, typed_value
from zxphase.formats.qasm.definitions import Fence
from zxphase.formats.qasm.expressions import compile_list, evaluate
from zxphase.formats.qasm.schedule import Schedule
from zxphase.formats.qasm.scope import NAME, Operand, Scope, split_list
from zxphase.formats.qasm.statements import Block, LocatedError, Statement, split_condition
from zxphase.formats.qasm.wrapping import with_unknown_turns
from zxphase.formats.values import Value

_SIZE = r"(?:\[([^\[\]]++)\]\s*+)?"
_HEADER = re.compile(rf"({NAME})\s*+\((.*)\)\s*+(?:->\s*+({NAME})\s*+{_SIZE})?", re.DOTALL)
_PARAMETER = re.compile(rf"\s*+({NAME})\s*+{_SIZE}({NAME})\s*+{_SIZE}")
_BITS = re.compile(rf"{_SIZE}({NAME})\s*+{_SIZE}(?:=(.*))?", re.DOTALL)
_ASSIGNMENT = re.compile(rf"({NAME}\s*+(?:\[[^\[\]]*+\]\s*+)?)([\^&|]?)=(?!=|\s*+measure\b)(.*)", re.DOTALL)
_CALL = re.compile(rf"\b({NAME})\s*+(?=\()")
_RETURN = re.compile(r"return\b\s*+(.*)", re.DOTALL)
_KINDS = {"qreg": "qubit", "creg": "bit", "bool": "bit"}
_TYPES = ("qubit", "bit", "int", "uint", "float", "angle")
_ASSIGN = Fence(ASSIGN, 1, 0)


class _Parameter(NamedTuple):
    kind: str
    size: int | None
    name: str


class _Subroutine(NamedTuple):
    parameters: list[_Parameter]
    bits: int  # that it returns
    body: Block
    ending: tuple[str, Statement] | None  # what follows its `return`
    source: str
    values: dict[str, Value | int]  # the constants from before it
    size: int  # in statements, with those of the subroutines that it calls


class Subroutines:
    """`read_block` reads the statements of a body, and `read_call` one that acts on qubits."""

    def __init__(
        self,
        scope: Scope,
        schedule: Schedule,
        read_block: Callable[[str, Block, Statement], None],
        read_call: Callable[[str, Statement], None],
    ) -> None:
        self.assigns = False  # whether the file has assignments or local bits
        self.wraps = False  # whether it passes an input as an angle
        self.homes: dict[Bit, Bit] = {}  # see `assignments.postponed`
        self._scope, self._schedule = scope, schedule
        self._read_block, self._read_call = read_block, read_call
        self._defined: dict[str, _Subroutine] = {}
        self._depth = -1  # of the body being read

    @property
    def is_in_body(self) -> bool:
        """Whether a statement here stands directly in a subroutine's body."""
        return self._scope.depth == self._depth

    def define(self, text: str, block: Block | None, statement: Statement) -> None:
        name, listed, kind, size = parts(_HEADER, text, "def f(qubit a) -> bit { ... }").groups()
        if block is None:
            raise CircuitError("expected the subroutine's body in '{' and '}'")
        if name in self._defined:
            raise CircuitError(f"subroutine {quote(name)} is already defined")
        if kind not in (None, "bit", "bool"):
            raise CircuitError(f"a subroutine that returns {quote(kind)} is not supported: return bits")
        parameters = [self._parameter(each) for each in split_list(listed)]
        if len({parameter.name for parameter in parameters}) < len(parameters):
            raise CircuitError(f"a name is repeated in {quote(listed)}")
        texts = [match[1].strip() for inner in block for match in inner]
        called = [match[1] for each in texts for match in _CALL.finditer(each) if not _is_gate_call(match)]
        if name in called:
            raise CircuitError(f"subroutine {quote(name)} is recursive, which is not supported")
        ending = None
        if texts and block[-1][-1][2] == ";" and (returned := _RETURN.match(texts[-1])):
            ending = (returned[1], Statement(statement.source, block[-1][0])) if returned[1] else None
            block = block[:-1]
        if any(re.search(r"\breturn\b", match[1]) for inner in block for match in inner):
            raise CircuitError("'return' is only supported as a subroutine's last statement")
        bits = self._scope.whole(size) if size else int(kind is not None)
        if (bits > 0) != (ending is not None):
            raise CircuitError(
                f"subroutine {quote(name)} needs both '-> bit' and a last 'return', or neither"
            )
        work = 1 + len(texts) + sum(self._defined[each].size for each in called if each in self._defined)
        self._defined[name] = _Subroutine(
            parameters,
            bits,
            block,
            ending,
            statement.source,
            dict(self._scope.values),
            min(work, MAX_GATES + 1),
        )

    def read(self, text: str, statement: Statement) -> bool:
        """Read the statement if it is an assignment or a call of a subroutine."""
        if "=" in text and self._scope.version != 2 and (match := _ASSIGNMENT.fullmatch(text)):
            self._scope.assume_version_3()
            target, operator, value = match.groups()
            register, index = self._scope.classical(target)
            self._assign(register, index, f"{target} {operator} ({value})" if operator else value, statement)
            return True
        if self._defined and (call := _CALL.match(text)) and call[1] in self._defined:
            arguments, rest = split_condition(text[call.end() :])
            if not rest:  # Stim's `rx(q[0])` is a subroutine, beside the gate `rx(0.1) q[0]`
                self._end([self._call(call[1], arguments, statement)], statement)
                return True
        return False

    def declare_local(self, text: str, statement: Statement) -> None:
        size, name, old_size, value = parts(_BITS, text, "bit[2] b;").groups()
        if name in self._scope.classical_registers:
            raise CircuitError(f"{quote(name)} is already declared")
        bits = self._scope.whole(size or old_size or "1")
        self._scope.classical_registers[name] = self._scope.local_bits(bits)
        self._scope.values = {other: each for other, each in self._scope.values.items() if other != name}
        if value is not None:
            self._read_call(f"{name} ={value}", statement)

    def _parameter(self, text: str) -> _Parameter:
        match = _PARAMETER.fullmatch(text)
        if not match or (kind := _KINDS.get(match[1], match[1])) not in _TYPES:
            raise CircuitError(f"the parameter {quote(text)} is not supported: use {', '.join(_TYPES)}")
        size = match[2] or match[4]
        return _Parameter(kind, self._scope.whole(size) if size else None, match[3])

    def _assign(
        self, target: Register, index: int | None, text: str, statement: Statement, is_last: bool = False
    ) -> None:
        """`is_last` says that the local bits in the text are never used again."""
        self.assigns = True
        scope, branch = self._scope, self._schedule.branch
        read = {scope.classical_registers.get(name) for name in re.findall(NAME, text)}
        tested = branch.condition.tests if branch and branch.condition else ()
        is_dead = target not in read and all(test.register != target.name for test in tested)
        results: dict[str, Register] = {}
        while call := next((each for each in _CALL.finditer(text) if each[1] in self._defined), None):
            arguments, rest = split_condition(text[call.end() :])
            if re.search(r"&&|\|\|", text[: call.start()]):
                raise CircuitError("a call after '&&' or '||' is not supported: use '&' or '|'")
            if not self._defined[call[1]].bits:
                raise CircuitError(f"subroutine {quote(call[1])} returns nothing")
            results[name := f"__result{len(results)}"] = self._call(call[1], arguments, statement)
            text = f"{text[: call.start()]} {name} {rest}"
        indices = range(target.size) if index is None else [index]
        scope.classical_registers.update(results)
        values = read_bits(text, len(indices), scope)
        for name in results:
            del scope.classical_registers[name]
        for place, value in zip(indices, values, strict=True):
            self._schedule.add(_assignment((target.name, place), value, statement))
            tests = () if isinstance(value, bool) or not is_dead else value.tests
            ending = [test for test in tests if is_last or test.register in dict(results.values())]
            if len(ending) == 1 and len(results) < 2:
                self.homes[ending[0].register, ending[0].bit or 0] = target.name, place
        self._end(list(results.values()), statement)

    def _call(self, name: str, arguments: str, statement: Statement) -> Register:
        """Read the body. The register holds what it returns."""
        scope, subroutine = self._scope, self._defined[name]
        require_at_most(self._schedule.work + subroutine.size, MAX_GATES, "gates after expansion")
        self._schedule.spend(1 + len(subroutine.body))
        values, quantum, classical = self._bound(name, _split_arguments(arguments), statement)
        result, outer = scope.local_bits(subroutine.bits), self._depth
        with scope.subroutine(values, quantum, classical):
            self._depth = scope.depth
            self._read_block("", subroutine.body, statement._replace(source=subroutine.source))
            if subroutine.ending:
                self._return(result, *subroutine.ending)
        self._depth = outer
        self._end(list(classical.values()), statement)
        return result

    def _return(self, result: Register, text: str, statement: Statement) -> None:
        try:
            if re.match(r"measure\b", text):
                self._scope.classical_registers["return"] = result
                self._read_call(f"return = {text}", statement)
                del self._scope.classical_registers["return"]
            else:
                self._assign(result, None, text, statement, is_last=True)
        except LocatedError:
            raise
        except CircuitError as error:
            raise statement.error(error) from None

    def _bound(
        self, name: str, arguments: list[str], statement: Statement
    ) -> tuple[dict[str, Value | int], dict[str, Operand], dict[str, Register]]:
        """The names that the body sees. Qubits are passed by reference, and all else by value."""
        scope, subroutine = self._scope, self._defined[name]
        if len(arguments) != len(subroutine.parameters):
            raise CircuitError(
                f"subroutine {quote(name)} takes {len(subroutine.parameters)} argument(s), "
                f"not {len(arguments)}"
            )
        values, quantum, classical = dict(subroutine.values), {}, {}
        qubits: list[int] = []
        for (kind, size, own), text in zip(subroutine.parameters, arguments, strict=True):
            values.pop(own, None)
            if not text.strip():
                raise CircuitError("an argument is missing before ','")
            if kind == "qubit":
                operand = scope.quantum(text)[0]
                span = range(operand, operand + 1) if isinstance(operand, int) else operand
                if len(span) != (size or 1):
                    raise CircuitError(
                        f"{quote(own)} of {quote(name)} takes {size or 1} qubit(s), not {len(span)}"
                    )
                quantum[own] = span if size else span[0]
                qubits += span
            elif kind == "bit":
                classical[own] = scope.local_bits(size or 1)
                self._assign(classical[own], None, text, statement)
            elif kind in ("float", "angle"):
                values[own] = value = dict(evaluate(compile_list(text, scope.values, scope.version)[0])[0])
                if kind == "angle" and not any(variables for variables, _ in value):
                    values[own] = typed_value(kind, size, own, text, scope)
                elif kind == "angle":
                    values[own] = self._wrapped(value, size, f"{quote(own)} of {quote(name)}")
            else:
                values[own] = typed_value(kind, size, own, text, scope)
        if len(set(qubits)) < len(qubits):
            raise CircuitError(f"a qubit is repeated in the call of {quote(name)}")
        return values, quantum, classical

    def _wrapped(self, value: Value, bits: int | None, parameter: str) -> Value:
        """A value that depends on inputs, as an `angle` of so many bits."""
        bits = min(bits or FLOAT_BITS, FLOAT_BITS)
        if any(value == held and size <= bits for held, size in self._scope.angle_inputs):
            return value
        if bits < FLOAT_BITS:
            raise CircuitError(f"an input cannot be rounded to the angle {parameter}: make that a float")
        self.wraps = True
        return with_unknown_turns(value, f"{parameter} = {value}")

    def _end(self, registers: list[Register], statement: Statement) -> None:
        """Local bits are cleared under any condition, so that nothing is kept for their sake."""
        self.assigns = True
        self._schedule.spend(sum(size for _, size in registers))
        self._schedule.calls += [
            _assignment((name, index), False, statement) for name, size in registers for index in range(size)
        ]


def _assignment(bit: Bit, value: Test, statement: Statement) -> Call:
    return Call(statement, _ASSIGN, (value,), (), None, bit)


def _is_gate_call(call: re.Match[str]) -> bool:
    """Whether operands follow the brackets."""
    return bool(re.match(rf"{NAME}|\$", split_condition(call.string[call.end() :])[1]))


def _split_arguments(text: str) -> list[str]:
    """A comma inside the brackets of another call ends no argument."""
    arguments: list[str] = []
    depth = 0
    for part in split_list(text):
        if depth:
            arguments[-1] += "," + part
        else:
            arguments.append(part)
        depth += part.count("(") - part.count(")")
    return arguments
