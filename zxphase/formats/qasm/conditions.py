"""The conditions of `if`. One that does not depend on a measurement is just True or False."""

import re
from collections.abc import Container

from zxphase.core.input_limits import MAX_BLOCK_DEPTH, MAX_EXPRESSION_LENGTH, quote, require_at_most
from zxphase.core.program import Compound, Condition, Register
from zxphase.errors import CircuitError
from zxphase.formats.qasm.expressions import DIGITS, OTHER_BASE
from zxphase.formats.qasm.scope import NAME, Scope, integer

Test = Condition | Compound | bool

_TOKEN = re.compile(rf"""{NAME}(?:\s*+\[[^\[\]]*+\])?|[0-9]\w*+|"[01_]++"|&&|\|\||[=!]=|\S""")
_PLAIN = re.compile(rf"\s*+({NAME})\s*+==\s*+([0-9]++)\s*+")
_LITERAL = re.compile(rf"""{OTHER_BASE}|(?P<decimal>{DIGITS})|"(?P<bits>[01](?:_?[01])*+)\"""")
_WEAKEST_FIRST = ("||", "&&", "|", "^", "&")
_LOGICAL = {"|": "||", "&": "&&"}  # on single bits they are the same


def negation(test: Test) -> Test:
    if isinstance(test, bool):
        return not test
    if isinstance(test, Compound):
        return test.parts[0] if test.operator == "!" else Compound("!", (test,))
    return Compound("!", (test,)) if test.bit is None else test._replace(value=1 - test.value)


def joined(operator: str, tests: list[Test]) -> Test:
    constants = [test for test in tests if isinstance(test, bool)]
    if operator != "^" and (operator == "||") in constants:
        return operator == "||"
    parts: list[Condition | Compound] = []
    for test in tests:
        if not isinstance(test, bool):
            parts += test.parts if isinstance(test, Compound) and test.operator == operator else [test]
    whole: Test = (
        Compound(operator, tuple(parts)) if len(parts) > 1 else parts[0] if parts else operator == "&&"
    )
    return negation(whole) if operator == "^" and sum(constants) % 2 else whole


def stored(test: Condition | Compound, single_bits: Container[str]) -> Condition | Compound:
    """As a program holds it: the only bit of a register is the register."""
    if isinstance(test, Compound):
        return Compound(test.operator, tuple(stored(part, single_bits) for part in test.parts))
    return test._replace(bit=None) if test.bit == 0 and test.register in single_bits else test


def read_condition(text: str, scope: Scope) -> Test:
    """The condition, in which a test of one bit always names that bit."""
    plain = _PLAIN.fullmatch(text)
    if plain and plain[1] not in scope.values and (register := scope.classical_registers.get(plain[1])):
        return _holding(register, None, integer(plain[2]))
    require_at_most(len(text), MAX_EXPRESSION_LENGTH, "characters in a condition")
    parser = _Parser(text, scope, f"the condition {quote(text)}")
    test = parser.chain(0, 0)
    parser.expect("")
    return test


def read_bits(text: str, size: int, scope: Scope) -> list[Test]:
    """The value of each bit of an expression that is assigned to so many."""
    require_at_most(len(text), MAX_EXPRESSION_LENGTH, "characters in an expression")
    values = []
    for index in range(size):
        own = (
            text
            if size == 1
            else " ".join(_bit_of(token, index, size, scope) for token in _TOKEN.findall(text))
        )
        parser = _Parser(own, scope, f"the value {quote(text)}")
        values.append(parser.chain(0, 0))
        parser.expect("")
        if parser.wide:
            raise CircuitError(f"cannot assign {quote(text)} to one bit")
    return values


def _bit_of(token: str, index: int, size: int, scope: Scope) -> str:
    """A token of a bitwise expression on registers, for one of their bits."""
    if token in ("^", "&", "|", "~", "(", ")"):
        return token
    if (number := _literal(token)) is not None and not number >> size:
        return str(number >> index & 1)
    if token in scope.classical_registers and scope.classical_registers[token].size == size:
        return f"{token}[{index}]"
    raise CircuitError(
        f"{quote(token)} is not supported in a value of {size} bits: use '^', '&', '|' and '~' on registers"
    )


def _literal(token: str) -> int | None:
    if not (literal := _LITERAL.fullmatch(token)):
        return None
    if literal["decimal"]:
        return integer(token)
    return int(literal["bits"], 2) if literal["bits"] else int(token, 0)


def _equality(operand: str | int, value: int, scope: Scope) -> Test:
    if isinstance(operand, int):
        return operand == value
    return _holding(*scope.classical(operand), value)


def _holding(register: Register, bit: int | None, value: int) -> Test:
    if value < 0 or value.bit_length() > (register.size if bit is None else 1):
        return False
    return Condition(register.name, value, 0 if register.size == 1 else bit)


class _Parser:
    def __init__(self, text: str, scope: Scope, subject: str) -> None:
        self._tokens = ["", *reversed(_TOKEN.findall(text))]  # the next one last
        self._subject, self._scope = subject, scope
        self.wide = 0  # how many operands so far stood alone, yet had more than one bit

    def _refusal(self) -> CircuitError:
        known = "'==', '!=', '!', '&&', '||' and '^' on bits"
        return CircuitError(f"{self._subject} is not supported: use {known}")

    def _takes(self, token: str) -> bool:
        return self._tokens[-1] == token and self._tokens.pop() == token

    def expect(self, token: str) -> None:
        if not self._takes(token):
            raise self._refusal()

    def chain(self, level: int, depth: int) -> Test:
        if level == len(_WEAKEST_FIRST):
            return self._comparison(depth)
        operator, wide = _WEAKEST_FIRST[level], self.wide
        tests = [self.chain(level + 1, depth)]
        while self._takes(operator):
            tests.append(self.chain(level + 1, depth))
        if len(tests) > 1 and len(operator) == 1 and self.wide > wide:
            raise self._refusal()
        return joined(_LOGICAL.get(operator, operator), tests) if len(tests) > 1 else tests[0]

    def _comparison(self, depth: int) -> Test:
        if self._tokens[-1] in ("!", "~", "("):
            return self._unary(depth)
        left = self._operand()
        if self._tokens[-1] not in ("==", "!="):
            return self._truth(left)
        equal, right = self._tokens.pop() == "==", self._operand()
        operand, value = (right, left) if isinstance(left, int) else (left, right)
        if not isinstance(value, int):
            raise self._refusal()
        test = _equality(operand, value, self._scope)
        return test if equal else negation(test)

    def _unary(self, depth: int) -> Test:
        require_at_most(depth, MAX_BLOCK_DEPTH, "levels of nesting in a condition")
        wide = self.wide
        if self._takes("("):
            test = self.chain(0, depth + 1)
            self.expect(")")
        elif (bitwise := self._takes("~")) or self._takes("!"):
            test = negation(self._unary(depth + 1))
            if bitwise and self.wide > wide:
                raise self._refusal()
        else:
            test = self._truth(self._operand())
        return test

    def _truth(self, operand: str | int) -> Test:
        is_zero = _equality(operand, 0, self._scope)
        self.wide += is_zero.bit is None if isinstance(is_zero, Condition) else operand not in (0, 1)
        return negation(is_zero)

    def _operand(self) -> str | int:
        """A number, or the text of a register or bit."""
        token = self._tokens.pop()
        if token in ("true", "false"):
            return int(token == "true")
        if (number := _literal(token)) is not None:
            return number
        if not re.match(NAME, token) or self._tokens[-1] == "(":
            raise self._refusal()
        return self._scope.whole(token) if token in self._scope.values else token
