"""The race among a problem's starts, and how its work is shared."""

import math

from zxphase.core.axis_form import Items, gate_count, moved
from zxphase.core.depth import gate_depth
from zxphase.core.objectives import layer_cost
from zxphase.core.program import relabelled
from zxphase.routing.placement.exits import with_exits
from zxphase.routing.placement.relocate import relocated
from zxphase.search.efforts import EFFORTS
from zxphase.search.problem import Problem
from zxphase.search.race import Race
from zxphase.search.starts.routed import UNROUTED_SHARE

_SHRINK_SHARE = 0.3  # of the work, for a search that minds depth less than the race does
_FINAL_TRIES, _EMBEDDINGS = 4, 500
_FLAT = 2.0  # gates that a layer is worth


def race_starts(problem: Problem) -> Items:
    """The best circuit found, on the device's wires."""
    device, layout, effort, objective = problem.device, problem.layout, problem.effort, problem.objective
    done, field = UNROUTED_SHARE, problem.placed
    if device.is_complete:
        done, field = (
            0.0,
            [items if layout is None else moved(items, layout) for items in problem.unplaced] + field,
        )
        field *= max(1, problem.lanes // (2 * len(field)))
    gates = min(map(gate_count, field))
    work = int(max(0, effort.work_for(gates) - problem.spent) * (1 - done))
    free_end = not problem.keep_order
    freedoms = int(free_end and layout is None), int(free_end)
    rivals: list[Items] = []  # they wait for the winner
    if objective == "depth":
        # Every start is made small first; the heats then choose among them by depth.
        shrink = Race(device, effort.tuning, "balanced", problem.workers, freedoms)
        field = [shrink.run([items], int(work * _SHRINK_SHARE) // len(field)) for items in field]
    elif objective == "balanced" and device.is_complete and _is_flat(problem):
        # No small step leads from a flat circuit to a smaller and deeper one, so that is sought apart.
        shrink = Race(device, effort.tuning, "count", problem.workers, freedoms)
        small = shrink.run(field[: len(problem.unplaced)] * 2, int(work * _SHRINK_SHARE))
        if gate_count(small) < min(map(gate_count, problem.placed)):
            field, rivals = [small] * 2, problem.placed
        work -= int(work * _SHRINK_SHARE)
    race = Race(
        device,
        effort.tuning,
        objective,
        problem.workers,
        freedoms,
        most_gates=_most_gates(problem),
        tariff=problem.tariff,
    )
    field = [_best_placed(problem, items, race, 1) for items in field]
    # A time limit cuts the work, so that the heats end in time. The winner gets the rest, until it is up.
    unhurried = EFFORTS[problem.options.effort]
    rest, patience = unhurried.work_for(gates) - effort.work_for(gates), unhurried.patience_for(gates)
    raced = 1.0 - (1.0 - done) * rest / max(1, work + rest)
    winner = race.run(field, work, (done, raced), patience)
    if rest:
        winner = race.run([winner] * 2, rest, (raced, 1.0), patience)
    finalists = [_best_placed(problem, items, race, _FINAL_TRIES) for items in (winner, *rivals)]
    return min(finalists, key=race.rank)


def _best_placed(problem: Problem, items: Items, race: Race, tries: int) -> Items:
    if problem.tariff is None:
        return items
    if problem.layout is None:
        items = relocated(
            items, problem.device, problem.tariff, tries, _EMBEDDINGS * problem.effort.searches**2
        )
    if problem.keep_order:
        return items
    return min(items, with_exits(items, problem.device, problem.tariff), key=race.rank)


def _is_flat(problem: Problem) -> bool:
    """Whether a start is so shallow that the windows would refuse to save a gate for a layer."""
    sizes = ((gate_count(items), gate_depth(items, problem.device.qubits)) for items in problem.placed)
    return any(layer_cost("balanced", gates, depth) > _FLAT for gates, depth in sizes)


def _most_gates(problem: Problem) -> float:
    """An input that fits its device gains no gate, unless depth is all that counts."""
    if problem.objective == "depth" or not problem.device.fits(relabelled(problem.ops, problem.home)):
        return math.inf
    return sum(op.needs_edge and op.is_gate for op in problem.ops)
