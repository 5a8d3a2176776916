"""Comparing two circuits by way of the pipeline's first steps.

Those need no search, so they can be run again on the original. Each link is then proved like any other, and
only the last circuit of a chain has to be matched with the optimized one.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from importlib.util import find_spec

from zxphase.checks.alignment import as_placed
from zxphase.checks.chain import prove_chain
from zxphase.checks.compare import likeness, verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import Assumptions
from zxphase.core.chain import Chain
from zxphase.core.program import Program
from zxphase.core.workers import Workers
from zxphase.devices.device import Device
from zxphase.limits import Skipped
from zxphase.options import Options
from zxphase.steps.axes import align_axes
from zxphase.steps.controls import as_read, has_zeros, lowerings
from zxphase.steps.job import Job, Rivals
from zxphase.steps.light_cone import light_cone
from zxphase.steps.merged_values import merge_values
from zxphase.steps.simplify import shorten_pairs, spend_tolerance
from zxphase.steps.zeros import drop_trivial_gates

_MOST_FORMS = 2  # that are compared in full, besides the original as it stands
_MOST_FORMS_ON_ZEROS = 4  # as the guess at the likeliest is rougher
_READING_TOLERANCE = 1e-9


def verify_files(
    original: Program,
    optimized: Program,
    device: Device | None,
    method: str,
    tolerance: float,
    assumed: Assumptions,
) -> Verification:
    original, assumed = as_placed(original, optimized, assumed)

    def compare(first: Program, allowed: float) -> Verification:
        return verify_programs(
            first, optimized, device=device, method=method, tolerance=allowed, assumed=assumed
        )

    read = as_read(original, assumed)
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
    if read.assumed.reads_part:
        kept, cone = light_cone(original, read.assumed)
        if cone.links:
            yield from map(
                cone.followed_by, _lowered_forms(kept, optimized, as_read(kept, read.assumed), tolerance)
            )
    yield from _lowered_forms(original, optimized, read, tolerance)


def _lowered_forms(original: Program, optimized: Program, read: Chain, tolerance: float) -> Iterator[Chain]:
    forms = _likeliest(_lowerings(original, optimized, read), original, optimized)
    for step in align_axes, drop_trivial_gates:
        later = [_after(step, chain, tolerance) for chain in forms]
        forms += (new for new, old in zip(later, forms.copy(), strict=True) if new is not old)
        forms = _likeliest(forms, original, optimized)
    for chain in forms + [read] * all(chain is not read for chain in forms):
        yield chain
        for step in spend_tolerance, merge_values, shorten_pairs:
            earlier, chain = chain, _after(step, chain, tolerance)
            if chain is not earlier:
                yield chain


def _lowerings(original: Program, optimized: Program, read: Chain) -> list[Chain]:
    forms = [read]
    if not read.links:
        return forms
    used = {qubit for op in read.start.ops for qubit in op.qubits}
    spare = [qubit for qubit in range(optimized.qubits) if qubit not in used]
    turned = likeness(replace(original, ops=[]), optimized, read.assumed).qubits
    for offered in {tuple(spare), tuple(turned.intersection(spare))}:
        forms += (chain for chain in lowerings(original, read, offered).values() if chain is not read)
    may_be_transpiled = optimized.origin or optimized.initial_layout is None
    if has_zeros(read) and may_be_transpiled and find_spec("qiskit"):
        from zxphase.steps.qiskit_controls import as_qiskit_lowers

        forms.append(as_qiskit_lowers(original, read))
    return forms


def _likeliest(forms: list[Chain], original: Program, optimized: Program) -> list[Chain]:
    if len(forms) == 1:
        return forms
    assumed = forms[0].assumed
    forms = sorted(
        forms, key=lambda chain: likeness(replace(original, ops=chain.ops), optimized, assumed).unmatched
    )
    return forms[: _MOST_FORMS if assumed.zero is None else _MOST_FORMS_ON_ZEROS]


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
