"""The race among a problem's starts, and how its work is shared."""

from zxphase.core.axis_form import Items, moved
from zxphase.search.problem import Problem
from zxphase.search.race import Race
from zxphase.search.starts.routed import UNROUTED_SHARE
from zxphase.search.windows.walk import Rules

_SHRINK_SHARE = 0.3  # extra work before a search for depth


def race_starts(problem: Problem) -> Items:
    """The best circuit found, on the device's wires."""
    layout, work = problem.layout, problem.work
    if problem.device.is_complete:
        done = 0.0
        field = [items if layout is None else moved(items, layout) for items in problem.unplaced]
        field *= max(1, problem.lanes // (2 * len(field)))
    else:
        done, field = UNROUTED_SHARE, problem.placed
    free_end = not problem.keep_order
    rules = Rules(int(free_end and layout is None), int(free_end), 0.0)
    race = Race(problem.device, problem.effort.tuning, rules, problem.workers)
    if problem.options.objective == "depth":
        # Every start is first made small; the heats then choose among them by depth.
        field = [race.run([items], int(work * _SHRINK_SHARE) // len(field)) for items in field]
        race = race.for_depth()
    return race.run(field, int(work * (1 - done)), (done, 1.0))
