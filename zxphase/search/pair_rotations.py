"""Back to plain gates, from a circuit whose gates carry rotations: see `paulis.axis_form`."""

import numpy as np

from zxphase.paulis.axis_form import GATE, ITEM, NOWHERE, ROTATION, Items, X, Y, Z, carried_rotation, is_bare
from zxphase.terms.terms import Row, across, quarter_turn


def as_ladders(items: Items, wires: int) -> Items:
    """The circuit with each gate that carries a rotation as two, and the rotation between them."""
    if not items["ref"][items["kind"] == GATE].any():
        return items
    names = [[0, X, Z, Y] for _ in range(wires + 1)]  # what each wire's axes are called by now
    rows: list[Row] = []
    for kind, wire, old_axis, other, old_other_axis, ref in items.tolist():
        axis, other_axis = names[wire][old_axis], names[other][old_other_axis]
        if kind != GATE or not ref:
            rows.append((kind, wire, axis, other, other_axis, ref))
            continue
        first = across(other_axis)
        rows += [
            (GATE, wire, axis, other, first, 0),
            (ROTATION, other, other_axis, NOWHERE, 0, carried_rotation(ref)),
            (GATE, wire, axis, other, first if is_bare(ref) else first ^ other_axis, 0),
        ]
        if not is_bare(ref):  # those two gates are the one, and a quarter turn
            names[wire] = [quarter_turn(axis)[name] for name in names[wire]]
    return np.array(rows, ITEM)
