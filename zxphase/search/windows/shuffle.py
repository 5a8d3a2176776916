"""Free random moves between sweeps, which put new neighbours into the windows."""

from zxphase.core.axis_form import GATE, ROTATION, WALL, Items
from zxphase.core.bits import Words, random_below
from zxphase.core.jit import subkernel

_REACH = 120
_MAX_WEIGHT = 6


@subkernel
def shuffle(items: Items, spare: Items, pauli: Words, gates_too: bool, rng: Words) -> None:
    """Move items later, at random: a gate past what it commutes with, and a rotation to any place where
    its operator is alone on a wire. `pauli` is zero: it holds the moving item's axis on each wire."""
    for index in range(len(items) - 2, -1, -1):
        if items[index].kind == WALL or (items[index].kind == GATE and not gates_too) or random_below(rng, 2):
            continue
        spare[0] = items[index]
        mover = spare[0]
        pauli[mover.qubit], pauli[mover.other] = mover.axis, mover.other_axis
        start_wire = mover.qubit
        weight, wire_sum, places, place, last = 1, mover.qubit + 0, 1, index, index
        for later in range(index + 1, min(len(items), index + _REACH)):
            item = items[later]
            if item.kind == WALL:
                break
            last = later
            first, second = pauli[item.qubit], pauli[item.other]
            if first == 0 and second == 0:
                continue
            first_clashes = first != 0 and first != item.axis
            second_clashes = second != 0 and second != item.other_axis
            if first_clashes or second_clashes:
                if mover.kind == GATE or item.kind == ROTATION or weight > _MAX_WEIGHT:
                    break
                pauli[item.qubit] ^= item.axis if second_clashes else 0
                pauli[item.other] ^= item.other_axis if first_clashes else 0
                first_gain = min(pauli[item.qubit], 1) - min(first, 1)
                second_gain = min(pauli[item.other], 1) - min(second, 1)
                weight += first_gain + second_gain
                wire_sum += first_gain * item.qubit + second_gain * item.other
            if weight == 1:
                places += 1
                if random_below(rng, places) == 0:
                    place, mover.qubit, mover.axis = later, wire_sum, pauli[wire_sum]
        pauli[start_wire] = pauli[mover.other] = 0
        for later in range(index + 1, last + 1):
            pauli[items[later].qubit] = pauli[items[later].other] = 0
        for later in range(index, place):
            items[later] = items[later + 1]
        items[place] = spare[0]
