"""Gates for a unitary matrix: from its structure, or else by a fit, in pieces if it is large."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from zxphase.core.gates import HALF, inverse
from zxphase.core.matrices import Matrix, X, Y, Z, axis_frame, matrix_of, single_gate
from zxphase.core.program import Op, relabelled
from zxphase.synthesis.cartan import decompose
from zxphase.synthesis.matrices.diagonals import (
    NOISE,
    angle_near,
    diagonal_gates,
    multiplexed_rz,
    permutation_gates,
)
from zxphase.synthesis.matrices.fitter import Fitter, generic_gates
from zxphase.synthesis.matrices.fitting import Goal, parameters_of

_PAULIS = np.array([X, Y, Z])
_CLEAR = 0.99  # of an overlap that would be 1: the exact test comes later


def unitary_gates(unitary: Matrix, qubits: Sequence[int], fitter: Fitter, zeros: int = 0) -> list[Op]:
    """The gates, up to a phase. They may rely on the first `zeros` qubits being zero."""
    found = structured_gates(unitary, qubits, fitter)
    if found is not None and (
        len(qubits) < 3 or fitter.routed(found) <= generic_cost(len(qubits), zeros, fitter)
    ):
        return found
    return generic_unitary(unitary, qubits, fitter, zeros)


def generic_cost(qubits: int, zeros: int, fitter: Fitter) -> float:
    """The CNOTs that `generic_unitary` takes."""
    if qubits < 3 or parameters_of(qubits, 2 ** (qubits - zeros)) <= fitter.most_parameters:
        return generic_gates(qubits, 2 ** (qubits - zeros))
    first = generic_cost(qubits - 1, max(zeros - 1, 0), fitter)
    return first + (2 if zeros else 3) * (generic_cost(qubits - 1, 0, fitter) + 2 ** (qubits - 1))


def generic_unitary(unitary: Matrix, qubits: Sequence[int], fitter: Fitter, zeros: int) -> list[Op]:
    """A fit, or else four unitaries on all qubits but the first, with multiplexed rotations between them.

    Reference: Krol and Al-Ars, "Beyond quantum Shannon decomposition", arXiv:2403.13692.
    """
    half, columns = len(unitary) // 2, len(unitary) >> zeros
    goal = Goal(np.eye(len(unitary), columns, dtype=complex), unitary[:, :columns])
    if goal.parameters <= fitter.most_parameters and (zeros or len(qubits) > 2):
        return fitter.fitted(goal, qubits)
    if len(qubits) == 2:
        return decompose(unitary).gates(*qubits)
    fitter.tick()
    (left, _, right), (other_left, _, other_right) = map(np.linalg.svd, np.hsplit(unitary[:half], 2))
    polar, other_polar = left @ right, other_left @ other_right
    turn = 1j * other_polar.conj().T @ polar
    top = unitary[:half, :half] + unitary[:half, half:] @ turn
    bottom = unitary[half:, :half] + unitary[half:, half:] @ turn
    one = np.eye(half, dtype=complex)
    # The unitary is (top + bottom) H (1 + middle) H (1 + turn^-1), where + is the direct sum.
    middle = 2 * top.conj().T @ unitary[:half, :half] - one
    first, first_angles, after_first = (one, None, one) if zeros else _demultiplexed(one, turn.conj().T)
    before_last, last_angles, last = _demultiplexed(top, bottom)
    second, angles, third = _demultiplexed(before_last @ after_first, before_last @ middle @ after_first)
    ops = [] if first_angles is None else unitary_gates(first, qubits[1:], fitter)
    ops += [] if first_angles is None else multiplexed_rz(first_angles, qubits, NOISE)
    change = Op("h", (qubits[0],))
    ops += [*unitary_gates(second, qubits[1:], fitter, max(zeros - 1, 0)), change]
    ops += [*multiplexed_rz(angles, qubits, NOISE), change, *unitary_gates(third, qubits[1:], fitter)]
    return ops + multiplexed_rz(last_angles, qubits, NOISE) + unitary_gates(last, qubits[1:], fitter)


def _demultiplexed(zero: Matrix, one: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """A choice between two unitaries as a first one, the angles of a multiplexed Rz, and a last one."""
    ratio = one @ zero.conj().T
    last = _eigenvectors(ratio)
    radians = np.angle(np.sum(last.conj() * (ratio @ last), axis=0))
    return np.exp(0.5j * radians)[:, None] * (last.conj().T @ zero), radians, last


def _eigenvectors(unitary: Matrix) -> Matrix:
    """An orthonormal eigenbasis, by a Cayley transform with its pole in the widest gap of the spectrum."""
    radians = np.sort(np.angle(np.linalg.eigvals(unitary)))
    gaps = np.diff(radians, append=radians[0] + 2 * np.pi)
    turned, one = unitary * np.exp(-1j * (radians + gaps / 2)[gaps.argmax()]), np.eye(len(unitary))
    hermitian = 1j * np.linalg.solve(one - turned, one + turned)
    return np.linalg.eigh(hermitian + hermitian.conj().T)[1]


def structured_gates(unitary: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op] | None:
    """For a tensor product, a Clifford, a permutation with phases, or a matrix with control qubits."""
    if len(qubits) == 1:
        return local_gate(unitary, qubits[0], fitter.accuracy)
    for method in _product, _clifford:
        if (found := method(unitary, qubits, fitter)) is not None:
            return found
    if len(qubits) == 2:
        return None
    forms = permutation_gates(unitary, qubits, fitter.accuracy), _controlled(unitary, qubits, fitter)
    return min((form for form in forms if form is not None), key=fitter.routed, default=None)


def local_gate(matrix: Matrix, qubit: int, accuracy: float) -> list[Op]:
    """One gate for a 2x2 unitary with any scalar, free of noise where its angles are simple."""
    reach = min(accuracy, NOISE)
    gates = single_gate(matrix * (np.abs(matrix) > reach * np.abs(matrix).max()), qubit)
    return [op._replace(angles=tuple(angle_near(np.pi * float(a), reach) for a in op.angles)) for op in gates]  # type: ignore[arg-type]


def reordered(unitary: Matrix, order: Sequence[int]) -> Matrix:
    """The same operator, with the qubit at each of these places in turn as the next most significant."""
    axes = [*order, *(place + len(order) for place in order)]
    return unitary.reshape((2,) * len(axes)).transpose(axes).reshape(unitary.shape)


def _product(unitary: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op] | None:
    places = range(len(qubits))
    for part in (part for size in range(1, len(qubits) // 2 + 1) for part in combinations(places, size)):
        rest, size = [place for place in places if place not in part], 2 ** len(part)
        other = len(unitary) // size
        outer: Matrix = reordered(unitary, [*part, *rest]).reshape(size, other, size, other).swapaxes(1, 2)
        outer = outer.reshape(size**2, other**2)
        first = outer @ outer[np.abs(outer).argmax() // other**2].conj()
        second = first.conj() @ outer / np.vdot(first, first)
        if np.linalg.norm(outer - np.outer(first, second)) <= fitter.accuracy * len(unitary) ** 0.5:
            factors = (first.reshape(size, size), part), (second.reshape(other, other), rest)
            return [
                op
                for m, own in factors
                for op in unitary_gates(nearest_unitary(m), [qubits[k] for k in own], fitter)
            ]
    return None


def nearest_unitary(matrix: Matrix) -> Matrix:
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)


def _turned(gate: Matrix, place: int, matrix: Matrix) -> Matrix:
    """A matrix followed by a gate on one qubit."""
    return (gate @ matrix.reshape(1 << place, 2, -1)).reshape(matrix.shape)


def _clifford(unitary: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op] | None:
    """Read the tableau from the matrix, and clear it qubit by qubit. The search then shortens the gates."""
    size, ops = len(qubits), list[Op]()
    ones = 1 << np.arange(size)[::-1]
    x, z = np.zeros((2, 2 * size, size), bool)  # the images of X and Z of each qubit in turn
    for row in range(2 * size):
        columns = unitary @ _turned((X, Z)[row % 2], row // 2, unitary.conj().T[:, [0, *ones]].copy())
        flipped = np.abs(columns[:, 0]).argmax()
        if abs(columns[flipped, 0]) < _CLEAR:
            return None
        x[row], z[row] = (
            flipped & ones,
            (columns[flipped ^ ones, range(1, size + 1)] / columns[flipped, 0]).real < 0,
        )

    def add(name: str, first: int, second: int = 0) -> None:
        ops.append(Op(name, (first, second) if name == "cx" else (first,), (HALF,) * (name[0] == "r")))
        if name == "cx":
            x[:, second] ^= x[:, first]
            z[:, first] ^= z[:, second]
        else:
            x[:, first], z[:, first] = (
                (z[:, first].copy(), x[:, first].copy())
                if name == "h"
                else (x[:, first], z[:, first] ^ x[:, first])
            )

    for row in range(2 * size):
        own = row // 2
        if row % 2:  # its X is Z for now, so that the same steps do for its Z
            add("h", own)
        support = [qubit for qubit in range(own, size) if x[row, qubit] or z[row, qubit]]
        for qubit in support:
            if z[row, qubit]:
                add("rz" if x[row, qubit] else "h", qubit)
        if support and support[0] != own:
            add("cx", support[0], own)
        for qubit in support:
            if qubit != own:
                add("cx", own, qubit)
        if row % 2:
            add("h", own)
    pauli = matrix_of(ops, size) @ unitary
    if np.linalg.norm(np.abs(pauli) - np.abs(pauli).round()) > fitter.accuracy * len(unitary) ** 0.5:
        return None
    first = _product(pauli, range(size), fitter)
    return None if first is None else relabelled(first + inverse(ops), qubits)


def _controlled(unitary: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op] | None:
    """A control is a qubit with an axis that the matrix takes to an axis of the same qubit."""
    controls, before, after = [], [], []
    for place, qubit in enumerate(qubits):
        outputs, inputs = ([_turned(p, place, m) for p in _PAULIS] for m in (unitary, unitary.conj().T))
        overlaps = np.einsum("iab,jba->ij", outputs, inputs).real / len(unitary)
        left, values, right = np.linalg.svd(overlaps)
        if values[0] < _CLEAR:
            continue
        sign = np.sign(right[0, np.abs(right[0]).argmax()])
        into, out_of = (
            axis_frame(sign * axis * (np.abs(axis) > min(NOISE, fitter.accuracy)))
            for axis in (right[0], left[:, 0])
        )
        turned = _turned(out_of.conj().T, place, _turned(into.T, place, unitary.T.copy()).T.copy())
        crossing = turned.reshape(1 << place, 2, -1, 1 << place, 2, len(unitary) >> place + 1)[:, 0, :, :, 1]
        if np.linalg.norm(crossing) <= fitter.accuracy * len(unitary) ** 0.5 / 2:
            controls.append(place)
            unitary = turned
            before += local_gate(into.conj().T, qubit, fitter.accuracy)
            after += local_gate(out_of, qubit, fitter.accuracy)
    if not controls:
        return None
    order = [*controls, *(place for place in range(len(qubits)) if place not in controls)]
    count = 2 ** len(controls)
    blocks = np.einsum(
        "aiaj->aij", reordered(unitary, order).reshape(count, -1, count, len(unitary) // count)
    )
    return (
        before
        + _multiplexer(nearest_unitary(blocks), [qubits[place] for place in order], len(controls), fitter)
        + after
    )


def _multiplexer(blocks: Matrix, qubits: Sequence[int], controls: int, fitter: Fitter) -> list[Op]:
    """A unitary of the last qubits for each state of the controls."""
    targets = qubits[controls:]
    if not (targets and controls):
        return (
            diagonal_gates(blocks.ravel(), qubits, fitter.accuracy)
            if controls
            else unitary_gates(blocks[0], targets, fitter)
        )
    ratios = blocks[0].conj().T @ blocks
    mixture = np.tensordot(fitter.rng.normal(size=(len(blocks), 2)) @ [1, 1j], ratios, 1)
    basis = np.linalg.eigh(mixture + mixture.conj().T)[1]
    diagonals = basis.conj().T @ ratios @ basis
    if (
        np.abs(diagonals * (1 - np.eye(len(basis)))).max() <= fitter.accuracy
    ):  # they commute, as under many controls
        entries = np.einsum("aii->ai", diagonals).ravel()
        ops = unitary_gates(basis.conj().T, targets, fitter) + diagonal_gates(
            entries, qubits, fitter.accuracy
        )
        return ops + unitary_gates(blocks[0] @ basis, targets, fitter)
    first, radians, last = map(np.array, zip(*map(_demultiplexed, *np.split(blocks, 2)), strict=True))
    ops = _multiplexer(first, qubits[1:], controls - 1, fitter) + multiplexed_rz(
        radians.ravel(), qubits, NOISE
    )
    return ops + _multiplexer(last, qubits[1:], controls - 1, fitter)
