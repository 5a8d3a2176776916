"""A Dask cluster as a `concurrent.futures` executor."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from threading import Event, Thread
from typing import Any

from zxphase.errors import MissingExtraError, OptionError, ZxPhaseError

_WATCH_SECONDS = 2
# These tell of a lost scheduler in tracebacks.
_NOISY_LOGS = ("distributed", "distributed.client", "tornado.application", "asyncio")


class ClusterError(ZxPhaseError):
    """A cluster's scheduler is gone, or a task keeps killing its workers."""


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to a running scheduler. Dask reruns the tasks of a worker that dies."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise MissingExtraError(
            'a cluster needs Dask: pip install distributed, or ".[cluster]" from the zxphase checkout'
        ) from None
    try:
        get_address_host_port(address)  # a client with a malformed address hangs while closing
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, NotImplementedError) as error:
        raise OptionError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with ExitStack() as stack:
        closed = Event()
        for log in map(logging.getLogger, _NOISY_LOGS):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        stack.callback(_close, client)
        stack.callback(closed.set)
        Thread(target=_watch_workers, args=(client, address, closed), daemon=True).start()
        cluster = _Cluster(client, address)
        Thread(target=cluster.watch_scheduler, args=(closed,), daemon=True).start()
        yield cluster


def _close(client: Any) -> None:
    with suppress(Exception):  # a client that is trying to reconnect may not close in time
        client.close(timeout=_WATCH_SECONDS)


def _watch_workers(client: Any, address: str, closed: Event) -> None:
    """Say once that nothing can run. It is no error: some clusters start workers when tasks arrive."""
    with suppress(Exception):  # the tasks report a lost scheduler
        while client.nthreads():
            if closed.wait(_WATCH_SECONDS):
                return
        if not closed.is_set():
            logging.getLogger("zxphase").warning(
                "zxphase: the Dask cluster at %s has no workers; waiting for one", address
            )


class _Cluster(Executor):
    """Dask's own executor cancels the tasks of a lost scheduler, which looks like Ctrl-C."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._tasks = client, client.get_executor(pure=False)
        self._lost = f"lost the Dask scheduler at {address}"
        self._pending: set[Future[Any]] = set()

    def watch_scheduler(self, closed: Event) -> None:
        """Fail tasks that Dask leaves waiting while it tries to reconnect."""
        while not closed.wait(_WATCH_SECONDS / 10):
            for future in self._pending.copy() if self._client.status != "running" else ():
                with suppress(InvalidStateError):
                    future.set_exception(ClusterError(self._lost))

    def _is_running(self) -> bool:
        """The client learns of a lost scheduler a moment after its connection does."""
        stream = self._client.scheduler_comm
        return bool(self._client.status == "running" and stream and stream.comm and not stream.comm.closed())

    def submit(self, task: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        if not self._is_running():
            raise ClusterError(self._lost)
        try:
            remote = self._tasks.submit(task, *args, **keywords)
        except Exception:
            if self._is_running():
                raise
            raise ClusterError(self._lost) from None
        future: Future[Any] = Future()
        self._pending.add(future)
        future.add_done_callback(self._pending.discard)
        future.add_done_callback(lambda _: remote.cancel())
        remote.add_done_callback(partial(self._settle, future))
        return future

    def _settle(self, future: Future[Any], remote: Future[Any]) -> None:
        from distributed import KilledWorker

        with suppress(InvalidStateError):  # the caller has cancelled it
            gone = remote.cancelled() or isinstance(remote.exception(), CancelledError | OSError)
            if gone or (remote.exception() and not self._is_running()):
                future.set_exception(ClusterError(self._lost))
            elif isinstance(error := remote.exception(), KilledWorker):
                future.set_exception(ClusterError("every Dask worker that took the task died"))
            elif error:
                future.set_exception(error)
            else:
                future.set_result(remote.result())
