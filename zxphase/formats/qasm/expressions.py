"""The expression grammar of OpenQASM, compiled to postfix steps so that gate bodies are parsed once."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from zxphase.core.angles import from_half_turns
from zxphase.core.input_limits import MAX_EXPRESSION_LENGTH, MAX_NESTING, quote, require_at_most
from zxphase.errors import CircuitError
from zxphase.formats import values
from zxphase.formats.values import Value

Step = Value | int | tuple[int, Callable[..., Value]]
"""Push a constant; push the gate's argument of this number; or apply a function to so many operands."""

DIGITS = r"[0-9]++(?:_[0-9]++)*+"
OTHER_BASE = r"0[xX](?:_?[0-9a-fA-F])++|0[bB](?:_?[01])++|0[oO](?:_?[0-7])++"
_NUMBER = rf"{OTHER_BASE}|(?:{DIGITS}(?:\.(?:{DIGITS})?)?|\.{DIGITS})(?:[eE][-+]?{DIGITS})?"
_TOKEN = re.compile(rf"({_NUMBER})|([^\W\d]\w*+|\*\*|\S)")
_DECIMAL = re.compile(r"\s*+(pi\*)?(-?[0-9]{1,20}\.[0-9]++(?:e-[0-9]++)?)(\*pi)?\s*+")
_RATIO = re.compile(r"\s*+(-?[0-9]{1,40})\*pi/([1-9][0-9]{0,40})\s*+")
_SIGN_PRECEDENCE = 3
_OPERATORS = {
    "+": (1, values.add),
    "-": (1, values.subtract),
    "*": (2, values.multiply),
    "/": (2, values.divide),
    "%": (2, values.remainder),
    "^": (4, values.power),
    "**": (4, values.power),
}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log")},
    **{prefix + name: getattr(math, "a" + name) for name in ("sin", "cos", "tan") for prefix in ("a", "arc")},
    "ln": math.log,
}
CONSTANTS: dict[str, Value] = {
    **{name: {values.TIMES_PI: Fraction(1)} for name in ("pi", "π")},
    **{name: {values.TIMES_PI: Fraction(2)} for name in ("tau", "τ")},
    **{name: values.number(math.e) for name in ("euler", "\u2107")},
}


class Whole(Value):
    """The value of a name whose type is an integer."""


def _truncated_quotient(left: Value, right: Value) -> Value:
    return values.number(Fraction(int(values.as_fraction(values.divide(left, right), "an integer"))))


def _exact_quotient(left: Value, right: Value) -> Value:
    """OpenQASM 3 drops the remainder, which in an angle hardly any author or exporter means."""
    quotient = values.divide(left, right)
    a, b, ratio = (values.as_fraction(each, "an integer") for each in (left, right, quotient))
    if a.denominator == b.denominator == 1 < ratio.denominator:
        written, real = quote(f"{a}/{b}", 24), quote(f"{a}.0/{b}", 24)
        raise CircuitError(f"OpenQASM 3 divides integers as integers, so {written} is rounded: write {real}")
    return quotient


def _call(name: str, operand: Value) -> Value:
    return values.number(FUNCTIONS[name](values.as_float(operand, f"the argument of {name}")))


class _Compiler:
    """Precedence climbing over one comma-separated list. Each step returns whether it has read an integer."""

    def __init__(self, text: str, scope: Mapping[str, Value | int], version: int, integers: bool) -> None:
        self.typed = version == 3
        self.quotient = _truncated_quotient if integers else _exact_quotient
        self.tokens = [("", ""), *reversed(_TOKEN.findall(text))]  # (number, other), the next one last
        self.scope = scope
        self.steps: list[Step] = []

    def compile(self) -> list[Step]:
        while len(self.tokens) > 1:
            self._expression(0, 0)
            if len(self.tokens) > 1:
                self._expect(",")
        return self.steps

    def _expect(self, symbol: str) -> None:
        found = "".join(self.tokens.pop())
        if found != symbol:
            raise _unexpected(found, repr(symbol))

    def _expression(self, weakest: int, depth: int) -> bool:
        require_at_most(depth, MAX_NESTING, "levels of nesting in an expression")
        whole = self._operand(depth + 1)
        while (operator := _OPERATORS.get(self.tokens[-1][1])) and operator[0] > weakest:
            symbol = self.tokens.pop()[1]
            if symbol == "^" and self.typed:
                raise CircuitError("in OpenQASM 3 '^' is exclusive or, not a power: write '**'")
            precedence, function = operator
            whole &= self._expression(min(precedence, _SIGN_PRECEDENCE), depth + 1)  # powers group right
            self.steps.append((2, self.quotient if whole and self.typed and symbol == "/" else function))
        return whole

    def _operand(self, depth: int) -> bool:
        literal, token = self.tokens.pop()
        if literal[1:2].lower() in ("x", "b", "o"):
            require_at_most(len(literal), values.EXACT_BITS // 4, "digits in an integer")
            literal = str(int(literal, 0))
        if literal := literal.replace("_", ""):
            if math.isinf(number := float(literal)):
                raise CircuitError(f"the number {quote(literal)} is too large")
            exact = literal.isdigit() and len(literal) <= values.EXACT_BITS
            self.steps.append(values.number(Fraction(int(literal))) if exact else {values.PLAIN: number})
            return exact
        if token in self.scope:
            self.steps.append(self.scope[token])
            return isinstance(self.scope[token], Whole)
        if token in ("+", "-"):
            whole = self._expression(_SIGN_PRECEDENCE, depth)
            if token == "-":
                self.steps.append((1, values.negate))
            return whole
        if token in ("(", "float") or token in FUNCTIONS:
            if token != "(":
                self._expect("(")
            whole = self._expression(0, depth)
            self._expect(")")
            if token in FUNCTIONS:
                self.steps.append((1, partial(_call, token)))
            return whole and token == "("
        if token.isidentifier():
            raise CircuitError(f"unknown name {quote(token)} in an expression")
        raise _unexpected(token, "a number, a name or '('")


def _unexpected(found: str, wanted: str) -> CircuitError:
    return CircuitError(f"expected {wanted} in an expression, found {quote(found) if found else 'its end'}")


def compile_list(
    text: str, scope: Mapping[str, Value | int], version: int, integers: bool = False
) -> tuple[list[Step], int]:
    """Compile comma-separated expressions; `scope` gives each name's step. Also returns how many they are.

    With `integers` they are indices or counts, where a division drops its remainder.
    """
    require_at_most(len(text), MAX_EXPRESSION_LENGTH, "characters in a gate's arguments")
    steps = _Compiler(text, scope, version, integers).compile()
    return steps, sum(1 - step[0] if isinstance(step, tuple) else 1 for step in steps)


def evaluate(steps: Sequence[Step], arguments: Sequence[Value] = ()) -> list[Value]:
    stack: list[Value] = []
    try:
        for step in steps:
            if isinstance(step, tuple):
                operands, function = step
                stack[-operands:] = [function(*stack[-operands:])]
            else:
                stack.append(arguments[step] if isinstance(step, int) else step)
    except CircuitError:
        raise
    except ZeroDivisionError:
        raise CircuitError("division by zero") from None
    except OverflowError:
        raise CircuitError("a number is too large") from None
    except ValueError:
        raise CircuitError("a function or power has no real value here") from None
    return stack


def literal_angle(text: str) -> Fraction | None:
    """A short cut for `0.3`, `0.3*pi` and `3*pi/8`, which fill exported files. None for anything else."""
    if match := _DECIMAL.fullmatch(text):
        if not (match[1] or match[3]):
            return values.radians_as_angle(float(match[2]), periodic=True)
        return None if match[1] and match[3] else from_half_turns(float(match[2]))
    if match := _RATIO.fullmatch(text):
        return Fraction(int(match[1]), int(match[2]))
    return None
