"""Compare two circuits on the inputs in which some qubits are zero, at any width."""

from collections.abc import Collection
from dataclasses import replace

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.alignment import Pair
from zxphase.checks.budget import ErrorBudget, cost
from zxphase.checks.exact.folding import Residue, close
from zxphase.checks.exact.lowering import inverse, lower_pair
from zxphase.checks.exact.peeling import peel
from zxphase.checks.exact.polynomials import sum_paths
from zxphase.checks.exact.rounding import rounded_then_exact
from zxphase.checks.exact.stabilizers import StabilizerFolder, keeps_inputs, without_lasting
from zxphase.checks.operators import decide_residue, not_cancelled, size_refusal
from zxphase.checks.verdict import Verification

_STABILIZER_GAP = 0.76  # different stabilizer states overlap by at most 1/sqrt(2)


def compare_on_zeros(pair: Pair, zero: Collection[int], simulate: bool, tolerance: float) -> Verification:
    first, second = lower_pair(pair.first, pair.second, pair.qubits)
    if refusal := size_refusal(first + second, pair.qubits):
        return refusal
    mask, unitary = sum(1 << qubit for qubit in zero), pair.is_unitary
    folder = StabilizerFolder(pair.qubits, ErrorBudget(tolerance), mask)
    folder.extend(first)
    folded = close(folder, inverse(second))
    for residue in rounded_then_exact(folded):
        verdict = _judge(residue, mask) or _decide(residue, mask, unitary, simulate)
        if verdict and (unitary or verdict.verdict == "equal"):
            return verdict
    return not_cancelled(folded)


def _judge(residue: Residue, zero: int) -> Verification | None:
    """The verdict if little but a Clifford is left."""
    if keeps_inputs(residue.clifford, zero):
        return replace(residue, clifford=Frame(residue.clifford.qubits)).proof()
    if any(rotation.tag for rotation in residue.rotations):
        return None
    distance = _STABILIZER_GAP - sum(cost(rotation.angle) for rotation in residue.rotations)
    return residue.budget.refutation("the circuits leave different stabilizers", distance)


def _decide(residue: Residue, zero: int, unitary: bool, simulate: bool) -> Verification | None:
    rest, left = without_lasting(residue, zero)
    if not left:
        return decide_residue(rest, unitary, simulate)
    for wary in False, True:
        peeled, size = rest, len(rest) + 1
        while len(peeled) < size:  # only at the seam: at its other end, the residue meets the zeros
            size, peeled = len(peeled), _folded_again(peel(peeled, wary), left)
            if verdict := _judge(peeled, left):
                return verdict
    for each in rest, peeled:
        if not any(rotation.owner for rotation in each.rotations) and (verdict := sum_paths(each, left)):
            return verdict
    verdict = decide_residue(rest, unitary, simulate)
    return verdict if verdict.verdict == "equal" else None


def _folded_again(residue: Residue, zero: int) -> Residue:
    folder = StabilizerFolder(residue.clifford.qubits, residue.budget.copy(), zero)
    folder.extend(residue.early)
    return close(folder, residue.late, residue.clifford)
