"""The text of an edge list, as spreadsheets, NumPy, networkx and Python save it."""

import ast
import json
import logging
import math
import re
import reprlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from statistics import median, median_low
from typing import Any, NamedTuple

from zxphase.core.input_limits import quote
from zxphase.devices.columns import MISSING, RateColumn, names_a_rate, rate_column, words_of
from zxphase.errors import DeviceError

_COMMENT = re.compile(r"#(?!N/A|(?:REF|VALUE|NUM|NULL|DIV/0)!|NAME\?|SPILL!).*")  # not a spreadsheet's error
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_HEADER = re.compile(r"[,;]?(?:[^\W\d]|[0-9]q)[^,;]*[\s,;]+[^\W\d]", re.IGNORECASE)  # two or more names
_UNIT_ALONE = re.compile(r"[(\[%‰]|(?:percent|ppm|rate)$", re.IGNORECASE)
_NOT_OF_EDGES = re.compile(r"readout|meas(?!ured)|spam|single|\b(?:1 ?q|sq|sx)\b|std|\bbars?\b|uncert")
_OTHER_QUANTITY = re.compile(r"time|durat|length|dist|freq|coupling|hz\b|\b[mnuμ]s\b")
_QUBIT_HEADING = re.compile(r"qubit|node|\bq ?[0-9a-z]?\b|source|target|control|\b(?:src|dst|from|to)\b")
_ROW_NUMBERS = ("", "id", "index", "edge", "edge id", "no", "row")
_ATTRIBUTES = re.compile(r"\{(?:error: *([^,{}]+))?\}$")  # as networkx writes them
_NO_NUMBER = re.compile(r"\b(?:nan|inf|na|null|none)\b|#", re.IGNORECASE)
_MOST_TITLE_ROWS = 10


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
        if columns and not columns.rates:
            columns = _with_guessed_rate(name, columns, [_cells(row) for _, row in rows])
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
            return list(ast.literal_eval(re.sub(r"\bnan\b", "None", text.strip())))
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            raise DeviceError(f"{name}:{error.lineno}: malformed list: {error.msg}") from None
    except (ValueError, RecursionError):  # a number of thousands of digits, or endless nesting
        raise DeviceError(f"{name}: expected a JSON list of pairs, such as [[0, 1], [1, 2]]") from None


def _split_header(name: str, text: str) -> tuple[_Columns | None, list[tuple[int, str]]]:
    rows = list(_rows(text))
    if not rows:
        return None, rows
    del rows[: _count_titles([row for _, row in rows[: _MOST_TITLE_ROWS + 2]])]
    number, first = rows[0]
    if _is_header(first):
        headings, width = _headings(first), max((len(_cells(row)) for _, row in rows[1:]), default=0)
        columns = _named_columns(f"{name}:{number}", headings)
        # Names may hold blanks, as in "qubit 1 qubit 2".
        is_split = width <= 3 < len(headings) and not re.search("[,;\t]", first)
        if columns and is_split and (not columns.rates or max(*columns.qubits, *columns.rates) >= width):
            columns = _named_columns(f"{name}:{number}", ["a", "b", headings[-1]])
        return columns, rows[1:]
    for above, line in reversed(list(enumerate(text.splitlines()[: number - 1], 1))):
        headings = _headings(line.strip("# \t"))  # NumPy writes its header as a comment
        if len(headings) == len(_cells(first)) > 2 and names_a_rate(headings[-1]):
            return _named_columns(f"{name}:{above}", headings), rows
    return None, rows


def _is_header(row: str) -> bool:
    return bool(_HEADER.match(row)) and not _NO_NUMBER.search(row)


def _count_titles(rows: list[str]) -> int:
    """The rows above the header, which is the last row of names alone that an edge follows."""
    titles = 0
    for index, (row, below) in enumerate(pairwise(rows)):
        if all(_number(cell).is_integer() for cell in _cells(row)[:2]):
            break
        is_named = _is_header(row) and all(math.isnan(_number(heading)) for heading in _headings(row))
        if is_named and sum(_number(cell).is_integer() for cell in _cells(below)) >= 2:
            titles = index
    return titles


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
    if words[:2] in (["row", "col"], ["row", "column"]):  # of a sparse matrix
        qubits = [0, 1]
    if len(qubits) != 2:
        qubits = [column for column in others if len(others) == 2 or words[column] not in _ROW_NUMBERS][:2]
    if len(qubits) != 2:
        raise DeviceError(f"{place}: the header must name two columns of qubits, as in 'a,b,error'")
    return _Columns(qubits, rates, headings)


def _with_guessed_rate(name: str, columns: _Columns, rows: list[list[str]]) -> _Columns:
    """Where no heading names a rate, take the one column that looks like error rates, and warn."""
    unknown, rates = [], {}
    for column, heading in enumerate(columns.headings):
        cells = [cell for row in rows for cell in row[column : column + 1] if cell.lower() not in MISSING]
        words = words_of(heading)
        if column in columns.qubits or words in _ROW_NUMBERS or not cells:
            continue
        unknown.append(column)
        with suppress(DeviceError):  # an unknown unit
            guess = rate_column(f"{heading} error", name)
            chances = [chance for chance in map(guess.error_rate, cells) if chance is not None]
            is_small = len(chances) == len(cells) and median_low([*filter(None, chances)] or [0]) < 0.5
            if is_small and not (_NOT_OF_EDGES.search(words) or _OTHER_QUANTITY.search(words)):
                rates[column] = guess
    rates = rates if len(rates) == 1 else {}
    if unknown:
        logging.getLogger("zxphase").warning(
            "zxphase: %s: what stands under %s is %s; a column named 'error' or 'fidelity' leaves no doubt",
            name,
            " and ".join(quote(columns.headings[column]) for column in rates or unknown),
            "read as error rates" if rates else "ignored",
        )
    return columns._replace(rates=rates)


def _pair(place: str, row: str, columns: _Columns | None) -> tuple[float, ...]:
    cells = _cells(row)
    cells += [""] * ((len(columns.headings) if columns else 2) - len(cells))
    first, second = (_number(cells[column]) for column in (columns.qubits if columns else (0, 1)))
    if not (first.is_integer() and second.is_integer()):
        raise DeviceError(f"{place}: expected two qubit numbers, got {reprlib.repr(row)}")
    if columns:
        return int(first), int(second), *_named_rate(place, cells, columns)
    rates = [RateColumn().error_rate(cell) for cell in cells[2:] if cell.lower() not in MISSING]
    if len(rates) > 1 or None in rates:
        raise DeviceError(
            f"{place}: only an error rate from 0 to 1 may follow the pair in {reprlib.repr(row)}"
        )
    return int(first), int(second), *(rate for rate in rates if rate is not None)


def _named_rate(place: str, cells: list[str], columns: _Columns) -> list[float]:
    """The edge's error rate, if the row gives one."""
    rates = []
    for column, meaning in columns.rates.items():
        if cells[column].lower() not in MISSING:
            if (rate := meaning.error_rate(cells[column])) is None:
                heading = columns.headings[column]
                raise DeviceError(
                    f"{place}: {quote(cells[column])} under {quote(heading)} is no chance from 0 to 1; "
                    "a percentage needs '%' in the header or the cell"
                )
            rates.append(rate)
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
