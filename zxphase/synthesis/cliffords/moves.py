"""Rating the moves of the all-to-all beam, on bit sets of the cheapest qubits: the leaders."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words, popcount, shift_right, trailing_zeros, without_lowest
from zxphase.runtime.jit import subkernel
from zxphase.runtime.shortlist import insert_in_order
from zxphase.synthesis.cliffords.blocks import ANYWHERE, CHANGE, SOFTNESS, Blocks

_LEADERS, _LOW = 32, (1 << 32) - 1  # moves are rated on so many qubits, one bit each in half a word
PLANES, TOP_WEIGHT = 7, 63  # weights are rounded, and kept as a word for each binary digit
_BITS = np.array([[b >> bit & 1 | (b >> bit + 2 & 1) << 32 for b in range(16)] for bit in (1, 0)])
# [whether the first wire is the qubit's home, block, other block]: a bit for each move that saves a gate
_DESCENTS = np.array([np.tensordot(1 << np.arange(9), CHANGE @ (sign, 1) < 0, 1) for sign in (1, -1)])


class States(NamedTuple):
    """One slot for each state of the beam. A state's last child takes over its slot."""

    blocks: Blocks  # (slots, wires * qubits)
    numbers: Words  # (slots, 4, qubits), see below
    totals: NDArray[np.float64]  # (slots,): the weighted costs
    depths: NDArray[np.float64]  # (slots,): soft ones


COST, ORDER, CLOCK, OWN = range(4)  # in half gates; the qubits by cost; of each wire; and these two:
SETTLED, HASH = range(2)
_AT_HOME, _VALUE = 3, 4  # the columns of `Scratch.clashes` after those of the axes


class Scratch(NamedTuple):
    support: Words  # (span,): the wires on which moves are tried
    clashes: Words  # (span, 5): the leaders that clash with X, Z and Y; those at home; and their value
    heat: NDArray[np.float64]  # (span,): each wire's share of the soft depth
    planes: Words
    ratings: NDArray[np.float64]  # of the best moves, in order
    moves: Words  # slot, wire, other wire and move, packed
    hashes: Words  # of the states that the chosen moves lead to
    seen: Words  # a hash table of this step's states
    children: Words  # (slots,): how many each state has; -1 for a vacant slot


@subkernel
def _value(first: int, second: int, at_home: int, planes: Words) -> int:
    """The weighted cost of a wire's blocks, from what clashes with two of its axes."""
    used, crossed = first | second, first & (shift_right(second, 32) | second << 32)
    word = ((used | shift_right(used, 32)) & _LOW | (crossed ^ crossed << 32) & ~_LOW) ^ at_home
    total = 0
    for plane in range(PLANES):
        total += popcount(word & planes[plane]) << plane
    return total


@subkernel
def gather(blocks: Blocks, numbers: Words, homes: Words, decay: float, turn: int, scratch: Scratch) -> int:
    """List the cheapest qubit's wires, home first, and pack what the leaders have there. Returns how many."""
    qubits, support, clashes, planes = len(homes), scratch.support, scratch.clashes, scratch.planes
    settled = numbers[OWN, SETTLED]
    cheapest = numbers[ORDER, settled]
    support[0] = homes[cheapest]
    size = int(homes[cheapest] != ANYWHERE)
    for offset in range(turn, turn + qubits):
        wire = offset - qubits * (offset >= qubits)
        if blocks[wire * qubits + cheapest] and wire != homes[cheapest] and size < len(support):
            support[size] = wire
            size += 1
    for index in range(size):
        clashes[index, 0] = clashes[index, 1] = clashes[index, _AT_HOME] = 0
    for plane in range(PLANES):
        planes[plane] = 0
    weight, bit = float(TOP_WEIGHT), 0
    for rank in range(settled + 1, qubits):
        qubit, touched = numbers[ORDER, rank], 0
        for index in range(size):
            block = blocks[support[index] * qubits + qubit]
            touched |= block
            clashes[index, 0] |= _BITS[0, block] << bit
            clashes[index, 1] |= _BITS[1, block] << bit
        if touched:
            for index in range(size):
                clashes[index, _AT_HOME] |= (support[index] == homes[qubit]) * (1 | 1 << 32) << bit
            rounded = int(weight + 0.5)
            for plane in range(PLANES):
                planes[plane] |= (2 * rounded >> plane & 1 | (rounded >> plane & 1) << 32) << bit
            bit += 1
        weight *= decay
        if bit == _LEADERS or weight < 1:
            break
    for index in range(size):
        clashes[index, 2] = clashes[index, 0] ^ clashes[index, 1]
        clashes[index, _VALUE] = _value(
            clashes[index, 0], clashes[index, 1], clashes[index, _AT_HOME], planes
        )
    return size


@subkernel
def rate_moves(
    states: States, slot: int, homes: Words, size: int, prices: tuple[float, float, float], scratch: Scratch
) -> None:
    """Shortlist the moves that bring the cheapest qubit a gate closer to being settled."""
    own, unit_price, layer_price = prices  # the state's rating, and those of a unit of `_value` and a layer
    blocks, numbers, qubits = states.blocks[slot], states.numbers[slot], len(homes)
    support, clashes, heat, planes = scratch.support, scratch.clashes, scratch.heat, scratch.planes
    cheapest = numbers[ORDER, numbers[OWN, SETTLED]]
    for index in range(size):
        heat[index] = SOFTNESS * math.exp((numbers[CLOCK, support[index]] - states.depths[slot]) / SOFTNESS)
    for first in range(size):
        wire = support[first]
        descents = _DESCENTS[int(wire == homes[cheapest]), blocks[wire * qubits + cheapest]]
        for second in range(first + 1, size):
            moves = descents[blocks[support[second] * qubits + cheapest]]
            delay = 2 * math.exp(1 / SOFTNESS) * max(heat[first], heat[second]) - heat[first] - heat[second]
            before = clashes[first, _VALUE] + clashes[second, _VALUE]
            rating = own + layer_price * delay - unit_price * before
            while moves:
                move = trailing_zeros(moves)
                moves = without_lowest(moves)
                axis, other_axis = move * 11 >> 5, move - 3 * (move * 11 >> 5)  # divmod by 3
                here, there = clashes[first, axis], clashes[second, other_axis]
                value = _value(here, clashes[first, int(axis == 0)] ^ there, clashes[first, _AT_HOME], planes)
                value += _value(
                    there, clashes[second, int(other_axis == 0)] ^ here, clashes[second, _AT_HOME], planes
                )
                if rating + unit_price * value < scratch.ratings[-1]:
                    packed = slot << 36 | wire << 20 | support[second] << 4 | move
                    insert_in_order(scratch.ratings, scratch.moves, rating + unit_price * value, packed)
