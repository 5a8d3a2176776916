"""The step for `objective="t"`: the fewest T gates that the exact check can follow."""

from bisect import bisect_left
from itertools import accumulate

from zxphase.checks.chain import proved_equal
from zxphase.core.chain import Chain, Check
from zxphase.core.program import Op, t_count
from zxphase.output.emit import emit
from zxphase.runtime.workers import Workers
from zxphase.settings.limits import MS, Effort, Limits, require
from zxphase.simplify.fold import fold
from zxphase.simplify.t_count.blocks import SMALLEST
from zxphase.simplify.t_count.reduction import Reduction
from zxphase.simplify.t_count.segments import Segment, segments
from zxphase.simplify.t_count.sweeps import Attempt, advance
from zxphase.steps.job import Job

_TASK_WORK = 200 * MS  # a stop waits for the running tasks
_PROOFS = 4  # attempts that the check may refuse before the best stage proved so far stands


def reduce_t_count(chain: Chain, job: Job) -> Chain:
    given, options, workers = chain.program, job.options, job.workers
    require(options.objective == "t", "the objective is not t")
    job.require_free_hand()
    found = reductions(given.ops, given.qubits, Effort(options.effort), workers)
    if not Limits.reduced_t_gates.allows(total := sum(part.reduction.t_count for part, _ in found)):
        job.cut_short(Limits.reduced_t_gates.refusal(total))
    effort = "fast" if workers.stopped else Effort(options.effort, options.time_limit).synthesis
    unchanged = [part.gates(part.reduction) for part, _ in found]
    written = [part.gates(ends[0], effort, options.seed) for part, ends in found]

    def first(parts: int) -> list[Op]:
        return [op for gates in written[:parts] + unchanged[parts:] for op in gates]

    def is_unproved(last: int) -> bool:
        return not proved_equal(given, first(last + 1), options.keeps_phase)

    parts = len(found)
    if written != unchanged and is_unproved(parts):
        written = [part.gates(_best_proved(part, ends), effort, options.seed) for part, ends in found]
        parts = bisect_left(range(parts), True, key=is_unproved)
        job.cut_short("the check could not follow all of the best reduction")
    return chain.rewritten(Check.ROTATIONS, min(given.ops, first(parts), key=t_count))


def reductions(
    ops: list[Op], qubits: int, effort: Effort, workers: Workers
) -> list[tuple[Segment, list[Reduction]]]:
    """Each segment of the folded circuit, and where the attempts on it ended: best first, and unproved."""
    parts = list(segments(emit(*fold(ops, qubits, t_count(ops)))[0]))
    sizes = [part.reduction.t_count for part in parts]
    per_t, found = max(effort.t_work // max(1, sum(sizes)), effort.t_work_per_gate), []
    for part, size, so_far in zip(parts, sizes, accumulate(sizes), strict=True):
        ends = [part.reduction]
        if size >= SMALLEST and Limits.reduced_t_gates.allows(so_far):
            ends += _attempts(part.reduction, per_t * size, effort, workers)
        found.append((part, sorted(ends, key=lambda end: (end.t_count, end.disorder))))
    return found


def _attempts(given: Reduction, work: int, effort: Effort, workers: Workers) -> list[Reduction]:
    """Reduce the circuit again and again from the start, since an early gain can bar a larger one."""
    running, ended, fewest, idle = [Attempt(given)], [], given.t_count, 0
    while running and work > 0 and not workers.stopped:
        found = workers.run([(advance, attempt, min(work, _TASK_WORK)) for attempt in running])
        advanced = [new or old for new, old in zip(found, running, strict=True)]
        work -= sum(attempt.work for attempt in advanced)
        running = [attempt for attempt in advanced if not attempt.settled]
        for reduction in (attempt.reduction for attempt in advanced if attempt.settled):
            idle = 0 if reduction.t_count < fewest else idle + 1
            fewest = min(fewest, reduction.t_count)
            ended.append(reduction)
        patience = effort.t_patience if fewest < given.t_count else effort.t_patience // 12
        if ended and idle < patience:
            running += [Attempt(given, rigid=advanced[0].rigid)] * (effort.t_lanes - len(running))
    return ended + [attempt.reduction for attempt in running]


def _best_proved(segment: Segment, attempts: list[Reduction]) -> Reduction:
    best = segment.reduction
    for reduction in attempts[:_PROOFS]:
        if reduction.t_count >= best.t_count:
            break
        if segment.proves(reduction):
            return reduction
        stages = [stage for stage in reduction.earlier if stage.t_count < best.t_count]
        proved = bisect_left(stages, True, key=lambda stage: not segment.proves(stage))
        best = stages[proved - 1] if proved else best
    return best
