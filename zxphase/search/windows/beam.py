"""A beam search for the fewest gates that do a window's events and restore its targets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zxphase.core.bits import Words, popcount, random_below, random_word, shift_right, trailing_zeros
from zxphase.core.jit import subkernel
from zxphase.search.windows.table import MAX_WIDTH, conjugate

MAX_GATES = 20
MAX_BEAM = 64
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
        ("score", np.int64, (MAX_BEAM,)),
        ("key", np.int64, (MAX_BEAM,)),
        ("choice", np.int64, (MAX_BEAM,)),  # parent << 16 | move
        ("pending", np.int64, (MAX_BEAM,)),
        ("support", np.int64, (MAX_WIDTH,)),
        ("path", np.int64, (MAX_GATES + 1,)),  # the moves of the solution
    ]
)


@subkernel
def unpack_move(move: int) -> tuple[int, int, int, int]:
    """A move's first slot and axis, and its second slot and axis."""
    return move >> 7, move >> 5 & 3, move >> 2 & 7, move & 3


@subkernel
def _after_events(window: Any, pending: int, alone: int) -> int:
    """What stays pending when the events in `alone` are done as far as their order allows."""
    while alone:
        if window.before[trailing_zeros(alone)] & pending == 0:
            pending ^= alone & -alone
        alone &= alone - 1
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
        rest &= rest - 1
    return pending ^ rest


@subkernel
def _slot_key(x: int, z: int, slot: int) -> int:
    """A hash of one slot's words that ignores its local basis."""
    y = x ^ z
    mixed = (min(x, z, y) * 6364136223846793005 + max(x, z, y)) * (-7046029254386353131 + 1000000 * slot)
    return (mixed ^ shift_right(mixed, 29)) * -4658895280553007687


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
def search(window: Any, beam: Any, layers: Any, distances: NDArray[np.int16], budget: int, rng: Words) -> int:
    """Find at most `budget` gates. Return how many, or -1; `beam.path` gets them.

    A budget above the window's own count asks for a step uphill: the first gate is then drawn at random.
    """
    width = window.width
    targets = (1 << 2 * width) - 1
    root = layers[0, 0]
    wrong = 0
    for slot in range(width):
        root.x[slot], root.z[slot] = window.x[slot], window.z[slot]
        support = (root.x[slot] | root.z[slot]) & targets
        wrong += popcount(support) != 2 or support & window.banned[slot] != 0
    root.pending = pending_after(window, window, window.events)
    if wrong == 0 and root.pending == 0:
        return 0
    size = 1
    for depth in range(budget):
        beam.size = 0
        bar, solution, solutions = _WORST, 0, 0
        may_be_wrong = 2 * (budget - depth - 1)
        for parent in range(size):
            state = layers[depth, parent]
            pending = state.pending
            front = _front(pending)
            wrong = strays = bits = 0
            for slot in range(width):
                support = beam.support[slot] = state.x[slot] | state.z[slot]
                wrong += (popcount(support & targets) != 2) | (support & targets & window.banned[slot] != 0)
                strays += popcount(support & window.stray[slot]) + popcount(support & window.far[slot])
                bits += popcount(support & pending) + 2 * popcount(support & front)
            for first in range(width):
                for second in range(first + 1, width):
                    if distances[window.wire[first], window.wire[second]] != 1:
                        continue
                    ban_a, ban_b = window.banned[first], window.banned[second]
                    stray_a, stray_b = window.stray[first], window.stray[second]
                    far_a, far_b = window.far[first], window.far[second]
                    old_a, old_b = beam.support[first], beam.support[second]
                    rest_wrong = wrong - ((popcount(old_a & targets) != 2) | (old_a & targets & ban_a != 0))
                    rest_wrong -= (popcount(old_b & targets) != 2) | (old_b & targets & ban_b != 0)
                    if rest_wrong > may_be_wrong:
                        continue
                    rest_strays = strays - popcount(old_a & stray_a) - popcount(old_a & far_a)
                    rest_strays -= popcount(old_b & stray_b) + popcount(old_b & far_b)
                    rest_bits = bits - popcount(old_a & pending) - 2 * popcount(old_a & front)
                    rest_bits -= popcount(old_b & pending) + 2 * popcount(old_b & front)
                    elsewhere = 0
                    for slot in range(width):
                        elsewhere |= beam.support[slot] if slot != first and slot != second else 0
                    local = pending & ~elsewhere
                    xa, za, xb, zb = state.x[first], state.z[first], state.x[second], state.z[second]
                    noise = random_word(rng)
                    # Each axis with the columns that anticommute with it, and those that hold it otherwise.
                    for axis_a, clash_a, along_a in (1, za, xa), (2, xa, za), (3, xa ^ za, xa):
                        for axis_b, clash_b, along_b in (1, zb, xb), (2, xb, zb), (3, xb ^ zb, xb):
                            new_a, new_b = clash_a | (along_a ^ clash_b), clash_b | (along_b ^ clash_a)
                            now_wrong = rest_wrong
                            if may_be_wrong < width:
                                now_wrong += (popcount(new_a & targets) != 2) | (new_a & targets & ban_a != 0)
                                now_wrong += (popcount(new_b & targets) != 2) | (new_b & targets & ban_b != 0)
                                if now_wrong > may_be_wrong:
                                    continue
                            alone = local & (new_a ^ new_b) & ~(new_a & ban_a | new_b & ban_b)
                            left = _after_events(window, pending, alone)
                            new_front = front
                            new_bits = rest_bits
                            if left != pending:
                                some, many = new_a | new_b, new_a & (new_b | ban_a) | new_b & ban_b
                                for slot in range(width):
                                    support = beam.support[slot] if slot != first and slot != second else 0
                                    many |= support & (some | window.banned[slot])
                                    some |= support
                                left = _after_events(window, left, left & ~many)
                                new_front = _front(left)
                                new_bits = 0
                                for slot in range(width):
                                    support = beam.support[slot] if slot != first and slot != second else 0
                                    new_bits += popcount(support & left) + 2 * popcount(support & new_front)
                            new_bits += popcount(new_a & left) + 2 * popcount(new_a & new_front)
                            new_bits += popcount(new_b & left) + 2 * popcount(new_b & new_front)
                            new_strays = rest_strays + popcount(new_a & stray_a) + popcount(new_a & far_a)
                            new_strays += popcount(new_b & stray_b) + popcount(new_b & far_b)
                            noise >>= 6
                            score = beam.target_weight * new_strays + beam.event_weight * popcount(left)
                            score += beam.bit_weight * new_bits + (noise & beam.noise)
                            if score >= bar and left:
                                continue
                            choice = parent << 16 | first << 7 | axis_a << 5 | second << 2 | axis_b
                            if left == 0 and rest_wrong == 0:
                                held_a, held_b = new_a & targets, new_b & targets
                                if held_a & (held_b | ban_a) | held_b & ban_b == 0:
                                    solutions += 1
                                    solution = solution if random_below(rng, solutions) else choice
                            if score >= bar:
                                continue
                            live = key = left | targets
                            for slot in range(width):
                                x, z = state.x[slot], state.z[slot]
                                x, z = (clash_a, along_a ^ clash_b) if slot == first else (x, z)
                                x, z = (clash_b, along_b ^ clash_a) if slot == second else (x, z)
                                key += _slot_key(x & live, z & live, slot)
                            bar = _offer(beam, score, key, choice, left)
        if solutions:
            for step in range(depth, -1, -1):
                beam.path[step] = solution & 0xFFFF
                state = layers[step, solution >> 16]
                solution = state.parent << 16 | state.move
            return depth + 1
        size = beam.size
        if depth == 0 and budget > window.gates and size:
            place = random_below(rng, size)
            beam.choice[0], beam.pending[0], size = beam.choice[place], beam.pending[place], 1
        for place in range(size):
            layers[depth + 1, place] = layers[depth, beam.choice[place] >> 16]
            state = layers[depth + 1, place]
            state.parent, state.move = beam.choice[place] >> 16, beam.choice[place] & 0xFFFF
            state.pending = beam.pending[place]
            first, axis_a, second, axis_b = unpack_move(state.move)
            conjugate(state, first, axis_a, second, axis_b)
    return -1
