"""`optimize`: reading, the steps, the proof and the result."""

import logging
import math
import time
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event
from typing import Any

from zxphase.api.result import Result
from zxphase.checks.alignment import misplaced_gate
from zxphase.checks.chain import Proof, bridged, prove_chain
from zxphase.checks.compare import verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.chain import Chain
from zxphase.core.native import defined
from zxphase.core.program import Program, count, packed
from zxphase.devices.device import Device
from zxphase.devices.gate_sets import gate_set_of
from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError, OptionError, SelfCheckError
from zxphase.formats.assumptions import resolve_assumptions
from zxphase.formats.collector import collector_paused
from zxphase.formats.proofs import packed_proof
from zxphase.formats.reading import as_program
from zxphase.reports.explanation import Explanation, StepRun
from zxphase.runtime.workers import Progress, Workers, thread_pool
from zxphase.search.first_use import compile_common_kernels
from zxphase.settings.options import TOLERANCE, Options, core_count, default_objective, resolve_layout
from zxphase.simplify.fold import written_counts
from zxphase.steps.job import Job
from zxphase.steps.order import run_steps
from zxphase.steps.words import prepare_words


@collector_paused()
def optimize(
    circuit: Any,
    arch: Any = "all",
    *,
    effort: str = "default",
    objective: str | None = None,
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
    proof: bool = True,
) -> Result:
    """Rewrite a circuit with few two-qubit gates for a device, and verify it.

    Args:
        circuit: A PyZX or Qiskit circuit, a circuit-like PyZX graph or a path. It is not changed.
        arch: A device name like `"square:16"` or `"fake_torino"`, a PyZX `Architecture`, a `networkx.Graph`,
            an edge list, or a Qiskit backend, `Target` or `CouplingMap`. Error rates are weighed.
        effort: `"fast"`, `"default"` or `"high"`. It counts work, not seconds.
        objective: `"count"` or `"depth"` of the two-qubit gates, or `"balanced"`: count times depth**0.2.
            On a device with error rates, durations, T1 and T2, `"balanced"` is the expected errors.
            `"t"` puts the T-count first, and then the two-qubit count, which may rise. The default is
            `"balanced"`, or `"t"` in a Clifford+T basis.
        layout: `"auto"`, `"identity"` or the device qubit on which each input qubit starts.
        keep_order: Whether each qubit must end where it started.
        basis: The gates to search in and write: `"native"` for the device's own, a list like
            `"rzz,rx,ry,rz"`, or `"u3"`, `"ibm"`, `"ibm-cz"` or `"clifford+t"`.
        seed: The same input, options and seed give the same result, unless the search is cut short.
        time_limit: Seconds after which the search ends with the best circuit so far.
        jobs: Threads; all cores by default.
        verify: `"auto"`, `"exact"`, `"tensor"` or `"none"`.
        folding_only: Only merge and move rotations: no KAK step, `u3` merging or T-count moves.
        executor: Runs the search's tasks in place of the threads.
        progress: Called with the share of the search that is done, and the two-qubit count.
        stop: Once set, the search ends with the best circuit so far.
        tolerance: The distance in operator norm that may be spent on dropping and snapping angles, and
            in a Clifford+T basis on approximating them. It bounds the whole circuit.
        zero: The qubits that start in zero: `"all"`, or their numbers and registers. A device's spare qubits
            then start and end in zero too; `"spare"` names only those.
        outcomes: Keep only the distribution of the classical bits.
        observables: Keep only these expectation values: strings as in `from_paulis`, or Qiskit operators.
        proof: Whether the result carries what `verify` needs to prove it again. It is proved either way.

    Raises:
        ZxPhaseError: For bad input, or as `SelfCheckError` if the result is not the input's equal.
    """
    began = time.perf_counter()
    options = Options(
        effort=effort,
        objective=default_objective(basis) if objective is None else objective,
        keep_order=keep_order,
        basis=basis,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        verify=verify,
        folding_only=folding_only,
        tolerance=tolerance,
        proof=proof,
    )
    program = as_program(circuit)
    reading, assumed = time.perf_counter() - began, resolve_assumptions(program, zero, outcomes, observables)
    given, device = _fitted(program, arch)
    assumed = assumed if given is program else assumed.packed(program)
    deadline = math.inf if options.time_limit is None else began + options.time_limit
    with thread_pool(options.jobs) as threads:
        workers = Workers(executor or threads, options.seed, deadline, stop, progress)
        job = Job(device, options, workers, resolve_layout(layout, given.qubits, device.qubits))
        job, proved = compiled(given, job, assumed)
    best = _as_output(given, proved.chain.program, device)
    best.proof = packed_proof(proved.chain, given) if proof else ""
    before, after = count(given), written_counts(best)
    sizes = before.two_qubit, before.two_qubit_depth, before.t_count, before.gates
    job.explanation.steps.insert(0, StepRun("read", reading, *sizes))
    workers.ending = 0.0
    workers.report(1.0, after.two_qubit)
    return Result(
        best,
        device,
        initial_layout=list(best.initial_layout or ()),
        final_layout=list(best.final_layout or ()),
        before=before,
        after=after,
        verification=proved.verdict,
        seconds=time.perf_counter() - began,
        history=workers.history,
        basis=",".join(sorted(job.gates.names)) if job.gates and basis == "native" else options.basis,
        explanation=job.explanation,
        assumed=assumed,
    )


def compiled(given: Program, job: Job, assumed: Assumptions = NOTHING) -> tuple[Job, Proof]:
    """Run the steps and prove their chain. Returns the job that did it, with its gates and explanation."""
    options, job = job.options, replace(job, gates=gate_set_of(job.options.basis, job.device))
    if assumed and options.verify == "tensor":
        raise OptionError(
            "the tensor check compares whole unitaries: it takes no zero, outcomes or observables"
        )
    if job.is_discrete:
        prepare_words(given, job)
    if (options.jobs or core_count()) > 1 and any(op.needs_edge for op in given.ops):
        compile_common_kernels(not job.device.is_complete)
    proof = _proved(given, run_steps(start := Chain.of(given, assumed), job), job)
    if proof.verdict.verdict == "unknown" and options.verify != "tensor" and not options.folding_only:
        reason = f"a first result was not proved, so folding_only was set: {proof.verdict.detail}"
        job = replace(job, options=replace(options, folding_only=True), explanation=Explanation())
        proof = _proved(given, run_steps(start, job), job)
        job.explanation.limit("prove", reason)
        logging.getLogger("zxphase").warning("zxphase: %s", reason)
    if (verdict := proof.verdict).verdict not in ("equal", "skipped"):
        raise SelfCheckError(f"self-check failed with the verdict {verdict.verdict}: {verdict.detail}")
    return job, proof


def _proved(given: Program, chain: Chain, job: Job) -> Proof:
    options, result = job.options, chain.program
    if options.verify == "none":
        job.explanation.skip("prove", "verification is switched off")
        return Proof(Verification("skipped", "none"), bridged(chain), [])
    with job.timed("prove"):
        if reason := misplaced_gate(result, job.device):
            return Proof(Verification("different", "edges", reason), chain, [])
        if options.verify != "tensor":
            proof = prove_chain(chain, options.verify, options.tolerance, options.keeps_phase)
            job.explanation.proof = proof.links
            return proof
        if (
            len({sum(len(op.qubits) for op in each.ops if op.name == "barrier") for each in (given, result)})
            > 1
        ):
            return Proof(Verification("different", "tensor", "a barrier is lost or added"), chain, [])
        result = replace(result, ops=defined(result.ops))
        verdict = verify_programs(given, result, method="tensor", tolerance=options.tolerance)
        return Proof(verdict, bridged(chain), [])


def _as_output(given: Program, placed: Program, device: Device) -> Program:
    """The last circuit of a chain. It keeps the input's registers only as a drop-in replacement."""
    starts = placed.initial_layout or ()
    return replace(
        placed, qregs=given.qregs if device.name == "all" and list(starts) == sorted(starts) else ()
    )


def _fitted(program: Program, arch: Any) -> tuple[Program, Device]:
    """A program on physical qubits sheds those that it never names, if the device is too small for them."""
    if program.physical:
        try:
            return program, resolve_device(arch, program.qubits)
        except DeviceError:
            program = packed(program)
    return program, resolve_device(arch, program.qubits)
