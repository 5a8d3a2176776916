"""QFTs and dense layers by Parity Twine, with what lies between them routed."""

from collections.abc import Iterator

import numpy as np

from zxphase.core.axis_form import Items, gate_count
from zxphase.routing.blocks import Graphs, blocks_of
from zxphase.routing.dense_layers import Layer, dense_parts
from zxphase.routing.layouts import filled
from zxphase.routing.paths import spine, tree_along
from zxphase.routing.place import Trip, place_and_route
from zxphase.routing.terms import Term, TermCircuit
from zxphase.routing.twine import Tree, best_places, tree_over, twine_along, twine_anywhere
from zxphase.routing.writer import Writer
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.writing import begin, end, write_routed

_LEAST_FILL = 0.25  # with fewer of its pairs in use, routing a layer is cheaper
_LEAST_SHARE = 0.4  # of the terms that must lie in layers
_ROUTING_SHARE = 0.03


def twined(problem: Problem) -> Iterator[Start]:
    if problem.outclasses(gate_count(problem.unplaced[0])):
        return
    circuit = problem.terms
    parts = dense_parts(circuit.terms, _LEAST_FILL)
    if (
        sum(len(part.terms) for part in parts if isinstance(part, Layer))
        < _LEAST_SHARE * sum(len(term.axes) > 1 for term in circuit.terms)
        or len(parts) == 1
    ):
        return
    if problem.device.is_complete:
        yield Start(_anywhere(problem, circuit, parts), placed=True)
    elif problem.layout is not None:
        writer = begin(problem, circuit, problem.layout)
        yield Start(_chained(problem, circuit, writer, parts, {}), placed=True)
    else:
        first = parts[1]
        assert isinstance(first, Layer)
        size, device = len(first.first_axis), problem.device
        trees = [tree_along(device, spine(device, size, leafy), size, leafy) for leafy in (False, True)]
        for tree in trees[: 1 + (trees[0] != trees[1])]:
            writer = _lead_in(problem, circuit, parts, tree)
            yield Start(_chained(problem, circuit, writer, parts[1:], tree), placed=True)


def _anywhere(problem: Problem, circuit: TermCircuit, parts: list[list[Term] | Layer]) -> Items:
    writer = begin(problem, circuit, problem.home)
    for part in parts:
        if isinstance(part, Layer):
            twine_anywhere(writer, part)
        else:
            for block in blocks_of(part):
                writer.block(block)
    return end(problem, circuit, writer)


def _lead_in(problem: Problem, circuit: TermCircuit, parts: list[list[Term] | Layer], tree: Tree) -> Writer:
    """What comes before the first layer, routed backwards from the layout that suits the layer."""
    terms, layer, device = parts[0], parts[1], problem.device
    assert isinstance(terms, list) and isinstance(layer, Layer)
    layout = filled(
        best_places(layer, tree), device, [q for term in circuit.terms if not term.walls for q in term.axes]
    )
    blocks = blocks_of(terms)
    trip = Trip(Graphs(blocks[::-1], device.qubits), device, layout, problem.objective)
    routing = place_and_route(trip, _routing_work(problem, terms), False, problem.options.seed).reversed()
    writer = begin(problem, circuit, routing.start)
    write_routed(writer, Graphs(blocks, device.qubits), routing)
    return writer


def _chained(
    problem: Problem, circuit: TermCircuit, writer: Writer, parts: list[list[Term] | Layer], tree: Tree
) -> Items:
    """Each part begins at the layout where the last one ended."""
    device = problem.device
    for part in parts:
        if isinstance(part, Layer):
            wires = [writer.wire_of[qubit] for qubit in (*part.hubs, *part.first_axis)]
            if (
                not part.second_axis
            ):  # any qubit may be the first hub, so take the old root or an outlying one
                wires = [wire for wire in tree if wire in wires] + sorted(
                    wires, key=lambda wire: -device.distances[wire, wires].sum()
                )
            twine_along(writer, part, tree := tree_over(wires, device, tree))
        else:
            graphs = Graphs(blocks_of(part), device.qubits)
            trip = Trip(graphs, device, np.array(writer.wire_of[:-1]), problem.objective)
            write_routed(
                writer,
                graphs,
                place_and_route(trip, _routing_work(problem, part), False, problem.options.seed),
            )
    return end(problem, circuit, writer)


def _routing_work(problem: Problem, terms: list[Term]) -> int:
    return problem.nanoseconds(_ROUTING_SHARE) * len(terms) // len(problem.terms.terms)
