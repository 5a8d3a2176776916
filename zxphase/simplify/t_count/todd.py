"""TODD (Heyfron and Campbell, arXiv:1712.01557): shift some of a table's parities so that others cancel.

For each z that is the sum of two parities, 64 random subsets y are scored at once, one in each bit of a word.
"""

from typing import NamedTuple

import numpy as np

from zxphase.runtime.bits import Words, random_below, random_word, scramble, trailing_zeros
from zxphase.runtime.jit import kernel, subkernel
from zxphase.simplify.t_count.dependencies import (
    Dependencies,
    eliminate,
    fast_todd_subsets,
    hash_residues,
    new_dependencies,
)
from zxphase.synthesis.bitsets import has, zeros

_SHIFT, _SCORE, _WORK = range(3)
_NO_MOVE = -(1 << 40)
_TIES = 1 << 20  # a score is the gain times this, plus a random number
_CHOICES = 24  # FastTODD takes the best of this many moves that gain
_SPARE = 4  # how far a walk may grow its table


class _Space(NamedTuple):
    """Room for a descent on up to m parities of n bits. A pair of them is `first << 16 | second`."""

    parities: Words  # (m,)
    found: Dependencies
    slots: Words  # (a power of two above m * m,) a hash table from z to its place in `heads`, plus 1
    heads: Words  # (m * m / 2,) for each z, one pair with that sum
    links: Words  # (m, m) the next pair with the same sum, or 0
    tohpe: Words  # (m,) which of the 64 samples of TOHPE's subsets hold each parity
    masks: Words  # (n,) the samples that each of FastTODD's subsets is added to
    gains: Words  # (64,)
    chosen: Words  # (2, m) the subset of the best move, and one on trial
    move: Words  # indexed by _SHIFT, _SCORE and _WORK
    rng: Words


class Descent(NamedTuple):
    parities: list[int]  # the smallest table met
    work: int  # about one unit a nanosecond
    rigid: bool  # whether the table allows no move at all


def descend(parities: list[int], rank: int, patience: int, work: int, seed: int) -> Descent:
    """Reduce distinct, nonzero parities. Up to `patience` moves in a row may gain nothing."""
    size, room = len(parities) + 1, len(parities) + 1 + _SPARE
    space = _Space(
        parities=np.array([0, *parities] + [0] * _SPARE, np.int64),
        found=new_dependencies(room, rank),
        slots=zeros(1 << (room * room).bit_length()),
        heads=zeros(room * room // 2),
        links=zeros(room, room),
        tohpe=zeros(room),
        masks=zeros(rank),
        gains=zeros(64),
        chosen=zeros(2, room),
        move=zeros(3),
        rng=np.array([seed], np.int64),
    )
    best, idle, rigid = parities, 0, True
    while idle <= patience and size < room and space.move[_WORK] < work:
        size = _step(space, size)
        if not size:
            break
        rigid, idle = False, idle + 1
        if size <= len(best):
            best, idle = space.parities[1:size].tolist(), 0
    return Descent(best, int(space.move[_WORK]), rigid)


@kernel
def _step(space: _Space, size: int) -> int:
    """Make the best move found, by TOHPE if that gains. Returns the new size, or 0 if there is no move."""
    parities, rank = space.parities[:size], len(space.masks)
    nullity = eliminate(space.found, parities)
    shifts = _group_pairs(space, size)
    _sample_tohpe(space, size)
    space.move[_SCORE] = _NO_MOVE
    space.move[_WORK] += 20_000 + size * size * (20 + rank // 2)
    for stage in range(0 if nullity else 1, 2):
        if space.move[_SCORE] >= _TIES:
            break
        if stage:
            hash_residues(space.found, parities, space.rng)
        choices = 0
        for index in range(shifts):
            pair, extra = space.heads[index], 0
            if stage:
                shift = parities[pair >> 16] ^ parities[pair & 0xFFFF]
                extra = fast_todd_subsets(space.found, pair >> 16, pair & 0xFFFF, shift)
                space.move[_WORK] += rank * rank * (1 + extra) // 2
            if extra or not stage:
                choices += _consider(space, size, pair, extra) > 0
            if stage and choices == _CHOICES:
                break
    return 0 if space.move[_SCORE] == _NO_MOVE else _apply(space, size)


@subkernel
def _group_pairs(space: _Space, size: int) -> int:
    """Chain the pairs by their sum, and shuffle the chains. A pair with the zero parity leads its chain."""
    parities, slots, heads, count, last = space.parities, space.slots, space.heads, 0, 1
    while last < size * size:
        last = 2 * last + 1
    for slot in range(last + 1):
        slots[slot] = 0
    for first in range(size - 1, -1, -1):
        for second in range(first + 1, size):
            shift = parities[first] ^ parities[second]
            slot, previous = scramble(shift) & last, 0
            while slots[slot]:
                pair = heads[slots[slot] - 1]
                if parities[pair >> 16] ^ parities[pair & 0xFFFF] == shift:
                    previous = pair
                    break
                slot = (slot + 1) & last
            if not previous:
                count += 1
                slots[slot] = count
            space.links[first, second], heads[slots[slot] - 1] = previous, first << 16 | second
    for index in range(count):
        other = random_below(space.rng, index + 1)
        heads[index], heads[other] = heads[other], heads[index]
    return count


@subkernel
def _sample_tohpe(space: _Space, size: int) -> None:
    found, start = space.found, 64 * (len(space.masks) + 1)
    for index in range(size):
        space.tohpe[index] = 0
    for row in range(size):
        if found.pivots[row] < 0:
            samples = random_word(space.rng)
            for index in range(row + 1):
                space.tohpe[index] ^= samples * has(found.rows, row, start + index)


@subkernel
def _samples(space: _Space, index: int, extra: int) -> int:
    """The samples that hold one parity."""
    samples = space.tohpe[index]
    for slot in range(extra):
        samples ^= space.masks[slot] * has(space.found.subsets, slot, index)
    return samples


@subkernel
def _consider(space: _Space, size: int, head: int, extra: int) -> int:
    """Score the samples for the z of one chain of pairs, keep the move if it leads, and return its gain."""
    noise, bound, pair = random_below(space.rng, _TIES), 0, head
    while pair:
        bound += 1 + (pair >> 16 > 0)
        pair = space.links[pair >> 16, pair & 0xFFFF]
    if not extra and bound * _TIES + noise <= space.move[_SCORE]:
        return 0
    for slot in range(extra):
        space.masks[slot] = random_word(space.rng)
    sample = _best_sample(space, head, extra)
    gain = space.gains[sample]
    if gain * _TIES + noise > space.move[_SCORE]:
        shift = space.parities[head >> 16] ^ space.parities[head & 0xFFFF]
        for index in range(size):
            space.chosen[1, index] = _samples(space, index, extra) >> sample & 1
        space.move[_WORK] += 5 * size
        if _is_move(space, size, head, shift):
            space.move[_SHIFT], space.move[_SCORE] = shift, gain * _TIES + noise
            for index in range(size):
                space.chosen[0, index] = space.chosen[1, index]
    return gain


@subkernel
def _best_sample(space: _Space, head: int, extra: int) -> int:
    """Fill `gains`: a pair cancels if a sample holds one half of it. Where none gains, any sample will do."""
    gains, pair, best = space.gains, head, 0
    grows = _samples(space, 0, extra) * (head >> 16 > 0)  # the zero parity turns into z, which is new
    for sample in range(64):
        gains[sample] = -(grows >> sample & 1)
    while pair:
        first, second = pair >> 16, pair & 0xFFFF
        parted = _samples(space, first, extra) ^ _samples(space, second, extra)
        for sample in range(64):
            gains[sample] += (parted >> sample & 1) * (1 + (first > 0))
        pair = space.links[first, second]
        space.move[_WORK] += 80
    for sample in range(64):
        if gains[sample] > gains[best]:
            best = sample
    return best if gains[best] > 0 else random_below(space.rng, 64)


@subkernel
def _is_move(space: _Space, size: int, head: int, shift: int) -> bool:
    """Whether the subset on trial changes the table and keeps its signature: a hash can mislead."""
    subset, moved, pair = space.chosen[1], 0, head
    for index in range(size):
        moved += subset[index]
    while pair:
        moved -= 2 * subset[pair >> 16] * subset[pair & 0xFFFF]
        pair = space.links[pair >> 16, pair & 0xFFFF]
    if moved == 0 or moved & 1:
        return False
    lead = trailing_zeros(shift)
    for bit in range(len(space.masks)):
        products = 0
        for index in range(size):
            reduced = space.parities[index] ^ shift * (space.parities[index] >> lead & 1)
            products ^= reduced * (subset[index] & reduced >> bit)
        if products:
            return False
    return True


@subkernel
def _apply(space: _Space, size: int) -> int:
    parities, kept = space.parities, 1
    parities[size] = 0  # the zero parity stays first, and its moving copy goes last
    space.chosen[0, size] = space.chosen[0, 0]
    for index in range(1, size + 1):
        parity, equal = parities[index] ^ space.move[_SHIFT] * space.chosen[0, index], 0
        while equal < kept and parities[equal] != parity:
            equal += 1
        if equal == kept:
            parities[kept] = parity
            kept += 1
        elif equal:
            kept -= 1
            parities[equal] = parities[kept]
    return kept
