"""Pausing the garbage collector while a gate list is built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Gates form no cycles, yet the collector would walk the growing list again and again."""
    was_running = gc.isenabled()
    if was_running:  # or another thread, which has paused it, might resume it first
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
