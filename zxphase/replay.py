"""Comparing two circuits by way of the pipeline's first steps.

Those need no search, so they can be run again on the original. Each link is then proved like any other, and
only the last circuit of a chain has to be matched with the optimized one.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import replace

from zxphase.checks.chain import prove_chain
from zxphase.checks.compare import likeness, verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.chain import Chain
from zxphase.core.program import Program
from zxphase.core.workers import Workers
from zxphase.devices.device import Device
from zxphase.limits import Skipped
from zxphase.options import Options
from zxphase.steps.axes import align_axes
from zxphase.steps.controls import as_read, lowerings
from zxphase.steps.job import Job, Rivals
from zxphase.steps.merged_values import merge_values
from zxphase.steps.simplify import shorten_pairs, spend_tolerance

_MOST_FORMS = 2  # that are compared in full, besides the original as it stands
_READING_TOLERANCE = 1e-9


def verify_files(
    original: Program,
    optimized: Program,
    device: Device | None,
    method: str,
    tolerance: float,
    outcomes: bool,
) -> Verification:
    def compare(first: Program, allowed: float) -> Verification:
        return verify_programs(
            first, optimized, device=device, method=method, tolerance=allowed, outcomes=outcomes
        )

    read = as_read(original)
    for chain in read, as_read(optimized):
        if (reading := prove_chain(chain, "exact", _READING_TOLERANCE)[0]).verdict != "equal":
            return replace(reading, verdict="unknown")
    if method == "tensor":
        return compare(original, tolerance)
    undecided = None
    for chain in _forms(original, optimized, read, tolerance):
        spent = 0.0 if chain is read else prove_chain(chain, method, tolerance)[0].bound
        if spent is None:
            continue
        verdict = compare(form := replace(original, ops=chain.ops), tolerance - spent)
        if verdict.verdict == "different" and spent:  # the original may be that much nearer
            verdict = compare(form, tolerance + spent)
            verdict = verdict if verdict.verdict == "different" else Verification("unknown", verdict.method)
        if verdict.bound is not None and spent:
            steps = ", ".join(dict.fromkeys(link.step for link in chain.links))
            return replace(
                verdict, detail=f"{verdict.detail}, and {spent:.1e} for: {steps}", bound=verdict.bound + spent
            )
        if verdict.verdict != "unknown":
            return verdict
        undecided = verdict if chain is read else undecided
    assert undecided
    return undecided


def _forms(original: Program, optimized: Program, read: Chain, tolerance: float) -> Iterator[Chain]:
    """The original as the first steps may have left it, from the form that is most like the other circuit."""
    forms = [read]
    if read.links:
        used = {qubit for op in read.start.ops for qubit in op.qubits}
        spare = [qubit for qubit in range(optimized.qubits) if qubit not in used]
        turned = likeness(replace(original, ops=[]), optimized).qubits
        for offered in {tuple(spare), tuple(turned.intersection(spare))}:
            forms += (chain for chain in lowerings(original, read, offered).values() if chain is not read)
        forms = _likeliest(forms, original, optimized)
    aligned = [_after(align_axes, chain, tolerance) for chain in forms]
    forms = _likeliest(
        [*forms, *(new for new, old in zip(aligned, forms, strict=True) if new is not old)],
        original,
        optimized,
    )
    for chain in forms + [read] * all(chain is not read for chain in forms):
        yield chain
        for step in spend_tolerance, merge_values, shorten_pairs:
            earlier, chain = chain, _after(step, chain, tolerance)
            if chain is not earlier:
                yield chain


def _likeliest(forms: list[Chain], original: Program, optimized: Program) -> list[Chain]:
    if len(forms) == 1:
        return forms
    return sorted(forms, key=lambda chain: likeness(replace(original, ops=chain.ops), optimized).unmatched)[
        :_MOST_FORMS
    ]


def _after(step: Callable[[Job], Chain | Rivals], chain: Chain, tolerance: float) -> Chain:
    workers, device = Workers(Executor(), 0, math.inf, None, None), Device("all", chain.program.qubits)
    job = Job(
        chain.program,
        device,
        None,
        Options(tolerance=tolerance),
        workers,
        step=step.__name__.replace("_", " "),
        chain=chain,
    )
    try:
        found = step(job)
    except Skipped:
        return chain
    return found if isinstance(found, Chain) else next(iter(found.values()))
