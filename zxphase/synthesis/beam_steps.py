"""The two kernels of the beam search: rate the moves from each state, and make the chosen ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.bits import Words, scramble, trailing_zeros
from zxphase.core.jit import kernel, subkernel
from zxphase.synthesis.bitsets import has
from zxphase.synthesis.costs import repair_tree
from zxphase.synthesis.steiner_trees import Forest, first_common

Floats = NDArray[np.float64]

BY_WEIGHT, BY_LOOKUP, BY_TREES = range(3)
"""How costs are found: on complete, small and large devices."""

CHEAPEST_TRIED = 12
"""At most this many of the cheapest parities propose moves."""


class Rules(NamedTuple):
    """What stays fixed during a search on n qubits."""

    costing: int
    lookup: NDArray[np.int8]  # (2**n,) exact costs, under BY_LOOKUP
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
    forest: Forest  # of one tree
    targets: Words  # (1, words) of the moves on one control
    cheap: Words  # (m,) the parities that can affect the score
    cheapest: Words  # (CHEAPEST_TRIED,)
    below: Words  # (2n + 2,) how many parities cost at most each amount
    shifted: Words  # (2n + 2,) the same after a move


@kernel
def rate_moves(
    rules: Rules, states: States, moves: Moves, scratch: Scratch, steering: float, start: int, stop: int
) -> None:
    """Fill the rows of `moves` from `start` to `stop`. The score is explained in `beam.py`."""
    qubits, ranks = len(rules.distances), len(rules.rank_weights) - 1
    forest, targets, cheap, cheapest, below, shifted = scratch
    for state in range(start, stop):
        left, parities, costs = states.left[state], states.parities[state], states.costs[state]
        trees, closing = states.trees[state], states.closing[state]
        levels, wires = states.levels[state], states.wires[state]
        lowest, horizon, listed, tried = _list_cheap(costs, left, ranks, scratch)
        base = 0.0
        for qubit in range(qubits):
            base += rules.depth_weight * levels[qubit]
            if steering:
                base += steering * _misplacement(rules.distances, closing, qubit, -1)
        worst = 0
        for slot in range(moves.scores.shape[1]):
            moves.scores[state, slot] = np.inf

        for control in range(qubits):
            for word in range(targets.shape[1]):
                targets[0, word] = forest.neighbours[control, word] if rules.any_move else 0
            for index in range(0 if rules.any_move else tried):
                parity = cheapest[index]
                if first_common(forest.neighbours, control, parities, parity) < 0:
                    continue
                if rules.costing == BY_TREES:
                    cost = repair_tree(forest, parities, trees, parity, control, lowest)
                else:
                    cost = _known_cost(rules.lookup, parities, parity, control, lowest)
                if cost < lowest:
                    for word in range(targets.shape[1]):
                        targets[0, word] |= forest.neighbours[control, word] & parities[parity, word]

            while True:
                target = first_common(targets, 0, targets, 0)
                if target < 0:
                    break
                targets[0, target >> 6] ^= 1 << (target & 63)
                shifted[0] = 0
                for cost in range(lowest - 1, horizon + 1):
                    shifted[cost] = below[cost]
                for index in range(listed):
                    parity = cheap[index]
                    cost, touched = costs[parity], has(parities, parity, target)
                    if rules.costing != BY_TREES:
                        falls = _known_cost(rules.lookup, parities, parity, control, cost) < cost
                    else:
                        falls = touched == 1 and (
                            repair_tree(forest, parities, trees, parity, control, cost) < cost
                        )
                    shifted[cost - falls] += touched * (2 * falls - 1)
                done = shifted[0]
                score = base + _table_score(rules, shifted, left - done, lowest, horizon)
                score += rules.depth_weight * (2 + abs(levels[control] - levels[target]))
                if steering:
                    score += steering * _misplacement(rules.distances, closing, control, target)
                    score -= steering * _misplacement(rules.distances, closing, control, -1)
                # A parity is done when the target holds it, so the target's new hash identifies it.
                value = wires[target] ^ wires[control]
                key = states.keys[state] + scramble(value + target) - scramble(wires[target] + target)
                key += done * scramble(~value)
                score += (key & 0xFFFF) * 1e-8
                if score < moves.scores[state, worst]:
                    moves.scores[state, worst], moves.keys[state, worst] = score, key
                    moves.gates[state, worst] = control * qubits + target
                    for slot in range(moves.scores.shape[1]):
                        if moves.scores[state, slot] > moves.scores[state, worst]:
                            worst = slot


@kernel
def make_moves(
    rules: Rules, old: States, new: States, moves: Moves, forest: Forest, chosen: Words, start: int, stop: int
) -> None:
    """Make state `i` of `new` by the move whose flat index in `moves` is `chosen[i]`."""
    qubits, words = len(rules.distances), old.parities.shape[2]
    for state in range(start, stop):
        source, slot = divmod(chosen[state], moves.gates.shape[1])
        control, target = divmod(moves.gates[source, slot], qubits)
        parities, trees, costs = old.parities[source], old.trees[source], old.costs[source]
        new_parities, new_costs = new.parities[state], new.costs[state]
        left = 0
        for parity in range(old.left[source]):
            cost, touched = costs[parity], has(parities, parity, target)
            if rules.costing != BY_TREES:
                cost += touched * (_known_cost(rules.lookup, parities, parity, control, cost) - cost)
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
def _list_cheap(costs: Words, left: int, ranks: int, scratch: Scratch) -> tuple[int, int, int, int]:
    """Fill `below`, `cheap` and `cheapest`; return the lists' lowest and highest cost, and their lengths."""
    below = scratch.below
    for cost in range(len(below)):
        below[cost] = 0
    for parity in range(left):
        below[costs[parity]] += 1
    lowest = horizon = 1
    for cost in range(1, len(below)):
        below[cost] += below[cost - 1]
        lowest += below[cost] < min(left, 1)
        horizon += below[cost] < min(left, ranks)
    listed = tried = 0
    for parity in range(left):
        scratch.cheap[listed] = parity
        listed += costs[parity] <= horizon
        if costs[parity] == lowest and tried < CHEAPEST_TRIED:
            scratch.cheapest[tried] = parity
            tried += 1
    return lowest, horizon, listed, tried


@subkernel
def _table_score(rules: Rules, below: Words, left: int, lowest: int, horizon: int) -> float:
    """The reward for each parity left, plus the sum of weight(rank) * cost, taken one cost level at a time."""
    weights = rules.rank_weights
    beyond = weights[min(left, len(weights) - 1)]
    score = rules.reward * left + (lowest - 1) * (weights[0] - beyond)
    for cost in range(lowest - 1, horizon + 1):
        score += weights[min(below[cost] - below[0], len(weights) - 1)] - beyond
    return score


@subkernel
def _misplacement(distances: Words, closing: Words, row: int, added: int) -> float:
    """How far a row of the closing map, plus the row `added` unless that is -1, is from the identity's."""
    total = 0
    for word in range(closing.shape[1]):
        wrong = closing[row, word] ^ (closing[added, word] if added >= 0 else 0)
        wrong ^= (word == row >> 6) << (row & 63)
        while wrong:
            total += distances[row, 64 * word + trailing_zeros(wrong)]
            wrong &= wrong - 1
    return np.sqrt(total + 1.0)
