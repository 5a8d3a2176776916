"""Optimizing many files or circuits, on this machine's cores or on any executor."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

from zxphase.api.pipeline import optimize
from zxphase.api.result import Result
from zxphase.batch.local import INTERRUPTED, Submit, local_pool
from zxphase.batch.paths import StrPath, identity, list_inputs, make_folder, output_in
from zxphase.batch.worker import Source
from zxphase.core.program import Program
from zxphase.devices.specs import fits_any_width, resolve_device
from zxphase.errors import CircuitError, OptionError, ZxPhaseError
from zxphase.formats.assumptions import pauli_strings
from zxphase.formats.files import write_atomically
from zxphase.formats.reading import as_program, is_qiskit, read_program

_MOST_IN_FLIGHT = 1024  # enough to fill a cluster, without reading a huge folder all at once
_STOP_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class FileResult:
    """What became of one input: a `result` that is written to `output`, or an `error`."""

    input: str
    output: str
    result: Result | None = None
    error: Exception | None = None

    @property
    def message(self) -> str:
        """The error, with the input's name."""
        expected = isinstance(self.error, ZxPhaseError | InterruptedError)
        text = str(self.error) if expected else f"unexpected {type(self.error).__name__}: {self.error}"
        is_named = self.input == "-" or text.startswith((self.input + ":", str(Path(self.input)) + ":"))
        return text if is_named else f"{self.input}: {text}"

    def as_json(self, explain: bool = False) -> dict[str, Any]:
        """The object that `zxphase optimize --json` prints."""
        if (result := self.result) is None:
            return {"input": self.input, "error": self.message}
        return {
            "input": self.input,
            "output": self.output,
            "arch": result.device.name,
            "initial_layout": result.initial_layout,
            "final_layout": result.final_layout,
            "before": asdict(result.before),
            "after": asdict(result.after),
            "verification": {
                key: getattr(result.verification, key) for key in ("verdict", "method", "bound")
            },
            "seconds": round(result.seconds, 3),
            "success": result.success,
            "estimate": result.estimate and asdict(result.estimate),
            **({"assumed": result.assumed.as_json()} if result.assumed else {}),
        } | ({"explanation": result.explanation.as_json()} if explain and result.explanation else {})


def optimize_files(
    inputs: StrPath | Iterable[StrPath],
    folder: StrPath,
    arch: Any = "all",
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    stop: Event | None = None,
    on_done: Callable[[FileResult], None] | None = None,
    **options: Any,
) -> list[FileResult]:
    """Optimize circuit files into a folder. A bad file is reported, and the others go on.

    Args:
        inputs: Files, or folders whose circuit files are taken in order of name.
        folder: Created if need be. Each output keeps its input's name; another format's ending becomes .qasm.
        arch: The device, as for `optimize`.
        executor: Gets a task for each file. Its workers need not see the files: this process handles them.
        jobs: Cores to use, by default all. With an executor: threads for each file, by default one.
        stop: Once set, searches on this machine end with their best circuit so far. Files that are still
            waiting get an `InterruptedError`.
        on_done: Called for each input in order, once it and those before it are finished.
        options: The other keywords of `optimize`.

    Returns:
        A `FileResult` for each input, in order.

    Raises:
        ZxPhaseError: The device or an option is bad, a folder has no circuits, or `folder` cannot be made.
    """
    planned = _plan(list_inputs(inputs), Path(folder))
    options = _shared_options(arch, jobs, options)
    make_folder(folder)

    stop = stop or Event()
    results = []
    with ExitStack() as stack:
        order: Iterable[int] = range(len(planned))
        if executor is None:
            names = [file.input for file in planned]
            order, submit = stack.enter_context(local_pool(names, options, jobs, stop))
        else:
            submit = partial(_send, executor, jobs, options)
        for finished in _in_order(_run({index: planned[index] for index in order}, submit, stop)):
            results.append(finished)
            if on_done:
                on_done(finished)
    return results


def optimize_many(
    circuits: Iterable[Any],
    arch: Any = "all",
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    stop: Event | None = None,
    **options: Any,
) -> list[Result]:
    """Optimize several circuits in parallel, each as `optimize` would alone.

    Args:
        circuits: Of any kinds that `optimize` takes. They are not changed.
        arch: The device, as for `optimize`.
        executor: Gets a task for each circuit.
        jobs: Cores to use, by default all. With an executor: threads for each circuit, by default one.
        stop: Once set, each search ends with its best circuit so far. It does not reach an executor.
        options: The other keywords of `optimize`.

    Returns:
        A `Result` for each circuit, in order.

    Raises:
        ZxPhaseError: As `optimize` does. If a circuit is the cause, the message starts with its index.
    """
    is_one = isinstance(circuits, str) or is_qiskit(circuits) or hasattr(circuits, "gates")
    if is_one or isinstance(circuits, Mapping) or not isinstance(circuits, Iterable):
        raise CircuitError(
            f"expected a list of circuits, not {type(circuits).__name__}; for one, use zxphase.optimize"
        )
    options, programs, results = _shared_options(arch, jobs, options), [], []
    for index, circuit in enumerate(circuits):
        with _blamed(index):
            programs.append(as_program(circuit))
    with ExitStack() as stack:
        if executor is None:
            own_stop = Event()
            order, submit = stack.enter_context(local_pool(programs, options, jobs, stop or own_stop))
            stack.callback(own_stop.set)  # after an error, nobody waits for the other searches
        else:
            order, submit = range(len(programs)), partial(_send, executor, jobs, options)
        futures = {index: submit(programs[index]) for index in order}
        for future in futures.values():
            stack.callback(future.cancel)
        for index, program in enumerate(programs):
            with _blamed(index, program.name):
                results.append(futures[index].result())
    return results


@contextmanager
def _blamed(index: int, name: str = "") -> Iterator[None]:
    """Make an error say which circuit it is about."""
    which = f"circuits[{index}]" + (f" ({name})" if name else "")
    try:
        yield
    except ZxPhaseError as error:
        raise type(error)(f"{which}: {error}") from None
    except Exception as error:
        error.add_note(f"in {which}")
        raise


def _shared_options(arch: Any, jobs: int | None, options: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `optimize`, checked once, and in a form that can be used again and again."""
    options = {key: list(each) if isinstance(each, Iterator) else each for key, each in options.items()}
    options["arch"] = arch if fits_any_width(arch) else resolve_device(arch, 0)
    # An empty circuit refuses a bad option once, and not once for each input.
    trial = {**options, "layout": "auto", "zero": None, "observables": None, "progress": None}
    optimize(
        Program(1, []), jobs=jobs, **(trial if trial.get("basis") == "native" else {**trial, "arch": "all"})
    )
    if options.get("observables") is not None:
        options["observables"] = pauli_strings(options["observables"])
    return options


def _plan(inputs: list[str], folder: Path) -> list[FileResult]:
    """Give each input its output, or an error if that would overwrite another's output or input."""
    sources = {identity(name): name for name in inputs}
    claimed: dict[str, str] = {}
    planned = []
    for name in inputs:
        output = output_in(folder, name)
        target = identity(output)
        rival = claimed.get(target) or (sources.get(target) if target != identity(name) else None)
        if rival is None:
            claimed[target] = name
        error = None if rival is None else OptionError(f"its output {output} is taken by the input {rival}")
        planned.append(FileResult(name, output, error=error))
    return planned


def _send(executor: Executor, jobs: int | None, options: dict[str, Any], source: Source) -> Future[Result]:
    program = read_program(source) if isinstance(source, str) else source
    # One opaque callable: Dask would otherwise search the gate list for tasks of its own.
    return executor.submit(partial(optimize, program, jobs=jobs or 1, **options))


def _run(planned: dict[int, FileResult], submit: Submit, stop: Event) -> Iterator[tuple[int, FileResult]]:
    """Yield each file with its index as soon as it is written, or has failed."""
    running: dict[Future[Result], int] = {}

    def collect(timeout: float) -> Iterator[tuple[int, FileResult]]:
        dropped = {future for future in running if stop.is_set() and future.cancel()}
        for future in dropped or wait(running, timeout, FIRST_COMPLETED).done:
            index = running.pop(future)
            yield index, _finish(planned[index], future)

    for index, file in planned.items():
        if stop.is_set() and not file.error:
            file = _interrupted(file)
        if not file.error:
            try:
                running[submit(file.input)] = index
            except Exception as error:
                file = replace(file, error=error)
        if file.error:
            yield index, file
        yield from collect(0)
        while len(running) >= _MOST_IN_FLIGHT:
            yield from collect(_STOP_POLL_SECONDS)
    while running:
        yield from collect(_STOP_POLL_SECONDS)


def _finish(file: FileResult, future: Future[Result]) -> FileResult:
    if future.cancelled():
        return _interrupted(file)
    try:
        result = future.result()
        write_atomically(file.output, result.to_qasm())
    except Exception as error:  # whatever befell this file or its worker must not cost the other files
        return replace(file, error=error)
    return replace(file, result=result)


def _interrupted(file: FileResult) -> FileResult:
    return replace(file, error=InterruptedError(INTERRUPTED))


def _in_order(numbered: Iterable[tuple[int, FileResult]]) -> Iterator[FileResult]:
    early: dict[int, FileResult] = {}
    due = 0
    for index, file in numbered:
        early[index] = file
        while due in early:
            yield early.pop(due)
            due += 1
