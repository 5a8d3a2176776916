"""While a search runs: a bar on a terminal, and Ctrl-C as a request to stop."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Event, current_thread, main_thread
from typing import Any

_FORMAT = "{percentage:3.0f}%|{bar:30}| {elapsed}  {desc}"
_NOTICE = b"\nzxphase: stopping with the best circuit so far; press Ctrl-C again to quit at once\n"


class ProgressBar:
    """Appears on the first update, and only on a terminal."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._open = ExitStack()

    def update(self, done: float, text: str) -> None:
        if not (sys.stderr and sys.stderr.isatty()):
            return
        if self._bar is None:
            from tqdm import tqdm
            from tqdm.contrib.logging import logging_redirect_tqdm

            tqdm.monitor_interval = 0  # its thread would keep a batch from forking
            # A terminal that reports no height would hide the bar.
            self._bar = tqdm(total=1.0, leave=False, bar_format=_FORMAT, nrows=20, ncols=79)
            self._open.callback(self._bar.close)
            self._open.enter_context(logging_redirect_tqdm())  # for the notice of compilation
        self._bar.n = min(done, 1.0)
        self._bar.set_description_str(text)

    def clear(self) -> None:
        """Make room for a line of text. The next update draws the bar again."""
        if self._bar is not None:
            self._bar.clear()

    def close(self) -> None:
        self._open.close()


@contextmanager
def stop_on_interrupt() -> Iterator[Event]:
    """An event that the first Ctrl-C sets. The second ends the process."""
    stop = Event()
    if current_thread() is not main_thread():  # only it may handle signals
        yield stop
        return

    def request_stop(_number: int, _frame: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        stop.set()
        with suppress(OSError):
            os.write(2, _NOTICE)  # `print` is not reentrant

    previous = signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
