"""All runs of a circuit at once, with a branch for each result of its measurements and resets."""

import random
from collections.abc import Collection
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from zxphase.checks.algebra.matrices import single
from zxphase.checks.exact.binding import bind_angle
from zxphase.checks.exact.lowering import OpaqueNames
from zxphase.checks.simulation.dense import MOST_AMPLITUDES, MOST_UPDATES, Amplitudes, random_state
from zxphase.core.program import Bit, Op

_MOST_BRANCHES = 2**14
_MOST_OPAQUE_QUBITS = 8
_CALL_COST, _BRANCH_COST = 4096, 256  # the overhead of NumPy and of Python, in amplitude updates
_IMPOSSIBLE = 1e-28  # of the chance of its parent: such a branch is rounding noise
_ENTANGLERS = {"cx": np.eye(4)[[0, 1, 3, 2]], "cz": np.diag([1, 1, 1, -1])}


class TooLargeError(Exception):
    """The simulation is past its budget."""


class Branches:
    """`states` has an axis for the branches, one for each qubit and one for the inputs.

    A qubit that holds a known 0 or 1 in every branch has an axis of length 1, so measuring takes no room.
    """

    def __init__(self, inputs: Amplitudes, qubits: int, zero: Collection[int], names: OpaqueNames) -> None:
        self.states = inputs.reshape(1, *(1 if qubit in zero else 2 for qubit in range(qubits)), -1)
        self.ones: list[frozenset[Bit]] = [frozenset()]  # the classical bits that each branch has set
        self.work = 0
        self._values = np.zeros((1, qubits), int)  # of the qubits that are known
        self._names = names

    def apply(self, op: Op) -> None:
        for qubit in op.qubits:
            self._widen(qubit)
        acts = np.ones(len(self.ones), bool)
        if condition := op.condition:
            acts[:] = [condition.holds(lambda name, ones=ones: _value(name, ones)) for ones in self.ones]  # type: ignore[misc]
        self.work += self.states.size + _CALL_COST + (0 if op.is_gate else _BRANCH_COST * len(acts))
        if self.work > MOST_UPDATES or len(acts) > _MOST_BRANCHES:
            raise TooLargeError
        if not op.opaque and op.name in ("measure", "reset"):
            return self._split(op, acts)
        turned = apply_matrix(self._matrix(op), [1 + qubit for qubit in op.qubits], self.states)
        self.states = turned if acts.all() else np.where(acts, turned.T, self.states.T).T

    def keep(self, chosen: NDArray[np.bool_] | list[bool]) -> None:
        self.states, self._values = self.states[chosen], self._values[chosen]
        self.ones = list(compress(self.ones, chosen))

    def chances(self) -> NDArray[np.float64]:
        """Of each branch, summed over the inputs."""
        return np.asarray((np.abs(self.states) ** 2).sum(axis=tuple(range(1, self.states.ndim))))

    def whole_states(self) -> Amplitudes:
        for qubit in range(self._values.shape[1]):
            self._widen(qubit)
        return self.states

    def _widen(self, qubit: int) -> None:
        if self.states.shape[1 + qubit] == 1:
            if self.states.size > 2 * MOST_AMPLITUDES:
                raise TooLargeError
            sides = [(self.states.T * (self._values[:, qubit] == value)).T for value in (0, 1)]
            self.states = np.concatenate(sides, axis=1 + qubit)

    def _split(self, op: Op, acts: NDArray[np.bool_]) -> None:
        (qubit,), parents = op.qubits, self.chances()
        written, value = {op.destination} if op.destination else set(), int(bool(op.destination))
        front = np.moveaxis(self.states, 1 + qubit, 1)
        low, high = front[:, :1], front[:, 1:]
        if not acts.all():
            low, high = front.copy(), np.zeros_like(front)
            low[acts, 1], high[acts, value] = 0, front[acts, 1]
        self.states = np.moveaxis(np.concatenate([low, high]), 1, 1 + qubit)
        self._values = np.concatenate([self._values] * 2)
        self._values[:, qubit] = np.repeat([0, value], len(acts))
        lows = [ones - written if act else ones for ones, act in zip(self.ones, acts, strict=True)]
        self.ones = lows + [ones | written for ones in self.ones]
        self.keep(self.chances() > _IMPOSSIBLE * np.tile(parents, 2))

    def _matrix(self, op: Op) -> Amplitudes:
        if not op.opaque:
            return gate_matrix(op)
        # It could be any unitary: take one, the same for the same name and parameters.
        if len(op.qubits) > _MOST_OPAQUE_QUBITS:
            raise TooLargeError
        size = 2 ** len(op.qubits)
        self.work += size**3
        rng = np.random.default_rng(random.Random(repr(self._names.label(op))).getrandbits(64))
        return np.linalg.qr(random_state(size * size, rng).reshape(size, size))[0]


def gate_matrix(op: Op) -> Amplitudes:
    if op.name in _ENTANGLERS:
        return _ENTANGLERS[op.name]
    return np.reshape(single(op.name, [bind_angle(angle) for angle in op.angles]), (2, 2))


def apply_matrix(matrix: Amplitudes, axes: list[int], states: Amplitudes) -> Amplitudes:
    front = np.moveaxis(states, axes, range(len(axes)))
    product = (matrix @ front.reshape(len(matrix), -1)).reshape(front.shape)
    return np.moveaxis(product, range(len(axes)), axes)


def gram_gap(first: Amplitudes, second: Amplitudes) -> float:
    """The trace norm of the difference of two matrices' products with their own adjoints, rows summed."""
    rows = np.concatenate([first, second])
    if len(rows) < rows.shape[1]:  # the same rows, in a basis of their span
        rows = np.transpose(np.linalg.qr(rows.T, mode="r"))
    signs = np.repeat([1, -1], [len(first), len(second)])
    return float(np.abs(np.linalg.eigvalsh((rows.conj().T * signs) @ rows)).sum())


def _value(name: str, ones: frozenset[Bit]) -> int:
    return sum(1 << bit for register, bit in ones if register == name)
