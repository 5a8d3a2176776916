"""Parity Twine: a CNOT network that shows the parity of every pair of qubits.

After the round of hub r, every waiting qubit j has x_r + x_j on some wire. The next hub s adds its wire,
x_r + x_s, to all the others, which leaves x_s + x_j. It walks along a tree for two CNOTs a step, reaches the
wires beside its path for one, and retires at the far end. All-to-all, every wire costs one.

References: Klaver et al., "SWAP-less implementation of quantum algorithms" (arXiv:2408.10907); and for side
neighbours, "Connectivity-aware synthesis of quantum algorithms" (arXiv:2501.14020).
"""

from itertools import pairwise

import networkx as nx

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE, NOWHERE, ROTATION, Z
from zxphase.synthesis.layers.finding import Layer
from zxphase.terms.terms import Term, across, exchanged, quarter_turn
from zxphase.terms.writer import Writer

Tree = dict[int, int]
"""Wires with their parents, each after its parent. The root is first, and wires retire from the end."""


def best_places(layer: Layer, tree: Tree) -> dict[int, int]:
    """A wire for each qubit of the layer such that every hub finds itself on the root."""
    began_on, sources = {wire: wire for wire in tree}, []
    for end in reversed(tree):
        sources.append(began_on[next(iter(tree))])
        for here, there in pairwise(_from_root(tree, end)):
            began_on[here] = began_on[there]
    return dict(zip(layer.qubits, sources, strict=True))


def tree_over(wires: list[int], device: Device, known: Tree) -> Tree:
    """A tree from the first of the wires through all the others, inside `known` if that has them."""
    if known.keys() >= set(wires):
        graph = nx.Graph((wire, parent) for wire, parent in known.items() if parent != NOWHERE)
    else:
        whole, joined = nx.Graph(device.edges), set(wires[:1])
        while outside := sorted(set(wires) - joined):
            inside = sorted(joined)
            near, far = divmod(int(device.distances[inside][:, outside].argmin()), len(outside))
            joined.update(nx.shortest_path(whole, inside[near], outside[far]))
        graph = nx.Graph(edge for edge in device.edges if joined.issuperset(edge))
    parents = {wires[0]: NOWHERE} | {child: parent for parent, child in nx.dfs_edges(graph, wires[0])}
    sizes = dict.fromkeys(parents, 0) | dict.fromkeys(wires, 1)
    for wire in list(parents)[:0:-1]:
        sizes[parents[wire]] += sizes[wire]
    tree, stack = {}, wires[:1]
    while stack:  # the largest branch last, as it retires first
        wire = stack.pop()
        tree[wire] = parents[wire]
        stack += sorted(
            (near for near in graph[wire] if parents[near] == wire and sizes[near]), key=sizes.__getitem__
        )[::-1]
    return tree


def _from_root(tree: Tree, wire: int) -> list[int]:
    path = [wire]
    while tree[path[-1]] != NOWHERE:
        path.append(tree[path[-1]])
    return path[::-1]


class Parities:
    """Writes CNOTs and a layer's terms. Each wire has two axes that play the parts of Z and X."""

    def __init__(self, writer: Writer, layer: Layer) -> None:
        self.writer, self.layer, self.terms = writer, layer, dict(layer.terms)
        self.label = list(writer.qubit_on)  # the qubit whose value each wire holds, with the hub's added
        self._turn_for_gates(after_change=False)
        self.z_axis = [writer.names[qubit][layer.first_axis.get(qubit, Z)] for qubit in self.label]
        self.x_axis = [writer.names[qubit][self._pivot(qubit)] for qubit in self.label]

    def cnot(self, control: int, target: int) -> None:
        self.writer.rows.append((GATE, control, self.z_axis[control], target, self.x_axis[target], 0))

    def begin_round(self, wire: int) -> None:
        """Begin a hub's round. Its X is on its wire alone, so a turn about that can change its axis."""
        hub = self.label[wire]
        for term in self.layer.between.get(hub, ()):
            self.writer.rows.append((ROTATION, wire, self.x_axis[wire], NOWHERE, 0, term.ref))
        if self._last_axis(hub) != self.layer.first_axis.get(hub, Z):
            self.z_axis[wire] ^= self.x_axis[wire]

    def meet(self, hub: int, wire: int) -> None:
        for term in self.terms.pop(frozenset((hub, self.label[wire])), ()):
            if term.kind == GATE:
                self.x_axis[wire] ^= self.z_axis[wire]
            else:
                self.writer.rows.append((ROTATION, wire, self.z_axis[wire], NOWHERE, 0, term.ref))

    def finish(self) -> None:
        for wire, qubit in enumerate(self.label):
            self.writer.wire_of[qubit], self.writer.qubit_on[wire] = wire, qubit
            self.writer.names[qubit] = exchanged(
                self._last_axis(qubit), self._pivot(qubit), self.z_axis[wire], self.x_axis[wire]
            )
        self._turn_for_gates(after_change=True)

    def _last_axis(self, qubit: int) -> int:
        return self.layer.second_axis.get(qubit, self.layer.first_axis.get(qubit, Z))

    def _pivot(self, qubit: int) -> int:
        """The axis that plays the part of X."""
        first = self.layer.first_axis.get(qubit, Z)
        between: list[Term] = self.layer.between.get(qubit, [])
        return between[0].axes[qubit] if between else first ^ self._last_axis(qubit) or across(first)

    def _turn_for_gates(self, after_change: bool) -> None:
        """Make the quarter turn about each qubit that a gate has, besides that about its pair's parity."""
        turn_of = {hub: turn for turn, hub in enumerate(self.layer.hubs)}
        for gate in (term for terms in self.layer.terms.values() for term in terms if term.kind == GATE):
            hub = min(gate.axes, key=lambda qubit: turn_of.get(qubit, len(turn_of)))
            for qubit, axis in gate.axes.items():
                if after_change == (qubit == hub and hub in self.layer.second_axis):
                    self.writer.names[qubit] = [self.writer.names[qubit][name] for name in quarter_turn(axis)]


def twine_anywhere(writer: Writer, layer: Layer) -> None:
    """Write a layer all-to-all. A qubit takes part only from its first term to its last."""
    network, wire_of, hubs = Parities(writer, layer), writer.wire_of, layer.hubs
    in_order = layer.qubits
    turn_of = {qubit: turn for turn, qubit in enumerate(in_order)}
    last_round = {
        max(pair, key=turn_of.__getitem__): min(map(turn_of.__getitem__, pair)) for pair in layer.terms
    }
    waiting: set[int] = set()
    for turn, hub in enumerate(hubs):
        network.begin_round(wire_of[hub])
        for qubit in sorted(waiting - {hub}, key=turn_of.__getitem__):
            network.cnot(wire_of[hub], wire_of[qubit])
            network.meet(hub, wire_of[qubit])
        if hub in waiting:
            network.cnot(wire_of[hubs[turn - 1]], wire_of[hub])
            waiting.remove(hub)
        following = hubs[turn + 1 : turn + 2]
        for qubit in in_order[turn + 1 :]:
            if qubit not in waiting and (frozenset((hub, qubit)) in network.terms or qubit in following):
                network.cnot(wire_of[hub], wire_of[qubit])
                network.meet(hub, wire_of[qubit])
                waiting.add(qubit)
            if qubit in waiting and qubit not in following and last_round[qubit] <= turn:
                network.cnot(wire_of[hub], wire_of[qubit])
                waiting.remove(qubit)
    network.finish()


def twine_along(writer: Writer, layer: Layer, tree: Tree) -> None:
    network, retired = Parities(writer, layer), NOWHERE
    active = {
        wire: [
            near for near in writer.device.neighbours[wire] if tree.get(near) == wire or tree[wire] == near
        ]
        for wire in tree
    }
    # Without changes of axis the hubs may come in any order, and the one on the root is the best.
    for turn, end in enumerate(reversed(tree)):
        if not network.terms:
            break
        start = network.label.index(layer.hubs[turn]) if layer.second_axis else next(iter(tree))
        _walk(network, active, _between(tree, start, end))
        if retired != NOWHERE:
            _distant_cnot(network, _between(tree, retired, end))
        retired = end
        active[tree[end]].remove(end)
    _fan_out(network, active, retired, tree[retired])
    network.finish()


def _between(tree: Tree, start: int, end: int) -> list[int]:
    up, down = _from_root(tree, start), _from_root(tree, end)
    shared = sum(first == second for first, second in zip(up, down, strict=False))
    return up[shared:][::-1] + down[shared - 1 :]


def _walk(network: Parities, active: dict[int, list[int]], path: list[int]) -> None:
    """One round: the hub goes along the path, and is added to every active wire."""
    hub = network.label[path[0]]
    network.begin_round(path[0])
    for before, wire, after in zip([NOWHERE, *path], path, [*path[1:], NOWHERE], strict=False):
        for side in active[wire]:
            if side not in (before, after):
                for reached in _fan_out(network, active, wire, side):
                    network.meet(hub, reached)
        if after != NOWHERE:
            network.cnot(after, wire)
            network.cnot(wire, after)
            network.label[wire], network.label[after] = network.label[after], hub
            network.meet(hub, wire)


def _fan_out(network: Parities, active: dict[int, list[int]], source: int, branch: int) -> list[int]:
    """Add a wire to all those of a branch beside it, and return them."""
    edges = [(source, branch)]
    for parent, wire in edges:
        edges += [(wire, child) for child in active[wire] if child != parent]
    for parent, wire in edges[:0:-1] + edges:
        network.cnot(parent, wire)
    return [wire for _, wire in edges]


def _distant_cnot(network: Parities, path: list[int]) -> None:
    edges = list(pairwise(path))
    for control, target in edges + edges[-2::-1] + edges[1:] + edges[-2:0:-1]:
        network.cnot(control, target)
