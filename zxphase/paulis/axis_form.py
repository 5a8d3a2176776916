"""The form in which circuits are routed and searched: no single-qubit Cliffords and no signs.

A circuit is an array of items, each with a Pauli axis on each of its wires:

- a ROTATION about `axis` on `qubit`, whose angle is `SideTable.rotations[ref]`;
- a GATE C(axis, other_axis) on `qubit` and `other`. CNOT is C(Z, X), and each costs one CNOT;
- a BOUNDARY, which nothing on its wire crosses. Boundaries come in pairs that say where one qubit's X and Z
  are: for every qubit at the start and at the end, and for the qubits of each fence. Its `other` must be
  adjacent. Boundaries keep their order, and nothing comes between those that follow one another.

Where a rotation about two qubits is one native gate, the race lets a GATE carry the rotation about its own
two axes, or be that rotation alone, which is called bare. Its `ref` is then not 0: see `carrying`.

Items commute when they agree on the axis of every shared wire. Read backwards, the array is the inverse
circuit. Rewrites keep each rotation's and boundary's Pauli operator up to sign; `emit` restores the signs.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.angles import Angle
from zxphase.core.program import Op
from zxphase.runtime.jit import subkernel

X, Z, Y = 1, 2, 3  # an x bit and a z bit, so that axes multiply by XOR
ROTATION, GATE, BOUNDARY = 0, 1, 2
NOWHERE = -1
NO_AXIS = 0  # of a step that commutes with nothing on that wire

ITEM = np.dtype(
    [
        ("kind", np.int16),
        ("qubit", np.int16),
        ("axis", np.int16),
        ("other", np.int16),
        ("other_axis", np.int16),
        ("ref", np.int32),
    ],
    align=True,
)
Items = NDArray[Any]


class Boundary(NamedTuple):
    qubit: int  # of the input circuit
    axis: int  # X or Z
    negative: bool  # the sign of its operator
    fence: Op | None  # what acts once this boundary is passed
    is_measured: bool


class SideTable(NamedTuple):
    """What the items leave out. The first and last `2 * qubits` boundaries are the circuit's ends."""

    qubits: int
    rotations: list[Angle]  # each about its operator taken with a plus sign
    boundaries: list[Boundary]
    closing: dict[int, list[Op]]  # the fences that no gate follows, for each form of the circuit


def form_of(items: Items) -> int:
    """The number of the folded circuit that these items stem from, which is that of its first boundary."""
    return int(items["ref"][0]) if len(items) else 0


def gate_count(items: Items) -> int:
    return int(np.count_nonzero(items["kind"] == GATE))


def rotation_count(items: Items) -> int:
    return int(np.count_nonzero(items["kind"] == ROTATION))


def meeting_qubits(items: Items) -> list[int]:
    joint = items[items["other"] != NOWHERE]
    return list(np.union1d(joint["qubit"], joint["other"]).tolist())


def moved(items: Items, wire_of: NDArray[Any]) -> Items:
    """The same items with qubit `q` on wire `wire_of[q]`."""
    lookup = np.append(wire_of, NOWHERE)
    result = items.copy()
    result["qubit"], result["other"] = lookup[items["qubit"]], lookup[items["other"]]
    return result


def end_layouts(items: Items, qubits: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The wire of each input qubit at the start and at the end."""
    wires = items["qubit"].astype(np.int64)
    return wires[: 2 * qubits : 2], wires[len(wires) - 2 * qubits :: 2]


@subkernel
def carrying(rotation: int, bare: int) -> int:
    """The `ref` of a gate."""
    return 2 * rotation + 2 + bare


@subkernel
def carried_rotation(ref: int) -> int:
    return ref // 2 - 1


@subkernel
def is_bare(ref: int) -> bool:
    return ref & 1 == 1


@subkernel
def set_gate(item: Any, qubit: int, axis: int, other: int, other_axis: int) -> None:
    item.kind, item.ref = GATE, 0
    item.qubit, item.axis, item.other, item.other_axis = qubit, axis, other, other_axis
