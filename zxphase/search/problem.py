"""One circuit for one device, with the equal forms of it that are known so far."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxphase.core.program import Op, t_count
from zxphase.costs.model import CNOT, CostModel
from zxphase.devices.device import Device, GateSet
from zxphase.paulis.axis_form import BOUNDARY, ROTATION, Items, SideTable, form_of, gate_count, rotation_count
from zxphase.runtime.workers import Workers
from zxphase.search.race import Entrant
from zxphase.settings.limits import US, Effort, Limits, require
from zxphase.settings.options import Options
from zxphase.simplify.fold import fold
from zxphase.synthesis.cliffords.stretches import Stretch, long_stretches
from zxphase.terms.blocks import blocks_of
from zxphase.terms.terms import TermCircuit, terms_of

_HEAVIEST_TERM = 4  # qubits; the router's blocks get no wider
_WORK_PER_START = 300 * US  # for each gate: with less, a race cannot tell its starts apart


class Start(NamedTuple):
    items: Items
    placed: bool  # whether it is on the device's wires and edges, or still on the input's own qubits
    method: str = ""  # that made the start which this one improves


class Problem:
    """A circuit to place on a device, and its starts so far.

    All its forms share one side table. `unshortened` is the circuit from before the KAK step.
    """

    def __init__(
        self,
        ops: list[Op],
        device: Device,
        layout: list[int] | None,
        options: Options,
        workers: Workers,
        unshortened: list[Op] | None = None,
        entangler: int = CNOT,
        gate_set: GateSet | None = None,
    ) -> None:
        self.ops, self.unshortened = ops, unshortened or ops
        self.device, self.options, self.workers = device, options, workers
        self.effort = Effort(options.effort, options.time_limit)
        self.layout = None if layout is None else np.array(layout, np.int64)
        self.home = layout or list(range(device.qubits))
        self.keep_order = options.keep_order or device.name == "all"
        self.side_table = SideTable(device.qubits, [], [], {})
        joined = {qubit for op in ops if op.needs_edge for qubit in op.qubits}
        self.cost = CostModel(options.objective, device, self.side_table, entangler, len(joined), gate_set)
        self.objective = self.cost.objective
        self._t_limit = t_count(op for op in self.unshortened if op.angles and op.is_gate)
        self.unplaced: list[Entrant] = []
        self.placed: list[Entrant] = []
        self.spent = 0  # of the work, by starts that search
        self.thrift = ""  # why the work is cut, if it is
        self.is_at_the_bound = False  # whether a start that fits has as few gates as any can have
        free_end = not self.keep_order
        self.freedoms = int(free_end and layout is None), int(free_end)  # see `find_homes`
        self._sources: dict[int, list[Op]] = {}  # by `form_of`

    def add(self, start: Start, method: str) -> bool:
        if start.placed and self.device.name == "all" and self._moves_fences(start.items):
            return False  # the output is a drop-in replacement, with every fence on the qubits that it named
        if self.thrift and gate_count(start.items) < gate_count(self.given):
            self.economise(1.0, "")
        name = f"{start.method}, then {method}" if start.method else method
        (self.placed if start.placed else self.unplaced).append(Entrant(name, start.items))
        return True

    def economise(self, share: float, reason: str) -> None:
        """Cut the work to a share, until some start saves a gate."""
        self.effort.share, self.thrift = share, reason

    def _moves_fences(self, items: Items) -> bool:
        boundaries = items[items["kind"] == BOUNDARY][["qubit", "ref"]].tolist()
        return any(wire != self.home[self.side_table.boundaries[ref].qubit] for wire, ref in boundaries)

    def folded(self, ops: list[Op], source: list[Op] | None = None) -> Items:
        """A form of the circuit, entered in the side table. It has the rotations of `source`, or its own."""
        items, own = fold(ops, self.device.qubits, self._t_limit)
        form = len(self.side_table.boundaries)
        self._sources[form], self.side_table.closing[form] = ops if source is None else source, own.closing[0]
        items["ref"][items["kind"] == ROTATION] += len(self.side_table.rotations)
        items["ref"][items["kind"] == BOUNDARY] += form
        self.side_table.rotations.extend(own.rotations)
        self.side_table.boundaries.extend(own.boundaries)
        return items

    def source_of(self, items: Items) -> list[Op]:
        """The gates whose rotations a start, or what the race has made of it, still has."""
        return self._sources[form_of(items)]

    @property
    def given(self) -> Items:
        """The folded circuit."""
        return self.unplaced[0].items

    @property
    def fewest_placed(self) -> float:
        return min((gate_count(start.items) for start in self.placed), default=math.inf)

    @property
    def smallest(self) -> Entrant:
        """The form with the fewest gates, of those that are not placed."""
        return min(self.unplaced, key=lambda start: gate_count(start.items))

    def require_a_chance(self, gates: int) -> None:
        """Skip a method that would need this many gates, if the windows could not close its gap."""
        require(not self.is_at_the_bound, self.thrift)
        Limits.rival_lead.require(gates / max(self.fewest_placed, 0.5))

    @cached_property
    def stretches(self) -> tuple[Items, list[Stretch]]:
        """The long Clifford stretches of `given`."""
        return long_stretches(self.given, self.device.qubits)

    @cached_property
    def operators(self) -> Items:
        """The circuit with the rotations that it came with: the KAK step hides their structure."""
        return self.given if self.ops is self.unshortened else self.folded(self.unshortened)

    @cached_property
    def terms(self) -> TermCircuit:
        """The terms of `operators`, unless it has many long runs on one pair, which the KAK step shortens."""
        circuit = terms_of(self.operators, self.device.qubits, _HEAVIEST_TERM)
        if self.operators is self.given:
            return circuit
        pairs = [block for block in blocks_of(circuit.terms) if block.is_pair]
        saving = sum(block.spelled_cost - block.cost for block in pairs)
        if Limits.term_run_saving.allows(saving / max(1, gate_count(self.operators))):
            return circuit
        return terms_of(self.given, self.device.qubits, _HEAVIEST_TERM)

    @property
    def excess_rotations(self) -> int:
        return rotation_count(self.given) - 2 * gate_count(self.given)

    @property
    def work(self) -> int:
        """What is left for the window search."""
        return max(0, self.effort.work_for(gate_count(self.smallest.items)) - self.spent)

    @property
    def lanes(self) -> int:
        """How many starts the race can afford."""
        gates = gate_count(self.smallest.items)
        return max(2, min(self.effort.starts, self.effort.work_for(gates) // (_WORK_PER_START * gates + 1)))
