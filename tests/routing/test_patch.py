import networkx as nx
import pytest

from tests.judges import random_device
from zxphase.devices.specs import resolve_device
from zxphase.routing.patch import patch, restricted


@pytest.mark.parametrize("seed", range(6))
def test_a_patch_is_connected_and_keeps_its_edges(seed):
    device = random_device(seed, 15)
    for size in 1, 2, 7, 15:
        wires = patch(device, size, seed)
        expected = nx.Graph(device.edges).subgraph(wires)
        assert len(expected) == size
        assert nx.is_connected(expected)
        edges = {(wires[first], wires[second]) for first, second in restricted(device, wires).edges}
        assert edges == {tuple(sorted(edge)) for edge in expected.edges}


@pytest.mark.parametrize("seed", range(4))
def test_a_patch_of_a_grid_is_a_square(seed):
    grid = resolve_device("grid:8x8", 9)
    assert len(restricted(grid, patch(grid, 9, seed)).edges) == 12
