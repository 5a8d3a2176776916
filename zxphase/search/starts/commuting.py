"""The circuit's terms in any order that commutation allows: routed on a device, and packed all-to-all."""

from collections.abc import Iterator

import numpy as np

from zxphase.core.axis_form import end_layouts, gate_count
from zxphase.routing.place import RoutingTask, place_and_route
from zxphase.routing.swaps.router import Router
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.writing import begin, end, routed_start
from zxphase.terms.blocks import Block, Graphs, blocks_of

_MOST_GROWTH = 1.6  # terms lose what their ladders had in common
_ROUTING_SHARE = 0.25


def commuting(problem: Problem) -> Iterator[Start]:
    if problem.outclasses(gate_count(problem.unplaced[0]) // 2):
        return
    blocks = blocks_of(problem.terms.terms)
    gates = sum(block.cost for block in blocks)
    if gates > _MOST_GROWTH * min(map(gate_count, problem.unplaced)) or problem.outclasses(gates):
        return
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
    for items in problem.placed:
        # An embedding may suit the terms too.
        if problem.layout is None and gate_count(items) == gate_count(problem.unplaced[0]):
            task = RoutingTask(graphs, device, end_layouts(items, device.qubits)[0], problem.objective)
            if not (direct := place_and_route(task, 0, False, 0)).swaps:
                yield routed_start(problem, problem.terms, graphs, direct)
                return
    layer = _repeated_layer(graphs)
    task = RoutingTask(
        Graphs(layer, device.qubits) if layer else graphs,
        device,
        problem.layout,
        problem.objective,
        problem.tariff,
    )
    if problem.placed and not layer and _is_hopeless(problem, task):
        return
    work = problem.nanoseconds(_ROUTING_SHARE) // searches
    for routing in problem.workers.run(
        [(place_and_route, task, work, index == 0) for index in range(searches)]
    ):
        if routing is not None:
            if layer:  # the same SWAPs, undone, bring the same qubits together again
                swaps = (routing.swaps + routing.swaps[::-1]) * (int(graphs.plain.level[-1]) // 2 + 1)
                routing = Router(graphs.plain, device).replay(routing.start, swaps)[0]
            yield routed_start(problem, problem.terms, graphs, routing)


def _is_hopeless(problem: Problem, task: RoutingTask) -> bool:
    """Whether a synthesised start is far ahead of a quick routing, even if more work saved a third."""
    synthesised = min(map(gate_count, problem.placed)) != gate_count(problem.unplaced[0])
    return synthesised and problem.outclasses(place_and_route(task, 0, False, 0).gates * 2 // 3)


def _repeated_layer(graphs: Graphs) -> list[Block]:
    """The blocks that can act first, if many follow, all on the same qubits as one of them."""
    graph = graphs.plain
    joint = graph.must_touch > 0
    blocks = [graphs.blocks[index] for index in graph.source[joint].tolist()]
    first = blocks[: np.count_nonzero(graph.level[joint] == 0)]
    supports = {frozenset(block.axes) for block in first}
    return (
        first
        if 1.5 * len(first) < len(blocks) and all(frozenset(block.axes) in supports for block in blocks)
        else []
    )
