"""Commuting terms all-to-all, with chains of hubs that share their partners."""

from collections.abc import Iterator

from zxphase.core.axis_form import gate_count
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.writing import begin, end
from zxphase.synthesis.layers.hub_chains import write_hub_chains

_LENGTHS = 16, 4  # long chains save more gates, and short ones are shallower
_LEAST_SAVING = 0.1  # of the gates; the windows find less than that themselves


def chained(problem: Problem) -> Iterator[Start]:
    gates = min(map(gate_count, problem.unplaced + problem.placed))
    if not problem.device.is_complete or not problem.placed or 2 * gates < gate_count(problem.unplaced[0]):
        return
    for longest in _LENGTHS[: problem.effort.searches]:
        writer = begin(problem, problem.terms, problem.home)
        saving = write_hub_chains(writer, problem.terms.terms, longest)
        items = end(problem, problem.terms, writer)
        if not saving or gate_count(items) > (1 - _LEAST_SAVING) * gates:
            return
        yield Start(items, placed=True)
