"""Routings of the circuit as given, and as searched all-to-all briefly and at length."""

from collections.abc import Iterator
from typing import NamedTuple

from zxphase.core.program import distinct
from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import gate_count, rotation_count
from zxphase.routing.place import RoutingTask, place_and_route, quick_routing
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Entrant, Race
from zxphase.search.starts.writing import routed_start
from zxphase.settings.limits import Limits, require
from zxphase.terms.blocks import blocks_of
from zxphase.terms.graphs import Graphs
from zxphase.terms.terms import TermCircuit, terms_of

UNROUTED_SHARE = 0.15  # of the work, for searching all-to-all before routing
_ROUTING_SHARE = 0.12


class _Plan(NamedTuple):
    method: str
    circuit: TermCircuit
    task: RoutingTask


def routed(problem: Problem) -> Iterator[Start]:
    require(not problem.device.is_complete, "the device is all-to-all")
    require(not problem.is_at_the_bound, problem.thrift)
    if problem.placed:
        _require_a_chance(problem)
    sources = (_sources(problem) * problem.lanes)[: problem.lanes]
    if is_routed_once(problem, sources[0]):
        sources = sources[:1]
    plans = {id(source): _plan(problem, source) for source in distinct(sources)}
    lanes = [plans[id(source)] for source in sources]
    work = int(problem.work * _ROUTING_SHARE) // problem.lanes
    found = problem.workers.run(
        [(place_and_route, plan.task, work, index < 2) for index, plan in enumerate(lanes)]
    )
    if not problem.placed and not any(found):
        found[0] = quick_routing(lanes[0].task)
    for (method, circuit, task), routing in zip(lanes, found, strict=True):
        if routing is not None:
            yield routed_start(problem, circuit, task.graphs, routing)._replace(method=method)


def is_routed_once(problem: Problem, start: Entrant) -> bool:
    """Whether only this start is worth routing: it is the smaller form of a long circuit, at low effort."""
    gates = gate_count(problem.given)
    is_long = not (problem.effort.routes_again or Limits.twice_routed_gates.allows(gates))
    return is_long and not Limits.twice_routed_share.allows(gate_count(start.items) / gates)


def _plan(problem: Problem, source: Entrant) -> _Plan:
    circuit = terms_of(source.items, problem.device.qubits, heaviest=1)
    graphs = Graphs(blocks_of(circuit.terms), problem.device.qubits)
    return _Plan(source.method, circuit, RoutingTask(graphs, problem.device, problem.layout, problem.cost))


def _require_a_chance(problem: Problem) -> None:
    """Skip routing if another method is far ahead of a quick one, or has needed no SWAP."""
    smallest = problem.smallest
    gates, rotations = gate_count(smallest.items), rotation_count(smallest.items)
    is_new = smallest is not problem.unplaced[0]
    if not is_new and not problem.effort.routes_again:
        Limits.second_routing.require(problem.fewest_placed / max(gates, 1))
        Limits.excess_rotations.require(problem.excess_rotations)
    elif Limits.forecast_gates.allows(gates):
        is_dense = Limits.halving_density.allows(gates / max(rotations, 0.5))
        shrinkage = 2 if is_dense and Limits.halving_work.allows(problem.work / gates) else 1
        # The windows shrink it before routing, and again after.
        require(problem.fewest_placed > gates // shrinkage**2, "a start on the device has no gate to spare")
        problem.require_a_chance(quick_routing(_plan(problem, smallest).task).gates // shrinkage)


def _sources(problem: Problem) -> list[Entrant]:
    anywhere, freedoms = Device("all", problem.device.qubits), (0, 0 if problem.keep_order else 2)
    race = Race(anywhere, problem.effort, CostModel("count"), problem.workers, freedoms, routed=False)
    given, share = problem.unplaced[0], int(problem.work * UNROUTED_SHARE)
    brief = race.run(problem.unplaced, share // 8)
    if problem.placed and not Limits.rerouted_gates.allows(left := gate_count(brief.items)):
        Limits.rerouted_share.require(left / gate_count(given.items))
    thorough = race.run([brief] * 2, share - share // 8, (0.0, UNROUTED_SHARE))
    if problem.objective != "depth":
        return [thorough, given, thorough, brief]
    race = Race(anywhere, problem.effort, CostModel("depth"), problem.workers, freedoms)
    return [thorough, given, *[race.run([thorough] * 2, share)] * 2]
