from itertools import pairwise

import pytest

from tests.judges import random_device
from zxphase.devices.specs import resolve_device
from zxphase.routing.placement.paths import spine, tree_along


@pytest.mark.parametrize("leafy", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_a_tree_has_the_size_asked_for_and_lies_on_edges(seed, leafy):
    device, size = random_device(seed, 20), 9 + seed
    path = spine(device, size, leafy)
    assert len(set(path)) == len(path) and all(device.has_edge(*pair) for pair in pairwise(path))
    tree = tree_along(device, path, size, leafy)
    order = list(tree)
    assert len(tree) == size
    assert all(
        device.has_edge(wire, tree[wire]) and order.index(tree[wire]) < order.index(wire)
        for wire in order[1:]
    )


def test_a_path_covers_a_grid():
    assert len(spine(resolve_device("grid:9x11", 99), 99, False)) == 99
