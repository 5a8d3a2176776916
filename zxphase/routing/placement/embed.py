"""Looking for a layout that needs no SWAP at all.

Each qubit keeps a bit set of the wires that it may still take. Two qubits can be no further apart on the
device than their gates make them, which prunes lattices almost without backtracking.
"""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from zxphase.devices.device import Device, Edge
from zxphase.paulis.axis_form import Items
from zxphase.paulis.bit_vectors import members, row_values
from zxphase.routing.placement.layouts import filled
from zxphase.runtime.bits import Words

_Choices = dict[int, int]


def embed(items: Items, device: Device, steps: int) -> Words | None:
    """A wire for each qubit such that every gate is on an edge, if `steps` of backtracking find one.

    networkx's matchers take no step limit, and a failing search is exponential.
    """
    pairs = items[items["other"] >= 0]
    graph = nx.Graph(list(dict.fromkeys(zip(pairs["qubit"].tolist(), pairs["other"].tolist(), strict=True))))
    needed = sorted((degree for _, degree in graph.degree), reverse=True)
    if any(map(int.__gt__, needed, sorted(map(len, device.neighbours), reverse=True))):
        return None
    if _has_triangle(dict(graph.adjacency()), graph.edges) and not _has_triangle(
        device.neighbours, device.edges
    ):
        return None
    apart = dict(nx.all_pairs_shortest_path_length(graph))
    within = [row_values(device.distances <= radius) for radius in range(int(device.distances.max()) + 1)]
    placed: dict[int, int] = {}
    choices = [_roomy_wires(apart, device)]
    untried: list[tuple[int, list[int]]] = []  # for each level, its qubit and the wires left for it
    for _ in range(steps + len(graph)):
        if not choices[-1]:
            return filled(placed, device)
        if len(untried) < len(choices):
            qubit = min(choices[-1], key=lambda each: choices[-1][each].bit_count())
            untried.append((qubit, _loosest_first(choices[-1][qubit], set(placed.values()), device)))
        qubit, wires = untried[-1]
        if wires:
            placed[qubit] = wires.pop()
            choices.append(_narrowed(choices[-1], qubit, placed[qubit], apart[qubit], within))
        elif len(choices) == 1:
            return None
        else:
            del choices[-1], untried[-1]
            placed.pop(qubit, None)
    return None


def _has_triangle(neighbours: Any, edges: Iterable[Edge]) -> bool:
    return any(not set(neighbours[first]).isdisjoint(neighbours[second]) for first, second in edges)


def _roomy_wires(apart: dict[int, dict[int, int]], device: Device) -> _Choices:
    """For each qubit, the wires with enough others within every distance."""
    offered = np.array([np.bincount(row, minlength=device.qubits) for row in device.distances]).cumsum(axis=1)
    choices = {}
    for qubit, distances in apart.items():
        needed = np.bincount(list(distances.values())).cumsum()
        choices[qubit] = row_values(np.atleast_2d((offered[:, : len(needed)] >= needed).all(axis=1)))[0]
    return choices


def _loosest_first(wires: int, taken: set[int], device: Device) -> list[int]:
    """Sort wires to be tried from the end: the tightest corner first, which leaves no holes."""
    return sorted(
        members(wires), key=lambda wire: -sum(near not in taken for near in device.neighbours[wire])
    )


def _narrowed(
    choices: _Choices, qubit: int, wire: int, apart: dict[int, int], within: list[list[int]]
) -> _Choices:
    widest = len(within) - 1
    balls = [masks[wire] ^ 1 << wire for masks in within]
    return {
        other: wires & balls[min(apart.get(other, widest), widest)]
        for other, wires in choices.items()
        if other != qubit
    }
