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

from zxphase.api.result import Result
from zxphase.batch.worker import Source, Worker, can_fork, optimize_source
from zxphase.runtime.processes import can_spawn
from zxphase.runtime.workers import thread_pool
from zxphase.settings.options import core_count

Submit = Callable[[Source], Future[Result]]

INTERRUPTED = "interrupted before there was a result"

# Work is guessed in bytes of input, of which a core does roughly 10,000 a second at effort "fast".
_BYTES_PER_FILE = 500
_BYTES_PER_GATE = 15
_FORKING_PAYS = 5_000
_SPAWNING_PAYS = 60_000  # a new interpreter must first import Numba
_STOP_POLL_SECONDS = 0.05


@contextmanager
def local_pool(
    sources: Sequence[Source], options: dict[str, Any], jobs: int | None, stop: Event
) -> Iterator[tuple[Sequence[int], Submit]]:
    """The order in which to start the circuits, and a function that starts one."""
    cores = jobs or core_count()
    work = list(map(_guess_work, sources))
    count = _count_processes(work, options, cores)
    with ExitStack() as stack:
        # The files share one pool for their searches, so the last file still has all the cores.
        searches = stack.enter_context(thread_pool(cores))
        files = stack.enter_context(thread_pool(count or cores))
        here: Callable[[Source], Result] = partial(optimize_source, executor=searches, stop=stop, **options)
        if not count:
            yield range(len(sources)), lambda source: files.submit(_unless_stopped, here, stop, source)
            return
        processes = stack.enter_context(closing(_Processes(count, options, stop)))
        stack.callback(files.shutdown, wait=False, cancel_futures=True)
        fair_share = sum(work) / cores

        def run(source: Source) -> Result:
            # A pipe can be read only once, so it must not come back from a worker unfinished.
            if isinstance(source, str) and not os.path.isfile(source):
                return here(source)
            return processes.run(source, math.ceil(_guess_work(source) / fair_share)) or here(source)

        # Large files go first, lest one be left to run alone. The others keep their order.
        order = sorted(range(len(sources)), key=lambda index: -max(work[index], fair_share / 10))
        yield order, lambda source: files.submit(_unless_stopped, run, stop, source)


def _unless_stopped(run: Callable[[Source], Result], stop: Event, source: Source) -> Result:
    """A thread that a stop has freed may take the next file before that is cancelled."""
    if stop.is_set() and isinstance(source, str):  # each circuit in memory is owed a result
        raise InterruptedError(INTERRUPTED)
    return run(source)


def _guess_work(source: Source) -> int:
    if not isinstance(source, str):
        return _BYTES_PER_FILE + _BYTES_PER_GATE * len(source.ops)
    return _BYTES_PER_FILE + (os.path.getsize(source) if os.path.isfile(source) else 0)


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

    def run(self, source: Source, threads: int) -> Result | None:
        worker = self._idle.get()
        try:
            return worker.run(source, {**self._options, "jobs": threads})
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
