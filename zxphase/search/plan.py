"""The race among a problem's starts, and how its work is shared."""

import math

from zxphase.core.axis_form import Items, gate_count, moved
from zxphase.core.program import relabelled
from zxphase.search.problem import Problem
from zxphase.search.race import Race
from zxphase.search.starts.routed import UNROUTED_SHARE

_SHRINK_SHARE = 0.3  # extra work before a search for depth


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
    if objective == "depth":
        # Every start is made small first; the heats then choose among them by depth.
        shrink = Race(device, effort.tuning, "balanced", problem.workers, freedoms)
        field = [shrink.run([items], int(work * _SHRINK_SHARE) // len(field)) for items in field]
    race = Race(device, effort.tuning, objective, problem.workers, freedoms, most_gates=_most_gates(problem))
    return race.run(field, work, (done, 1.0), effort.patience_for(gates))


def _most_gates(problem: Problem) -> float:
    """An input that fits its device gains no gate, unless depth is all that counts."""
    if problem.objective == "depth" or not problem.device.fits(relabelled(problem.ops, problem.home)):
        return math.inf
    return sum(op.needs_edge and op.is_gate for op in problem.ops)
