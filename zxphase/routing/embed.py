"""Looking for a layout that needs no SWAP at all."""

import numpy as np

from zxphase.core.axis_form import Items
from zxphase.core.bits import Words
from zxphase.devices.device import Device


def embed(items: Items, device: Device, steps: int) -> Words | None:
    """A wire for each qubit such that every gate is on an edge, if `steps` of backtracking find one.

    networkx's matchers take no step limit, and a failing search is exponential.
    """
    partners: list[set[int]] = [set() for _ in range(device.qubits)]
    pairs = items[items["other"] >= 0]
    for first, second in zip(pairs["qubit"].tolist(), pairs["other"].tolist(), strict=True):
        partners[first].add(second)
        partners[second].add(first)
    near = [set(row) for row in device.neighbours]
    degrees = zip(sorted(map(len, partners)), sorted(map(len, near)), strict=True)
    if any(needed > offered for needed, offered in degrees):
        return None
    order = _most_constrained_first(partners)
    wire_of: dict[int, int] = {}
    free = set(range(device.qubits))
    choices: list[list[int]] = []
    for _ in range(steps + len(order)):
        if len(wire_of) == len(order):
            break
        qubit = order[len(wire_of)]
        if len(choices) == len(wire_of):
            options = free.intersection(*(near[wire_of[mate]] for mate in partners[qubit] if mate in wire_of))
            roomy = [
                wire for wire in options if len(near[wire] & free) >= len(partners[qubit] - wire_of.keys())
            ]
            choices.append(sorted(roomy, key=lambda wire: (-len(near[wire] & free), wire)))
        if choices[-1]:
            wire_of[qubit] = choices[-1].pop()  # the tightest corner first, which leaves no holes
            free.remove(wire_of[qubit])
        elif wire_of:
            choices.pop()
            free.add(wire_of.popitem()[1])
        else:
            return None
    if len(wire_of) < len(order):
        return None
    spare = iter(sorted(free))
    return np.array([wire_of[qubit] if qubit in wire_of else next(spare) for qubit in range(device.qubits)])


def _most_constrained_first(partners: list[set[int]]) -> list[int]:
    placed_partners = {qubit: 0 for qubit, mates in enumerate(partners) if mates}
    order = []
    while placed_partners:
        order.append(max(placed_partners, key=lambda qubit: (placed_partners[qubit], -len(partners[qubit]))))
        del placed_partners[order[-1]]
        for mate in partners[order[-1]] & placed_partners.keys():
            placed_partners[mate] += 1
    return order
