"""Building gates from the factors of `core.controlled`, and lowering them as they are read."""

from collections.abc import Iterable, Sequence
from itertools import islice

from zxphase.core.controlled import DIAGONAL, checked_size, kept_whole
from zxphase.core.gates import ONE, inverse
from zxphase.core.program import Op
from zxphase.synthesis.controls.commutators import by_commutators

FEWEST_TO_BORROW = 5  # qubits; a narrower factor gains nothing from idle ones


def in_basis(change: list[Op], *factors: Op) -> list[Op]:
    return [*change, *factors, *inverse(change)]


def controlled(factors: Iterable[Op], *controls: int) -> list[Op]:
    return [
        factor._replace(qubits=controls + factor.qubits) if factor.name in DIAGONAL else factor
        for factor in factors
    ]


def negated(ops: list[Op], controls: Sequence[int], values: Sequence[bool]) -> list[Op]:
    """Controlled operations made to act where each control has its value, and not where all are 1."""
    flips = [Op("rx", (qubit,), (ONE,)) for qubit, value in zip(controls, values, strict=True) if not value]
    return in_basis(flips, *ops)


def lowered(factors: Iterable[Op], spare: Sequence[int] = ()) -> list[Op]:
    """The factors in `GATES`, up to global phase, the wide ones whole. Each may borrow from `spare`."""
    ops, size = [], 0
    for factor in factors:
        if factor.name not in DIAGONAL:
            ops.append(factor)
        elif factor.qubits and factor.angles[0]:
            idle = _idle(factor.qubits, spare) if len(factor.qubits) >= FEWEST_TO_BORROW else []
            gates = by_commutators(factor, idle)
            ops += [kept_whole([factor], gates)] if len(factor.qubits) > 2 else gates
            size = checked_size(gates, size)
    return ops


def _idle(qubits: tuple[int, ...], spare: Sequence[int]) -> list[int]:
    """As many spare qubits as can help, those numbered nearest to the target first."""
    busy = set(qubits)
    nearest = sorted(spare, key=lambda qubit: abs(qubit - qubits[-1]))
    return list(islice((qubit for qubit in nearest if qubit not in busy), len(qubits)))
