"""The expression grammar of OpenQASM, compiled to postfix steps so that gate bodies are parsed once."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from zxphase.core.angles import from_half_turns
from zxphase.errors import CircuitError
from zxphase.formats import values
from zxphase.formats.limits import MAX_EXPRESSION_LENGTH, MAX_NESTING, quote, require_at_most
from zxphase.formats.values import Value

Step = Value | int | tuple[int, Callable[..., Value]]
"""Push a constant; push the gate's argument of this number; or apply a function to so many operands."""

_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_TOKEN = re.compile(rf"({_NUMBER})|([^\W\d]\w*+|\*\*|\S)")
_DECIMAL = re.compile(r"\s*+(pi\*)?(-?[0-9]{1,20}\.[0-9]++(?:e-[0-9]++)?)(\*pi)?\s*+")
_RATIO = re.compile(r"\s*+(-?[0-9]{1,40})\*pi/([1-9][0-9]{0,40})\s*+")
_SIGN_PRECEDENCE = 3
_OPERATORS = {
    "+": (1, values.add),
    "-": (1, values.subtract),
    "*": (2, values.multiply),
    "/": (2, values.divide),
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
    "euler": values.number(math.e),
}


def _call(name: str, operand: Value) -> Value:
    return values.number(FUNCTIONS[name](values.as_float(operand, f"the argument of {name}")))


class _Compiler:
    """Precedence climbing over one comma-separated list."""

    def __init__(self, text: str, scope: Mapping[str, Value | int]) -> None:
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

    def _expression(self, weakest: int, depth: int) -> None:
        require_at_most(depth, MAX_NESTING, "levels of nesting in an expression")
        self._operand(depth + 1)
        while (operator := _OPERATORS.get(self.tokens[-1][1])) and operator[0] > weakest:
            self.tokens.pop()
            precedence, function = operator
            self._expression(min(precedence, _SIGN_PRECEDENCE), depth + 1)  # powers group to the right
            self.steps.append((2, function))

    def _operand(self, depth: int) -> None:
        literal, token = self.tokens.pop()
        if literal:
            if math.isinf(float(literal)):
                raise CircuitError(f"the number {quote(literal)} is too large")
            exact = literal.isdigit() and len(literal) <= values.EXACT_BITS
            self.steps.append(values.number(Fraction(int(literal)) if exact else float(literal)))
        elif token in self.scope:
            self.steps.append(self.scope[token])
        elif token in ("+", "-"):
            self._expression(_SIGN_PRECEDENCE, depth)
            if token == "-":
                self.steps.append((1, values.negate))
        elif token == "(" or token in FUNCTIONS:
            if token != "(":
                self._expect("(")
            self._expression(0, depth)
            self._expect(")")
            if token != "(":
                self.steps.append((1, partial(_call, token)))
        elif token.isidentifier():
            raise CircuitError(f"unknown name {quote(token)} in an expression")
        else:
            raise _unexpected(token, "a number, a name or '('")


def _unexpected(found: str, wanted: str) -> CircuitError:
    return CircuitError(f"expected {wanted} in an expression, found {quote(found) if found else 'its end'}")


def compile_list(text: str, scope: Mapping[str, Value | int]) -> tuple[list[Step], int]:
    """Compile comma-separated expressions; `scope` gives each name's step. Also returns how many they are."""
    require_at_most(len(text), MAX_EXPRESSION_LENGTH, "characters in a gate's arguments")
    steps = _Compiler(text, scope).compile()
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
