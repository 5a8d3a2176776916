"""Routings of the circuit as given, and as searched all-to-all briefly and at length."""

from collections.abc import Iterator
from typing import NamedTuple

from zxphase.core.axis_form import ROTATION, Items, gate_count
from zxphase.devices.device import Device
from zxphase.routing.place import RoutingTask, place_and_route
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Race
from zxphase.search.starts.writing import routed_start
from zxphase.terms.blocks import Graphs, blocks_of
from zxphase.terms.terms import TermCircuit, terms_of

UNROUTED_SHARE = 0.15  # of the work, for searching all-to-all before routing
_ROUTING_SHARE = 0.1
_LARGE, _NO_GAIN = 800, 0.985  # gates, and the share of them that a brief search leaves
_LADDERS, _WORK_TO_HALVE = 3, 140  # gates a rotation, and work a gate, with which windows may halve a circuit
_SMALL = 150  # gates; the windows change such a circuit too much for any forecast


class _Plan(NamedTuple):
    circuit: TermCircuit
    task: RoutingTask


def routed(problem: Problem) -> Iterator[Start]:
    if problem.device.is_complete or (problem.placed and _is_hopeless(problem)):
        return
    sources = _sources(problem)
    if not sources:
        return
    plans = {id(source): _plan(problem, source) for source in sources}
    lanes = [plans[id(source)] for source in (sources * problem.lanes)[: problem.lanes]]
    work = problem.nanoseconds(_ROUTING_SHARE) // len(lanes)
    found = problem.workers.run(
        [(place_and_route, plan.task, work, index < 2) for index, plan in enumerate(lanes)]
    )
    if not problem.placed and not any(found):
        found[0] = place_and_route(lanes[0].task, 0, False, 0)
    for (circuit, task), routing in zip(lanes, found, strict=True):
        if routing is not None:
            yield routed_start(problem, circuit, task.graphs, routing)


def _plan(problem: Problem, items: Items) -> _Plan:
    circuit = terms_of(items, problem.device.qubits, heaviest=1)
    graphs = Graphs(blocks_of(circuit.terms), problem.device.qubits)
    return _Plan(
        circuit, RoutingTask(graphs, problem.device, problem.layout, problem.objective, problem.tariff)
    )


def _is_hopeless(problem: Problem) -> bool:
    """Whether another method is far ahead of a quick routing, or has needed no SWAP."""
    smallest = min(problem.unplaced, key=gate_count)
    gates, rotations = gate_count(smallest), int((smallest["kind"] == ROTATION).sum())
    may_halve = _LADDERS * rotations <= gates <= problem.work // _WORK_TO_HALVE
    if min(map(gate_count, problem.placed)) <= gates >> 2 * may_halve and gates > _SMALL:
        return True
    if problem.effort.searches == 1 and smallest is problem.unplaced[0]:
        return True
    return gates > _SMALL and problem.outclasses(
        place_and_route(_plan(problem, smallest).task, 0, False, 0).gates >> may_halve
    )


def _sources(problem: Problem) -> list[Items]:
    anywhere, freedoms = Device("all", problem.device.qubits), (0, 0 if problem.keep_order else 2)
    race = Race(anywhere, problem.effort.tuning, "count", problem.workers, freedoms, routed=False)
    share = int(problem.work * UNROUTED_SHARE)
    brief = race.run(problem.unplaced, share // 8)
    gates = gate_count(problem.unplaced[0])
    if problem.placed and gate_count(brief) > max(_LARGE, _NO_GAIN * gates):
        return []  # the circuit as given has been routed already
    thorough = race.run([brief] * 2, share - share // 8, (0.0, UNROUTED_SHARE))
    if problem.options.objective == "depth":
        shallow = Race(anywhere, problem.effort.tuning, "depth", problem.workers, freedoms).run(
            [thorough] * 2, share
        )
        return [thorough, problem.unplaced[0], shallow, shallow]
    return [thorough, problem.unplaced[0], thorough, brief]
