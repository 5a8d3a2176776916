"""A stretch of the axis form by what it does: the Pauli operator of each rotation and boundary."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zxphase.paulis.axis_form import GATE, Items, X, Y, Z

PauliTable = NDArray[np.uint8]
"""(wires, operators): as in a parity table, a column is an operator. An entry is X, Z, Y or 0. No signs."""


def pauli_table(items: Items, wires: int) -> PauliTable:
    """A column for each item that is no gate, with its operator as it stands before the first item."""
    # For each wire and axis, the operator that it stands for: two bits a wire.
    frame = [[0, X << 2 * wire, Z << 2 * wire, Y << 2 * wire] for wire in range(wires)]
    operators = []
    for kind, wire, axis, other, other_axis, _ in items.tolist():
        here = frame[wire]
        if kind == GATE:
            there = frame[other]
            here[axis % 3 + 1] ^= there[other_axis]
            here[(axis + 1) % 3 + 1] ^= there[other_axis]
            there[other_axis % 3 + 1] ^= here[axis]
            there[(other_axis + 1) % 3 + 1] ^= here[axis]
        else:
            operators.append(here[axis])
    size = (wires + 3) // 4
    packed = np.frombuffer(b"".join(bits.to_bytes(size, "little") for bits in operators), np.uint8)
    fields = packed.reshape(len(operators), size, 1) >> np.arange(0, 8, 2, dtype=np.uint8) & 3
    return np.ascontiguousarray(fields.reshape(len(operators), 4 * size)[:, :wires].T, np.uint8)


def axis_names(pairs: NDArray[Any]) -> NDArray[Any]:
    """Each wire's names for no axis, X, Z and Y, from those for its X and Z in turn."""
    x_names, z_names = pairs.reshape(-1, 2).T
    return np.stack([0 * x_names, x_names, z_names, x_names ^ z_names], axis=1)


def conjugate(table: PauliTable, wire: int, axis: int, other: int, other_axis: int) -> None:
    """Move every operator past the gate C(axis, other_axis)."""
    clashes_here = (table[wire] != 0) & (table[wire] != axis)
    clashes_there = (table[other] != 0) & (table[other] != other_axis)
    table[wire] ^= clashes_there * np.uint8(axis)
    table[other] ^= clashes_here * np.uint8(other_axis)
