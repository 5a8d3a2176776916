"""SWAP insertion with look-ahead, over the order that commutation leaves.

Reference: Li, Ding and Xie, "Tackling the qubit mapping problem for NISQ-era quantum devices" (SABRE, 2019).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import GATE, ITEM, NOWHERE, WALL, Items, X, Z, set_gate
from zxphase.core.bits import Words, random_below
from zxphase.core.jit import kernel, subkernel
from zxphase.devices.device import Device

_LOOKAHEAD = 40
_UNIT = 1 << 12  # the weight of a gate that is ready
_PROGRESS = np.dtype(
    [
        ("size", np.int64),  # of the output
        ("cost", np.int64),
        ("swaps", np.int64),
        ("stalled", np.int64),  # SWAPs since the last gate
        ("waiting", np.int64),  # gates in the look-ahead
        ("decay", np.int64),  # of their weights, in percent from one layer to the next
    ]
)


class Routing(NamedTuple):
    """One run of the router. The same start and seed give the same run."""

    cost: int  # the gates that it adds; a SWAP that joins a gate on its edge adds one at most
    swaps: int
    start: Words  # the wire of each qubit
    end: Words
    seed: int


class _Workspace(NamedTuple):
    wire_of: Words  # (qubits + 1,): the last entry keeps NOWHERE
    qubit_on: Words  # (qubits,)
    partner: Words  # (qubits,): the other wire of the last gate on each wire
    run: Words  # (qubits,): how many gates in a row that pair has had
    mate: Words  # (qubits + 1,): the other qubit of the last waiting gate on each qubit
    blocked: Words  # (qubits + 1,): mask of the axes of the waiting items on each qubit
    level: Words  # (qubits + 1,): the weight of the next waiting gate on each qubit
    following: Words  # (items + 1,): a linked list of the waiting items; its head is last
    ahead: Words  # (_LOOKAHEAD, 3): qubits and weight of the waiting gates
    neighbours: Words  # (qubits, degree + 1), each row ended by NOWHERE
    rng: Words
    progress: Any  # (1,) _PROGRESS


class Router:
    """Routes one circuit on one device, forwards or backwards."""

    def __init__(self, items: Items, device: Device) -> None:
        self._items = items, items[::-1].copy()
        self._distances = device.distances
        qubits = device.qubits
        neighbours = np.full((qubits, max(map(len, device.neighbours)) + 1), NOWHERE)
        for wire, row in enumerate(device.neighbours):
            neighbours[wire, : len(row)] = row
        self._space = _Workspace(
            np.full(qubits + 1, NOWHERE),
            np.zeros(qubits, np.int64),
            np.zeros(qubits, np.int64),
            np.zeros(qubits, np.int64),
            np.zeros(qubits + 1, np.int64),
            np.zeros(qubits + 1, np.int64),
            np.zeros(qubits + 1, np.int64),
            np.zeros(len(items) + 1, np.int64),
            np.zeros((_LOOKAHEAD, 3), np.int64),
            neighbours,
            np.zeros(1, np.int64),
            np.zeros(1, _PROGRESS),
        )
        self._no_output = np.zeros(0, ITEM)

    def trial(self, start: Words, seed: int, backwards: bool = False) -> Routing:
        cost, swaps = self._run(self._items[backwards], start, seed, self._no_output)
        return Routing(cost, swaps, start, self._space.wire_of[:-1].copy(), seed)

    def routed(self, routing: Routing) -> Items:
        """The circuit of a forward trial."""
        out = np.zeros(len(self._items[0]) + 3 * routing.swaps, ITEM)
        self._run(self._items[0], routing.start, routing.seed, out)
        return out

    def _run(self, items: Items, start: Words, seed: int, out: Items) -> tuple[int, int]:
        self._space.wire_of[:-1], self._space.rng[0] = start, seed
        return _route(items, self._distances, self._space, out)


@subkernel
def _best_swap(space: _Workspace, waiting: int, distances: NDArray[np.int16], bonus: int) -> tuple[int, int]:
    """Of the SWAPs that bring a ready gate's qubits closer, the one that helps the waiting gates most."""
    wire_of, ahead = space.wire_of, space.ahead
    best, best_here, best_there = -(1 << 60), 0, 0
    for ready in range(waiting):
        for side in range(2 if ahead[ready, 2] == _UNIT else 0):
            here, goal = wire_of[ahead[ready, side]], wire_of[ahead[ready, 1 - side]]
            for place in range(space.neighbours.shape[1]):
                there = space.neighbours[here, place]
                if there == NOWHERE or distances[there, goal] >= distances[here, goal]:
                    continue
                gain = random_below(space.rng, _UNIT // 8)
                if space.partner[here] == there and space.partner[there] == here:
                    gain += bonus
                for gate in range(waiting):
                    first, second = wire_of[ahead[gate, 0]], wire_of[ahead[gate, 1]]
                    new_first = there if first == here else here if first == there else first
                    new_second = there if second == here else here if second == there else second
                    gain += ahead[gate, 2] * (distances[first, second] - distances[new_first, new_second])
                if gain > best:
                    best, best_here, best_there = gain, here, there
    return best_here, best_there


@subkernel
def _is_free(space: _Workspace, item: Any) -> bool:
    """Whether an item commutes with all that waits before it."""
    clashes = space.blocked[item.qubit] & ~(1 << item.axis)
    return (clashes | (space.blocked[item.other] & ~(1 << item.other_axis) if item.kind == GATE else 0)) == 0


@subkernel
def _place(space: _Workspace, now: Any, items: Items, index: int, out: Items) -> None:
    item, partner = items[index], space.partner
    first, second = space.wire_of[item.qubit], space.wire_of[item.other]
    if len(out):
        out[now.size] = items[index]
        out[now.size].qubit, out[now.size].other = first, second
    now.size += 1
    if item.kind == GATE:
        repeats = partner[first] == second and partner[second] == first
        space.run[first] = space.run[second] = space.run[first] + 1 if repeats else 1
        partner[first], partner[second], now.stalled = second, first, 0
    elif item.kind == WALL:
        partner[first], now.stalled = NOWHERE, 0


@subkernel
def _hold_back(space: _Workspace, now: Any, item: Any, free: bool) -> None:
    """Let an item wait: it blocks later ones, and a gate joins the look-ahead."""
    qubit, other, level, mate = item.qubit, item.other, space.level, space.mate
    space.blocked[qubit] |= 1 << item.axis
    if other == NOWHERE:
        return
    space.blocked[other] |= 1 << item.other_axis
    if mate[qubit] != other or mate[other] != qubit:  # a run on one pair counts once
        mate[qubit], mate[other] = other, qubit
        weight = _UNIT if free else min(level[qubit], level[other], _UNIT - 1)
        space.ahead[now.waiting, 0], space.ahead[now.waiting, 1] = qubit, other
        space.ahead[now.waiting, 2] = weight
        level[qubit] = level[other] = weight * now.decay // 100
        now.waiting += 1


@subkernel
def _advance(space: _Workspace, now: Any, items: Items, distances: NDArray[np.int16], out: Items) -> None:
    """Place all that needs no SWAP, and collect the look-ahead."""
    wire_of, following, head = space.wire_of, space.following, len(items)
    for qubit in range(len(space.blocked)):
        space.blocked[qubit], space.level[qubit], space.mate[qubit] = 0, _UNIT, NOWHERE
    now.waiting, previous = 0, head
    while following[previous] != head and now.waiting < _LOOKAHEAD:
        index = following[previous]
        item = items[index]
        if item.kind == WALL and previous != head:
            break
        free = _is_free(space, item)
        if free and (item.other == NOWHERE or distances[wire_of[item.qubit], wire_of[item.other]] == 1):
            following[previous] = following[index]
            _place(space, now, items, index, out)
            continue
        previous = index
        _hold_back(space, now, item, free)
        if item.kind == WALL:
            break


@subkernel
def _swap(space: _Workspace, now: Any, here: int, there: int, out: Items) -> None:
    partner, qubit_on = space.partner, space.qubit_on
    now.cost += int(space.run[here] < 3) if partner[here] == there and partner[there] == here else 3
    partner[here] = partner[there] = NOWHERE
    qubit_on[here], qubit_on[there] = qubit_on[there], qubit_on[here]
    space.wire_of[qubit_on[here]], space.wire_of[qubit_on[there]] = here, there
    now.swaps += 1
    for step in range(3 if len(out) else 0):
        set_gate(out[now.size + step], here, X if step == 1 else Z, there, Z if step == 1 else X)
    now.size += 3


@kernel
def _route(items: Items, distances: NDArray[np.int16], space: _Workspace, out: Items) -> tuple[int, int]:
    now, wire_of, ahead = space.progress[0], space.wire_of, space.ahead
    now.size = now.cost = now.swaps = now.stalled = 0
    for index in range(len(items) + 1):
        space.following[index] = index + 1 if index < len(items) else 0
    for qubit in range(len(space.qubit_on)):
        space.qubit_on[wire_of[qubit]], space.partner[qubit] = qubit, NOWHERE
    now.decay = 55 + random_below(space.rng, 35)
    bonus = _UNIT // 2 + random_below(space.rng, _UNIT // 2)
    while True:
        _advance(space, now, items, distances, out)
        if now.waiting == 0:
            return now.cost, now.swaps
        # Look-ahead can go in circles; following the first gate alone cannot.
        now.stalled += 1
        lost = now.stalled > 8 + 2 * distances[wire_of[ahead[0, 0]], wire_of[ahead[0, 1]]]
        now.stalled += 2 * lost
        here, there = _best_swap(space, 1 if lost else now.waiting, distances, bonus)
        _swap(space, now, here, there, out)
