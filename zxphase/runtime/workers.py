"""Running a search's tasks in parallel, with progress and an early stop."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from random import Random
from threading import Event
from typing import Any

from zxphase.runtime.stopping import StoppedError, stoppable
from zxphase.settings.options import core_count

Progress = Callable[[float, int], None]
Task = tuple[Any, ...]  # a function and its arguments, all of which can be pickled


class _Threads(ThreadPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count, thread_name_prefix="zxphase")
        self.count = count


@contextmanager
def thread_pool(jobs: int | None) -> Iterator[Executor]:
    pool = _Threads(jobs or core_count())
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


class Workers:
    """Seeds are drawn before tasks start and results are read in order, so the core count changes nothing."""

    def __init__(
        self,
        executor: Executor,
        seed: int,
        deadline: float = math.inf,
        stop: Event | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.random = Random(seed)
        self.history: list[tuple[float, int]] = []
        self.ending = 0.0  # the share of the progress that is kept for work after the search
        self._begun = 0.0  # the share of the progress that was shown before the search
        self._executor, self._deadline, self._stop, self._progress = executor, deadline, stop, progress

    def aside(self, seed: int) -> "Workers":
        """The same threads and limits, for a trial that shows no progress and draws its own seeds."""
        return Workers(self._executor, seed, self._deadline, self._stop, None)

    @property
    def stopped(self) -> bool:
        return time.perf_counter() > self._deadline or (self._stop is not None and self._stop.is_set())

    def run(self, tasks: Sequence[Task]) -> list[Any]:
        """Call each task with a seed as its last argument. After a stop, unfinished ones give None."""
        calls = [partial(task[0], *task[1:]) for task in tasks]
        if isinstance(self._executor, ThreadPoolExecutor):  # another process cannot be told to stop
            calls = [partial(self._until_stopped, call) for call in calls]
        seeded = [(call, self.random.getrandbits(62)) for call in calls]
        # Waking a thread is slow, so this one takes a task where that leaves none waiting.
        own = int(isinstance(self._executor, _Threads) and len(calls) <= self._executor.count)
        futures = [self._executor.submit(call, seed) for call, seed in seeded[own:]]
        results = [None if self.stopped else call(seed) for call, seed in seeded[:own]]
        return results + self._gathered(futures)

    def _gathered(self, futures: list[Future[Any]]) -> list[Any]:
        for future in futures:
            if self.stopped:
                break
            future.result()
        else:
            return [future.result() for future in futures]
        dropped = [future.cancel() for future in futures]
        return [None if gone else future.result() for future, gone in zip(futures, dropped, strict=True)]

    def _until_stopped(self, call: Callable[[int], Any], seed: int) -> Any:
        with suppress(StoppedError), stoppable(lambda: self.stopped):
            return call(seed)

    def reserve(self, seconds: float) -> None:
        """End the search so much before a time limit."""
        self._deadline -= seconds

    def creep(self, gates: int) -> None:
        """Show progress in work of unknown length before the search. It never fills more than half."""
        self._begun += (0.5 - self._begun) / 16
        self.report(0.0, gates, record=False)

    def report(self, done: float, gates: int, record: bool = True) -> None:
        done = 1 - (1 - self._begun) * (1 - done)
        if record:
            self.history.append((done, gates))
        if self._progress:
            self._progress(done * (1 - self.ending), gates)
