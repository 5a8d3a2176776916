"""One circuit for one device, with the equal forms of it that are known so far."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from zxphase.core.angles import is_t_like
from zxphase.core.axis_form import ROTATION, WALL, Items, gate_count
from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.options import Options
from zxphase.search.efforts import EFFORTS
from zxphase.search.workers import Workers
from zxphase.simplify.fold import fold
from zxphase.simplify.kak import resynthesise_pairs

_WORK_PER_START = 60  # for each gate: with less, a race cannot tell its starts apart


class Start(NamedTuple):
    items: Items
    placed: bool  # whether it is on the device's wires and edges, or still on the input's own qubits


class Problem:
    """All its forms share one ledger. The first of `unplaced` is the circuit as given."""

    def __init__(
        self, ops: list[Op], device: Device, layout: list[int] | None, options: Options, workers: Workers
    ) -> None:
        self.device, self.options, self.workers = device, options, workers
        self.effort = EFFORTS[options.effort]
        self.layout = None if layout is None else np.array(layout, np.int64)
        self.home = layout or list(range(device.qubits))
        self.keep_order = options.keep_order or device.name == "all"
        self._t_limit = sum(is_t_like(angle) for op in ops if op.is_gate for angle in op.angles)
        self.ops = ops if options.folding_only else resynthesise_pairs(ops)
        items, self.ledger = fold(self.ops, device.qubits, self._t_limit)
        self.unplaced = [items]
        self.placed: list[Items] = []
        self.spent = 0  # of the work, by starts that search

    def add(self, start: Start) -> None:
        (self.placed if start.placed else self.unplaced).append(start.items)

    def folded(self, ops: list[Op]) -> Items:
        """Another form of the circuit, entered in the ledger."""
        items, own = fold(ops, self.ledger.qubits, self._t_limit)
        items["ref"][items["kind"] == ROTATION] += len(self.ledger.rotations)
        items["ref"][items["kind"] == WALL] += len(self.ledger.walls)
        self.ledger.rotations.extend(own.rotations)
        self.ledger.walls.extend(own.walls)
        return items

    @cached_property
    def _size(self) -> int:
        return min(map(gate_count, self.unplaced))

    @property
    def work(self) -> int:
        """What is left for the window search."""
        return self.effort.work_for(self._size) - self.spent

    @property
    def lanes(self) -> int:
        """How many starts the race can afford."""
        affordable = self.effort.work_for(self._size) // (_WORK_PER_START * self._size + 1)
        return max(2, min(self.effort.starts, affordable))
