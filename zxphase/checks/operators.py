"""Compare two circuits as operators: the steps in order, from the cheapest."""

from zxphase.checks.alignment import Pair
from zxphase.checks.exact.binding import bind_residue
from zxphase.checks.exact.conditioned import is_conditioned, respelled
from zxphase.checks.exact.folding import Residue, fold, fold_other_ends, is_too_large
from zxphase.checks.exact.long_folding import fold_long
from zxphase.checks.exact.lowering import Step, inverse, lower_pair
from zxphase.checks.exact.peeling import cancel_blocks
from zxphase.checks.exact.polynomials import sum_paths
from zxphase.checks.exact.propagation import follow_paulis
from zxphase.checks.exact.rounding import rounded_then_exact
from zxphase.checks.simulation.dense import multiply_out
from zxphase.checks.verdict import Verification
from zxphase.settings.limits import Limits


def compare_operators(pair: Pair, simulate: bool, tolerance: float) -> Verification:
    if pair.first == pair.second:
        return Verification("equal", "exact", "the gates are the same; distance at most 0.0e+00", 0.0)
    is_long = Limits.compiled_check.allows(len(pair.first) + len(pair.second))
    if is_long and (folded := fold_long(pair.first, pair.second, pair.qubits, tolerance)) is not None:
        return folded.proof() or decide_residue(folded, pair.is_unitary, simulate)
    first, second = lower_pair(pair.first, pair.second, pair.qubits)
    if refusal := size_refusal(first + second, pair.qubits):
        return refusal
    verdict = _compare(first, second, pair, simulate, tolerance)
    if verdict.verdict == "unknown" and any(map(is_conditioned, first)):
        first, second = (respelled(steps, pair.qubits) for steps in (first, second))
        return _compare(first, second, pair, simulate, tolerance)
    return verdict


def size_refusal(steps: list[Step], qubits: int) -> Verification | None:
    reason = f"{len(steps)} gates on {qubits} qubits are too many"
    return Verification("unknown", "exact", reason) if is_too_large(steps, qubits) else None


def not_cancelled(residue: Residue) -> Verification:
    reason = f"the circuits do not cancel ({len(residue)} rotations are left), yet no difference was found"
    return Verification("unknown", "exact", reason)


def _compare(
    first: list[Step], second: list[Step], pair: Pair, simulate: bool, tolerance: float
) -> Verification:
    folded = fold(first, inverse(second), pair.qubits, tolerance)
    return folded.proof() or decide_residue(folded, pair.is_unitary, simulate)


def decide_residue(folded: Residue, unitary: bool, simulate: bool) -> Verification:
    """Unless the circuits are `unitary`, fences can hide a difference."""
    if proof := folded.proof():
        return proof
    for attempt in rounded_then_exact(folded):
        verdict, residue = _cancel(attempt)
        if not verdict and (attempt is folded or len(residue) < len(folded) // 4):
            verdict = _inspect(residue, unitary, simulate)
        if verdict and (unitary or verdict.verdict == "equal"):
            return verdict
    return not_cancelled(residue)


def _cancel(residue: Residue) -> tuple[Verification | None, Residue]:
    """A verdict if everything cancels, and what is left."""
    turned = fold_other_ends(residue)
    if proof := turned.proof():
        return proof, turned
    if 2 * _t_count(turned) > len(turned) and (verdict := sum_paths(turned)):
        return verdict, turned
    rest = cancel_blocks(residue, turned)
    return rest.proof() or (sum_paths(rest) if _t_count(rest) else None), rest


def _t_count(residue: Residue) -> int:
    return sum(rotation.tag is None and rotation.angle % 0.25 == 0 for rotation in residue.rotations)


def _inspect(residue: Residue, unitary: bool, simulate: bool) -> Verification | None:
    """Decide what did not cancel, at some values of its variables."""
    tagged = any(rotation.tag for rotation in residue.rotations)
    if tagged and not unitary:
        return None
    bound = bind_residue(residue)
    verdict = follow_paulis(bound) or (multiply_out(bound) if simulate else None)
    return None if verdict and tagged and verdict.verdict == "equal" else verdict  # one value is no proof
