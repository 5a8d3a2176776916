"""Cartan's KAK decomposition: a two-qubit unitary is exp(i(a XX + b YY + c ZZ)) between local gates.

References: Kraus and Cirac, Phys. Rev. A 63, 062309 (2001), for the decomposition; Vidal and Dawson,
Phys. Rev. A 69, 010301 (2004), for the numbers of CNOTs.

A unitary has many such forms, and infinitely many where strengths are equal or zero. The one that is returned
depends on the unitary alone, not on its phase, its rounding or the eigenvectors that LAPACK happens to find.
"""

import cmath
import math
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.matrices import IDENTITY, ROUNDING, H, Matrix, X, Y, Z, rotation, single_gate
from zxphase.core.program import Op

BLOCK_TOLERANCE = 1e-12
"""No entry of a rewritten run's 4x4 matrix moves by more than this."""

SURELY_NO_ROUNDING = 1e-10
"""A quick test may trust a difference of this size."""

Layer = tuple[Matrix, Matrix]
"""A single-qubit unitary for each of the two qubits."""

_Real = NDArray[np.float64]

# In this basis local gates are real, and XX, YY and ZZ are diagonal with the rows of _SIGNS.
_MAGIC = np.array([[1, 1j, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [1, -1j, 0, 0]]) / math.sqrt(2)
_UNMAGIC = _MAGIC.conj().T
_SIGNS = np.array([[1, -1, 1, -1], [-1, 1, 1, -1], [1, 1, -1, -1]])
_S = rotation(Z, math.pi / 2)
CYCLE = H @ _S.conj().T  # conjugation by it takes X to Y, Y to Z and Z to X
_BOTH_Y = np.kron(Y, Y)
_NEAR = 1e-6
_REPEATED = 4 * ROUNDING  # the gap of two eigenvalues is four times a sum or difference of strengths
_ONE = np.eye(4)
_PLANES = np.array([np.outer(a, b) - np.outer(b, a) for a, b in combinations(_ONE, 2)])
_PAULIS = [np.kron(*(pauli, IDENTITY)[::side]) for side in (1, -1) for pauli in (X, Y, Z)]
_SPINS = (1j * _UNMAGIC @ _PAULIS @ _MAGIC).real  # what generates the turns of each qubit
# The rotations of both Bloch spheres are quadratic in a local gate, even in one that holds a SWAP.
_BLOCH = np.einsum("iac,jbd->abcdij", _SPINS, _SPINS[:3] + _SPINS[3:]).reshape(256, 18) / 4
_DIRECTIONS = [
    0.7 + 3 * k * math.pi / 7 for k in range(7)
]  # each of six pairs of eigenvalues spoils only one
# The orders and signs of a basis. They differ by Clifford gates.
_ORDERS = np.array(list(permutations(range(4))))
_MOVES = np.array([_ONE[:, order] * signs for order in _ORDERS for signs in product((1, -1), repeat=4)])
_MOVES = _MOVES[np.linalg.det(_MOVES) > 0].reshape(24, 8, 16)
_TARGET = _ONE + np.sin(np.arange(16) ** 2).reshape(4, 4) / 16  # the identity, bent so that no two bases tie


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
        return self.after @ (_MAGIC * np.exp(1j * (self.strengths @ _SIGNS))) @ _UNMAGIC @ self.before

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


def decompose(unitary: Matrix) -> Cartan:
    """Decompose a 4x4 unitary, whose first qubit is the more significant.

    Of all forms with simple local gates, it has the one whose `before` is nearest to the identity.
    """
    unitary = unitary @ (3 * _ONE - unitary.conj().T @ unitary) / 2  # errors that are not unitary would grow
    magic = _UNMAGIC @ unitary @ _MAGIC / np.linalg.det(unitary) ** 0.25
    basis, phases, repeats = _eigenvectors(magic.T @ magic)
    frames = np.array([basis, (magic @ basis * np.exp(-1j * phases)).real])  # before, inverted, and after
    gaps = [2 * abs(math.sin(one - other)) for one, other in combinations(phases.tolist(), 2)]
    blur = min(4 * _REPEATED / min(filter(None, gaps), default=2), 1e-4)  # the most that rounding turns them
    basis = _sharpened(_simplest(frames, repeats, max(blur, _NEAR)), gaps, blur)[0]

    phases[0] -= round(phases.sum() / math.pi) * math.pi  # the determinants of all three factors become 1
    strengths = phases[_ORDERS] @ _SIGNS.T / 4
    strengths -= np.ceil((strengths - ROUNDING) / (math.pi / 2) - 0.5) * (math.pi / 2)  # the local gate PP
    sizes, nearness = np.abs(strengths), _MOVES @ (basis.T @ _TARGET).ravel()
    nearness[sizes[:, 1] > sizes.min() + ROUNDING] = -np.inf
    order, signs = divmod(int(nearness.argmax()), 8)
    basis = _MAGIC @ basis @ _MOVES[order, signs].reshape(4, 4)
    after = (unitary @ basis * np.exp(-1j * (strengths[order] @ _SIGNS))) @ _UNMAGIC
    return Cartan(_MAGIC @ basis.conj().T, tuple(strengths[order].tolist()), after)


def _eigenvectors(symmetric: Matrix) -> tuple[_Real, _Real, list[int]]:
    """A real eigenbasis of a symmetric unitary, half of each eigenvalue's angle, and how often they repeat.

    The real and imaginary parts are diagonalised together, in a mixture that keeps the eigenvalues apart.
    No two close ones then lie astride the branch cut. The one that repeats most comes first.
    """
    for direction in _DIRECTIONS:
        turned = symmetric * cmath.exp(-1j * direction)
        basis = np.linalg.eigh(turned.real)[1]
        values = [cmath.phase(value) for value in (basis.T @ turned @ basis).diagonal().tolist()]
        if all(abs(math.sin((one + other) / 2)) > 0.2 for one, other in combinations(values, 2)):
            break
    groups = [[0]]
    for column in 1, 2, 3:
        if abs(values[column] - values[column - 1]) > _REPEATED:
            groups.append([])
        groups[-1].append(column)
    groups.sort(key=len, reverse=True)
    basis = basis[:, [column for group in groups for column in group]]
    if np.linalg.det(basis) < 0:
        basis[:, 0] *= -1
    means = [sum(values[column] for column in group) / len(group) for group in groups for _ in group]
    return basis, (np.array(means) + direction) / 2, list(map(len, groups))


def _axes(frames: _Real) -> _Real:
    """Local gates in the magic basis, as a rotation of the Bloch sphere for each qubit."""
    entries = frames.reshape(-1, 16)
    axes: _Real = (entries[:, :, None] * entries[:, None]).reshape(-1, 256) @ _BLOCH
    return axes.reshape(*frames.shape[:-2], 2, 3, 3)


def _simplest(frames: _Real, repeats: list[int], blur: float) -> _Real:
    """Spend the freedom of repeated eigenvalues on local gates with few general angles."""
    if repeats[0] in (1, 4):
        return frames @ frames[0].T if repeats == [4] else frames
    axes = _axes(frames).reshape(4, 3, 3)
    gauges = np.array([_ONE] * 4)
    if repeats[0] == 3:  # XX + YY + ZZ lets any gate on both qubits through, so one of the four can go
        gauges[:, :3, :3] = _SPINS[:3, 3, :3].T @ axes.swapaxes(1, 2) @ _SPINS[:3, 3, :3]
    else:  # XX + YY lets a turn of both about Z through, so one of the four can lose an Euler angle
        rows = (z if math.hypot(*z[:2]) > blur else x for x, _, z in axes.tolist())
        turns = [math.atan2(y, x) for x, y, _ in rows]
        if repeats[1] == 2:  # and ZZ a turn of each by itself
            return frames @ _turn(0, turns[0]) @ _turn(1, turns[1])
        gauges[:] = [_turn(0, turn) @ _turn(1, turn) for turn in turns]
    choices = frames @ gauges[:, None]
    simplest: _Real = choices[(np.abs(_axes(choices)) > blur).reshape(4, -1).sum(axis=1).argmin()]
    return simplest


def _turn(qubit: int, radians: float) -> _Real:
    turn: _Real = math.cos(radians / 2) * _ONE - math.sin(radians / 2) * _SPINS[3 * qubit + 2]
    return turn


def _sharpened(frames: _Real, gaps: list[float], blur: float) -> _Real:
    """Turn the eigenvectors of close eigenvalues so that nearly Clifford or T gates become exactly so.

    Rounding turns two eigenvectors by its own size over their gap, which would pass for a general angle.
    Turning them back moves the unitary by the turn times the gap. Newton's method keeps both small.
    """
    axes = _axes(frames)
    goals = np.rint(axes * math.sqrt(2)) / math.sqrt(2)  # the cosines of pi/2 and pi/4
    is_near, turned = np.abs(axes - goals) < blur, frames
    for _ in range(3):
        misses = (goals - axes)[is_near]
        if np.abs(misses).max(initial=0) < ROUNDING / 16:
            break
        ahead, behind = (_axes(turned @ (_ONE + sign * _PLANES[:, None]))[:, is_near] for sign in (1, -1))
        system = np.vstack([(ahead - behind).T / 2, np.diag(gaps)])
        step = np.linalg.lstsq(system, np.append(misses, [0] * 6), rcond=1e-3 * blur)[0]
        if np.abs(step * gaps).max() > _REPEATED:  # the small angles are real
            return frames
        half = np.tensordot(step / 2, _PLANES, 1)
        axes = _axes(turned := turned @ np.linalg.solve(_ONE - half, _ONE + half))
    return turned


def local_factors(local: Matrix) -> Layer:
    """The two factors of a Kronecker product of unitaries, each up to a scalar."""
    outer = local.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    first = outer @ outer[np.abs(outer).argmax() // 4].conj()  # every entry counts, which evens out rounding
    return first.reshape(2, 2), (first.conj() @ outer).reshape(2, 2)


def may_take_fewer(unitary: Matrix, cnots: int) -> bool:
    """Whether a 4x4 unitary might take fewer CNOTs than this, judged far more quickly than by `decompose`.

    The invariant is that of Shende, Bullock and Markov (arXiv:quant-ph/0308045). It is a scalar for no CNOT,
    has the square -1 for one, and has a real trace for two.
    """
    if cnots > 3:
        return True
    invariant = unitary @ _BOTH_Y @ unitary.T @ _BOTH_Y / cmath.sqrt(np.linalg.det(unitary))
    if cnots == 3:
        return bool(abs(invariant.trace().imag) < SURELY_NO_ROUNDING)
    misses = invariant - invariant[0, 0] * _ONE, invariant @ invariant + _ONE
    return any(abs(np.vdot(miss, miss)) < SURELY_NO_ROUNDING**2 for miss in misses)
