"""The paper's algorithms, against its worked examples and against networkx."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from scripts.benchmarks.synthesis_cases import columns_of, integers_of, random_table, replay
from zxphase.core.program import two_qubit_depth
from zxphase.devices.device import Device
from zxphase.runtime.jit import kernel
from zxphase.synthesis.bitsets import pack, zeros
from zxphase.synthesis.parities.all_to_all import arborescence_network, parity_graph
from zxphase.synthesis.parities.architecture_aware import K, steiner_network
from zxphase.synthesis.parities.costs import exact_costs, grow_trees
from zxphase.synthesis.parities.spanning import minimum_weight_spanning_arborescence, new_digraph
from zxphase.synthesis.parities.sparse import steiner_vertices
from zxphase.synthesis.parities.steiner_trees import Buckets, minimum_cost_steiner_trees, new_forest

EXAMPLE = np.array(
    [
        [0, 0, 1, 1, 1, 1, 1],
        [1, 1, 0, 0, 1, 1, 1],
        [1, 1, 0, 1, 0, 0, 1],
        [0, 1, 1, 1, 0, 1, 1],
        [1, 0, 1, 1, 1, 1, 1],
    ],
    dtype=np.uint8,
)


@kernel
def weigh_arcs(rows, members, weight):
    parity_graph(rows, members, len(members), weight)


@kernel
def cheapest_costs(forest, buckets, costs):
    return minimum_cost_steiner_trees(forest, len(forest.terminals), buckets, costs)


def grid(rows, columns):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))
    return Device("grid", rows * columns, graph.edges)


def tree_costs(table, device):
    costs = zeros(table.shape[1])
    grow_trees(new_forest(device, len(costs))._replace(terminals=pack(table.T)), costs)
    return costs.tolist()


def after(cnots, table):
    table = table.copy()
    for control, target in cnots:
        table[control] ^= table[target]
    return table


def lightest_arborescence(weights):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((*arc, 1000 + weights[arc]) for arc in permutations(range(len(weights)), 2))
    return sum(weights[arc] for arc in nx.minimum_spanning_arborescence(graph).edges)


def test_all_to_all_example():
    weight = zeros(3, 3)
    weigh_arcs(pack(EXAMPLE), np.array([1, 2, 4]), weight)
    np.fill_diagonal(weight, 0)
    assert weight.tolist() == [[0, -1, -3], [-2, 0, -2], [-2, 0, 0]]

    first = arborescence_network(EXAMPLE)[:2]
    assert first == [(4, 1), (1, 2)]
    assert after(first, EXAMPLE)[[1, 4]].tolist() == [[0, 0, 0, 1, 1, 1, 0], [0, 1, 1, 1, 0, 0, 0]]


def test_grid_example():
    device, table = grid(4, 3), columns_of([sum(1 << qubit - 1 for qubit in (1, 6, 8, 10))], 12)
    # The grid has several trees of this cost, so the gates are compared on a device with only the drawn one.
    drawn = [(1, 4), (4, 5), (5, 6), (5, 8), (8, 11), (10, 11)]
    only_drawn = Device(
        "drawn", 12, [(a - 1, b - 1) for a, b in [*drawn, (1, 2), (2, 3), (4, 7), (6, 9), (11, 12)]]
    )
    cnots = steiner_network(table, only_drawn, greedy=True)
    assert replay(cnots, only_drawn, table) == 9
    assert {(a + 1, b + 1) for a, b in cnots[:3]} == {(4, 1), (5, 4), (11, 8)}
    assert {(a + 1, b + 1) for a, b in cnots[3:]} == {(10, 11), (11, 8), (8, 5), (6, 5), (5, 4), (4, 1)}
    assert replay(steiner_network(table, device), device, table) == 9


@pytest.mark.parametrize("qubits", [3, 7, 10])
def test_full_tables_take_one_gate_for_each_parity_off_the_wires(qubits):
    table = random_table(qubits, 2**qubits - 1, 0)
    assert replay(arborescence_network(table), Device("all", qubits), table) == 2**qubits - 1 - qubits


@pytest.mark.parametrize("seed", range(30))
def test_arborescence_is_as_light_as_that_of_networkx(seed):
    size, graph, parent = 2 + seed % 9, new_digraph(10), zeros(10)
    weights = np.random.default_rng(seed).integers(-6, 7, (size, size))
    graph.weight[:size, :size] = weights
    minimum_weight_spanning_arborescence(graph, size, parent)
    arcs = [(tail, head) for head, tail in enumerate(parent[:size].tolist()) if tail >= 0]
    assert len(arcs) == size - 1 and nx.is_arborescence(nx.DiGraph(arcs))
    assert sum(weights[arc] for arc in arcs) == lightest_arborescence(weights)


@pytest.mark.parametrize("window", [None, 5])
def test_each_step_takes_the_lightest_smallest_parity_and_leaves_the_lightest_table(window):
    table = random_table(9, 70, 1)
    cnots = arborescence_network(table, window)
    while table.shape[1]:
        seen = table[:, :window].T.tolist()
        chosen = min(seen, key=lambda parity: (sum(parity), parity))
        rest = np.delete(table, seen.index(chosen), axis=1)
        step, cnots = cnots[: sum(chosen) - 1], cnots[sum(chosen) - 1 :]
        assert after(step, np.array(chosen)).sum() == 1
        table, rest = after(step, rest), rest[:, : len(seen) - 1].astype(int)
        if step:
            rows = rest[np.flatnonzero(chosen)]
            weights = (rows[:, None] ^ rows).sum(axis=2) - rows.sum(axis=1)
            assert int(table[:, : len(seen) - 1].sum()) == rest.sum() + lightest_arborescence(weights)
    assert not cnots


@pytest.mark.parametrize("device", [grid(5, 5), grid(9, 9), grid(2, 70)], ids=repr)
def test_steiner_trees_join_their_terminals_within_the_approximation_ratio(device):
    rng, graph = np.random.default_rng(0), nx.Graph(device.edges)
    table = (rng.random((device.qubits, 30)) < 0.15).astype(np.uint8)
    table[rng.integers(device.qubits)] = 1
    for parity, tree, cost in zip(
        table.T, steiner_vertices(table, device).T, tree_costs(table, device), strict=True
    ):
        terminals, vertices = np.flatnonzero(parity).tolist(), np.flatnonzero(tree).tolist()
        assert set(terminals) <= set(vertices) and nx.is_connected(graph.subgraph(vertices))
        assert cost == 2 * len(vertices) - len(terminals) - 1
        closure = nx.from_numpy_array(device.distances[np.ix_(terminals, terminals)])
        assert len(vertices) - 1 <= nx.minimum_spanning_tree(closure).size("weight")


def test_exact_costs_are_those_of_the_smallest_connected_superset():
    graph = nx.connected_watts_strogatz_graph(8, 3, 0.5, seed=1)
    subsets = [chosen for size in range(1, 9) for chosen in combinations(graph, size)]
    connected = [set(chosen) for chosen in subsets if nx.is_connected(graph.subgraph(chosen))]
    costs = exact_costs(Device("random", 8, graph.edges))
    for terminals in subsets:
        size = next(len(tree) for tree in connected if tree >= set(terminals))
        assert costs[sum(1 << qubit for qubit in terminals)] == 2 * size - len(terminals) - 1


def test_k_minimum_search_agrees_with_growing_every_tree():
    device, table, costs = grid(5, 5), random_table(25, 60, 0), zeros(K)
    forest = new_forest(device, 60)._replace(terminals=pack(table.T))
    cheapest = cheapest_costs(forest, Buckets(zeros(50), zeros(60)), costs)
    every = tree_costs(table, device)
    assert costs.tolist() == sorted(every)[:K] and every[cheapest] == min(every)


@pytest.mark.parametrize("seed", range(10))
def test_root_leaves_the_least_sorted_cost_vector(seed):
    device, rest = grid(1, 12), random_table(12, 200, seed)
    rest = rest[:, np.array(tree_costs(rest, device)) > 3][:, :25]
    table = np.hstack([columns_of([0b1111 << 4], 12), rest])
    choices = [
        [(q, q + 1) for q in range(4, root)] + [(q, q - 1) for q in range(7, root, -1)]
        for root in range(4, 8)
    ]
    vectors = [sorted(tree_costs(after(step, rest), device))[:K] for step in choices]
    assert sorted(tree_costs(after(steiner_network(table, device)[:3], rest), device))[:K] == min(vectors)


@pytest.mark.parametrize("greedy", [False, True])
@pytest.mark.parametrize("window", [None, 1, 7])
@pytest.mark.parametrize(
    ("device", "parities"), [(grid(3, 3), 300), (grid(8, 8), 12), (grid(10, 13), 12)], ids=repr
)
def test_device_variants_give_networks(device, parities, window, greedy):
    table = random_table(device.qubits, parities, 0)
    replay(steiner_network(table, device, window, greedy), device, table)


def test_a_window_of_one_keeps_the_tables_order():
    device, table = grid(4, 4), random_table(16, 20, 0)
    for cnots in (arborescence_network(table, 1), steiner_network(table, device, 1)):
        wires, values = [1 << qubit for qubit in range(16)], []
        for control, target in cnots:
            wires[target] ^= wires[control]
            values.append(wires[target])
        places = [values.index(parity) for parity in integers_of(table.T)]
        assert places == sorted(places)


def test_choosing_the_root_beats_the_greedy_method():
    device, table = grid(4, 4), random_table(16, 100, 0)
    assert len(steiner_network(table, device)) < 0.9 * len(steiner_network(table, device, greedy=True))


@pytest.mark.parametrize("qubits", [2, 5, 16, 64, 65, 130])
def test_shallow_trees_have_logarithmic_depth(qubits):
    table = np.ones((qubits, 1), dtype=np.uint8)
    cnots = arborescence_network(table, shallow=True)
    assert replay(cnots, Device("all", qubits), table) == qubits - 1
    assert two_qubit_depth(cnots) == (qubits - 1).bit_length()


@pytest.mark.parametrize("seed", range(5))
def test_no_successors_first_order_is_shallower(seed):
    device = Device("tree", 7, nx.random_labeled_tree(7, seed=seed).edges)
    table = np.ones((7, 1), dtype=np.uint8)
    cnots = steiner_network(table, device, greedy=True)
    valid = [order for order in permutations(cnots) if after(order, table).sum() == 1]
    assert two_qubit_depth(cnots) == min(two_qubit_depth(order) for order in valid)
