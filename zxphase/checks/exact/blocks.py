"""Rewrite a product of rotations on up to three qubits as a Clifford and a few rotations."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import Rotation, anticommute, hermitian_phase, turn_sign

Transfer = NDArray[np.float64]
"""The Pauli transfer matrix of U: column p holds the coefficients of `U^-1 p U`."""

_NOISE = 1e-9


class Rewrite(NamedTuple):
    """Rotations, Clifford ones included, that equal a block within `error` in operator norm."""

    rotations: list[Rotation]
    error: float


@cache
def _turn_signs(width: int) -> NDArray[np.float64]:
    """[axis, pauli]: `turn_sign`, or 0 where the two commute."""
    paulis = range(4**width)
    return np.array(
        [[turn_sign(p, axis, width) * anticommute(p, axis, width) for p in paulis] for axis in paulis], float
    )


@cache
def _mixing(axis: int, width: int) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
    signs = _turn_signs(width)[axis]
    rows = np.flatnonzero(signs)
    return rows, rows ^ axis, signs[rows ^ axis, None]


def _precede(transfer: Transfer, axis: int, angle: float, width: int) -> None:
    """Put a rotation before the operator."""
    rows, sources, signs = _mixing(axis, width)
    radians = math.pi * angle
    transfer[rows] = math.cos(radians) * transfer[rows] + math.sin(radians) * signs * transfer[sources]


def _clear(transfer: Transfer, width: int, most: int) -> list[Rotation] | None:
    """Strip rotations off the operator's start, by Givens elimination, until it is a Clifford."""
    signs = _turn_signs(width)
    stripped: list[Rotation] = []
    while True:
        sizes = np.abs(transfer)
        terms = (sizes > _NOISE).sum(axis=0)
        if terms.max() == 1:
            return stripped
        if len(stripped) == most:
            return None
        column = np.where(terms > 1, terms, len(terms)).argmin()
        pivot = int(sizes[:, column].argmax())
        rivals = sizes[:, column] * np.abs(signs[pivot])
        rival = int(rivals.argmax())
        if rivals[rival] <= _NOISE:
            return None
        axis = pivot ^ rival
        angle = math.atan(signs[axis, pivot] * transfer[rival, column] / transfer[pivot, column]) / math.pi
        _precede(transfer, axis, -angle, width)
        stripped.append(Rotation(axis, angle))


def _nearest_clifford(transfer: Transfer, width: int) -> tuple[Frame, float]:
    rounded = np.rint(transfer)
    axes = [int(np.abs(rounded[:, 1 << row]).argmax()) for row in range(2 * width)]
    signs = [int(rounded[axis, 1 << row]) for row, axis in enumerate(axes)]
    frame = Frame.of(axes, [hermitian_phase(a, width) + 1 - s & 3 for a, s in zip(axes, signs, strict=True)])
    # An operator that moves Paulis by e on average is within 2e of a phase: average it over all of them.
    return frame, 2 * float(np.abs(transfer - rounded).sum()) / len(transfer)


def shorten(block: list[Rotation], width: int, most: int) -> Rewrite | None:
    """The block as a Clifford and at most `most` other rotations, if elimination finds that."""
    transfer = np.eye(4**width)
    for rotation in reversed(block):
        _precede(transfer, rotation.axis, rotation.angle, width)
    inverse = transfer.T.copy()
    best = None
    if (first := _clear(transfer, width, most)) is not None:
        clifford, error = _nearest_clifford(transfer, width)
        best = Rewrite(first + clifford.as_rotations(), error)
        most = len(first) - 1
    # The rotations that remain may be simple only when seen from the block's end.
    if most > 0 and (last := _clear(inverse, width, most)) is not None:
        clifford, error = _nearest_clifford(inverse.T, width)
        steps = clifford.as_rotations() + [rotation.inverse() for rotation in reversed(last)]
        best = Rewrite(steps, error)
    return best
