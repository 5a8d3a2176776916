"""The kernel of the beam search for Pauli networks, on up to 63 wires."""

from typing import Any

from zxphase.core.bits import popcount, trailing_zeros, without_lowest
from zxphase.core.jit import kernel, subkernel
from zxphase.synthesis.paulis.scores import list_edges, offer_gates, rate, rate_edge, spread
from zxphase.synthesis.paulis.state import (
    FREE,
    HASH,
    NONE,
    OF_X,
    OF_Z,
    VIEW,
    WORDS,
    Beam,
    Task,
    axis_at,
    count_blockers,
    key_change,
    moved_words,
    support_cost,
)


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
                entry[0], entry[1], entry[2], entry[3] = (
                    shared.logged,
                    shared.step,
                    wire,
                    axis_at(beam.rows[place], wire, slot),
                )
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
        state.support[slot], state.cost[slot] = (
            support,
            support_cost(task.neighbours, task.costs, task.complete, support),
        )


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
    state.key ^= key_change(old, wire, axis, other, other_axis) ^ key_change(
        old, other, other_axis, wire, axis
    )
    for here, here_axis, there, there_axis in (
        (wire, axis, other, other_axis),
        (other, other_axis, wire, axis),
    ):
        for word in range(HASH + 1):
            x, z = moved_words(old, here, here_axis, there, there_axis, word)
            rows[here, 0, word], rows[here, 1, word] = x, z
            flipped = (
                ((x | z) ^ (old[here, 0, word] | old[here, 1, word])) & state.pending[word]
                if word < WORDS
                else 0
            )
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
            score = rate(task, shared, state) + task.steering * spread(rows)
            list_edges(task, shared, state)
            for wire in range(len(rows)):
                while shared.partners[wire]:
                    other = trailing_zeros(shared.partners[wire])
                    shared.partners[wire] ^= 1 << other
                    helps = rate_edge(task, shared, state, rows, wire, other)
                    size = offer_gates(task, beam, place, (wire, other, helps), score, layers[index], size)
        shared.work += 2500 * shared.size
        shared.size, shared.step = size, shared.step + 1
        for place in range(size):
            _apply(
                task,
                beam,
                old + layers[index, place].parent,
                new + place,
                layers[index, place].move,
            )
    return 0
