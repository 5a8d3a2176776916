"""Kernels of the linear-map search. A set of wires, or a column of the map, is one word."""

from typing import NamedTuple

from zxphase.core.bits import Words, popcount, scramble, trailing_zeros
from zxphase.core.jit import kernel, subkernel

_NO_KEY = 2**63 - 1
_X, _Z, _KEY = range(3)  # the fields of a node

Task = tuple[int, int, int]  # the root, the wires left, and a salt for hashes


class Beam(NamedTuple):
    """Scratch space for `settle`."""

    nodes: Words  # (steps, width, 3): an output's X and Z columns, and the key of the move that made them
    heap: Words  # (width,): the least keys offered in this step, the largest of them first
    seen: Words  # (a power of two,): hashes of the nodes visited


@subkernel
def _around(members: int, neighbours: Words) -> int:
    reach = 0
    while members:
        reach |= neighbours[trailing_zeros(members)]
        members &= members - 1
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
            wave = missing
            while not wave & border:
                wave |= _around(wave, neighbours) & wires
            wave &= border
            most = -1
            while wave:
                touched = popcount(neighbours[trailing_zeros(wave)] & missing)
                if touched > most:
                    most, joining = touched, wave & -wave
                wave &= wave - 1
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
                roots &= roots - 1
                cost = _clearing_cost(x[circuit, output], root, left, neighbours)
                cost += _clearing_cost(z[circuit, output], root, left, neighbours)
                if cost < least:
                    least = cost
                if removable >> root & 1:
                    costs[circuit, output, root if any_order else 0] = cost
            later[circuit, output] = least


@subkernel
def _replace_largest(heap: Words, key: int) -> None:
    place, child = 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and heap[child + 1] > heap[child]:
            child += 1
        if heap[child] <= key:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = key


@subkernel
def _offer_moves(x: int, z: int, place: int, task: Task, neighbours: Words, beam: Beam) -> None:
    """Put a node's best unseen moves on the heap. A key packs cost, noise, `place`, control and target."""
    root, wires, salt = task
    x_cost, z_cost = _clearing_cost(x, root, wires, neighbours), _clearing_cost(z, root, wires, neighbours)
    for control in range(len(neighbours)):
        targets = neighbours[control] & (wires if x >> control & 1 else z) if wires >> control & 1 else 0
        while targets:
            target = trailing_zeros(targets)
            targets &= targets - 1
            new_x, new_z = x ^ (x >> control & 1) << target, z ^ (z >> target & 1) << control
            cost = x_cost if new_x == x else _clearing_cost(new_x, root, wires, neighbours)
            cost += z_cost if new_z == z else _clearing_cost(new_z, root, wires, neighbours)
            mark = scramble(scramble(new_x + salt) + new_z)
            key = cost << 40 | (mark >> 40 & 4095) << 28 | place << 12 | control << 6 | target
            slot = mark & len(beam.seen) - 1
            if key < beam.heap[0] and beam.seen[slot] != mark:
                beam.seen[slot] = mark
                _replace_largest(beam.heap, key)


@kernel
def settle(x: Words, z: Words, tasks: Words, neighbours: Words, beam: Beam, moves: Words) -> None:
    """For each task (output, root, wires, salt), search for CNOTs that leave the output alone on the root.

    They are written to the task's row of `moves` as `control << 6 | target`, and applied to its rows of
    `x` and `z`. A task whose search runs out of steps is left as it was.
    """
    nodes, heap = beam.nodes, beam.heap
    for task in range(len(tasks)):
        output, root, wires, salt = tasks[task, 0], tasks[task, 1], tasks[task, 2], tasks[task, 3]
        nodes[0, 0, _X], nodes[0, 0, _Z] = x[task, output], z[task, output]
        step, alive = 0, 1
        done = 0 if x[task, output] | z[task, output] == 1 << root else -1
        while done < 0 and alive and step + 1 < len(nodes):
            for place in range(len(heap)):
                heap[place] = _NO_KEY
            for place in range(alive):
                old_x, old_z = nodes[step, place, _X], nodes[step, place, _Z]
                _offer_moves(old_x, old_z, place, (root, wires, salt), neighbours, beam)
            step, alive = step + 1, 0
            for place in range(len(heap)):
                key = heap[place]
                if key != _NO_KEY:
                    parent, control, target = key >> 12 & 0xFFFF, key >> 6 & 63, key & 63
                    old_x, old_z = nodes[step - 1, parent, _X], nodes[step - 1, parent, _Z]
                    nodes[step, alive, _X] = old_x ^ (old_x >> control & 1) << target
                    nodes[step, alive, _Z] = old_z ^ (old_z >> target & 1) << control
                    nodes[step, alive, _KEY] = key
                    if not key >> 40:
                        done = alive
                    alive += 1
        if done < 0:
            continue
        for back in range(step):
            key = nodes[step - back, done, _KEY]
            moves[task, step - back - 1], done = key & 4095, key >> 12 & 0xFFFF
        for index in range(step):
            control, target = moves[task, index] >> 6, moves[task, index] & 63
            for column in range(x.shape[1]):
                x[task, column] ^= (x[task, column] >> control & 1) << target
                z[task, column] ^= (z[task, column] >> target & 1) << control
