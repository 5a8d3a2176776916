"""The circuits from which the race sets out. A new method is a module here and a line in `STARTS`."""

from collections.abc import Callable, Iterable

from zxphase.search.problem import Problem, Start
from zxphase.search.starts.embedded import embedded
from zxphase.search.starts.nests import with_fewer_nests
from zxphase.search.starts.regions import regions_anywhere, regions_on_device
from zxphase.search.starts.routed import routed

STARTS: tuple[Callable[[Problem], Iterable[Start]], ...] = (
    regions_anywhere,
    with_fewer_nests,
    routed,
    regions_on_device,
    embedded,
)
"""Each method sees what those before it proposed."""


def propose_starts(problem: Problem) -> None:
    for method in STARTS:
        for start in method(problem):
            problem.add(start)
