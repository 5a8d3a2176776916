"""Non-linear parameter expressions as polynomials, in their parameters and in parts such as `sin(a)`.

Qiskit shows an expression's structure in public only as text. So that is parsed, and the outcome is checked
against Qiskit's own value.
"""

import ast
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from qiskit.circuit import Parameter
from qiskit.circuit.exceptions import CircuitError as QiskitError

from zxphase.core.input_limits import MAX_DEGREE
from zxphase.formats import values
from zxphase.formats.values import Value

UNDEFINED = (ArithmeticError, RuntimeError, TypeError, ValueError, QiskitError)
"""What Qiskit raises for an expression that has no real value or gradient, depending on its version."""

_SUMS_AND_PRODUCTS = {ast.Add: values.add, ast.Sub: values.subtract, ast.Mult: values.multiply}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
_METHODS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "conj": "conjugate", "Abs": "abs"}
_LARGEST_FACTOR = 1e6  # in a long sum; beyond it, multiplying out would lose digits to cancellation


def as_polynomial(expression: Any, parameters: dict[str, Any]) -> Value:
    """Its symbols enter `parameters`. At worst, the whole expression is one."""
    own = sorted(expression.parameters, key=lambda parameter: parameter.name)
    stand_ins = {parameter: _stand_in(index) for index, parameter in enumerate(own)}
    reader = _Reader({stand_in.name: parameter for parameter, stand_in in stand_ins.items()})
    try:
        value = reader.value(ast.parse(str(expression.subs(stand_ins)), mode="eval").body)
        if _agrees(value, reader.symbols, expression):
            parameters.update(reader.symbols)
            return value
    except (*UNDEFINED, SyntaxError, KeyError, AttributeError):
        pass
    parameters[str(expression)] = expression
    return _symbol(str(expression))


@cache
def _stand_in(index: int) -> Parameter:
    """A parameter's own name may be any text."""
    return Parameter(f"zxphase_{index}")


def _symbol(name: str) -> Value:
    return {(((name, 1),), 0): Fraction(1)}


def _agrees(value: Value, symbols: dict[str, Any], expression: Any) -> bool:
    if len(value) > 2 and any(abs(float(factor)) > _LARGEST_FACTOR for factor in value.values()):
        return False
    own = sorted(expression.parameters, key=lambda parameter: parameter.name)
    point = {parameter: 0.3 + 0.6 * (math.sqrt(2) * k % 1) for k, parameter in enumerate(own, 1)}

    def at_point(part: Any) -> float:
        return float(part.bind({parameter: point[parameter] for parameter in part.parameters}))

    numbers = {name: at_point(part) for name, part in symbols.items()}
    terms = [
        factor * math.prod(numbers[name] ** power for name, power in monomial)
        for (monomial, _), factor in value.items()
    ]
    return abs(sum(terms) - at_point(expression)) <= 1e-13 * sum(map(abs, terms))


class _Reader:
    def __init__(self, parameters: dict[str, Any]) -> None:
        self.symbols: dict[str, Any] = {}
        self._parameters = parameters

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.UnaryOp(ast.USub(), operand):
                return values.negate(self.value(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _SUMS_AND_PRODUCTS:
                return _SUMS_AND_PRODUCTS[type(sign)](self.value(left), self.value(right))
            case ast.BinOp(left, ast.Div(), right):
                if isinstance(divisor := self._rebuilt(right), int | float):
                    return values.divide(self.value(left), self.value(right))
                return values.multiply(self.value(left), self._atom(1 / divisor))
            case ast.BinOp(left, ast.Pow(), right):
                times = self._rebuilt(right)
                if isinstance(times, int | float) and times % 1 == 0 and abs(times) <= MAX_DEGREE:
                    base = self.value(left) if times >= 0 else self._atom(1 / self._rebuilt(left))
                    return values.power(base, values.number(Fraction(abs(times))))
        return self._atom(self._rebuilt(node))

    def _atom(self, part: Any) -> Value:
        if isinstance(part, int | float):
            return values.number(Fraction(part) if isinstance(part, int) else part)
        self.symbols[str(part)] = part
        return _symbol(str(part))

    def _rebuilt(self, node: ast.expr) -> Any:
        """The node as a number or as an expression of Qiskit's."""
        match node:
            case ast.Constant(int() | float() as number):
                return number
            case ast.Name(name):
                return self._parameters[name]
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](self._rebuilt(operand))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](self._rebuilt(left), self._rebuilt(right))
            case ast.Call(ast.Name(name), [argument]):
                return getattr(self._rebuilt(argument), _METHODS.get(name, name))()
        raise SyntaxError
