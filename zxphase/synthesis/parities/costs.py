"""The CNOT cost of one parity on a device, and how one row addition changes it."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words, popcount
from zxphase.runtime.jit import kernel, subkernel
from zxphase.synthesis.bitsets import flip, has
from zxphase.synthesis.parities.steiner_trees import Forest, neighbour_masks, steiner_tree, word_count

LOOKUP_QUBITS = 20
"""The largest device whose costs are all tabulated, in 2**n bytes."""

_NO_TREE = 100


@lru_cache(maxsize=16)
def exact_costs(device: Device) -> NDArray[np.int8]:
    """For each parity as an integer, 2|V| - |S| - 1 over its minimum Steiner tree."""
    neighbours = neighbour_masks(device)[:, 0].tolist()
    adjacent, weights = np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.int8)
    for mask in neighbours:
        adjacent, weights = np.append(adjacent, adjacent | mask), np.append(weights, weights + 1)
    sizes = np.full(len(weights), _NO_TREE, dtype=np.int8)
    connected = 1 << np.arange(device.qubits)
    for size in range(1, device.qubits + 1):
        sizes[connected] = size
        grown = np.zeros(len(sizes), dtype=bool)
        outside = adjacent[connected] & ~connected
        for qubit in range(device.qubits):
            grown[connected[outside & (1 << qubit) > 0] | (1 << qubit)] = True
        connected = np.flatnonzero(grown)
    for qubit in range(device.qubits):  # the smallest connected superset
        halves = sizes.reshape(-1, 2, 1 << qubit)
        np.minimum(halves[:, 0], halves[:, 1], out=halves[:, 0])
    return 2 * sizes - weights - 1


@kernel
def grow_trees(forest: Forest, costs: Words) -> None:
    for tree in range(len(costs)):
        costs[tree] = steiner_tree(forest, tree)


@subkernel
def repair_tree(scratch: Forest, parities: Words, trees: Words, parity: int, qubit: int, cost: int) -> int:
    """The cost of a parity once `qubit`, a neighbour of one of its qubits, is flipped in it.

    The new tree is left in row 0 of `scratch`. Filling a Steiner node or cutting a leaf needs no search.
    """
    words, degree = word_count(scratch), 0
    for word in range(words):
        degree += popcount(scratch.neighbours[qubit, word] & trees[parity, word])
    inside, terminal = has(trees, parity, qubit), has(parities, parity, qubit)
    shrinks = degree == 1 if terminal else inside == 1
    # A new leaf or a new hole costs one gate more, unless it opens a way to a different tree.
    if not shrinks and degree > 1:
        for word in range(words):
            scratch.terminals[0, word] = parities[parity, word]
        flip(scratch.terminals, 0, qubit)
        regrown = steiner_tree(scratch, 0)
        if regrown <= cost + 1:
            return regrown
    for word in range(words):
        scratch.vertices[0, word] = trees[parity, word]
    if not inside or (terminal and shrinks):
        flip(scratch.vertices, 0, qubit)
    return cost - 1 if shrinks else cost + 1
