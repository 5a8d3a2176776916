"""The kernel of the router: a beam over SWAPs, in which a block acts as soon as it can."""

from typing import Any

from zxphase.core.jit import kernel, subkernel
from zxphase.routing.swaps.scores import follow_first, offer_swaps, weigh_blocks
from zxphase.routing.swaps.state import (
    COST,
    COUNTERS,
    DEPTH,
    DONE,
    EXTRA,
    FIRST,
    FRESH,
    KEY,
    LAST_RUN,
    LEFT,
    NONE,
    PRICE_UNITS,
    QUBIT,
    RUN,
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


@subkernel
def _settle(graph: Graph, chip: Chip, beam: Beam, slot: int, height: int) -> None:
    """Let every block act that can, starting from the qubits on the stack."""
    state, done, now, stack = beam.states[slot], beam.done[slot], beam.progress[0], beam.stack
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
                state[COUNTERS, EXTRA] += graph.cost[block] * chip.extra[chip.edge_between[here, there]]
            done[block >> 6] |= 1 << (block & 63)
            now.high = max(now.high, block + 1)
            beam.log[block, 0], beam.log[block, 1] = state[COUNTERS, DONE], now.step
            state[COUNTERS, DONE] += 1
            state[COUNTERS, STALLED], state[COUNTERS, DEPTH] = 0, max(state[COUNTERS, DEPTH], time)
    while state[COUNTERS, FIRST] < len(graph.level) and is_done(done, now.low, state[COUNTERS, FIRST] + 0):
        state[COUNTERS, FIRST] += 1


@subkernel
def _swap(graph: Graph, chip: Chip, beam: Beam, parent: int, slot: int, edge: int) -> None:
    """Make a state from its parent, and leave the two qubits on the stack."""
    state, source, now = beam.states[slot], beam.states[parent], beam.progress[0]
    for row in range(state.shape[0]):
        for column in range(state.shape[1]):
            state[row, column] = source[row, column]
    for word in range(now.low >> 6, (now.high >> 6) + 1):
        beam.done[slot, word] = beam.done[parent, word]
    here, there = chip.ends[edge, 0], chip.ends[edge, 1]
    price = swap_price(graph, state, edge, here, there)
    if price < 3:
        beam.log[state[FRESH, edge], 2] = now.step - 1
    state[TIME, here] = state[TIME, there] = time = max(state[TIME, here], state[TIME, there]) + price
    state[COUNTERS, KEY], state[FRESH, edge] = key_after(state, here, there), NONE
    state[COUNTERS, COST] += price
    state[COUNTERS, EXTRA] += price * chip.extra[edge]
    state[COUNTERS, STALLED] += 1
    state[COUNTERS, DEPTH] = max(state[COUNTERS, DEPTH], time)
    beam.stack[0], beam.stack[1] = first, second = state[QUBIT, here], state[QUBIT, there]
    state[QUBIT, here], state[QUBIT, there], state[WIRE, first], state[WIRE, second] = (
        second,
        first,
        there,
        here,
    )


@subkernel
def _survey(graph: Graph, beam: Beam, heuristic: Heuristic, base_slot: int) -> None:
    """Set the beam's bounds and horizon, and its winner if a state has finished."""
    now, blocks = beam.progress[0], len(graph.level)
    low, lead, least, now.latest = blocks, 0, WORST, 0
    for slot in range(base_slot, base_slot + now.size):
        counters = beam.states[slot, COUNTERS]
        low, lead, now.latest = (
            min(low, counters[FIRST]),
            max(lead, counters[FIRST]),
            max(now.latest, counters[DEPTH]),
        )
        cost = counters[COST] + counters[EXTRA] / PRICE_UNITS + heuristic.layer_cost * counters[DEPTH]
        if counters[FIRST] == blocks and cost < least:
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
            cost = weigh_blocks(graph, chip, beam, heuristic, slot)
            follow_first(graph, chip, beam, beam.states[slot])
            size = offer_swaps(graph, chip, beam, heuristic, slot, cost, layers[index], size)
        now.size, now.step = size, now.step + 1
        for place in range(size):
            _swap(
                graph,
                chip,
                beam,
                old + layers[index, place].parent,
                new + place,
                layers[index, place].move,
            )
            _settle(graph, chip, beam, new + place, 2)
    return 0
