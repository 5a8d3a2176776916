"""The step that merges T gates on equal values. It touches no two-qubit gate."""

from bisect import bisect_left

from zxphase.checks.chain import proved_equal
from zxphase.core.angles import Angle, is_clifford, is_t_like
from zxphase.core.chain import Chain, Check
from zxphase.core.program import Op, mapped
from zxphase.settings.limits import US, Effort, Limits, require
from zxphase.simplify.fold import fold
from zxphase.simplify.t_count.values import merged, value_merges
from zxphase.steps.job import Job

_PROOF_WORK = 16 * US  # for each T gate, times the qubits and a fiftieth of the T gates


def merge_values(chain: Chain, job: Job) -> Chain:
    """Make as many merges as the exact check can follow, unless folding gains as much."""
    job.require_free_hand()
    given, options = chain.program, job.options
    ops, qubits = given.ops, given.qubits
    allowed = max(
        Effort(options.effort).merge_proof, Effort("default").merge_proof * (options.objective == "t")
    )
    require(allowed, "this effort leaves it out")
    angles = [angle for angles in mapped(_rotation_angles, ops) for angle in angles]
    Limits.merge_t_gates.require(t_count := sum(mapped(is_t_like, angles)))
    if options.objective != "t":
        Limits.merge_t_share.require(t_count / len(angles))
    Limits.merge_proof.require(_PROOF_WORK * t_count * (qubits + t_count // 50) / allowed)
    merges = value_merges(ops, qubits)

    def folded_t_count(gates: list[Op]) -> int:
        return sum(map(is_t_like, fold(gates, qubits, t_count)[1].rotations))

    def is_unproved(last: int) -> bool:
        return not proved_equal(given, merged(ops, merges[: last + 1]), options.keeps_phase)

    by_folding, shorter = folded_t_count(ops), merged(ops, merges)
    if folded_t_count(shorter) < by_folding and is_unproved(len(merges)):
        proved = bisect_left(range(len(merges)), True, key=is_unproved)
        job.cut_short(f"the check can follow only {proved} of its {len(merges)} merges")
        shorter = merged(ops, merges[:proved])
    return chain.rewritten(Check.ROTATIONS, shorter if folded_t_count(shorter) < by_folding else ops)


def _rotation_angles(op: Op) -> list[Angle]:
    return [angle for angle in op.angles if op.is_gate and not is_clifford(angle)]
