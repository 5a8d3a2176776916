"""Ordering what commutes for a shallow circuit.

Each step is put in the earliest gap that its wires leave, then in the latest, and so on. No round makes the
schedule longer. Project scheduling calls this justification.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.paulis.axis_form import BOUNDARY, GATE, NO_AXIS, Items
from zxphase.runtime.bits import Words
from zxphase.runtime.jit import kernel, subkernel

_ROUNDS = 3
_MOST_SLOTS = 1 << 27
_RUN = np.dtype([("axis", np.int64), ("start", np.int64), ("end", np.int64)])
"""A wire's latest steps on one axis: when those before them end, and when they do."""


class Steps(NamedTuple):
    """Gates or blocks in a valid order. Two commute when they have the same axis on each shared wire."""

    offsets: Words  # (steps + 1,): step `s` has the entries from `offsets[s]` to `offsets[s + 1]`
    wires: Words  # (entries,)
    axes: Words  # (entries,)
    durations: Words  # (steps,): in two-qubit gates


def steps_of(axes: Sequence[dict[int, int]], durations: Sequence[int]) -> Steps:
    """Steps, from each one's axis by wire."""
    return Steps(
        np.cumsum([0, *map(len, axes)]),
        np.fromiter(chain.from_iterable(axes), np.int64),
        np.fromiter(chain.from_iterable(map(dict.values, axes)), np.int64),
        np.array(durations, np.int64),
    )


def earliest_starts(steps: Steps, wires: int) -> Words:
    """When each step would start if those that commute could overlap."""
    starts = np.zeros(len(steps.durations), np.int64)
    _fill_gaps(steps, np.arange(len(starts)), starts, np.zeros((0, 0), np.uint8), np.zeros(wires, _RUN))
    return starts


def shallow_order(steps: Steps) -> Words:
    """The steps by their starting times."""
    given = np.arange(len(steps.durations))
    wires, horizon = int(steps.wires.max(initial=0)) + 1, int(steps.durations.sum()) + 1
    if horizon == 1 or wires * horizon > _MOST_SLOTS:
        return given
    schedules = [_justified(steps, order, wires, horizon) for order in (given, _by_neighbours(steps, wires))]
    return min(schedules, key=lambda schedule: schedule[0])[1]


def _justified(steps: Steps, order: Words, wires: int, horizon: int) -> tuple[int, Words]:
    starts, takes_time = np.zeros(len(order), np.int64), steps.durations > 0
    horizons = []
    for turn in range(2 * _ROUNDS + 1):
        if turn:
            order = order[::-1]
            order = order[np.argsort((takes_time - 2 * (starts + steps.durations))[order], kind="stable")]
        busy = np.zeros((horizon, wires), np.uint8)
        horizon = _fill_gaps(steps, order, starts, busy, np.zeros(wires, _RUN)) + 1
        horizons.append(horizon)
        if turn and turn % 2 == 0 and horizon == horizons[-3]:
            break
    return horizon, order[np.argsort((takes_time + 2 * starts)[order], kind="stable")]


def _by_neighbours(steps: Steps, wires: int) -> Words:
    """A valid order that goes breadth first through each layer. On a tree, filling gaps in it is optimal."""
    starts, takes_time = earliest_starts(steps, wires), steps.durations > 0
    first, second = steps.wires[steps.offsets[:-1]], steps.wires[steps.offsets[1:] - 1]
    place = _breadth_first(np.unique((first * wires + second)[takes_time]).tolist(), wires)
    return np.lexsort((np.minimum(place[first], place[second]) * takes_time, starts))


def _breadth_first(pairs: list[int], wires: int) -> Words:
    """Cuthill and McKee's order. That of networkx took longer than all the rest of scheduling."""
    partners: dict[int, set[int]] = defaultdict(set)
    for first, second in (divmod(pair, wires) for pair in pairs):
        partners[first].add(second)
        partners[second].add(first)
    place: dict[int, int] = {}
    for root in sorted(partners):
        queue = [root]
        for wire in queue:
            if wire not in place:
                place[wire] = len(place) + 1
                queue += sorted(
                    partners[wire].difference(place), key=lambda each: (len(partners[each]), each)
                )
    return np.array([place.get(wire, 0) for wire in range(wires)])


def scheduled(items: Items, wires: int) -> Items:
    """The same items in a shallow order."""
    body = items[2 * wires : len(items) - 2 * wires]
    is_boundary, is_gate = body["kind"] == BOUNDARY, body["kind"] == GATE
    # Consecutive boundaries are one step, which also takes a wire of its own that keeps the fences in order.
    opens = ~(is_boundary & np.roll(is_boundary, 1))
    opens[:1] = True
    used = np.stack([np.ones(len(body), bool), is_gate | is_boundary & opens], axis=1)
    wire_pairs = np.stack([body["qubit"], np.where(is_boundary, wires, body["other"])], axis=1)
    axis_pairs = np.stack([body["axis"], body["other_axis"]], axis=1) * ~is_boundary[:, None]
    offsets = np.append(0, np.cumsum(used.sum(axis=1)))[np.append(opens, True)]
    steps = Steps(
        *(part.astype(np.int64) for part in (offsets, wire_pairs[used], axis_pairs[used], is_gate[opens]))
    )
    place_of = np.argsort(shallow_order(steps))[np.cumsum(opens) - 1]
    order = np.arange(len(items))
    order[2 * wires : len(items) - 2 * wires] = 2 * wires + np.argsort(place_of, kind="stable")
    return items.take(order)


@subkernel
def _first_gap(steps: Steps, step: int, start: int, busy: NDArray[np.uint8]) -> int:
    time = start
    while time < start + steps.durations[step]:
        for entry in range(steps.offsets[step], steps.offsets[step + 1]):
            if busy[time, steps.wires[entry]]:
                start = time + 1
        time += 1
    return start


@kernel
def _fill_gaps(steps: Steps, order: Words, starts: Words, busy: NDArray[np.uint8], runs: Any) -> int:
    """Start each step in the earliest gap, and return the schedule's length. `runs` is by wire.

    With an empty `busy`, steps that commute may overlap.
    """
    length = 0
    for step in order:
        start = 0
        for entry in range(steps.offsets[step], steps.offsets[step + 1]):
            run, axis = runs[steps.wires[entry]], steps.axes[entry]
            if axis == NO_AXIS or axis != run.axis:
                run.axis, run.start = axis, run.end
            start = max(start, run.start)
        start = starts[step] = _first_gap(steps, step, start, busy) if len(busy) else start
        end = start + steps.durations[step]
        for entry in range(steps.offsets[step], steps.offsets[step + 1]):
            runs[steps.wires[entry]].end = max(runs[steps.wires[entry]].end, end)
            for time in range(start, min(end, len(busy))):
                busy[time, steps.wires[entry]] = 1
        length = max(length, end)
    return length
