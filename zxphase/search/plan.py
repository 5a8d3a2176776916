"""The race among a problem's starts, and how its work is shared."""

import math

from zxphase.core.program import relabelled
from zxphase.costs.model import ISWAP, CostModel
from zxphase.paulis.axis_form import gate_count, moved
from zxphase.paulis.depth import gate_depth
from zxphase.routing.placement.exits import with_exits
from zxphase.routing.placement.relocate import relocated
from zxphase.search.pair_rotations import as_ladders
from zxphase.search.problem import Problem
from zxphase.search.race import Entrant, Race
from zxphase.search.starts.routed import UNROUTED_SHARE
from zxphase.settings.limits import Effort, Limits

_SHRINK_SHARE = 0.3  # of the work, for a search that minds depth less than the race does
_FINAL_TRIES = 4  # of moving the winner to cheaper wires
_EMBEDDINGS = 500  # the width of that beam


def race_starts(problem: Problem) -> Entrant:
    """The best circuit found, on the device's wires."""
    device, layout, effort, objective = problem.device, problem.layout, problem.effort, problem.objective
    done, field = UNROUTED_SHARE, problem.placed
    if device.is_complete:
        at_home = [
            each if layout is None else each._replace(items=moved(each.items, layout))
            for each in problem.unplaced
        ]
        done, field = 0.0, at_home + field
        field *= max(1, problem.lanes // (2 * len(field)))
    gates = min(gate_count(each.items) for each in field)
    work = int(max(0, effort.work_for(gates) - problem.spent) * (1 - done) * effort.race_share)
    freedoms = problem.freedoms
    rivals: list[Entrant] = []  # they wait for the winner
    if objective == "depth":
        # Every start is made small first; the heats then choose among them by depth.
        shrink = Race(device, effort, CostModel("balanced"), problem.workers, freedoms)
        field = [shrink.run([each], int(work * _SHRINK_SHARE) // len(field)) for each in field]
    elif objective == "balanced" and device.is_complete and _is_flat(problem):
        # No small step leads from a flat circuit to a smaller and deeper one, so that is sought apart.
        shrink = Race(device, effort, CostModel("count"), problem.workers, freedoms)
        small = shrink.run(field[: len(problem.unplaced)] * 2, int(work * _SHRINK_SHARE))
        if gate_count(small.items) < problem.fewest_placed:
            field, rivals = [small] * 2, problem.placed
        work -= int(work * _SHRINK_SHARE)
    race = Race(device, effort, problem.cost, problem.workers, freedoms, most_gates=_most_gates(problem))
    field = [_best_placed(problem, each, race, 1) for each in race.with_pair_rotations(field)]
    # A time limit cuts the work, so that the heats end in time. The winner gets the rest, until it is up.
    unhurried = Effort(effort.name)
    unhurried.share = effort.share
    rest, patience = unhurried.work_for(gates) - effort.work_for(gates), unhurried.patience_for(gates)
    raced = 1.0 - (1.0 - done) * rest / max(1, work + rest)
    winner = race.run(field, work, (done, raced), patience)
    if rest:
        winner = race.run([winner] * 2, rest, (raced, 1.0), patience)
    finalists = winner, *race.with_pair_rotations(rivals)
    method, items = min(
        (_best_placed(problem, each, race, _FINAL_TRIES) for each in finalists), key=race.rank
    )
    return Entrant(method, as_ladders(items, device.qubits))


def _best_placed(problem: Problem, entrant: Entrant, race: Race, tries: int) -> Entrant:
    device, cost = problem.device, problem.cost
    if cost.is_uniform:
        return entrant
    if problem.layout is None:
        width = _EMBEDDINGS * problem.effort.searches**2
        entrant = entrant._replace(items=relocated(entrant.items, device, cost, tries, width))
    if problem.keep_order:
        return entrant
    return min(entrant, entrant._replace(items=with_exits(entrant.items, device, cost)), key=race.rank)


def _is_flat(problem: Problem) -> bool:
    """Whether a start is so shallow that the windows would refuse to save a gate for a layer."""
    sizes = ((gate_count(items), gate_depth(items, problem.device.qubits)) for _, items in problem.placed)
    return any(Limits.flat_layer.allows(problem.cost.layer(*size)) for size in sizes)


def _most_gates(problem: Problem) -> float:
    """The most that a winner may have.

    An input that fits its device gains no gate, unless depth is all that counts.
    """
    if problem.objective == "depth" or not problem.device.fits(relabelled(problem.ops, problem.home)):
        return math.inf
    gates = sum(op.needs_edge and op.is_gate for op in problem.ops)
    return 2 * gates if problem.cost.entangler == ISWAP else gates  # the last step compares what is written
