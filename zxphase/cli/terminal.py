"""What the commands share: exit statuses, messages and standard input."""

from __future__ import annotations

import sys
from enum import IntEnum
from typing import TYPE_CHECKING

from zxphase.errors import CircuitError, SelfCheckError, ZxPhaseError
from zxphase.reports.tables import plain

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


def tell(text: str) -> None:
    if sys.stderr:  # when it is closed, `print` would fall back to the circuit's stream
        print(text, file=sys.stderr, flush=True)


def complain(message: str) -> None:
    tell(f"zxphase: error: {plain(message)}")


def read_input(name: str) -> Program:
    """The circuit in a file, or on standard input for `-`."""
    from zxphase.core.input_limits import MAX_BYTES
    from zxphase.formats.reading import decode, parse_program, read_program

    if name != "-":
        return read_program(name)
    if sys.stdin is None:
        raise CircuitError("standard input is closed")
    return parse_program(decode(sys.stdin.buffer.read(MAX_BYTES + 1)), "<stdin>")
