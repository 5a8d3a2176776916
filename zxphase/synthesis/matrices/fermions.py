"""Free fermions: any rotation of 2n Majorana operators, in blocks of two CNOTs along a path.

Qubit k has the operators 2k and 2k + 1, which are its X and Y after a Z on each earlier qubit. A gate on two
neighbours that rotates their four operators is a matchgate. A rotation's columns are the images.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from zxphase.core.gates import ONE
from zxphase.core.matrices import IDENTITY, X, Y, Z
from zxphase.core.program import Op
from zxphase.synthesis.cartan import decompose

_Real = NDArray[np.float64]
_Block = tuple[int, _Real]  # the first of two qubits, and the rotation of their operators
_MAJORANAS = np.array([np.kron(X, IDENTITY), np.kron(Y, IDENTITY), np.kron(Z, X), np.kron(Z, Y)])
_ON_THE_LEFT = np.array([np.kron(each, np.eye(4)) for each in _MAJORANAS])
_ON_THE_RIGHT = np.array([np.kron(np.eye(4), each.T) for each in _MAJORANAS])


def rotation_gates(rotation: _Real, accuracy: float, tick: Callable[[], None]) -> list[Op]:
    """At most n(n - 1) / 2 blocks in n layers, by clearing the matrix from both sides.

    References: Clements et al., arXiv:1603.08788, and Kökcü et al., arXiv:2108.03282.
    """
    rest, size = rotation.copy(), len(rotation) // 2
    early, late = list[_Block](), list[_Block]()
    for diagonal in range(size - 1):
        for step in range(diagonal + 1):
            row, column = (
                (size - 1 - diagonal + step, step) if diagonal % 2 else (size - 1 - step, diagonal - step)
            )
            if np.linalg.norm(rest[_span(row, 1), _span(column, 1)]) <= accuracy:
                continue
            if diagonal % 2:
                turn = _gathering(rest[_span(row - 1), _span(column, 1)])
                rest[_span(row - 1)] = turn @ rest[_span(row - 1)]
                late.append((row - 1, turn.T))
            else:
                turn = np.roll(_gathering(rest[_span(row, 1), _span(column)].T), 2, axis=0)
                rest[:, _span(column)] = rest[:, _span(column)] @ turn.T
                early.append((column, turn))
    for qubit in range(size - 1):  # what is left keeps each qubit's operators, and takes no CNOT
        turn = np.zeros((4, 4))
        for side in 0, 1:
            left, _, right = np.linalg.svd(rest[_span(qubit + side, 1), _span(qubit + side, 1)])
            turn[_span(side, 1), _span(side, 1)] = left @ right
        turn[3] *= np.sign(np.linalg.det(turn))
        rest[:, _span(qubit)] = rest[:, _span(qubit)] @ turn.T
        early.append((qubit, turn))
    return _gates(early + late[::-1], tick)


def gaussian_state_gates(rotation: _Real, accuracy: float, tick: Callable[[], None]) -> list[Op]:
    """The state that the rotation makes of zeros. For k particles, that is at most k(n - k) blocks.

    The first few qubits hold a mode that is not entangled with the rest. It is moved to the first qubit,
    which is then done (Fishman and White, arXiv:1504.07701).
    """
    size, blocks = len(rotation) // 2, list[_Block]()
    covariance = rotation[:, ::2] @ rotation[:, 1::2].T
    covariance -= covariance.T
    for first in range(size - 1):
        for end in range(first + 1, size + 1):
            window = slice(2 * first, 2 * end)
            vectors, values, _ = np.linalg.svd(covariance[window, 2 * end :])
            if len(values) < len(vectors) or values[-1] <= accuracy:
                break
        mode = np.zeros((2 * size, 2))
        mode[window] = np.column_stack([vectors[:, -1], covariance[window, window] @ vectors[:, -1]])
        for qubit in range(end - 2, first - 1, -1):
            turn = _gathering(mode[_span(qubit)])
            for matrix in mode, covariance, covariance.T:
                matrix[_span(qubit)] = turn @ matrix[_span(qubit)]
            blocks.append((qubit, turn.T))
    flips = [Op("rx", (qubit,), (ONE,)) for qubit in range(size) if covariance[2 * qubit, 2 * qubit + 1] < 0]
    return flips + _gates(blocks[::-1], tick)


def _span(qubit: int, qubits: int = 2) -> slice:
    return slice(2 * qubit, 2 * (qubit + qubits))


def _gathering(vectors: _Real) -> _Real:
    """A rotation of two qubits' operators that brings two vectors onto those of the first."""
    turn = np.linalg.svd(vectors)[0].T.copy()
    turn[3] *= np.sign(np.linalg.det(turn))
    return turn


def _gates(blocks: list[_Block], tick: Callable[[], None]) -> list[Op]:
    ops = []
    for qubit, turn in blocks:
        tick()
        # The unitary solves four linear equations: it takes each operator to its image.
        system = np.tensordot(turn.T, _ON_THE_LEFT, 1) - _ON_THE_RIGHT
        unitary = 2 * np.linalg.svd(system.reshape(64, 16), full_matrices=False)[2][-1].conj().reshape(4, 4)
        ops += decompose(unitary).gates(qubit, qubit + 1)
    return ops
