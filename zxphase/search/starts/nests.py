"""Trying spider nests one after another, and keeping those that cost no two-qubit gate."""

from itertools import islice

from zxphase.checks.api import verify_programs
from zxphase.core.axis_form import ROTATION, WALL, Items, gate_count
from zxphase.core.program import Program
from zxphase.devices.device import Device
from zxphase.output.emit import emit
from zxphase.search.efforts import Effort
from zxphase.search.race import Race
from zxphase.search.starts.collection import Starts
from zxphase.search.windows.walk import Rules
from zxphase.search.workers import Workers
from zxphase.simplify.nests import with_nests

NEST_SHARE = 0.3  # of the work, at most
_RIVALS = 4
_MOST_ROTATIONS = 500


def trade_nests(starts: Starts, effort: Effort, work: int, workers: Workers) -> Items | None:
    """The circuit searched all-to-all with fewer T gates, or None if it has no nest."""
    qubits, best = starts.ledger.qubits, min(starts.unplaced, key=gate_count)
    gates_only = starts.ledger._replace(closing=[])
    if (best["kind"] == WALL).sum() > 4 * qubits or (best["kind"] == ROTATION).sum() > _MOST_ROTATIONS:
        return None
    if not any(with_nests(emit(best, gates_only)[0], qubits)):
        return None
    race = Race(Device("all", qubits), effort.tuning, Rules(0, 0, 0.0), workers)
    trial_work = int(work * NEST_SHARE) // (effort.nests + _RIVALS)
    best = race.run([best] * 2, _RIVALS * trial_work)
    given, tries = Program(qubits, starts.given), effort.nests
    while tries > 0 and not workers.stopped:
        variants = list(islice(with_nests(emit(best, gates_only)[0], qubits), 8 * _RIVALS))
        if not variants:
            break
        rivals = [starts.folded(ops) for ops in workers.random.sample(variants, min(len(variants), _RIVALS))]
        tries -= max(2, len(rivals))
        winner = race.run(rivals, trial_work * len(rivals))
        if gate_count(winner) <= gate_count(best):
            # Nests inside nests can be beyond the exact check, and every result must be provable.
            traded = Program(qubits, emit(winner, starts.ledger)[0])
            if verify_programs(given, traded, method="exact").verdict != "equal":
                break
            best = winner
    return best
