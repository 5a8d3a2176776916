"""Linear maps, judged by replaying the gates and by shortest paths through the whole group."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from zxphase.core.program import two_qubit_depth
from zxphase.devices.device import Device
from zxphase.errors import OptionError
from zxphase.synthesis.linear.maps import linear_cnots, linear_cnots_any_order
from zxphase.synthesis.linear.reduction import Reduction, invert, rowcol
from zxphase.synthesis.linear.search import search


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def device_of(graph):
    return Device("test", len(graph), graph.edges)


def replay(cnots, graph):
    wires = np.eye(len(graph), dtype=np.uint8)
    for control, target in cnots:
        assert graph.has_edge(control, target)
        wires[target] ^= wires[control]
    return wires


def random_map(graph, gates, seed):
    """The map of that many random CNOTs on the graph's edges."""
    random, edges = np.random.default_rng(seed), list(graph.edges)
    picks = zip(random.integers(len(edges), size=gates), random.choice([1, -1], size=gates), strict=True)
    return replay([edges[edge][::way] for edge, way in picks], graph)


def dense_map(qubits, seed):
    return random_map(nx.complete_graph(qubits), 2 * qubits**2, seed)


GRAPHS = {
    "pair": nx.path_graph(2),
    "line": nx.path_graph(7),
    "star": nx.star_graph(6),
    "tree": nx.balanced_tree(2, 3),
    "ring": nx.cycle_graph(9),
    "barbell": nx.barbell_graph(4, 2),
    "complete": nx.complete_graph(12),
    "grid of one word": grid(8, 8),
    "grid past one word": grid(8, 9),
    "complete past one word": nx.complete_graph(66),
}


@pytest.mark.parametrize("effort", ["fast", "default"])
@pytest.mark.parametrize("name", GRAPHS)
def test_the_gates_make_the_map_on_the_edges(name, effort):
    graph = GRAPHS[name]
    for matrix in dense_map(len(graph), 1), random_map(graph, len(graph), 2):
        assert np.array_equal(replay(linear_cnots(matrix, device_of(graph), effort=effort), graph), matrix)


@pytest.mark.parametrize("name", GRAPHS)
def test_a_free_order_reports_where_each_row_ends(name):
    graph, matrix = GRAPHS[name], dense_map(len(GRAPHS[name]), 3)
    cnots, wire_of = linear_cnots_any_order(matrix, device_of(graph), effort="fast")
    assert np.array_equal(replay(cnots, graph)[wire_of], matrix)
    assert len(cnots) <= len(linear_cnots(matrix, device_of(graph), effort="fast"))


@pytest.mark.parametrize("any_order", [False, True])
@pytest.mark.parametrize("name", GRAPHS)
def test_rowcol_and_the_search_are_each_right(name, any_order):
    graph, matrix = GRAPHS[name], dense_map(len(GRAPHS[name]), 4)
    reduction = Reduction(matrix, invert(matrix), device_of(graph))
    rowcol(reduction, any_order=any_order, leave=64)
    found = search(reduction, (1, 2), 0, any_order=any_order)
    assert found
    rowcol(reduction, any_order=any_order)
    for cnots, wire_of in [*found, (reduction.cnots, reduction.wire_of)]:
        assert np.array_equal(replay(cnots, graph)[wire_of], matrix)
        assert any_order or wire_of == sorted(graph)


def test_a_permutation_is_free_in_a_free_order():
    matrix = np.eye(9, dtype=np.uint8)[np.random.default_rng(0).permutation(9)]
    assert linear_cnots_any_order(matrix, device_of(grid(3, 3))).cnots == []


@pytest.mark.parametrize("qubits", [1, 3, 9, 70])
def test_the_identity_takes_no_gate(qubits):
    assert linear_cnots(np.eye(qubits, dtype=np.uint8), device_of(nx.path_graph(qubits))) == []


@pytest.mark.parametrize("graph", [nx.path_graph(3), nx.complete_graph(3), nx.star_graph(3)])
def test_small_maps_are_optimal(graph):
    size = len(graph)
    identity = tuple(1 << row for row in range(size))
    gates = [pair for pair in permutations(graph, 2) if graph.has_edge(*pair)]
    optimum, queue = {identity: 0}, [identity]
    for rows in queue:
        for control, target in gates:
            after = (*rows[:target], rows[target] ^ rows[control], *rows[target + 1 :])
            if after not in optimum:
                optimum[after] = optimum[rows] + 1
                queue.append(after)
    assert len(queue) == {3: 168, 4: 20160}[size]
    for rows in queue[:: 1 if size == 3 else 97]:
        matrix = (np.array(rows)[:, None] >> np.arange(size) & 1).astype(np.uint8)
        cnots = linear_cnots(matrix, device_of(graph))
        assert np.array_equal(replay(cnots, graph), matrix)
        assert len(cnots) == optimum[rows]


def test_the_search_is_well_below_rowcol_on_a_grid():
    device, matrix = device_of(grid(4, 4)), dense_map(16, 5)
    reduction = Reduction(matrix, invert(matrix), device)
    rowcol(reduction)
    assert len(linear_cnots(matrix, device)) < 0.8 * len(reduction.cnots)


def test_sparse_maps_stay_sparse_on_average():
    graph = grid(5, 5)
    counts = [len(linear_cnots(random_map(graph, 20, seed), device_of(graph))) for seed in range(8)]
    assert np.mean(counts) <= 20


def test_the_depth_objective_is_shallower():
    graph, depths = grid(4, 4), {"count": 0, "depth": 0}
    for seed in range(3):
        matrix = dense_map(16, seed)
        for objective in depths:
            cnots = linear_cnots(matrix, device_of(graph), objective=objective)
            assert np.array_equal(replay(cnots, graph), matrix)
            depths[objective] += two_qubit_depth(cnots)
    assert depths["depth"] < depths["count"]


def test_a_seed_fixes_the_gates():
    device, matrix = device_of(grid(3, 4)), dense_map(12, 7)
    first, again, other = (linear_cnots(matrix, device, effort="fast", seed=seed) for seed in (1, 1, 2**70))
    assert first == again != other


def test_a_singular_matrix_is_refused():
    with pytest.raises(OptionError, match="invertible"):
        linear_cnots(np.ones((2, 2), dtype=np.uint8), Device("all", 2))
