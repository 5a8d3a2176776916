"""Pauli networks at any width: one operator after another, each along its Steiner tree."""

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE, ITEM, NOWHERE, ROTATION, Items, Z
from zxphase.paulis.pauli_table import PauliTable, conjugate
from zxphase.synthesis.wiring import steiner_edges


def ladder_network(table: PauliTable, device: Device) -> Items:
    """Gates, and rotations whose `ref` is their column. No ladder is undone."""
    table, rows = table.copy(), []

    def add_gate(wire: int, axis: int, other: int, other_axis: int) -> None:
        conjugate(table, wire, axis, other, other_axis)
        rows.append((GATE, wire, axis, other, other_axis, 0))

    for column, operator in enumerate(table.T):
        for parent, wire in reversed(_tree(np.flatnonzero(operator).tolist(), device)):
            if not operator[parent]:
                add_gate(wire, operator[wire] % 3 + 1, parent, Z)
            add_gate(wire, operator[wire], parent, operator[parent] % 3 + 1)
        root = int(operator.argmax())
        rows.append((ROTATION, root, operator[root], NOWHERE, 0, column))
    return np.array(rows, ITEM)


def _tree(terminals: list[int], device: Device) -> list[tuple[int, int]]:
    """Edges from parent to child that join the terminals, each parent's first."""
    if device.is_complete:  # a binomial tree, which is shallow
        return [
            (terminals[place ^ 1 << place.bit_length() - 1], terminals[place])
            for place in range(1, len(terminals))
        ]
    return steiner_edges(device, terminals)
