"""Compact parts of a device, for methods whose cost grows with the distances between all their wires."""

from collections.abc import Sequence

import numpy as np

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words
from zxphase.synthesis.wiring import steiner_edges

_CENTRES = 24  # from which sets of wires are grown
_ROUNDS = 4  # of exchanges, each over all qubits


def compact_wires(device: Device, size: int, seed: int) -> list[int]:
    """`size` connected wires, sorted, with short paths among them. Seeds give different good sets."""
    if device.is_complete or not 0 < size < device.qubits:
        return list(range(size))
    random = np.random.default_rng(seed)
    centres = random.permutation(device.qubits)[:_CENTRES].tolist()
    grown = [_grown(device, centre, size, random) for centre in centres]
    return min(grown, key=lambda wires: int(device.distances[np.ix_(wires, wires)].sum()))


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


def joined(device: Device, wires: Sequence[int]) -> list[int]:
    """The wires, sorted, with short paths added where they are not connected."""
    return sorted({*wires, *(child for _, child in steiner_edges(device, wires))})


def arranged(pairs: Words, device: Device, wires: list[int]) -> Words:
    """A layout with the qubits of `pairs` on `wires`, exchanged for as long as the pairs get closer."""
    qubits, places = np.unique(pairs, return_inverse=True)
    weights = np.zeros((len(wires), len(wires)))
    np.add.at(weights, tuple(places.reshape(-1, 2).T), 1)
    weights += weights.T
    spots = np.array(wires)
    distances = device.distances[np.ix_(spots, spots)].astype(float)
    for _ in range(_ROUNDS):
        for one in range(len(spots)):
            changes = (weights[one] - weights) * (distances - distances[one])
            other = int((changes.sum(axis=1) + 2 * weights[one] * distances[one]).argmin())
            pair, reverse = [one, other], [other, one]
            spots[pair], distances[pair] = spots[reverse], distances[reverse]
            distances[:, pair] = distances[:, reverse]
    layout = np.full(device.qubits, -1)
    layout[qubits] = spots
    layout[layout < 0] = np.setdiff1d(range(device.qubits), spots)
    return layout
