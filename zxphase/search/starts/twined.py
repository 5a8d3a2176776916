"""QFTs and dense layers by Parity Twine, with what lies between them routed."""

from collections.abc import Iterator

import numpy as np

from zxphase.core.samples import samples_of
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import Items, gate_count
from zxphase.routing.place import RoutingTask, place_and_route
from zxphase.routing.placement.layouts import filled
from zxphase.routing.placement.paths import spine, tree_along
from zxphase.routing.swaps.router import Routing
from zxphase.runtime.bits import Words
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.writing import begin, end, write_routed
from zxphase.settings.limits import Limits, require
from zxphase.synthesis.layers.bands import band_tree, tree_through, write_band
from zxphase.synthesis.layers.finding import Layer, Parts, dense_parts
from zxphase.synthesis.layers.twine import Tree, best_places, tree_over, twine_along, twine_anywhere
from zxphase.terms.blocks import blocks_of
from zxphase.terms.graphs import Graphs
from zxphase.terms.terms import Term
from zxphase.terms.writer import Writer

_ROUTING_SHARE = 0.036  # of the work


def twined(problem: Problem) -> Iterator[Start]:
    problem.require_a_chance(gate_count(problem.given))
    terms = problem.terms.terms
    if samples := samples_of(terms):
        shares = (_share_in_layers(dense_parts(sample), sample) for sample in samples)
        require(max(shares) > Limits.layer_share_sampled.least, Limits.layer_share_sampled.reason)
    parts = dense_parts(terms)
    Limits.layer_share.require(share := _share_in_layers(parts, terms))
    largest = max((part for part in parts if isinstance(part, Layer)), key=lambda layer: len(layer.terms))
    if not problem.effort.doubtful_layers and Limits.small_layer.allows(len(largest.terms)):
        Limits.layer_share_fast.require(share)
        Limits.layer_fill_fast.require(len(largest.terms) / largest.pairs)
    if problem.device.is_complete:
        yield Start(_anywhere(problem, parts), placed=True)
        return
    first = parts[1]
    assert isinstance(first, Layer)
    for banded in False, True:
        if not (_suits_ladders(problem, first) if banded else first.is_dense):
            continue
        if problem.layout is None:
            for tree in _trees(problem.device, len(first.first_axis), banded):
                places = dict(zip(first.order, tree, strict=True)) if banded else best_places(first, tree)
                writer = _lead_in(problem, parts, places)
                yield _chained(problem, writer, parts[1:], tree, banded)
        elif not banded or band_tree(first, problem.home, problem.device):
            yield _chained(problem, begin(problem, problem.terms, problem.layout), parts, {}, banded)


def _share_in_layers(parts: Parts, terms: list[Term]) -> float:
    in_layers = sum(len(part.terms) for part in parts if isinstance(part, Layer))
    return in_layers / max(1, sum(len(term.axes) > 1 for term in terms))


def _suits_ladders(problem: Problem, layer: Layer) -> bool:
    is_narrow = Limits.band_width.allows(sum(layer.reaches(layer.order)) / layer.pairs)
    return problem.objective != "depth" and layer.is_band and (is_narrow or problem.keep_order)


def _trees(device: Device, size: int, banded: bool) -> list[Tree]:
    """Trees for a layer: along a path, and along one with many wires beside it."""
    trees = [tree_along(device, spine(device, size, leafy), size, leafy) for leafy in (False, True)]
    distinct = trees[: 1 + (trees[0] != trees[1])]
    return [tree for tree in distinct if not banded or tree_through(list(tree), device)]


def _anywhere(problem: Problem, parts: Parts) -> Items:
    writer = begin(problem, problem.terms, problem.home)
    for part in parts:
        if isinstance(part, Layer):
            twine_anywhere(writer, part)
        else:
            for block in blocks_of(part):
                writer.block(block)
    return end(problem, problem.terms, writer)


def _lead_in(problem: Problem, parts: Parts, places: dict[int, int]) -> Writer:
    """What comes before the first layer, routed backwards from the layout that suits the layer."""
    terms, device = parts[0], problem.device
    assert isinstance(terms, list)
    by_use = [qubit for term in problem.terms.terms if not term.boundaries for qubit in term.axes]
    layout = filled(places, device, by_use)
    blocks = blocks_of(terms)
    routing = _routing(problem, Graphs(blocks[::-1], device.qubits), layout, terms).reversed()
    writer = begin(problem, problem.terms, routing.start)
    write_routed(writer, Graphs(blocks, device.qubits), routing)
    return writer


def _chained(problem: Problem, writer: Writer, parts: Parts, tree: Tree, banded: bool) -> Start:
    """Write the parts in turn, each from the layout where the last one ended."""
    device = problem.device
    for part in parts:
        if not isinstance(part, Layer):
            _route(problem, writer, part)
        elif banded and _suits_ladders(problem, part) and (band := band_tree(part, writer.wire_of, device)):
            write_band(writer, part, band)
        elif part.is_dense:
            wires = [writer.wire_of[qubit] for qubit in part.qubits]
            if not part.second_axis:  # any qubit may be the first hub: the old root, or an outlying one
                outlying = sorted(wires, key=lambda wire: -device.distances[wire, wires].sum())
                wires = [wire for wire in tree if wire in wires] + outlying
            twine_along(writer, part, tree := tree_over(wires, device, tree))
        else:
            _route(problem, writer, part.spelled)
    return Start(end(problem, problem.terms, writer), placed=True)


def _route(problem: Problem, writer: Writer, terms: list[Term]) -> None:
    graphs = Graphs(blocks_of(terms), problem.device.qubits)
    write_routed(writer, graphs, _routing(problem, graphs, np.array(writer.wire_of[:-1]), terms))


def _routing(problem: Problem, graphs: Graphs, layout: Words, terms: list[Term]) -> Routing:
    """Route these terms from a layout, with their share of the work."""
    work = int(problem.work * _ROUTING_SHARE) * len(terms) // len(problem.terms.terms)
    task = RoutingTask(graphs, problem.device, layout, problem.cost)
    return place_and_route(task, work, with_paths=False, seed=problem.options.seed)
