"""Moving a routed circuit, as it is, to the wires on which it costs least."""

import numpy as np
from numpy.typing import NDArray

from zxphase.costs.model import CostModel, Floats
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import BOUNDARY, GATE, NOWHERE, ROTATION, Items, moved
from zxphase.paulis.depth import layers_left
from zxphase.runtime.bits import Words

_FINALISTS = 100  # placements that go on to take the wires without partners


def relocated(items: Items, device: Device, cost: CostModel, tries: int, width: int) -> Items:
    """The circuit at the cheapest embedding that `tries` beams of this `width` find."""
    gates = np.zeros((device.qubits, device.qubits))
    joint = items[items["other"] != NOWHERE]
    np.add.at(gates, (joint["qubit"], joint["other"]), np.where(joint["kind"] == GATE, 1.0, 0.5))
    gates += gates.T
    measured = np.flatnonzero(items["kind"] == BOUNDARY)
    measured = measured[cost.prices.measures[items["ref"][measured]]]
    rotations, readouts = (
        np.bincount(items["qubit"][chosen], minlength=device.qubits)
        for chosen in (items["kind"] == ROTATION, measured)
    )
    own = np.outer(rotations, cost.prices.rotation) + np.outer(readouts, cost.prices.readout)
    if cost.weighs_waiting:
        own += np.outer(layers_left(items, device.qubits), cost.prices.waiting)
    busy = np.flatnonzero(gates.any(axis=1) | (rotations + readouts > 0))
    found = [items]
    for attempt in range(tries if busy.size else 0):
        order = _connected_order(gates, busy, attempt)
        wires = _cheapest_embedding(gates[np.ix_(order, order)], own[order], device, cost.prices.gate, width)
        if wires is not None:
            wire_of = np.full(device.qubits, -1)
            wire_of[order] = wires
            wire_of[wire_of < 0] = np.setdiff1d(range(device.qubits), wires)
            found.append(moved(items, wire_of))
    return min(found, key=cost.errors)


def _connected_order(gates: Floats, busy: Words, attempt: int) -> list[int]:
    """The order in which to place wires.

    Each wire follows as many of its partners as can be, so that rings close early. Lone ones come last.
    """
    by_load = sorted(busy.tolist(), key=lambda wire: -gates[wire].sum())
    joined = [wire for wire in by_load if gates[wire].any()] or by_load
    order = [joined[int(attempt * 0.618 % 1 * len(joined))]]
    rest = [wire for wire in by_load if wire != order[0]]
    pull = np.zeros(len(gates))
    while rest:
        pull += (gates[order[-1]] > 0) * (1 + len(order) / len(gates) ** 2 * (1 if attempt % 2 else -1))
        order.append(rest.pop(int(pull[rest].argmax())))
    return order


def _cheapest_embedding(
    gates: Floats, own: Floats, device: Device, prices: Floats, width: int
) -> Words | None:
    """Place wires in order. `gates` counts those between them, and `own` has each one's price anywhere."""
    adjacent = device.distances == 1
    placements, costs = np.zeros((1, 0), np.int64), np.zeros(1)
    taken = np.zeros((1, device.qubits), bool)
    for wire in range(len(gates)):
        partners = np.flatnonzero(gates[wire, :wire])
        allowed = ~taken & (adjacent.sum(axis=1) >= np.count_nonzero(gates[wire]))
        for partner in partners:
            allowed &= adjacent[placements[:, partner]]
        if gates[wire].any():
            parents, places = (each[: 4 * width] for each in np.nonzero(allowed))
        else:  # it blocks no other, so its cheapest place will do
            parents = np.argsort(costs, kind="stable")[:_FINALISTS]
            places = np.where(allowed[parents], own[wire], np.inf).argmin(axis=1)
        costs = costs[parents] + own[wire, places]
        for partner in partners:
            costs += gates[wire, partner] * prices[placements[parents, partner], places]
        kept = _cheap_and_varied(costs, places, width)
        if not kept.size:
            return None
        placements = np.column_stack([placements[parents[kept]], places[kept]])
        costs, taken = costs[kept], taken[parents[kept]]
        taken[np.arange(len(kept)), places[kept]] = True
    return np.asarray(placements[costs.argmin()])


def _cheap_and_varied(costs: Floats, places: NDArray[np.intp], width: int) -> NDArray[np.intp]:
    """The cheapest for each latest place, then the second cheapest, and so on: cheap starts get stuck."""
    order = np.lexsort((costs, places))
    standing = np.arange(len(order)) - np.searchsorted(places[order], places[order])
    return order[np.argsort(standing, kind="stable")[:width]]
