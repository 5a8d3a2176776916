"""Rating the SWAPs that a state of the router can make."""

import math
from typing import Any

import numpy as np

from zxphase.core.bits import random_below
from zxphase.core.jit import subkernel
from zxphase.core.shortlist import is_new, offer
from zxphase.routing.swaps.state import (
    COST,
    COUNTERS,
    DONE,
    EXTRA,
    FIRST,
    NONE,
    PRICE_UNITS,
    STALLED,
    TIME,
    WIRE,
    WORST,
    Beam,
    Chip,
    Heuristic,
    block_gap,
    is_done,
    is_ready,
    key_after,
    linked_qubits,
    swap_price,
)
from zxphase.terms.graphs import Graph

_FORESIGHT = 0.5  # the pull of a block that still waits for others
_PATIENCE = 12  # SWAPs without a block, after which only the first block is followed


_WARMTH = 6.0  # layers; how near the longest a chain must be to count
_LAG_WEIGHT = np.exp(-np.arange(-40, 88) / _WARMTH)


@subkernel
def weigh_blocks(graph: Graph, chip: Chip, beam: Beam, heuristic: Heuristic, slot: int) -> float:
    """What the waiting blocks are thought to cost. Fills in each SWAP's `gain` and `useful`."""
    state, done, now, distances = beam.states[slot], beam.done[slot], beam.progress[0], chip.distances
    total = 0.0
    now.work += 30 * (now.horizon - state[COUNTERS, FIRST]) + 15 * len(beam.gain) + 400
    for block in range(state[COUNTERS, FIRST], now.horizon):
        if is_done(done, now.low, block):
            continue
        fading = heuristic.fading[min(max(graph.level[block] - now.base, 0), len(heuristic.fading) - 1)]
        start, size, ready = (
            graph.offsets[block],
            linked_qubits(graph, block),
            is_ready(graph, state, block),
        )
        total += fading * heuristic.urge * (1.0 if ready else 3.0)
        weight = fading * (1.0 if ready else _FORESIGHT) * 2 / max(size, 2)
        for mover in range(start, start + size):
            for partner in range(start, start + size):
                here, goal = state[WIRE, graph.qubit[mover]], state[WIRE, graph.qubit[partner]]
                distance, place = distances[goal, here], 0
                total += weight * heuristic.pull[distance] / 2
                while mover != partner and chip.neighbours[here, place] != NONE:
                    there, place = chip.neighbours[here, place], place + 1
                    edge, new = chip.edge_between[here, there], distances[goal, there] or 1
                    beam.gain[edge] += weight * (heuristic.pull[distance] - heuristic.pull[new])
                    if ready and new < distance:
                        beam.useful[edge] = 1
                        beam.gain[edge] += fading * heuristic.urge if new == 1 and size == 2 else 0.0
    return total


@subkernel
def follow_first(graph: Graph, chip: Chip, beam: Beam, state: Any) -> None:
    """Look-ahead can go in circles; bringing the first block's qubits together one by one cannot."""
    goal, here = block_gap(graph, chip.distances, state, state[COUNTERS, FIRST] + 0)  # + 0 widens to int64
    lost = state[COUNTERS, STALLED] > _PATIENCE + 2 * chip.distances[goal, here]
    for edge in range(len(beam.useful) if lost else 0):
        beam.useful[edge] = 0
    for there in chip.neighbours[here]:
        if there != NONE and chip.distances[goal, there] < chip.distances[goal, here]:
            beam.useful[chip.edge_between[here, there]] = 1


@subkernel
def _lag_weight(latest: int, time: int) -> float:
    return _LAG_WEIGHT[min(max(latest - time + 40, 0), len(_LAG_WEIGHT) - 1)]


@subkernel
def offer_swaps(
    graph: Graph, chip: Chip, beam: Beam, heuristic: Heuristic, slot: int, cost: float, layer: Any, size: int
) -> int:
    """Offer a state's useful SWAPs to the next layer, and return its size."""
    state, now, load = beam.states[slot], beam.progress[0], 0.0
    for wire in range(len(chip.distances)):
        load += _lag_weight(now.latest, state[TIME, wire] + 0)
    steepness = heuristic.layer_cost * _WARMTH
    cost += state[COUNTERS, COST] + state[COUNTERS, EXTRA] / PRICE_UNITS + steepness * math.log(load)
    for edge in range(len(beam.gain)):
        gain, useful, beam.gain[edge], beam.useful[edge] = beam.gain[edge], beam.useful[edge], 0.0, 0
        if not useful:
            continue
        here, there = chip.ends[edge, 0], chip.ends[edge, 1]
        price = swap_price(graph, state, edge, here, there)
        rise = 2 * _lag_weight(now.latest, max(state[TIME, here], state[TIME, there]) + price)
        rise -= _lag_weight(now.latest, state[TIME, here] + 0) + _lag_weight(
            now.latest, state[TIME, there] + 0
        )
        score = (
            cost + price * (1 + chip.extra[edge] / PRICE_UNITS) - gain + steepness * rise / (load + rise / 2)
        )
        score += heuristic.noise * random_below(beam.rng, 1024) / 1024
        if size < len(layer) or score < layer[0].score:
            if is_new(beam.seen, key_after(state, here, there) | state[COUNTERS, DONE] << 32):
                size = offer(layer, size, score, slot % len(layer), edge)
            elif size == 0:  # going back is the last resort
                size = offer(layer, size, WORST, slot % len(layer), edge)
    return size
