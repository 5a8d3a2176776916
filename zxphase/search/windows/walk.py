"""The window search: sweeps of small resyntheses, which also walk along plateaus and now and then uphill."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import GATE, ITEM, Items, gate_count
from zxphase.core.bits import Words, random_below
from zxphase.core.jit import kernel, subkernel
from zxphase.devices.device import Device
from zxphase.search.windows.beam import BEAM, MAX_BEAM, MAX_GATES, STATE, search
from zxphase.search.windows.shuffle import shuffle
from zxphase.search.windows.splice import splice
from zxphase.search.windows.table import WINDOW, choose_window, fill_table, find_homes

_HEADROOM = 64  # how far uphill a walk may stray


class Tuning(NamedTuple):
    """How windows are drawn and searched."""

    beam: int = 8
    min_width: int = 3
    max_width: int = 5
    min_gates: int = 4
    max_gates: int = 12
    uphill: int = 0  # windows in 10,000 that may add a gate
    target_weight: int = 16
    event_weight: int = 16
    bit_weight: int = 6
    noise: int = 15
    stride: int = 4  # gates from one window's start to the next, on average
    warmth: int = 25  # the rise in depth that a window may cause, in hundredths of a layer


class Rules(NamedTuple):
    """What a walk may do, and what it minimises."""

    start_freedom: int  # see `find_homes`
    end_freedom: int
    depth_weight: float  # what a layer costs, in gates


class _Workspace(NamedTuple):
    items: Items  # (capacity,): the walk's present circuit
    best: Items
    spare: Items
    window: Any  # (1,) WINDOW
    beam: Any  # (1,) BEAM
    layers: Any  # (MAX_GATES + 2, MAX_BEAM) STATE
    slot_of: Words  # (wires + 1,): the last entry of these three serves NOWHERE
    pauli: Words
    trail: Words  # (wires + 1, 4)
    level: NDArray[np.float64]  # (wires,)
    rng: Words


def walk(items: Items, device: Device, work: int, tuning: Tuning, rules: Rules, seed: int) -> Items:
    """The best circuit met in `work` units of search. A unit is about one gate tried in one window."""
    wires, capacity = device.qubits, len(items) + _HEADROOM + 2
    space = _Workspace(
        np.zeros(capacity, ITEM),
        np.zeros(capacity, ITEM),
        np.zeros(capacity, ITEM),
        np.zeros(1, WINDOW),
        np.zeros(1, BEAM),
        np.zeros((MAX_GATES + 2, MAX_BEAM), STATE),
        np.full(wires + 1, -1),
        np.zeros(wires + 1, np.int64),
        np.zeros((wires + 1, 4), np.int64),
        np.zeros(wires),
        np.array([seed], np.int64),
    )
    space.items[: len(items)] = space.best[: len(items)] = items
    size = _walk(space, len(items), gate_count(items), device.distances, work, tuning, rules)
    return space.best[:size]


@subkernel
def _soft_depth(items: Items, level: NDArray[np.float64]) -> float:
    """Two-qubit depth, plus a little for paths that are nearly as long: a slope for the walk to follow."""
    for wire in range(len(level)):
        level[wire] = 0.0
    for index in range(len(items)):
        item = items[index]
        if item.kind == GATE:
            first, second = level[item.qubit], level[item.other]
            near = max(0.0, 2.5 - abs(first - second))
            level[item.qubit] = level[item.other] = max(first, second) + 1.0 + 0.05 * near * near
    depth = 0.0
    for wire in range(len(level)):
        near = max(0.0, 2.5 - abs(depth - level[wire]))
        depth = max(depth, level[wire]) + 0.05 * near * near
    return depth


@kernel
def _walk(
    space: _Workspace,
    size: int,
    gates: int,
    distances: NDArray[np.int16],
    work: int,
    tuning: Tuning,
    rules: Rules,
) -> int:
    items, spare, slot_of, rng = space.items, space.spare, space.slot_of, space.rng
    window, beam = space.window[0], space.beam[0]
    beam.width, beam.noise = tuning.beam, tuning.noise
    for_depth = rules.depth_weight > 0
    cost = gates + (rules.depth_weight * _soft_depth(items[:size], space.level) if for_depth else 0.0)
    best_cost, best_size = cost, size
    backwards = False
    while work > 0 and gates > 1:
        freedom = rules.start_freedom if backwards else rules.end_freedom
        start, skip = 0, random_below(rng, tuning.stride)
        while start < size and work > 0:
            start += 1
            if items[start - 1].kind != GATE:
                continue
            skip -= 1
            if skip >= 0:
                continue
            skip = random_below(rng, 2 * tuning.stride - 1)
            window.start = start - 1
            width = tuning.min_width + random_below(rng, tuning.max_width - tuning.min_width + 1)
            length = tuning.min_gates + random_below(rng, tuning.max_gates - tuning.min_gates + 1)
            circuit = items[:size]
            choose_window(window, circuit, slot_of, width, length, rng)
            work -= 2 + window.gates * window.width * tuning.beam // 32
            if window.gates > 1:
                fill_table(window, circuit, slot_of, distances, space.trail)
                find_homes(window, circuit, slot_of, distances, freedom)
                beam.target_weight = tuning.target_weight // 2 + random_below(rng, tuning.target_weight + 1)
                beam.event_weight = random_below(rng, 2 * tuning.event_weight + 1)
                beam.bit_weight = tuning.bit_weight // 3 + random_below(rng, tuning.bit_weight * 4 // 3 + 1)
                uphill = random_below(rng, 10000) < tuning.uphill and size < len(items) - 2
                found = search(window, beam, space.layers, distances, window.gates + uphill, rng)
                if found >= 0:
                    new_size = splice(window, beam.path, found, circuit, slot_of, spare)
                    new_cost = float(gates + found - window.gates)
                    if for_depth:
                        for index in range(window.start):
                            spare[index] = items[index]
                        new_cost += rules.depth_weight * _soft_depth(spare[:new_size], space.level)
                    slack = rules.depth_weight * random_below(rng, tuning.warmth) / 100
                    if new_cost <= cost + (slack if for_depth else uphill):
                        for index in range(window.start, new_size):
                            items[index] = spare[index]
                        size, gates, cost = new_size, gates + found - window.gates, new_cost
                        skip = 0 if found < window.gates else skip
            for slot in range(window.width):
                slot_of[window.wire[slot]] = -1
            if cost < best_cost or (cost == best_cost and work <= 0):
                best_cost, best_size = cost, size
                for index in range(size):
                    space.best[size - 1 - index if backwards else index] = items[index]
        for index in range(size // 2):
            spare[0] = items[index]
            items[index] = items[size - 1 - index]
            items[size - 1 - index] = spare[0]
        backwards = not backwards
        shuffle(items[:size], spare, space.pauli, not for_depth, rng)
        if for_depth:
            cost = gates + rules.depth_weight * _soft_depth(items[:size], space.level)
        work -= 1
    return best_size
