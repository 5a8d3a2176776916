"""What a gate, a rotation, a layer and a measurement cost. Every choice among circuits asks this."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import GATE, ROTATION, Items, SideTable, gate_count
from zxphase.core.jit import kernel, subkernel
from zxphase.core.program import Op, two_qubit_depth
from zxphase.devices.device import Device, ErrorRates

Floats = NDArray[np.float64]
Rank = tuple[float, ...]
"""A sort key: the lowest is best."""

_DEPTH_POWERS = {"count": 0.02, "balanced": 0.2, "depth": 1.5}
_LEAST_LAYER_FOR_DEPTH = 10.0  # gates
_MOST_LAYER_FOR_COUNT = 0.25  # depth only steers among circuits of equal count
_UNMEASURABLE = 50.0  # more than the SWAPs that would take the qubit elsewhere
_LEAST_ERROR = 1e-6  # so that a perfect gate still costs something
_LEAST_SUCCESS = 1e-9  # keeps the cost of a dead coupler finite, so that its uses can be counted
_TIES_ONLY = 0.01  # how much errors weigh, where the objective is a count


class Prices(NamedTuple):
    """The costs by wire in typical gates, as kernels read them. If they are empty, each gate costs 1."""

    gate: Floats = np.zeros((0, 0))  # with a pulse on each wire, which a gate needs on average
    rotation: Floats = np.zeros(0)
    readout: Floats = np.zeros(0)  # above the cheapest
    measures: NDArray[np.bool_] = np.zeros(0, bool)  # by a boundary's `ref`; the last serves those at cuts


@subkernel
def price_of(items: Items, prices: Prices) -> float:
    price = 0.0
    for index in range(len(items)):
        item = items[index]
        if item.kind == GATE:
            price += prices.gate[item.qubit, item.other]
        elif item.kind == ROTATION:
            price += prices.rotation[item.qubit]
        elif prices.measures[item.ref]:
            price += prices.readout[item.qubit]
    return price


@kernel
def _total_price(items: Items, prices: Prices) -> float:
    return price_of(items, prices)


class CostModel:
    """An objective on a device. Without one, or without error rates, all wires and edges are alike.

    Pricing the axis form takes its `side_table`, which says where qubits are measured.
    """

    def __init__(
        self, objective: str, device: Device | None = None, side_table: SideTable | None = None
    ) -> None:
        self.objective = "count" if objective == "t" else objective
        self.device, self._side_table = device or Device("all", 0), side_table or SideTable(0, [], [], [])
        self.depth_power = _DEPTH_POWERS[self.objective]  # defines "balanced", and approximates the others
        self.is_uniform = not ((self.device.errors or self.device.faults.unmeasurable) and self.device.edges)
        self._measures = np.zeros(0, bool)

    def rank(self, gates: int, depth: int, errors: float | None = None) -> Rank:
        """Expected `errors`, in any unit, stand for the count under "balanced", and otherwise break ties."""
        if self.objective == "balanced":
            return (gates if errors is None else errors) * max(depth, 1) ** self.depth_power, gates
        return (depth, gates, errors or 0) if self.objective == "depth" else (gates, errors or 0, depth)

    def layer(self, gates: float, depth: float) -> float:
        """How many gates one more layer is worth, near a circuit of this size."""
        balanced = _DEPTH_POWERS["balanced"] * gates / max(depth, 1)
        if self.objective == "depth":
            return max(_LEAST_LAYER_FOR_DEPTH, 4 * balanced)
        return balanced if self.objective == "balanced" else min(_MOST_LAYER_FOR_COUNT, balanced / 8)

    def rank_ops(self, ops: list[Op]) -> Rank:
        """The rank of a gate list that fits the device."""
        pairs = [op.qubits for op in ops if op.needs_edge]
        return self.rank(len(pairs), two_qubit_depth(pairs), self.expected_errors(ops))

    def expected_errors(self, ops: Iterable[Op]) -> float | None:
        """The sum of -log(1 - error) over gates and measurements, if the device has error rates."""
        if (rates := self.device.errors) is None:
            return None
        return -math.fsum(math.log(max(_success(op, rates), _LEAST_SUCCESS)) for op in ops)

    def price(self, items: Items) -> float:
        return (
            gate_count(items) if self.is_uniform else _total_price(np.ascontiguousarray(items), self.prices)
        )

    @property
    def prices(self) -> Prices:
        if self.is_uniform:
            return Prices()
        if len(self._measures) <= len(boundaries := self._side_table.boundaries):  # starts add to them
            self._measures = np.array([boundary.is_measured for boundary in boundaries] + [False])
        return self._by_wire._replace(measures=self._measures)

    @cached_property
    def measured_last(self) -> NDArray[np.int64]:
        """The qubits that are measured after the last gate."""
        return np.array([op.qubits[0] for op in self._side_table.closing if op.destination], np.int64)

    @cached_property
    def distances(self) -> NDArray[np.float32]:
        """(wires, wires): the price of a gate on each edge of the cheapest path."""
        if self.is_uniform:
            return self.device.distances.astype(np.float32)
        return np.asarray(nx.floyd_warshall_numpy(self.graph(), range(self.device.qubits)), np.float32)

    def graph(self, gates: int = 1) -> nx.Graph:
        """The device, on which each edge weighs what so many gates on it cost."""
        return nx.Graph((a, b, {"weight": gates * self._by_wire.gate[a, b]}) for a, b in self.device.edges)

    @cached_property
    def _by_wire(self) -> Prices:
        device = self.device
        gate, rotation, readout = np.ones((device.qubits,) * 2), *np.zeros((2, device.qubits))
        if errors := device.errors:
            rotation, readout = -np.log1p(-np.array([errors.single_qubit, errors.readout], float))
            first, second = np.array(device.edges).T
            rates = -np.log1p(-np.array([errors.two_qubit[edge] for edge in device.edges]))
            rates += rotation[first] + rotation[second] + _LEAST_ERROR
            typical = np.median(rates)
            unit = typical if typical > 2 * _LEAST_ERROR else max(rates.max(), readout.max() / 10)
            weight = 1.0 if self.objective == "balanced" else _TIES_ONLY
            gate[first, second] = gate[second, first] = 1 + weight * (rates / unit - 1)
            rotation, readout = weight * rotation / unit, weight * (readout - readout.min()) / unit
        readout[list(device.faults.unmeasurable)] = readout.max() + _UNMEASURABLE
        return Prices(gate, rotation, readout)


def _success(op: Op, rates: ErrorRates) -> float:
    """A target's own instruction has its own rate. Otherwise, as on IBM's chips, turns about Z are free."""
    if op.opaque and (rate := rates.instructions.get((op.name, op.qubits))) is not None:
        return 1 - rate
    if op.destination:
        return 1 - rates.readout[op.qubits[0]]
    if op.needs_edge:
        return 1 - rates.two_qubit.get((min(op.qubits), max(op.qubits)), 1.0)
    if op.opaque or op.name not in ("h", "rx", "ry", "u3"):
        return 1.0
    tilt = op.angles[0] if op.angles else Fraction(1, 2)
    pulses = int(tilt % 2 != 0) if isinstance(tilt, Fraction) and tilt.denominator <= 2 else 2
    return (1 - rates.single_qubit[op.qubits[0]]) ** pulses
