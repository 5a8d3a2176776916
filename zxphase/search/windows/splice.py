"""Putting a window's solution back among the items around it."""

from typing import Any

from zxphase.paulis.axis_form import GATE, NOWHERE, ROTATION, Items, X, carried_rotation, carrying, set_gate
from zxphase.runtime.bits import Words, trailing_zeros, without_lowest
from zxphase.runtime.jit import subkernel
from zxphase.search.windows.beam import BARE, apply_move, first_ready, opposed, pending_after, unpack_move
from zxphase.search.windows.table import axis_at


@subkernel
def _locate(window: Any, column: int) -> tuple[int, int]:
    """The wire and axis of a column of weight one."""
    slot = 0
    while (window.x[slot] | window.z[slot]) >> column & 1 == 0:
        slot += 1
    return window.wire[slot], axis_at(window, slot, column)


@subkernel
def _write_move(window: Any, move: int, pending: int, items: Items, out: Items, size: int) -> tuple[int, int]:
    """Write a move's gates. Return the end of `out`, and the event that they carry, as a mask."""
    first, first_axis, second, second_axis = unpack_move(move)
    matching = pending & window.portable
    for slot in range(window.width):
        axis = first_axis if slot == first else second_axis if slot == second else 0
        matching &= ~(window.x[slot] ^ -(axis & X) | window.z[slot] ^ -(axis >> 1))
    carried, here, there = first_ready(window, pending, matching), window.wire[first], window.wire[second]
    apply_move(window, move, window.swaps)
    if window.swaps:
        set_gate(out[size], here, opposed(first_axis), there, opposed(second_axis))
        size += 1
    set_gate(out[size], here, first_axis, there, second_axis)
    if carried:
        source = items[window.item[trailing_zeros(carried)]]
        rotation = carried_rotation(source.ref) if source.kind == GATE else source.ref
        out[size].ref = carrying(rotation, int(move & BARE != 0))
    return size + 1, carried


@subkernel
def splice(window: Any, path: Words, gates: int, items: Items, slot_of: Words, out: Items) -> int:
    """Write the items from the window's start on to `out`, with `path` for its gates. Return their end."""
    size = window.start
    pending = window.events
    for step in range(gates + 1):
        carried = 0
        if step:
            size, carried = _write_move(window, path[step - 1], pending, items, out, size)
        left = pending_after(window, window, pending ^ carried)
        if step and left == pending:
            continue
        done, pending = pending ^ left ^ carried, left
        # What becomes possible in one step keeps its old order, which respects every dependency.
        for index in range(window.start, window.end):
            waits = window.waits[index - window.start]
            if waits >= 0 and waits & pending == 0:
                window.waits[index - window.start] = -1
                out[size] = items[index]
                size += 1
            elif done and window.item[trailing_zeros(done)] == index:
                out[size] = items[index]
                item = out[size]
                wire, axis = _locate(window, trailing_zeros(done))
                if slot_of[item.qubit] >= 0 and slot_of[item.other] >= 0:  # no gate carries it any more
                    item.kind, item.ref = ROTATION, carried_rotation(item.ref)
                    item.other, item.other_axis = NOWHERE, 0
                if slot_of[item.qubit] >= 0:
                    item.qubit, item.axis = wire, axis
                else:
                    item.other, item.other_axis = wire, axis
                size += 1
                done = without_lowest(done)
    for slot in range(window.width):
        # The spent table's `homes` now hold each slot's new wire, and new names for no axis, X, Z and Y.
        wire, x_axis = _locate(window, 2 * slot)
        z_axis = _locate(window, 2 * slot + 1)[1]
        window.homes[slot] = wire << 8 | (x_axis ^ z_axis) << 6 | z_axis << 4 | x_axis << 2
    for index in range(window.end, len(items)):
        out[size] = items[index]
        item = out[size]
        size += 1
        if slot_of[item.qubit] >= 0:
            renamed = window.homes[slot_of[item.qubit]]
            item.qubit, item.axis = renamed >> 8, renamed >> 2 * item.axis & 3
        if slot_of[item.other] >= 0:
            renamed = window.homes[slot_of[item.other]]
            item.other, item.other_axis = renamed >> 8, renamed >> 2 * item.other_axis & 3
    return size
