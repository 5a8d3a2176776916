"""Wires on which the gates of a box can run as they are, near those where its qubits stand."""

from collections.abc import Iterator
from itertools import pairwise

import networkx as nx

from zxphase.core.program import Op
from zxphase.devices.device import Device

_MOST_TRIES = 20_000


def fitting_wires(ops: list[Op], device: Device) -> dict[int, int] | None:
    """A goal for each wire whose operations ask something of it, or None if a short search finds none."""
    if device.fits(ops) and not any(map(device.fault_under, ops)):
        return {}
    graph = nx.Graph()
    barred: dict[int, frozenset[int]] = {}
    for op in ops:
        if op.name != "barrier":
            graph.add_edges_from(pairwise(op.qubits))
        if unable := device.faults.unable(op):
            graph.add_node(wire := op.qubits[0])
            barred[wire] = barred.get(wire, frozenset()) | unable
    parts = sorted(nx.connected_components(graph), key=len, reverse=True)
    order = [wire for part in parts for wire in nx.bfs_tree(graph, max(part, key=graph.degree))]
    goals: dict[int, int] = {}

    def choices(wire: int) -> Iterator[int]:
        beside = [set(device.neighbours[goals[other]]) for other in graph[wire] if other in goals]
        free = (
            set(range(device.qubits)).intersection(*beside).difference(goals.values(), barred.get(wire, ()))
        )
        return iter(sorted(free, key=lambda goal: (device.distances[wire, goal], goal in graph, goal)))

    stack = [choices(order[0])]
    for _ in range(_MOST_TRIES):
        wire = order[len(stack) - 1]
        goals.pop(wire, None)
        if (goal := next(stack[-1], None)) is None:
            stack.pop()
            if not stack:
                break
            continue
        goals[wire] = goal
        if len(goals) == len(order):
            return goals
        stack.append(choices(order[len(stack)]))
    return None
