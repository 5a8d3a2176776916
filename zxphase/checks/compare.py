"""Compare two circuits: what is asked, on which wires, and by which check."""

from collections import Counter
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from zxphase.checks.algebra.paulis import set_bits
from zxphase.checks.alignment import Pair, align, as_placed
from zxphase.checks.assumed import compare_assuming
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Folder, is_too_large
from zxphase.checks.exact.lowering import inverse, lower_pair
from zxphase.checks.operators import compare_operators
from zxphase.checks.outcomes import compare_observables, compare_outcomes, settle_order
from zxphase.checks.simulation.reads import compare_reads
from zxphase.checks.simulation.runs import compare_runs
from zxphase.checks.simulation.tensors import compare_tensors
from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.program import Program
from zxphase.formats.collector import collector_paused
from zxphase.settings.options import TOLERANCE


@collector_paused()
def verify_programs(
    original: Program,
    optimized: Program,
    *,
    method: str = "auto",
    tolerance: float = TOLERANCE,
    assumed: Assumptions = NOTHING,
) -> Verification:
    """`verify` for gate lists. The layouts are those of `optimized`."""
    original, assumed = as_placed(original, optimized, assumed)
    pair, inferred = align(original, optimized)
    if assumed.zero is not None or assumed.observables:
        verdict = compare_assuming(pair, assumed, method, tolerance)
        return _with_layout(verdict, pair.ends[: original.qubits]) if inferred else verdict
    if assumed.outcomes and not pair.has_outcomes:  # no bits at all would make any two circuits equal
        pair = pair.measured(original.qubits)
        return _noted(_outcomes(pair, method, tolerance), "nothing is measured, so every qubit was")
    if assumed.outcomes:
        return _outcomes(pair, method, tolerance)
    verdict, pair = _effects(pair, method, tolerance)
    if inferred:
        verdict = _with_layout(verdict, pair.ends[: original.qubits])
    if verdict.verdict != "equal" and pair.has_outcomes:
        bits = compare_outcomes(pair, tolerance)
        if bits and bits.verdict == "equal":
            verdict = _noted(verdict, "the measured bits agree, as --outcomes (outcomes=True) proves")
    return verdict


class Likeness(NamedTuple):
    unmatched: int  # rotations about operators that only one of the circuits has
    qubits: set[int]  # on which those act, by the original's numbers


def likeness(original: Program, optimized: Program, assumed: Assumptions = NOTHING) -> Likeness:
    """A quick guess at how much two circuits differ. It is no evidence."""
    pair, operators = align(original, optimized)[0], []
    stabilizers = sum(1 << pair.qubits + qubit for qubit in assumed.zero_qubits(pair.qubits))
    for steps in lower_pair(pair.first, pair.second, pair.qubits):
        if stabilizers:  # seen from the end, a gate that the zeros made trivial changes axes only by them
            steps = inverse(steps)
        folder = Folder(pair.qubits, ErrorBudget())
        folder.extend([] if is_too_large(steps, pair.qubits) else steps)
        operators.append(Counter(folder.rotations[index].axis & ~stabilizers for index in folder.survivors()))
    unmatched = (operators[0] - operators[1]) + (operators[1] - operators[0])
    return Likeness(unmatched.total(), {row % pair.qubits for row in set_bits(reduce(or_, unmatched, 0))})


def _noted(verdict: Verification, note: str) -> Verification:
    return replace(verdict, detail=f"{verdict.detail}; {note}")


def _with_layout(verdict: Verification, ends: tuple[int, ...]) -> Verification:
    layout = ",".join(map(str, ends))
    return _noted(verdict, f"the final layout {layout} is taken from the final measurements")


def _outcomes(pair: Pair, method: str, tolerance: float) -> Verification:
    """Compare the classical bits alone. They agree at least when everything does."""
    if method != "tensor" and (verdict := compare_outcomes(pair, tolerance)):
        return verdict
    whole, _ = _effects(pair, method, tolerance)
    if whole.verdict == "equal":
        return whole
    runs = None
    if method == "auto":
        runs = compare_reads(pair, Assumptions(outcomes=True), tolerance)
        runs = runs or compare_runs(pair, tolerance, states=False)
    return runs or Verification(
        "unknown", whole.method, "the measured bits were neither matched nor told apart"
    )


def _effects(pair: Pair, method: str, tolerance: float) -> tuple[Verification, Pair]:
    """Compare all that the circuits do. A guess at the final order can give a proof, but never evidence."""
    verdict = _compare(pair, method, tolerance)
    if verdict.verdict == "equal" or not pair.loose:
        return verdict, pair
    places = settle_order(pair, tolerance)
    if places is None:
        evidence = compare_observables(pair, tolerance) if method != "tensor" else None
        evidence = evidence or (compare_runs(pair, tolerance, states=False) if method == "auto" else None)
        reason = "it is not clear where the qubits end that the layout leaves out"
        return evidence or Verification("unknown", verdict.method, reason), pair
    if places != sorted(places):
        pair = pair.reordered(places)
        verdict = _compare(pair, method, tolerance)
    return verdict, pair


def _compare(pair: Pair, method: str, tolerance: float) -> Verification:
    if method == "tensor":
        return compare_tensors(pair, tolerance)
    verdict = compare_operators(pair, method == "auto", tolerance)
    if verdict.verdict != "unknown" or pair.is_unitary:
        return verdict
    evidence = compare_observables(pair, tolerance)
    if method == "auto" and not evidence:
        evidence = compare_reads(pair, NOTHING, tolerance) if pair.scratch else None
        evidence = evidence or compare_runs(pair, tolerance, states=True)
    return evidence or verdict
