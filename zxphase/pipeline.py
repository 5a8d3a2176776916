"""`optimize`: the steps in order."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any

from zxphase.core.angles import is_clifford
from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.chain import Chain
from zxphase.core.program import Counts, Program, count, packed, two_qubit_count
from zxphase.core.workers import Progress, Workers, thread_pool
from zxphase.cost import CostModel
from zxphase.devices.device import Device
from zxphase.devices.gate_sets import gate_set_of
from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError, OptionError, SelfCheckError
from zxphase.explanation import Explanation, MethodRun, StepRun
from zxphase.formats.assumptions import resolve_assumptions
from zxphase.formats.collector import collector_paused
from zxphase.formats.reading import as_program
from zxphase.limits import Skipped
from zxphase.options import TOLERANCE, Options, core_count, resolve_layout
from zxphase.output.basis import written_t_count
from zxphase.result import Result
from zxphase.search.first_use import compile_common_kernels
from zxphase.steps.axes import align_axes
from zxphase.steps.controls import lower_controls
from zxphase.steps.fewest_t import reduce_t_count
from zxphase.steps.job import Job, Rivals
from zxphase.steps.light_cone import drop_unread_gates
from zxphase.steps.merged_values import merge_values
from zxphase.steps.output import change_basis, keep_the_better, prove
from zxphase.steps.search import choose_sites, find_starts, fold_rotations, race, write_gates
from zxphase.steps.simplify import merge_runs, shorten_pairs, spend_tolerance
from zxphase.steps.states import synthesise_state
from zxphase.steps.zeros import drop_trivial_gates, move_through_zeros

STEPS: dict[str, Callable[[Job], Chain | Rivals]] = {
    "drop unread gates": drop_unread_gates,
    "lower controls": lower_controls,
    "align axes": align_axes,
    "drop trivial gates": drop_trivial_gates,
    "synthesise state": synthesise_state,
    "spend tolerance": spend_tolerance,
    "merge values": merge_values,
    "reduce T-count": reduce_t_count,
    "shorten pairs": shorten_pairs,
    "choose sites": choose_sites,
    "fold rotations": fold_rotations,
    "find starts": find_starts,
    "race": race,
    "write gates": write_gates,
    "shorten pairs again": shorten_pairs,
    "merge runs": merge_runs,
    "move through zeros": move_through_zeros,
    "change basis": change_basis,
    "keep the better": keep_the_better,
    "prove": prove,
}
"""In the order in which they run. One that does not suit the circuit raises `Skipped`."""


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
    zero: Any = None,
    outcomes: bool = False,
    observables: Any = None,
) -> Result:
    """Rewrite a circuit with few two-qubit gates for a device, and verify it.

    Args:
        circuit: A PyZX or Qiskit circuit, a circuit-like PyZX graph or a path. It is not changed.
        arch: A device name like `"square:16"` or `"fake_torino"`, a PyZX `Architecture`, a `networkx.Graph`,
            an edge list, or a Qiskit backend, `Target` or `CouplingMap`. Error rates are weighed.
        effort: `"fast"`, `"default"` or `"high"`. It counts work, not seconds.
        objective: `"count"` or `"depth"` of the two-qubit gates, or `"balanced"`: count times depth**0.2.
            On a device with error rates, durations, T1 and T2, `"balanced"` is the expected errors.
            `"t"` puts the T-count first, and then the two-qubit count, which may rise.
        layout: `"auto"`, `"identity"` or the device qubit on which each input qubit starts.
        keep_order: Whether each qubit must end where it started.
        basis: The gates to search in and write: `"native"` for the device's own, a list like
            `"rzz,rx,ry,rz"`, or `"u3"`, `"ibm"` or `"ibm-cz"`.
        seed: The same input, options and seed give the same result, unless the search is cut short.
        time_limit: Seconds after which the search ends with the best circuit so far.
        jobs: Threads; all cores by default.
        verify: `"auto"`, `"exact"`, `"tensor"` or `"none"`.
        folding_only: Only merge and move rotations: no KAK step, `u3` merging or T-count moves.
        executor: Runs the search's tasks in place of the threads.
        progress: Called with the share of the search that is done, and the two-qubit count.
        stop: Once set, the search ends with the best circuit so far.
        tolerance: The distance in operator norm that may be spent on dropping and snapping angles.
        zero: The qubits that start in zero: `"all"`, or their numbers and registers. A device's spare qubits
            then start and end in zero too; `"spare"` names only those.
        outcomes: Keep only the distribution of the classical bits.
        observables: Keep only these expectation values: strings as in `from_paulis`, or Qiskit operators.

    Raises:
        ZxPhaseError: For bad input, or as `SelfCheckError` if the result is not the input's equal.
    """
    began = time.perf_counter()
    options = Options(
        effort, objective, keep_order, basis, seed, time_limit, jobs, verify, folding_only, tolerance
    )
    program = as_program(circuit)
    reading = time.perf_counter() - began
    assumed = resolve_assumptions(program, zero, outcomes, observables)
    job = compiled(program, arch, layout, options, began, executor, progress, stop, assumed)
    given, device, best = job.given, job.device, job.chain.program
    starts, ends = best.initial_layout or (), best.final_layout or ()
    qregs = given.qregs if device.name == "all" and list(starts) == sorted(starts) else ()
    best = replace(
        given,
        qubits=best.qubits,
        ops=best.ops,
        qregs=qregs,
        initial_layout=starts,
        final_layout=ends,
        whole_gates=(),
    )
    before, after = count(given), replace(count(best), t_count=written_t_count(best.ops))
    basis = ",".join(sorted(job.gates.names)) if job.gates and basis == "native" else options.basis
    job.explanation.steps.insert(0, _step_run("read", reading, before))
    job.workers.report(1.0, after.two_qubit)
    ending = job.verification, time.perf_counter() - began, job.workers.history, basis, job.explanation
    return Result(best, device, list(starts), list(ends), before, after, *ending, job.chain.assumed)


def compiled(
    program: Program,
    arch: Any,
    layout: str | Sequence[int] | None,
    options: Options,
    began: float = 0.0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    stop: Event | None = None,
    assumed: Assumptions = NOTHING,
    present_layout: list[int] | None = None,
) -> Job:
    """A job that has been through every step. A time limit counts from `began`."""
    if assumed and options.verify == "tensor":
        raise OptionError(
            "the tensor check compares whole unitaries: it takes no zero, outcomes or observables"
        )
    given, device = _fitted(program, arch)
    start = Chain(Program(0, []), assumed=assumed if given is program else assumed.packed(program))
    gates = gate_set_of(options.basis, device)
    fixed_layout = resolve_layout(layout, given.qubits, device.qubits)
    if (options.jobs or core_count()) > 1 and any(op.needs_edge for op in given.ops):
        compile_common_kernels(not device.is_complete)
    with thread_pool(options.jobs) as threads:
        deadline = math.inf if options.time_limit is None else began + options.time_limit
        workers = Workers(executor or threads, options.seed, deadline, stop, progress)
        fresh = partial(
            Job, given, device, fixed_layout, chain=start, gates=gates, present_layout=present_layout
        )
        job = _run(fresh(options, workers))
        if job.verification.verdict == "unknown" and options.verify != "tensor" and not options.folding_only:
            reason = f"a first result was not proved, so folding_only was set: {job.verification.detail}"
            job = _run(fresh(replace(options, folding_only=True), workers))
            job.explanation.limit("prove", reason)
            logging.getLogger("zxphase").warning("zxphase: %s", reason)
    if (verdict := job.verification).verdict not in ("equal", "skipped"):
        raise SelfCheckError(f"self-check failed with the verdict {verdict.verdict}: {verdict.detail}")
    return job


def _run(job: Job, names: Sequence[str] = tuple(STEPS)) -> Job:
    for index, job.step in enumerate(names):
        began, earlier = time.perf_counter(), job.chain
        try:
            found = STEPS[job.step](job)
        except Skipped as reason:
            job.explanation.skip(job.step, str(reason))
            continue
        rest = [name for name in names[index + 1 :] if name != "prove"]
        job.chain, trial = (found, None) if isinstance(found, Chain) else _best_rival(job, found, rest)
        size = count(job.chain.program) if job.chain.links and job.chain is not earlier else None
        job.explanation.steps.append(_step_run(job.step, time.perf_counter() - began, size))
        if trial and (trial.options == job.options or job.workers.stopped):  # it has done all that can be
            job.chain = trial.chain
            job.explanation.go_on_with(trial.explanation)
            return _run(job, names[index + 1 + len(rest) :])
    return job


def _best_rival(job: Job, rivals: Rivals, rest: list[str]) -> tuple[Chain, Job | None]:
    """Each goes through the rest of the steps at the effort "fast"."""
    if len(rivals) == 1:
        return next(iter(rivals.values())), None
    trials: list[tuple[Any, str, Job]] = []
    options, cost = (
        replace(job.options, effort="fast"),
        CostModel(job.options.objective, job.device),
    )
    for name, chain in rivals.items():
        if trials and job.workers.stopped:
            job.explanation.skip(name, "the search was stopped")
            continue
        began, workers = time.perf_counter(), job.workers.aside(options.seed)
        trial = _run(
            replace(job, chain=chain, options=options, workers=workers, explanation=Explanation()), rest
        )
        ops = trial.chain.ops
        job.explanation.methods.append(MethodRun(name, [two_qubit_count(ops)], time.perf_counter() - began))
        rotations = options.objective == "t" and sum(not is_clifford(a) for op in ops for a in op.angles)
        trials.append(((rotations, cost.rank_ops(ops)), name, trial))
    _, name, trial = min(trials, key=lambda entry: entry[0])
    job.explanation.forms.append(name)
    return rivals[name], trial


def _step_run(name: str, seconds: float, size: Counts | None) -> StepRun:
    sizes = (size.two_qubit, size.two_qubit_depth, size.t_count, size.gates) if size else ()
    return StepRun(name, seconds, *sizes)


def _fitted(program: Program, arch: Any) -> tuple[Program, Device]:
    """A program on physical qubits sheds those that it never names, if the device is too small for them."""
    if program.physical:
        try:
            return program, resolve_device(arch, program.qubits)
        except DeviceError:
            program = packed(program)
    return program, resolve_device(arch, program.qubits)
