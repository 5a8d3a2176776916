"""Comparing two circuits by way of others between them: those of a proof, or else guesses.

Another tool's circuit, or an earlier release's, carries no proof. The steps that need no search are then run
on the original. Each link is proved like any other, and only the last circuit has to be matched.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from zxphase.checks.alignment import as_placed, misplaced_gate
from zxphase.checks.chain import prove_chain
from zxphase.checks.compare import likeness, verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import Assumptions
from zxphase.core.chain import Chain
from zxphase.core.program import Program, has_general_angle
from zxphase.devices.device import Device
from zxphase.errors import CircuitError
from zxphase.formats.proofs import unpacked_proof
from zxphase.runtime.workers import Workers
from zxphase.settings.limits import Skipped
from zxphase.settings.options import Options

_MOST_FORMS = 2  # that a step passes on
_MOST_FORMS_ON_ZEROS = 4  # as the guess at the likeliest is rougher
_MOST_CHAINS = 12  # that are compared in full, besides the original as it stands
_READING_TOLERANCE = 1e-9


def verify_files(
    original: Program,
    optimized: Program,
    device: Device | None,
    method: str,
    tolerance: float,
    assumed: Assumptions,
) -> Verification:
    """Compare two circuits as they were read. Their readers' lowerings are checked too."""
    original, assumed = as_placed(original, optimized, assumed)
    if device and (reason := misplaced_gate(optimized, device)):
        return Verification("different", "edges", reason)
    for program in original, optimized:
        reading = prove_chain(
            Chain.of(program).as_read().labelled("read"), "exact", _READING_TOLERANCE
        ).verdict
        if reading.verdict != "equal":
            return replace(reading, verdict="unknown")
    if method == "tensor":
        return verify_programs(original, optimized, method=method, tolerance=tolerance, assumed=assumed)
    if not optimized.proof:
        return _by_guesses(original, optimized, method, tolerance, assumed)
    try:
        proof = prove_chain(unpacked_proof(original, optimized, assumed), method, tolerance)
        if proof.verdict.bound is not None:
            return replace(
                proof.verdict, detail=f"its proof holds; distance at most {proof.verdict.bound:.1e}"
            )
        reason = (
            f"{proof.links[-1].step} ({proof.links[-1].check}) does not hold for these circuits and options"
        )
    except CircuitError as error:
        reason = str(error)
    verdict = _by_guesses(original, optimized, method, tolerance, assumed)
    return replace(verdict, detail=f"{verdict.detail}; the second circuit's proof was set aside: {reason}")


def _by_guesses(
    original: Program, optimized: Program, method: str, tolerance: float, assumed: Assumptions
) -> Verification:
    def compare(form: Program, allowed: float) -> Verification:
        return verify_programs(form, optimized, method=method, tolerance=allowed, assumed=assumed)

    direct = None
    for chain in _forms(original, optimized, tolerance, assumed):
        is_direct = chain.ops == original.ops
        spent = 0.0 if is_direct else prove_chain(chain, method, tolerance).verdict.bound
        if spent is None or (is_direct and direct):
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
        direct = verdict if is_direct else direct
    return direct or compare(original, tolerance)


def _forms(original: Program, optimized: Program, tolerance: float, assumed: Assumptions) -> Iterator[Chain]:
    """The original as the steps may have left it. The likeliest comes first, and each is made when needed."""
    start = Chain.of(original, assumed)
    if not (original.whole_gates or assumed or has_general_angle(original.ops)):
        yield start  # most outputs need no step, and the steps take a while to import
    from zxphase.steps.job import Job, Step
    from zxphase.steps.order import STEPS

    def unmatched(chain: Chain) -> int:
        return likeness(replace(original, ops=chain.as_read().ops), optimized, assumed).unmatched

    def after(chain: Chain, steps: Sequence[Step]) -> Iterator[Chain]:
        if not steps:
            yield chain
            return
        forms, (name, _, guess) = [chain], steps[0]
        with suppress(Skipped):
            forms = guess(chain, replace(job, step=name), optimized) if guess else forms
        forms = [form.labelled(name) for form in {id(form.ops): form for form in forms}.values()]
        if len(forms) > 1:
            forms = sorted(forms, key=unmatched)[
                : _MOST_FORMS if assumed.zero is None else _MOST_FORMS_ON_ZEROS
            ]
        for form in forms:
            yield from after(form, steps[1:])

    job = Job(Device("all", original.qubits), Options(tolerance=tolerance), Workers(Executor(), 0))
    yield from islice(after(start, STEPS), _MOST_CHAINS)
