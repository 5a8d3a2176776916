"""A two-qubit unitary in square roots of iSWAP: two for most, and three for the rest.

The angles are those of Huang et al. (arXiv:2105.06074).
"""

import math
from itertools import product
from typing import Any

import numpy as np

from zxphase.core.matrices import IDENTITY, ROUNDING, Matrix, X, Z, distance, matrix_of, rotation, single_gate
from zxphase.core.native import defined
from zxphase.core.program import Op
from zxphase.synthesis.cartan import CYCLE, Cartan, decompose, local_factors

_GATE = Op("sqrt_iswap", (0, 1))
_ROOT = matrix_of(defined([_GATE]), 2)
_AXES = IDENTITY, CYCLE, CYCLE @ CYCLE
_QUARTER = rotation(Z, math.pi / 2)
# The local Cliffords that permute XX, YY and ZZ and negate two of them.
_TURNS: list[Any] = [
    np.kron(pauli @ swap @ cycle, swap @ cycle)
    for pauli, swap, cycle in product((IDENTITY, X, Z, X @ Z), (IDENTITY, _QUARTER), _AXES)
]
_PAULI_PAIRS = [np.kron(pauli, pauli) for pauli in (IDENTITY, X, Z, X @ Z)]


def root_iswap_gates(unitary: Matrix) -> list[Op]:
    """Gates on the qubits 0 and 1, up to a phase."""
    cartan, first = decompose(unitary), []
    if _margin(cartan) < -ROUNDING:  # one gate takes it to where two do
        rests = (
            (turn @ cartan.before, decompose(unitary @ (_ROOT @ turn @ cartan.before).conj().T))
            for turn in _TURNS
        )
        before, cartan = max(rests, key=lambda rest: round(_margin(rest[1]), 9))
        first = [*_local(before), _GATE]
    x, y, z = _coordinates(cartan)
    if x < ROUNDING:
        return _local(unitary)
    is_one = max(abs(x - math.pi / 8), abs(y - math.pi / 8), abs(z)) < ROUNDING
    middle = [_GATE] if is_one else [_GATE, *_local(_between(x, y, z)), _GATE]
    before, after = _around(decompose(matrix_of(defined(middle), 2)), cartan)
    return [*first, *_local(before), *middle, *_local(after)]


def _coordinates(cartan: Cartan) -> tuple[float, float, float]:
    """The strengths in the Weyl chamber: pi/4 >= x >= y >= |z|."""
    z, y, x = sorted(abs(strength) * (abs(strength) > ROUNDING) for strength in cartan.strengths)
    return x, y, math.copysign(z, math.prod(cartan.strengths))


def _margin(cartan: Cartan) -> float:
    x, y, z = _coordinates(cartan)
    return x - y - abs(z)


def _between(x: float, y: float, z: float) -> Matrix:
    """The local gate between the two, in a form that keeps its digits for weak interactions."""
    sines = math.sin(x + y - z) * math.sin(x - y + z) * math.sin(x + y + z) * math.sin(x - y - z)
    root, mean = math.sqrt(max(sines, 0)), math.sin(x - y) * math.sin(x + y) + math.sin(z) ** 2
    larger = mean + root  # the other root of the same quadratic follows from their product
    smaller = (2 * math.sin(x) * math.cos(y) * math.sin(z)) ** 2 / (larger or 1)
    alpha, beta = (2 * math.asin(math.sqrt(min(each, 1))) for each in (smaller, larger))
    cosines = max(math.cos(2 * x) * math.cos(2 * y) * math.cos(2 * z), 0) * (x < math.pi / 4 - ROUNDING)
    gamma = math.atan2(math.sqrt(cosines), math.copysign(2 * math.cos(x) * math.cos(z) * math.sin(y), z))
    turn = rotation(Z, gamma)
    return np.kron(turn @ rotation(X, alpha) @ turn, rotation(X, beta)).astype(complex)


def _around(have: Cartan, want: Cartan) -> tuple[Matrix, Matrix]:
    """The local gates before and after one unitary that make another with the same coordinates."""
    ours, theirs = (each._replace(before=_TURNS[0], after=_TURNS[0]).matrix for each in (have, want))
    moves = [(pair @ turn.conj().T, turn) for turn in _TURNS for pair in _PAULI_PAIRS]
    after, before = min(moves, key=lambda move: max(distance(move[0] @ ours @ move[1], theirs), ROUNDING))
    return have.before.conj().T @ before @ want.before, want.after @ after @ have.after.conj().T


def _local(gate: Matrix) -> list[Op]:
    return [op for qubit, factor in enumerate(local_factors(gate)) for op in single_gate(factor, qubit)]
