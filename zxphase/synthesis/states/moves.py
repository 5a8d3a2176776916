"""Kernels that take a graph state apart, one two-qubit gate at a time.

A graph is (qubits, words): each qubit's neighbours as a bit set. One gate toggles an edge, adds one qubit's
neighbours to another's, or does both. Complementing a qubit's neighbourhood takes single-qubit gates only.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words, popcount, random_below, scramble, trailing_zeros, without_lowest
from zxphase.runtime.jit import kernel, subkernel
from zxphase.runtime.shortlist import insert_in_order
from zxphase.synthesis.bitsets import flip, has

TOGGLE, ADD, BOTH = range(3)
KIND, CHANGED, SOURCE, COMPLEMENTED = range(4)  # a step's columns; the last are qubits, ending in -1
STEP_SIZE = 32
_UNIT = 64  # of an edge, in a move's key; the rest is noise that breaks ties


class Children(NamedTuple):
    """Child c is of parent c // choices."""

    graphs: Words  # (children, qubits, words)
    steps: Words  # (children, STEP_SIZE)
    keys: Words  # (children,): minus the worth of each move, and then a hash of the graph
    scores: NDArray[np.float64]  # (children,): infinite if the parent had no such move


@subkernel
def _degree(graph: Words, qubit: int) -> int:
    total = 0
    for word in range(graph.shape[1]):
        total += popcount(graph[qubit, word])
    return total


@subkernel
def _next_neighbour(graph: Words, qubit: int, start: int) -> int:
    """The first from `start` on, or -1."""
    for word in range(start >> 6, graph.shape[1]):
        bits = graph[qubit, word] & (-1 << (start & 63) if word == start >> 6 else -1)
        if bits:
            return 64 * word + trailing_zeros(bits)
    return -1


@subkernel
def _complement(graph: Words, qubit: int) -> None:
    near = _next_neighbour(graph, qubit, 0)
    while near >= 0:
        for word in range(graph.shape[1]):
            graph[near, word] ^= graph[qubit, word]
        flip(graph, near, near)
        near = _next_neighbour(graph, qubit, near + 1)


@subkernel
def _growth(graph: Words, first: int, second: int) -> int:
    """The pairs of a neighbour of each qubit, less twice those that are edges."""
    total, size = 0, _degree(graph, second)
    for place in range(graph.shape[1]):
        bits = graph[first, place]
        while bits:
            near, bits = 64 * place + trailing_zeros(bits), without_lowest(bits)
            total += size
            for word in range(graph.shape[1]):
                total -= 2 * popcount(graph[near, word] & graph[second, word])
    return total


@subkernel
def _pivot_growth(graph: Words, first: int, second: int) -> int:
    """The edges gained by complementing at one end of an edge, at the other, and at the first again."""
    # Neither end counts as the other's neighbour, and pairs of common neighbours are toggled twice.
    total = _growth(graph, first, second) + _degree(graph, first) + _degree(graph, second) - 1
    for place in range(graph.shape[1]):
        bits = graph[first, place] & graph[second, place]
        while bits:
            near, bits = 64 * place + trailing_zeros(bits), without_lowest(bits)
            for word in range(graph.shape[1]):
                common = graph[first, word] & graph[second, word]
                total += 2 * popcount(graph[near, word] & common) - popcount(common)
    return total


@subkernel
def _thin_out(graph: Words, step: Words, random: Words, all_pivots: bool) -> None:
    """Complement while that removes edges. At first, moves that change nothing are taken by chance."""
    used, slack, progress = COMPLEMENTED, 1, True
    while progress:
        progress = False
        for qubit in range(len(graph)):
            degree = _degree(graph, qubit)
            if degree < 2 or used + 4 > STEP_SIZE:
                continue
            if _growth(graph, qubit, qubit) < degree:
                _complement(graph, qubit)
                step[used], used, progress = qubit, used + 1, True
            elif all_pivots or qubit == step[CHANGED]:
                near = _next_neighbour(graph, qubit, qubit if all_pivots else 0)
                while near >= 0:
                    growth = _pivot_growth(graph, qubit, near) if _degree(graph, near) > 1 else slack
                    if growth < 0 or (growth < slack and not random_below(random, 4)):
                        for end in (qubit, near, qubit):
                            _complement(graph, end)
                            step[used], used = end, used + 1
                        progress = progress or growth < 0
                        break
                    near = _next_neighbour(graph, qubit, near + 1)
        slack = 0
    step[used] = -1


@subkernel
def _choose(graph: Words, keys: Words, steps: Words, random: Words) -> None:
    """List the moves that remove the most edges, packed in each step's KIND. A key of 0 marks no move."""
    for child in range(len(keys)):
        keys[child] = 0
    for changed in range(len(graph)):
        degree = _degree(graph, changed)
        for source in range(len(graph) if degree else 0):
            edge, left = has(graph, changed, source), 0
            for word in range(graph.shape[1]):
                left += popcount(graph[changed, word] ^ graph[source, word])
            gain, kind = degree - left + 2 * edge, BOTH if edge else ADD
            if edge and gain <= 1:
                gain, kind = 1, TOGGLE
            if source != changed and gain > 0 and (gain + 2) * _UNIT > -keys[-1]:
                key = -gain * _UNIT - random_below(random, 3 * _UNIT // 2)
                if key < keys[-1]:
                    insert_in_order(keys, steps[:, KIND], key, kind << 40 | changed << 20 | source)


@subkernel
def _move(graph: Words, kind: int, changed: int, source: int) -> None:
    near = -1 if kind == TOGGLE else _next_neighbour(graph, source, 0)
    while near >= 0:
        flip(graph, changed, near)
        flip(graph, near, changed)
        near = _next_neighbour(graph, source, near + 1)
    if kind != ADD:
        flip(graph, changed, source)
        flip(graph, source, changed)


@kernel
def expand(
    parents: Words, out: Children, choices: int, weights: NDArray[np.float64], random: Words, all_pivots: bool
) -> None:
    """The best few moves from each graph. A child's score is the sum of the `weights` of its degrees."""
    for parent in range(len(parents)):
        start, stop = parent * choices, (parent + 1) * choices
        _choose(parents[parent], out.keys[start:stop], out.steps[start:stop], random)
        for child in range(start, stop):
            graph, step = out.graphs[child], out.steps[child]
            if not out.keys[child]:
                out.scores[child] = np.inf
                continue
            for qubit in range(len(graph)):
                for word in range(graph.shape[1]):
                    graph[qubit, word] = parents[parent, qubit, word]
            packed = step[KIND]
            step[KIND], step[CHANGED], step[SOURCE] = packed >> 40, packed >> 20 & 0xFFFFF, packed & 0xFFFFF
            _move(graph, step[KIND], step[CHANGED], step[SOURCE])
            _thin_out(graph, step, random, all_pivots)
            key, score = 1, 0.0
            for qubit in range(len(graph)):
                score += weights[_degree(graph, qubit)]
                for word in range(graph.shape[1]):
                    key = scramble(key ^ graph[qubit, word])
            out.keys[child], out.scores[child] = key, score
