"""Finding blocks: stretches of numeric gates on a few qubits, which nothing else touches in between.

Only the operations on several qubits are scanned, so a circuit without a long block costs little.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx

from zxphase.core.angles import Symbolic
from zxphase.core.chain import Edits
from zxphase.core.controlled import is_diagonal
from zxphase.core.matrices import is_numeric_gate
from zxphase.core.program import Op, mapped, two_qubit_count

_MOST_PATHS = 2000  # that are tried, in search of one through all the qubits of a block


@dataclass(slots=True, eq=False)
class Block:
    joints: list[int] = field(default_factory=list)  # the indices of its operations on several qubits
    partners: dict[int, set[int]] = field(default_factory=dict)  # of each of its qubits
    zero: set[int] = field(default_factory=set)  # the qubits that are zero at its start
    gates: int = 0  # two-qubit ones, after the reader's lowering


Admits = Callable[[Op, set[Block], int, bool], bool]
"""Whether an operation may join these blocks, given the width of the result and whether all of it is zero."""


class Blocks:
    """The blocks of a circuit. Operations whose identities are `settled` end a block, as fences do."""

    def __init__(self, ops: list[Op], zero: Collection[int], settled: Container[int] = ()) -> None:
        self.ops, self._zero, self._taken = ops, zero, set[int]()
        self._weights = mapped(lambda op: -1 if id(op) in settled else _weight(op), ops)
        self._joints = [index for index, weight in enumerate(self._weights) if weight]
        self.gates = sum(weight for weight in self._weights if weight > 0)
        self._replacements: dict[int, Edits] = {}

    def scan(self, admits: Admits, within: Block | None = None) -> list[Block]:
        """Grow blocks gate by gate. One that a gate may not join ends there."""
        found, clean, open_on = list[Block](), set(within.zero if within else self._zero), dict[int, Block]()
        for index in sorted(within.joints) if within else self._joints:
            op, weight = self.ops[index], self._weights[index]
            own = open_on.get(op.qubits[0])
            if own and weight == 1 and op.qubits[1] in own.partners[op.qubits[0]] and not op.whole:
                own.joints.append(index)
                own.gates += 1
                continue
            blocks, new = (
                {open_on[q] for q in op.qubits if q in open_on},
                {q for q in op.qubits if q not in open_on},
            )
            is_zero = new <= clean and all(len(block.zero) == len(block.partners) for block in blocks)
            if weight < 0 or not admits(op, blocks, len(new) + sum(len(b.partners) for b in blocks), is_zero):
                for qubit in (qubit for block in blocks for qubit in block.partners):
                    del open_on[qubit]
                blocks, new = set(), {*op.qubits}
                if weight < 0 or not admits(op, blocks, len(new), new <= clean):
                    is_reset = op.name == "reset" and not (op.opaque or op.condition)
                    clean = (
                        clean | new
                        if is_reset
                        else clean
                        if op.name == "barrier" and not op.opaque
                        else clean - new
                    )
                    continue
            block, *others = sorted(blocks, key=lambda each: each.joints[0]) or [Block()]
            found += [] if blocks else [block]
            for other in others:
                block.joints += other.joints
                block.partners |= other.partners
                block.zero |= other.zero
                block.gates, other.gates = block.gates + other.gates, 0
            for qubit in op.qubits:
                block.partners.setdefault(qubit, set()).update(each for each in op.qubits if each != qubit)
            block.joints.append(index)
            block.gates += weight
            block.zero |= new & clean
            clean -= new
            open_on.update(dict.fromkeys(block.partners if others else new, block))
        return [block for block in found if block.gates]

    @cached_property
    def _on_wire(self) -> dict[int, list[int]]:
        on_wire = defaultdict(list)
        for index, op in enumerate(self.ops):
            for qubit in op.qubits:
                on_wire[qubit].append(index)
        return on_wire

    def members(self, block: Block) -> list[int]:
        """The indices of its operations, with the single-qubit gates around it that no other block has."""
        members = set(block.joints)
        for qubit in block.partners:
            own, line = (
                [index for index in block.joints if qubit in self.ops[index].qubits],
                self._on_wire[qubit],
            )
            start, end = bisect_left(line, min(own)), bisect_left(line, max(own)) + 1
            while start and self._is_free(line[start - 1]):
                start -= 1
            while end < len(line) and self._is_free(line[end]):
                end += 1
            members.update(line[start:end])
            if not all(self.ops[index].name == "barrier" for index in self._since_zero(line, start)):
                block.zero.discard(qubit)
        return sorted(members)

    def _is_free(self, index: int) -> bool:
        return not self._weights[index] and index not in self._taken

    def _since_zero(self, line: list[int], start: int) -> Iterator[int]:
        """The operations before a place on a wire, back to a reset or to the circuit's start."""
        while start and self.ops[line[start - 1]].name != "reset":
            yield line[start := start - 1]

    def replace(self, block: Block, members: list[int], parts: Edits) -> None:
        self._taken.update(members)
        self._replacements[max(block.joints)] = parts

    def edits(self) -> Edits:
        """The circuit with all that was replaced."""
        if not self._replacements:
            return []
        return [
            part
            for index, op in enumerate(self.ops)
            for part in (self._replacements.get(index, ()) if index in self._taken else (op,))
        ]


def _weight(op: Op) -> int:
    """Its two-qubit gates, or -1 if no block may hold it."""
    if not op.whole:
        return len(op.qubits) - 1 if is_numeric_gate(op) else -1
    factors = op.whole.factors
    is_numeric = all((f.is_gate or is_diagonal(f)) and Symbolic not in map(type, f.angles) for f in factors)
    return (
        max(1, two_qubit_count(op.whole.lowered))
        if is_numeric and not op.condition and len(op.qubits) > 1
        else -1
    )


def path_through(graph: nx.Graph) -> list[int]:
    """The qubits along a path through all of them, or else in their order."""
    paths = [[qubit] for qubit in sorted(graph, key=lambda q: (graph.degree[q] != 1, q), reverse=True)]
    for _ in range(_MOST_PATHS + len(graph)):
        if not paths or len(path := paths.pop()) == len(graph):
            break
        paths += ([*path, qubit] for qubit in sorted(set(graph[path[-1]]).difference(path), reverse=True))
    return path if len(path) == len(graph) else sorted(graph)
