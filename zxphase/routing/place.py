"""Choosing where qubits start: annealed layouts, refined by routing back and forth."""

import math
from random import Random

import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import GATE, Items
from zxphase.core.bits import Words, random_below
from zxphase.core.jit import kernel
from zxphase.devices.device import Device
from zxphase.routing.route import Router, Routing

_PASSES = 3  # forward routings from each new layout
_MOVES_PER_QUBIT = 150


def place_and_route(items: Items, device: Device, layout: Words | None, trials: int, seed: int) -> Items:
    """The cheapest of about `trials` routings, from `layout` if there is one."""
    random, router = Random(seed), Router(items, device)
    if layout is not None:
        return router.routed(min((router.trial(layout, _draw(random)) for _ in range(trials)), key=_cost))
    gates = items[items["kind"] == GATE]
    pairs = np.stack([gates["qubit"], gates["other"]], axis=1).astype(np.int64)
    rounds = max(1, trials // (2 * _PASSES - 1))
    found: list[Routing] = []
    for attempt in range(rounds):
        if attempt < (rounds + 1) // 2:
            start = _fresh_layout(pairs, device, random)
        else:
            start = min(found, key=_cost).start.copy()
            for _ in range(random.randrange(3)):
                first, second = np.argsort(start)[list(random.choice(device.edges))]
                start[first], start[second] = start[second], start[first]
        for step in range(_PASSES):
            if step:
                start = router.trial(found[-1].end, _draw(random), backwards=True).end
            found.append(router.trial(start, _draw(random)))
            if found[-1].swaps == 0:
                return router.routed(found[-1])
    return router.routed(min(found, key=_cost))


def _cost(routing: Routing) -> int:
    return routing.cost + routing.swaps // 2  # a SWAP that joins a gate still spoils cancellations


def _draw(random: Random) -> int:
    return random.getrandbits(62)


def _tour(device: Device, random: Random) -> list[int]:
    """Every wire, in an order that follows edges for as long as it can (Warnsdorff's rule)."""
    free = [len(row) for row in device.neighbours]
    stack = [min(range(device.qubits), key=lambda wire: free[wire] + random.random())]
    seen: dict[int, None] = {}
    while stack:
        wire = stack.pop()
        if wire not in seen:
            seen[wire] = None
            for neighbour in device.neighbours[wire]:
                free[neighbour] -= 1
            stack += sorted(
                device.neighbours[wire], key=lambda near: (free[near] == 0, -free[near], random.random())
            )
    return list(seen)


def _fresh_layout(pairs: Words, device: Device, random: Random) -> Words:
    """Lay the qubits along a tour in their order of use, then anneal toward short distances."""
    qubits = device.qubits
    by_use = list(dict.fromkeys([*pairs.ravel().tolist(), *range(qubits)]))
    wire_of = np.empty(qubits, np.int64)
    wire_of[by_use] = _tour(device, random)
    if not len(pairs):
        return wire_of
    # Early gates matter most, since routing moves the qubits for the later ones.
    fading = np.exp(-np.linspace(0, random.choice((0, 0, 2, 6)), len(pairs))).repeat(2)
    links, link_of = np.unique(pairs * qubits + pairs[:, ::-1], return_inverse=True)
    weights = np.bincount(link_of.ravel(), fading) ** random.choice((0.5, 1.0))
    offsets = np.searchsorted(links, np.arange(qubits + 1) * qubits)
    heat = float(weights.mean()) * random.choice((0.3, 1.0, 3.0))
    moves = _MOVES_PER_QUBIT * len(np.unique(pairs))
    _anneal(wire_of, offsets, links, weights, device.distances, heat, moves, np.array([_draw(random)]))
    return wire_of


@kernel
def _anneal(
    wire_of: Words,
    offsets: Words,
    links: Words,
    weights: NDArray[np.floating],
    distances: NDArray[np.int16],
    heat: float,
    moves: int,
    rng: Words,
) -> None:
    """`links[offsets[q]:offsets[q + 1]]` are `q * qubits + partner` for the qubits that meet `q`."""
    qubits = len(wire_of)
    for move in range(moves):
        link = links[random_below(rng, len(links))]
        first, second = link // qubits, random_below(rng, qubits)
        for _ in range(qubits // 4):  # on a large device, only a place near a partner has a chance
            if distances[wire_of[second], wire_of[link % qubits]] <= 2:
                break
            second = random_below(rng, qubits)
        rise = 0.0
        for qubit, swapped in (first, second), (second, first):
            for index in range(offsets[qubit], offsets[qubit + 1]):
                partner = links[index] - qubit * qubits
                if partner != swapped:
                    row = wire_of[partner]
                    rise += weights[index] * (
                        distances[row, wire_of[swapped]] - distances[row, wire_of[qubit]]
                    )
        if rise <= 0 or random_below(rng, 1 << 20) < (1 << 20) * math.exp(
            -rise / (heat * (1 - move / moves))
        ):
            wire_of[first], wire_of[second] = wire_of[second], wire_of[first]
