"""All-to-all synthesis: a beam over single gates.

Every gate takes the cheapest qubit one gate closer to being settled. That leaves a wide choice, which is
spent on the next cheapest: a state's score is the sum of its qubits' costs, weighted by `decay ** rank`.
This softens the sorted scores of Webster, Koutsioumpas and Browne (arXiv:2503.14660).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.axis_form import Items
from zxphase.core.bits import Words, popcount, scramble, shift_right, trailing_zeros
from zxphase.core.jit import kernel, subkernel
from zxphase.synthesis.cliffords.blocks import (
    AFTER,
    ANYWHERE,
    CHANGE,
    HALF_GATES,
    SOFTNESS,
    Blocks,
    Settings,
    as_items,
)

_LEADERS, _LOW = 32, (1 << 32) - 1  # moves are rated on so many qubits, one bit each in half a word
_PLANES, _TOP_WEIGHT = 7, 63  # weights are rounded, and kept as a word for each binary digit
_GATE_PRICE = 5.0  # roughly what a gate takes off the score
_BITS = np.array([[b >> bit & 1 | (b >> bit + 2 & 1) << 32 for b in range(16)] for bit in (1, 0)])
# [whether the first wire is the qubit's home, block, other block]: a bit for each move that saves a gate
_DESCENTS = np.array([np.tensordot(1 << np.arange(9), CHANGE @ (sign, 1) < 0, 1) for sign in (1, -1)])


class _States(NamedTuple):
    """One slot for each state of the beam. A state's last child takes over its slot."""

    blocks: Blocks  # (slots, wires * qubits)
    numbers: Words  # (slots, 4, qubits), see below
    scores: NDArray[np.float64]  # (slots, 2): the weighted costs, and the soft depth


_COST, _ORDER, _CLOCK, _OWN = range(4)  # in half gates; the qubits by cost; of each wire; and these two:
_SETTLED, _HASH = range(2)


class _Scratch(NamedTuple):
    support: Words  # (span,): the wires on which moves are tried
    clashes: Words  # (span, 5): the leaders that clash with X, Z and Y; those at home; and their value
    heat: NDArray[np.float64]  # (span,): each wire's share of the soft depth
    planes: Words
    ratings: NDArray[np.float64]  # of the best moves, in order
    moves: Words  # slot, wire, other wire and move, packed
    seen: Words  # a hash table of this step's states
    children: Words  # (slots,): how many each state has; -1 for a vacant slot


@subkernel
def _value(first: int, second: int, at_home: int, planes: Words) -> int:
    """The weighted cost of a wire's blocks, from what clashes with two of its axes."""
    used, crossed = first | second, first & (shift_right(second, 32) | second << 32)
    word = ((used | shift_right(used, 32)) & _LOW | (crossed ^ crossed << 32) & ~_LOW) ^ at_home
    total = 0
    for plane in range(_PLANES):
        total += popcount(word & planes[plane]) << plane
    return total


@subkernel
def _gather(blocks: Blocks, numbers: Words, homes: Words, decay: float, turn: int, scratch: _Scratch) -> int:
    """List the cheapest qubit's wires, home first, and pack what the leaders have there. Returns how many."""
    qubits, support, clashes, planes = len(homes), scratch.support, scratch.clashes, scratch.planes
    settled = numbers[_OWN, _SETTLED]
    cheapest = numbers[_ORDER, settled]
    support[0] = homes[cheapest]
    size = int(homes[cheapest] != ANYWHERE)
    for offset in range(turn, turn + qubits):
        wire = offset - qubits * (offset >= qubits)
        if blocks[wire * qubits + cheapest] and wire != homes[cheapest] and size < len(support):
            support[size] = wire
            size += 1
    for index in range(size):
        clashes[index, 0] = clashes[index, 1] = clashes[index, 3] = 0
    for plane in range(_PLANES):
        planes[plane] = 0
    weight, bit = float(_TOP_WEIGHT), 0
    for rank in range(settled + 1, qubits):
        qubit, touched = numbers[_ORDER, rank], 0
        for index in range(size):
            block = blocks[support[index] * qubits + qubit]
            touched |= block
            clashes[index, 0] |= _BITS[0, block] << bit
            clashes[index, 1] |= _BITS[1, block] << bit
        if touched:
            for index in range(size):
                clashes[index, 3] |= (support[index] == homes[qubit]) * (1 | 1 << 32) << bit
            rounded = int(weight + 0.5)
            for plane in range(_PLANES):
                planes[plane] |= (2 * rounded >> plane & 1 | (rounded >> plane & 1) << 32) << bit
            bit += 1
        weight *= decay
        if bit == _LEADERS or weight < 1:
            break
    for index in range(size):
        clashes[index, 2] = clashes[index, 0] ^ clashes[index, 1]
        clashes[index, 4] = _value(clashes[index, 0], clashes[index, 1], clashes[index, 3], planes)
    return size


@subkernel
def _shortlist(scratch: _Scratch, rating: float, move: int) -> None:
    ratings, moves = scratch.ratings, scratch.moves
    place = len(ratings) - 1
    while place and ratings[place - 1] > rating:
        ratings[place], moves[place] = ratings[place - 1], moves[place - 1]
        place -= 1
    ratings[place], moves[place] = rating, move


@subkernel
def _rate_moves(
    states: _States, slot: int, homes: Words, size: int, prices: tuple[float, float, float], scratch: _Scratch
) -> None:
    """`prices` are the state's own rating, that of a unit of `_value`, and that of a layer."""
    blocks, numbers, qubits = states.blocks[slot], states.numbers[slot], len(homes)
    support, clashes, heat, planes = scratch.support, scratch.clashes, scratch.heat, scratch.planes
    cheapest = numbers[_ORDER, numbers[_OWN, _SETTLED]]
    for index in range(size):
        heat[index] = SOFTNESS * math.exp(
            (numbers[_CLOCK, support[index]] - states.scores[slot, 1]) / SOFTNESS
        )
    for first in range(size):
        wire = support[first]
        descents = _DESCENTS[int(wire == homes[cheapest]), blocks[wire * qubits + cheapest]]
        for second in range(first + 1, size):
            moves = descents[blocks[support[second] * qubits + cheapest]]
            delay = 2 * math.exp(1 / SOFTNESS) * max(heat[first], heat[second]) - heat[first] - heat[second]
            rating = prices[0] + prices[2] * delay - prices[1] * (clashes[first, 4] + clashes[second, 4])
            while moves:
                move = trailing_zeros(moves)
                moves &= moves - 1
                axis, other_axis = move * 11 >> 5, move - 3 * (move * 11 >> 5)  # divmod by 3
                here, there = clashes[first, axis], clashes[second, other_axis]
                value = _value(here, clashes[first, int(axis == 0)] ^ there, clashes[first, 3], planes)
                value += _value(
                    there, clashes[second, int(other_axis == 0)] ^ here, clashes[second, 3], planes
                )
                if rating + prices[1] * value < scratch.ratings[-1]:
                    packed = slot << 36 | wire << 20 | support[second] << 4 | move
                    _shortlist(scratch, rating + prices[1] * value, packed)


@subkernel
def _hash_after(states: _States, packed: int, keys: Words) -> int:
    slot, wire, other, move = packed >> 36, packed >> 20 & 0xFFFF, packed >> 4 & 0xFFFF, packed & 15
    blocks, qubits, here, there = states.blocks[slot], len(keys), 0, 0
    for qubit in range(qubits):
        block, other_block = blocks[wire * qubits + qubit], blocks[other * qubits + qubit]
        here += CHANGE[move, block, other_block, 0] * keys[qubit]
        there += CHANGE[move, block, other_block, 1] * keys[qubit]
    return int(states.numbers[slot, _OWN, _HASH] + here * (keys[wire] >> 7) + there * (keys[other] >> 7))


@subkernel
def _apply(states: _States, slot: int, packed: int, homes: Words, decay: float) -> None:
    """Make `slot` the state after a move."""
    parent, wire, other, move = packed >> 36, packed >> 20 & 0xFFFF, packed >> 4 & 0xFFFF, packed & 15
    blocks, numbers, qubits = states.blocks[slot], states.numbers[slot], len(homes)
    if parent != slot:
        source = states.blocks[parent]
        for index in range(len(blocks)):
            blocks[index] = source[index]
        for row in range(4):
            for index in range(qubits):
                numbers[row, index] = states.numbers[parent, row, index]
    costs, order, clock = numbers[_COST], numbers[_ORDER], numbers[_CLOCK]
    for qubit in range(qubits):
        block, other_block = blocks[wire * qubits + qubit], blocks[other * qubits + qubit]
        blocks[wire * qubits + qubit] = AFTER[move, block, other_block, 0]
        blocks[other * qubits + qubit] = AFTER[move, block, other_block, 1]
        costs[qubit] += CHANGE[move, block, other_block, 0] * (1 - 2 * (homes[qubit] == wire))
        costs[qubit] += CHANGE[move, block, other_block, 1] * (1 - 2 * (homes[qubit] == other))
    settled = numbers[_OWN, _SETTLED]
    for rank in range(settled + 1, qubits):
        qubit, place = order[rank], rank
        while place and costs[order[place - 1]] > costs[qubit]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = qubit
    while settled < qubits and costs[order[settled]] == 0:
        settled += 1
    total = 0.0
    for rank in range(qubits - 1, settled - 1, -1):
        total = total * decay + costs[order[rank]]
    depth, layer = states.scores[parent, 1], max(clock[wire], clock[other]) + 1
    growth = 1 + 2 * math.exp((layer - depth) / SOFTNESS)
    growth -= math.exp((clock[wire] - depth) / SOFTNESS) + math.exp((clock[other] - depth) / SOFTNESS)
    clock[wire] = clock[other] = layer
    numbers[_OWN, _SETTLED] = settled
    states.scores[slot, 0], states.scores[slot, 1] = total, depth + SOFTNESS * math.log(growth)


@subkernel
def _choose(states: _States, keys: Words, step: int, scratch: _Scratch) -> int:
    """Keep the best moves that lead to different states, with each hash in place of the move's rating."""
    seen, kept = scratch.seen, 0
    for index in range(len(scratch.moves)):
        if kept == len(scratch.children) or scratch.ratings[index] == math.inf:
            break
        mark = scramble(_hash_after(states, scratch.moves[index], keys) + step)
        if seen[mark & len(seen) - 1] != mark:
            seen[mark & len(seen) - 1], scratch.moves[kept] = mark, scratch.moves[index]
            scratch.children[scratch.moves[kept] >> 36] += 1
            kept += 1
    return max(kept, 1)


@kernel
def _search(
    states: _States,
    homes: Words,
    keys: Words,
    decay: float,
    layer_price: float,
    scratch: _Scratch,
    trail: Words,
) -> tuple[int, int]:
    """Fills `trail[step, slot]` with the move that led there. Returns the steps and the winning slot."""
    qubits, children, width = len(homes), scratch.children, len(scratch.children)
    for step in range(len(trail)):
        for index in range(len(scratch.ratings)):
            scratch.ratings[index] = math.inf
        base = -1
        for slot in range(width):
            if children[slot] == 0:
                settled = states.numbers[slot, _OWN, _SETTLED]
                if settled == qubits:
                    return step, slot
                base = settled if base < 0 else base
                scale = math.pow(decay, float(settled - base))
                rating = scale * (states.scores[slot, 0] - 2) + layer_price * states.scores[slot, 1]
                turn = shift_right(scramble(keys[0] + step), 1) % qubits
                size = _gather(states.blocks[slot], states.numbers[slot], homes, decay, turn, scratch)
                _rate_moves(
                    states, slot, homes, size, (rating, scale * decay / _TOP_WEIGHT, layer_price), scratch
                )
        for slot in range(width):
            children[slot] = 0
        kept, vacant = _choose(states, keys, step, scratch), 0
        for slot in range(width):
            children[slot] -= children[slot] == 0
        for index in range(kept):
            packed = scratch.moves[index]
            slot = packed >> 36
            mark = _hash_after(states, packed, keys)
            children[slot] -= 1
            if children[slot]:
                while children[vacant] >= 0:
                    vacant += 1
                slot, children[vacant] = vacant, 0
            _apply(states, slot, packed, homes, decay)
            states.numbers[slot, _OWN, _HASH], trail[step, slot] = mark, packed
    return -1, -1


def qubit_costs(blocks: Blocks, homes: Words) -> Words:
    """Twice the gates that would settle each qubit if it went first."""
    halves = HALF_GATES[blocks].astype(np.int64)
    at_home = np.where(homes == ANYWHERE, 3, halves[homes, np.arange(len(homes))])
    return np.asarray(halves.sum(axis=0) + 3 - 2 * at_home)


def complete_gates(blocks: Blocks, homes: Words, settings: Settings, seed: int) -> Items:
    """Some qubit must be unsettled."""
    width, span, sparse, layer_cost = settings
    decay = 0.95 if sparse else 0.64
    qubits, costs = len(homes), qubit_costs(blocks, homes)
    states = _States(
        np.zeros((width, qubits * qubits), np.uint8),
        np.zeros((width, 4, qubits), np.int64),
        np.zeros((width, 2)),
    )
    states.blocks[0], states.scores[0, 1] = blocks.ravel(), SOFTNESS * math.log(qubits)
    states.numbers[0, _COST], states.numbers[0, _ORDER] = costs, np.argsort(costs, kind="stable")
    states.numbers[0, _OWN, _SETTLED] = np.count_nonzero(costs == 0)
    scratch = _Scratch(
        np.zeros(span, np.int64),
        np.zeros((span, 5), np.int64),
        np.zeros(span),
        np.zeros(_PLANES, np.int64),
        np.zeros(2 * width),
        np.zeros(2 * width, np.int64),
        np.zeros(16 << width.bit_length(), np.int64),
        -np.minimum(np.arange(width), 1),
    )
    keys = np.random.default_rng(seed).integers(1 << 63, size=qubits)
    trail = np.empty((3 * qubits * (qubits + 5) // 4 + 1, width), np.int64)
    steps, slot = _search(states, homes, keys, decay, layer_cost * _GATE_PRICE, scratch, trail)
    moves = np.zeros(steps, np.int64)
    for step in range(steps - 1, -1, -1):
        moves[step] = trail[step, slot]
        slot = moves[step] >> 36
    return as_items(np.stack([moves >> 20 & 0xFFFF, moves >> 4 & 0xFFFF, moves & 15], axis=1))
