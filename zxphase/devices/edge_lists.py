"""The text of an edge list, as spreadsheets, NumPy, networkx and Python save it."""

import ast
import json
import math
import re
import reprlib
from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

from zxphase.core.input_limits import quote
from zxphase.devices.columns import RateColumn, names_a_rate, rate_column, words_of
from zxphase.errors import DeviceError

_COMMENT = re.compile(r"#(?!N/A|(?:REF|VALUE|NUM|NULL|DIV/0)!|NAME\?|SPILL!).*")  # not a spreadsheet's error
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_HEADER = re.compile(r"[,;]?(?:[^\W\d]|[0-9]q)[^,;]*[\s,;]+[^\W\d]", re.IGNORECASE)  # two or more names
_UNIT_ALONE = re.compile(r"[(\[%‰]|(?:percent|ppm|rate)$", re.IGNORECASE)
_NOT_OF_EDGES = re.compile(r"readout|meas|spam|single|\b(?:1 ?q|sq|sx)\b|std|\bbars?\b|uncert")
_QUBIT_HEADING = re.compile(r"qubit|node|\bq ?[0-9a-z]?\b|source|target|control|\b(?:src|dst|from|to)\b")
_ROW_NUMBERS = ("", "id", "index", "edge", "edge id", "no", "row")
_ATTRIBUTES = re.compile(r"\{(?:error: *([^,{}]+))?\}$")  # as networkx writes them
_NO_NUMBER = re.compile(r"\b(?:nan|inf|na|null|none)\b|#", re.IGNORECASE)


class _Columns(NamedTuple):
    qubits: list[int]
    rates: dict[int, RateColumn]
    headings: list[str]


def read_pairs(name: str, text: str) -> Any:
    """The pairs of qubits in the text of the file `name`, each with its error rate if it has one."""
    if text.lstrip()[:1] == "[":
        pairs, columns = _listed_pairs(name, text), None
    else:
        columns, rows = _split_header(name, text.removeprefix("sep="))
        pairs = [_pair(f"{name}:{number}", row, columns) for number, row in rows]
    if not (columns and columns.rates):
        _refuse_fidelities(name, pairs)
    return pairs


def _refuse_fidelities(name: str, pairs: list[Any]) -> None:
    thirds = [pair[2] for pair in pairs if isinstance(pair, list | tuple) and len(pair) == 3]
    live = [rate for rate in thirds if isinstance(rate, float) and rate < 1]
    if live and median(live) > 0.5:
        raise DeviceError(
            f"{name}: most error rates are over 0.5, so they may be fidelities: "
            "write an edge a line, under the header 'a,b,fidelity' or 'a,b,error'"
        )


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


def _split_header(name: str, text: str) -> tuple[_Columns | None, list[tuple[int, str]]]:
    rows = list(_rows(text))
    if not rows:
        return None, rows
    number, first = rows[0]
    if _HEADER.match(first) and not _NO_NUMBER.search(first):
        return _named_columns(f"{name}:{number}", _headings(first)), rows[1:]
    for above, line in reversed(list(enumerate(text.splitlines()[: number - 1], 1))):
        headings = _headings(line.strip("# \t"))  # NumPy writes its header as a comment
        if len(headings) == len(_cells(first)) > 2 and names_a_rate(headings[-1]):
            return _named_columns(f"{name}:{above}", headings), rows
    return None, rows


def _headings(header: str) -> list[str]:
    headings: list[str] = []
    for part in re.split("[,;\t]", header) if re.search("[,;\t]", header) else header.split():
        if headings and _UNIT_ALONE.match(part.strip()) and names_a_rate(headings[-1]):
            headings[-1] += f" {part.strip()}"
        else:
            headings.append(part.strip())
    return headings


def _named_columns(place: str, headings: list[str]) -> _Columns | None:
    if len(headings) < 3:
        return None
    words = list(map(words_of, headings))
    others = [column for column, heading in enumerate(headings) if not names_a_rate(heading)]
    rates = {
        column: rate_column(heading, place)
        for column, heading in enumerate(headings)
        if column not in others and not _NOT_OF_EDGES.search(words[column])
    }
    qubits = [column for column in others if _QUBIT_HEADING.search(words[column])]
    if len(qubits) != 2:
        qubits = [column for column in others if len(others) == 2 or words[column] not in _ROW_NUMBERS][:2]
    if len(qubits) != 2:
        raise DeviceError(f"{place}: the header must name two columns of qubits, as in 'a,b,error'")
    return _Columns(qubits, rates, headings)


def _pair(place: str, row: str, columns: _Columns | None) -> tuple[float, ...]:
    cells = _cells(row)
    cells += [""] * ((len(columns.headings) if columns else 2) - len(cells))
    first, second = (_number(cells[column]) for column in (columns.qubits if columns else (0, 1)))
    if not (first.is_integer() and second.is_integer()):
        raise DeviceError(f"{place}: expected two qubit numbers, got {reprlib.repr(row)}")
    if columns:
        return int(first), int(second), *_named_rate(place, cells, columns)
    rates = [RateColumn().error_rate(cell) for cell in cells[2:] if cell]
    if len(rates) > 1 or None in rates:
        raise DeviceError(
            f"{place}: only an error rate from 0 to 1 may follow the pair in {reprlib.repr(row)}"
        )
    return int(first), int(second), *(rate for rate in rates if rate is not None)


def _named_rate(place: str, cells: list[str], columns: _Columns) -> list[float]:
    """The edge's error rate, if the row gives one."""
    rates = []
    for column, heading in enumerate(columns.headings):
        if column in columns.qubits or not cells[column]:
            continue
        if column in columns.rates:
            if (rate := columns.rates[column].error_rate(cells[column])) is None:
                raise DeviceError(
                    f"{place}: {quote(cells[column])} under {quote(heading)} is no chance from 0 to 1; "
                    "a percentage needs '%' in the header or the cell"
                )
            rates.append(rate)
        elif not columns.rates and words_of(heading) not in _ROW_NUMBERS:
            raise DeviceError(
                f"{place}: cannot tell what the column {quote(heading)} says about an edge: "
                "name it 'error' or 'fidelity', or remove it"
            )
    if rates and not math.isclose(min(rates), max(rates), rel_tol=0.05, abs_tol=1e-4):
        named = " and ".join(quote(columns.headings[column]) for column in list(columns.rates)[:3])
        raise DeviceError(f"{place}: the columns {named} give different error rates: keep only one")
    return rates[:1]


def _cells(row: str) -> list[str]:
    """Where semicolons or tabs separate the cells, a comma is a decimal point."""
    if re.search(r"[0-9] *[;\t] *[0-9]", row):
        row = row.replace(",", ".")
    return _SEPARATOR.split(re.sub(r"\s%", "%", row))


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
