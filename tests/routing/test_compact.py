import networkx as nx
import numpy as np
import pytest

from tests.judges import random_device
from zxphase.devices.specs import resolve_device
from zxphase.routing.placement.compact import arranged, compact_wires, joined


@pytest.mark.parametrize("seed", range(6))
def test_a_patch_is_connected_and_keeps_its_edges(seed):
    device = random_device(seed, 15)
    for size in 1, 2, 7, 15:
        wires = compact_wires(device, size, seed)
        expected = nx.Graph(device.edges).subgraph(wires)
        assert len(expected) == size
        assert nx.is_connected(expected)
        edges = {(wires[first], wires[second]) for first, second in device.restricted(wires).edges}
        assert edges == {tuple(sorted(edge)) for edge in expected.edges}


@pytest.mark.parametrize("seed", range(4))
def test_a_patch_of_a_grid_is_a_square(seed):
    grid = resolve_device("grid:8x8", 9)
    assert len(grid.restricted(compact_wires(grid, 9, seed)).edges) == 12


def test_wires_are_joined_by_shortest_paths():
    assert joined(resolve_device("circle:12", 1), [3, 10, 1]) == [0, 1, 2, 3, 10, 11]
    assert joined(resolve_device("grid:4x4", 1), [5, 6, 10]) == [5, 6, 10]


def test_groups_that_never_meet_are_arranged_apart():
    pairs = np.array([(a, b) for a in range(8) for b in range(a) if (a - b) % 2 == 0])
    layout = arranged(pairs, resolve_device("line:10", 1), list(range(1, 9)))
    assert sorted(layout) == list(range(10))
    assert sorted(layout[:8:2]) in ([1, 2, 3, 4], [5, 6, 7, 8])
