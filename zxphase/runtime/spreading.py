"""Spreading calls that hold the interpreter's lock over other interpreters."""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from zxphase.runtime.processes import can_spawn, python_command

_Value = TypeVar("_Value")


def spread(function: Callable[..., _Value], calls: Sequence[tuple[Any, ...]], cores: int) -> Iterator[_Value]:
    """The results in order. This process takes its share, and that of any other that fails."""
    with ExitStack() as stack:
        others: list[Any] = [None]
        with suppress(OSError):
            for index in range(1, cores if can_spawn() else 1):
                process = stack.enter_context(
                    subprocess.Popen(
                        python_command(f"import {__name__} as module; module.serve()"),
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=subprocess.DEVNULL,
                        start_new_session=True,  # Ctrl-C only asks a search to stop
                    )
                )
                stack.callback(process.kill)
                with process.stdin as pipe:  # type: ignore[union-attr]
                    pickle.dump((function, calls[index::cores]), pipe)
                others.append(process.stdout)
        others += [None] * (cores - len(others))
        for index, arguments in enumerate(calls):
            try:
                answer = [pickle.load(pipe)] if (pipe := others[index % cores]) else []
            except (EOFError, pickle.UnpicklingError):
                answer, others[index % cores] = [], None
            yield answer[0] if answer else function(*arguments)


def serve() -> None:
    function, calls = pickle.load(sys.stdin.buffer)
    for arguments in calls:
        pickle.dump(function(*arguments), sys.stdout.buffer)
        sys.stdout.buffer.flush()
