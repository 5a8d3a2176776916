"""Trying moves that save T gates one after another, and keeping those that cost no two-qubit gate."""

from collections.abc import Iterator
from itertools import islice

from zxphase.checks.chain import proved_equal
from zxphase.core.program import Op, Program, two_qubit_count
from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.output.emit import emit
from zxphase.paulis.axis_form import Items, gate_count, rotation_count
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Race
from zxphase.settings.limits import Limits, require
from zxphase.simplify.t_count.segments import segments
from zxphase.simplify.t_count.sweeps import single_moves

_SHARE = 0.3  # of the work, at most
_RIVALS = 4
_RUN = 4  # moves in a row, for one rival: some only pay together


def with_free_t_moves(problem: Problem) -> Iterator[Start]:
    """The circuit searched all-to-all with fewer T gates, if some block allows that."""
    effort, workers, work = problem.effort, problem.workers, problem.work
    require(effort.t_moves, "not at this effort")
    require(not problem.options.folding_only, "folding_only is set")
    qubits, best = problem.device.qubits, problem.smallest
    Limits.t_move_rotations.require(rotation_count(best.items))
    require(any(_variants(problem, best.items)), "no block of T gates allows a move")
    race = Race(Device("all", qubits), effort, CostModel("count"), workers)
    trial_work = int(work * _SHARE) // (effort.t_moves + _RIVALS)
    best = race.run([best] * 2, _RIVALS * trial_work)
    given, tries = Program(qubits, problem.ops), effort.t_moves
    while tries > 0 and not workers.stopped:
        variants = list(islice(_variants(problem, best.items), 3 * _RIVALS))
        if not variants:
            break
        variants = [
            *sorted(variants, key=two_qubit_count)[: _RIVALS - 1],
            next(_variants(problem, best.items, _RUN), variants[0]),
        ]
        rivals = [best._replace(items=problem.folded(ops)) for ops in variants]
        tries -= max(2, len(rivals))
        winner = race.run(rivals, trial_work * len(rivals))
        if gate_count(winner.items) <= gate_count(best.items):
            if not proved_equal(given, problem.source_of(winner.items), problem.options.keeps_phase):
                break
            best = winner
    problem.spent += int(work * _SHARE / 2)
    yield Start(best.items, placed=False, method=best.method)


def _variants(problem: Problem, items: Items, moves: int = 1) -> Iterator[list[Op]]:
    """Copies of the circuit, each after another move, and then as many of the rest as there are."""
    parts, random = list(segments(emit(items, problem.side_table)[0])), problem.workers.random
    gates = [part.gates(part.reduction) for part in parts]
    for index, part in enumerate(parts):
        for reduction in single_moves(part.reduction, random):
            for _ in range(moves - 1):
                reduction = next(single_moves(reduction, random), reduction)
            yield [op for ops in (*gates[:index], part.gates(reduction), *gates[index + 1 :]) for op in ops]
