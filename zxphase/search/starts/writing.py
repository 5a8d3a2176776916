"""What the starts that route share: writing blocks and SWAPs, with the wide blocks searched first."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import ITEM, Items, gate_count
from zxphase.routing.restore_order import restore_order
from zxphase.routing.swaps.router import Router, Routing
from zxphase.search.problem import Problem, Start
from zxphase.search.windows.walk import Rules, Tuning, walk
from zxphase.settings.limits import US
from zxphase.terms.graphs import Graphs
from zxphase.terms.terms import Row, TermCircuit
from zxphase.terms.writer import Writer

_BLOCK_WORK_PER_GATE = 150 * US


@lru_cache(maxsize=4096)
def _shrunk(rows: tuple[Row, ...], wires: int, edges: tuple[tuple[int, int], ...]) -> list[Row]:
    items, rules = np.array(list(rows), ITEM), Rules.alone(wires, layer_cost=0.2)
    if len(items) - gate_count(items) == 4 * wires + 1:  # a lone ladder is as small as can be
        return list(rows)
    work = _BLOCK_WORK_PER_GATE * gate_count(items)
    return list(walk(items, Device("block", wires, edges), work, Tuning(), rules, seed=0).tolist())


def begin(problem: Problem, circuit: TermCircuit, layout: Iterable[int]) -> Writer:
    writer = Writer(problem.device, layout, _shrunk)
    writer.boundaries(circuit.opening)
    return writer


def write_routed(writer: Writer, graphs: Graphs, routing: Routing) -> None:
    writer.routed(
        graphs, routing.swaps, Router(graphs.plain, writer.device).replay(routing.start, routing.swaps)[1]
    )


def routed_start(problem: Problem, circuit: TermCircuit, graphs: Graphs, routing: Routing) -> Start:
    writer = begin(problem, circuit, routing.start)
    write_routed(writer, graphs, routing)
    writer.pack()
    return Start(end(problem, circuit, writer), placed=True)


def end(problem: Problem, circuit: TermCircuit, writer: Writer) -> Items:
    writer.boundaries(circuit.closing)
    return restore_order(writer.items(), problem.device) if problem.keep_order else writer.items()
