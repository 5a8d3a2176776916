"""Cutting OpenQASM text into statements, and a statement into its parts."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from zxphase.errors import CircuitError
from zxphase.formats.limits import located, quote
from zxphase.formats.qasm.scope import NAME, split_list

_STRING = r""""[^"\n]*+"|'[^'\n]*+'"""
_COMMENT = re.compile(rf"//[^\n]*+|/\*.*?(?:\*/|\Z)|{_STRING}", re.DOTALL)
_STATEMENT = re.compile(rf"""\s*+((?:[^;{{}}"']++|{_STRING}|["'])*+)([;{{}}]|\Z)""")
_NAME = re.compile(NAME)
_CALL = re.compile(rf"({NAME})\s*+(?:\((.*)\))?(.*)", re.DOTALL)


class Statement(NamedTuple):
    """Where a statement stands. Its line is only counted for an error."""

    source: str
    match: re.Match[str]

    def error(self, cause: object) -> CircuitError:
        return located(self.source, self.match.string.count("\n", 0, self.match.start(1)) + 1, cause)


def _blank(match: re.Match[str]) -> str:
    text = match[0]
    if text.startswith("//"):
        return ""
    if text.startswith("/*") and text.endswith("*/"):
        return " " + "\n" * text.count("\n")
    return text  # a string, or a comment that is never closed and so is refused where it starts


def without_comments(text: str) -> str:
    """The text with its comments blanked out, and its lines still in place."""
    return _COMMENT.sub(_blank, text)


def statements(code: str) -> Iterator[re.Match[str]]:
    """Each statement as two groups: its text, and the `;`, `{` or `}` that ends it (nothing at the end)."""
    return _STATEMENT.finditer(code)


def split_call(text: str) -> tuple[str, str, str]:
    """The three parts of `name(arguments) operands`."""
    if match := _CALL.match(text):
        return match[1], match[2] or "", match[3]
    raise CircuitError(f"expected a statement, found {quote(text)}")


def distinct_names(text: str) -> list[str]:
    names = [part.strip() for part in split_list(text)]
    for name in names:
        if not _NAME.fullmatch(name):
            raise CircuitError(f"expected a name, found {quote(name)}")
    if len(set(names)) < len(names):
        raise CircuitError(f"a name is repeated in {quote(text)}")
    return names
