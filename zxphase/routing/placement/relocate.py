"""Moving a routed circuit, as it is, to the wires on which it costs least."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from zxphase.core.program import Op, relabelled
from zxphase.costs.estimate import errors_elsewhere, estimate, expected_errors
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
    own = np.outer(rotations, cost.prices.pulse) + np.outer(readouts, cost.prices.readout)
    if cost.weighs_waiting:
        own += np.outer(layers_left(items, device.qubits), cost.prices.waiting)
    busy = np.flatnonzero(gates.any(axis=1) | (rotations + readouts > 0))
    found = _embeddings(gates, own, busy, device, cost.prices.gate, tries, width)
    return min([items, *(moved(items, wire_of) for wire_of in found)], key=cost.errors)


def best_wires(written: list[Op], device: Device, tries: int, width: int) -> list[int]:
    """The same for gates as they will be written, by their estimate: the new place of each wire."""
    assert device.errors
    gates, prices = np.zeros((2, device.qubits, device.qubits))
    for pair, uses in Counter(op.qubits for op in written if op.needs_edge).items():
        gates[pair] += uses
    for edge, rate in device.errors.two_qubit.items():
        prices[edge] = expected_errors(rate)
    busy = np.array(
        sorted({qubit for op in written if op.name != "barrier" for qubit in op.qubits}), np.int64
    )
    own = errors_elsewhere(written, device, device.errors)
    found = _embeddings(gates + gates.T, own, busy, device, prices + prices.T, tries, width)

    def errors(wire_of: list[int]) -> float:
        expected = estimate(ops := relabelled(written, wire_of), device)
        return expected.errors if expected and not any(map(device.fault_under, ops)) else np.inf

    return min([list(range(device.qubits)), *(wire_of.tolist() for wire_of in found)], key=errors)


def _embeddings(
    gates: Floats, own: Floats, busy: Words, device: Device, prices: Floats, tries: int, width: int
) -> Iterator[Words]:
    for attempt in range(tries if busy.size else 0):
        order = _connected_order(gates, busy, attempt)
        wires = _cheapest_embedding(gates[np.ix_(order, order)], own[order], device, prices, width)
        if wires is not None:
            wire_of = np.full(device.qubits, -1)
            wire_of[order] = wires
            wire_of[wire_of < 0] = np.setdiff1d(range(device.qubits), wires)
            yield wire_of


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
