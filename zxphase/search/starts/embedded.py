"""The circuit as given, at a layout that needs no SWAP."""

from collections.abc import Iterator

from zxphase.paulis.axis_form import moved
from zxphase.routing.placement.embed import embed
from zxphase.search.problem import Problem, Start
from zxphase.settings.limits import US, require

_STEP_WORK = 20 * US  # of one step of backtracking
_FEWEST_STEPS, _MOST_STEPS = 1_000, 8_000


def embedded(problem: Problem) -> Iterator[Start]:
    require(not problem.device.is_complete, "the device is all-to-all")
    require(problem.layout is None, "the layout is given")
    if problem.device.fits(problem.ops):
        yield Start(problem.given, placed=True)
        return
    steps = min(max(problem.work // _STEP_WORK, _FEWEST_STEPS), _MOST_STEPS)
    if (layout := embed(problem.given, problem.device, steps)) is not None:
        yield Start(moved(problem.given, layout), placed=True)
