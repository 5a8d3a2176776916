"""SWAPs that bring every qubit back to the wire on which it started."""

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE, ITEM, Items, X, Z, end_layouts, moved


def restore_order(items: Items, device: Device) -> Items:
    initial, final = end_layouts(items, device.qubits)
    goal = initial[np.argsort(final)]  # of the qubit now on each wire
    return with_last_swaps(items, _token_swaps(goal.tolist(), device), device.qubits)


def with_last_swaps(items: Items, swaps: list[tuple[int, int]], wires: int) -> Items:
    came_from = np.arange(wires)
    for first, second in swaps:
        came_from[[first, second]] = came_from[[second, first]]
    gates = [(GATE, a, axis, b, X + Z - axis, 0) for a, b in swaps for axis in (Z, X, Z)]
    end = len(items) - 2 * wires
    return np.concatenate([items[:end], np.array(gates, ITEM), moved(items[end:], np.argsort(came_from))])


def _token_swaps(goal: list[int], device: Device) -> list[tuple[int, int]]:
    """Follow unhappy qubits toward their goals until a cycle closes or a settled one is in the way.

    Reference: Miltzow et al., "Approximation and hardness of token swapping" (2016).
    """
    distances = device.distances.tolist()
    swaps = []

    def closer(wire: int) -> list[int]:
        row = distances[goal[wire]]
        return [near for near in device.neighbours[wire] if row[near] < row[wire]]

    while unhappy := [wire for wire, target in enumerate(goal) if wire != target]:
        path = [unhappy[0]]
        while goal[path[-1]] != path[-1]:
            options = closer(path[-1])
            if cycles := [path.index(near) for near in options if near in path]:
                path = path[max(cycles) :]
                break
            path.append(min(options, key=lambda near: goal[near] == near))
        else:
            path = path[-2:]
        for first, second in zip(path[-2::-1], path[:0:-1], strict=True):
            goal[first], goal[second] = goal[second], goal[first]
            swaps.append((first, second))
    return swaps
