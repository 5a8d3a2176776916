"""The circuit's terms in any order that commutation allows: routed on a device, and packed all-to-all."""

from collections.abc import Iterator

import numpy as np

from zxphase.paulis.axis_form import end_layouts, gate_count, meeting_qubits
from zxphase.routing.place import RoutingTask, place_and_route, quick_routing
from zxphase.routing.swaps.router import Router
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.routed import is_routed_once
from zxphase.search.starts.writing import begin, end, routed_start
from zxphase.settings.limits import MS, US, Limits, Skipped
from zxphase.terms.blocks import Block, blocks_of
from zxphase.terms.graphs import Graphs

_ROUTING_SHARE = 0.3  # of the work
_WORK_PER_PAIR, _ENOUGH_FOR_A_LAYOUT = 25 * US, 6 * MS


def commuting(problem: Problem) -> Iterator[Start]:
    problem.require_a_chance(gate_count(problem.given) // 2)
    if not problem.device.is_complete and is_routed_once(problem, problem.smallest) and problem.stretches[1]:
        raise Skipped("its long Cliffords have shrunk, and this effort routes only that form")
    blocks = blocks_of(problem.terms.terms)
    gates = sum(block.cost for block in blocks)
    Limits.term_growth.require(gates / max(gate_count(problem.smallest.items), 0.5))
    problem.require_a_chance(gates)
    if not problem.device.is_complete:
        yield from _routed(problem, blocks)
    else:
        writer = begin(problem, problem.terms, problem.home)
        for block in blocks:
            writer.block(block)
        writer.pack()
        yield Start(end(problem, problem.terms, writer), placed=True)


def _routed(problem: Problem, blocks: list[Block]) -> Iterator[Start]:
    device, searches = problem.device, problem.effort.searches
    graphs = Graphs(blocks, device.qubits)
    for _, items in problem.placed:
        # An embedding may suit the terms too.
        if problem.layout is None and gate_count(items) == gate_count(problem.given):
            task = RoutingTask(graphs, device, end_layouts(items, device.qubits)[0], problem.cost)
            if not (direct := quick_routing(task)).swaps:
                yield routed_start(problem, problem.terms, graphs, direct)
                return
    layer = _repeated_layer(graphs)
    routed = Graphs(layer, device.qubits) if layer else graphs
    task = RoutingTask(routed, device, problem.layout, problem.cost)
    if not layer and problem.placed and problem.fewest_placed != gate_count(problem.given):
        problem.require_a_chance(int(quick_routing(task).gates * problem.effort.routed_share))
    work = max(int(problem.work * _ROUTING_SHARE) // searches, _least_work(problem))
    for routing in problem.workers.run(
        [(place_and_route, task, work, index == 0) for index in range(searches)]
    ):
        if routing is not None:
            if layer:  # the same SWAPs, undone, bring the same qubits together again
                swaps = (routing.swaps + routing.swaps[::-1]) * (int(graphs.plain.level[-1]) // 2 + 1)
                routing = Router(graphs.plain, device).replay(routing.start, swaps)[0]
            yield routed_start(problem, problem.terms, graphs, routing)


def _least_work(problem: Problem) -> int:
    """The least work for a routing: a layout matters more, the more qubits meet, however few their gates."""
    return min(_WORK_PER_PAIR * len(meeting_qubits(problem.given)) ** 2, _ENOUGH_FOR_A_LAYOUT)


def _repeated_layer(graphs: Graphs) -> list[Block]:
    """The blocks that can act first, if many follow, all on the same qubits as one of them."""
    graph = graphs.plain
    joint = graph.must_touch > 0
    blocks = [graphs.blocks[index] for index in graph.source[joint].tolist()]
    first = blocks[: np.count_nonzero(graph.level[joint] == 0)]
    supports = {frozenset(block.axes) for block in first}
    is_repeated = Limits.layer_repeats.least * len(first) < len(blocks)
    return first if is_repeated and all(frozenset(block.axes) in supports for block in blocks) else []
