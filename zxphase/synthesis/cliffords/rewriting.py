"""Writing a circuit anew with stretches synthesised, which moves its qubits and renames their axes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import BOUNDARY, GATE, ITEM, NOWHERE, Items, X, Z, moved
from zxphase.paulis.pauli_table import PauliTable, axis_names, conjugate
from zxphase.runtime.bits import Words
from zxphase.synthesis.wiring import path_towards


class Placement(NamedTuple):
    """Where a circuit is synthesised."""

    layout: Words  # the wire of each qubit at the start
    wires: list[int]  # sorted and connected; they hold every qubit that meets another
    part: Device  # on those wires alone
    keep_order: bool  # whether the last stretch brings them home


class Rewriter:
    """Follows where each wire of the old circuit is in the new one, and what its axes are called there."""

    def __init__(self, layout: Sequence[int]) -> None:
        self.wire_of = np.array(layout, np.int64)
        self._names = np.tile(np.arange(4), (len(layout) + 1, 1))  # the last row is for NOWHERE
        self._parts: list[Items] = []

    def renamed(self, items: Items) -> Items:
        result = moved(items, self.wire_of)
        result["axis"] = self._names[items["qubit"], items["axis"]]
        result["other_axis"] = self._names[items["other"], items["other_axis"]]
        return result

    def copy(self, items: Items) -> None:
        self._parts.append(self.renamed(items))

    def copy_onto(self, device: Device, wires: list[int], items: Items) -> None:
        """Copy all but gates, with SWAPs where a fence needs an edge. `device` is on the `wires`."""
        joint = np.flatnonzero((items["kind"] == BOUNDARY) & (items["other"] != NOWHERE))[::4]
        for index, part in enumerate(np.split(items, joint)):
            if index:
                self._join(device, wires, part[0]["qubit"], part[0]["other"])
            self.copy(part)

    def substitute(self, gates: Items, targets: PauliTable, wires: list[int]) -> None:
        """Write items whose gates settle `targets`. Both are on `wires` and in the new names."""
        settled = targets.copy()
        for _, wire, axis, other, other_axis, _ in gates[gates["kind"] == GATE].tolist():
            conjugate(settled, wire, axis, other, other_axis)
        renames = axis_names(settled.max(axis=0))
        olds = np.argsort(self.wire_of)[wires]
        self._names[olds] = np.take_along_axis(renames, self._names[olds], axis=1)
        self.wire_of[olds] = np.array(wires)[settled[:, ::2].argmax(axis=0)]
        self._parts.append(moved(gates, np.array(wires)))

    def homes(self, layout: Words, wires: list[int]) -> list[int]:
        """For the qubit on each of `wires`, the place among them that it has in `layout`."""
        return list(np.searchsorted(wires, layout[np.argsort(self.wire_of)[wires]]).tolist())

    def items(self) -> Items:
        return np.concatenate(self._parts)

    def _join(self, device: Device, wires: list[int], first: int, second: int) -> None:
        here, there = np.searchsorted(wires, self.wire_of[[first, second]])
        path = path_towards(device, here, device.distances[there], short_by=1)
        for wire, near in pairwise(wires[step] for step in path):
            self._parts.append(np.array([(GATE, wire, a, near, X + Z - a, 0) for a in (Z, X, Z)], ITEM))
            self.wire_of[self.wire_of == near], self.wire_of[first] = wire, near
