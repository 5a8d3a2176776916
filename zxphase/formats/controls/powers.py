"""Powers of a gate. A fractional one is the principal power: each eigenvalue's angle is in (-pi, pi]."""

import cmath
import math
from fractions import Fraction
from typing import cast

import numpy as np

from zxphase.core.angles import Symbolic, from_radians
from zxphase.core.controlled import DIAGONAL, checked_size, phase
from zxphase.core.gates import inverse
from zxphase.core.input_limits import MAX_GATES, require_at_most
from zxphase.core.matrices import matrix_of
from zxphase.core.program import Op, relabelled
from zxphase.errors import CircuitError
from zxphase.formats.controls.factors import in_basis

_MOST_QUBITS = 6  # of a fractional power, whose eigenvalues are listed
_ROUNDING = 1e-12


def repeated(ops: list[Op], times: int) -> list[Op]:
    require_at_most(checked_size(ops) * abs(times), MAX_GATES, "gates after expansion")
    return (ops if times >= 0 else inverse(ops)) * abs(times)


def power(factors: list[Op], exponent: Fraction) -> list[Op]:
    parts = _diagonalised(factors)
    if exponent.denominator == 1:
        if parts is None:
            return repeated(factors, int(exponent))
        change, diagonal = parts
    else:
        if any(isinstance(angle, Symbolic) for factor in factors for angle in factor.angles):
            raise CircuitError("a fractional 'pow' of a gate with a symbolic angle is not supported")
        change, diagonal = parts or _diagonalised_numerically(factors)
        diagonal = _principal(diagonal)
    return in_basis(change, *(factor._replace(angles=(factor.angles[0] * exponent,)) for factor in diagonal))


def _diagonalised(factors: list[Op]) -> tuple[list[Op], list[Op]] | None:
    """The change of basis and the diagonal factors, if the gate is written that way."""
    places = [place for place, factor in enumerate(factors) if factor.name in DIAGONAL]
    if not places:
        return [], []
    if places[-1] - places[0] >= len(places) or any(factor.name == "barrier" for factor in factors):
        return None
    return factors[: places[0]], factors[places[0] : places[-1] + 1]


def _diagonalised_numerically(factors: list[Op]) -> tuple[list[Op], list[Op]]:
    qubits = {qubit for factor in factors for qubit in factor.qubits}
    if len(qubits) != 1 or any(factor.name == "barrier" for factor in factors):
        raise CircuitError(
            "a fractional 'pow' of a gate made of several, on several qubits, is not supported"
        )
    [qubit] = qubits
    matrix = matrix_of(relabelled(factors, {qubit: 0}), 1)
    rotation = matrix / cmath.sqrt(np.linalg.det(matrix))
    vectors = np.linalg.eigh(1j * (rotation - rotation.conj().T))[1]
    first, second = (_angle_of(value) for value in np.diag(vectors.conj().T @ matrix @ vectors))
    up, down = vectors[:, 0]
    change = [
        Op("rz", (qubit,), (from_radians(cmath.phase(up) - cmath.phase(down)),)),
        Op("ry", (qubit,), (from_radians(-2 * math.atan2(abs(down), abs(up))),)),
    ]
    return change, [phase(first), phase(second - first, qubit)]


def _angle_of(value: complex) -> Fraction:
    """Rounding must not decide on which side of the branch cut -1 lies."""
    return Fraction(1) if abs(value + 1) < _ROUNDING else from_radians(cmath.phase(value))


def _principal(diagonal: list[Op]) -> list[Op]:
    """The same diagonal gate, as factors that add up to an angle in (-1, 1] on every state."""
    qubits = sorted({qubit for factor in diagonal for qubit in factor.qubits})
    require_at_most(len(qubits), _MOST_QUBITS, "qubits in a gate under a fractional 'pow'")
    states = [[q for k, q in enumerate(qubits) if index >> k & 1] for index in range(2 ** len(qubits))]
    angles = [sum((_angle_on(factor, set(ones)) for factor in diagonal), Fraction(0)) for ones in states]
    if all(-1 < angle <= 1 for angle in angles):
        return diagonal
    angles = [1 - (1 - angle) % 2 for angle in angles]
    for k in range(len(qubits)):  # from the angle of each state to that of each product of qubits
        angles = [a - angles[index ^ 1 << k] if index >> k & 1 else a for index, a in enumerate(angles)]
    return [phase(angle, *ones) for angle, ones in zip(angles, states, strict=True) if angle]


def _angle_on(factor: Op, ones: set[int]) -> Fraction:
    angle = cast(Fraction, factor.angles[0])
    if factor.name == "phase":
        return angle * ones.issuperset(factor.qubits)
    return angle * ones.issuperset(factor.qubits[:-1]) / (2 if factor.qubits[-1] in ones else -2)
