"""Steiner trees on bit sets: Algorithms 3 and 5 of arXiv:2104.00934."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words, popcount, trailing_zeros, without_lowest
from zxphase.runtime.jit import subkernel
from zxphase.synthesis.bitsets import flip, pack, words_for, zeros


class Forest(NamedTuple):
    """Steiner trees under construction, one a row, on a device of n qubits."""

    neighbours: Words  # (n, words) the device
    terminals: Words  # (trees, words)
    vertices: Words  # (trees, words) the tree so far
    reach: Words  # (trees, words) its vertices and their neighbours
    flood: Words  # (n + 1, words) scratch: what lies within each distance of a tree
    wide: tuple[int, ...]  # empty up to 64 qubits; see `word_count`


class Buckets(NamedTuple):
    """Unfinished trees, in a linked list for each cost."""

    first: Words  # (2n,) a tree, or -1
    following: Words  # (trees,)


@lru_cache(maxsize=16)
def neighbour_masks(device: Device) -> Words:
    return pack((device.distances == 1).astype(np.uint8))


def new_forest(device: Device, trees: int) -> Forest:
    words = words_for(device.qubits)
    terminals, vertices, reach = zeros(3, trees, words)
    flood, wide = zeros(device.qubits + 1, words), (words,) if words > 1 else ()
    return Forest(neighbour_masks(device), terminals, vertices, reach, flood, wide)


@subkernel
def word_count(forest: Forest) -> int:
    """The words in a set of qubits.

    A tuple's length is part of its type, so up to 64 qubits the loops over words compile away.
    """
    return forest.terminals.shape[1] if len(forest.wide) else 1


@subkernel
def _first_common(sets: Words, row: int, others: Words, other_row: int, words: int) -> int:
    """The lowest member of both sets, or -1."""
    for word in range(words):
        common = sets[row, word] & others[other_row, word]
        if common:
            return 64 * word + trailing_zeros(common)
    return -1


@subkernel
def plant(forest: Forest, tree: int) -> int:
    """Start a tree at its lowest terminal. Returns |S| - 1, its cost if it needs no Steiner node."""
    cost, words = -1, word_count(forest)
    for word in range(words):
        forest.vertices[tree, word] = forest.reach[tree, word] = 0
        cost += popcount(forest.terminals[tree, word])
    flip(forest.reach, tree, _first_common(forest.terminals, tree, forest.terminals, tree, words))
    return cost


@subkernel
def extend(forest: Forest, tree: int) -> int:
    """Join all adjacent terminals, then a shortest path toward the nearest other one.

    Returns the number of Steiner nodes on that path, which is 0 only when the tree is finished.
    """
    neighbours, terminals, vertices, reach, flood, _ = forest
    words = word_count(forest)
    word, missing = 0, 0
    while word < words:
        unjoined = terminals[tree, word] & ~vertices[tree, word]
        adjacent = unjoined & reach[tree, word]
        missing |= unjoined
        vertices[tree, word] |= adjacent
        start = 64 * word
        word += 1
        while adjacent:
            for other in range(words):
                reach[tree, other] |= neighbours[start + trailing_zeros(adjacent), other]
            adjacent = without_lowest(adjacent)
            word, missing = 0, 0
    if not missing:
        return 0

    for word in range(words):
        flood[0, word], flood[1, word] = vertices[tree, word], reach[tree, word]
    # Among the shortest paths, take one whose last Steiner node is next to the most unjoined terminals.
    length, vertex, most = 0, 0, 0
    while most == 0:
        length += 1
        for word in range(words):
            flood[length + 1, word] = flood[length, word]
        for word in range(words):
            rim = flood[length, word] & ~flood[length - 1, word]
            while rim:
                node, joined = 64 * word + trailing_zeros(rim), 0
                rim = without_lowest(rim)
                for other in range(words):
                    flood[length + 1, other] |= neighbours[node, other]
                    joined += popcount(neighbours[node, other] & terminals[tree, other] & ~flood[0, other])
                if joined > most:
                    vertex, most = node, joined
    for layer in range(length - 1, -1, -1):
        flip(vertices, tree, vertex)
        for word in range(words):
            reach[tree, word] |= neighbours[vertex, word]
        vertex = _first_common(neighbours, vertex, flood, layer, words)
    return length


@subkernel
def steiner_tree(forest: Forest, tree: int) -> int:
    """Algorithm 3 (Takahashi and Matsuyama). Returns the tree's cost in CNOTs, 2|V| - |S| - 1."""
    cost, added = plant(forest, tree), 1
    while added:
        added = extend(forest, tree)
        cost += 2 * added
    return cost


@subkernel
def minimum_cost_steiner_trees(forest: Forest, trees: int, buckets: Buckets, costs: Words) -> int:
    """Algorithm 5: grow all trees at once until the `len(costs)` cheapest are finished.

    Writes their costs in ascending order and returns the cheapest tree. A tree waits in the bucket of
    its cost so far plus one for each terminal left, so that heavy parities are never grown at all.
    """
    first, following = buckets
    for cost in range(len(first)):
        first[cost] = -1
    for tree in range(trees):
        cost = plant(forest, tree)
        following[tree], first[cost] = first[cost], tree
    finished, cheapest = 0, -1
    for cost in range(len(first)):
        while first[cost] >= 0 and finished < len(costs):
            tree = first[cost]
            first[cost] = following[tree]
            later = cost + 2 * extend(forest, tree)
            if later > cost:
                following[tree], first[later] = first[later], tree
            else:
                costs[finished] = cost
                cheapest = tree if cheapest < 0 else cheapest
                finished += 1
    return cheapest
