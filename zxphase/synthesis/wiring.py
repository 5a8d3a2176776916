"""Paths and trees on a connected device, which synthesis and routing share."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zxphase.devices.device import Device, Edge
from zxphase.runtime.bits import Words


@lru_cache(maxsize=16)
def neighbour_table(device: Device) -> Words:
    """(wires, highest degree + 1): each wire's neighbours as kernels read them, followed by -1."""
    table = np.full((device.qubits, max(map(len, device.neighbours)) + 1), -1)
    for wire, row in enumerate(device.neighbours):
        table[wire, : len(row)] = row
    return table


def path_towards(device: Device, wire: int, gaps: NDArray[Any], short_by: int = 0) -> list[int]:
    """A shortest path from a wire towards some goals. `gaps` has each wire's distance from those."""
    path = [wire]
    while gaps[path[-1]] > short_by:
        path.append(min(device.neighbours[path[-1]], key=gaps.__getitem__))
    return path


def steiner_edges(device: Device, terminals: Sequence[int]) -> list[Edge]:
    """Edges from parent to child that join the terminals to the first of them, each parent's first."""
    edges: list[Edge] = []
    wanted, gaps = np.array(terminals), device.distances[terminals[0]]
    while (outside := wanted[gaps[wanted] > 0]).size:
        path = path_towards(device, int(outside[gaps[outside].argmin()]), gaps)
        edges += pairwise(path[::-1])
        gaps = np.minimum(gaps, device.distances[path].min(axis=0))
    return edges
