"""`optimize`: the steps in order."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event
from typing import Any

from zxphase.checks.api import verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.program import Op, Program, count
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.errors import SelfCheckError
from zxphase.formats.reading import as_program
from zxphase.options import Options, resolve_layout
from zxphase.output.basis import merge_single_qubit_runs, to_basis
from zxphase.output.emit import emit
from zxphase.result import Result
from zxphase.search.plan import Search
from zxphase.search.starts.collection import collect_starts, fits, relabelled
from zxphase.search.workers import Progress, Workers, thread_pool
from zxphase.simplify.kak import resynthesise_pairs


def optimize(
    circuit: Any,
    arch: Any = "all",
    *,
    effort: str = "default",
    objective: str = "count",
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
) -> Result:
    """Rewrite a circuit with few two-qubit gates for a device, and verify it.

    Args:
        circuit: A `pyzx.Circuit`, a circuit-like PyZX graph or a path. It is not changed.
        arch: A device name like `"square:16"`, a PyZX `Architecture`, a `networkx.Graph` or an edge list.
        effort: `"fast"`, `"default"` or `"high"`. It counts work, not seconds.
        objective: `"count"` or `"depth"` of the two-qubit gates.
        layout: `"auto"`, `"identity"` or the device qubit on which each input qubit starts.
        keep_order: Whether each qubit must end where it started.
        basis: The gate set to write: `"u3"`, `"ibm"` or `"ibm-cz"`.
        seed: The same input, options and seed give the same result, unless the search is cut short.
        time_limit: Seconds after which the search ends with the best circuit so far.
        jobs: Threads; all cores by default.
        verify: `"auto"`, `"exact"`, `"tensor"` or `"none"`.
        folding_only: Only merge and move rotations: no KAK step, `u3` merging or spider nests.
        executor: Runs the search's tasks in place of the threads.
        progress: Called with the share of the search that is done, and the two-qubit count.
        stop: Once set, the search ends with the best circuit so far.

    Raises:
        ZxPhaseError: For bad input, or as `SelfCheckError` if the result is not the input's equal.
    """
    began = time.perf_counter()
    options = Options(effort, objective, keep_order, basis, seed, time_limit, jobs, verify, folding_only)
    original = as_program(circuit)
    device = resolve_device(arch, original.qubits)
    fixed_layout = resolve_layout(layout, original.qubits, device.qubits)
    with thread_pool(jobs) as threads:
        deadline = began + (math.inf if time_limit is None else time_limit)
        workers = Workers(executor or threads, seed, deadline, stop, progress)
        best = _rewrite(original, device, fixed_layout, options, workers)
        verification = _check(original, best, device, verify)
        if verification.verdict == "unknown" and verify != "tensor" and not folding_only:
            best = _rewrite(original, device, fixed_layout, replace(options, folding_only=True), workers)
            verification = _check(original, best, device, verify)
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


def _rewrite(
    original: Program, device: Device, layout: list[int] | None, options: Options, workers: Workers
) -> Program:
    home = layout or list(range(device.qubits))
    starts = collect_starts(original.ops, device, home, options)
    ops, initial, final = emit(Search(device, layout, options, workers).run(starts), starts.ledger)
    if not options.folding_only:
        ops = merge_single_qubit_runs(resynthesise_pairs(ops))
    candidates = [(ops, initial, final)]
    if fits(untouched := relabelled(original.ops, home), device):
        candidates.append((untouched, home, home))
    programs = [
        replace(
            original,
            qubits=device.qubits,
            ops=to_basis(ops, options.basis) if options.basis else _without_cz(ops),
            qregs=original.qregs if device.name == "all" and home == sorted(home) else (),
            initial_layout=tuple(initial),
            final_layout=tuple(final),
        )
        for ops, initial, final in candidates
    ]
    return _choose(programs, options.objective)


def _without_cz(ops: list[Op]) -> list[Op]:
    lowered = []
    for op in ops:
        if op.name == "cz" and not op.opaque:
            hadamard = op._replace(name="h", qubits=op.qubits[1:])
            lowered += [hadamard, op._replace(name="cx"), hadamard]
        else:
            lowered.append(op)
    return lowered


def _choose(programs: list[Program], objective: str) -> Program:
    """The best of the searched circuit and, if it fits the device, the input: never more gates than that."""
    if len(programs) == 1:
        return programs[0]
    counts = [count(program) for program in programs]
    ranks = [(size.two_qubit, size.gates, size.two_qubit_depth) for size in counts]
    if objective == "depth" and counts[0].two_qubit <= counts[1].two_qubit:
        ranks = [(depth, pairs, gates) for pairs, gates, depth in ranks]
    return programs[ranks.index(min(ranks))]


def _check(original: Program, optimized: Program, device: Device, method: str) -> Verification:
    if method == "none":
        return Verification("skipped", "none")
    return verify_programs(original, optimized, device=device, method=method)
