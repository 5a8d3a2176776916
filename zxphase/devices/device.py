"""A device: a graph of qubits, with its error rates and the tables that kernels read."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.angles import Angle
from zxphase.core.program import Op

Edge = tuple[int, int]
Instruction = tuple[str, tuple[int, ...]]
"""The name of one of a device's own operations, with its qubits."""


class ErrorRates(NamedTuple):
    """The chance that an operation fails."""

    two_qubit: Mapping[Edge, float]  # for each edge, lower qubit first
    single_qubit: Sequence[float]  # of one pulse, such as `sx`
    readout: Sequence[float]
    instructions: Mapping[Instruction, float] = {}  # all that a target or table lists, with 0 for no rate


class Timing(NamedTuple):
    """Coherence times and durations, in seconds."""

    t1: Sequence[float]
    t2: Sequence[float]
    single_qubit: Sequence[float]  # of one pulse
    readout: Sequence[float]
    two_qubit: Mapping[Edge, float]  # for each edge, lower qubit first
    step: float = 0.0  # the unit `dt` of delays, if it is known

    def decay(self, qubit: int) -> float:
        """The errors that a waiting qubit suffers in a second."""
        return 1 / (4 * self.t1[qubit]) + 1 / (2 * self.t2[qubit])


class GateSet(NamedTuple):
    """The standard gates that a device has, or that an output may use."""

    names: frozenset[str]
    edges: Mapping[str, frozenset[Edge]] = {}  # with their directions; a gate without any goes anywhere
    ranges: Mapping[str, tuple[Fraction, Fraction]] = {}  # of a rotation's angle, if it has one
    in_range: frozenset[Angle] = frozenset()  # symbolic angles that the user keeps within that

    @property
    def free_names(self) -> frozenset[str]:
        """The names, with `sx` for an `rx` that takes only some angles, as Rigetti's does."""
        is_fixed = "rx" in self.names and "rx" in self.ranges and self.ranges["rx"][1] < 1
        return self.names - {"rx"} | {"sx"} if is_fixed else self.names

    def span(self, name: str) -> tuple[Fraction, Fraction] | None:
        """IonQ's gates go up to a quarter turn, whether or not a device says so."""
        return self.ranges.get(name, (Fraction(0), Fraction(1, 2)) if name in ("ms", "zz") else None)

    def placed(self, name: str, first: int, second: int) -> Edge | None:
        """The order in which two qubits can have this gate, as given if possible."""
        orders = ((first, second), (second, first)) if name in self.names else ()
        return next((pair for pair in orders if name not in self.edges or pair in self.edges[name]), None)


class Faults(NamedTuple):
    """What a device cannot do. Dead edges are not among its `edges`, and dead qubits are on none."""

    dead_edges: frozenset[Edge] = frozenset()
    dead_qubits: frozenset[int] = frozenset()  # gaps in the numbering too
    unmeasurable: frozenset[int] = frozenset()
    unresettable: frozenset[int] = frozenset()

    def unable(self, op: Op) -> frozenset[int]:
        """The live qubits that cannot do a measurement or reset like this one."""
        if op.destination:
            return self.unmeasurable
        return self.unresettable if op.name == "reset" and not op.opaque else frozenset()


class Device:
    """Qubits `0..qubits-1` and the undirected edges on which a two-qubit gate may act.

    Without `edges`, every pair is an edge. Searches need a connected device: see `devices.sites`.
    """

    errors: ErrorRates | None = None  # older pickles lack these
    faults = Faults()
    timing: Timing | None = None
    gates: GateSet | None = None

    def __init__(
        self,
        name: str,
        qubits: int,
        edges: Iterable[Edge] | None = None,
        errors: ErrorRates | None = None,
        faults: Faults | None = None,
        timing: Timing | None = None,
        gates: GateSet | None = None,
    ) -> None:
        self.name, self.qubits, self.errors, self.faults = name, qubits, errors, faults or Faults()
        self.timing, self.gates = timing, gates
        self._edges = None if edges is None else sorted({(min(edge), max(edge)) for edge in edges})
        self.is_complete = self._edges is None or len(self._edges) == qubits * (qubits - 1) // 2

    def __repr__(self) -> str:
        return f"Device({self.name!r}, {self.qubits} qubits)"

    @cached_property
    def edges(self) -> list[Edge]:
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
        """(qubits, qubits): the length of a shortest path, or -1."""
        if self.is_complete:
            return 1 - np.eye(self.qubits, dtype=np.int16)
        distances = np.full((self.qubits, self.qubits), -1, np.int16)
        for qubit in range(self.qubits):
            reached = self._distances_from(qubit)
            distances[qubit, list(reached)] = list(reached.values())
        return distances

    @cached_property
    def parts(self) -> list[list[int]]:
        """The connected sets of live qubits, each sorted, the largest first."""
        if self.is_complete and not self.faults.dead_qubits:
            return [list(range(self.qubits))]
        parts, seen = [], set(self.faults.dead_qubits)
        for qubit in range(self.qubits):
            if qubit not in seen:
                parts.append(sorted(self._distances_from(qubit)))
                seen.update(parts[-1])
        return sorted(parts, key=len, reverse=True)

    @property
    def is_connected(self) -> bool:
        return [len(part) for part in self.parts] == [self.qubits]

    def has_edge(self, first: int, second: int) -> bool:
        return first != second and (self.is_complete or second in self.neighbours[first])

    def joins(self, qubits: Sequence[int]) -> bool:
        """Whether edges among these qubits connect them."""
        reached = list(qubits[:1])
        for qubit in reached:
            reached += [other for other in qubits if other not in reached and self.has_edge(qubit, other)]
        return len(reached) == len(qubits)

    def fits(self, ops: Iterable[Op]) -> bool:
        return all(
            self.has_edge(*op.qubits) if op.needs_edge else not op.is_wide or self.joins(op.qubits)
            for op in ops
        )

    def fault_under(self, op: Op) -> str | None:
        """Why one of its qubits cannot do the operation, if so."""
        if op.name != "barrier" and (dead := self.faults.dead_qubits.intersection(op.qubits)):
            return f"qubit {min(dead)} of {self.name} is dead or absent"
        if op.qubits[0] in self.faults.unable(op):
            return (
                f"qubit {op.qubits[0]} of {self.name} cannot be {'measured' if op.destination else 'reset'}"
            )
        return None

    def restricted(self, wires: Sequence[int], without: Iterable[Edge] = ()) -> "Device":
        """The device on these live, sorted wires alone, less some edges. Its qubit `k` is `wires[k]`."""
        index, dropped = {wire: place for place, wire in enumerate(wires)}, set(without)
        if self._edges is None and not (dropped or self.errors or self.timing or any(self.faults)):
            return Device(self.name, len(wires))
        kept = [(a, b) for a in wires for b in self.neighbours[a] if a < b and b in index]
        edges = {(index[a], index[b]): (a, b) for a, b in kept if (a, b) not in dropped}
        errors = self.errors and ErrorRates(
            {edge: self.errors.two_qubit[old] for edge, old in edges.items()},
            [self.errors.single_qubit[wire] for wire in wires],
            [self.errors.readout[wire] for wire in wires],
        )
        timing = None
        if self.timing:
            t1, t2, pulse, readout = ([times[wire] for wire in wires] for times in self.timing[:4])
            durations = {edge: self.timing.two_qubit[old] for edge, old in edges.items()}
            timing = Timing(t1, t2, pulse, readout, durations, self.timing.step)
        unmeasurable, unresettable = (
            frozenset(index[wire] for wire in unable if wire in index)
            for unable in (self.faults.unmeasurable, self.faults.unresettable)
        )
        faults = Faults(unmeasurable=unmeasurable, unresettable=unresettable)
        return Device(self.name, len(wires), edges, errors, faults, timing)

    def _distances_from(self, source: int) -> dict[int, int]:
        distance, queue = {source: 0}, [source]
        for qubit in queue:
            for neighbour in self.neighbours[qubit]:
                if neighbour not in distance:
                    distance[neighbour] = distance[qubit] + 1
                    queue.append(neighbour)
        return distance
