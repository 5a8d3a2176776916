"""Kernels of the linear-map search. A set of wires, or a column of the map, is one word."""

from typing import Any, NamedTuple

import numpy as np

from zxphase.runtime.bits import Words, plus, popcount, scramble, trailing_zeros, without_lowest
from zxphase.runtime.jit import kernel, subkernel
from zxphase.runtime.shortlist import offer

_NO_KEY = 2**63 - 1
_OWN_WEIGHT, _NEXT_WEIGHT = 8, 3
_UNSETTLED = 1 << 20  # above every score, so that a settled node comes first
_X, _Z, _NEXT_X, _NEXT_Z, _KEY = range(5)  # the fields of a node
_OUTPUT, _ROOT, _NEXT_OUTPUT, _NEXT_ROOT, _WIRES, _SALT = range(6)  # the fields of a task
KEYED = np.dtype([("score", np.int64), ("parent", np.int32), ("move", np.int32)])  # a key outgrows a float


class Beam(NamedTuple):
    """Scratch space for `settle`."""

    nodes: Words  # (steps, width, 5): the X and Z columns of two outputs, and the last move's key
    heap: Any  # (width,) KEYED: the least keys offered in this step, the largest of them first
    seen: Words  # (a power of two,): hashes of the nodes visited


@subkernel
def _around(members: int, neighbours: Words) -> int:
    reach = 0
    while members:
        reach |= neighbours[trailing_zeros(members)]
        members = without_lowest(members)
    return reach


@subkernel
def _clearing_cost(column: int, root: int, wires: int, neighbours: Words) -> int:
    """CNOTs that leave only `root` in `column`, along a greedy Steiner tree within `wires`."""
    tree = 1 << root
    border = neighbours[root]
    missing = column & ~tree
    while missing:
        joining = border & missing
        if not joining:
            wave, unreached = missing, wires
            while not wave & border:
                unreached &= ~wave
                wave = _around(wave, neighbours) & unreached
            wave &= border
            most = -1
            while wave:
                touched = popcount(neighbours[trailing_zeros(wave)] & missing)
                if touched > most:
                    most, joining = touched, wave & -wave
                wave = without_lowest(wave)
        tree |= joining
        missing &= ~joining
        if missing:
            border = (border | _around(joining, neighbours)) & ~tree
    return 2 * popcount(tree) - popcount(column) - 1


@subkernel
def _is_connected(wires: int, neighbours: Words) -> bool:
    wave = wires & -wires
    while wave:
        wires &= ~wave
        wave = _around(wave, neighbours) & wires
    return wires == 0


@kernel
def price(x: Words, z: Words, wires: Words, neighbours: Words, costs: Words, later: Words) -> None:
    """Fill in each output's cost on each wire that can leave the graph, and in `later` its least on any.

    `costs` has one entry an output where the order is fixed, and one for each wire where it is free.
    """
    any_order = costs.shape[2] > 1
    for circuit in range(len(x)):
        left, removable = wires[circuit], 0
        for wire in range(len(neighbours)):
            if left >> wire & 1 and _is_connected(left ^ (1 << wire), neighbours):
                removable |= 1 << wire
        for output in range(len(neighbours)):
            if not x[circuit, output]:
                continue
            roots, least = left if any_order else 1 << output, _NO_KEY
            while roots:
                root = trailing_zeros(roots)
                roots = without_lowest(roots)
                cost = _clearing_cost(x[circuit, output], root, left, neighbours)
                cost += _clearing_cost(z[circuit, output], root, left, neighbours)
                if cost < least:
                    least = cost
                if removable >> root & 1:
                    costs[circuit, output, root if any_order else 0] = cost
            later[circuit, output] = least


@subkernel
def _hash(salt: int, x: int, z: int) -> int:
    return scramble(plus(scramble(plus(salt, x)), z))


@subkernel
def _after(x: int, z: int, move: int) -> tuple[int, int]:
    """An output's columns after the CNOT in the low bits of `move`."""
    control, target = move >> 6 & 63, move & 63
    return x ^ (x >> control & 1) << target, z ^ (z >> target & 1) << control


@subkernel
def _offer_moves(node: Words, place: int, task: Words, neighbours: Words, beam: Beam) -> None:
    """Put a node's best unseen moves on the heap. A key packs score, noise, `place`, control and target."""
    wires, last_slot = task[_WIRES], len(beam.seen) - 1
    # No move returns to an expanded node's own columns: the next output must not lead the search in circles.
    own = _hash(task[_SALT], node[_X], node[_Z])
    beam.seen[own & last_slot] = own
    x_cost = _clearing_cost(node[_X], task[_ROOT], wires, neighbours)
    z_cost = _clearing_cost(node[_Z], task[_ROOT], wires, neighbours)
    for control in range(len(neighbours)):
        targets = neighbours[control] & (wires if node[_X] >> control & 1 else node[_Z])
        while targets and wires >> control & 1:
            move = control << 6 | trailing_zeros(targets)
            targets = without_lowest(targets)
            x, z = _after(node[_X], node[_Z], move)
            cost = x_cost if x == node[_X] else _clearing_cost(x, task[_ROOT], wires, neighbours)
            cost += z_cost if z == node[_Z] else _clearing_cost(z, task[_ROOT], wires, neighbours)
            if cost > x_cost + z_cost and beam.heap[0].score != _NO_KEY:
                continue
            next_x, next_z = _after(node[_NEXT_X], node[_NEXT_Z], move)
            own = _hash(task[_SALT], x, z)
            mark = _hash(own, next_x, next_z)
            if beam.seen[own & last_slot] == own or beam.seen[mark & last_slot] == mark:
                continue
            next_cost = _clearing_cost(next_x, task[_NEXT_ROOT], wires, neighbours)
            next_cost += _clearing_cost(next_z, task[_NEXT_ROOT], wires, neighbours)
            score = _OWN_WEIGHT * cost + _NEXT_WEIGHT * next_cost + (_UNSETTLED if cost else 0)
            key = score << 40 | (mark >> 40 & 4095) << 28 | place << 12 | move
            if key < beam.heap[0].score:
                beam.seen[mark & last_slot] = mark
                offer(beam.heap, len(beam.heap), key, place, move)


@kernel
def settle(x: Words, z: Words, tasks: Words, neighbours: Words, beam: Beam, moves: Words) -> None:
    """For each task, search for CNOTs that leave its output alone on its root, and the next one cheap.

    They are written to the task's row of `moves` as `control << 6 | target`, and applied to its rows of
    `x` and `z`. A task whose search runs out of steps is left as it was.
    """
    nodes, heap = beam.nodes, beam.heap
    for row in range(len(tasks)):
        task, node = tasks[row], nodes[0, 0]
        node[_X], node[_Z] = x[row, task[_OUTPUT]], z[row, task[_OUTPUT]]
        node[_NEXT_X], node[_NEXT_Z] = x[row, task[_NEXT_OUTPUT]], z[row, task[_NEXT_OUTPUT]]
        step, alive, best = 0, 1, 0
        done = node[_X] | node[_Z] == 1 << task[_ROOT]
        while not done and alive and step + 1 < len(nodes):
            for place in range(len(heap)):
                heap[place].score = _NO_KEY
            for place in range(alive):
                _offer_moves(nodes[step, place], place, task, neighbours, beam)
            step, alive, least = step + 1, 0, _NO_KEY
            for place in range(len(heap)):
                key = heap[place].score
                if key != _NO_KEY:
                    parent, node = nodes[step - 1, heap[place].parent], nodes[step, alive]
                    node[_X], node[_Z] = _after(parent[_X], parent[_Z], key)
                    node[_NEXT_X], node[_NEXT_Z] = _after(parent[_NEXT_X], parent[_NEXT_Z], key)
                    node[_KEY] = key
                    if key < least:
                        least, best = key, alive
                    alive += 1
            done = least >> 40 < _UNSETTLED
        if not done:
            continue
        for back in range(step):
            key = nodes[step - back, best, _KEY]
            moves[row, step - back - 1], best = key & 4095, key >> 12 & 0xFFFF
        for index in range(step):
            for output in range(x.shape[1]):
                x[row, output], z[row, output] = _after(x[row, output], z[row, output], moves[row, index])
