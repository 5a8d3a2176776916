"""The circuits from which the race sets out. A new method is a module here and a line in `STARTS`."""

import time
from collections.abc import Callable, Iterable

from zxphase.paulis.axis_form import gate_count
from zxphase.reports.explanation import Explanation, MethodRun
from zxphase.runtime.stopping import StoppedError, stoppable
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.chained import chained
from zxphase.search.starts.cliffords import cliffords_anywhere, cliffords_in_routed, cliffords_on_device
from zxphase.search.starts.commuting import commuting
from zxphase.search.starts.embedded import embedded
from zxphase.search.starts.networks import pauli_networks
from zxphase.search.starts.probe import probe
from zxphase.search.starts.regions import regions_anywhere, regions_on_device
from zxphase.search.starts.routed import routed
from zxphase.search.starts.t_moves import with_free_t_moves
from zxphase.search.starts.twined import twined
from zxphase.settings.limits import Limits, Skipped

STARTS: dict[str, Callable[[Problem], Iterable[Start]]] = {
    "embedding": embedded,
    "probe": probe,
    "Cliffords on the device": cliffords_on_device,
    "Cliffords": cliffords_anywhere,
    "Pauli network": pauli_networks,
    "Parity Twine": twined,
    "regions": regions_anywhere,
    "T moves": with_free_t_moves,
    "commuting terms": commuting,
    "hub chains": chained,
    "routing": routed,
    "routed Cliffords": cliffords_in_routed,
    "regions on the device": regions_on_device,
}
"""Each method sees what those before it proposed. One that does not suit the circuit raises `Skipped`."""


def propose_starts(problem: Problem, explanation: Explanation) -> None:
    for name, method in STARTS.items():
        began, sizes = time.perf_counter(), []
        try:
            is_needed = method is routed and not problem.placed  # a search that is cut short needs one start
            if problem.workers.stopped and not is_needed:
                raise Skipped("the search was stopped")
            with stoppable(None if is_needed else lambda: problem.workers.stopped):
                for start in method(problem):
                    if problem.add(start, name):
                        sizes.append(gate_count(start.items))
        except StoppedError:
            explanation.limit(name, "the search was stopped")
        except Skipped as reason:
            if not sizes:
                explanation.skip(name, reason)
                continue
        explanation.methods.append(MethodRun(name, sizes, time.perf_counter() - began))
    if not (
        problem.thrift
        or problem.effort.routes_again
        or Limits.excess_rotations.allows(problem.excess_rotations)
    ):
        problem.economise(problem.effort.share / 2, Limits.excess_rotations.refusal(problem.excess_rotations))
    if problem.thrift:
        explanation.limit("race", problem.thrift)
