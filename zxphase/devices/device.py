"""A device: a connected graph of qubits, with the tables that kernels read."""

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from zxphase.core.program import Op
from zxphase.errors import DeviceError


class Device:
    """Qubits `0..qubits-1` and the undirected edges on which a two-qubit gate may act.

    Without `edges`, every pair is an edge.
    """

    def __init__(self, name: str, qubits: int, edges: Iterable[tuple[int, int]] | None = None) -> None:
        self.name = name
        self.qubits = qubits
        self._edges = None if edges is None else sorted({(min(edge), max(edge)) for edge in edges})
        self.is_complete = self._edges is None or len(self._edges) == qubits * (qubits - 1) // 2
        if not self.is_complete and -1 in (reach := self._distances_from(0)):
            raise DeviceError(f"device {name} is disconnected: no path joins qubits 0 and {reach.index(-1)}")

    def __repr__(self) -> str:
        return f"Device({self.name!r}, {self.qubits} qubits)"

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        """Each edge once, lower qubit first, sorted."""
        return list(combinations(range(self.qubits), 2)) if self._edges is None else self._edges

    @cached_property
    def neighbours(self) -> list[list[int]]:
        neighbours: list[list[int]] = [[] for _ in range(self.qubits)]
        for first, second in self.edges:
            neighbours[first].append(second)
            neighbours[second].append(first)
        return neighbours

    @cached_property
    def distances(self) -> NDArray[np.int16]:
        """(qubits, qubits): the length of a shortest path."""
        if self.is_complete:
            return 1 - np.eye(self.qubits, dtype=np.int16)
        return np.array([self._distances_from(qubit) for qubit in range(self.qubits)], dtype=np.int16)

    def has_edge(self, first: int, second: int) -> bool:
        return first != second and (self.is_complete or second in self.neighbours[first])

    def fits(self, ops: Iterable[Op]) -> bool:
        return all(self.has_edge(*op.qubits) for op in ops if op.needs_edge)

    def _distances_from(self, source: int) -> list[int]:
        distance = [-1] * self.qubits
        distance[source] = 0
        queue = [source]
        for qubit in queue:
            for neighbour in self.neighbours[qubit]:
                if distance[neighbour] < 0:
                    distance[neighbour] = distance[qubit] + 1
                    queue.append(neighbour)
        return distance
