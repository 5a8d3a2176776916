import random

import networkx as nx
import pytest

import zxphase
from tests.search.support import check, gadget, problem_of, random_gadgets
from zxphase.core.program import Op, Program
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import gate_count
from zxphase.search.starts.writing import begin, end
from zxphase.synthesis.layers.hub_chains import write_hub_chains


def layer(graph, letters, rng):
    return [
        op for a, b in graph.edges for op in gadget({a: letters[a], b: letters[b]}, rng.uniform(0.1, 0.4))
    ]


@pytest.mark.parametrize("seed", range(12))
def test_chains_keep_the_unitary_and_save_what_they_say(seed):
    rng, device = random.Random(seed), Device("all", 8)
    first, second = (
        layer(graph, rng.choices("XYZ", k=8), rng)
        for graph in (nx.gnp_random_graph(8, 0.7, seed), nx.bipartite.random_graph(3, 5, 0.9, seed))
    )
    ops = first + random_gadgets(seed, 8, 2, [1]) + second
    problem = problem_of(ops, device, rng.sample(range(8), 8), folding_only=True)
    writer = begin(problem, problem.terms, problem.home)
    saving = write_hub_chains(writer, problem.terms.terms, 2 + seed % 4)
    items = end(problem, problem.terms, writer)
    check(ops, items, problem.side_table, device)
    assert gate_count(items) <= gate_count(problem.given) - saving < gate_count(problem.given)


def test_a_bipartite_layer_between_fences_takes_little_more_than_a_gate_a_term():
    ops = layer(nx.complete_bipartite_graph(10, 12), "Z" * 22, random.Random(0))
    result = zxphase.optimize(Program(22, [*ops, Op("reset", (3,)), *ops]), effort="fast", objective="count")
    assert result.after.two_qubit <= 2 * (120 + 2 * 9 + 12)
