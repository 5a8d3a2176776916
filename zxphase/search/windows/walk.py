"""The window search: sweeps of small resyntheses, which also walk along plateaus and now and then uphill."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.costs.model import ISWAP, PAIR_ROTATION, Prices, price_of
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE, ITEM, Items, gate_count
from zxphase.paulis.depth import SOFTNESS, Levels, add_gates, longest_chain
from zxphase.paulis.iswaps import RUN, added_iswaps
from zxphase.runtime.bits import Words, random_below
from zxphase.runtime.jit import kernel, subkernel
from zxphase.search.windows.beam import BEAM, MAX_BEAM, MAX_GATES, STATE, search
from zxphase.search.windows.shuffle import shuffle
from zxphase.search.windows.splice import splice
from zxphase.search.windows.table import WINDOW, choose_window, fill_table, find_homes

STEP_WORK = 5_000  # of trying one gate in one window
_PULSE_WORK = 500  # more, where pulses are counted
_DEAR_LAYER = 2.0  # gates
_HEADROOM = 64  # how far uphill a walk may stray
_PROGRESS = np.dtype(
    [
        ("work", np.int64),  # what is left, in steps
        ("size", np.int64),
        ("gates", np.int64),
        ("cost", np.float64),
        ("best_size", np.int64),
        ("best_cost", np.float64),
        ("place", np.int64),  # of the sweep
        ("skip", np.int64),  # gates until the next window
        ("backwards", np.int64),  # whether the items are turned round
    ]
)


class Tuning(NamedTuple):
    """How windows are drawn and searched."""

    beam: int = 8
    max_width: int = 5
    max_gates: int = 12
    uphill: int = 0  # windows in 10,000 that may add a gate
    min_width: int = 3
    min_gates: int = 4
    target_weight: int = 16
    event_weight: int = 16
    bit_weight: int = 6
    noise: int = 15
    stride: int = 4  # gates from one window's start to the next, on average
    warmth: int = 50  # the rise in cost that a window may cause, in hundredths of a gate
    overtaking: int = 100  # see `shuffle`
    spread: int = 6
    swapping: int = 0  # windows in 100 whose moves are iSWAPs


class Rules(NamedTuple):
    """What a walk may do, and what it minimises."""

    start_freedom: int  # see `find_homes`
    end_freedom: int
    layer_cost: float  # in gates
    heads: Levels  # of the circuit before these items
    tails: Levels  # of the circuit after them, read backwards
    prices: Prices = Prices()
    waiting: Levels = np.zeros(0)  # for each wire that starts here, the cost of a layer until the end

    @classmethod
    def alone(cls, wires: int, layer_cost: float) -> "Rules":
        """The rules for a circuit that is no piece of another, and whose layouts are fixed."""
        return cls(0, 0, layer_cost, heads=np.zeros(wires), tails=np.zeros(wires))


class _Workspace(NamedTuple):
    items: Items  # (capacity,): the walk's present circuit
    best: Items
    spare: Items
    progress: Any  # (1,) _PROGRESS
    window: Any  # (1,) WINDOW
    beam: Any  # (1,) BEAM
    layers: Any  # (MAX_GATES + 2, MAX_BEAM) STATE
    slot_of: Words  # (wires + 1,): the last entry of these three serves NOWHERE
    pauli: Words
    trail: Words  # (wires + 1, 4)
    levels: Levels
    runs: Any  # (wires + 1,) RUN
    rng: Words


def walk(items: Items, device: Device, work: int, tuning: Tuning, rules: Rules, seed: int) -> Items:
    """The best circuit met in so much search."""
    wires, capacity = device.qubits, len(items) * (2 if tuning.swapping else 1) + _HEADROOM + 2 * MAX_GATES
    progress = np.zeros(1, _PROGRESS)
    progress["work"] = work // (STEP_WORK + _PULSE_WORK * bool(len(rules.prices.pulse)))
    progress["gates"] = gate_count(items)
    progress["size"] = progress["best_size"] = len(items)
    space = _Workspace(
        items=np.zeros(capacity, ITEM),
        best=np.zeros(capacity, ITEM),
        spare=np.zeros(capacity, ITEM),
        progress=progress,
        window=np.zeros(1, WINDOW),
        beam=np.zeros(1, BEAM),
        layers=np.zeros((MAX_GATES + 2, MAX_BEAM), STATE),
        slot_of=np.full(wires + 1, -1),
        pauli=np.zeros(wires + 1, np.int64),
        trail=np.zeros((wires + 1, 4), np.int64),
        levels=np.zeros(wires),
        runs=np.zeros(wires + 1, RUN),
        rng=np.array([seed], np.int64),
    )
    space.items[: len(items)] = space.best[: len(items)] = items
    _walk(space, device.distances, tuning, rules)
    return space.best[: space.progress["best_size"][0]]


@subkernel
def _cost(space: _Workspace, now: Any, items: Items, gates: int, rules: Rules) -> float:
    if rules.layer_cost == 0:
        return float(gates)
    is_count = len(rules.prices.pulse) == 0 and rules.prices.entangler != ISWAP
    price = float(gates) if is_count else price_of(items, rules.prices, space.runs)
    from_the_end = now.backwards != 0 or len(rules.waiting) > 0
    heads, tails = (rules.tails, rules.heads) if from_the_end else (rules.heads, rules.tails)
    for wire in range(len(heads)):
        space.levels[wire] = heads[wire]
    add_gates(items, space.levels, SOFTNESS, from_the_end and now.backwards == 0)
    for wire in range(len(rules.waiting)):
        price += rules.waiting[wire] * space.levels[wire]
    return price + rules.layer_cost * longest_chain(space.levels, tails, SOFTNESS)


@subkernel
def _copy(source: Items, target: Items, start: int, end: int) -> None:
    for index in range(start, end):
        target[index] = source[index]


@subkernel
def _turn_round(items: Items, spare: Items) -> None:
    last = len(items) - 1
    for index in range(len(items) // 2):
        spare[0] = items[index]
        items[index] = items[last - index]
        items[last - index] = spare[0]


@subkernel
def _draw_window(space: _Workspace, circuit: Items, start: int, tuning: Tuning) -> int:
    """Choose a window from the gate at `start`, and return the work of searching it."""
    window = space.window[0]
    window.start = start
    width = tuning.min_width + random_below(space.rng, tuning.max_width - tuning.min_width + 1)
    length = tuning.min_gates + random_below(space.rng, tuning.max_gates - tuning.min_gates + 1)
    choose_window(window, circuit, space.slot_of, width, length, space.rng)
    return 2 + window.gates * window.width * tuning.beam // 32


@subkernel
def _draw_weights(beam: Any, tuning: Tuning, rng: Words) -> None:
    beam.width, beam.noise = tuning.beam, tuning.noise
    beam.target_weight = tuning.target_weight // 2 + random_below(rng, tuning.target_weight + 1)
    beam.event_weight = random_below(rng, 2 * tuning.event_weight + 1)
    beam.bit_weight = tuning.bit_weight // 3 + random_below(rng, tuning.bit_weight * 4 // 3 + 1)


@subkernel
def _pose_window(space: _Workspace, now: Any, distances: Any, tuning: Tuning, rules: Rules) -> bool:
    """Fill the window's table, and say whether it may step uphill."""
    window, circuit = space.window[0], space.items[: now.size]
    window.swaps = tuning.swapping > 0 and random_below(space.rng, 100) < tuning.swapping
    fill_table(window, circuit, space.slot_of, distances, space.trail)
    window.portable *= rules.prices.entangler == PAIR_ROTATION
    freedom = rules.start_freedom if now.backwards else rules.end_freedom
    find_homes(window, circuit, space.slot_of, distances, freedom)
    _draw_weights(space.beam[0], tuning, space.rng)
    return random_below(space.rng, 10000) < tuning.uphill


@subkernel
def _iswaps_inside(space: _Workspace, window: Any) -> int:
    iswaps = 0
    for slot in range(window.width):
        space.runs[window.wire[slot]].last = 0
    for index in range(window.start, window.end):
        item = space.items[index]
        added = added_iswaps(item, index, space.runs)
        iswaps += added if space.slot_of[item.qubit] >= 0 and space.slot_of[item.other] >= 0 else 0
    return min(iswaps, MAX_GATES - 1)


@subkernel
def _accept(space: _Workspace, now: Any, found: int, uphill: bool, tuning: Tuning, rules: Rules) -> None:
    """Put the window's solution in its place, unless that costs more."""
    window, beam, rng, circuit = space.window[0], space.beam[0], space.rng, space.items[: now.size]
    size = splice(window, beam.path, found, circuit, space.slot_of, space.spare)
    if rules.layer_cost:
        _copy(circuit, space.spare, 0, window.start)
    gates = now.gates + (found << window.swaps) - window.gates
    cost = _cost(space, now, space.spare[:size], gates, rules)
    # A step uphill is free where gates are what counts; where layers are, it has to save some.
    slack = random_below(rng, tuning.warmth) / 100 + (uphill and rules.layer_cost < _DEAR_LAYER)
    if cost > now.cost + slack or size > len(space.items) - 2 * MAX_GATES:
        return
    _copy(space.spare, space.items, window.start, size)
    now.size, now.gates, now.cost = size, gates, cost
    now.skip = 0 if found < window.moves else now.skip


@subkernel
def _keep_if_best(space: _Workspace, now: Any) -> None:
    if now.cost < now.best_cost or (now.cost == now.best_cost and now.work <= 0):
        now.best_cost, now.best_size = now.cost, now.size
        for index in range(now.size):
            space.best[now.size - 1 - index if now.backwards else index] = space.items[index]


@subkernel
def _find_start(space: _Workspace, now: Any, tuning: Tuning) -> bool:
    """Move on to the gate at which the next window starts, if the sweep has one."""
    while now.place + 1 < now.size:
        now.place += 1
        now.skip -= space.items[now.place].kind == GATE
        if now.skip < 0:
            now.skip = random_below(space.rng, 2 * tuning.stride - 1)
            return True
    return False


@subkernel
def _end_sweep(space: _Workspace, now: Any, tuning: Tuning, rules: Rules) -> None:
    circuit = space.items[: now.size]
    _turn_round(circuit, space.spare)
    now.backwards = not now.backwards
    shuffle(circuit, space.spare, space.pauli, tuning.overtaking, tuning.spread, space.rng)
    now.cost = _cost(space, now, circuit, now.gates, rules)
    now.work -= 1


@kernel
def _walk(space: _Workspace, distances: NDArray[np.int16], tuning: Tuning, rules: Rules) -> None:
    """Sweep forwards and backwards in turn, with a shuffle between."""
    now, window, beam = space.progress[0], space.window[0], space.beam[0]
    now.best_cost = now.cost = _cost(space, now, space.items[: now.size], now.gates, rules)
    while now.work > 0 and now.gates > 1:
        now.place, now.skip = -1, random_below(space.rng, tuning.stride)
        while now.work > 0 and _find_start(space, now, tuning):
            now.work -= _draw_window(space, space.items[: now.size], now.place, tuning)
            if window.gates > 1:
                uphill = _pose_window(space, now, distances, tuning, rules)
                window.moves = _iswaps_inside(space, window) if window.swaps else window.gates
                found = search(window, beam, space.layers, distances, window.moves + uphill, space.rng)
                if found >= 0:
                    _accept(space, now, found, uphill, tuning, rules)
            for slot in range(window.width):
                space.slot_of[window.wire[slot]] = -1
            _keep_if_best(space, now)
        _end_sweep(space, now, tuning, rules)
