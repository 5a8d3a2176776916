"""The steps in the order in which they run, and how they are run."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from zxphase.core.angles import is_clifford
from zxphase.core.chain import Chain
from zxphase.core.program import two_qubit_count
from zxphase.costs.model import CostModel
from zxphase.reports.explanation import Explanation, MethodRun
from zxphase.settings.limits import Skipped
from zxphase.steps.axes import align_axes
from zxphase.steps.blocks import synthesise_blocks
from zxphase.steps.controls import guess_lowerings, lower_controls
from zxphase.steps.fermions import compress_fermions
from zxphase.steps.fewest_t import reduce_t_count
from zxphase.steps.job import Job, Rivals, Step
from zxphase.steps.merged_values import merge_values
from zxphase.steps.output import change_basis, keep_the_better
from zxphase.steps.rotations import choose_euler_axes, promising, shorten_rotations, t_forecast
from zxphase.steps.search import search
from zxphase.steps.simplify import (
    drop_unread_gates,
    merge_runs,
    shorten_pairs,
    shorten_pairs_first,
    spend_tolerance,
)
from zxphase.steps.states import synthesise_state
from zxphase.steps.words import write_words
from zxphase.steps.zeros import drop_trivial_gates, move_through_zeros


def _repeatable(name: str, run: Callable[[Chain, Job], Chain | Rivals]) -> Step:
    """A step that needs no search, so that running it again is a good guess at what was done."""

    def guess(chain: Chain, job: Job, _: object) -> list[Chain]:
        found = run(chain, job)
        return [found if isinstance(found, Chain) else next(iter(found.values())), chain]

    return Step(name, run, guess)


_CHOOSING_FORMS = (
    _repeatable("drop unread gates", drop_unread_gates),
    _repeatable("compress fermions", compress_fermions),
    Step("synthesise blocks", synthesise_blocks),
    Step("lower controls", lower_controls, guess_lowerings),
    _repeatable("align axes", align_axes),
    _repeatable("drop trivial gates", drop_trivial_gates),
    Step("synthesise state", synthesise_state),
    _repeatable("spend tolerance", spend_tolerance),
    Step("choose Euler axes", choose_euler_axes),
)
STEPS = (
    *_CHOOSING_FORMS,
    _repeatable("merge values", merge_values),
    Step("reduce T-count", reduce_t_count),
    Step("shorten rotations", shorten_rotations),
    _repeatable("shorten pairs", shorten_pairs)._replace(run=shorten_pairs_first),
    Step("search", search),
    Step("shorten pairs again", shorten_pairs),
    Step("merge runs", merge_runs),
    Step("move through zeros", move_through_zeros),
    Step("change basis", change_basis),
    Step("keep the better", keep_the_better),
    Step("write words", write_words),
)


def run_steps(chain: Chain, job: Job, steps: Sequence[Step] = STEPS) -> Chain:
    """The chain after each step that suits it."""
    if steps is STEPS and job.counts_rotations(chain):  # so rivals are judged without the later steps
        chain, steps = run_steps(chain, job, _CHOOSING_FORMS), STEPS[len(_CHOOSING_FORMS) :]
    rows = job.explanation.steps
    for index, step in enumerate(steps, 1):
        began, earlier, parts = time.perf_counter(), chain, len(rows)
        try:
            found = step.run(chain, replace(job, step=step.name))
        except Skipped as reason:
            job.explanation.skip(step.name, reason)
            continue
        trial = None
        if not isinstance(found, Chain):
            rivals = {name: rival.labelled(step.name) for name, rival in found.items()}
            found, trial = _best_rival(rivals, job, steps[index:])
        chain = found.labelled(step.name)
        seconds = time.perf_counter() - began - sum(row.seconds for row in rows[parts:])
        job.record(step.name, seconds, None if chain.program is earlier.program else chain.program)
        if trial and (job.options.effort == "fast" or job.workers.stopped):  # it has done all that can be
            job.explanation.go_on_with(trial[1])
            return trial[0]
    return chain


def _best_rival(
    rivals: Rivals, job: Job, rest: Sequence[Step]
) -> tuple[Chain, tuple[Chain, Explanation] | None]:
    """The rival that ends best after the rest of the steps at the effort "fast", and how it ended."""
    if job.saves_rotations:
        rivals = promising(rivals, job)
    if len(rivals) == 1:
        return next(iter(rivals.values())), None
    trials: list[tuple[Any, str, Chain, Explanation]] = []
    options, cost = replace(job.options, effort="fast"), CostModel(job.options.objective, job.device)
    for name, chain in rivals.items():
        if trials and job.workers.stopped:
            job.explanation.skip(name, "the search was stopped")
            continue
        began, record = time.perf_counter(), Explanation()
        trial = replace(job, options=options, workers=job.workers.aside(options.seed), explanation=record)
        ops = (ended := run_steps(chain, trial, rest)).ops
        job.explanation.methods.append(MethodRun(name, [two_qubit_count(ops)], time.perf_counter() - began))
        rank: tuple[Any, ...]
        if job.saves_rotations:
            rank = t_forecast(ended, trial), two_qubit_count(ops)
        else:
            rotations = options.objective == "t" and sum(not is_clifford(a) for op in ops for a in op.angles)
            rank = rotations, cost.rank_ops(ops)
        trials.append((rank, name, ended, record))
    _, name, ended, record = min(trials, key=lambda entry: entry[0])
    job.explanation.forms.append(name)
    return rivals[name], (ended, record)
