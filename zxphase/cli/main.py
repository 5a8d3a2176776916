"""The entry point: runs one command, and turns errors into a line and an exit status."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from zxphase.cli.arguments import build_parser
from zxphase.cli.terminal import Status, complain, status_of
from zxphase.errors import ZxPhaseError


def main(argv: Sequence[str] | None = None) -> int:
    # Loading Numba and PyZX makes many long-lived objects; collecting them slows both start and exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        args = build_parser().parse_args(argv)
        # Each command imports what it alone needs, which keeps `--help` instant.
        status = import_module(f"zxphase.cli.{args.command.replace('-', '_')}").run(args)
        sys.stdout.flush()
        return int(status)
    except ZxPhaseError as error:
        complain(str(error))
        return status_of(error)
    except KeyboardInterrupt:
        complain("interrupted")
        return Status.INTERRUPTED
    except OSError as error:  # files report their own errors, so this is standard input or output
        # Python flushes once more on exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Status.BROKEN_PIPE
        complain(str(error))
        return Status.BAD_INPUT
