"""Spanning arborescences of a complete directed graph, with a free root."""

from typing import NamedTuple

from zxphase.runtime.bits import Words
from zxphase.runtime.jit import subkernel
from zxphase.synthesis.bitsets import zeros

_INFINITY = 1 << 60


class Digraph(NamedTuple):
    """Arc weights on up to n vertices. Contracted cycles are numbered after the vertices."""

    weight: Words  # (2n, 2n) of the arc from row to column
    arc: Words  # (2n, 2n) the original arc behind each entry, as tail * size + head
    cycle: Words  # (2n,) the cycle that a node was contracted into, or -1
    entry: Words  # (2n,) the cheapest arc into a node
    price: Words  # (2n,) its reduced weight
    path: Words  # (2n,) the nodes being followed backwards
    marked: Words  # (2n,) scratch


def new_digraph(vertices: int) -> Digraph:
    nodes = 2 * vertices
    return Digraph(zeros(nodes, nodes), zeros(nodes, nodes), *zeros(5, nodes))


@subkernel
def minimum_weight_spanning_arborescence(graph: Digraph, size: int, parent: Words) -> None:
    """Write each vertex's predecessor into `parent`, by Tarjan's O(size^2) form of Edmonds' algorithm."""
    top = _contract_cycles(graph, size)
    # The root saves the price of every cycle around it, as none of them has to be entered.
    root, best_saving = 0, -_INFINITY
    for vertex in range(size):
        node, saving = vertex, 0
        while node != top:
            saving += graph.price[node]
            node = graph.cycle[node]
        if saving > best_saving:
            root, best_saving = vertex, saving
    for node in range(top + 1):
        graph.marked[node] = 0
    for node in range(top, -1, -1):
        if not graph.marked[node]:
            head = root if node == top else graph.entry[node] % size
            parent[head] = -1 if node == top else graph.entry[node] // size
            while head != node:
                graph.marked[head] = 1
                head = graph.cycle[head]


@subkernel
def _contract_cycles(graph: Digraph, size: int) -> int:
    """Follow cheapest arcs backwards, contracting each cycle, and return the one node that is left."""
    weight, arc, cycle, entry, price, path, on_path = graph
    for node in range(2 * size):
        cycle[node] = -1
        on_path[node] = 0
    for pair in range(size * size):
        arc[pair // size, pair % size] = pair
    nodes, length, head = size, 0, 0
    while True:
        tail, price[head] = -1, _INFINITY
        for node in range(nodes):
            if node != head and cycle[node] < 0 and weight[node, head] < price[head]:
                tail, price[head] = node, weight[node, head]
        if tail < 0:
            return head
        entry[head], path[length], on_path[head] = arc[tail, head], head, 1
        length += 1
        if not on_path[tail]:
            head = tail
            continue
        head = nodes
        nodes += 1
        for node in range(head):
            weight[node, head] = weight[head, node] = _INFINITY
        while cycle[tail] < 0:
            length -= 1
            member = path[length]
            cycle[member] = head
            for node in range(head):
                if weight[node, member] - price[member] < weight[node, head]:
                    weight[node, head] = weight[node, member] - price[member]
                    arc[node, head] = arc[node, member]
                if weight[member, node] < weight[head, node]:
                    weight[head, node] = weight[member, node]
                    arc[head, node] = arc[member, node]


@subkernel
def logarithmic_depth_arborescence(graph: Digraph, size: int, parent: Words) -> None:
    """A light arborescence whose gates fit in ceil(log2(size)) layers: each layer is a greedy matching."""
    busy_in = graph.marked
    for vertex in range(size):
        parent[vertex], busy_in[vertex] = -1, 0
    roots, layer = size, 0
    while roots > 1:
        layer += 1
        for _ in range(roots // 2):
            tail, head, lightest = 0, 0, _INFINITY
            for first in range(size):
                if parent[first] < 0 and busy_in[first] < layer:
                    for second in range(size):
                        free = second != first and parent[second] < 0 and busy_in[second] < layer
                        if free and graph.weight[first, second] < lightest:
                            tail, head, lightest = first, second, graph.weight[first, second]
            parent[head], busy_in[tail] = tail, layer
        roots -= roots // 2
