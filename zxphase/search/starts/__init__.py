"""The circuits from which the race sets out. A new method is a module here and a line in `STARTS`."""

from collections.abc import Callable, Iterable

from zxphase.search.problem import Problem, Start
from zxphase.search.starts.chained import chained
from zxphase.search.starts.cliffords import cliffords_anywhere, cliffords_in_routed, cliffords_on_device
from zxphase.search.starts.commuting import commuting
from zxphase.search.starts.embedded import embedded
from zxphase.search.starts.networks import pauli_networks
from zxphase.search.starts.regions import regions_anywhere, regions_on_device
from zxphase.search.starts.routed import routed
from zxphase.search.starts.t_moves import with_free_t_moves
from zxphase.search.starts.twined import twined

STARTS: tuple[Callable[[Problem], Iterable[Start]], ...] = (
    embedded,
    cliffords_on_device,
    cliffords_anywhere,
    pauli_networks,
    twined,
    regions_anywhere,
    with_free_t_moves,
    commuting,
    chained,
    routed,
    cliffords_in_routed,
    regions_on_device,
)
"""Each method sees what those before it proposed."""


def propose_starts(problem: Problem) -> None:
    for method in STARTS:
        if problem.workers.stopped and (problem.placed or method is not routed):
            continue  # a search that is cut short only needs one circuit that fits
        for start in method(problem):
            problem.add(start)
