"""Compact parts of a device, for methods whose cost grows with the distances between all their wires."""

from collections.abc import Sequence

import numpy as np

from zxphase.devices.device import Device

_CENTRES = 24  # from which patches are grown


def patch(device: Device, size: int, seed: int) -> list[int]:
    """`size` connected wires, sorted, with short paths among them. Seeds give different good patches."""
    if device.is_complete or not 0 < size < device.qubits:
        return list(range(size))
    random = np.random.default_rng(seed)
    centres = random.permutation(device.qubits)[:_CENTRES].tolist()
    patches = [_grown(device, centre, size, random) for centre in centres]
    return min(patches, key=lambda wires: int(device.distances[np.ix_(wires, wires)].sum()))


def restricted(device: Device, wires: Sequence[int]) -> Device:
    """The device on these wires alone, which must be connected. Its qubit `k` is `wires[k]`."""
    if device.is_complete:
        return Device(device.name, len(wires))
    index = {wire: place for place, wire in enumerate(wires)}
    edges = [
        (index[wire], index[near]) for wire in wires for near in device.neighbours[wire] if near in index
    ]
    return Device(device.name, len(wires), edges)


def _grown(device: Device, centre: int, size: int, random: np.random.Generator) -> list[int]:
    """Keep adding the neighbour that is closest to all the wires so far."""
    totals = random.random(device.qubits)  # the fractions break ties
    inside, beside = np.zeros((2, device.qubits), bool)
    beside[centre] = True
    for _ in range(size):
        wire = int(np.where(beside & ~inside, totals, np.inf).argmin())
        inside[wire] = beside[device.neighbours[wire]] = True
        totals += device.distances[wire]
    return [int(wire) for wire in np.flatnonzero(inside)]
