"""The kernel of the router: a beam over SWAPs, in which a block acts as soon as it can."""

import math
from typing import Any

import numpy as np

from zxphase.routing.swaps.state import (
    FRESH,
    LAST_RUN,
    LEFT,
    NONE,
    PRICE_UNITS,
    QUBIT,
    RUN,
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
from zxphase.runtime.bits import random_below
from zxphase.runtime.jit import kernel, subkernel
from zxphase.runtime.shortlist import is_new, offer
from zxphase.terms.graphs import Graph

_FORESIGHT = 0.5  # the pull of a block that still waits for others
_PATIENCE = 12  # SWAPs without a block, after which only the first block is followed
_WARMTH = 6.0  # layers; how near the longest a chain must be to count
_LAG_WEIGHT = np.exp(-np.arange(-40, 88) / _WARMTH)


@subkernel
def _weigh_blocks(graph: Graph, chip: Chip, beam: Beam, heuristic: Heuristic, slot: int) -> float:
    """What the waiting blocks are thought to cost. Fills in each SWAP's `gain` and `useful`."""
    state, done, now, distances = beam.states[slot], beam.done[slot], beam.progress[0], chip.distances
    tally, total = beam.tallies[slot], 0.0
    now.work += 30 * (now.horizon - tally.first) + 15 * len(beam.gain) + 400
    for block in range(tally.first, now.horizon):
        if is_done(done, now.low, block):
            continue
        fading = heuristic.fading[min(max(graph.level[block] - now.base, 0), len(heuristic.fading) - 1)]
        start, size = graph.offsets[block], linked_qubits(graph, block)
        ready = is_ready(graph, state, block)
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
def _follow_first(graph: Graph, chip: Chip, beam: Beam, slot: int) -> None:
    """Mark the SWAPs that help the first block as useful, and after a long stall only those.

    Look-ahead can go in circles; bringing the first block's qubits together one by one cannot.
    """
    state, tally = beam.states[slot], beam.tallies[slot]
    goal, here = block_gap(graph, chip.distances, state, tally.first + 0)  # + 0 widens to int64
    lost = tally.stalled > _PATIENCE + 2 * chip.distances[goal, here]
    for edge in range(len(beam.useful) if lost else 0):
        beam.useful[edge] = 0
    for there in chip.neighbours[here]:
        if there != NONE and chip.distances[goal, there] < chip.distances[goal, here]:
            beam.useful[chip.edge_between[here, there]] = 1


@subkernel
def _lag_weight(latest: int, time: int) -> float:
    return _LAG_WEIGHT[min(max(latest - time + 40, 0), len(_LAG_WEIGHT) - 1)]


@subkernel
def _offer_swaps(
    graph: Graph, chip: Chip, beam: Beam, heuristic: Heuristic, slot: int, cost: float, layer: Any, size: int
) -> int:
    """Offer a state's useful SWAPs to the next layer, and return its size."""
    state, tally, now, load = beam.states[slot], beam.tallies[slot], beam.progress[0], 0.0
    for wire in range(len(chip.distances)):
        load += _lag_weight(now.latest, state[TIME, wire] + 0)
    steepness = heuristic.layer_cost * _WARMTH
    cost += tally.cost + tally.extra / PRICE_UNITS + steepness * math.log(load)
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
            if is_new(beam.seen, key_after(state, tally.key, here, there) | tally.done << 32):
                size = offer(layer, size, score, slot % len(layer), edge)
            elif size == 0:  # going back is the last resort
                size = offer(layer, size, WORST, slot % len(layer), edge)
    return size


@subkernel
def _settle(graph: Graph, chip: Chip, beam: Beam, slot: int, height: int) -> None:
    """Let every block act that can, starting from the qubits on the stack."""
    state, done, now, stack = beam.states[slot], beam.done[slot], beam.progress[0], beam.stack
    tally = beam.tallies[slot]
    while height:
        height -= 1
        run = state[RUN, stack[height]]
        for member in range(graph.member_offsets[run], graph.member_offsets[run + 1]):
            block = graph.members[member]
            if is_done(done, now.low, block) or not is_ready(graph, state, block):
                continue
            if block_gap(graph, chip.distances, state, block)[0] != NONE:
                continue
            start, linked, time = graph.offsets[block], linked_qubits(graph, block), 0
            for entry in range(start, start + linked):
                time = max(time, state[TIME, state[WIRE, graph.qubit[entry]]] + graph.cost[block])
            for entry in range(start, graph.offsets[block + 1]):
                qubit = graph.qubit[entry]
                if entry < start + linked:
                    state[TIME, state[WIRE, qubit]] = time
                state[LAST_RUN, qubit] = following = state[RUN, qubit]
                state[LEFT, qubit] -= 1
                if state[LEFT, qubit] == 0:
                    state[RUN, qubit] = following = following + 1
                    state[LEFT, qubit] = graph.member_offsets[following + 1] - graph.member_offsets[following]
                    stack[height], height = qubit, height + 1
            if linked == 2 and graph.cost[block]:
                here, there = state[WIRE, graph.qubit[start]], state[WIRE, graph.qubit[start + 1]]
                state[FRESH, chip.edge_between[here, there]] = block
                tally.extra += graph.cost[block] * chip.extra[chip.edge_between[here, there]]
            done[block >> 6] |= 1 << (block & 63)
            now.high = max(now.high, block + 1)
            beam.log[block].turn, beam.log[block].step = tally.done, now.step
            tally.done += 1
            tally.stalled, tally.depth = 0, max(tally.depth, time)
    while tally.first < len(graph.level) and is_done(done, now.low, tally.first + 0):
        tally.first += 1


@subkernel
def _swap(graph: Graph, chip: Chip, beam: Beam, parent: int, slot: int, edge: int) -> None:
    """Make a state from its parent, and leave the two qubits on the stack."""
    beam.tallies[slot] = beam.tallies[parent]
    state, tally, source, now = beam.states[slot], beam.tallies[slot], beam.states[parent], beam.progress[0]
    for row in range(state.shape[0]):
        for column in range(state.shape[1]):
            state[row, column] = source[row, column]
    for word in range(now.low >> 6, (now.high >> 6) + 1):
        beam.done[slot, word] = beam.done[parent, word]
    here, there = chip.ends[edge, 0], chip.ends[edge, 1]
    price = swap_price(graph, state, edge, here, there)
    if price < 3:
        beam.log[state[FRESH, edge]].joined = now.step - 1
    state[TIME, here] = state[TIME, there] = time = max(state[TIME, here], state[TIME, there]) + price
    tally.key, state[FRESH, edge] = key_after(state, tally.key, here, there), NONE
    tally.cost += price
    tally.extra += price * chip.extra[edge]
    tally.stalled += 1
    tally.depth = max(tally.depth, time)
    beam.stack[0], beam.stack[1] = first, second = state[QUBIT, here], state[QUBIT, there]
    state[QUBIT, here], state[QUBIT, there] = second, first
    state[WIRE, first], state[WIRE, second] = there, here


@subkernel
def _survey(graph: Graph, beam: Beam, heuristic: Heuristic, base_slot: int) -> None:
    """Set the beam's bounds and horizon, and its winner if a state has finished."""
    now, blocks = beam.progress[0], len(graph.level)
    low, lead, least, now.latest = blocks, 0, WORST, 0
    for slot in range(base_slot, base_slot + now.size):
        tally = beam.tallies[slot]
        low, lead = min(low, tally.first), max(lead, tally.first)
        now.latest = max(now.latest, tally.depth)
        cost = tally.cost + tally.extra / PRICE_UNITS + heuristic.layer_cost * tally.depth
        if tally.first == blocks and cost < least:
            least, now.winner = cost, slot - base_slot
    now.low, now.horizon = low, lead
    if lead < blocks:
        now.base, reach = graph.level[lead], heuristic.reach
        while now.horizon < blocks and reach and graph.level[now.horizon] < now.base + len(heuristic.fading):
            reach -= graph.level[now.horizon] > now.base
            now.horizon += 1


@kernel
def advance(graph: Graph, chip: Chip, beam: Beam, heuristic: Heuristic, layers: Any, forced: bool) -> int:
    """Fill `layers` with SWAPs until a state finishes, and return how many. If `forced`, they are given."""
    now, width = beam.progress[0], layers.shape[1]
    for index in range(len(layers) + 1):
        old, new = width * (now.step & 1), width * (1 - (now.step & 1))
        if now.step == 0:
            _settle(graph, chip, beam, now.step, len(graph.first_run))
        _survey(graph, beam, heuristic, old)
        if now.winner != NONE or index == len(layers):
            return index
        size = int(forced)
        for slot in range(old, old + (0 if forced else now.size)):
            cost = _weigh_blocks(graph, chip, beam, heuristic, slot)
            _follow_first(graph, chip, beam, slot)
            size = _offer_swaps(graph, chip, beam, heuristic, slot, cost, layers[index], size)
        now.size, now.step = size, now.step + 1
        for place in range(size):
            entry = layers[index, place]
            _swap(graph, chip, beam, old + entry.parent, new + place, entry.move)
            _settle(graph, chip, beam, new + place, 2)
    return 0
