"""The tree along which a sweep gathers one qubit's blocks."""

import numpy as np

from zxphase.runtime.bits import Words, scramble
from zxphase.runtime.jit import subkernel
from zxphase.synthesis.cliffords.graphs import UNSEEN, spread

# [kind, its parent's kind]: roughly what an edge of a tree costs, in eighths of a gate
_EDGE_COSTS = np.array(
    [[20, 20, 20, 20, 20], [14, 8, 16, 16, 8], [14, 16, 8, 16, 8], [14, 16, 16, 8, 8], [14, 14, 14, 14, 14]]
)
_DETOUR = 3  # for an edge that does not lead away from the root: sweeps overlap best in time without any
LEVEL, PARENT, KEY, QUEUE, ORDER, RANK, SIZE, TREE_ROWS = range(8)  # the rows of the scratch `tree`


@subkernel
def grow_tree(graph: Words, live: Words, kinds: Words, root: int, salt: int, tree: Words) -> int:
    """A Steiner tree of the root and the wires that have a kind, grown by cheapest paths.

    Returns how many wires were visited. ORDER lists them, parents first, and those in the tree have the
    SIZE of their subtree.
    """
    spread(graph, live, root, tree[LEVEL], tree[QUEUE])
    missing = 0
    for wire in range(len(live)):
        tree[KEY, wire], tree[SIZE, wire], tree[RANK, wire] = UNSEEN, 0, -1
        missing += kinds[wire] > 0
    tree[KEY, root], tree[PARENT, root], tree[QUEUE, 0] = 0, -1, root
    waiting, visited = 1, 0
    while missing:
        best = 0
        for index in range(1, waiting):
            if tree[KEY, tree[QUEUE, index]] < tree[KEY, tree[QUEUE, best]]:
                best = index
        wire = tree[QUEUE, best]
        waiting -= 1
        tree[QUEUE, best], tree[ORDER, visited] = tree[QUEUE, waiting], wire
        visited += 1
        so_far = 0 if kinds[wire] else tree[KEY, wire]
        tree[KEY, wire], tree[SIZE, wire] = -1, kinds[wire] > 0
        missing -= kinds[wire] > 0
        for index in range(graph.shape[1]):
            near = graph[wire, index]
            if near < 0:
                break
            key = so_far + _EDGE_COSTS[kinds[near], kinds[wire]] + (scramble(salt + wire * 1021 + near) & 3)
            key += _DETOUR * (tree[LEVEL, wire] + 1 - tree[LEVEL, near])
            if live[near] and key < tree[KEY, near]:
                if tree[KEY, near] == UNSEEN:
                    tree[QUEUE, waiting] = near
                    waiting += 1
                tree[KEY, near], tree[PARENT, near] = key, wire
    for index in range(visited - 1, 0, -1):
        wire = tree[ORDER, index]
        parent = tree[PARENT, wire]
        if tree[SIZE, wire]:
            tree[SIZE, parent] += tree[SIZE, wire] + (tree[SIZE, parent] == 0)
    return visited


@subkernel
def rank_tree(visited: int, tree: Words) -> int:
    """Number the tree's wires depth first, in RANK, and list them so in QUEUE. Returns how many they are.

    Each wire's largest branch comes first. Sweeps run backwards, so no short branch waits for a long one.
    """
    for index in range(visited):
        tree[LEVEL, tree[ORDER, index]] = -1  # now its largest child
    for index in range(1, visited):
        wire = tree[ORDER, index]
        largest = tree[LEVEL, tree[PARENT, wire]]
        if largest < 0 or tree[SIZE, wire] > tree[SIZE, largest]:
            tree[LEVEL, tree[PARENT, wire]] = wire
    for index in range(visited):
        wire = tree[ORDER, index]
        parent, rank = tree[PARENT, wire], 0
        if tree[SIZE, wire]:
            if index and tree[LEVEL, parent] == wire:
                rank = tree[RANK, parent] + 1
            elif index:
                tree[KEY, parent] -= tree[SIZE, wire]  # now where its other branches begin
                rank = tree[KEY, parent]
            tree[RANK, wire], tree[QUEUE, rank], tree[KEY, wire] = rank, wire, rank + tree[SIZE, wire]
    return int(tree[SIZE, tree[ORDER, 0]])
