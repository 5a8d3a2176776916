"""`optimize`: the steps in order."""

import math
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event
from typing import Any

from zxphase.checks.alignment import misplaced_gate
from zxphase.checks.api import verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.program import Program, count, packed
from zxphase.core.workers import Progress, Workers, thread_pool
from zxphase.devices.device import Device
from zxphase.devices.sites import Placed, Site, find_sites, gathered
from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError, SelfCheckError
from zxphase.formats.collector import collector_paused
from zxphase.formats.reading import as_program
from zxphase.options import TOLERANCE, Options, core_count, resolve_layout
from zxphase.output.basis import merge_single_qubit_runs
from zxphase.output.choice import finish
from zxphase.output.emit import emit
from zxphase.result import Result
from zxphase.routing.fence_swaps import with_fence_swaps
from zxphase.search.first_use import compile_common_kernels
from zxphase.search.plan import race_starts
from zxphase.search.problem import Problem
from zxphase.search.starts import propose_starts
from zxphase.simplify.approximate import approximate
from zxphase.simplify.kak import resynthesise_pairs
from zxphase.steps.fewest_t import with_fewest_t
from zxphase.steps.merged_values import with_values_merged


@collector_paused()
def optimize(
    circuit: Any,
    arch: Any = "all",
    *,
    effort: str = "default",
    objective: str = "balanced",
    layout: str | Sequence[int] | None = "auto",
    keep_order: bool = False,
    basis: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    verify: str = "auto",
    folding_only: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
    stop: Event | None = None,
    tolerance: float = TOLERANCE,
) -> Result:
    """Rewrite a circuit with few two-qubit gates for a device, and verify it.

    Args:
        circuit: A PyZX or Qiskit circuit, a circuit-like PyZX graph or a path. It is not changed.
        arch: A device name like `"square:16"` or `"fake_torino"`, a PyZX `Architecture`, a `networkx.Graph`,
            an edge list, or a Qiskit backend, `Target` or `CouplingMap`. Error rates are weighed.
        effort: `"fast"`, `"default"` or `"high"`. It counts work, not seconds.
        objective: `"count"` or `"depth"` of the two-qubit gates, or `"balanced"`: count times depth**0.2.
            `"t"` puts the T-count first, and then the two-qubit count, which may rise.
        layout: `"auto"`, `"identity"` or the device qubit on which each input qubit starts.
        keep_order: Whether each qubit must end where it started.
        basis: The gate set to write: `"u3"`, `"ibm"` or `"ibm-cz"`.
        seed: The same input, options and seed give the same result, unless the search is cut short.
        time_limit: Seconds after which the search ends with the best circuit so far.
        jobs: Threads; all cores by default.
        verify: `"auto"`, `"exact"`, `"tensor"` or `"none"`.
        folding_only: Only merge and move rotations: no KAK step, `u3` merging or T-count moves.
        executor: Runs the search's tasks in place of the threads.
        progress: Called with the share of the search that is done, and the two-qubit count.
        stop: Once set, the search ends with the best circuit so far.
        tolerance: The distance in operator norm that may be spent on dropping and snapping angles.

    Raises:
        ZxPhaseError: For bad input, or as `SelfCheckError` if the result is not the input's equal.
    """
    began = time.perf_counter()
    options = Options(
        effort, objective, keep_order, basis, seed, time_limit, jobs, verify, folding_only, tolerance
    )
    original, device = _fitted(as_program(circuit), arch)
    fixed_layout = resolve_layout(layout, original.qubits, device.qubits)
    if (options.jobs or core_count()) > 1 and any(op.needs_edge for op in original.ops):
        compile_common_kernels(not device.is_complete)
    with thread_pool(options.jobs) as threads:
        deadline = began + (math.inf if time_limit is None else time_limit)
        workers = Workers(executor or threads, options.seed, deadline, stop, progress)
        for source, settings in _boldest_first(original, options, workers):
            best = _rewrite(source, device, fixed_layout, settings, workers)
            verification = _check(original, best, device, options)
            if verification.verdict != "unknown" or verify == "tensor":
                break
    if verification.verdict not in ("equal", "skipped"):
        raise SelfCheckError(
            f"self-check failed with the verdict {verification.verdict}: {verification.detail}"
        )
    after = count(best)
    workers.report(1.0, after.two_qubit)
    layouts = list(best.initial_layout or ()), list(best.final_layout or ())
    seconds = time.perf_counter() - began
    return Result(
        best, device, *layouts, count(original), after, verification, seconds, workers.history, basis
    )


def _fitted(program: Program, arch: Any) -> tuple[Program, Device]:
    """A program on physical qubits sheds those that it never names, if the device is too small for them."""
    if program.physical:
        try:
            return program, resolve_device(arch, program.qubits)
        except DeviceError:
            program = packed(program)
    return program, resolve_device(arch, program.qubits)


def _boldest_first(
    original: Program, options: Options, workers: Workers
) -> Iterator[tuple[Program, Options]]:
    """What to rewrite and how. Each is tried only if the check cannot decide the result of the last."""
    ops = (
        original.ops
        if options.folding_only
        else approximate(original.ops, original.qubits, options.tolerance)
    )
    ops = with_values_merged(ops, original.qubits, options)
    if options.objective == "t":
        ops = with_fewest_t(original, ops, options, workers)
        options = replace(options, objective="count")
    for source in [original] if ops is original.ops else [replace(original, ops=ops), original]:
        yield source, options
        if not options.folding_only:
            yield source, replace(options, folding_only=True)


def _rewrite(
    original: Program, device: Device, layout: list[int] | None, options: Options, workers: Workers
) -> Program:
    sites = find_sites(original.ops, original.qubits, device, layout, options.objective == "balanced")
    searched = gathered(sites, [_search(site, options, workers) for site in sites], device, layout)
    return finish(original, searched, device, layout or list(range(device.qubits)), options)


def _search(site: Site, options: Options, workers: Workers) -> Placed:
    problem = Problem(site.ops, site.device, site.layout, options, workers)  # simplifies and folds
    propose_starts(problem)
    winner = race_starts(problem)
    ops, initial, final = emit(winner, problem.side_table)
    if not options.folding_only:
        ops = merge_single_qubit_runs(resynthesise_pairs(ops))
    return with_fence_swaps(ops, site.device), initial, final


def _check(original: Program, optimized: Program, device: Device, options: Options) -> Verification:
    if options.verify == "none":
        return Verification("skipped", "none")
    if reason := misplaced_gate(optimized, device):
        return Verification("different", "edges", reason)
    return verify_programs(original, optimized, method=options.verify, tolerance=options.tolerance)
