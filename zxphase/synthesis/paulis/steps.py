"""The kernel of the beam search for Pauli networks, on up to 63 wires."""

from typing import Any

from zxphase.runtime.bits import Words, popcount, trailing_zeros, without_lowest
from zxphase.runtime.jit import kernel, subkernel
from zxphase.runtime.shortlist import is_new, offer
from zxphase.synthesis.paulis.state import (
    FREE,
    HASH,
    KEYS,
    NONE,
    OF_X,
    OF_Z,
    VIEW,
    WORDS,
    Beam,
    Task,
    axis_at,
    count_blockers,
    key_after,
    moved_words,
    support_cost,
)

_REWARD = 20.0  # for a rotation done
_NET_REWARD = 12.0  # what is left of that once the others have moved up in rank
_LEAST_WEIGHT = 0.03


@subkernel
def _rate(task: Task, shared: Any, state: Any) -> float:
    """A state's score: its rotations' keys, with the most weight on the lowest."""
    cheapest, highest = FREE, 0
    for word in range(WORDS):
        left, ready = state.pending[word], 0
        while left:
            slot = 64 * word + trailing_zeros(left)
            blockers = count_blockers(shared, state, slot)
            key = shared.slot_key[slot] = min(2 * state.cost[slot] + task.delays[blockers], KEYS - 1)
            shared.key_count[key] += 1
            highest = max(highest, key)
            ready |= 0 if blockers else left & -left
            cheapest = cheapest if blockers else min(cheapest, state.cost[slot])
            left = without_lowest(left)
        shared.ready[word] = ready
    score, ranked, last_weighed = 0.0, 0, 0
    for key in range(highest + 1):
        count, shared.key_count[key] = shared.key_count[key], 0
        weight = task.rank_sums[ranked + count] - task.rank_sums[ranked]
        shared.key_weight[key] = weight / max(count, 1)
        last_weighed = key if shared.key_weight[key] > _LEAST_WEIGHT else last_weighed
        score, ranked = score + weight * key / 2, ranked + count
    _mark(shared, state, cheapest, last_weighed)
    return score + _REWARD * ranked


@subkernel
def _mark(shared: Any, state: Any, urgent_cost: int, last_weighed: int) -> None:
    for word in range(WORDS):
        urgent = weighed = 0
        for bit in range(64):
            urgent |= (state.cost[64 * word + bit] <= urgent_cost) << bit
            weighed |= (shared.slot_key[64 * word + bit] <= last_weighed) << bit
        shared.urgent[word], shared.weighed[word] = urgent & shared.ready[word], weighed & state.pending[word]


@subkernel
def _list_edges(task: Task, shared: Any, state: Any) -> None:
    """The edges on which a gate can make an urgent rotation cheaper, each under its lower wire."""
    neighbours, costs, complete = task.neighbours, task.costs, task.complete
    for word in range(WORDS):
        urgent = shared.urgent[word]
        while urgent:
            slot = 64 * word + trailing_zeros(urgent)
            urgent = without_lowest(urgent)
            wires = support = state.support[slot]
            while wires:
                wire, wires = trailing_zeros(wires), without_lowest(wires)
                others = neighbours[wire] & (support if complete else -1)
                while others:
                    other, others = trailing_zeros(others), without_lowest(others)
                    if support_cost(neighbours, costs, complete, support ^ 1 << other) < state.cost[slot]:
                        shared.partners[min(wire, other)] |= 1 << max(wire, other)


@subkernel
def _rate_edge(task: Task, shared: Any, state: Any, rows: Words, wire: int, other: int) -> int:
    """Fill in `change`. Return a bit for each of its entries in which an urgent rotation gets cheaper."""
    neighbours, costs, complete, helps = task.neighbours, task.costs, task.complete, 0
    for entry in range(32):
        shared.change[entry >> 4, entry >> 2 & 3, entry & 3] = 0.0
    for side in range(2):  # a wire's entry can flip where the other wire has one
        flipped, cause = (other, wire) if side else (wire, other)
        for word in range(WORDS):
            left = (rows[cause, 0, word] | rows[cause, 1, word]) & (
                shared.weighed[word] | shared.urgent[word]
            )
            shared.work += 10 * popcount(left)
            while left:
                bit, slot = left & -left, 64 * word + trailing_zeros(left)
                left ^= bit
                cost = support_cost(neighbours, costs, complete, state.support[slot] ^ 1 << flipped)
                change = shared.key_weight[shared.slot_key[slot]] * (cost - state.cost[slot])
                own, causing = axis_at(rows, flipped, slot), axis_at(rows, cause, slot)
                shared.change[side, own, causing] += change - (
                    _NET_REWARD if cost == 0 and shared.ready[word] & bit else 0.0
                )
                helps |= (cost < state.cost[slot] and shared.urgent[word] & bit != 0) << (
                    side << 4 | own << 2 | causing
                )
    return helps


@subkernel
def _spread_change(rows: Words, wire: int, axis: int, other: int, other_axis: int) -> int:
    """How many more of the closing Clifford's columns a gate puts on a wire."""
    change = 0
    for word in range(OF_X, HASH):
        x, z = moved_words(rows, wire, axis, other, other_axis, word)
        change += popcount(x | z) - popcount(rows[wire, 0, word] | rows[wire, 1, word])
    return change


@subkernel
def _offer_gates(task: Task, beam: Beam, place: int, edge: Any, score: float, layer: Any, size: int) -> int:
    """Offer the gates on an edge that help an urgent rotation, and return the next layer's size."""
    state, rows, change = beam.states[place], beam.rows[place], beam.shared[0].change
    wire, other, helps = edge
    lag = state.depth - max(state.time[wire], state.time[other])
    score += task.layer_cost * (state.depth + 1 / (1 + lag) ** 2)
    for move in range(9):
        axis, other_axis = move // 3 + 1, move % 3 + 1
        total, helping = score, 0
        for side in range(2):
            own, harmless = (other_axis, axis) if side else (axis, other_axis)
            for causing in harmless % 3 + 1, (harmless + 1) % 3 + 1:
                total += change[side, 0, causing] + change[side, own, causing]
                helping |= helps >> (side << 4 | causing) | helps >> (side << 4 | own << 2 | causing)
        if not helping & 1:
            continue
        total += task.steering * (
            _spread_change(rows, wire, axis, other, other_axis)
            + _spread_change(rows, other, other_axis, wire, axis)
        )
        if size < len(layer) or total < layer[0].score:
            key = key_after(state.key, rows, wire, axis, other, other_axis)
            if is_new(beam.seen, key ^ beam.shared[0].step):
                size = offer(
                    layer, size, total, place % len(layer), wire << 10 | axis << 8 | other << 2 | other_axis
                )
    return size


@subkernel
def _spread(rows: Words) -> int:
    bits = 0
    for wire in range(len(rows)):
        for word in range(OF_X, HASH):
            bits += popcount(rows[wire, 0, word] | rows[wire, 1, word])
    return bits


@subkernel
def _settle(beam: Beam, place: int) -> None:
    """Do the rotations that are alone on a wire and wait for none."""
    state, shared, again = beam.states[place], beam.shared[0], True
    while again:
        again = False
        for slot in range(VIEW):
            if state.cost[slot] == 0 and count_blockers(shared, state, slot) == 0:
                state.pending[slot >> 6] ^= 1 << (slot & 63)
                state.cost[slot], again = FREE, True
                wire, entry = trailing_zeros(state.support[slot]), beam.log[shared.rotation[slot]]
                entry.turn, entry.step = shared.logged, shared.step
                entry.wire, entry.axis = wire, axis_at(beam.rows[place], wire, slot)
                shared.logged += 1


@subkernel
def _enter(task: Task, beam: Beam, first: int, slot: int) -> None:
    """Put the next rotation in a free slot of every state."""
    shared, word, bit = beam.shared[0], slot >> 6, 1 << (slot & 63)
    x, z = task.operators[shared.entered, 0], task.operators[shared.entered, 1]
    shared.rotation[slot], shared.entered = shared.entered, shared.entered + 1
    for other in range(VIEW):
        shared.before[other, word] &= ~bit
        earlier = task.operators[shared.rotation[other]]
        clash = popcount(x & earlier[1] ^ z & earlier[0]) & 1
        shared.before[slot, other >> 6] = shared.before[slot, other >> 6] & ~(1 << (other & 63)) | clash << (
            other & 63
        )
    for place in range(first, first + shared.size):
        state, rows, support = beam.states[place], beam.rows[place], 0
        for wire in range(len(rows)):
            for half in range(2):
                entry = popcount(rows[wire, half, OF_X] & x ^ rows[wire, half, OF_Z] & z) & 1
                rows[wire, half, word] = rows[wire, half, word] & ~bit | bit & -entry
                support |= entry << wire
        state.pending[word] |= bit
        state.support[slot] = support
        state.cost[slot] = support_cost(task.neighbours, task.costs, task.complete, support)


@subkernel
def _refill(task: Task, beam: Beam, first: int) -> bool:
    """Fill the slots that no state needs, and say whether there were any."""
    shared, entered = beam.shared[0], beam.shared[0].entered
    for word in range(WORDS):
        free = -1
        for place in range(first, first + shared.size):
            free &= ~beam.states[place].pending[word]
        while free and shared.entered < len(task.operators):
            _enter(task, beam, first, 64 * word + trailing_zeros(free))
            free = without_lowest(free)
    return shared.entered > entered


@subkernel
def _apply(task: Task, beam: Beam, parent: int, place: int, move: int) -> None:
    wire, axis, other, other_axis = move >> 10, move >> 8 & 3, move >> 2 & 63, move & 3
    beam.states[place] = beam.states[parent]
    state, rows, old = beam.states[place], beam.rows[place], beam.rows[parent]
    for each in range(len(rows)):
        for word in range(HASH + 1):
            rows[each, 0, word], rows[each, 1, word] = old[each, 0, word], old[each, 1, word]
    state.key = key_after(state.key, old, wire, axis, other, other_axis)
    for here, own, there, causing in (wire, axis, other, other_axis), (other, other_axis, wire, axis):
        for word in range(HASH + 1):
            x, z = moved_words(old, here, own, there, causing, word)
            rows[here, 0, word], rows[here, 1, word] = x, z
            pending = state.pending[word] if word < WORDS else 0
            flipped = ((x | z) ^ (old[here, 0, word] | old[here, 1, word])) & pending
            while flipped:
                slot, flipped = 64 * word + trailing_zeros(flipped), without_lowest(flipped)
                state.support[slot] ^= 1 << here
                state.cost[slot] = support_cost(
                    task.neighbours, task.costs, task.complete, state.support[slot]
                )
    state.time[wire] = state.time[other] = max(state.time[wire], state.time[other]) + 1
    state.depth = max(state.depth, state.time[wire])


@subkernel
def _idle_state(beam: Beam, first: int) -> int:
    """A state that has done all in view, or NONE."""
    for place in range(first, first + beam.shared[0].size):
        pending = 0
        for word in range(WORDS):
            pending |= beam.states[place].pending[word]
        if not pending:
            return place
    return NONE


@kernel
def advance(task: Task, beam: Beam, layers: Any, forced: bool) -> int:
    """Fill `layers` with gates until a state is idle, and return how many. If `forced`, they are given."""
    shared, width = beam.shared[0], layers.shape[1]
    for index in range(len(layers) + 1):
        old, new, settling = width * (shared.step & 1), width * (1 - (shared.step & 1)), True
        while settling:
            _refill(task, beam, old)
            for place in range(old, old + shared.size):
                _settle(beam, place)
            shared.winner = _idle_state(beam, old)
            settling = (forced or shared.winner != NONE) and _refill(task, beam, old)
        if shared.winner != NONE or index == len(layers):
            return index
        size = int(forced)
        for place in range(old, old + (0 if forced else shared.size)):
            state, rows = beam.states[place], beam.rows[place]
            score = _rate(task, shared, state) + task.steering * _spread(rows)
            _list_edges(task, shared, state)
            for wire in range(len(rows)):
                while shared.partners[wire]:
                    other = trailing_zeros(shared.partners[wire])
                    shared.partners[wire] ^= 1 << other
                    helps = _rate_edge(task, shared, state, rows, wire, other)
                    size = _offer_gates(task, beam, place, (wire, other, helps), score, layers[index], size)
        shared.work += 2500 * shared.size
        shared.size, shared.step = size, shared.step + 1
        for place in range(size):
            entry = layers[index, place]
            _apply(task, beam, old + entry.parent, new + place, entry.move)
    return 0
