"""The step before the race under `objective="t"`: the fewest T gates that the exact check can follow."""

from bisect import bisect_left
from typing import NamedTuple

from zxphase.core.angles import is_t_like
from zxphase.core.program import Op, Program
from zxphase.core.workers import Workers
from zxphase.options import Options
from zxphase.output.emit import emit
from zxphase.simplify.fold import fold
from zxphase.simplify.t_count.blocks import SMALLEST
from zxphase.simplify.t_count.chain import Chain
from zxphase.simplify.t_count.segments import Segment, proved_equal, segments
from zxphase.simplify.t_count.sweeps import Attempt, advance


class _Budget(NamedTuple):
    work: int  # for the whole circuit, in about nanoseconds
    least_per_t: int  # what a large circuit gets instead
    patience: int  # attempts in a row that may bring nothing
    lanes: int  # attempts side by side


_BUDGETS = {
    "fast": _Budget(200_000_000, 100_000, 0, 1),
    "default": _Budget(3_000_000_000, 1_000_000, 12, 2),
    "high": _Budget(60_000_000_000, 20_000_000, 400, 8),
}
_TASK_WORK = 200_000_000  # a stop waits for the running tasks
_MOST_T = 3000  # later ones are only folded: proving a longer reduction takes minutes
_PROOFS = 4  # attempts that the check may refuse before the best stage proved so far stands


def with_fewest_t(given: Program, ops: list[Op], options: Options, workers: Workers) -> list[Op]:
    """`ops`, which equal the given circuit, with fewer T gates; or else `ops` themselves."""
    found = reductions(ops, given.qubits, options, workers)
    hurried = workers.stopped or options.time_limit is not None  # synthesis cannot be cut short
    effort = "fast" if hurried else options.effort
    unchanged = [part.gates(part.chain) for part, _ in found]
    written = [part.gates(chains[0], effort, options.seed) for part, chains in found]

    def first(parts: int) -> list[Op]:
        return [op for gates in written[:parts] + unchanged[parts:] for op in gates]

    def is_unproved(last: int) -> bool:
        return not proved_equal(given, first(last + 1))

    parts = len(found)
    if written != unchanged and is_unproved(parts):
        written = [part.gates(_best_proved(part, chains), effort, options.seed) for part, chains in found]
        parts = bisect_left(range(parts), True, key=is_unproved)
    return first(parts) if _t_count(first(parts)) < _t_count(ops) else ops


def _t_count(ops: list[Op]) -> int:
    return sum(is_t_like(angle) for op in ops if op.is_gate for angle in op.angles)


def reductions(
    ops: list[Op], qubits: int, options: Options, workers: Workers
) -> list[tuple[Segment, list[Chain]]]:
    """Each segment of the folded circuit, and where the attempts on it ended: best first, and unproved."""
    parts = list(segments(emit(*fold(ops, qubits, _t_count(ops)))[0]))
    budget = _BUDGETS[options.effort]
    per_t = max(budget.work // max(1, sum(part.chain.t_count for part in parts)), budget.least_per_t)
    found, room = [], 0 if options.folding_only else _MOST_T
    for part in parts:
        room -= part.chain.t_count
        size = part.chain.t_count if room >= 0 else 0
        chains = _attempts(part.chain, per_t * size, budget, workers) if size >= SMALLEST else []
        found.append((part, sorted([part.chain, *chains], key=lambda chain: (chain.t_count, chain.disorder))))
    return found


def _attempts(given: Chain, work: int, budget: _Budget, workers: Workers) -> list[Chain]:
    """Reduce the circuit again and again from the start, since an early gain can bar a larger one."""
    running, ended, fewest, idle = [Attempt(given)], [], given.t_count, 0
    while running and work > 0 and not workers.stopped:
        found = workers.run([(advance, attempt, min(work, _TASK_WORK)) for attempt in running])
        advanced = [new or old for new, old in zip(found, running, strict=True)]
        work -= sum(attempt.work for attempt in advanced)
        running = [attempt for attempt in advanced if not attempt.settled]
        for chain in (attempt.chain for attempt in advanced if attempt.settled):
            idle = 0 if chain.t_count < fewest else idle + 1
            fewest = min(fewest, chain.t_count)
            ended.append(chain)
        patience = budget.patience if fewest < given.t_count else budget.patience // 12
        if ended and idle < patience:
            running += [Attempt(given, rigid=advanced[0].rigid)] * (budget.lanes - len(running))
    return ended + [attempt.chain for attempt in running]


def _best_proved(segment: Segment, attempts: list[Chain]) -> Chain:
    best = segment.chain
    for chain in attempts[:_PROOFS]:
        if chain.t_count >= best.t_count:
            break
        if segment.proves(chain):
            return chain
        stages = [stage for stage in chain.earlier if stage.t_count < best.t_count]
        proved = bisect_left(stages, True, key=lambda stage: not segment.proves(stage))
        best = stages[proved - 1] if proved else best
    return best
