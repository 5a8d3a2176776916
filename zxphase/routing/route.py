"""SWAP insertion with look-ahead, over the order that commutation leaves.

Reference: Li, Ding and Xie, "Tackling the qubit mapping problem for NISQ-era quantum devices" (SABRE, 2019).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import GATE, ITEM, NOWHERE, WALL, Items, X, Z, set_gate
from zxphase.core.bits import Words, random_below
from zxphase.core.jit import kernel, subkernel
from zxphase.devices.device import Device

_LOOKAHEAD = 40
_UNIT = 1 << 12  # the weight of a gate that is ready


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


@kernel
def _route(items: Items, distances: NDArray[np.int16], space: _Workspace, out: Items) -> tuple[int, int]:
    wire_of, qubit_on, partner = space.wire_of, space.qubit_on, space.partner
    blocked, level, following, ahead = space.blocked, space.level, space.following, space.ahead
    run, mate, head = space.run, space.mate, len(items)
    for index in range(head):
        following[index] = index + 1
    following[head] = 0
    for qubit in range(len(qubit_on)):
        qubit_on[wire_of[qubit]], partner[qubit] = qubit, NOWHERE
    decay = 55 + random_below(space.rng, 35)  # percent, from one layer of gates to the next
    bonus = _UNIT // 2 + random_below(space.rng, _UNIT // 2)
    size = cost = swaps = stalled = 0
    while True:
        for qubit in range(len(blocked)):
            blocked[qubit], level[qubit], mate[qubit] = 0, _UNIT, NOWHERE
        waiting, previous = 0, head
        while following[previous] != head and waiting < _LOOKAHEAD:
            index = following[previous]
            item = items[index]
            first, second = wire_of[item.qubit], wire_of[item.other]
            free = blocked[item.qubit] & ~(1 << item.axis) == 0
            if item.kind == GATE:
                free &= blocked[item.other] & ~(1 << item.other_axis) == 0
            if item.kind == WALL and previous != head:
                break
            if free and (second == NOWHERE or distances[first, second] == 1):
                following[previous] = following[index]
                if len(out):
                    out[size] = items[index]
                    out[size].qubit, out[size].other = first, second
                size += 1
                if item.kind == GATE:
                    repeats = partner[first] == second and partner[second] == first
                    run[first] = run[second] = run[first] + 1 if repeats else 1
                    partner[first], partner[second], stalled = second, first, 0
                elif item.kind == WALL:
                    partner[first], stalled = NOWHERE, 0
                continue
            previous = index
            blocked[item.qubit] |= 1 << item.axis
            if second != NOWHERE:
                blocked[item.other] |= 1 << item.other_axis
            if second != NOWHERE and not (mate[item.qubit] == item.other and mate[item.other] == item.qubit):
                mate[item.qubit], mate[item.other] = item.other, item.qubit  # a run on one pair counts once
                weight = _UNIT if free else min(level[item.qubit], level[item.other], _UNIT - 1)
                ahead[waiting, 0], ahead[waiting, 1], ahead[waiting, 2] = item.qubit, item.other, weight
                level[item.qubit] = level[item.other] = weight * decay // 100
                waiting += 1
            if item.kind == WALL:
                break
        if waiting == 0:
            return cost, swaps
        # Look-ahead can go in circles; following the first gate alone cannot.
        stalled += 1
        lost = stalled > 8 + 2 * distances[wire_of[ahead[0, 0]], wire_of[ahead[0, 1]]]
        stalled += 2 * lost
        here, there = _best_swap(space, 1 if lost else waiting, distances, bonus)
        cost += int(run[here] < 3) if partner[here] == there and partner[there] == here else 3
        partner[here] = partner[there] = NOWHERE
        qubit_on[here], qubit_on[there] = qubit_on[there], qubit_on[here]
        wire_of[qubit_on[here]], wire_of[qubit_on[there]] = here, there
        swaps += 1
        for step in range(3 if len(out) else 0):
            set_gate(out[size + step], here, X if step == 1 else Z, there, Z if step == 1 else X)
        size += 3
