"""Finding stretches of free fermions among gates on a path, in any local axes.

By its KAK form, each run on a pair is a few rotations about an axis of each qubit, and single-qubit gates.
With those gates moved to the end, the rotations are quadratic in Majorana operators if each qubit's axes lie
in one plane. The normal of that plane plays the part of Z.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from zxphase.core.chain import Edit, Edits
from zxphase.core.matrices import IDENTITY, Matrix, X, Y, Z, axis_frame, matrix_of, single_gate, single_matrix
from zxphase.core.program import Op, pair_runs, relabelled, two_qubit_count
from zxphase.synthesis.cartan import decompose, local_factors
from zxphase.synthesis.matrices.fermions import gaussian_state_gates, rotation_gates

_PAULIS = np.array([X, Y, Z])
_APART = 1e-4  # radians between two axes that span a plane
_OFF_PLANE = 1e-5  # a first test; what is left out is added up at the end


class _Term(NamedTuple):
    """exp(i strength A B), for an axis of the qubit `first` and one of the next."""

    first: int
    strength: float
    axes: Any  # (2, 3), as seen from the start of the stretch


def compressed(
    ops: list[Op], size: int, is_zero: bool, tolerance: float, tick: Callable[[], None]
) -> tuple[Edits, float]:
    """Edits for gates between neighbours among the qubits 0 to `size` - 1, and their distance."""
    edits, spent, total = Edits(), 0.0, two_qubit_count(ops)
    for stretch in _stretches(ops, size, tolerance / total / 4, tick):
        allowed = tolerance * two_qubit_count(stretch.ops) / total
        parts, distance = stretch.rewritten(is_zero and not edits, allowed, tick)
        edits, spent = edits + parts, spent + distance
    return edits, spent


def _stretches(ops: list[Op], size: int, reach: float, tick: Callable[[], None]) -> Iterator["_Stretch"]:
    """All the gates, in stretches. After many short ones, some runs are passed over untested."""
    runs = {run[0]: run for run in pair_runs(ops, lambda _: True)}
    inside = {index for run in runs.values() for index in run}
    stretch, failures, untested = _Stretch(size), 0, 0
    for index, op in enumerate(ops):
        if index not in inside:
            stretch.add_single(op)
        elif index in runs:
            run = [ops[member] for member in runs[index]]
            if untested:
                untested -= 1
            elif not (stretch.is_open and stretch.add_run(run, reach)):
                tick()
                failures = (
                    0 if two_qubit_count(stretch.ops) > size * size // 2 else failures + bool(stretch.terms)
                )
                yield stretch
                stretch = _Stretch(size)
                untested = min(failures**2, size * size) // 8
                if untested or not stretch.add_run(run, reach):
                    stretch.is_open, failures = False, failures + 1
            if not stretch.is_open:
                stretch.ops += run
    yield stretch


@lru_cache(maxsize=1024)
def _form(run: tuple[Op, ...]) -> tuple[Any, Any, tuple[float, ...]]:
    """For each qubit, the run's three axes before it and its single-qubit gate; and the three strengths."""
    cartan = decompose(matrix_of(run, 2))
    before, after = (
        np.array([each / np.sqrt(np.linalg.det(each)) for each in local_factors(local)])
        for local in (cartan.before, cartan.after)
    )
    return before.conj().swapaxes(1, 2)[:, None] @ _PAULIS @ before[:, None], after @ before, cartan.strengths


class _Stretch:
    def __init__(self, size: int) -> None:
        self.ops, self.terms, self.is_open = list[Op](), list[_Term](), True
        self._locals = np.tile(IDENTITY, (size, 1, 1))  # each qubit's gates so far
        self._lines, self._normals = np.zeros((2, size, 3))  # its first axis, and its plane once it has one
        self._dropped, self._gates = 0.0, 0  # the gates that KAK alone would leave

    def add_single(self, op: Op) -> None:
        self.ops.append(op)
        if self.is_open:
            self._locals[op.qubits[0]] = single_matrix([op]) @ self._locals[op.qubits[0]]

    def add_run(self, run: list[Op], reach: float) -> bool:
        """Add it, unless it leaves a plane. A strength within reach of zero is dropped."""
        first = min(run[0].qubits)
        paulis, gates, strengths = _form(tuple(relabelled(run, {first: 0, first + 1: 1})))
        own, kept = self._locals[first : first + 2], [k for k in range(3) if abs(strengths[k]) > reach]
        axes = np.einsum("qba,qkbc,qcd,pda->kqp", own.conj(), paulis, own, _PAULIS).real / 2
        if len(kept) > 2 or not all(
            self._lies_flat(first + side, axes[k, side]) for k in kept for side in (0, 1)
        ):
            return False
        self.terms += [_Term(first, strengths[k], axes[k]) for k in kept]
        self._dropped += sum(abs(strengths[k]) for k in range(3) if k not in kept)
        self._gates += (
            1 if [round(abs(strengths[k]) / math.pi, 9) for k in kept] == [0.25] else 2 * bool(kept)
        )
        self.ops += run
        own[:] = gates @ own
        return True

    def _lies_flat(self, qubit: int, axis: Any) -> bool:
        if self._normals[qubit].any():
            return bool(abs(self._normals[qubit] @ axis) < _OFF_PLANE)
        if not self._lines[qubit].any():
            self._lines[qubit] = axis
        elif (length := np.linalg.norm(normal := np.cross(self._lines[qubit], axis))) > _APART:
            self._normals[qubit] = normal / length
        return True

    def rewritten(self, is_zero: bool, allowed: float, tick: Callable[[], None]) -> tuple[Edits, float]:
        """The stretch with an edit if that saves gates, and a bound on the distance."""
        joined = {min(op.qubits) for op in self.ops if op.needs_edge}  # each with the next qubit
        qubits, gates = range(min(joined, default=0), max(joined, default=-2) + 2), self._gates
        most = len(qubits) * (len(qubits) - 1)
        if not self.terms or len(qubits) < 3 or gates <= most / (4 if is_zero else 1):
            return [*self.ops], 0.0
        if (gap := min({*qubits[:-1]} - joined, default=None)) is not None:  # the check follows one path
            sides = ([op for op in self.ops if (op.qubits[0] > gap) == side] for side in (False, True))
            left, right = (compressed(ops, len(self._locals), is_zero, allowed / 2, tick) for ops in sides)
            return left[0] + right[0], left[1] + right[1]
        firsts, strengths, axes = map(np.array, zip(*self.terms, strict=True))
        wires, weighted = firsts[:, None] + [0, 1], np.abs(strengths)[:, None, None] * axes
        # Zeros are a state of free fermions if they lie along the normals.
        is_zero = is_zero and np.abs(weighted[..., 2]).sum() <= allowed / 2
        normals = np.tile([0.0, 0.0, 1.0], (len(self._locals), 1))
        for qubit in () if is_zero else qubits:
            normals[qubit] = np.linalg.svd(np.vstack([weighted[wires == qubit], np.zeros((3, 3))]), False)[2][
                -1
            ]
        distance = self._dropped + np.abs(np.sum(weighted * normals[wires], axis=2)).sum()
        if distance > allowed / 2 or not (is_zero or gates > most):
            return [*self.ops], 0.0
        frames = np.array(list(map(axis_frame, normals)))
        rotation = self._rotation(frames)[
            2 * qubits.start : 2 * qubits.stop, 2 * qubits.start : 2 * qubits.stop
        ]
        synthesis = gaussian_state_gates if is_zero else rotation_gates
        middle = relabelled(synthesis(rotation, allowed / most / 2, tick), qubits)
        if two_qubit_count(middle) >= gates:
            return [*self.ops], 0.0
        # The check reads each qubit's normal from the first gate on it.
        new = [
            op
            for q in qubits
            for op in single_gate(frames[q].conj().T, q) or [Op("rz", (q,), (Fraction(0),))]
        ]
        new += middle + [op for q in qubits for op in single_gate(self._locals[q] @ frames[q], q)]
        beside = [op for op in self.ops if op.qubits[0] not in qubits]
        return [*beside, Edit([op for op in self.ops if op.qubits[0] in qubits], new)], allowed

    def _rotation(self, frames: Matrix) -> Any:
        planes = np.einsum("qab,kbc,qdc,pda->qkp", frames, _PAULIS[:2], frames.conj(), _PAULIS).real / 2
        rotation = np.eye(2 * len(frames))
        for first, strength, axes in self.terms:
            (x, y), (other_x, other_y) = np.einsum("qkp,qp->qk", planes[first : first + 2], axes)
            # The term is exp(strength u v), for these two Majorana operators.
            plane = np.array([[-y, x, 0, 0], [0, 0, other_x, other_y]]) / [
                [math.hypot(x, y)],
                [math.hypot(other_x, other_y)],
            ]
            cosine, sine, rows = (
                math.cos(2 * strength),
                math.sin(2 * strength),
                rotation[2 * first : 2 * first + 4],
            )
            rows += plane.T @ ([[cosine - 1, sine], [-sine, cosine - 1]] @ (plane @ rows))
        return rotation
