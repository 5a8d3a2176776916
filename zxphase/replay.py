"""Comparing two circuits by way of the pipeline's first steps.

Those need no search, so they can be run again on the original. Each link is then proved like any other, and
only the last circuit of the chain has to be matched with the optimized one.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from zxphase.checks.chain import prove_chain
from zxphase.checks.compare import verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.chain import Chain
from zxphase.core.program import Program
from zxphase.core.workers import Workers
from zxphase.devices.device import Device
from zxphase.limits import Skipped
from zxphase.options import Options
from zxphase.steps.controls import as_read
from zxphase.steps.job import Job
from zxphase.steps.merged_values import merge_values
from zxphase.steps.simplify import shorten_pairs, spend_tolerance


def verify_files(
    original: Program,
    optimized: Program,
    device: Device | None,
    method: str,
    tolerance: float,
    outcomes: bool,
) -> Verification:
    compare = partial(verify_programs, optimized=optimized, device=device, method=method, outcomes=outcomes)
    first, second = as_read(original, "lower controls"), as_read(optimized, "lower controls")
    for chain in first, second:
        if (reading := prove_chain(chain, "exact", max(tolerance, 1e-9))[0]).verdict != "equal":
            return replace(reading, verdict="unknown")
    direct = compare(original, tolerance=tolerance)
    if direct.verdict != "unknown" or method == "tensor":
        return direct
    for chain in _simplified(first, tolerance):
        spent = prove_chain(chain, method, tolerance)[0].bound
        if spent is not None:
            verdict = compare(replace(original, ops=chain.ops), tolerance=tolerance - spent)
            if verdict.bound is not None:
                bound = verdict.bound + spent
                return replace(
                    verdict, detail=f"each step is proved; distance at most {bound:.1e}", bound=bound
                )
    return direct


def _simplified(chain: Chain, tolerance: float) -> Iterator[Chain]:
    workers = Workers(Executor(), 0, math.inf, None, None)
    job = Job(chain.program, Device("all", chain.program.qubits), None, Options(tolerance=tolerance), workers)
    job.chain = chain
    for step in spend_tolerance, merge_values, shorten_pairs:
        try:
            earlier, job.chain = job.chain, step(job)
        except Skipped:
            continue
        if job.chain is not earlier:
            yield job.chain
