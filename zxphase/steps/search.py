"""The steps that fit a circuit to the device. They work on the axis form, and hand on one link together."""

from dataclasses import replace

from zxphase.core.chain import Chain, Link
from zxphase.core.matrices import has_general_angle
from zxphase.core.program import relabelled
from zxphase.devices.sites import find_sites, gathered
from zxphase.limits import SECOND, US
from zxphase.output.emit import emit
from zxphase.routing.fence_swaps import with_fence_swaps
from zxphase.search.plan import race_starts
from zxphase.search.problem import Problem, Start
from zxphase.search.starts import propose_starts
from zxphase.steps.job import Job

# What writing and proving the result take, for each gate.
_ENDING_WORK, _LINK_WORK, _GENERAL_ANGLE_WORK = 30 * US, 10 * US, 50 * US


def choose_sites(job: Job) -> Chain:
    program = (job.unshortened or job.chain).program
    job.sites = find_sites(
        program.ops, program.qubits, job.device, job.layout, job.options.objective == "balanced"
    )
    return job.chain


def fold_rotations(job: Job) -> Chain:
    job.problems, unshortened = [], (job.unshortened or job.chain).ops
    for site in job.sites:
        ops, earlier = (
            site.own(job.chain.ops),
            None if unshortened is job.chain.ops else site.own(unshortened),
        )
        problem = Problem(ops, site.device, site.layout, job.options, job.workers, earlier, job.entangler)
        problem.add(Start(problem.folded(ops), placed=False), "as given")
        job.problems.append(problem)
    work = _ENDING_WORK + _LINK_WORK * len(job.chain.links)
    work += _GENERAL_ANGLE_WORK * has_general_angle(job.chain.ops)
    job.workers.reserve(work * len(job.chain.ops) / SECOND)
    return job.chain


def find_starts(job: Job) -> Chain:
    for problem in job.problems:
        propose_starts(problem, job.explanation)
    return job.chain


def race(job: Job) -> Chain:
    job.winners = [race_starts(problem) for problem in job.problems]
    job.explanation.winner = "; ".join(winner.method for winner in job.winners)
    if job.workers.stopped:
        job.explanation.limit(job.step, "the time was up, or the search was stopped")
    return job.chain


def write_gates(job: Job) -> Chain:
    results = []
    for problem, winner in zip(job.problems, job.winners, strict=True):
        ops, initial, final = emit(winner.items, problem.side_table)
        results.append((with_fence_swaps(ops, problem.device), initial, final))
    ops, initial, final = gathered(job.sites, results, job.device, job.layout)
    placed = replace(
        job.chain.program,
        qubits=job.device.qubits,
        ops=ops,
        initial_layout=tuple(initial),
        final_layout=tuple(final),
    )
    return _to_the_winners_source(job).then(Link("search", placed))


def _to_the_winners_source(job: Job) -> Chain:
    """The chain up to the gates whose rotations the winners have, so that the next link only moves them."""
    sources = [
        problem.source_of(winner.items) for problem, winner in zip(job.problems, job.winners, strict=True)
    ]
    pairs = list(zip(job.problems, sources, strict=True))
    if all(source is problem.ops for problem, source in pairs):
        return job.chain
    if job.unshortened and all(source is problem.unshortened for problem, source in pairs):
        return job.unshortened
    ops = [
        op for site, source in zip(job.sites, sources, strict=True) for op in relabelled(source, site.qubits)
    ]
    return job.chain.rewritten("T moves", ops)
