"""Running a batch on this machine: on threads, or on processes where they pay."""

import math
import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

from zxphase.batch.worker import Worker, can_fork, optimize_file
from zxphase.core.processes import can_spawn
from zxphase.core.workers import thread_pool
from zxphase.options import core_count
from zxphase.result import Result

Submit = Callable[[str], Future[Result]]

INTERRUPTED = "interrupted before there was a result"

# Work is guessed in bytes of input, of which a core does roughly 10,000 a second at effort "fast".
_BYTES_PER_FILE = 500
_FORKING_PAYS = 5_000
_SPAWNING_PAYS = 60_000  # a new interpreter must first import Numba
_STOP_POLL_SECONDS = 0.05


@contextmanager
def local_pool(
    names: Sequence[str], options: dict[str, Any], jobs: int | None, stop: Event
) -> Iterator[tuple[Sequence[int], Submit]]:
    """The order in which to start the files, and a function that starts one."""
    cores = jobs or core_count()
    work = {name: _guess_work(name) for name in names}
    count = _count_processes(list(work.values()), options, cores)
    with ExitStack() as stack:
        # The files share one pool for their searches, so the last file still has all the cores.
        searches = stack.enter_context(thread_pool(cores))
        files = stack.enter_context(thread_pool(count or cores))
        here: Callable[[str], Result] = partial(optimize_file, executor=searches, stop=stop, **options)
        if not count:
            yield range(len(names)), lambda name: files.submit(_unless_stopped, here, stop, name)
            return
        processes = stack.enter_context(closing(_Processes(count, options, stop)))
        stack.callback(files.shutdown, wait=False, cancel_futures=True)
        fair_share = sum(work.values()) / cores

        def run(name: str) -> Result:
            # A pipe can be read only once, so it must not come back from a worker unfinished.
            result = processes.run(name, math.ceil(work[name] / fair_share)) if os.path.isfile(name) else None
            return result or here(name)

        # Large files go first, lest one be left to run alone. The others keep their order.
        order = sorted(range(len(names)), key=lambda index: -max(work[names[index]], fair_share / 10))
        yield order, lambda name: files.submit(_unless_stopped, run, stop, name)


def _unless_stopped(run: Callable[[str], Result], stop: Event, name: str) -> Result:
    """A thread that a stop has freed may take the next file before that is cancelled."""
    if stop.is_set():
        raise InterruptedError(INTERRUPTED)
    return run(name)


def _guess_work(name: str) -> int:
    return _BYTES_PER_FILE + (os.path.getsize(name) if os.path.isfile(name) else 0)


def _count_processes(work: list[int], options: dict[str, Any], cores: int) -> int:
    """Zero if threads will do as well, or if the options cannot leave this process."""
    if cores == 1 or len(work) < 2 or options.get("progress") or not can_spawn():
        return 0
    if sum(work) - max(work) < (_FORKING_PAYS if can_fork() else _SPAWNING_PAYS):
        return 0
    # Longer searches release the interpreter lock, and threads share out a few large files better.
    if options.get("effort") != "fast" and sum(work) < 8 * cores * max(work):
        return 0
    try:
        pickle.dumps(options)
    except Exception:
        return 0
    return min(cores, len(work))


class _Processes:
    """Lends each of `count` threads a worker, and passes a stop on to the workers."""

    def __init__(self, count: int, options: dict[str, Any], stop: Event) -> None:
        self._options, self._closed = options, Event()
        self._workers = [Worker() for _ in range(count)]
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._relay = Thread(target=self._relay_stop, args=(stop,), daemon=True)
        self._relay.start()

    def run(self, name: str, threads: int) -> Result | None:
        worker = self._idle.get()
        try:
            return worker.run(name, {**self._options, "jobs": threads})
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        self._closed.set()
        for worker in self._workers:
            worker.close()
        self._relay.join()

    def _relay_stop(self, stop: Event) -> None:
        while not self._closed.wait(_STOP_POLL_SECONDS):
            if stop.is_set():
                for worker in self._workers:
                    worker.stop()
                return
