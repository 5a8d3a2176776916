"""Layers in which a hub meets only the next few qubits, as in an approximate QFT.

The qubits lie along a tree in their order, and each wire holds its parity with its parent. A ladder down the
tree then shows the hub's parity with each qubit, and is undone: two CNOTs a pair, and no hub walks.
"""

import networkx as nx

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import NOWHERE
from zxphase.settings.limits import Limits
from zxphase.synthesis.layers.finding import Layer
from zxphase.synthesis.layers.twine import Parities, Tree
from zxphase.terms.writer import Writer


def tree_through(wires: list[int], device: Device) -> Tree | None:
    """A path with leaves beside it, along which the wires come in this order, if the device has one."""
    trees = {wires[0]: {wires[0]: NOWHERE}}  # by the wire at which their path ends
    for wire in wires[1:]:
        trees = {end: tree | {wire: end} for end, tree in trees.items() if device.has_edge(end, wire)}
        if not trees:
            return None
        trees[wire] = next(iter(trees.values()))
    return next(iter(trees.values()))


def band_tree(layer: Layer, wire_of: list[int], device: Device) -> Tree | None:
    """A tree through the layer's qubits where they are, and through a few others between them."""
    stops = [wire_of[qubit] for qubit in layer.order]
    if tree := tree_through(stops, device):
        return tree
    graph, wires = nx.Graph(device.edges), stops[:1]
    for stop in stops[1:]:
        wires += nx.shortest_path(graph, wires[-1], stop)[1:]
    is_short = len(set(wires)) == len(wires) and Limits.band_wires.allows(len(wires) / len(stops))
    return tree_through(wires, device) if is_short else None


def write_band(writer: Writer, layer: Layer, tree: Tree) -> None:
    """Write a layer as ladders. Its qubits follow `layer.order` on the tree, perhaps with others between."""
    network, wires = Parities(writer, layer), list(tree)
    root, order = wires[0], [writer.qubit_on[wire] for wire in wires]
    waiting: dict[int, list[int]] = {wire: [] for wire in wires}  # each wire's children
    for wire in wires[1:]:
        waiting[tree[wire]].append(wire)
    network.begin_round(root)
    for wire in wires[:0:-1]:
        network.cnot(tree[wire], wire)
    for place, (hub, reach) in enumerate(zip(order[:-1], layer.reaches(order), strict=False), 1):
        following = waiting[root].pop(0)
        # The rungs to the next hub's children stay, which leaves that hub on its wire alone.
        kept = waiting[following]
        reached = wires[place : place + max(reach, 1 + len(kept))]
        for wire in reached:
            if tree[wire] != root:
                network.cnot(tree[wire], wire)
            network.meet(hub, wire)
        for wire in reversed(reached):
            if tree[wire] not in (root, following):
                network.cnot(tree[wire], wire)
        network.begin_round(following)
        if waiting[root]:
            _exchange(network, root, following, waiting[root])
        else:
            for wire in kept:
                network.cnot(following, wire)
            network.cnot(root, following)
            root = following
    network.finish()


def _exchange(network: Parities, root: int, leaf: int, siblings: list[int]) -> None:
    """Bring the next hub from a leaf onto the root, and retire the last one to that leaf."""
    fan = [(root, wire) for wire in siblings]
    for edge in [*fan, (leaf, root), *fan[::-1], (root, leaf)]:
        network.cnot(*edge)
    network.label[root], network.label[leaf] = network.label[leaf], network.label[root]
