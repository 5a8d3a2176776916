"""New gates for a block of gates and whole gates, from the state or the matrix that it makes."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from zxphase.core.controlled import as_factors, as_lowered
from zxphase.core.matrices import Matrix, matrix_of
from zxphase.core.program import Op, has_general_angle, two_qubit_count
from zxphase.settings.limits import Limits
from zxphase.synthesis.matrices.fitter import Fitter
from zxphase.synthesis.matrices.fitting import Goal
from zxphase.synthesis.matrices.states import state_cost, state_gates
from zxphase.synthesis.matrices.unitaries import generic_cost, generic_unitary, reordered, structured_gates

_CUTS = 12  # places at which a start is tried as a state, besides those that suggest themselves
_EMPTY = 1e-6  # an amplitude, for a guess at where the state is sparse


class Replacement(NamedTuple):
    length: int  # of the block's first operations, whose place the new ones take
    ops: list[Op]
    distance: float


def resynthesised(
    ops: list[Op], size: int, zero: Sequence[int], fitter: Fitter, share: float
) -> Replacement | None:
    """Fewer gates for a block on the qubits 0 to `size` - 1, where the `zero` ones start so.

    They must beat the `share` of its gates that other steps would leave.

    Raises:
        StalledError: A fit has not converged.
    """
    states = np.arange(2**size)
    inputs = np.asarray(
        states[:, None] == states[states & sum(1 << size - 1 - q for q in zero) == 0], complex
    )
    if len(zero) == size:
        length, outputs = cheapest_start(ops, size, fitter)
        new = state_gates(outputs[:, 0], range(size), fitter, share * fitter.routed(as_lowered(ops[:length])))
    else:
        length, outputs = len(ops), matrix_of(as_factors(ops), size, inputs)
        new = _matrix_gates(ops, Goal(inputs, outputs), zero, fitter, share)
    old = as_lowered(ops[:length])
    # General angles hide a Clifford from the search, so it is a gain to have it at any count.
    if new is None or not (
        fitter.routed(new) < share * fitter.routed(old) or has_general_angle(old) > has_general_angle(new)
    ):
        return None
    made = matrix_of(new, size, inputs)
    return Replacement(
        length, new, float(np.linalg.norm(made * np.exp(1j * np.angle(np.vdot(made, outputs))) - outputs, 2))
    )


def cheapest_start(ops: list[Op], size: int, fitter: Fitter) -> tuple[int, Matrix]:
    """How many operations to replace for the greatest saving, and the column of the state that they make."""
    totals = list(accumulate(two_qubit_count(as_lowered([op])) for op in ops))
    state = np.eye(2**size, 1, dtype=complex)
    spacing, sparsest, cuts = max(len(ops) // _CUTS, 8 * size), 0, {}
    for length, (op, total) in enumerate(zip(ops, totals, strict=True), 1):
        if length % 256 == 0:
            fitter.tick()
        state = matrix_of(as_factors([op]), size, state)
        if op.whole or (len(ops) - length) % spacing == 0:
            cuts[length] = length, state
        if (
            total > 2 * size
            and (saving := total - 2 * int(np.count_nonzero(abs(state) > _EMPTY))) >= sparsest
        ):
            sparsest, cuts[0] = saving, (length, state)
    return max(cuts.values(), key=lambda cut: (totals[cut[0] - 1] - state_cost(cut[1][:, 0], fitter), cut[0]))


def _matrix_gates(
    ops: list[Op], goal: Goal, zero: Sequence[int], fitter: Fitter, share: float
) -> list[Op] | None:
    """The matrix's structure, or else a fit. A small block that is not generic then loses what it can."""
    size, given = goal.qubits, as_lowered(ops)
    unitary = matrix_of(as_factors(ops), size) if zero or goal.outputs is None else goal.outputs
    best = structured_gates(unitary, range(size), fitter)
    if best is not None and not has_general_angle(best) and two_qubit_count(best) <= two_qubit_count(given):
        return best
    if not fitter.may_fit:
        return best
    is_closed = all(qubit in range(size) for op in given for qubit in op.qubits)  # it borrows no other qubit
    forms = [form for form in (best, given if is_closed else None) if form is not None]
    best, generic = min(forms, key=fitter.routed, default=None), generic_cost(size, len(zero), fitter)
    gains = generic < min(fitter.routed(best or given), share * fitter.routed(given))
    if gains and goal.parameters <= fitter.most_parameters:
        best = fitter.fitted(goal, range(size))
    elif gains:
        order = [*zero, *(qubit for qubit in range(size) if qubit not in zero)]
        return generic_unitary(reordered(unitary, order), order, fitter, len(zero))
    is_special = any(two_qubit_count(form) < generic for form in forms)
    if (
        best
        and is_special
        and fitter.guesses is not None
        and Limits.thinned_gates.allows(two_qubit_count(best))
    ):
        return fitter.thinned(goal, best)
    return best
