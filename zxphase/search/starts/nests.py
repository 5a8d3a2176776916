"""Trying spider nests one after another, and keeping those that cost no two-qubit gate."""

from collections.abc import Iterator
from itertools import islice

from zxphase.checks.api import verify_programs
from zxphase.core.axis_form import ROTATION, WALL, gate_count
from zxphase.core.program import Program
from zxphase.devices.device import Device
from zxphase.output.emit import emit
from zxphase.search.problem import Problem, Start
from zxphase.search.race import Race
from zxphase.simplify.nests import with_nests

_NEST_SHARE = 0.3  # of the work, at most
_RIVALS = 4
_MOST_ROTATIONS = 500


def with_fewer_nests(problem: Problem) -> Iterator[Start]:
    """The circuit searched all-to-all with fewer T gates, if it has a nest."""
    effort, workers, work = problem.effort, problem.workers, problem.work
    if not effort.nests or problem.options.folding_only:
        return
    qubits, best = problem.ledger.qubits, min(problem.unplaced, key=gate_count)
    gates_only = problem.ledger._replace(closing=[])
    if (best["kind"] == WALL).sum() > 4 * qubits or (best["kind"] == ROTATION).sum() > _MOST_ROTATIONS:
        return
    if not any(with_nests(emit(best, gates_only)[0], qubits)):
        return
    race = Race(Device("all", qubits), effort.tuning, "count", workers)
    trial_work = int(work * _NEST_SHARE) // (effort.nests + _RIVALS)
    best = race.run([best] * 2, _RIVALS * trial_work)
    given, tries = Program(qubits, problem.ops), effort.nests
    while tries > 0 and not workers.stopped:
        variants = list(islice(with_nests(emit(best, gates_only)[0], qubits), 8 * _RIVALS))
        if not variants:
            break
        rivals = [problem.folded(ops) for ops in workers.random.sample(variants, min(len(variants), _RIVALS))]
        tries -= max(2, len(rivals))
        winner = race.run(rivals, trial_work * len(rivals))
        if gate_count(winner) <= gate_count(best):
            # Nests inside nests can be beyond the exact check, and every result must be provable.
            traded = Program(qubits, emit(winner, problem.ledger)[0])
            if verify_programs(given, traded, method="exact").verdict != "equal":
                break
            best = winner
    problem.spent += int(work * _NEST_SHARE / 2)
    yield Start(best, placed=False)
