"""All-to-all synthesis: a beam over single gates.

Every gate takes the cheapest qubit one gate closer to being settled. That leaves a wide choice, which is
spent on the next cheapest: a state's score is the sum of its qubits' costs, weighted by `decay ** rank`.
This softens the sorted scores of Webster, Koutsioumpas and Browne (arXiv:2503.14660).
"""

import math
from typing import Any

import numpy as np

from zxphase.paulis.axis_form import Items
from zxphase.runtime.bits import Words, plus, scramble, shift_right, times
from zxphase.runtime.jit import kernel, subkernel
from zxphase.runtime.shortlist import is_new
from zxphase.runtime.stopping import check_stop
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
from zxphase.synthesis.cliffords.moves import (
    CLOCK,
    COST,
    HASH,
    ORDER,
    OWN,
    PLANES,
    SETTLED,
    TOP_WEIGHT,
    Scratch,
    States,
    gather,
    rate_moves,
)

_CHUNK = 16  # gates between returns to Python
_GATE_PRICE = 5.0  # roughly what a gate takes off the score


@subkernel
def _unpack(packed: Any) -> Any:
    """A move's slot, its two wires and its gate."""
    return packed >> 36, packed >> 20 & 0xFFFF, packed >> 4 & 0xFFFF, packed & 15


@subkernel
def _hash_after(states: States, packed: int, keys: Words) -> int:
    slot, wire, other, move = _unpack(packed)
    blocks, qubits, here, there = states.blocks[slot], len(keys), 0, 0
    for qubit in range(qubits):
        block, other_block = blocks[wire * qubits + qubit], blocks[other * qubits + qubit]
        here = plus(here, times(CHANGE[move, block, other_block, 0], keys[qubit]))
        there = plus(there, times(CHANGE[move, block, other_block, 1], keys[qubit]))
    change = plus(times(here, keys[wire] >> 7), times(there, keys[other] >> 7))
    return plus(states.numbers[slot, OWN, HASH], change)


@subkernel
def _apply(states: States, slot: int, packed: int, homes: Words, decay: float) -> None:
    """Make `slot` the state after a move."""
    parent, wire, other, move = _unpack(packed)
    blocks, numbers, qubits = states.blocks[slot], states.numbers[slot], len(homes)
    if parent != slot:
        source = states.blocks[parent]
        for index in range(len(blocks)):
            blocks[index] = source[index]
        for row in range(4):
            for index in range(qubits):
                numbers[row, index] = states.numbers[parent, row, index]
    costs, order, clock = numbers[COST], numbers[ORDER], numbers[CLOCK]
    for qubit in range(qubits):
        block, other_block = blocks[wire * qubits + qubit], blocks[other * qubits + qubit]
        blocks[wire * qubits + qubit] = AFTER[move, block, other_block, 0]
        blocks[other * qubits + qubit] = AFTER[move, block, other_block, 1]
        costs[qubit] += CHANGE[move, block, other_block, 0] * (1 - 2 * (homes[qubit] == wire))
        costs[qubit] += CHANGE[move, block, other_block, 1] * (1 - 2 * (homes[qubit] == other))
    settled = numbers[OWN, SETTLED]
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
    depth, layer = states.depths[parent], max(clock[wire], clock[other]) + 1
    growth = 1 + 2 * math.exp((layer - depth) / SOFTNESS)
    growth -= math.exp((clock[wire] - depth) / SOFTNESS) + math.exp((clock[other] - depth) / SOFTNESS)
    clock[wire] = clock[other] = layer
    numbers[OWN, SETTLED] = settled
    states.totals[slot], states.depths[slot] = total, depth + SOFTNESS * math.log(growth)


@subkernel
def _choose(states: States, keys: Words, step: int, scratch: Scratch) -> int:
    """Keep the best moves that lead to different states, and count each state's children."""
    kept = 0
    for index in range(len(scratch.moves)):
        if kept == len(scratch.children) or scratch.ratings[index] == math.inf:
            break
        scratch.hashes[kept] = _hash_after(states, scratch.moves[index], keys)
        if is_new(scratch.seen, scramble(scratch.hashes[kept] + step)):
            scratch.moves[kept] = scratch.moves[index]
            scratch.children[scratch.moves[kept] >> 36] += 1
            kept += 1
    return kept


@subkernel
def _advance(states: States, homes: Words, decay: float, kept: int, scratch: Scratch, trail: Words) -> None:
    """Replace the states by their chosen children."""
    children, vacant = scratch.children, 0
    for slot in range(len(children)):
        children[slot] -= children[slot] == 0
    for index in range(kept):
        packed = scratch.moves[index]
        slot = packed >> 36
        children[slot] -= 1
        if children[slot]:
            while children[vacant] >= 0:
                vacant += 1
            slot, children[vacant] = vacant, 0
        _apply(states, slot, packed, homes, decay)
        states.numbers[slot, OWN, HASH], trail[slot] = scratch.hashes[index], packed


@kernel
def _search(
    states: States,
    homes: Words,
    keys: Words,
    weights: tuple[float, float],
    scratch: Scratch,
    trail: Words,
    first: int,
) -> tuple[int, int]:
    """Run the beam for some steps.

    Fills `trail[step, slot]` with the move to there. Returns the steps, and the winning slot or -1.
    """
    decay, layer_price = weights
    last = min(first + _CHUNK, len(trail))
    qubits, children, width = len(homes), scratch.children, len(scratch.children)
    for step in range(first, last):
        for index in range(len(scratch.ratings)):
            scratch.ratings[index] = math.inf
        base = -1
        for slot in range(width):
            if children[slot] == 0:
                settled = states.numbers[slot, OWN, SETTLED]
                if settled == qubits:
                    return step, slot
                base = settled if base < 0 else base
                scale = math.pow(decay, float(settled - base))
                rating = scale * (states.totals[slot] - 2) + layer_price * states.depths[slot]
                turn = shift_right(scramble(keys[0] + step), 1) % qubits
                size = gather(states.blocks[slot], states.numbers[slot], homes, decay, turn, scratch)
                rate_moves(
                    states, slot, homes, size, (rating, scale * decay / TOP_WEIGHT, layer_price), scratch
                )
        for slot in range(width):
            children[slot] = 0
        _advance(states, homes, decay, _choose(states, keys, step, scratch), scratch, trail[step])
    return last, -1


def _qubit_costs(blocks: Blocks, homes: Words) -> Words:
    """Twice the gates that would settle each qubit if it went first."""
    halves = HALF_GATES[blocks].astype(np.int64)
    at_home = np.where(homes == ANYWHERE, 3, halves[homes, np.arange(len(homes))])
    return np.asarray(halves.sum(axis=0) + 3 - 2 * at_home)


def complete_gates(blocks: Blocks, homes: Words, settings: Settings, seed: int) -> Items:
    """Gates that settle every qubit, all-to-all. Some qubit must be unsettled."""
    width, span, sparse, layer_cost = settings
    decay = 0.95 if sparse else 0.64
    qubits, costs = len(homes), _qubit_costs(blocks, homes)
    states = States(
        blocks=np.zeros((width, qubits * qubits), np.uint8),
        numbers=np.zeros((width, 4, qubits), np.int64),
        totals=np.zeros(width),
        depths=np.zeros(width),
    )
    states.blocks[0], states.depths[0] = blocks.ravel(), SOFTNESS * math.log(qubits)
    states.numbers[0, COST], states.numbers[0, ORDER] = costs, np.argsort(costs, kind="stable")
    states.numbers[0, OWN, SETTLED] = np.count_nonzero(costs == 0)
    scratch = Scratch(
        support=np.zeros(span, np.int64),
        clashes=np.zeros((span, 5), np.int64),
        heat=np.zeros(span),
        planes=np.zeros(PLANES, np.int64),
        ratings=np.zeros(2 * width),
        moves=np.zeros(2 * width, np.int64),
        hashes=np.zeros(width, np.int64),
        seen=np.zeros(16 << width.bit_length(), np.int64),
        children=-np.minimum(np.arange(width), 1),
    )
    keys = np.random.default_rng(seed).integers(1 << 63, size=qubits)
    trail = np.empty((3 * qubits * (qubits + 5) // 4 + 1, width), np.int64)
    steps, slot = 0, -1
    while slot < 0 and steps < len(trail):
        check_stop()
        steps, slot = _search(states, homes, keys, (decay, layer_cost * _GATE_PRICE), scratch, trail, steps)
    moves = np.zeros(steps, np.int64)
    for step in range(steps - 1, -1, -1):
        moves[step] = trail[step, slot]
        slot = moves[step] >> 36
    return as_items(np.stack(_unpack(moves)[1:], axis=1))
