"""The text of an edge list, as spreadsheets, NumPy, networkx and Python save it."""

import ast
import json
import math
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
    columns: list[int] = []  # of the two qubits and the rate, where a header says
    for index, (number, row) in enumerate(_rows(text.removeprefix("sep="))):
        if index == 0 and _HEADER.match(row) and not _NO_NUMBER.search(row):
            columns = _named_columns(row)
            continue
        cells = _cells(row)
        if columns:
            cells = [(*cells, *[""] * max(columns))[column] for column in columns]
        first, second, *rest = map(_number, [*cells[:2], "", ""][:2] + [cell for cell in cells[2:] if cell])
        if not (first.is_integer() and second.is_integer()):
            raise DeviceError(f"{name}:{number}: expected two qubit numbers, got {reprlib.repr(row)}")
        if len(rest) > 1 or (rest and not 0 <= rest[0] <= 1):
            raise DeviceError(
                f"{name}:{number}: only an error rate from 0 to 1 may follow the pair in {reprlib.repr(row)}"
            )
        yield int(first), int(second), *rest


def _named_columns(header: str) -> list[int]:
    names = re.split("[,;\t]", header) if re.search("[,;\t]", header) else header.split()
    rates = [column for column, name in enumerate(names) if "err" in name.lower()]
    if len(rates) != 1 or len(names) < 3:
        return []
    return [*[column for column in range(len(names)) if column != rates[0]][:2], *rates]


def _cells(row: str) -> list[str]:
    """Where semicolons or tabs separate the cells, a comma is a decimal point."""
    if re.search(r"[0-9] *[;\t] *[0-9]", row):
        row = row.replace(",", ".")
    return _SEPARATOR.split(row)


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """The rows that hold something, with their line numbers."""
    for number, line in enumerate(text.splitlines(), start=1):
        row = _COMMENT.sub("", line).replace('"', "").replace("'", "").strip()
        if row := _ATTRIBUTES.sub(r"\1", row).rstrip(",; \t"):
            yield number, row
