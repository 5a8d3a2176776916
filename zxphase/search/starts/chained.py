"""Commuting terms all-to-all, with chains of hubs that share their partners."""

from collections.abc import Iterator

from zxphase.core.samples import samples_of
from zxphase.paulis.axis_form import gate_count
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.writing import begin, end
from zxphase.settings.limits import Limits, require
from zxphase.synthesis.layers.hub_chains import write_hub_chains

_LENGTHS = 16, 4  # long chains save more gates, and short ones are shallower


def chained(problem: Problem) -> Iterator[Start]:
    require(problem.device.is_complete, "it is for all-to-all")
    require(problem.placed, "no start was made of the circuit's terms")
    gates = min(gate_count(problem.smallest.items), problem.fewest_placed)
    require(gates >= Limits.chain_room.least * gate_count(problem.given), Limits.chain_room.reason)
    if samples := samples_of(problem.terms.terms):
        savings = (
            write_hub_chains(begin(problem, problem.terms, problem.home), each, _LENGTHS[-1])
            for each in samples
        )
        require(any(savings), "no chain gains in samples of the circuit")
    for longest in _LENGTHS[: problem.effort.searches]:
        writer = begin(problem, problem.terms, problem.home)
        saving = write_hub_chains(writer, problem.terms.terms, longest)
        items = end(problem, problem.terms, writer)
        Limits.chain_saving.require(1 - gate_count(items) / max(gates, 1) if saving else 0)
        yield Start(items, placed=True)
