"""A beam search for the fewest gates that do a window's events and restore its targets."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import (
    Words,
    plus,
    popcount,
    random_below,
    random_word,
    shift_right,
    times,
    trailing_zeros,
    without_lowest,
)
from zxphase.runtime.jit import subkernel
from zxphase.search.windows.table import MAX_WIDTH, axis_at, conjugate

MAX_GATES = 20
MAX_BEAM = 64
BARE = 1 << 10  # in a move that is only a rotation about its two axes
_WORST = 1 << 40
_FRONT = 4  # the first pending events, which count triple

STATE = np.dtype(
    [
        ("x", np.int64, (MAX_WIDTH,)),
        ("z", np.int64, (MAX_WIDTH,)),
        ("pending", np.int64),  # mask of events
        ("parent", np.int64),  # its place in the layer before
        ("move", np.int64),
    ]
)
BEAM = np.dtype(
    [
        ("width", np.int64),
        ("target_weight", np.int64),
        ("event_weight", np.int64),
        ("bit_weight", np.int64),
        ("noise", np.int64),  # mask
        ("size", np.int64),  # of the next layer, whose candidates follow
        ("worst", np.int64),
        ("bar", np.int64),  # the score that a candidate must beat
        ("solutions", np.int64),  # how many this layer has met, and the choice drawn among them
        ("solution", np.int64),
        ("score", np.int64, (MAX_BEAM,)),
        ("key", np.int64, (MAX_BEAM,)),
        ("choice", np.int64, (MAX_BEAM,)),  # parent << 16 | move
        ("pending", np.int64, (MAX_BEAM,)),
        ("support", np.int64, (MAX_WIDTH,)),  # of each slot, in the state that is being expanded
        ("edge", np.int64, (MAX_WIDTH * MAX_WIDTH,)),  # first slot << 3 | second slot
        ("path", np.int64, (MAX_GATES + 1,)),  # the moves of the solution
    ]
)


class _Totals(NamedTuple):
    """What a state's score is made of, summed over its slots."""

    wrong: int  # slots; see `_is_wrong`
    strays: int  # target bits
    bits: int  # of events
    front: int  # mask of the first pending events


@subkernel
def unpack_move(move: int) -> tuple[int, int, int, int]:
    """A move's first slot and axis, and its second slot and axis."""
    return move >> 7 & 7, move >> 5 & 3, move >> 2 & 7, move & 3


@subkernel
def opposed(axis: int) -> int:
    """The axis of an iSWAP's first gate, from that of its second, which is the move's own."""
    return axis % 3 + 1


@subkernel
def apply_move(table: Any, move: int, swaps: int) -> None:
    first, first_axis, second, second_axis = unpack_move(move)
    if swaps:
        conjugate(table, first, opposed(first_axis), second, opposed(second_axis))
    if move & BARE == 0:
        conjugate(table, first, first_axis, second, second_axis)


@subkernel
def first_ready(window: Any, pending: int, events: int) -> int:
    """The first of these events that waits for no other, as a mask."""
    while events and window.before[trailing_zeros(events)] & pending:
        events = without_lowest(events)
    return events & -events


@subkernel
def _after_events(window: Any, pending: int, alone: int) -> int:
    """What stays pending when the events in `alone` are done as far as their order allows."""
    while alone:
        event = trailing_zeros(alone)
        if window.before[event] & pending | window.along[event] & ~alone == 0:
            pending ^= alone & -alone
        alone = without_lowest(alone)
    return pending


@subkernel
def pending_after(window: Any, table: Any, pending: int) -> int:
    some = many = 0
    for slot in range(window.width):
        support = table.x[slot] | table.z[slot]
        many |= support & (some | window.banned[slot])
        some |= support
    return _after_events(window, pending, pending & ~many)


@subkernel
def _front(pending: int) -> int:
    rest = pending
    for _ in range(_FRONT):
        rest = without_lowest(rest)
    return pending ^ rest


@subkernel
def _slot_key(x: int, z: int, slot: int) -> int:
    """A hash of one slot's words that ignores its local basis."""
    y = x ^ z
    mixed = plus(times(min(x, z, y), 6364136223846793005), max(x, z, y))
    mixed = times(mixed, -7046029254386353131 + 1000000 * slot)
    return times(mixed ^ shift_right(mixed, 29), -4658895280553007687)


@subkernel
def _offer(beam: Any, score: int, key: int, choice: int, pending: int) -> int:
    """Put a candidate in the next layer unless it is there, and return the score to beat."""
    known = False
    for place in range(beam.size):
        known |= beam.key[place] == key
    if not known:
        place = beam.size if beam.size < beam.width else beam.worst
        beam.size = min(beam.size + 1, beam.width)
        beam.score[place], beam.key[place] = score << 6 | place, key
        beam.choice[place], beam.pending[place] = choice, pending
        highest = 0
        for place in range(beam.size):
            highest = max(highest, beam.score[place])
        beam.worst = highest & 63
    return beam.score[beam.worst] >> 6 if beam.size == beam.width else _WORST


@subkernel
def _is_wrong(window: Any, slot: int, support: int) -> int:
    """Whether a slot holds anything but one qubit's two targets, at a place where they may end."""
    held = support & (1 << 2 * window.width) - 1
    return (popcount(held) != 2) | (held & window.banned[slot] != 0)


@subkernel
def _strays(window: Any, slot: int, support: int) -> int:
    return popcount(support & window.stray[slot]) + popcount(support & window.far[slot])


@subkernel
def _event_bits(support: int, pending: int, front: int) -> int:
    return popcount(support & pending) + 2 * popcount(support & front)


@subkernel
def _cascade(window: Any, beam: Any, first: int, second: int, new_a: int, new_b: int, left: int) -> Any:
    """Do the events that another has freed. Return what is left, its front, and its bits elsewhere."""
    some, many = new_a | new_b, new_a & (new_b | window.banned[first]) | new_b & window.banned[second]
    for slot in range(window.width):
        support = beam.support[slot] if slot != first and slot != second else 0
        many |= support & (some | window.banned[slot])
        some |= support
    left = _after_events(window, left, left & ~many)
    front, bits = _front(left), 0
    for slot in range(window.width):
        bits += _event_bits(beam.support[slot] if slot != first and slot != second else 0, left, front)
    return left, front, bits


@subkernel
def _key_after(state: Any, width: int, live: int, first: int, second: int, words: Any) -> int:
    """A hash of the live columns, with new x and z `words` on two slots."""
    key, (on_first, on_second) = live, words
    for slot in range(width):
        x, z = state.x[slot], state.z[slot]
        x, z = on_first if slot == first else on_second if slot == second else (x, z)
        key = plus(key, _slot_key(x & live, z & live, slot))
    return key


@subkernel
def _totals(window: Any, beam: Any, state: Any) -> _Totals:
    """Add up a state's slots, and note their supports in `beam`."""
    front, wrong, strays, bits = _front(state.pending), 0, 0, 0
    for slot in range(window.width):
        support = beam.support[slot] = state.x[slot] | state.z[slot]
        wrong += _is_wrong(window, slot, support)
        strays += _strays(window, slot, support)
        bits += _event_bits(support, state.pending, front)
    return _Totals(wrong, strays, bits, front)


@subkernel
def _without(window: Any, beam: Any, pending: int, totals: _Totals, first: int, second: int) -> _Totals:
    """The totals without two slots."""
    wrong, strays, bits, front = totals
    old_a, old_b = beam.support[first], beam.support[second]
    wrong -= _is_wrong(window, first, old_a) + _is_wrong(window, second, old_b)
    strays -= _strays(window, first, old_a) + _strays(window, second, old_b)
    bits -= _event_bits(old_a, pending, front) + _event_bits(old_b, pending, front)
    return _Totals(wrong, strays, bits, front)


@subkernel
def _local_events(window: Any, beam: Any, pending: int, first: int, second: int) -> int:
    """The pending events that lie on two slots alone."""
    elsewhere = 0
    for slot in range(window.width):
        elsewhere |= beam.support[slot] if slot != first and slot != second else 0
    return pending & ~elsewhere


@subkernel
def _score(beam: Any, left: int, bits: int, strays: int, noise: int) -> int:
    score = beam.target_weight * strays + beam.event_weight * popcount(left)
    return int(score + beam.bit_weight * bits + (noise & beam.noise))


@subkernel
def _note_solution(beam: Any, choice: int, rng: Words) -> None:
    beam.solutions += 1
    beam.solution = beam.solution if random_below(rng, beam.solutions) else choice


@subkernel
def _try_gates(window: Any, beam: Any, state: Any, edge: Any, totals: Any, limit: int, rng: Words) -> None:
    """Offer the nine gates on an edge, unless more than `limit` slots stay wrong."""
    parent, first, second = edge
    rest = _without(window, beam, state.pending, totals, first, second)
    if rest.wrong > limit:
        return
    local = _local_events(window, beam, state.pending, first, second)
    pending, bar, width, swaps = state.pending, beam.bar, window.width, window.swaps != 0
    targets = (1 << 2 * width) - 1
    ban_a, ban_b = window.banned[first], window.banned[second]
    xa, za, xb, zb = state.x[first], state.z[first], state.x[second], state.z[second]
    noise, paired = random_word(rng), local & window.portable & beam.support[first] & beam.support[second]
    # Each axis with the columns that anticommute with it, and those that hold it otherwise.
    for axis_a, clash_a, along_a in (1, za, xa), (2, xa, za), (3, xa ^ za, xa):
        for axis_b, clash_b, along_b in (1, zb, xb), (2, xb, zb), (3, xb ^ zb, xb):
            new_a, new_b = clash_a | (along_a ^ clash_b), clash_b | (along_b ^ clash_a)
            new_a, new_b = (new_b, new_a) if swaps else (new_a, new_b)
            if limit < width and (
                rest.wrong + _is_wrong(window, first, new_a) + _is_wrong(window, second, new_b) > limit
            ):
                continue
            left = (
                pending ^ first_ready(window, pending, paired & ~(clash_a | clash_b)) if paired else pending
            )
            left = _after_events(window, left, local & (new_a ^ new_b) & ~(new_a & ban_a | new_b & ban_b))
            front, bits = rest.front, rest.bits
            if left != pending:
                left, front, bits = _cascade(window, beam, first, second, new_a, new_b, left)
            bits += _event_bits(new_a, left, front) + _event_bits(new_b, left, front)
            strays = rest.strays + _strays(window, first, new_a) + _strays(window, second, new_b)
            noise >>= 6
            score = _score(beam, left, bits, strays, noise)
            choice = parent << 16 | first << 7 | axis_a << 5 | second << 2 | axis_b
            if left == 0 and rest.wrong == 0 and (new_a & (new_b | ban_a) | new_b & ban_b) & targets == 0:
                _note_solution(beam, choice, rng)
            if score < bar:
                words = (clash_a, along_a ^ clash_b), (clash_b, along_b ^ clash_a)
                words = words[::-1] if swaps else words
                key = _key_after(state, width, left | targets, first, second, words)
                bar = beam.bar = _offer(beam, score, key, choice, left)


@subkernel
def _try_rotation(window: Any, beam: Any, state: Any, edge: Any, totals: Any, limit: int, rng: Words) -> None:
    """Offer a rotation about both qubits of an edge, as a gate that changes nothing else."""
    parent, first, second = edge
    here, there = beam.support[first], beam.support[second]
    local = _local_events(window, beam, state.pending, first, second)
    event = first_ready(window, state.pending, local & window.portable & here & there)
    if event == 0 or totals.wrong > limit:
        return
    left, front, bits = _cascade(window, beam, first, second, here, there, state.pending ^ event)
    bits += _event_bits(here, left, front) + _event_bits(there, left, front)
    column = trailing_zeros(event)
    choice = parent << 16 | BARE | first << 7 | second << 2
    choice |= axis_at(state, first, column) << 5 | axis_at(state, second, column)
    if left == 0 and totals.wrong == 0:
        _note_solution(beam, choice, rng)
    score = _score(beam, left, bits, totals.strays, random_word(rng))
    if score < beam.bar:
        words = (state.x[first], state.z[first]), (state.x[second], state.z[second])
        key = _key_after(state, window.width, left | (1 << 2 * window.width) - 1, first, second, words)
        beam.bar = _offer(beam, score, key, choice, left)


@subkernel
def _list_edges(window: Any, beam: Any, distances: NDArray[np.int16]) -> int:
    edges = 0
    for first in range(window.width):
        for second in range(first + 1, window.width):
            beam.edge[edges] = first << 3 | second
            edges += distances[window.wire[first], window.wire[second]] == 1
    return edges


@subkernel
def _set_root(window: Any, root: Any) -> bool:
    """Copy the window's table, and say whether it needs no gate at all."""
    wrong = 0
    for slot in range(window.width):
        root.x[slot], root.z[slot] = window.x[slot], window.z[slot]
        wrong += _is_wrong(window, slot, root.x[slot] | root.z[slot])
    root.pending = pending_after(window, window, window.events)
    return wrong == 0 and root.pending == 0


@subkernel
def _make_layer(beam: Any, layers: Any, depth: int, swaps: int) -> None:
    for place in range(beam.size):
        layers[depth + 1, place] = layers[depth, beam.choice[place] >> 16]
        state = layers[depth + 1, place]
        state.parent, state.move = beam.choice[place] >> 16, beam.choice[place] & 0xFFFF
        state.pending = beam.pending[place]
        apply_move(state, state.move, swaps)


@subkernel
def _trace_path(beam: Any, layers: Any, depth: int) -> None:
    choice = beam.solution
    for step in range(depth, -1, -1):
        beam.path[step] = choice & 0xFFFF
        state = layers[step, choice >> 16]
        choice = state.parent << 16 | state.move


@subkernel
def search(window: Any, beam: Any, layers: Any, distances: NDArray[np.int16], budget: int, rng: Words) -> int:
    """Find at most `budget` gates. Return how many, or -1; `beam.path` gets them.

    A budget above the window's own count asks for a step uphill: the first gate is then drawn at random.
    """
    if _set_root(window, layers[0, 0]):
        return 0
    beam.size, edges = 1, _list_edges(window, beam, distances)
    for depth in range(budget):
        parents, beam.size, beam.bar, beam.solutions = beam.size, 0, _WORST, 0
        for parent in range(parents):
            state = layers[depth, parent]
            totals = _totals(window, beam, state)
            for index in range(edges):
                edge = parent, beam.edge[index] >> 3, beam.edge[index] & 7
                _try_gates(window, beam, state, edge, totals, 2 * (budget - depth - 1), rng)
                if window.portable:
                    _try_rotation(window, beam, state, edge, totals, 2 * (budget - depth - 1), rng)
        if beam.solutions:
            _trace_path(beam, layers, depth)
            return depth + 1
        if depth == 0 and budget > window.moves and beam.size:
            place = random_below(rng, beam.size)
            beam.choice[0], beam.pending[0], beam.size = beam.choice[place], beam.pending[place], 1
        _make_layer(beam, layers, depth, window.swaps)
    return -1
