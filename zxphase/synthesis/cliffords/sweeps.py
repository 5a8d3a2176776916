"""A sweep settles one qubit: it clears the wires of a tree from the leaves to the root.

It is planned on the kinds of that qubit's blocks alone. Several gates fit each step of a plan, and the
choice among them is left to help the other qubits.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words, plus, scramble, shift_right, times
from zxphase.runtime.jit import kernel, subkernel
from zxphase.synthesis.cliffords.blocks import AFTER, CHANGE, FULL, KIND, KINDS, MOVES, Blocks
from zxphase.synthesis.cliffords.steps import PAIRS, Steps
from zxphase.synthesis.cliffords.trees import PARENT, QUEUE, RANK, TREE_ROWS, grow_tree, rank_tree

_WIDTH = 6  # of the beam along one sweep
_GATE, _FULL_BLOCK, _NOISE = 64, 32, 7  # its scores
_SCORE, _HASH, _GATES, _STEP = range(4)
_PLACES = np.outer([PAIRS, KINDS, 1], KIND)  # [which of three wires, block]: its part of the triple
_CHANGE = CHANGE.sum(axis=3)
SWEEP = np.dtype([(name, np.int64) for name in ("qubit", "root", "salt", "gates", "steps")])


class Planner(NamedTuple):
    graph: Words
    distances: Words  # see `Steps`
    outcomes: Words
    tree: Words
    start: Words  # (wires,): the kinds before the sweep
    kinds: NDArray[np.uint8]  # (2 * width, wires + 1): the states before and after a step, by rank
    beam: Words  # (wires + 1, width, 4): the states that are left once a rank is cleared


def planner(graph: Words, steps: Steps) -> Planner:
    wires = len(graph)
    tree, start = np.zeros((TREE_ROWS, wires), np.int64), np.zeros(wires, np.int64)
    kinds, beam = np.zeros((2 * _WIDTH, wires + 1), np.uint8), np.zeros((wires + 1, _WIDTH, 4), np.int64)
    return Planner(graph, steps.gates, steps.outcomes, tree, start, kinds, beam)


@subkernel
def _hash(keys: tuple[int, int, int], one: int, two: int, three: int) -> int:
    return plus(times(keys[0], one), plus(times(keys[1], two), times(keys[2], three)))


@subkernel
def _offer(beam: Words, rank: int, size: int, score: int, mark: int, gates: int, step: int) -> int:
    """Enter a state in place of its equal, or else of the worst. Returns the new size."""
    place = 0
    for index in range(size):
        if beam[rank, index, _HASH] == mark:
            place = index
            break
        if beam[rank, index, _SCORE] > beam[rank, place, _SCORE]:
            place = index
    is_new = size < _WIDTH and (size == 0 or beam[rank, place, _HASH] != mark)
    place = size if is_new else place
    if is_new or score < beam[rank, place, _SCORE]:
        beam[rank, place, _SCORE], beam[rank, place, _HASH] = score, mark
        beam[rank, place, _GATES], beam[rank, place, _STEP] = gates, step
    return size + is_new


@subkernel
def _clear(space: Planner, rank: int, size: int, salt: int) -> int:
    """Advance the beam past the wire of this rank. The third wire is any that is left beside its parent."""
    graph, tree, kinds, beam = space.graph, space.tree, space.kinds, space.beam
    parent = tree[PARENT, tree[QUEUE, rank]]
    second, before, after, found = tree[RANK, parent], rank % 2 * _WIDTH, (rank + 1) % 2 * _WIDTH, 0
    for index in range(graph.shape[1]):
        helper = graph[parent, index]
        if helper < 0:
            break
        third = tree[RANK, helper] if rank > 1 else len(graph)
        if rank > 1 and not (
            0 <= third < rank and (tree[PARENT, helper] == parent or tree[PARENT, parent] == helper)
        ):
            continue
        keys = scramble(salt + rank), scramble(salt + second), scramble(salt + third)
        for state in range(size):
            row = kinds[before + state]
            one, two, three = row[rank], row[second], row[third]
            triple = (int(one) * KINDS + int(two)) * KINDS + int(three)
            score = beam[rank + 1, state, _SCORE] - _FULL_BLOCK * (
                (one == FULL) + (two == FULL) + (three == FULL)
            )
            mark = plus(beam[rank + 1, state, _HASH], -_hash(keys, one, two, three))
            for option in range(PAIRS):
                pair = space.outcomes[int(rank > 1), triple, option]
                if pair < 0:
                    break
                gates, new_two, new_three = space.distances[triple, pair], pair // KINDS, pair % KINDS
                new_mark = plus(mark, _hash(keys, 0, new_two, new_three))
                new_score = (
                    (score & ~_NOISE)
                    + _GATE * gates
                    + _FULL_BLOCK * ((new_two == FULL) + (new_three == FULL))
                )
                new_score += shift_right(new_mark, 40) & _NOISE
                step = third << 16 | state << 8 | pair
                found = _offer(
                    beam, rank, found, new_score, new_mark, beam[rank + 1, state, _GATES] + gates, step
                )
    for state in range(found):
        step = beam[rank, state, _STEP]
        source = before + (step >> 8 & 255)
        for index in range(rank):
            kinds[after + state, index] = kinds[source, index]
        kinds[after + state, second], kinds[after + state, step >> 16] = divmod(step & 255, KINDS)
    return found


@kernel
def plan_sweeps(space: Planner, blocks: Blocks, live: Words, sweeps: Any, plans: Words) -> None:
    """Plan each SWEEP from its qubit, root and salt, and fill in its gates and steps.

    `plans[sweep, step]` gets three wires and the pair of kinds to leave on the last two. Steps run backwards.
    """
    tree, beam = space.tree, space.beam
    for sweep in range(len(sweeps)):
        qubit, root, salt = sweeps[sweep].qubit, sweeps[sweep].root, sweeps[sweep].salt
        for wire in range(len(live)):
            space.start[wire] = KIND[blocks[wire, qubit]]
        wires = rank_tree(grow_tree(space.graph, live, space.start, root, salt, tree), tree)
        for rank in range(wires):
            space.kinds[(wires - 1) % 2 * _WIDTH, rank] = space.start[tree[QUEUE, rank]]
        beam[wires, 0, _SCORE] = beam[wires, 0, _HASH] = beam[wires, 0, _GATES] = 0
        size = min(wires, 1)  # a literal would compile `_clear` twice
        for rank in range(wires - 1, 0, -1):
            size = _clear(space, rank, size, salt)
        sweeps[sweep].gates, sweeps[sweep].steps, state = beam[1, 0, _GATES], wires - 1, 0
        for rank in range(1, wires):
            step, wire = beam[rank, state, _STEP], tree[QUEUE, rank]
            plans[sweep, rank - 1, 0], plans[sweep, rank - 1, 1] = wire, tree[PARENT, wire]
            plans[sweep, rank - 1, 2] = tree[QUEUE, step >> 16] if rank > 1 else -1
            plans[sweep, rank - 1, 3], state = step & 255, step >> 8 & 255


@kernel
def run_sweep(
    blocks: Blocks,
    clock: Words,
    qubit: int,
    plan: Words,
    distances: Words,
    weights: Words,
    salt: int,
    gates: Words,
) -> None:
    """Carry out a plan and list its gates, each chosen for the least weighted blocks of the other qubits."""
    count = 0
    for step in range(len(plan) - 1, -1, -1):
        first, second, third, goal = plan[step, 0], plan[step, 1], plan[step, 2], plan[step, 3]
        while True:
            one, two = blocks[first, qubit], blocks[second, qubit]
            three = blocks[third, qubit] if third >= 0 else np.uint8(0)
            left = distances[_PLACES[0, one] + _PLACES[1, two] + _PLACES[2, three], goal]
            if left == 0:
                break
            best, wire, chosen = 1 << 62, first, 0
            for option in range(MOVES if third < 0 else 2 * MOVES):
                far, move = option // MOVES, option % MOVES
                end, block, rest = (third, three, one) if far else (first, one, three)
                triple = _PLACES[2 * far, AFTER[move, block, two, 0]] + _PLACES[1, AFTER[move, block, two, 1]]
                if distances[triple + _PLACES[2 - 2 * far, rest], goal] < left:
                    burden = scramble(salt + 32 * count + option) & 15
                    for other in range(len(weights)):
                        burden += weights[other] * _CHANGE[move, blocks[end, other], blocks[second, other]]
                    if burden < best:
                        best, wire, chosen = burden, end, move
            for other in range(len(weights)):
                here, there = blocks[wire, other], blocks[second, other]
                blocks[wire, other] = AFTER[chosen, here, there, 0]
                blocks[second, other] = AFTER[chosen, here, there, 1]
            clock[wire] = clock[second] = max(clock[wire], clock[second]) + 1
            gates[count, 0], gates[count, 1], gates[count, 2] = wire, second, chosen
            count += 1
