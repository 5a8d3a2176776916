"""The calibration tables that IBM's platform offers as CSV: a row a qubit, with its edges packed in cells.

One layout names both qubits of an edge, as in `1_0:0.006;1_2:0.009`. The other names only the neighbour of
the row's qubit, as in `0:0.006;2:0.009`.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from zxphase.core.input_limits import quote
from zxphase.devices.calibration import (
    IBM_RZZ_RANGE,
    Figure,
    Times,
    by_edge,
    by_qubit,
    calibrated,
    working_edges,
)
from zxphase.devices.columns import MISSING, rate_column, read_number, words_of
from zxphase.devices.device import Device, Edge, GateSet
from zxphase.devices.families import check_size
from zxphase.errors import DeviceError
from zxphase.settings.options import ENTANGLERS, SINGLE_QUBIT_GATES

_QUBIT_HEADING = re.compile(r"""(?:^|(?<=[,;\t]))[ "]*+qubit[ "]*+([,;\t]|$)""", re.IGNORECASE)
_OWN_HEADING = re.compile(r"\bT[12]\b|readout|operational", re.IGNORECASE)
_LINES_ABOVE_HEADER = 10
_QUBIT = re.compile(r"q?([0-9]{1,9})(?:[.,]0+)?", re.IGNORECASE)
_BETWEEN_ENTRIES = re.compile(r";|,(?=\s*+[a-z0-9_]++\s*+:)")
# A spreadsheet that takes `1:0.002` for a time saves `01:00.0`, so leading zeros do not match.
_ENTRY = re.compile(r"(?:[a-z]*+([0-9]{1,9})_)?(0|[1-9][0-9]{0,8})\s*+:\s*+(?!0[0-9])([^:]*+)")
_GATE = re.compile(r".*\((\w+)\) ?error.*|(?:single.qubit )?(.+?) error.*")
_GATE_NAMES = {"pauli x": "x", "cnot": "cx", "readout assignment": "measure", "readout": "measure"}
_TIMES = {  # in the order of `Times`
    "t1": r"t1\b",
    "t2": r"t2\b",
    "single_qubit": r"single.qubit gate (?:length|time)",
    "readout": r"readout (?:length|time)",
    "two_qubit": r"(?:two.qubit |2q )?gate (?:length|time)",
}
_TIME_UNIT = re.compile(r"[(\[ ]([mnuµμ\ufffd]?)s[)\]]?$")  # a legacy code page loses the µ
_SECONDS = {"": Decimal(1), "m": Decimal("1e-3"), "n": Decimal("1e-9")}
_MICROSECOND = Decimal("1e-6")
_DECIMAL_COMMA = re.compile(r"(?:^|:)0,[0-9]")
_IN_SERVICE = dict.fromkeys(("yes", "true", "1", ""), True) | dict.fromkeys(("no", "false", "0"), False)

_Figures = dict[tuple[int, ...], Figure]


class _Row(NamedTuple):
    place: str  # the file and line
    cells: list[str]


def read_table(name: str, text: str) -> Device | None:
    """The device in the text of the file `name`, or None if that is no such table."""
    lines = io.StringIO(text, newline=None).readlines()
    for start, line in enumerate(lines[:_LINES_ABOVE_HEADER]):
        if len(_QUBIT_HEADING.findall(line.strip())) == 1 and _OWN_HEADING.search(line):
            header, *rows = _rows(name, lines, start)
            return _Table(header, rows).device(name)
    return None


def _rows(name: str, lines: list[str], start: int) -> Iterator[_Row]:
    reader = csv.reader(lines[start:], delimiter=max(",;\t", key=lines[start].count), skipinitialspace=True)
    try:
        for cells in reader:
            if any(map(str.strip, cells)) and not cells[0].startswith("# "):
                yield _Row(f"{name}:{start + reader.line_num}", [cell.strip() for cell in cells])
    except csv.Error as error:
        raise DeviceError(f"{name}:{start + reader.line_num}: malformed table: {error}") from None


class _Table:
    def __init__(self, header: _Row, rows: list[_Row]) -> None:
        self._header, self._headings = header, list(map(words_of, header.cells))
        self._rows: dict[int, _Row] = {}
        has_commas = any(_DECIMAL_COMMA.search(cell) for row in rows for cell in row.cells)
        self._thousands = "[. '\u2019]" if has_commas else "[, '\u2019]"
        width = max(column for column, heading in enumerate(self._headings, 1) if heading)
        if "qubit" not in self._headings:
            raise DeviceError(f"{header.place}: expected a column 'Qubit'")
        for row in rows:
            if len(row.cells) < width or any(row.cells[width:]):
                raise DeviceError(f"{row.place}: the row has {len(row.cells)} cells, but the header {width}")
            if not (match := _QUBIT.fullmatch(cell := row.cells[self._headings.index("qubit")])):
                raise DeviceError(f"{row.place}: expected a qubit number, got {quote(cell)}")
            if self._rows.setdefault(int(match[1]), row) is not row:
                raise DeviceError(f"{row.place}: qubit {match[1]} has a second row")

    def device(self, name: str) -> Device:
        gates, times = self._gates(), self._times()
        instructions = {(gate, on): rate or 0.0 for gate in gates for on, rate in gates[gate].items()}
        readouts = dict.fromkeys(self._rows) | by_qubit({"measure": gates.pop("measure", {})})
        on_one, on_two = (
            {
                gate: {on: rate for on, rate in rates.items() if len(on) == size}
                for gate, rates in gates.items()
            }
            for size in (1, 2)
        )
        couplers: dict[Edge, Figure] = dict.fromkeys(times.two_qubit) | by_edge(on_two)
        if not couplers and len(self._rows) != 1:
            raise DeviceError(
                f"{name}: the table has no edges: expected a column like 'CZ error' with '1:0.003'"
            )
        driven = {
            gate: rates for gate, rates in on_one.items() if not gate.startswith(("measure", "reset", "rz"))
        }
        pulses = dict.fromkeys(self._rows) | by_qubit(driven) | dict.fromkeys(self._out_of_service(), 1.0)
        qubits = 1 + max([*self._rows, *map(max, couplers)])
        check_size(name, qubits)
        edges = {gate: working for gate, working in working_edges(on_two).items() if working}
        names = frozenset({"rz", "sx", "x", *edges, *({"rx"} & gates.keys())})
        own = GateSet(names.intersection(ENTANGLERS + SINGLE_QUBIT_GATES), edges, {"rzz": IBM_RZZ_RANGE})
        return calibrated(name, qubits, couplers.items(), pulses, readouts, instructions, times, gates=own)

    def _gates(self) -> dict[str, _Figures]:
        """Each gate's error rates. Of two columns for one gate, the first counts."""
        gates: dict[str, _Figures] = {}
        for column, heading in enumerate(self._headings):
            if match := _GATE.fullmatch(heading):
                gate = _GATE_NAMES.get(
                    word := (match[1] or match[2]).replace("-", " "), word.replace(" ", "_")
                )
                rates = rate_column(
                    self._header.cells[column].rpartition("rror")[2] + " error", self._header.place
                )
                is_packed = gate in ("cx", "cz", "ecr", "rzz") or any(
                    ":" in row.cells[column] for row in self._rows.values()
                )
                figures = self._column(column, is_packed, rates.error_rate, "an error rate from 0 to 1")
                gates.setdefault(gate, figures)
        return gates

    def _times(self) -> Times:
        t1, t2, pulse, readout = (by_qubit({kind: self._seconds(kind)}) for kind in Times._fields[:4])
        return Times(t1, t2, pulse, readout, by_edge({"": self._seconds("two_qubit")}))

    def _seconds(self, kind: str) -> _Figures:
        column = next(
            (k for k, heading in enumerate(self._headings) if re.match(_TIMES[kind], heading)), None
        )
        if column is None:
            return {}
        if not (unit := _TIME_UNIT.search(self._headings[column])):
            heading = quote(self._header.cells[column])
            raise DeviceError(
                f"{self._header.place}: the column {heading} needs a unit: (s), (ms), (us) or (ns)"
            )
        scale = _SECONDS.get(unit[1], _MICROSECOND)

        def read(cell: str) -> Figure:
            number = read_number(cell)
            return None if number is None or number < 0 else float(number * scale)

        return self._column(column, kind == "two_qubit", read, "a time")

    def _column(self, column: int, is_packed: bool, read: Callable[[str], Figure], wanted: str) -> _Figures:
        figures: _Figures = {}
        for qubit, row in self._rows.items():
            cell = row.cells[column].lower()
            place = f"{row.place}: under {quote(self._header.cells[column])}"
            for wires, text in _entries(cell, qubit, place) if is_packed else [((qubit,), cell)]:
                figures[wires] = None if text in MISSING else read(self._plain(text))
                if figures[wires] is None and text not in MISSING:
                    raise DeviceError(f"{place}, expected {wanted}, got {quote(text)}")
        return figures

    def _plain(self, number: str) -> str:
        """The table's error rates show which mark is its decimal point; any other groups thousands."""
        if re.fullmatch(rf"[1-9][0-9]{{0,2}}(?:{self._thousands}[0-9]{{3}})+(?:[.,][0-9]+)?", number):
            number = re.sub(self._thousands, "", number)
        return number.replace(",", ".")

    def _out_of_service(self) -> Iterator[int]:
        for qubit, row in self._rows.items() if "operational" in self._headings else ():
            cell = row.cells[self._headings.index("operational")]
            if cell.lower() not in _IN_SERVICE:
                raise DeviceError(f"{row.place}: under 'Operational', expected Yes or No, got {quote(cell)}")
            if not _IN_SERVICE[cell.lower()]:
                yield qubit


def _entries(cell: str, qubit: int, place: str) -> Iterator[tuple[tuple[int, ...], str]]:
    """The directed edges in a packed cell of this qubit's row, each with the text of its number."""
    for entry in map(str.strip, _BETWEEN_ENTRIES.split(cell)):
        if entry in MISSING:
            continue
        if not (match := _ENTRY.fullmatch(entry)):
            raise DeviceError(
                f"{place}, expected entries like '1:0.003' or '0_1:0.003', got {quote(entry)} "
                "(has a spreadsheet changed it?)"
            )
        first, second = int(match[1] or qubit), int(match[2])
        if first == second:
            raise DeviceError(f"{place}, an edge joins qubit {first} to itself")
        yield (first, second), match[3]
