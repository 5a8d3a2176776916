"""Decide a residue that spans few qubits, by a random state and then by its whole matrix."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from zxphase.checks.algebra.matrices import IDENTITY, Single, product, single
from zxphase.checks.algebra.paulis import Rotation, hermitian_phase, set_bits
from zxphase.checks.algebra.subalgebra import Span, Subalgebra
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Residue
from zxphase.checks.exact.lowering import constant_part
from zxphase.checks.verdict import Verification
from zxphase.core.controlled import is_diagonal
from zxphase.core.program import Op

Amplitudes = NDArray[np.complex128]

MOST_AMPLITUDES = 2**20
MOST_UPDATES = 2**29


def random_state(size: int, rng: np.random.Generator) -> Amplitudes:
    state = rng.normal(size=size) + 1j * rng.normal(size=size)
    return state / np.linalg.norm(state)


def evolved(ops: Iterable[Op], columns: Amplitudes) -> Amplitudes:
    """Each column after numeric gates and factors, with their phase. Qubit 0 is the highest bit."""
    waiting: dict[int, Single] = {}  # NumPy is slow to multiply single-qubit gates
    states, size = columns.copy(), len(columns).bit_length() - 1

    def flush(wires: Iterable[int]) -> Amplitudes:
        turned = states
        for wire in waiting.keys() & wires:
            turned = np.reshape(waiting.pop(wire), (2, 2)) @ turned.reshape(1 << wire, 2, -1)
        return turned

    for op in ops:
        if is_diagonal(op):
            states, radians = flush(op.qubits).reshape(*[2] * size, -1), math.pi * constant_part(op.angles[0])
            for value, share in ((1, 1.0),) if op.name == "phase" else ((0, -0.5), (1, 0.5)):
                values = dict.fromkeys(op.qubits, 1) | dict.fromkeys(op.qubits[-1:], value)
                states[tuple(values.get(wire, slice(None)) for wire in range(size))] *= np.exp(
                    1j * share * radians
                )
            continue
        if len(op.qubits) == 1:
            gate = single(op.name, list(map(constant_part, op.angles)))
            waiting[op.qubits[0]] = product(gate, waiting.get(op.qubits[0], IDENTITY))
            continue
        low, high = sorted(op.qubits)
        states = flush(op.qubits).reshape(1 << low, 2, 1 << high - low - 1, 2, -1)
        ones = states[:, 1] if op.qubits[0] == low else states[:, :, :, 1].swapaxes(1, 2)
        ones[:] = ones[:, :, ::-1] if op.name == "cx" else ones * [[1], [-1]]
    return flush(list(waiting)).reshape(columns.shape)


def judge_matrix(matrix: Amplitudes, method: str, budget: ErrorBudget) -> Verification | None:
    """Whether a unitary, known to within the budget's error, is a global phase."""
    gap = matrix * np.exp(-1j * np.angle(np.trace(matrix))) - np.eye(len(matrix))
    distance = float(np.linalg.norm(gap))  # the Frobenius norm is an upper bound, and much cheaper
    if distance > budget.left:
        distance = float(np.linalg.norm(gap, 2))
    proof = budget.proof("the matrices agree", distance, method)
    # The best phase could halve the distance, but no more.
    return proof or budget.refutation("the matrices differ", distance / 2, method)


def multiply_out(residue: Residue) -> Verification | None:
    """The residue must have no tags."""
    qubits, budget = residue.clifford.qubits, residue.budget
    most_axes = 2 * math.log2(MOST_AMPLITUDES)
    if len(Span(rotation.axis for rotation in residue.rotations).basis) > most_axes:
        return None
    rotations = residue.rotations + residue.clifford.as_rotations()
    algebra = Subalgebra((rotation.axis for rotation in rotations), qubits)
    size = 2**algebra.width
    most = min(MOST_AMPLITUDES, MOST_UPDATES // max(len(rotations), 1))
    if size > most:
        return None
    local = []
    for rotation in rotations:
        axis, sign = algebra.to_local(rotation.axis)
        local.append(Rotation(axis, sign * rotation.angle))
    state = random_state(size, np.random.default_rng(0))[:, None]
    result = _apply(local, state.copy(), algebra.width)
    gap = float(np.linalg.norm(result - np.vdot(state, result) * state))
    if verdict := budget.refutation("a random input state gives different outputs", gap, "states"):
        return verdict
    if size * size > most:
        return None
    return judge_matrix(_apply(local, np.eye(size, dtype=complex), algebra.width), "matrix", budget)


def _apply(rotations: list[Rotation], columns: Amplitudes, width: int) -> Amplitudes:
    """Rotate each column, in place."""
    indices = np.arange(len(columns))
    for axis, angle, _, _ in rotations:
        flipped = columns[indices ^ axis & len(columns) - 1]
        # i^k X^x Z^z is (-i)^k Z^z X^x, for the k that makes it Hermitian.
        factors = np.full(len(columns), (-1j) ** (hermitian_phase(axis, width) + 1))
        for qubit in set_bits(axis >> width):
            factors.reshape(-1, 2, 1 << qubit)[:, 1] *= -1
        flipped *= math.sin(math.pi * angle / 2) * factors[:, None]
        columns *= math.cos(math.pi * angle / 2)
        columns += flipped
    return columns
