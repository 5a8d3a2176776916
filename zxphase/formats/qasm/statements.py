"""Cutting OpenQASM text into statements, and a statement into its parts."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from zxphase.core.input_limits import located, quote
from zxphase.errors import CircuitError
from zxphase.formats.qasm.scope import NAME, split_list

_STRING = r""""[^"\n]*+"|'[^'\n]*+'"""
_COMMENT = re.compile(rf"//[^\n]*+|/\*.*?(?:\*/|\Z)|{_STRING}", re.DOTALL)
_STATEMENT = re.compile(rf"""\s*+((?:[^;{{}}"']++|{_STRING}|["'])*+)([;{{}}]|\Z)""")
_PRAGMA = re.compile(r"^[^\S\n]*+(?:#pragma\b|pragma\s(?!.*;))(.*)", re.MULTILINE)
_ACTING_PRAGMA = re.compile(r"\s*+braket\s++(unitary|noise)")
_LOOP_SET = re.compile(r"\bfor\s[^;{}]{1,200}?\sin\s*+\{[^;{}]*+\}")
_PYZX_HEADER = re.compile(r'OPENQASM 3;\ninclude "stdgates\.inc";\nqubit\[[0-9]++\] q;\n')
_PYZX_FRACTION = re.compile(
    r"^((?:if\(\w++==[0-9]++\) )?\w++\(-?[0-9]++)(/[0-9]++)\*pi\)(?= q\[)", re.MULTILINE
)
_UNNESTED = re.compile(r"\(([^()]*+)\)\s*+")
_BRACKET = re.compile(r"[()]")
_NAME = re.compile(NAME)
_CALL = re.compile(rf"({NAME})\s*+(?:\((.*)\))?(.*)", re.DOTALL)


Block = list[list[re.Match[str]]]
"""The statements between two braces, each with all that is in its own block."""

SET_START, SET_END = "\ue000", "\ue001"
"""Stand-ins for the braces of a loop's `{1, 2}`, which make no block."""


class LocatedError(CircuitError):
    """An error that names its line already."""


class Statement(NamedTuple):
    """Where a statement stands. Its line is only counted for an error."""

    source: str
    match: re.Match[str]

    def error(self, cause: object) -> CircuitError:
        line = self.match.string.count("\n", 0, self.match.start(1)) + 1
        return LocatedError(*located(self.source, line, cause).args)


def _blank(match: re.Match[str]) -> str:
    text = match[0]
    if text.startswith("//"):
        return ""
    if text.startswith("/*") and text.endswith("*/"):
        return " " + "\n" * text.count("\n")
    return text  # a string, or a comment that is never closed and so is refused where it starts


def _pragma(match: re.Match[str]) -> str:
    """A pragma is a remark, unless it stands for an operation. Then it is left to be refused."""
    acting = _ACTING_PRAGMA.match(match[1])
    return f"#pragma braket {acting[1]};" if acting else ""


def as_code(text: str) -> str:
    """The text as nothing but statements, with its lines still in place."""
    code = _COMMENT.sub(_blank, text)
    if code == text and _PYZX_HEADER.match(code):  # PyZX's `rz(1/2*pi)` is a quarter turn
        code = _PYZX_FRACTION.sub(r"\1*pi\2)", code)
    if "pragma" in code:
        code = _PRAGMA.sub(_pragma, code)
    if "for" in code:
        code = _LOOP_SET.sub(lambda match: match[0].replace("{", SET_START).replace("}", SET_END), code)
    return code


def statements(code: str) -> Iterator[re.Match[str]]:
    """Each statement as two groups: its text, and the `;`, `{` or `}` that ends it (nothing at the end)."""
    return _STATEMENT.finditer(code)


def take_block(stream: Iterator[re.Match[str]]) -> Block:
    """The statements up to the brace that closes the one just passed."""
    block: Block = []
    depth = 0
    for match in stream:
        if depth:
            block[-1].append(match)
        elif match[1] or match[2] != "}":
            block.append([match])
        depth += (match[2] == "{") - (match[2] == "}")
        if depth < 0:
            return block
    raise CircuitError("a '{' is never closed")


def split_condition(text: str) -> tuple[str, str]:
    """The two parts of `(condition) rest`."""
    if plain := _UNNESTED.match(text):
        return plain[1], text[plain.end() :]
    depth = 0
    for bracket in _BRACKET.finditer(text if text.startswith("(") else ""):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return text[1 : bracket.start()], text[bracket.end() :].lstrip()
    raise CircuitError(f"expected a condition in '(' and ')', found {quote(text)}")


def split_call(text: str) -> tuple[str, str, str]:
    """The three parts of `name(arguments) operands`."""
    if match := _CALL.match(text):
        return match[1], match[2] or "", match[3]
    if text.startswith("#pragma"):
        raise CircuitError(f"{quote(text)} is not supported")
    raise CircuitError(f"expected a statement, found {quote(text)}")


def distinct_names(text: str) -> list[str]:
    names = [part.strip() for part in split_list(text)]
    for name in names:
        if not _NAME.fullmatch(name):
            raise CircuitError(f"expected a name, found {quote(name)}")
    if len(set(names)) < len(names):
        raise CircuitError(f"a name is repeated in {quote(text)}")
    return names
