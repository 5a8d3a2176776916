"""Check an edit of free fermions, at any width.

The old gates are followed by the inverse of the new. Each qubit has a frame, in which its parity is Z, and
each run on a pair must be a matchgate from one frame to the next. Matchgates along a path rotate the Majorana
operators, and the whole rotation must be the identity. That leaves a phase open, which the amplitude of one
state shows.
"""

import cmath
import math
from collections.abc import Collection
from typing import Any

import networkx as nx
import numpy as np

from zxphase.checks.simulation.dense import Amplitudes, evolved
from zxphase.core.gates import inverse
from zxphase.core.program import Op, pair_runs, relabelled

_ONE, _X, _Y, _Z = np.eye(2), np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
_MAJORANAS = np.array([np.kron(_X, _ONE), np.kron(_Y, _ONE), np.kron(_Z, _X), np.kron(_Z, _Y)])
_EVEN, _ODD = np.ix_([0, 3], [0, 3]), np.ix_([1, 2], [1, 2])
_PARITY = np.array([1, -1, -1, 1])
_MOST_QUBITS = 1024


def compare_fermions(
    old: list[Op], new: list[Op], zero: Collection[int], tolerance: float
) -> tuple[float, float] | None:
    """A bound on their distance, and the radians that the new gates lack. None if they are no free fermions.

    On zeros alone, each first frame is the usual one. Otherwise the first new gate on a qubit leads into it.
    """
    graph = nx.Graph(op.qubits for op in old + new if op.needs_edge)
    ends = [qubit for qubit, degree in graph.degree if degree == 1]
    firsts = {op.qubits[0]: op for op in reversed(new)}
    is_whole = {qubit for op in old + new for qubit in op.qubits} == {*graph} and len(graph) <= _MOST_QUBITS
    if (
        len(ends) != 2
        or max(degree for _, degree in graph.degree) > 2
        or not (is_whole and nx.is_connected(graph))
    ):
        return None
    place = {qubit: index for index, qubit in enumerate(nx.shortest_path(graph, *sorted(ends)))}
    ops = relabelled(old + inverse(new), place)
    if (
        place.keys() <= {*zero}
        and (bound := _Walk([_ONE] * len(place)).follow(ops, on_zeros=True)[0]) <= tolerance
    ):
        return bound, math.nan
    if not all(qubit in firsts and len(firsts[qubit].qubits) == 1 for qubit in place):
        return None
    return _Walk([_single(firsts[qubit]).conj().T for qubit in place]).follow(ops, on_zeros=False)


def _single(op: Op) -> Amplitudes:
    return evolved([op._replace(qubits=(0,))], np.eye(2, dtype=complex))


class _Walk:
    """The circuit so far is the inverse of the first frames, then matchgates, and then the `frames`."""

    def __init__(self, frames: list[Any]) -> None:
        self._first, self._frames, size = frames, list(frames), len(frames)
        self._rotation, self._distance, self._phase = np.eye(2 * size), 0.0, 0.0
        # A random state exp(sum of pairs[i, j] a_i a_j)|0>, which the circuit only multiplies by its phase.
        pairs = np.random.default_rng(0).normal(size=(size, size, 2)) @ [1, 1j] / size**0.5
        self._pairs = pairs - pairs.T

    def follow(self, ops: list[Op], on_zeros: bool) -> tuple[float, float]:
        frames, runs = self._frames, {run[0]: run for run in pair_runs(ops, lambda _: True)}
        inside = {index for run in runs.values() for index in run}
        for index, op in enumerate(ops):
            if index not in inside:
                frames[op.qubits[0]] = _single(op) @ frames[op.qubits[0]]
            elif index in runs:
                first = min(op.qubits)
                run = relabelled((ops[member] for member in runs[index]), {first: 0, first + 1: 1})
                self._add_run(first, evolved(run, np.kron(frames[first], frames[first + 1]) + 0j))
        # Each frame is taken back to the first. Where that flips a qubit, the flip moves along the path.
        left = [first.conj().T @ frame for first, frame in zip(self._first, frames, strict=True)]
        for qubit in range(len(left) - 1):
            passed = _X if abs(left[qubit][0, 1]) > abs(left[qubit][0, 0]) else _ONE
            self._add_matchgate(qubit, np.kron(left[qubit], left[-1] if qubit == len(left) - 2 else passed))
            left[qubit + 1] = left[qubit + 1] @ passed
        return self._distance + self._gap(on_zeros), self._phase

    def _gap(self, on_zeros: bool) -> float:
        rotation = self._rotation
        if not on_zeros:  # each angle of the rotation has two singular values, and moves a state by its half
            values = np.linalg.svd(rotation - np.eye(len(rotation)), compute_uv=False)
            return float(np.arcsin(np.minimum(values / 2, 1)).sum() / 2)
        covariance = rotation[:, ::2] @ rotation[:, 1::2].T - np.kron(
            np.eye(len(rotation) // 2), [[0, 1], [0, 0]]
        )
        ones = float(np.linalg.norm(covariance - covariance.T)) ** 2 / 8  # expected; it bounds their chance
        return math.sqrt(2 * ones / (1 + math.sqrt(max(1 - ones, 0))))

    def _add_run(self, first: int, unitary: Amplitudes) -> None:
        """The unitary starts in the old frames. The new ones are those to which it takes the parity."""
        parity = ((unitary * _PARITY) @ unitary.conj().T).reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4)
        left = (parity @ np.array([_X, _Y, _Z]).reshape(3, 4).conj().T).T
        left = left[np.linalg.norm(left, axis=1).argmax()]
        axes = np.array([left, left.conj() @ parity]).reshape(2, 2, 2)
        self._frames[first : first + 2] = frames = list(np.linalg.eigh(axes)[1][..., ::-1])
        self._add_matchgate(first, np.kron(*frames).conj().T @ unitary)

    def _add_matchgate(self, first: int, unitary: Amplitudes) -> None:
        """The nearest matchgate takes its place: two blocks of equal determinant. The difference is paid."""
        left, _, right = np.linalg.svd(np.array([unitary[_EVEN], unitary[_ODD]]))
        even, odd = blocks = left @ right
        turn = cmath.exp(0.25j * cmath.phase(np.divide(*np.linalg.det(blocks))))
        gate, even, odd = np.zeros((4, 4), complex), even / turn, odd * turn
        gate[_EVEN], gate[_ODD] = even, odd
        self._distance += float(np.linalg.norm(gate - unitary, 2))
        images, rows = gate @ _MAJORANAS @ gate.conj().T, self._rotation[2 * first : 2 * first + 4]
        rows[:] = (_MAJORANAS.reshape(4, 16).conj() @ images.reshape(4, 16).T).real / 4 @ rows

        pairs, both = self._pairs, [first + 1, first]
        ratio, joint = even @ [1, pairs[first, first + 1]]
        moved, crossed = odd @ pairs[both] / ratio, np.outer(pairs[first + 1], pairs[first])
        pairs += even[0, 1] / ratio * (crossed - crossed.T)
        pairs[both], pairs[:, both] = moved, -moved.T
        pairs[first : first + 2, first : first + 2] = np.array([[0, 1], [-1, 0]]) * joint / ratio
        self._phase += cmath.phase(ratio)
