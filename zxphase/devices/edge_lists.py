"""The text of an edge list, as spreadsheets, NumPy, networkx and Python save it."""

import ast
import json
import re
import reprlib
from collections.abc import Iterator
from typing import Any

from zxphase.errors import DeviceError

_COMMENT = re.compile(r"#(?!N/A|(?:REF|VALUE|NUM|NULL|DIV/0)!|NAME\?|SPILL!).*")  # not a spreadsheet's error
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_HEADER = re.compile(r"[^\W\d][^,;]*[\s,;]+[^\W\d]")  # two or more names
_ATTRIBUTES = re.compile(r"\{(?:error: *([^,{}]+))?\}$")  # as networkx writes them
_NO_NUMBER = re.compile(r"\b(?:nan|inf|na|null|none)\b|#", re.IGNORECASE)


def read_pairs(name: str, text: str) -> Any:
    """The pairs of qubits in the text of the file `name`, each with its error rate if it has one."""
    return _listed_pairs(name, text) if text.lstrip()[:1] == "[" else _row_pairs(name, text)


def _listed_pairs(name: str, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        try:
            return list(ast.literal_eval(text.strip()))
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            raise DeviceError(f"{name}:{error.lineno}: malformed list: {error.msg}") from None
    except (ValueError, RecursionError):  # a number of thousands of digits, or endless nesting
        raise DeviceError(f"{name}: expected a JSON list of pairs, such as [[0, 1], [1, 2]]") from None


def _row_pairs(name: str, text: str) -> Iterator[tuple[float, ...]]:
    for index, (number, row) in enumerate(_rows(text)):
        if index == 0 and _HEADER.match(row) and not _NO_NUMBER.search(row):
            continue
        try:
            first, second, *rest = map(float, _SEPARATOR.split(row))
            if not (first.is_integer() and second.is_integer()):
                raise ValueError
        except ValueError:
            raise DeviceError(
                f"{name}:{number}: expected two qubit numbers, got {reprlib.repr(row)}"
            ) from None
        if len(rest) > 1 or (rest and not 0 <= rest[0] <= 1):
            raise DeviceError(f"{name}:{number}: only an error rate from 0 to 1 may follow the two qubits")
        yield int(first), int(second), *rest


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """The rows that hold something, with their line numbers."""
    for number, line in enumerate(text.splitlines(), start=1):
        row = _COMMENT.sub("", line).replace('"', "").replace("'", "").strip()
        if row := _ATTRIBUTES.sub(r"\1", row).rstrip(",; \t"):
            yield number, row
