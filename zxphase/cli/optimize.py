"""`zxphase optimize`."""

import json
import os
import sys
from argparse import Namespace
from contextlib import ExitStack, closing
from dataclasses import fields
from typing import Any

from zxphase.api.pipeline import optimize
from zxphase.batch import FileResult, optimize_files
from zxphase.batch.paths import list_inputs, make_folder, output_in
from zxphase.cli.progress import ProgressBar, stop_on_interrupt
from zxphase.cli.summaries import summarise_batch, summarise_one
from zxphase.cli.terminal import Status, complain, read_input, status_of, tell
from zxphase.errors import OptionError, ZxPhaseError
from zxphase.formats.files import write_atomically
from zxphase.interop.cluster import ClusterError, dask_executor
from zxphase.reports.tables import plain
from zxphase.settings.options import Options

_OPTIONS = {"arch", "layout", "zero", "outcomes", "observables", *(field.name for field in fields(Options))}
_BY_SEVERITY = (Status.DONE, Status.BAD_INPUT, Status.FAILED, Status.INTERRUPTED)


def run(args: Namespace) -> Status:
    is_batch = len(args.inputs) > 1 or os.path.isdir(args.inputs[0])
    _check_usage(args, is_batch)
    options = {name: value for name, value in vars(args).items() if name in _OPTIONS}
    with ExitStack() as stack:
        if args.scheduler:
            options["executor"] = stack.enter_context(dask_executor(args.scheduler))
        bar = stack.enter_context(closing(ProgressBar()))
        files = _run_batch(args, options, bar) if is_batch else [_run_one(args, options, bar)]

    results = {file.input: file.result for file in files if file.result}
    if is_batch:
        tell(summarise_batch(files))
    elif only := files[0].result:
        tell(summarise_one(only.program.name, only))
    if args.plot and results:
        from zxphase.interop.plots import plot_batch, plot_result, save

        save(plot_batch(results) if is_batch else plot_result(*results.values()), args.plot)
    return max(map(_status, files), key=_BY_SEVERITY.index)


def _status(file: FileResult) -> Status:
    return Status.FAILED if isinstance(file.error, ClusterError) else status_of(file.error)


def _check_usage(args: Namespace, is_batch: bool) -> None:
    """Refuse now what would otherwise fail only after the search."""
    to_stdout = args.output in (None, "-")
    if args.json and to_stdout:
        raise OptionError("--json needs -o, as the report takes standard output")
    if is_batch and to_stdout:
        raise OptionError("several inputs, or a folder, need -o FOLDER")
    if is_batch and "-" in args.inputs:
        raise OptionError("- (standard input) must be the only input")
    if args.output == "":
        raise OptionError("-o needs the name of a file or folder")
    if not (is_batch or to_stdout or _is_folder(args.output)):
        _require_folder_of(args.output)
    if args.plot:
        from zxphase.interop.plots import picture_format

        picture_format(args.plot)
        if not (is_batch and os.path.dirname(os.path.abspath(args.plot)) == os.path.abspath(args.output)):
            _require_folder_of(args.plot)
        if not to_stdout and os.path.realpath(args.plot) == os.path.realpath(args.output):
            raise OptionError("--plot and -o name the same file")


def _is_folder(path: str) -> bool:
    return os.path.isdir(path) or path.endswith(("/", os.sep))


def _require_folder_of(path: str) -> None:
    if not os.path.isdir(folder := os.path.dirname(path) or "."):
        raise OptionError(f"cannot write {path!r}: there is no folder {folder!r}")


def _run_one(args: Namespace, options: dict[str, Any], bar: ProgressBar) -> FileResult:
    name, output = args.inputs[0], args.output or "-"
    if output != "-" and _is_folder(output):
        make_folder(output)
        output = output_in(output, "stdin.qasm" if name == "-" else name)
    try:
        program = read_input(name)
        with stop_on_interrupt() as stop:
            bar.update(0, "starting")
            result = optimize(
                program,
                progress=lambda done, gates: bar.update(done, f"{gates} two-qubit gates"),
                stop=stop,
                **options,
            )
            bar.clear()
            if output == "-":
                sys.stdout.buffer.write(result.to_qasm().encode())
                sys.stdout.flush()
            else:
                write_atomically(output, result.to_qasm())
        file = FileResult(name, output, result)
    except ZxPhaseError as error:
        file = FileResult(name, output, error=error)
    _report(file, args, bar)
    return file


def _run_batch(args: Namespace, options: dict[str, Any], bar: ProgressBar) -> list[FileResult]:
    inputs = list_inputs(args.inputs)
    finished = 0
    told: set[str] = set()

    def on_done(file: FileResult) -> None:
        nonlocal finished
        finished += 1
        is_repeat = isinstance(file.error, ClusterError) and str(file.error) in told
        told.add(str(file.error))
        _report(file, args, bar, is_repeat)
        bar.update(finished / len(inputs), f"{finished} of {len(inputs)} files")

    with stop_on_interrupt() as stop:
        bar.update(0, f"0 of {len(inputs)} files")
        return optimize_files(inputs, args.output, stop=stop, on_done=on_done, **options)


def _report(file: FileResult, args: Namespace, bar: ProgressBar, is_repeat: bool = False) -> None:
    bar.clear()
    if file.error and not is_repeat:
        complain(file.message)
    if args.json:
        print(json.dumps(file.as_json(args.explain)), flush=True)
    elif args.explain and file.result:
        tell(f"How {plain(file.input)} was optimized\n\n{file.result.explanation}\n")
