"""One circuit for one device, with the equal forms of it that are known so far."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxphase.core.angles import is_t_like
from zxphase.core.axis_form import BOUNDARY, ROTATION, Items, gate_count
from zxphase.core.program import Op
from zxphase.core.workers import Workers
from zxphase.devices.device import Device
from zxphase.options import Options
from zxphase.routing.prices import Tariff, prices_on
from zxphase.search.efforts import EFFORTS
from zxphase.simplify.fold import fold
from zxphase.simplify.kak import resynthesise_pairs
from zxphase.terms.blocks import blocks_of
from zxphase.terms.terms import TermCircuit, terms_of

_NANOSECONDS_PER_WORK = 6000
_HEAVIEST_TERM = 4
_LONG_RUNS = 0.05  # of the gates
_HOPELESS = 1.5
_WORK_PER_START = 60  # for each gate: with less, a race cannot tell its starts apart


class Start(NamedTuple):
    items: Items
    placed: bool  # whether it is on the device's wires and edges, or still on the input's own qubits


class Problem:
    """All its forms share one side table. The first of `unplaced` is the circuit as given."""

    def __init__(
        self, ops: list[Op], device: Device, layout: list[int] | None, options: Options, workers: Workers
    ) -> None:
        self.device, self.options, self.workers = device, options, workers
        self.objective = options.objective
        self.effort = EFFORTS[options.effort].within(options.time_limit)
        self.layout = None if layout is None else np.array(layout, np.int64)
        self.home = layout or list(range(device.qubits))
        self.keep_order = options.keep_order or device.name == "all"
        self._t_limit = sum(is_t_like(angle) for op in ops if op.is_gate for angle in op.angles)
        self._given = ops
        self.ops = ops if options.folding_only else resynthesise_pairs(ops)
        items, self.side_table = fold(self.ops, device.qubits, self._t_limit)
        prices = prices_on(device, options.objective)
        self.tariff = prices and Tariff(prices, self.side_table)
        self.unplaced = [items]
        self.placed: list[Items] = []
        self.spent = 0  # of the work, by starts that search

    def add(self, start: Start) -> None:
        if start.placed and self.device.name == "all" and self._moves_fences(start.items):
            return  # the output is a drop-in replacement, with every fence on the qubits that it named
        (self.placed if start.placed else self.unplaced).append(start.items)

    def _moves_fences(self, items: Items) -> bool:
        boundaries = items[items["kind"] == BOUNDARY][["qubit", "ref"]].tolist()
        return any(wire != self.home[self.side_table.boundaries[ref].qubit] for wire, ref in boundaries)

    def folded(self, ops: list[Op]) -> Items:
        """Another form of the circuit, entered in the side table."""
        items, own = fold(ops, self.side_table.qubits, self._t_limit)
        items["ref"][items["kind"] == ROTATION] += len(self.side_table.rotations)
        items["ref"][items["kind"] == BOUNDARY] += len(self.side_table.boundaries)
        self.side_table.rotations.extend(own.rotations)
        self.side_table.boundaries.extend(own.boundaries)
        return items

    def outclasses(self, gates: int) -> bool:
        """Whether a start on the device is so much smaller that the windows would not close the gap."""
        return any(gates > _HOPELESS * gate_count(items) for items in self.placed)

    def nanoseconds(self, share: float) -> int:
        """A share of the work, for methods that count theirs in rough nanoseconds."""
        return int(share * self.work * _NANOSECONDS_PER_WORK)

    @cached_property
    def operators(self) -> Items:
        """The circuit with the rotations that it came with: the KAK step hides their structure."""
        return self.unplaced[0] if self.ops is self._given else self.folded(self._given)

    @cached_property
    def terms(self) -> TermCircuit:
        """The terms of `operators`, unless it has many long runs on one pair, which the KAK step shortens."""
        circuit = terms_of(self.operators, self.device.qubits, _HEAVIEST_TERM)
        if self.operators is self.unplaced[0]:
            return circuit
        pairs = [block for block in blocks_of(circuit.terms) if len(block.axes) == 2 and not block.is_fence]
        if sum(block.spelled_cost - block.cost for block in pairs) < _LONG_RUNS * gate_count(self.operators):
            return circuit
        return terms_of(self.unplaced[0], self.device.qubits, _HEAVIEST_TERM)

    @property
    def _size(self) -> int:
        return min(map(gate_count, self.unplaced))

    @property
    def work(self) -> int:
        """What is left for the window search."""
        return max(0, self.effort.work_for(self._size) - self.spent)

    @property
    def lanes(self) -> int:
        """How many starts the race can afford."""
        affordable = self.effort.work_for(self._size) // (_WORK_PER_START * self._size + 1)
        return max(2, min(self.effort.starts, affordable))
