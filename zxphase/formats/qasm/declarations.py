"""The statements that declare registers, inputs and constants, and the header of a loop."""

import re
from collections.abc import Iterable
from fractions import Fraction

from zxphase.core.input_limits import MAX_GATES, quote, require_at_most
from zxphase.errors import CircuitError
from zxphase.formats import values
from zxphase.formats.qasm.expressions import Whole
from zxphase.formats.qasm.scope import NAME, Scope
from zxphase.formats.qasm.statements import SET_END, SET_START
from zxphase.formats.values import Value

_SIZE = r"\[(?P<size>[^\[\]]++)\]"
_REGISTER = re.compile(rf"(?P<name>{NAME})\s*+{_SIZE}")
_TYPED_NAME = re.compile(rf"(?:{_SIZE})?\s*+(?P<name>{NAME})")
_INPUT = re.compile(rf"(?:float|angle)\b\s*+{_TYPED_NAME.pattern}")
_TYPE = rf"(?P<type>{NAME})\s*+(?:{_SIZE})?\s*+"
_CONSTANT = re.compile(rf"{_TYPE}(?P<name>{NAME})\s*+=(?P<value>.*)", re.DOTALL)
_LOOP = re.compile(rf"(?:{_TYPE})?(?P<name>{NAME})\s++in\b\s*+(?P<rest>.*)", re.DOTALL)
_RANGE = re.compile(r"\[([^\[\]]*+)\]\s*+(.*)", re.DOTALL)
_SET = re.compile(rf"{SET_START}([^{SET_END}]*+){SET_END}\s*+(.*)", re.DOTALL)
FLOAT_BITS = 53


def parts(pattern: re.Pattern[str], text: str, example: str) -> re.Match[str]:
    if match := pattern.fullmatch(text):
        return match
    raise CircuitError(f"expected a statement like {example!r}, found {quote(text)} after its first word")


def declare(keyword: str, text: str, scope: Scope) -> None:
    if keyword == "input":
        match = parts(_INPUT, text, "input float theta;")
        value = scope.declare_input(match["name"])
        if text.startswith("angle"):
            bits = scope.whole(match["size"]) if match["size"] else FLOAT_BITS
            scope.angle_inputs.append((value, min(bits, FLOAT_BITS)))
    elif keyword == "const":
        match = parts(_CONSTANT, text, "const int n = 3;")
        scope.declare_constant(match["name"], _typed_value(match, match["value"], scope))
    else:
        old_style = keyword.endswith("reg")
        example = f"{keyword} r[2];" if old_style else f"{keyword}[2] r;"
        match = parts(_REGISTER if old_style else _TYPED_NAME, text, example)
        size = scope.whole(match["size"]) if match["size"] else None
        if size is not None and size < 0:
            raise CircuitError(f"register {quote(match['name'])} has a negative size")
        if keyword.startswith("q"):
            scope.declare_qubits(match["name"], size)
        else:
            scope.declare_bits(match["name"], 1 if size is None else size)


def read_loop(text: str, scope: Scope) -> tuple[str, int, Iterable[Value], str]:
    """What follows `for`: the variable, how many values it takes, those values, and the text after them."""
    match = parts(_LOOP, text, "for int i in [0:3] { ... }")
    if listed := _SET.fullmatch(match["rest"]):
        entries = [_typed_value(match, entry, scope) for entry in listed[1].split(",") if entry.strip()]
        return match["name"], len(entries), entries, listed[2]
    span = _RANGE.fullmatch(match["rest"])
    if not span or span[1].count(":") not in (1, 2):
        raise CircuitError(
            f"'for' is only supported over a constant range or set, not {quote(match['rest'])}"
        )
    first, *middle, last = map(scope.whole, span[1].split(":"))
    step = middle[0] if middle else 1
    if not step:
        raise CircuitError("the step of a range cannot be 0")
    require_at_most((last - first) // step, MAX_GATES, "gates after expansion")
    numbers = range(first, last + (1 if step > 0 else -1), step)  # the last value is included
    return match["name"], len(numbers), (_typed_value(match, str(k), scope) for k in numbers), span[2]


def _typed_value(declaration: re.Match[str], text: str, scope: Scope) -> Value:
    bits = scope.whole(declaration["size"]) if declaration["size"] else None
    return typed_value(declaration["type"] or "int", bits, declaration["name"], text, scope)


def typed_value(kind: str, bits: int | None, name: str, text: str, scope: Scope) -> Value:
    if kind in ("int", "uint"):
        number = scope.whole(text)
        needed = (~number if number < 0 else number).bit_length() + (kind == "int")
        if (number < 0 and kind == "uint") or (bits is not None and needed > bits):
            raise CircuitError(f"{quote(text)} does not fit the type of {quote(name)}")
        return Whole(values.number(Fraction(number)))
    if kind == "float":
        return dict(scope.constant(text))
    if kind != "angle":
        raise CircuitError(f"the type {quote(kind)} is not supported: use int, uint, float or angle")
    half_turns = values.as_angle(scope.constant(text), periodic=True)
    assert isinstance(half_turns, Fraction)
    if bits is not None and 0 < bits < FLOAT_BITS:
        half_turns = Fraction(round(half_turns * 2 ** (bits - 1)), 2 ** (bits - 1))
    return {values.TIMES_PI: half_turns % 2}
