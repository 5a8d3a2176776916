"""Routings of the circuit as given, and as searched all-to-all briefly and at length."""

from collections.abc import Iterator

from zxphase.core.axis_form import Items, gate_count
from zxphase.devices.device import Device
from zxphase.routing.place import place_and_route
from zxphase.routing.restore_order import restore_order
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Race
from zxphase.search.windows.walk import Rules

UNROUTED_SHARE = 0.15  # of the work, for searching all-to-all before routing
_ROUTED_GATES_PER_WORK = 2
_ROUTED_GATES_PER_TASK = 100_000  # a stop waits for the running tasks


def routed(problem: Problem) -> Iterator[Start]:
    device, layout, lanes = problem.device, problem.layout, problem.lanes
    if device.is_complete:
        return
    sources = (_sources(problem) * lanes)[:lanes]
    gates = gate_count(problem.unplaced[0])
    affordable = _ROUTED_GATES_PER_WORK * problem.work // (lanes * gates + 1)
    trials = max(5, min(problem.effort.routings, affordable, _ROUTED_GATES_PER_TASK // (gates + 1)))
    found = problem.workers.run([(place_and_route, source, device, layout, trials) for source in sources])
    field = [items for items in found if items is not None]
    for items in field or [place_and_route(sources[0], device, layout, 1, 0)]:
        yield Start(restore_order(items, device) if problem.keep_order else items, placed=True)


def _sources(problem: Problem) -> list[Items]:
    rules = Rules(0, 0 if problem.keep_order else 2, 0.0)
    race = Race(
        Device("all", problem.device.qubits), problem.effort.tuning, rules, problem.workers, routed=False
    )
    share = int(problem.work * UNROUTED_SHARE)
    brief = race.run(problem.unplaced, share // 8)
    thorough = race.run([brief] * 2, share - share // 8, (0.0, UNROUTED_SHARE))
    if problem.options.objective == "depth":
        shallow = race.for_depth().run([thorough] * 2, share)
        return [thorough, problem.unplaced[0], shallow, shallow]
    return [thorough, problem.unplaced[0], thorough, brief]
