"""What gates and measurements cost on a device with error rates, counted in typical gates."""

from functools import lru_cache
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import BOUNDARY, GATE, ROTATION, Items, SideTable, Z
from zxphase.devices.device import Device

Floats = NDArray[np.float64]

_UNMEASURABLE = 50.0  # more than the SWAPs that would take the qubit elsewhere
_LEAST_ERROR = 1e-6  # so that a perfect gate still costs something
_TIES_ONLY = 0.01  # how much errors weigh, where the objective is a count


class Prices(NamedTuple):
    gate: Floats  # (wires, wires): with a pulse on each wire, which a gate needs on average
    rotation: Floats  # (wires,)
    readout: Floats  # (wires,): above the cheapest


@lru_cache(maxsize=16)
def prices_on(device: Device, objective: str) -> Prices | None:
    """None if all wires and edges are alike."""
    if not (device.errors or device.faults.unmeasurable) or not device.edges:
        return None
    gate, rotation, readout = np.ones((device.qubits,) * 2), *np.zeros((2, device.qubits))
    if errors := device.errors:
        rotation, readout = -np.log1p(-np.array([errors.single_qubit, errors.readout], float))
        first, second = np.array(device.edges).T
        rates = -np.log1p(-np.array([errors.two_qubit[edge] for edge in device.edges]))
        rates += rotation[first] + rotation[second] + _LEAST_ERROR
        unit = (
            np.median(rates) if np.median(rates) > 2 * _LEAST_ERROR else max(rates.max(), readout.max() / 10)
        )
        weight = 1.0 if objective == "balanced" else _TIES_ONLY
        gate[first, second] = gate[second, first] = 1 + weight * (rates / unit - 1)
        rotation, readout = weight * rotation / unit, weight * (readout - readout.min()) / unit
    readout[list(device.faults.unmeasurable)] = readout.max() + _UNMEASURABLE
    return Prices(gate, rotation, readout)


class Tariff:
    """The prices of a problem's circuits."""

    def __init__(self, prices: Prices, side_table: SideTable) -> None:
        self.prices, self._side_table = prices, side_table
        self.measured_last = np.array([op.qubits[0] for op in side_table.closing if op.destination], np.int64)

    def measurements(self, items: Items) -> NDArray[np.int64]:
        """The indices of the boundaries at which a qubit is measured."""
        boundaries, end = self._side_table.boundaries, len(items) - 2 * self._side_table.qubits
        inner = np.flatnonzero(items["kind"][:end] == BOUNDARY)[2 * self._side_table.qubits :]
        fences = (
            boundaries[ref].fence if boundaries[ref].axis == Z else None
            for ref in items["ref"][inner].tolist()
        )
        measures = np.array([fence is not None and fence.destination is not None for fence in fences], bool)
        return np.concatenate([inner[measures], end + 2 * self.measured_last + 1])

    def of(self, items: Items) -> float:
        gates, wires = items[items["kind"] == GATE], items["qubit"]
        return float(
            self.prices.gate[gates["qubit"], gates["other"]].sum()
            + self.prices.rotation[wires[items["kind"] == ROTATION]].sum()
            + self.prices.readout[wires[self.measurements(items)]].sum()
        )


def priced_graph(device: Device, tariff: Tariff, gates: int = 1) -> nx.Graph:
    """Each edge weighs what so many gates on it cost."""
    return nx.Graph((a, b, {"weight": gates * tariff.prices.gate[a, b]}) for a, b in device.edges)


@lru_cache(maxsize=4)
def priced_distances(device: Device, tariff: Tariff) -> NDArray[np.float32]:
    """(wires, wires): the price of a gate on each edge of the cheapest path."""
    return np.asarray(nx.floyd_warshall_numpy(priced_graph(device, tariff), range(device.qubits)), np.float32)
