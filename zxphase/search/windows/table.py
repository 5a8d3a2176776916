"""A window: a few qubits over a stretch of items, as a table of Pauli operators.

The table has an x word and a z word for each of the window's qubits (its slots), and a bit for each column.
The first `2 * width` columns are the targets: X and Z of each slot at the window's end. The others are the
events: the rotations on those qubits, carried ones too, and the inner halves of the gates that cross the
window's border.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zxphase.paulis.axis_form import BOUNDARY, GATE, NOWHERE, Items, X, Z, is_bare
from zxphase.runtime.bits import Words, random_below, trailing_zeros, without_lowest
from zxphase.runtime.jit import subkernel

MAX_WIDTH = 6
MAX_STRETCH = 400
COLUMNS = 63  # the sign bit stays clear

WINDOW = np.dtype(
    [
        ("start", np.int64),
        ("end", np.int64),
        ("width", np.int64),
        ("gates", np.int64),  # those with both ends inside
        ("moves", np.int64),  # that they take
        ("events", np.int64),  # mask of columns
        ("portable", np.int64),  # the events that a gate may carry
        ("swaps", np.int64),  # whether its moves are iSWAPs: gates that also exchange their qubits
        ("wire", np.int64, (MAX_WIDTH,)),
        ("x", np.int64, (MAX_WIDTH,)),
        ("z", np.int64, (MAX_WIDTH,)),
        ("banned", np.int64, (MAX_WIDTH,)),  # columns that may not finish on this slot
        ("stray", np.int64, (MAX_WIDTH,)),  # targets whose bit on this slot costs a point...
        ("far", np.int64, (MAX_WIDTH,)),  # ...and those for which it costs another
        ("homes", np.int64, (MAX_WIDTH,)),  # mask of the slots on which this slot's qubit may end
        ("item", np.int64, (COLUMNS,)),  # of each event
        ("before", np.int64, (COLUMNS,)),  # the events that must precede each event
        ("along", np.int64, (COLUMNS,)),  # later events that must be possible at the same time
        ("since", np.int64, (MAX_WIDTH,)),  # the events from the slot's latest gate on, if that crosses
        ("waits", np.int64, (MAX_STRETCH,)),  # the same for each outside item; -1 for the window's own
    ]
)


@subkernel
def conjugate(table: Any, first: int, first_axis: int, second: int, second_axis: int) -> None:
    """Apply C(first_axis, second_axis) to the `x` and `z` words of two slots."""
    flips_second = (table.z[first] & -(first_axis & X)) ^ (table.x[first] & -(first_axis >> 1))
    flips_first = (table.z[second] & -(second_axis & X)) ^ (table.x[second] & -(second_axis >> 1))
    table.x[first] ^= flips_first & -(first_axis & X)
    table.z[first] ^= flips_first & -(first_axis >> 1)
    table.x[second] ^= flips_second & -(second_axis & X)
    table.z[second] ^= flips_second & -(second_axis >> 1)


@subkernel
def axis_at(table: Any, slot: int, column: int) -> int:
    return int((table.x[slot] >> column & 1) | (table.z[slot] >> column & 1) << 1)


@subkernel
def choose_window(window: Any, items: Items, slot_of: Words, width: int, gates: int, rng: Words) -> None:
    """Grow a window from the gate at `window.start`. `slot_of[wire]` is -1 outside, for NOWHERE too."""
    window.wire[0], window.wire[1] = items[window.start].qubit, items[window.start].other
    slot_of[window.wire[0]], slot_of[window.wire[1]] = 0, 1
    window.width = 2
    limit = min(len(items), window.start + MAX_STRETCH)
    for index in range(window.start, limit):
        item = items[index]
        if window.width == width or (item.kind == BOUNDARY and slot_of[item.qubit] >= 0):
            break
        crosses = item.kind == GATE and (slot_of[item.qubit] < 0) != (slot_of[item.other] < 0)
        if crosses and random_below(rng, 4):
            wire = item.qubit if slot_of[item.qubit] < 0 else item.other
            window.wire[window.width], slot_of[wire] = wire, window.width
            window.width += 1
    window.gates = 0
    columns = 2 * window.width
    for index in range(window.start, limit):
        item = items[index]
        is_full = window.gates == gates or columns == COLUMNS
        if is_full or (item.kind == BOUNDARY and slot_of[item.qubit] >= 0):
            break
        if slot_of[item.qubit] >= 0 and slot_of[item.other] >= 0:
            window.gates += 1
            window.end = index + 1
            columns += item.ref != 0
        elif slot_of[item.qubit] >= 0 or slot_of[item.other] >= 0:
            columns += 1


@subkernel
def _add_event(window: Any, column: int, index: int, before: int, is_rotation: bool) -> None:
    window.item[column], window.before[column], window.along[column] = index, before, 0
    window.portable |= is_rotation << column


@subkernel
def _keep_runs_whole(window: Any, items: Items, column: int, slot: int) -> None:
    """Tie together two crossing gates in a row on one pair, which would take more iSWAPs apart."""
    item, since = items[window.item[column]], window.since[slot]
    window.since[slot] |= (since != 0) << column
    if item.kind == GATE:
        window.since[slot] = 1 << column
        if since:
            earlier = items[window.item[trailing_zeros(since)]]
            if earlier.qubit + earlier.other == item.qubit + item.other:
                window.along[trailing_zeros(since)] = without_lowest(since) | 1 << column
                window.since[slot] = 0


@subkernel
def fill_table(window: Any, items: Items, slot_of: Words, distances: NDArray[np.int16], trail: Words) -> None:
    """Write the columns as they stand at the window's start, and their order.

    `trail[wire, axis]` is zero, and collects the events that an outside wire's items wait for.
    """
    width = window.width
    for slot in range(width):
        window.x[slot], window.z[slot], window.banned[slot] = 1 << 2 * slot, 2 << 2 * slot, 0
        window.since[slot] = 0
    column, window.portable = 2 * width, 0
    for index in range(window.start, window.end):
        item = items[index]
        first, second = slot_of[item.qubit], slot_of[item.other]
        window.waits[index - window.start] = -1
        if first >= 0 and second >= 0:
            window.since[first] = window.since[second] = 0
            if item.ref:
                _add_event(window, column, index, 0, True)
                column += 1
            continue
        first_outside, second_outside = first < 0, second < 0 and item.other != NOWHERE
        waits = 0
        if item.kind == BOUNDARY:  # waiting for every event so far keeps boundaries in order and together
            waits = (1 << column) - (1 << 2 * width)
        for axis in range(1, 4):
            if first_outside and axis != item.axis:
                waits |= trail[item.qubit, axis]
            if second_outside and axis != item.other_axis:
                waits |= trail[item.other, axis]
        if first < 0 and second < 0:
            window.waits[index - window.start] = waits
        else:
            _add_event(window, column, index, waits, item.kind != GATE)
            if window.swaps:
                _keep_runs_whole(window, items, column, max(first, second))
            waits |= 1 << column
            if item.kind == GATE:
                outer = item.qubit if first_outside else item.other
                for slot in range(width):
                    if distances[outer, window.wire[slot]] != 1:
                        window.banned[slot] |= 1 << column
            column += 1
        if first_outside:
            trail[item.qubit, item.axis] |= waits
        if second_outside and item.kind == GATE:
            trail[item.other, item.other_axis] |= waits
    window.events = ((1 << column) - 1) & -(1 << 2 * width)
    columns = column
    for index in range(window.end - 1, window.start - 1, -1):
        item = items[index]
        trail[item.qubit, item.axis] = trail[item.other, item.other_axis] = 0
        first, second = slot_of[item.qubit], slot_of[item.other]
        if first >= 0 and second >= 0:
            if not is_bare(item.ref):
                conjugate(window, first, item.axis + 0, second, item.other_axis + 0)  # + 0 widens to int64
            if item.ref == 0:
                continue
        column -= first >= 0 or second >= 0
        for slot, axis in (first, item.axis), (second, item.other_axis):
            if slot >= 0:
                window.x[slot] |= (axis & X) << column
                window.z[slot] |= ((axis & Z) >> 1) << column
    for column in range(2 * width, columns):
        clashes = 0
        for slot in range(width):
            clashes ^= window.z[slot] & -(window.x[slot] >> column & 1)
            clashes ^= window.x[slot] & -(window.z[slot] >> column & 1)
        window.before[column] |= clashes & window.events & ((1 << column) - 1)


@subkernel
def find_homes(window: Any, items: Items, slot_of: Words, distances: NDArray[np.int16], freedom: int) -> None:
    """Decide where each qubit may end.

    At freedom 0 it stays put, at 1 it stays next to all its later partners, and at 2 it goes anywhere.
    """
    width = window.width
    for slot in range(width):
        window.homes[slot] = (1 << width) - 1 if freedom else 1 << slot
    movable = (1 << width) - 1 if freedom == 1 else 0
    for index in range(window.end, len(items)):
        if without_lowest(movable) == 0:
            break
        item = items[index]
        for side in range(2):
            slot = slot_of[item.other if side else item.qubit]
            partner = item.qubit if side else item.other
            if slot >= 0 and partner != NOWHERE and movable >> slot & 1:
                for home in range(width):
                    if home != slot and (slot_of[partner] >= 0 or distances[partner, window.wire[home]] != 1):
                        window.homes[slot] &= ~(1 << home)
                if window.homes[slot] == 1 << slot:
                    movable ^= 1 << slot
    if freedom == 1 and without_lowest(movable) == 0:
        movable = 0
    for slot in range(width):
        window.stray[slot] = window.far[slot] = 0
        for owner in range(width):
            targets = 3 << 2 * owner
            pinned = freedom < 2 and not movable >> owner & 1
            homes = 1 << owner if pinned else window.homes[owner] & (movable if freedom == 1 else -1)
            if not homes >> slot & 1:
                window.banned[slot] |= targets
                if not pinned or distances[window.wire[slot], window.wire[owner]] > 1:
                    window.far[slot] |= targets
            if not pinned or slot != owner:
                window.stray[slot] |= targets
