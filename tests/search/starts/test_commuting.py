import random
from fractions import Fraction

import networkx as nx
import pytest

import zxphase
from tests.judges import random_device, random_ops
from tests.search.support import checked_starts, gadget, problem_of, random_gadgets
from zxphase.core.program import Op, Program
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.paulis.axis_form import gate_count
from zxphase.search.starts.commuting import commuting
from zxphase.search.starts.routed import routed


def swap(first, second):
    return [Op("cx", (first, second)), Op("cx", (second, first)), Op("cx", (first, second))]


def qaoa(graph, layers):
    cost = [op for first, second in graph.edges for op in gadget({first: "Z", second: "Z"}, 0.3)]
    return (cost + [Op("rx", (qubit,), (Fraction(0.2),)) for qubit in graph]) * layers


CIRCUITS = [
    lambda seed: random_gadgets(seed, 6, 14, [1, 2, 3, 4]),
    lambda seed: random_gadgets(seed, 6, 25, [2, 3, 4], "Z"),
    lambda seed: random_ops(seed, 6, 25) + swap(0, 3) + random_gadgets(seed, 6, 8, [2, 3]) + swap(3, 5),
    lambda seed: qaoa(nx.gnm_random_graph(6, 9, seed), 3),
]


@pytest.mark.parametrize("family", range(len(CIRCUITS)))
@pytest.mark.parametrize("seed", range(8))
def test_terms_keep_the_unitary_on_any_device(family, seed):
    device = Device("all", 6) if seed == 7 else random_device(seed, 6)
    layout = random.Random(seed).sample(range(6), 6) if seed % 3 == 1 else None
    assert checked_starts(commuting, CIRCUITS[family](seed), device, layout, keep_order=seed % 4 == 1)


@pytest.mark.parametrize("seed", range(10))
def test_searched_gates_are_routed(seed):
    layout = random.Random(seed).sample(range(6), 6) if seed % 2 else None
    assert checked_starts(
        routed, random_ops(seed, 6, 70), random_device(seed, 6), layout, keep_order=seed % 3 == 0
    )


def test_every_layer_costs_as_much_as_the_first():
    graph, device = nx.random_regular_graph(3, 24, seed=1), resolve_device("grid:5x5", 25)
    one, four = (
        gate_count(next(commuting(problem_of(qaoa(graph, layers), device))).items) for layers in (1, 4)
    )
    assert four <= 4.4 * one


@pytest.mark.parametrize("arch", ["all", "heavy_hex:7"])
def test_a_shuffled_chain_needs_no_swap_and_four_layers(arch):
    chain = nx.path_graph(random.Random(0).sample(range(90), 90))
    after = zxphase.optimize(Program(90, qaoa(chain, 1)), arch, effort="fast").after
    assert (after.two_qubit, after.two_qubit_depth) == (178, 4)


def test_a_hub_walks_for_two_gates_a_partner_at_most():
    star = [Op("cx", (qubit, 40)) for qubit in range(40)]
    assert zxphase.optimize(Program(41, star), "heavy_hex:7", effort="fast").after.two_qubit <= 80


@pytest.mark.parametrize("seed", range(4))
def test_one_annealing_lays_a_shuffled_lattice_out_well(seed):
    graph = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(6, 10))
    qubits = random.Random(seed).sample(range(len(graph)), len(graph))
    ops = [op for a, b in graph.edges for op in gadget({qubits[a]: "Z", qubits[b]: "Z"}, 0.3)]
    result = zxphase.optimize(Program(len(graph), ops), "square", effort="fast", seed=seed)
    assert result.after.two_qubit <= 1.15 * len(graph.edges) * 2
