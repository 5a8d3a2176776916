"""Fitting the single-qubit gates between given CZ gates, by the method of Levenberg and Marquardt.

Each gate is varied by a rotation just before it. After a CZ, only X and Y are new, as Z commutes back
through it. So a CZ adds four parameters, and a goal with p real parameters needs about p / 4 of them.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.matrices import Matrix, single_gate, single_matrix
from zxphase.core.program import Op
from zxphase.runtime.jit import kernel

_Real = NDArray[Any]
_CONVERGED = 2e-13  # rounding leaves about this much
_ROUGH = 1e-3  # until the error is this small, single precision does for the slopes
_PATIENCE, _LEAST_GAIN = 16, 0.9  # a fit has stalled if so many steps leave that share of its error
_MOST_DAMPINGS = 12  # of one step


def parameters_of(qubits: int, columns: int) -> int:
    """The real parameters of an isometry, without its phase."""
    return int((2 ** (qubits + 1) - columns) * columns - 1)


class Goal(NamedTuple):
    """Gates that take the orthonormal `inputs` to the `outputs`, up to a phase.

    Without `outputs`, they take the `inputs` to any states in which qubit 0 is zero.
    """

    inputs: Matrix
    outputs: Matrix | None = None

    @property
    def qubits(self) -> int:
        return len(self.inputs).bit_length() - 1

    @property
    def parameters(self) -> int:
        size, columns = self.inputs.shape
        return size * columns if self.outputs is None else parameters_of(self.qubits, columns)


class Layers(NamedTuple):
    """A gate on each qubit, and then for each pair a CZ and a gate on both of its qubits."""

    wires: NDArray[np.int64]  # of each single-qubit gate
    singles: Matrix  # (gates, 2, 2)

    @classmethod
    def random(cls, qubits: int, pairs: Sequence[tuple[int, ...]], rng: np.random.Generator) -> "Layers":
        wires = np.array([*range(qubits), *(qubit for pair in pairs for qubit in pair)], np.int64)
        identities = np.tile(np.eye(2, dtype=complex), (len(wires), 1, 1))
        return cls(wires, _turned(identities, rng.normal(size=(len(wires), 3)) * 10))

    @classmethod
    def of(cls, ops: list[Op], qubits: int) -> "Layers":
        wires, runs, last = list(range(qubits)), [list[Op]() for _ in range(qubits)], list(range(qubits))
        for op in ops:
            change = [Op("h", op.qubits[1:])] * (op.name == "cx")
            runs[last[op.qubits[-1]]] += change if op.needs_edge else [op]
            for qubit in op.qubits if op.needs_edge else ():
                last[qubit] = len(wires)
                wires.append(qubit)
                runs.append(change * (qubit == op.qubits[1]))
        singles = np.array(list(map(single_matrix, runs)))
        return cls(np.array(wires, np.int64), singles / np.sqrt(np.linalg.det(singles))[:, None, None])

    def without(self, qubits: int, gate: int) -> "Layers":
        """The layers with one CZ left out. The gates after it join those before it."""
        slot, singles = qubits + 2 * gate, self.singles.copy()
        for later in slot, slot + 1:
            earlier = np.flatnonzero(self.wires[:slot] == self.wires[later])[-1]
            singles[earlier] = singles[later] @ singles[earlier]
        return Layers(np.delete(self.wires, [slot, slot + 1]), np.delete(singles, [slot, slot + 1], axis=0))

    def gates(self, qubits: int) -> list[Op]:
        ops = []
        for slot, (wire, single) in enumerate(zip(self.wires.tolist(), self.singles, strict=True)):
            if slot >= qubits and (slot - qubits) % 2 == 0:
                ops.append(Op("cz", (wire, int(self.wires[slot + 1]))))
            ops += single_gate(single, wire)
        return ops


def fit(goal: Goal, layers: Layers, enough: float, tick: Callable[[], None]) -> Layers | None:
    """Layers within `enough` of the goal, in the Frobenius norm, or None if the fit stalls further away.

    `tick` is called at each step, and may raise an error to end the fit.
    """
    problem, damping = _Problem(goal, layers.wires), 1.0
    point, errors = problem.point(layers.singles), [math.inf] * _PATIENCE
    while (
        _CONVERGED
        < point.error
        < (errors[-1] / 2 if point.error < enough else _LEAST_GAIN * errors[-_PATIENCE])
    ):
        tick()
        errors.append(point.error)
        slopes = problem.slopes(point, np.float32 if point.error > _ROUGH else np.float64)
        is_wide, residual = len(slopes) > slopes.shape[1], point.residual.astype(slopes.dtype)
        gram = (slopes.T @ slopes if is_wide else slopes @ slopes.T).astype(float)  # the smaller of the two
        diagonal = gram.diagonal() + 64 * np.finfo(slopes.dtype).eps * gram.diagonal().max()
        for _ in range(_MOST_DAMPINGS):
            np.fill_diagonal(gram, diagonal + damping * point.error)
            step, damping = (residual if is_wide else slopes @ residual).astype(float), 3 * damping
            with suppress(np.linalg.LinAlgError):  # rounding has outweighed the damping
                _solve(np.linalg.cholesky(gram), step)
                trial = problem.moved(point, slopes @ step.astype(slopes.dtype) if is_wide else step)
                if trial.error < point.error:
                    point, damping = trial, damping / 7
                    break
        else:
            break
    return layers._replace(singles=point.singles) if point.error <= max(enough, _CONVERGED) else None


class _Point(NamedTuple):
    singles: Matrix
    unitary: Matrix
    residual: _Real
    error: float


class _Problem:
    """Residuals and slopes are taken in the frame of the circuit's start, where a rotation is Hermitian."""

    def __init__(self, goal: Goal, wires: NDArray[np.int64]) -> None:
        self._goal, self._wires = goal, wires
        size, columns = goal.inputs.shape
        rest = np.linalg.svd(goal.inputs)[0][:, columns:]
        self._start = np.eye(size, dtype=complex) if goal.outputs is None else np.hstack([goal.inputs, rest])

    def point(self, singles: Matrix) -> _Point:
        inputs, outputs = self._goal
        _sweep(self._wires, singles, unitary := self._start.copy(), np.empty((0, 2, 0, 0), complex))
        if outputs is None:
            gap = -unitary[len(unitary) // 2 :] @ inputs
        else:
            gap = unitary.conj().T @ outputs
            gap *= np.exp(-1j * np.angle(np.trace(gap)))
            gap.flat[: gap.shape[1] ** 2 : gap.shape[1] + 1] -= 1
        error, gap = float(np.linalg.norm(gap)), 2j * gap
        if outputs is not None:
            top = gap[: gap.shape[1]]
            top[:] = (top + top.conj().T) / 2
        return _Point(singles, unitary, self._flat(gap[None])[0], error)

    def moved(self, point: _Point, step: _Real) -> _Point:
        slots, qubits = len(self._wires), self._goal.qubits
        turns = np.zeros((slots, 3))
        turns[:, :2], turns[:qubits, 2] = step[: 2 * slots].reshape(2, -1).T, step[2 * slots :][:qubits]
        return self.point(_turned(point.singles, turns))

    def slopes(self, point: _Point, precision: Any) -> _Real:
        """A row for each parameter: X for each gate, then Y, then Z for the first ones, then the phase."""
        inputs, outputs = self._goal
        (size, columns), qubits = inputs.shape, self._goal.qubits
        start = (
            self._start if outputs is not None else np.hstack([inputs, point.unitary[size // 2 :].conj().T])
        )
        halves = np.empty((len(self._wires), 2, size // 2, start.shape[1]), complex)
        _sweep(self._wires, point.singles, start.copy(), halves)
        halves = halves.astype(np.result_type(precision, 1j), copy=False)
        left = (halves if outputs is not None else halves[..., columns:]).conj().swapaxes(2, 3)
        right = halves[..., :columns]
        up, down = (left @ right[:, ::-1]).swapaxes(0, 1)
        same = left[:qubits] @ right[:qubits]
        phase = [same[:1, 0] + same[:1, 1]] * (outputs is not None)
        return self._flat(np.concatenate([up + down, 1j * (down - up), same[:, 0] - same[:, 1], *phase]))

    def _flat(self, matrices: Matrix) -> _Real:
        """Each as real numbers. A Hermitian top needs only half as many."""
        top = 0 if self._goal.outputs is None else matrices.shape[2]
        parts = (
            matrices[:, :top].real + matrices[:, :top].imag,
            matrices[:, top:].real,
            matrices[:, top:].imag,
        )
        return np.concatenate(parts, axis=1).reshape(len(matrices), -1)


def _turned(singles: Matrix, turns: _Real) -> Matrix:
    turned = np.empty_like(singles)
    _turn(singles, turns, turned)
    return turned


@kernel
def _turn(singles: Matrix, turns: _Real, turned: Matrix) -> None:
    """Put a rotation before each gate. Its vector holds the radians about X, Y and Z, to first order."""
    for slot in range(len(singles)):
        x, y, z = turns[slot, 0] / 2, turns[slot, 1] / 2, turns[slot, 2] / 2
        up = singles[slot, 0, 0] * complex(1, -z) + singles[slot, 0, 1] * complex(y, -x)
        down = singles[slot, 0, 0] * complex(-y, -x) + singles[slot, 0, 1] * complex(1, z)
        scale = (up.real**2 + up.imag**2 + down.real**2 + down.imag**2) ** -0.5
        turned[slot, 0, 0], turned[slot, 0, 1] = scale * up, scale * down
        turned[slot, 1, 0], turned[slot, 1, 1] = -scale * down.conjugate(), scale * up.conjugate()


@kernel
def _sweep(wires: NDArray[np.int64], singles: Matrix, columns: Matrix, halves: Matrix) -> None:
    """Apply the layers. Unless `halves` is empty, it gets the rows before each gate, by its qubit's value."""
    size, width = columns.shape
    first = 0
    while size >> first > 1:
        first += 1
    for slot in range(len(wires)):
        bit = size >> wires[slot] + 1
        partner = size >> wires[slot + 1] + 1 if slot >= first and (slot - first) % 2 == 0 else 0
        a, b, c, d = singles[slot, 0, 0], singles[slot, 0, 1], singles[slot, 1, 0], singles[slot, 1, 1]
        for half in range(size // 2):
            row = half + (half & -bit)
            sign = -1.0 if row & partner else 1.0
            upper, lower, b_signed, d_signed = columns[row], columns[row + bit], sign * b, sign * d
            for column in range(width if len(halves) else 0):
                halves[slot, 0, half, column], halves[slot, 1, half, column] = (
                    upper[column],
                    sign * lower[column],
                )
            for column in range(width):
                zero, one = upper[column], lower[column]
                upper[column], lower[column] = a * zero + b_signed * one, c * zero + d_signed * one


@kernel
def _solve(lower: _Real, side: _Real) -> None:
    """Solve in place with a Cholesky factor, for which NumPy has no function."""
    for row in range(len(side)):
        total = side[row]
        for column in range(row):
            total -= lower[row, column] * side[column]
        side[row] = total / lower[row, row]
    for row in range(len(side) - 1, -1, -1):
        side[row] = value = side[row] / lower[row, row]
        for column in range(row):
            side[column] -= lower[row, column] * value
