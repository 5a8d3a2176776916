"""Trying moves that save T gates one after another, and keeping those that cost no two-qubit gate."""

from collections.abc import Iterator
from itertools import islice

from zxphase.core.axis_form import ROTATION, Items, gate_count
from zxphase.core.program import Op, Program, two_qubit_count
from zxphase.devices.device import Device
from zxphase.output.emit import emit
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Race
from zxphase.simplify.t_count.segments import proved_equal, segments
from zxphase.simplify.t_count.sweeps import single_moves

_SHARE = 0.3  # of the work, at most
_RIVALS = 4
_RUN = 4  # moves in a row, for one rival: some only pay together
_MOST_ROTATIONS = 500


def with_free_t_moves(problem: Problem) -> Iterator[Start]:
    """The circuit searched all-to-all with fewer T gates, if some block allows that."""
    effort, workers, work = problem.effort, problem.workers, problem.work
    if not effort.t_moves or problem.options.folding_only:
        return
    qubits, best = problem.side_table.qubits, min(problem.unplaced, key=gate_count)
    if (best["kind"] == ROTATION).sum() > _MOST_ROTATIONS or not any(_variants(problem, best)):
        return
    race = Race(Device("all", qubits), effort.tuning, "count", workers)
    trial_work = int(work * _SHARE) // (effort.t_moves + _RIVALS)
    best = race.run([best] * 2, _RIVALS * trial_work)
    given, tries = Program(qubits, problem.ops), effort.t_moves
    while tries > 0 and not workers.stopped:
        variants = list(islice(_variants(problem, best), 3 * _RIVALS))
        if not variants:
            break
        variants = [
            *sorted(variants, key=two_qubit_count)[: _RIVALS - 1],
            next(_variants(problem, best, _RUN), variants[0]),
        ]
        rivals = [problem.folded(ops) for ops in variants]
        tries -= max(2, len(rivals))
        winner = race.run(rivals, trial_work * len(rivals))
        if gate_count(winner) <= gate_count(best):
            if not proved_equal(given, emit(winner, problem.side_table)[0]):
                break
            best = winner
    problem.spent += int(work * _SHARE / 2)
    yield Start(best, placed=False)


def _variants(problem: Problem, items: Items, moves: int = 1) -> Iterator[list[Op]]:
    """Copies of the circuit, each after another move, and then as many of the rest as there are."""
    parts, random = list(segments(emit(items, problem.side_table)[0])), problem.workers.random
    gates = [part.gates(part.chain) for part in parts]
    for index, part in enumerate(parts):
        for chain in single_moves(part.chain, random):
            for _ in range(moves - 1):
                chain = next(single_moves(chain, random), chain)
            yield [op for ops in (*gates[:index], part.gates(chain), *gates[index + 1 :]) for op in ops]
