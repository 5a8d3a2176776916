"""The two kernels of the beam search: rate the moves from each state, and make the chosen ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words, plus, popcount, scramble, times, trailing_zeros, without_lowest
from zxphase.runtime.jit import kernel, subkernel
from zxphase.synthesis.bitsets import has
from zxphase.synthesis.parities.costs import repair_tree
from zxphase.synthesis.parities.steiner_trees import Forest, word_count

Floats = NDArray[np.float64]

BY_WEIGHT, BY_LOOKUP, BY_TREES = range(3)
"""How costs are found: on complete, small and large devices."""

LISTED = 63
"""Only this many of the cheapest parities affect a move's score, so that a set of them is one word."""

_PROPOSERS = 12  # at most this many of the very cheapest propose moves


class Scoring(NamedTuple):
    """What stays fixed during a search on n qubits."""

    costing: int
    lookup: NDArray[np.int8]  # (2**n,) exact costs, under BY_LOOKUP
    adjacent: Words  # see `neighbour_table`
    distances: Words  # (n, n) with 1 on the diagonal
    rank_weights: Floats  # (ranks + 1,) the total weight of all parities from each rank on
    reward: float  # the score of a parity left
    depth_weight: float
    any_move: bool  # whether to try every edge, and not only those that help a cheapest parity


class States(NamedTuple):
    """Up to w partial networks with the same number of gates."""

    left: Words  # (w,) how many parities are not yet synthesised
    parities: Words  # (w, m, words) those, in the current basis
    trees: Words  # (w, m, words) their Steiner trees, under BY_TREES
    costs: Words  # (w, m)
    closing: Words  # (w, n, words) row q: the outputs that wire q is part of; no rows unless steering
    levels: Words  # (w, n) the CNOT depth of each wire
    wires: Words  # (w, n) a linear hash of each wire's value
    keys: Words  # (w,) a hash of the wires and the parities done


class Moves(NamedTuple):
    """The best few moves from each state."""

    scores: Floats  # (w, few) lower is better; infinite where there is no move
    gates: Words  # (w, few) control * n + target
    keys: Words  # (w, few)


class Scratch(NamedTuple):
    """One state's cheap parities. A set of them has bit r for the parity of rank r."""

    forest: Forest  # of one tree
    ranked: Words  # (LISTED,) the parity of each rank
    rows: Words  # (n,) the set that includes each qubit
    of_cost: Words  # (2n + 2,) the set with each cost
    below: Words  # (2n + 2,) how many parities, listed or not, cost less than each amount


@kernel
def rate_moves(
    scoring: Scoring, states: States, moves: Moves, scratch: Scratch, steering: float, start: int, stop: int
) -> None:
    """Fill the rows of `moves` from `start` to `stop`. The score is explained in `beam.py`."""
    qubits, rows = len(scoring.distances), scratch.rows
    for state in range(start, stop):
        parities, trees, costs = states.parities[state], states.trees[state], states.costs[state]
        closing, levels, wires = states.closing[state], states.levels[state], states.wires[state]
        left, scores = states.left[state], moves.scores[state]
        lowest, horizon = _list_cheap(parities, costs, left, len(scoring.rank_weights) - 1, scratch)
        base, worst = 0.0, 0
        for qubit in range(qubits):
            base += scoring.depth_weight * levels[qubit]
            if steering:
                base += steering * _misplacement(scoring.distances, closing, qubit, -1)
        for slot in range(len(scores)):
            scores[slot] = np.inf

        for control in range(qubits):
            targets, falling = scoring.adjacent[control], rows[control]
            proposers = scratch.of_cost[lowest] & ((1 << _PROPOSERS) - 1)
            if scoring.costing != BY_WEIGHT:
                near, falling = 0, 0
                for target in targets:
                    near |= rows[target] if target >= 0 else 0
                while near and (scoring.any_move or (falling | near) & proposers):
                    rank = trailing_zeros(near)
                    near = without_lowest(near)
                    parity = scratch.ranked[rank]
                    if scoring.costing == BY_LOOKUP:
                        cost = _known_cost(scoring.lookup, parities, parity, control, costs[parity])
                    else:
                        cost = repair_tree(scratch.forest, parities, trees, parity, control, costs[parity])
                    falling |= (cost < costs[parity]) << rank
            proposers &= falling
            for target in targets:
                if target < 0 or not (proposers or scoring.any_move):
                    break
                if not (proposers & rows[target] or scoring.any_move):
                    continue
                done = popcount(falling & rows[target] & scratch.of_cost[1])
                score = base + scoring.reward * (left - done)
                score += _ranked_costs(
                    scoring.rank_weights, scratch, rows[target], falling, left, done, lowest, horizon
                )
                score += scoring.depth_weight * (2 + abs(levels[control] - levels[target]))
                if steering:
                    score += steering * _misplacement(scoring.distances, closing, control, target)
                    score -= steering * _misplacement(scoring.distances, closing, control, -1)
                # A parity is done when the target holds it, so the target's new hash identifies it.
                value = wires[target] ^ wires[control]
                key = plus(
                    states.keys[state], plus(scramble(value + target), -scramble(wires[target] + target))
                )
                key = plus(key, times(done, scramble(~value)))
                score += (key & 0xFFFF) * 1e-8  # seeded ties
                if score < scores[worst]:
                    scores[worst], moves.keys[state, worst] = score, key
                    moves.gates[state, worst] = control * qubits + target
                    for slot in range(len(scores)):
                        worst = slot if scores[slot] > scores[worst] else worst


@kernel
def make_moves(
    scoring: Scoring,
    old: States,
    new: States,
    moves: Moves,
    forest: Forest,
    chosen: Words,
    start: int,
    stop: int,
) -> None:
    """Make state `i` of `new` by the move whose flat index in `moves` is `chosen[i]`."""
    qubits, words = len(scoring.distances), word_count(forest)
    for state in range(start, stop):
        source, slot = divmod(chosen[state], moves.gates.shape[1])
        control, target = divmod(moves.gates[source, slot], qubits)
        parities, trees, costs = old.parities[source], old.trees[source], old.costs[source]
        new_parities, new_costs = new.parities[state], new.costs[state]
        left = 0
        for parity in range(old.left[source]):
            cost, touched = costs[parity], has(parities, parity, target)
            if scoring.costing != BY_TREES:
                cost += touched * (_known_cost(scoring.lookup, parities, parity, control, cost) - cost)
            else:
                if touched:
                    cost = repair_tree(forest, parities, trees, parity, control, cost)
                for word in range(words):
                    new.trees[state, left, word] = (
                        forest.vertices[0, word] if touched else trees[parity, word]
                    )
            new_parities[left, 0] = parities[parity, 0]
            for word in range(1, words):
                new_parities[left, word] = parities[parity, word]
            new_parities[left, control >> 6] ^= touched << (control & 63)
            new_costs[left] = cost
            left += cost > 0
        new.left[state], new.keys[state] = left, moves.keys[source, slot]
        for qubit in range(qubits):
            new.levels[state, qubit] = old.levels[source, qubit]
            new.wires[state, qubit] = old.wires[source, qubit]
        level = max(old.levels[source, control], old.levels[source, target]) + 1
        new.levels[state, control] = new.levels[state, target] = level
        new.wires[state, target] ^= old.wires[source, control]
        for qubit in range(old.closing.shape[1]):
            for word in range(words):
                added = old.closing[source, target, word] if qubit == control else 0
                new.closing[state, qubit, word] = old.closing[source, qubit, word] ^ added


@subkernel
def _known_cost(lookup: NDArray[np.int8], parities: Words, parity: int, qubit: int, cost: int) -> int:
    """The cost of a parity once `qubit` is flipped in it, on a small or a complete device."""
    if len(lookup):
        return lookup[parities[parity, 0] ^ (1 << qubit)]
    return cost + 1 - 2 * has(parities, parity, qubit)


@subkernel
def _list_cheap(parities: Words, costs: Words, left: int, ranks: int, scratch: Scratch) -> tuple[int, int]:
    """Fill the scratch by a counting sort. Returns the lowest cost, and the cost at rank `ranks`."""
    forest, ranked, rows, of_cost, below = scratch
    for cost in range(len(below)):
        below[cost] = of_cost[cost] = 0
    for qubit in range(len(rows)):
        rows[qubit] = 0
    for parity in range(left):
        below[costs[parity] + 1] += 1
    lowest = horizon = 1
    for cost in range(2, len(below)):
        below[cost] += below[cost - 1]
        lowest += below[cost] == 0 and left > 0
        horizon += below[cost] < ranks and below[cost] < left
    for parity in range(left):
        cost = costs[parity]
        if cost <= horizon:
            rank = below[cost] + popcount(of_cost[cost])
            if rank < LISTED:
                ranked[rank] = parity
                of_cost[cost] |= 1 << rank
                for word in range(word_count(forest)):
                    members = parities[parity, word]
                    while members:
                        rows[64 * word + trailing_zeros(members)] |= 1 << rank
                        members = without_lowest(members)
    return lowest, horizon


@subkernel
def _ranked_costs(
    weights: Floats,
    scratch: Scratch,
    touched: int,
    falling: int,
    left: int,
    done: int,
    lowest: int,
    horizon: int,
) -> float:
    """sum(weight(rank) * cost) after a move that takes one off each touched, falling parity and adds
    one to the other touched ones. Each unit of cost is paid by all parities from some rank on."""
    last = len(weights) - 1
    beyond = weights[min(left - done, last)]
    total = (lowest - 1) * (weights[0] - beyond)
    for cost in range(lowest, horizon + 2):
        cheaper = scratch.below[cost] - done + popcount(scratch.of_cost[cost] & touched & falling)
        cheaper -= popcount(scratch.of_cost[cost - 1] & touched & ~falling)
        total += weights[min(cheaper, last)] - beyond
    return total


@subkernel
def _misplacement(distances: Words, closing: Words, row: int, added: int) -> float:
    """How far a row of the closing map, plus the row `added` unless that is -1, is from the identity's."""
    total = 0
    for word in range(closing.shape[1]):
        wrong = closing[row, word] ^ (closing[added, word] if added >= 0 else 0)
        wrong ^= (word == row >> 6) << (row & 63)
        while wrong:
            total += distances[row, 64 * word + trailing_zeros(wrong)]
            wrong = without_lowest(wrong)
    return np.sqrt(total + 1.0)
