"""Choosing the CZ gates of a fit: few of them, and on the device's edges."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, cycle, islice, pairwise

import networkx as nx
import numpy as np

from zxphase.core.program import Op, relabelled, two_qubit_count
from zxphase.synthesis.matrices.fitting import Goal, Layers, fit, parameters_of

_Pair = tuple[int, int]
_TRIES = 6  # with more gates each time
_SMALL = 64  # parameters: such a goal is quick to try with fewer gates than a generic one needs
_ROUTING = 1.5  # gates on a sparse device, for each gate between any two qubits


class StalledError(Exception):
    """No fit has converged."""


def generic_gates(qubits: int, columns: int) -> int:
    """About as many CNOTs as a fit takes for a generic isometry: a little over the bound."""
    if qubits < 3:
        return (qubits - 1) * min(columns, 3)
    free = 2 * qubits + columns.bit_length() - 1  # parameters of the first single-qubit gates
    bound = -(-(parameters_of(qubits, columns) - free) // 4)
    return bound + bound // 60


@dataclass
class Fitter:
    """What the synthesis of one block may do. Its first qubit is the most significant."""

    accuracy: float  # the distance that one approximation may take
    most_parameters: int = 0  # of a fit; a larger goal is split
    graph: nx.Graph | None = (
        None  # of the edges among the qubits; without one, any path is as good as another
    )
    is_complete: bool = True
    may_fit: bool = True  # a matrix without structure
    guesses: int | None = (
        None  # random circuits that are tried once no gate can be deleted; None deletes none
    )
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    tick: Callable[[], None] = lambda: None

    def routed(self, ops: list[Op]) -> float:
        """A guess at the gates that a circuit takes on the device. One along paths needs no routing."""
        pairs = {frozenset(op.qubits) for op in ops if op.needs_edge}
        graph = nx.Graph(map(tuple, pairs))
        fits = self.is_complete or not pairs or (nx.is_forest(graph) and max(dict(graph.degree).values()) < 3)
        return two_qubit_count(ops) * (1 if fits else _ROUTING)

    def tree(self, qubits: Sequence[int]) -> list[_Pair]:
        """Edges that join the qubits, by their places: the path through them, or else the device's own."""
        place = {qubit: index for index, qubit in enumerate(qubits)}
        own = self.graph and self.graph.subgraph(qubits)
        if not own or nx.is_path(own, qubits) or not nx.is_connected(own):
            return list(pairwise(range(len(qubits))))
        return sorted((place[a], place[b]) for a, b in nx.dfs_edges(own, min(qubits, key=own.degree)))

    def fitted(self, goal: Goal, qubits: Sequence[int]) -> list[Op]:
        """Gates for the goal, near the parameter bound or below it.

        Raises:
            StalledError: No try has converged.
        """
        tree, parameters = self.tree(qubits), goal.parameters
        gates = generic_gates(len(qubits), goal.inputs.shape[1])
        gates = -(-parameters // 4) + parameters // 240 if goal.outputs is None else gates

        def attempt(count: int) -> Layers | None:
            pairs = list(islice(_pattern(tree, is_peeling=goal.outputs is None), count))[::-1]
            return fit(goal, Layers.random(len(qubits), pairs, self.rng), self.accuracy, self.tick)

        counts = (gates + extra * extra // 2 * (1 + gates // 100) for extra in range(_TRIES))
        if not (found := next(filter(None, map(attempt, counts)), None)):
            raise StalledError
        while parameters <= _SMALL and (gates := (len(found.wires) - len(qubits)) // 2):
            if not (shorter := attempt(gates - 1) or attempt(gates - 1)):
                break
            found = shorter
        return relabelled(found.gates(len(qubits)), qubits)

    def thinned(self, goal: Goal, ops: list[Op]) -> list[Op]:
        """Delete one gate or two from a circuit for the goal and refit, for as long as that works."""
        first = best = Layers.of(ops, goal.qubits)
        while True:
            tries = self._shorter(best, goal.qubits)
            if not (
                found := next(
                    filter(None, (fit(goal, each, self.accuracy, self.tick) for each in tries)), None
                )
            ):
                return ops if best is first else best.gates(goal.qubits)
            best = found

    def _shorter(self, layers: Layers, qubits: int) -> Iterator[Layers]:
        pairs = [tuple(sorted(pair)) for pair in layers.wires[qubits:].reshape(-1, 2).tolist()]
        places = range(len(pairs))
        yield from (layers.without(qubits, gate) for gate in places)
        for earlier, later in combinations(places, 2):  # the two ends of a ladder can only go together
            if pairs[earlier] == pairs[later] and pairs[earlier] not in pairs[earlier + 1 : later]:
                yield layers.without(qubits, later).without(qubits, earlier)
        edges = list(combinations(range(qubits), 2)) if self.is_complete else sorted(set(pairs))
        for _ in range(self.guesses or 0 if pairs else 0):
            steps = np.cumsum(
                self.rng.integers(1, max(2, len(edges)), len(pairs) - 1)
            )  # no pair twice in a row
            yield Layers.random(qubits, [edges[step % len(edges)] for step in steps], self.rng)


def _pattern(tree: list[_Pair], is_peeling: bool) -> Iterator[_Pair]:
    """Brickwork from the circuit's end backwards. An edge is used as often as its smaller side is large.

    To peel off qubit 0, every edge is used alike, and only gates that reach that qubit count.
    """
    graph = nx.Graph(tree)
    sides = [
        len(nx.node_connected_component(nx.restricted_view(graph, [], [edge]), edge[0])) for edge in tree
    ]
    weights = [1 if is_peeling else min(side, len(graph) - side) for side in sides]
    credits, reached = [max(weights) // 2] * len(tree), {0} if is_peeling else set(graph)
    for index in cycle([*range(0, len(tree), 2), *range(1, len(tree), 2)]):
        credits[index] += weights[index]
        if credits[index] >= max(weights):
            credits[index] -= max(weights)
            if not reached.isdisjoint(tree[index]):
                reached.update(tree[index])
                yield tree[index]
