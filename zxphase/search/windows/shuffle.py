"""Free random moves between sweeps, which put new neighbours into the windows."""

from typing import Any

from zxphase.paulis.axis_form import BOUNDARY, GATE, ROTATION, Items
from zxphase.runtime.bits import Words, random_below
from zxphase.runtime.jit import subkernel

_REACH = 120


@subkernel
def _conjugate(pauli: Words, gate: Any) -> tuple[int, int]:
    """Move an operator past a gate. Return the changes in its weight and in the sum of its wires."""
    first, second = pauli[gate.qubit], pauli[gate.other]
    pauli[gate.qubit] ^= gate.axis if second != 0 and second != gate.other_axis else 0
    pauli[gate.other] ^= gate.other_axis if first != 0 and first != gate.axis else 0
    first_gain = min(pauli[gate.qubit], 1) - min(first, 1)
    second_gain = min(pauli[gate.other], 1) - min(second, 1)
    return first_gain + second_gain, first_gain * gate.qubit + second_gain * gate.other


@subkernel
def _draw_place(
    items: Items, index: int, mover: Any, pauli: Words, overtakes: bool, spread: int, rng: Words
) -> int:
    """The item after which the mover goes. A rotation gets its wire and axis there."""
    pauli[mover.qubit], pauli[mover.other] = mover.axis, mover.other_axis
    start_wire = mover.qubit
    weight, wire_sum, places, place, last = 1, mover.qubit + 0, 1, index, index
    for later in range(index + 1, min(len(items) - 1, index + _REACH)):
        item, last = items[later], later
        first, second = pauli[item.qubit], pauli[item.other]
        if first == 0 and second == 0:
            continue
        if item.kind == BOUNDARY or (mover.kind == GATE and item.kind == GATE and not overtakes):
            break
        if (first != 0 and first != item.axis) or (second != 0 and second != item.other_axis):
            if mover.kind == GATE or item.kind == ROTATION or item.ref or weight > spread:
                break
            gain, shift = _conjugate(pauli, item)
            weight, wire_sum = weight + gain, wire_sum + shift
        if weight == 1:
            places += 1
            if random_below(rng, places) == 0:
                place, mover.qubit, mover.axis = later, wire_sum, pauli[wire_sum]
    pauli[start_wire] = pauli[mover.other] = 0
    for later in range(index + 1, last + 1):
        pauli[items[later].qubit] = pauli[items[later].other] = 0
    return place


@subkernel
def shuffle(items: Items, spare: Items, pauli: Words, overtaking: int, spread: int, rng: Words) -> None:
    """Move items later, at random: a gate past what it commutes with, and a rotation to any place where
    its operator is alone on a wire. `pauli` is zero: it holds the moving item's axis on each wire.

    Only `overtaking` percent of the gates may pass others on their wires, since that changes the depth.
    On its way, a rotation's operator may `spread` over so many wires.
    """
    for index in range(len(items) - 2, -1, -1):
        if items[index].kind == BOUNDARY or random_below(rng, 2):
            continue
        spare[0] = items[index]
        place = _draw_place(items, index, spare[0], pauli, random_below(rng, 100) < overtaking, spread, rng)
        for later in range(index, place):
            items[later] = items[later + 1]
        items[place] = spare[0]
