"""Algorithms 2 and 4 of arXiv:2104.00934: synthesis on a device, with its greedy and windowed variants."""

from typing import NamedTuple

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words
from zxphase.runtime.jit import kernel, subkernel
from zxphase.synthesis.bitsets import Matrix, flip, has, zeros
from zxphase.synthesis.network import (
    ADMITTED,
    GATES,
    Cnots,
    Network,
    Tree,
    append_cnot,
    build_network,
    entering_bit,
    new_tree,
    shallowest_traversal,
)
from zxphase.synthesis.parities.steiner_trees import (
    Buckets,
    Forest,
    minimum_cost_steiner_trees,
    new_forest,
    word_count,
)

K = 10
"""How many of the cheapest parities decide between roots."""


class Search(NamedTuple):
    """The parities in the window, and room to try a root on a copy of them."""

    table: Forest  # its first `live[0]` rows of terminals are the parities
    trial: Forest
    buckets: Buckets
    costs: Words  # (K,)
    best_costs: Words  # (K,)
    live: Words  # (1,)


def steiner_network(matrix: Matrix, device: Device, window: int | None = None, greedy: bool = False) -> Cnots:
    """A parity network for distinct non-zero columns. With `greedy`, any root will do."""
    window = min(window or matrix.shape[1], matrix.shape[1])
    table, trial = new_forest(device, window), new_forest(device, window)
    buckets = Buckets(zeros(2 * device.qubits), zeros(window))
    search, tree = Search(table, trial, buckets, zeros(K), zeros(K), zeros(1)), new_tree(device.qubits)
    return build_network(matrix, lambda network, count: _advance(network, count, search, tree, greedy))


@kernel
def _advance(network: Network, count: int, search: Search, tree: Tree, greedy: bool) -> None:
    table, live = search.table, search.live
    for _ in range(count):
        _fill_window(network, table.terminals, live)
        chosen = minimum_cost_steiner_trees(table, live[0], search.buckets, search.costs[:1])
        size = _spanning_tree(table, chosen, tree)
        start = network.counters[GATES]
        fill_in(network, tree, size, table.terminals, chosen)
        live[0] -= 1
        for word in range(word_count(table)):
            table.terminals[chosen, word] = table.terminals[live[0], word]
        start = _apply_gates(network, start, table.terminals, live[0])
        if not greedy and size > 1:
            _move_root(tree.parent, _best_root(search, tree, size))
        shallowest_traversal(network, tree, size)
        _apply_gates(network, start, table.terminals, live[0])


@subkernel
def fill_in(network: Network, tree: Tree, size: int, parities: Words, chosen: int) -> None:
    """Algorithm 2: give every Steiner node a 1, from a neighbour that has one.

    The root is a terminal and predecessors come first in `tree`, so a node's predecessor is filled.
    """
    for vertex in range(1, size):
        if not has(parities, chosen, tree.members[vertex]):
            append_cnot(network, tree.members[vertex], tree.members[tree.parent[vertex]])


@subkernel
def _best_root(search: Search, tree: Tree, size: int) -> int:
    """The root whose arborescence leaves the least sorted cost vector."""
    table, trial, live = search.table.terminals, search.trial.terminals, search.live[0]
    best = -1
    for root in range(size):
        _move_root(tree.parent, root)
        for parity in range(live):
            for word in range(word_count(search.table)):
                trial[parity, word] = table[parity, word]
        for vertex in range(size):
            if vertex != root:
                control, target = tree.members[vertex], tree.members[tree.parent[vertex]]
                for parity in range(live):
                    trial[parity, control >> 6] ^= has(table, parity, target) << (control & 63)
        minimum_cost_steiner_trees(search.trial, live, search.buckets, search.costs)
        rank = 0
        while rank < K - 1 and search.costs[rank] == search.best_costs[rank]:
            rank += 1
        if best < 0 or search.costs[rank] < search.best_costs[rank]:
            best = root
            for rank in range(K):
                search.best_costs[rank] = search.costs[rank]
    return best


@subkernel
def _move_root(parent: Words, root: int) -> None:
    previous = -1
    while root >= 0:
        above = parent[root]
        parent[root] = previous
        previous, root = root, above


@subkernel
def _spanning_tree(forest: Forest, chosen: int, tree: Tree) -> int:
    """List a finished tree's vertices breadth first from a terminal, and return their number."""
    qubits, size, vertex = len(forest.neighbours), 0, -1
    while vertex < size:
        for qubit in range(qubits):
            if vertex < 0:
                joins = size == 0 and has(forest.terminals, chosen, qubit) == 1
            else:
                joins = has(forest.neighbours, tree.members[vertex], qubit) == 1
            if joins and has(forest.vertices, chosen, qubit):
                flip(forest.vertices, chosen, qubit)
                tree.members[size], tree.parent[size] = qubit, vertex
                size += 1
        vertex += 1
    return size


@subkernel
def _fill_window(network: Network, parities: Words, live: Words) -> None:
    while live[0] < len(parities) and network.counters[ADMITTED] < len(network.parities):
        for qubit in range(len(network.basis)):
            if entering_bit(network, qubit) != has(parities, live[0], qubit):
                flip(parities, live[0], qubit)
        live[0] += 1
        network.counters[ADMITTED] += 1


@subkernel
def _apply_gates(network: Network, start: int, parities: Words, live: int) -> int:
    """Do the row additions of the gates from `start` on, and return where they end."""
    for gate in range(start, network.counters[GATES]):
        control, target = network.gates[gate, 0], network.gates[gate, 1]
        for parity in range(live):
            parities[parity, control >> 6] ^= has(parities, parity, target) << (control & 63)
    return network.counters[GATES]
