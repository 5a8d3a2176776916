"""A short search of a circuit that fits already. If it gains nothing, all that follows gets far less work."""

import networkx as nx

from zxphase.costs.model import CNOT, CostModel
from zxphase.paulis.axis_form import GATE, Items, gate_count, meeting_qubits
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Race
from zxphase.settings.limits import MS, US, Limits, require

_SHARES = 0.002, 0.008, 0.03  # of the work; most circuits gain in the first
_LEAST_WORK, _LEAST_WORK_PER_GATE = 4 * MS, 8 * US
_LEFT, _LEFT_AT_BOUND = 0.04, 0.005  # of the work


def probe(problem: Problem) -> list[Start]:
    require(problem.effort.probes and problem.objective != "depth", "it would not save any time")
    require(problem.cost.entangler == CNOT, "it knows only CNOTs")
    fitting = problem.unplaced if problem.device.is_complete else problem.placed
    require(fitting, "the circuit needs routing")
    if _is_at_the_bound(problem.given):
        problem.economise(_LEFT_AT_BOUND, "each gate is the only link between two parts of the circuit")
        problem.is_at_the_bound = problem.cost.is_uniform
        return []
    workers, cost = problem.workers.aside(problem.options.seed), CostModel(problem.objective)
    race = Race(problem.device, problem.effort, cost, workers, problem.freedoms)
    best = race.run(fitting[:1], 0)
    first = race.rank(best)[0]
    for work in _rounds(problem.work, gate_count(best.items)):
        best = race.run([best], work)
        if not Limits.probe_gain.allows(1 - race.rank(best)[0] / first):
            break
    else:
        problem.economise(_LEFT, f"a probe with {sum(_SHARES):.0%} of the work gained nothing")
    return []


def _rounds(work: int, gates: int) -> list[int]:
    """The work of each round.

    A round that would take less than cutting the circuit and joining it again is added to the next.
    """
    works = [int(share * work) for share in _SHARES]
    short = sum(each < _LEAST_WORK + _LEAST_WORK_PER_GATE * gates for each in works[:-1])
    return [sum(works[: short + 1]), *works[short + 1 :]]


def _is_at_the_bound(items: Items) -> bool:
    gates = items[items["kind"] == GATE]
    is_few = len(gates) < len(meeting_qubits(items))
    return not len(gates) or (is_few and nx.is_forest(nx.MultiGraph(gates[["qubit", "other"]].tolist())))
