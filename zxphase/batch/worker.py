"""A process that optimizes one circuit at a time, and ends when its parent does.

`multiprocessing` would import the user's script again, and its pools lose every task when one worker dies.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, NoReturn

from zxphase.api.pipeline import optimize
from zxphase.api.result import Result
from zxphase.core.program import Program
from zxphase.formats.reading import read_program
from zxphase.runtime.kernel_cache import KernelCache, NotCompiled
from zxphase.runtime.processes import python_command

Source = str | Program  # a file's name, or a circuit that has been read

_BOOT = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
replies, sys.stdout = open(os.dup(1), "wb"), sys.stderr
from zxphase.batch.worker import serve
serve(sys.stdin.buffer, replies)
"""
_READY, _STOP = "ready", "stop"
_BROKEN = (OSError, EOFError, ValueError, pickle.UnpicklingError)


def optimize_source(source: Source, **options: Any) -> Result:
    return optimize(read_program(source) if isinstance(source, str) else source, **options)


def can_fork() -> bool:
    """A fork starts at once, but would inherit the locks that other threads hold."""
    return sys.platform == "linux" and threading.active_count() == 1


class Worker:
    """The parent's end. One thread calls `run`; any may call `stop` and `close`."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._stopped = self._closed = False
        self._start()

    def run(self, source: Source, options: dict[str, Any]) -> Result | None:
        """None leaves it to the caller: it cannot be sent, or the process cannot start or lacks a kernel."""
        try:
            task = pickle.dumps((source, options))
        except Exception:  # a Qiskit circuit can carry any object
            return None
        if not self._await_start():
            return None
        try:
            with self._lock:
                if self._stopped:
                    _write(self._requests, _STOP)
                _write(self._requests, task)
            reply = pickle.load(self._replies)
        except _BROKEN:
            with self._lock:
                self._end()
                self._start()
            raise ChildProcessError("its worker process died, perhaps for lack of memory") from None
        if isinstance(reply, Exception):
            raise reply
        return reply

    def stop(self) -> None:
        """End the search under way, and later ones, with the best circuit so far."""
        with self._lock, suppress(*_BROKEN):
            self._stopped = True
            if self._process:
                _write(self._requests, _STOP)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._end()

    def _start(self) -> None:
        self._process: Any = None
        self._ready = False
        if not self._closed:
            with suppress(OSError):
                self._process = _Fork() if can_fork() else _spawn()
                self._requests, self._replies = self._process.stdin, self._process.stdout

    def _await_start(self) -> bool:
        if self._process and not self._ready:
            with suppress(*_BROKEN):
                self._ready = pickle.load(self._replies) == _READY
        if self._closed:
            raise InterruptedError
        if not self._ready:
            with self._lock:
                self._end()
        return self._ready

    def _end(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError):
                process.kill()
                process.wait()
            for pipe in (self._requests, self._replies):
                with suppress(OSError):
                    pipe.close()


def _spawn() -> subprocess.Popen[bytes]:
    return subprocess.Popen(python_command(_BOOT), stdin=subprocess.PIPE, stdout=subprocess.PIPE)


class _Fork:
    """A copy of this process that serves, with the part of `Popen`'s interface that `Worker` uses."""

    def __init__(self) -> None:
        requests, replies = os.pipe(), os.pipe()
        self.stdin, self.stdout = os.fdopen(requests[1], "wb"), os.fdopen(replies[0], "rb")
        with open(requests[0], "rb") as reading, open(replies[1], "wb") as writing:
            self.pid = os.fork()
            if self.pid == 0:
                try:
                    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
                    self.stdin.close()
                    serve(reading, writing)
                finally:
                    os._exit(1)  # never return into the caller's program

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> None:
        os.waitpid(self.pid, 0)


def serve(requests: IO[bytes], replies: IO[bytes]) -> NoReturn:
    """The worker's end."""
    KernelCache.may_compile = False  # the parent compiles each kernel once for all
    stop = threading.Event()
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks, stop), daemon=True).start()
    try:
        _write(replies, _READY)
        while True:
            _write(replies, _answer(tasks.get(), stop))
    finally:
        os._exit(1)


def _listen(requests: IO[bytes], tasks: SimpleQueue[bytes], stop: threading.Event) -> None:
    try:
        while True:
            if (request := pickle.load(requests)) == _STOP:
                stop.set()
            else:
                tasks.put(request)
    finally:
        os._exit(0)  # the pipe closes however the parent ends


def _answer(task: bytes, stop: threading.Event) -> Result | Exception | None:
    try:
        source, options = pickle.loads(task)
    except Exception:  # a class that only the user's script defines
        return None
    try:
        return optimize_source(source, stop=stop, **options)
    except NotCompiled:
        return None
    except Exception as error:
        with suppress(Exception):
            return pickle.loads(pickle.dumps(error))
        return None  # the parent will meet the error itself


def _write(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
