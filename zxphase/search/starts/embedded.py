"""The circuit as given, at a layout that needs no SWAP."""

from collections.abc import Iterator

from zxphase.core.axis_form import moved
from zxphase.routing.placement.embed import embed
from zxphase.search.problem import Problem, Start

_EMBEDDING_STEPS = 8_000


def embedded(problem: Problem) -> Iterator[Start]:
    if problem.layout is None and not problem.device.is_complete:
        given = problem.unplaced[0]
        if problem.device.fits(problem.ops):
            yield Start(given, placed=True)
            return
        layout = embed(given, problem.device, min(problem.work // 4, _EMBEDDING_STEPS))
        if layout is not None:
            yield Start(moved(given, layout), placed=True)
