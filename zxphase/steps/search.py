"""The step that fits a circuit to the device. Its five parts work on the axis form, and hand on one link."""

from dataclasses import replace

from zxphase.core.chain import Chain, Check, Link, applied
from zxphase.core.controlled import as_lowered
from zxphase.core.program import Op, has_general_angle, relabelled, two_qubit_count
from zxphase.costs.model import entangler_of
from zxphase.devices.device import GateSet
from zxphase.devices.sites import Site, find_sites, gathered
from zxphase.output.basis import to_basis
from zxphase.output.emit import emit
from zxphase.routing.fence_swaps import with_fence_swaps
from zxphase.routing.placement.relocate import best_wires
from zxphase.search.plan import race_starts
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Entrant
from zxphase.search.starts import propose_starts
from zxphase.settings.limits import SECOND, US, Effort, Limits
from zxphase.settings.options import basis_gates, gate_set_fault
from zxphase.steps.job import Job

# What writing and proving the result take, for each gate.
_ENDING_WORK, _LINK_WORK, _GENERAL_ANGLE_WORK = 30 * US, 10 * US, 50 * US
_EMBEDDINGS = 500  # the width of the beam that moves the written circuit
_IBM = GateSet(basis_gates("ibm-cz"))  # for a device that does not name its gates


def search(chain: Chain, job: Job) -> Chain:
    """Place the circuit on the device, with as few two-qubit gates as the effort finds."""
    plain = chain.until(lambda link: link.is_optional)
    with job.timed("choose sites"):
        weighs_errors = job.options.objective == "balanced"
        sites = find_sites(plain.ops, plain.program.qubits, job.device, job.layout, weighs_errors)
    with job.timed("fold rotations"):
        problems = [_folded(site, chain, plain, job) for site in sites]
        work = (
            _ENDING_WORK + _LINK_WORK * len(chain.links) + _GENERAL_ANGLE_WORK * has_general_angle(chain.ops)
        )
        job.workers.reserve(work * len(chain.ops) / SECOND)
    with job.timed("find starts"):
        for problem in problems:
            propose_starts(problem, job.explanation)
    with job.timed("race"):
        winners = list(map(race_starts, problems))
        job.explanation.winner = "; ".join(winner.method for winner in winners)
        if job.workers.stopped:
            job.explanation.limit("race", "the time was up, or the search was stopped")
    with job.timed("write gates"):
        return _to_the_source(chain, plain, sites, problems, winners).then(
            _written(chain, job, sites, problems, winners)
        )


def _folded(site: Site, chain: Chain, plain: Chain, job: Job) -> Problem:
    ops, earlier = site.own(chain.ops), None if plain is chain else site.own(plain.ops)
    entangler = entangler_of(job.gates, plain.ops)
    pulsed = None if job.is_discrete else job.gates
    problem = Problem(ops, site.device, site.layout, job.options, job.workers, earlier, entangler, pulsed)
    if job.saves_rotations and job.options.effort == "fast":  # the gates of adders bring no more work
        problem.effort.share = min(
            1, two_qubit_count(as_lowered(chain.start.ops)) / max(two_qubit_count(chain.ops), 1)
        )
    problem.add(Start(problem.folded(ops), placed=False), "as given")
    return problem


def _written(
    chain: Chain, job: Job, sites: list[Site], problems: list[Problem], winners: list[Entrant]
) -> Link:
    results = []
    for problem, winner in zip(problems, winners, strict=True):
        ops, initial, final = emit(winner.items, problem.side_table)
        results.append((with_fence_swaps(ops, problem.device), initial, final))
    ops, initial, final = gathered(sites, results, job.device, job.layout)
    if job.device.errors and job.layout is None and not job.workers.stopped:
        wire_of = _by_written_errors(ops, job)
        ops, initial, final = (
            relabelled(ops, wire_of),
            [wire_of[w] for w in initial],
            [wire_of[w] for w in final],
        )
    placed = replace(chain.program, qubits=job.device.qubits, ops=ops)
    placed.initial_layout, placed.final_layout = tuple(initial), tuple(final)
    return Link(Check.ROTATIONS, placed)


def _by_written_errors(ops: list[Op], job: Job) -> list[int]:
    """The wires to move to, now that the schedule and every pulse are known. The race only came close."""
    if not (is_short := Limits.replaced_gates.allows(size := two_qubit_count(ops))):
        job.cut_short(Limits.replaced_gates.refusal(size))
    if not is_short or any(op.is_wide or op.opaque for op in ops):
        return list(range(job.device.qubits))
    gates = (job.gates or job.device.gates or _IBM)._replace(edges={})
    *_, (_, written) = to_basis(ops, _IBM if gate_set_fault(gates.free_names) else gates, may_round=True)
    return best_wires(applied(written), job.device, Effort(job.options.effort).searches, _EMBEDDINGS)


def _to_the_source(
    chain: Chain, plain: Chain, sites: list[Site], problems: list[Problem], winners: list[Entrant]
) -> Chain:
    """The chain up to the gates whose rotations the winners have, so that the next link only moves them."""
    pairs = [(each, each.source_of(winner.items)) for each, winner in zip(problems, winners, strict=True)]
    if all(source is problem.ops for problem, source in pairs):
        return chain
    if all(source is problem.unshortened for problem, source in pairs):
        return plain
    ops = [
        op for site, (_, source) in zip(sites, pairs, strict=True) for op in relabelled(source, site.qubits)
    ]
    return chain.rewritten(Check.ROTATIONS, ops).labelled("T moves")
