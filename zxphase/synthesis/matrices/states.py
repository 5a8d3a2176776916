"""Gates that make a state from zeros: a stabilizer state, a sparse one, or any other, a qubit at a time.

The first few qubits and the rest share only so many Schmidt vectors. A fit turns those of the few into
states in which the first qubit is zero, and leaves a state of one qubit less. Together the fits meet the
parameter bound, on a line. Each sees an orthonormal basis, so small Schmidt values do not stall it.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zxphase.core.gates import ONE, inverse
from zxphase.core.matrices import Matrix, matrix_of
from zxphase.core.program import Op, relabelled
from zxphase.settings.limits import Limits
from zxphase.synthesis.matrices.diagonals import diagonal_gates
from zxphase.synthesis.matrices.fitter import Fitter
from zxphase.synthesis.matrices.fitting import Goal
from zxphase.synthesis.matrices.sparse import sparse_state
from zxphase.synthesis.matrices.unitaries import generic_cost, local_gate, unitary_gates


def state_gates(
    state: Matrix, qubits: Sequence[int], fitter: Fitter, most: float = np.inf
) -> list[Op] | None:
    """The gates, up to a phase; or None if they would be no fewer than `most`."""
    strings, forms = _support(state, fitter.accuracy), []
    if (flat := _flat_state(state, strings, qubits, fitter)) is not None:
        if all(angle * 2 % 1 == 0 for op in flat for angle in op.angles):  # type: ignore[operator]
            return flat  # a later step shortens a stabilizer state
        forms.append(flat)
    order, cost = _best_order(state, fitter)
    if (
        len(qubits) > 2
        and Limits.sparse_strings.allows(len(strings))
        and 2 * len(strings) < min(2 * most, cost + 8)
    ):
        bits = strings[:, None] >> np.arange(len(qubits))[::-1] & 1
        forms.append(sparse_state(bits, state[strings], qubits, fitter))
    best = min(forms, key=fitter.routed, default=None)
    if best is not None and (fitter.routed(best) < cost or not fitter.most_parameters):
        return best
    return (
        _dense_state(_in_order(state, order), [qubits[place] for place in order], fitter)
        if cost < most
        else best
    )


def state_cost(state: Matrix, fitter: Fitter) -> float:
    """A quick guess at the CNOTs of `state_gates`."""
    strings = len(_support(state, fitter.accuracy))
    return min(_dense_cost(state, fitter), 3 * strings if Limits.sparse_strings.allows(strings) else np.inf)


def _support(state: Matrix, accuracy: float) -> NDArray[np.int64]:
    """The strings that are left when the smallest amplitudes go."""
    order = np.argsort(np.abs(state))
    return np.sort(order[np.cumsum(np.abs(state[order]) ** 2) > accuracy**2])


def _flat_state(
    state: Matrix, strings: NDArray[np.int64], qubits: Sequence[int], fitter: Fitter
) -> list[Op] | None:
    """For equal magnitudes on an affine space: a diagonal gate on Hadamards, and then CNOTs."""
    rank = len(strings).bit_length() - 1
    basis = [int(strings[1 << k] ^ strings[0]) for k in range(rank)]  # sorted, they are in echelon form
    spanned = strings[:1]
    for vector in basis:
        spanned = np.concatenate([spanned, spanned ^ vector])
    if (
        not np.array_equal(spanned, strings)
        or np.linalg.norm(abs(state[strings]) - 2 ** (-rank / 2)) > fitter.accuracy
    ):
        return None
    pivots = [qubits[-vector.bit_length()] for vector in basis]
    ops = [Op("h", (pivot,)) for pivot in pivots] + diagonal_gates(
        state[strings], pivots[::-1], fitter.accuracy
    )
    for bit, qubit in enumerate(qubits[::-1]):
        ops += [
            Op("cx", (p, qubit)) for p, v in zip(pivots, basis, strict=True) if v >> bit & 1 and p != qubit
        ]
        ops += [Op("rx", (qubit,), (ONE,))] * int(strings[0] >> bit & 1)
    return ops


def _in_order(state: Matrix, order: Sequence[int]) -> Matrix:
    size = len(state).bit_length() - 1
    return state.reshape((2,) * size).transpose(*order, *(k for k in range(size) if k not in order)).ravel()


def _rank(values: NDArray[Any], accuracy: float) -> int:
    return max(1, int(np.count_nonzero(np.cumsum(values[::-1] ** 2) > accuracy**2)))


def _rank_after(state: Matrix, width: int, accuracy: float) -> int:
    """The Schmidt rank between the first qubits and the rest."""
    return _rank(np.linalg.svd(state.reshape(2**width, -1), compute_uv=False), accuracy)


def _dense_cost(state: Matrix, fitter: Fitter) -> float:
    size, cost = len(state).bit_length() - 1, 0.0
    ranks = [_rank_after(state, width, fitter.accuracy) for width in range(size + 1)]
    for first in range(size - 1):
        width = next(k for k in range(1, size - first + 1) if 2 * ranks[first + k] <= 2**k)
        if (parameters := 2**width * ranks[first + width]) > max(fitter.most_parameters, 2):
            small, large = (size - first) // 2, (size - first + 1) // 2
            return (
                cost + generic_cost(small, 0, fitter) + generic_cost(large, large - small, fitter) + 2**small
            )
        cost += parameters // 4
    return cost


def _best_order(state: Matrix, fitter: Fitter) -> tuple[list[int], float]:
    """The qubits as given, or in an order that keeps the Schmidt ranks low; and the cost of that."""
    places = list(range(len(state).bit_length() - 1))
    orders = [places]
    if fitter.graph is None and len(places) > 2:

        def rank(order: Sequence[int]) -> int:
            return _rank_after(_in_order(state, order), len(order), fitter.accuracy)

        order = min(([a, b] for a, b in combinations(places, 2)), key=rank)
        while len(order) < len(places):
            order.append(min((k for k in places if k not in order), key=lambda k: rank([*order, k])))
        orders.append(order)
    return min(
        ((order, _dense_cost(_in_order(state, order), fitter)) for order in orders), key=lambda each: each[1]
    )


def _dense_state(state: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op]:
    size = len(qubits)
    whole = Goal(np.eye(len(state), 1, dtype=complex), state[:, None])
    if fitter.tree(qubits) != list(pairwise(range(size))) and whole.parameters <= fitter.most_parameters:
        return fitter.fitted(whole, qubits)  # no path goes through these qubits
    for width in range(1, size + 1):
        vectors, values, _ = np.linalg.svd(state.reshape(2**width, -1), full_matrices=False)
        if 2 * (rank := _rank(values, fitter.accuracy)) <= 2**width:
            break
    if width == 1:
        a, b = vectors[:, 0]
        peeling = local_gate(np.array([[a.conjugate(), b.conjugate()], [-b, a]]), 0, fitter.accuracy)
    elif (goal := Goal(vectors[:, :rank])).parameters <= fitter.most_parameters:
        place = {qubit: index for index, qubit in enumerate(qubits)}
        peeling = relabelled(fitter.fitted(goal, qubits[:width]), place)
    else:
        return _by_halves(state, qubits, fitter)
    rest = matrix_of(peeling, size, state[:, None])[: len(state) // 2, 0]
    ops = _dense_state(rest / np.linalg.norm(rest), qubits[1:], fitter) if size > 1 else []
    return ops + relabelled(inverse(peeling), qubits)


def _by_halves(state: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op]:
    """Make the Schmidt values, copy them, and turn each half (Plesch and Brukner, arXiv:1003.5760)."""
    first, second = qubits[: len(qubits) // 2], qubits[len(qubits) // 2 :]
    left, values, right = np.linalg.svd(state.reshape(2 ** len(first), -1))
    if not (bits := (_rank(values, fitter.accuracy) - 1).bit_length()):
        return _dense_state(left[:, 0], first, fitter) + _dense_state(right[0], second, fitter)
    ops = _dense_state(values[: 2**bits] / np.linalg.norm(values[: 2**bits]) + 0j, first[-bits:], fitter)
    ops += [Op("cx", pair) for pair in zip(first[-bits:], second[-bits:], strict=True)]
    ops += unitary_gates(left, first, fitter, len(first) - bits)
    return ops + unitary_gates(right.T.copy(), second, fitter, len(second) - bits)
