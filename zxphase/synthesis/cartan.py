"""Cartan's KAK decomposition: a two-qubit unitary is exp(i(a XX + b YY + c ZZ)) between local gates.

References: Kraus and Cirac, Phys. Rev. A 63, 062309 (2001), for the decomposition; Vidal and Dawson,
Phys. Rev. A 69, 010301 (2004), for the numbers of CNOTs.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from zxphase.core.matrices import IDENTITY, ROUNDING, H, Matrix, X, Y, Z, rotation, single_gate
from zxphase.core.program import Op

BLOCK_TOLERANCE = 1e-12
"""No entry of a rewritten run's 4x4 matrix moves by more than this."""

Layer = tuple[Matrix, Matrix]
"""A single-qubit unitary for each of the two qubits."""

# In this basis local gates are real, and XX, YY and ZZ are diagonal with the rows of _SIGNS.
_MAGIC = np.array([[1, 1j, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [1, -1j, 0, 0]]) / math.sqrt(2)
_SIGNS = np.array([[1, -1, 1, -1], [-1, 1, 1, -1], [1, 1, -1, -1]])
MIXINGS = (0.7548776662, -1.3247179572, 0.2360679775, -3.7320508076)  # arbitrary, and far apart
_S = rotation(Z, math.pi / 2)
CYCLE = H @ _S.conj().T  # conjugation by it takes X to Y, Y to Z and Z to X
_BOTH_Y = np.kron(Y, Y)
_NEAR = 1e-6
_CYCLE_BOTH = np.kron(CYCLE, CYCLE)
_PAULI_PAIRS = [np.kron(pauli, pauli) for pauli in (X, Y, Z)]


class Cartan(NamedTuple):
    """`after @ exp(i(a XX + b YY + c ZZ)) @ before`, where b is the smallest of the three `strengths`."""

    before: Matrix
    strengths: tuple[float, ...]
    after: Matrix

    @property
    def cnots(self) -> int:
        """The fewest CNOTs that make this unitary."""
        sizes = [abs(strength) for strength in self.strengths if abs(strength) > ROUNDING]
        if len(sizes) == 1 and sizes[0] < math.pi / 4 - ROUNDING:
            return 2
        return len(sizes)

    @property
    def matrix(self) -> Matrix:
        return self.after @ (_MAGIC * np.exp(1j * (self.strengths @ _SIGNS))) @ _MAGIC.conj().T @ self.before

    def gates(self, first: int, second: int) -> list[Op]:
        """A circuit with `cnots` CNOTs, all from `first` to `second`."""
        layers = self._interaction_layers()
        before, after = local_factors(self.before), local_factors(self.after)
        layers[0] = (layers[0][0] @ before[0], layers[0][1] @ before[1])
        layers[-1] = (after[0] @ layers[-1][0], after[1] @ layers[-1][1])
        ops: list[Op] = []
        for on_first, on_second in layers:
            ops += [*single_gate(on_first, first), *single_gate(on_second, second), Op("cx", (first, second))]
        return ops[:-1]

    def rotations(self) -> list[Op]:
        """A circuit on qubits 0 and 1 with a rotation between two CNOTs for each strength."""
        ops, pending = [], local_factors(self.before)
        for strength, turn in zip(self.strengths, (CYCLE @ CYCLE, CYCLE, IDENTITY), strict=True):  # to Z
            if abs(strength) > ROUNDING:
                ops += [gate for qubit in (0, 1) for gate in single_gate(turn @ pending[qubit], qubit)]
                ops += [Op("cx", (0, 1)), *single_gate(rotation(Z, -2 * strength), 1), Op("cx", (0, 1))]
                pending = turn.conj().T, turn.conj().T
        after = local_factors(self.after)
        return ops + [gate for qubit in (0, 1) for gate in single_gate(after[qubit] @ pending[qubit], qubit)]

    def _interaction_layers(self) -> list[Layer]:
        """exp(i(a XX + b YY + c ZZ)) as local layers in time order, with a CNOT between each two."""
        a, b, c = self.strengths
        nothing = (IDENTITY, IDENTITY)
        if self.cnots == 0:
            return [nothing]
        if self.cnots == 1:
            if abs(a) > abs(c):
                return [(H, IDENTITY), (H @ rotation(Z, -2 * a), rotation(X, -2 * a))]
            return [(IDENTITY, H), (rotation(Z, -2 * c), H @ rotation(X, -2 * c))]
        if self.cnots == 2:
            return [nothing, (rotation(X, -2 * a), rotation(Z, -2 * c)), nothing]
        return [
            (IDENTITY, _S.conj().T),
            (rotation(X, 2 * b) @ _S, H @ _S),
            (rotation(X, -2 * a), rotation(Z, -2 * c) @ H),
            nothing,
        ]


def decompose(unitary: Matrix, mixing: float) -> Cartan:
    """Decompose a 4x4 unitary, whose first qubit is the more significant.

    The real and imaginary parts of a symmetric unitary are diagonalised together, through one real mixture
    of them. For a few values of `mixing` two eigenvalues collide and the result is wrong, so check it.
    """
    magic = _MAGIC.conj().T @ unitary @ _MAGIC / np.linalg.det(unitary) ** 0.25
    squared = magic.T @ magic
    mixture = squared.real + mixing * squared.imag
    mixture[np.abs(mixture) < 1e-15] = 0  # noise would turn the basis of a repeated eigenvalue at random
    basis = np.linalg.eigh(mixture)[1]
    if np.linalg.det(basis) < 0:
        basis[:, 0] *= -1
    phases = np.angle(np.diag(basis.T @ squared @ basis)) / 2
    phases[0] -= phases.sum()  # a multiple of pi: the determinants of all three factors become 1
    before = _MAGIC @ basis.T @ _MAGIC.conj().T
    after = _MAGIC @ (magic @ basis * np.exp(-1j * phases)) @ _MAGIC.conj().T

    strengths = []
    for strength, paulis in zip(_SIGNS @ phases / 4, _PAULI_PAIRS, strict=True):
        quarter_turns = round(strength / (math.pi / 2))  # each is the local gate PP
        strengths.append(float(strength - quarter_turns * math.pi / 2))
        if quarter_turns % 2:
            after = after @ paulis
    while abs(strengths[1]) > min(map(abs, strengths)):
        strengths = [strengths[2], strengths[0], strengths[1]]
        before, after = _CYCLE_BOTH @ before, after @ _CYCLE_BOTH.conj().T
    return Cartan(before, tuple(strengths), after)


def local_factors(local: Matrix) -> Layer:
    """The two factors of a Kronecker product of unitaries, each up to a scalar."""
    outer = local.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    row, column = divmod(int(np.abs(outer).argmax()), 4)
    return outer[:, column].reshape(2, 2), outer[row].reshape(2, 2)


def may_take_fewer(unitary: Matrix, cnots: int) -> bool:
    """Whether a 4x4 unitary might take fewer CNOTs than this, judged far more quickly than by `decompose`.

    The trace is that of Shende, Bullock and Markov (arXiv:quant-ph/0308045): it is real for two CNOTs,
    0 for one and 4 or -4 for none.
    """
    trace = np.vdot((unitary @ _BOTH_Y).conj(), _BOTH_Y @ unitary) / cmath.sqrt(np.linalg.det(unitary))
    if cnots == 3:
        return bool(abs(trace.imag) < _NEAR)
    return cnots > 3 or not _NEAR < abs(trace) < 4 - _NEAR
