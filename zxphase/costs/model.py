"""What a gate, a pulse, a layer and a measurement cost. Every choice among circuits asks this."""

from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from zxphase.core.angles import Symbolic
from zxphase.core.gates import HALF
from zxphase.core.program import Op, two_qubit_depth
from zxphase.costs.estimate import estimate, expected_errors, general_pulses, layer_errors
from zxphase.devices.device import Device, GateSet
from zxphase.paulis.axis_form import BOUNDARY, GATE, ROTATION, Items, SideTable, gate_count
from zxphase.paulis.depth import layers_left
from zxphase.paulis.iswaps import RUN, added_iswaps
from zxphase.runtime.jit import kernel, subkernel
from zxphase.settings.options import ENTANGLERS, PAIR_ROTATIONS

Floats = NDArray[np.float64]
Rank = tuple[float, ...]
"""A sort key: the lowest is best."""

_DEPTH_POWERS = {"count": 0.02, "balanced": 0.2, "depth": 1.5}
_LEAST_LAYER_FOR_DEPTH = 10.0  # gates
_MOST_LAYER_FOR_COUNT = 0.25  # depth only steers among circuits of equal count
_UNMEASURABLE = 50.0  # more than the SWAPs that would take the qubit elsewhere
_LEAST_ERROR = 1e-6  # so that a perfect gate still costs something
_TIES_ONLY = 0.01  # how much errors weigh, where the objective is a count
_PULSE = 0.02  # gates, where a basis is given but no error rates
_LIVE_SHARE = 0.5  # of a circuit's duration, for which a typical qubit is in use
_LEAST_BUSY_PRICE = 0.4  # of a gate's price is left, however much waiting it replaces
_WAITS_A_GATE = 1.0  # layers for which a wire waits, as placement and routing reckon

CNOT, PAIR_ROTATION, ISWAP = range(3)
"""What counts as one two-qubit gate: a CNOT, any rotation about two axes, or a CNOT with a SWAP."""


def entangler_of(gates: GateSet | None, ops: list[Op]) -> int:
    """The entangler that the search counts. A rotation must fit its range, which an unknown angle may not."""
    names = gates.names.intersection(ENTANGLERS) if gates else frozenset()
    if gates and (rotations := names.intersection(PAIR_ROTATIONS)):
        if (span := gates.span(min(rotations, key=PAIR_ROTATIONS.index))) is None:
            return PAIR_ROTATION
        is_wide = span[0] <= 0 <= span[1] and max(-span[0], span[1]) >= HALF
        if is_wide and not any(isinstance(angle, Symbolic) for op in ops for angle in op.angles):
            return PAIR_ROTATION
    return ISWAP if names and names <= {"iswap", "sqrt_iswap"} else CNOT


class Prices(NamedTuple):
    """The costs by wire in typical gates, as kernels read them. If they are empty, each gate costs 1."""

    gate: Floats = np.zeros((0, 0))  # with a pulse on each wire, which a gate needs on average
    pulse: Floats = np.zeros(0)  # may be given alone, to break ties
    readout: Floats = np.zeros(0)  # above the cheapest
    waiting: Floats = np.zeros(0)  # for one layer; empty unless waiting is weighed
    measures: NDArray[np.bool_] = np.zeros(0, bool)  # by a boundary's `ref`; the last serves those at cuts
    entangler: int = CNOT
    general_pulses: int = 2  # the most that one run of single-qubit gates takes


@subkernel
def price_of(items: Items, prices: Prices, runs: Any) -> float:
    """The price of items, without waiting. `runs` is room for `added_iswaps`."""
    price, by_wire = 0.0, len(prices.readout) > 0
    for wire in range(len(runs)):
        runs[wire].last = runs[wire].upright = 0
    for index in range(len(items)):
        item = items[index]
        gates = added_iswaps(item, index, runs) if prices.entangler == ISWAP else int(item.kind == GATE)
        if not by_wire:
            price += gates
        elif item.kind == GATE:
            guessed = prices.pulse[item.qubit] + prices.pulse[item.other]
            price += gates * max(prices.gate[item.qubit, item.other] - guessed, 0.0)
        elif item.kind == BOUNDARY and prices.measures[item.ref]:
            price += prices.readout[item.qubit]
        if len(prices.pulse) and (item.kind != BOUNDARY or item.ref & 1):  # a boundary's Z
            for side in range(2 if item.kind == GATE else 1):
                wire, axis = (item.other, item.other_axis) if side else (item.qubit, item.axis)
                run, axis = runs[wire], axis * (item.ref >= 0)  # a cut suits any axis
                # Each change of axis takes a pulse, until they merge into a general tilt.
                tilts = axis != run.upright and axis * run.upright != 0 and run.pulses < prices.general_pulses
                run.pulses = run.pulses + tilts if item.kind == ROTATION and run.upright else 0
                run.upright, price = axis, price + tilts * prices.pulse[wire]
    return price


@kernel
def _total_price(items: Items, prices: Prices, runs: Any) -> float:
    return price_of(items, prices, runs)


class CostModel:
    """An objective on a device. Without one, or without error rates, all wires and edges are alike.

    Pricing the axis form takes its `side_table`, which says where qubits are measured, and the number of
    `qubits` that gates join. With the `gate_set` of the output, pulses count on any device.
    """

    def __init__(
        self,
        objective: str,
        device: Device | None = None,
        side_table: SideTable | None = None,
        entangler: int = CNOT,
        qubits: int = 0,
        gate_set: GateSet | None = None,
    ) -> None:
        self.objective = "count" if objective == "t" else objective
        self.device = device or Device("all", 0)
        self._side_table = side_table or SideTable(0, [], [], {0: []})
        self.entangler, self._qubits = entangler, qubits
        self._gate_set = gate_set
        self.depth_power = _DEPTH_POWERS[self.objective]  # defines "balanced", and approximates the others
        self.is_uniform = not ((self.device.errors or self.device.faults.unmeasurable) and self.device.edges)
        is_timed = self.device.errors and self.device.timing and self.device.edges
        self.weighs_waiting = bool(is_timed) and self.objective == "balanced"
        self._measures = np.zeros(0, bool)

    def rank(self, gates: int, depth: int, errors: float | None = None) -> Rank:
        """A circuit's sort key.

        Expected `errors`, in any unit, stand for the count under "balanced", and otherwise break ties.

        Where waiting is weighed, they include it, and stand for the depth too.
        """
        if self.weighs_waiting and errors is not None:
            return errors, gates
        if self.objective == "balanced":
            return (gates if errors is None else errors) * max(depth, 1) ** self.depth_power, gates
        return (depth, gates, errors or 0) if self.objective == "depth" else (gates, errors or 0, depth)

    def layer(self, gates: float, depth: float) -> float:
        """How many gates one more layer is worth, near a circuit of this size."""
        if self.weighs_waiting:
            return _LIVE_SHARE * self._qubits * float(np.median(self._by_wire.waiting))
        balanced = _DEPTH_POWERS["balanced"] * gates / max(depth, 1)
        if self.objective == "depth":
            return max(_LEAST_LAYER_FOR_DEPTH, 4 * balanced)
        return balanced if self.objective == "balanced" else min(_MOST_LAYER_FOR_COUNT, balanced / 8)

    def rank_ops(self, ops: list[Op]) -> Rank:
        """The rank of a gate list that fits the device."""
        pairs = [op.qubits for op in ops if op.needs_edge]
        expected = estimate(ops, self.device)
        return self.rank(len(pairs), two_qubit_depth(pairs), expected.errors if expected else None)

    def gates(self, items: Items) -> int:
        """The native two-qubit gates that the items take."""
        if self.entangler == ISWAP:
            return round(self._priced(items, Prices(entangler=ISWAP)))
        return gate_count(items)

    def price(self, items: Items) -> float:
        """The cost of gates, pulses and readouts. That of a circuit is the sum of its pieces'."""
        return self._priced(items, self.prices) if len(self.prices.pulse) else self.gates(items)

    def errors(self, items: Items) -> float:
        """The cost of a whole circuit: its price, and its waiting if that is weighed."""
        if not self.weighs_waiting:
            return self.price(items)
        return self.price(items) + float(self.prices.waiting @ layers_left(items, self.device.qubits))

    def _priced(self, items: Items, prices: Prices) -> float:
        return _total_price(np.ascontiguousarray(items), prices, np.zeros(self.device.qubits + 1, RUN))

    @property
    def prices(self) -> Prices:
        if self.is_uniform:
            pulse = np.full(self.device.qubits * bool(self._gate_set), _PULSE)
            return Prices(
                pulse=pulse, entangler=self.entangler, general_pulses=general_pulses(self._gate_set)
            )
        if len(self._measures) <= len(boundaries := self._side_table.boundaries):  # starts add to them
            self._measures = np.array([boundary.is_measured for boundary in boundaries] + [False])
        return self._by_wire._replace(measures=self._measures)

    @cached_property
    def edge_prices(self) -> Floats:
        """(wires, wires): a gate with some waiting around it, for choices that know no schedule yet."""
        prices = self._by_wire
        if not self.weighs_waiting:
            return prices.gate
        both = prices.gate + (1 + _WAITS_A_GATE) * np.add.outer(prices.waiting, prices.waiting)
        return np.asarray(both / np.median(both[tuple(np.array(self.device.edges).T)]))

    @cached_property
    def measured_last(self) -> NDArray[np.int64]:
        """The qubits that are measured after the last gate."""
        return np.array([op.qubits[0] for op in self._side_table.closing[0] if op.destination], np.int64)

    @cached_property
    def distances(self) -> NDArray[np.float32]:
        """(wires, wires): the price of a gate on each edge of the cheapest path."""
        if self.is_uniform:
            return self.device.distances.astype(np.float32)
        return np.asarray(nx.floyd_warshall_numpy(self.graph(), range(self.device.qubits)), np.float32)

    def graph(self, gates: int = 1) -> nx.Graph:
        """The device, on which each edge weighs what so many gates on it cost."""
        return nx.Graph((a, b, {"weight": gates * self.edge_prices[a, b]}) for a, b in self.device.edges)

    @cached_property
    def _by_wire(self) -> Prices:
        device = self.device
        gate, pulse, readout = np.ones((device.qubits,) * 2), *np.zeros((2, device.qubits))
        waiting = np.zeros(0)
        if errors := device.errors:
            pulse = np.array([expected_errors(rate) for rate in errors.single_qubit])
            readout = np.array([expected_errors(rate) for rate in errors.readout])
            first, second = np.array(device.edges).T
            rates = np.array([expected_errors(errors.two_qubit[edge]) for edge in device.edges])
            rates += pulse[first] + pulse[second] + _LEAST_ERROR
            typical = np.median(rates)
            unit = typical if typical > 2 * _LEAST_ERROR else max(rates.max(), readout.max() / 10)
            weight = 1.0 if self.objective == "balanced" else _TIES_ONLY
            gate[first, second] = gate[second, first] = 1 + weight * (rates / unit - 1)
            pulse, readout = weight * pulse / unit, weight * (readout - readout.min()) / unit
            if self.weighs_waiting and (timing := device.timing):
                waiting = layer_errors(timing) / unit
                gate = np.maximum(gate - np.add.outer(waiting, waiting), _LEAST_BUSY_PRICE * gate)
        readout[list(device.faults.unmeasurable)] = readout.max() + _UNMEASURABLE
        general = general_pulses(self._gate_set or device.gates)
        return Prices(gate, pulse, readout, waiting, entangler=self.entangler, general_pulses=general)
