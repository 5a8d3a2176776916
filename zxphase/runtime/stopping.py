"""Ending a method that is under way. Long loops call `check_stop` whenever they are back in Python."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IS_STOPPED: ContextVar[Callable[[], bool] | None] = ContextVar("is_stopped", default=None)


class StoppedError(Exception):
    """The time is up, or the user has asked to stop."""


@contextmanager
def stoppable(is_stopped: Callable[[], bool] | None) -> Iterator[None]:
    """What this thread does inside may be stopped; with None, it may not."""
    token = _IS_STOPPED.set(is_stopped)
    try:
        yield
    finally:
        _IS_STOPPED.reset(token)


def check_stop() -> None:
    if (is_stopped := _IS_STOPPED.get()) and is_stopped():
        raise StoppedError
