"""A step before the race for every objective: it removes T gates, and touches no two-qubit gate."""

from bisect import bisect_left

from zxphase.core.angles import is_clifford, is_t_like
from zxphase.core.program import Op, Program, count
from zxphase.options import Options
from zxphase.simplify.fold import fold
from zxphase.simplify.t_count.segments import proved_equal
from zxphase.simplify.t_count.values import merged, value_merges

_FEWEST_T = 14  # of two Toffolis
_MOST_PROOF = {"fast": 0, "default": 250_000, "high": 1_000_000}  # the default's takes up to about 4 s


def with_values_merged(ops: list[Op], qubits: int, options: Options) -> list[Op]:
    """The circuit with as many merges as the exact check can follow, or `ops` if folding gains as much."""
    angles = [angle for op in ops if op.is_gate for angle in op.angles if not is_clifford(angle)]
    if options.objective != "t" and 10 * sum(map(is_t_like, angles)) <= len(angles):
        return ops  # too few T gates to be worth folding twice
    given = Program(qubits, ops)
    t_count = count(given).t_count
    effort = "default" if (options.objective, options.effort) == ("t", "fast") else options.effort
    proof = t_count * (qubits + t_count // 50)
    if options.folding_only or t_count < _FEWEST_T or proof > _MOST_PROOF[effort]:
        return ops
    merges = value_merges(ops, qubits)

    def folded_t_count(gates: list[Op]) -> int:
        return sum(map(is_t_like, fold(gates, qubits, t_count)[1].rotations))

    def is_unproved(last: int) -> bool:
        return not proved_equal(given, merged(ops, merges[: last + 1]))

    by_folding = folded_t_count(ops)
    shorter = merged(ops, merges)
    if folded_t_count(shorter) >= by_folding:
        return ops
    if not is_unproved(len(merges)):
        return shorter
    shorter = merged(ops, merges[: bisect_left(range(len(merges)), True, key=is_unproved)])
    return shorter if folded_t_count(shorter) < by_folding else ops
