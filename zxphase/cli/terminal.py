"""What the commands share: exit statuses, messages, tables and standard input."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING

from zxphase.errors import CircuitError, SelfCheckError, ZxPhaseError

if TYPE_CHECKING:
    from zxphase.core.program import Program


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130  # as shells report SIGINT and SIGPIPE
    BROKEN_PIPE = 141


def status_of(error: BaseException | None) -> Status:
    if error is None:
        return Status.DONE
    if isinstance(error, InterruptedError):
        return Status.INTERRUPTED
    is_users = isinstance(error, ZxPhaseError) and not isinstance(error, SelfCheckError)
    return Status.BAD_INPUT if is_users else Status.FAILED


def plain(text: str) -> str:
    """Escape line breaks and terminal codes, which a file's name may hold."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def tell(text: str) -> None:
    if sys.stderr:  # when it is closed, `print` would fall back to the circuit's stream
        print(text, file=sys.stderr, flush=True)


def complain(message: str) -> None:
    tell(f"zxphase: error: {plain(message)}")


def format_table(rows: Sequence[Sequence[object]], align: str) -> str:
    """Pad the columns. `align` has a `<` or `>` for each."""
    cells = [[plain(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    template = "  ".join(f"{{:{side}{width}}}" for side, width in zip(align, widths, strict=True))
    return "\n".join(template.format(*row).rstrip() for row in cells)


def read_input(name: str) -> Program:
    """The circuit in a file, or on standard input for `-`."""
    from zxphase.core.input_limits import MAX_BYTES
    from zxphase.formats.reading import decode, parse_program, read_program

    if name != "-":
        return read_program(name)
    if sys.stdin is None:
        raise CircuitError("standard input is closed")
    return parse_program(decode(sys.stdin.buffer.read(MAX_BYTES + 1)), "<stdin>")
