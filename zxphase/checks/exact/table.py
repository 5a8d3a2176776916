"""A gate list as the arrays that the checker's kernels read."""

from collections.abc import Callable
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from zxphase.core.angles import Symbolic
from zxphase.core.program import Op

FENCE, RX, RZ, RY, H, CX, CZ, _U3 = range(8)
"""The kind of a rotation has a bit for X and one for Z. A fence is whatever is no numeric gate."""

_KINDS = {"rx": RX, "rz": RZ, "ry": RY, "h": H, "cx": CX, "cz": CZ, "u3": _U3}


class Table(NamedTuple):
    """A row for each gate, but three for the rotations of a `u3`, and one for each qubit of a fence."""

    kinds: Any
    wires: Any
    others: Any  # the last qubit of a gate
    angles: Any

    def inverse(self) -> "Table":
        return Table(self.kinds[::-1], self.wires[::-1], self.others[::-1], -self.angles[::-1])

    def then(self, later: "Table") -> "Table":
        return Table(*map(np.concatenate, zip(self, later, strict=True)))


def table_of(ops: list[Op], number: Callable[[Any], float]) -> tuple[Table, list[Op]]:
    """The table, with each angle as `number` rounds it, and the fences."""
    # Each object is read once, and by columns: a loop in Python would take longer than the whole check.
    _, firsts, order = np.unique(_ints(map(id, ops)), return_index=True, return_inverse=True)
    columns = [*zip(*map(ops.__getitem__, firsts.tolist()), strict=True)] or [()] * len(Op._fields)
    names, qubits, angles, _, conditions, opaque, _ = columns
    widths, sizes, flat = _ints(map(len, qubits)), _ints(map(len, angles)), [*chain.from_iterable(angles)]
    kinds = _ints(map(_KINDS.get, names, repeat(FENCE)))
    kinds[_ints(map(bool, conditions)) | _ints(opaque) > 0] = FENCE
    if Symbolic in map(type, flat):
        kinds[[Symbolic in map(type, own) for own in angles]] = FENCE
        flat = [0 if type(angle) is Symbolic else angle for angle in flat]
    values, wires = np.array([*map(number, flat), 0.0]), _ints(chain.from_iterable(qubits))

    rows = np.where(kinds == FENCE, widths, 1 + 2 * (kinds == _U3))[order]
    source = np.repeat(order, rows)
    part, kind = np.arange(len(source)) - np.repeat(np.cumsum(rows) - rows, rows), kinds[source]
    wire = (np.cumsum(widths) - widths)[source] + part * (kind == FENCE)
    slot = (np.cumsum(sizes) - sizes)[source] + (part + 2) % 3 * (kind == _U3)  # lambda, theta and phi
    table = Table(
        np.where(kind == _U3, np.where(part == 1, RY, RZ), kind),
        wires[wire],
        wires[wire + ((kind == CX) | (kind == CZ))],
        values[slot],
    )
    return table, [ops[index] for index in np.flatnonzero(kinds[order] == FENCE).tolist()]


def _ints(numbers: Any) -> Any:
    return np.fromiter(numbers, np.int64)
