"""Check that factors may lose controls.

Where such a control is 1, nothing has changed. Where it is 0, the factors that lost it are new. They must
cancel in pairs, with all that lies between the two on their qubits.
"""

from collections import defaultdict
from fractions import Fraction

from zxphase.checks.verdict import Verification
from zxphase.core.controlled import is_diagonal
from zxphase.core.program import Op, Program

_UNKNOWN = Verification("unknown", "exact", "a control is dropped that may be needed")


def compare_controls(before: Program, after: Program) -> Verification:
    """The controls are taken away one by one, in ascending order."""
    if len(before.ops) != len(after.ops) or before.initial_layout or after.initial_layout:
        return _UNKNOWN
    ops, losers = list(before.ops), defaultdict[int, set[int]](set)
    for index, (old, new) in enumerate(zip(before.ops, after.ops, strict=True)):
        for qubit in {*old.qubits} - {*new.qubits}:
            losers[qubit].add(index)
    for control, indices in sorted(losers.items()):
        if not all(is_diagonal(ops[index]) and _is_controlled(ops[index], control) for index in indices):
            return _UNKNOWN
        for index in indices:
            ops[index] = ops[index]._replace(qubits=tuple(q for q in ops[index].qubits if q != control))
        if not _cancel(ops, control, indices):
            return _UNKNOWN
    return (
        Verification("equal", "exact", "the gates without controls cancel", 0.0)
        if ops == after.ops
        else _UNKNOWN
    )


def _is_controlled(op: Op, qubit: int) -> bool:
    """Whether it keeps the qubit's value, and leaves the others alone where that is 0."""
    if op.opaque or op.condition:
        return False
    return qubit in (
        op.qubits[:-1] if op.name in ("turn", "cx") else op.qubits * (op.name in ("phase", "cz", "rz"))
    )


def _cancel(ops: list[Op], control: int, new: set[int]) -> bool:
    piles, waiting = defaultdict[int, list[int]](list), set(new)
    for index, op in enumerate(ops):
        if control in op.qubits:
            if not _is_controlled(op, control):
                piles.clear()  # nothing before it can cancel any more
            continue
        tops = {piles[qubit][-1] if piles[qubit] else -1 for qubit in op.qubits}
        top = tops.pop() if len(tops) == 1 else -1
        if top >= 0 and (top in new) == (index in new) and _undoes(ops[top], op):
            waiting -= {index, *(piles[qubit].pop() for qubit in op.qubits)}
        else:
            for qubit in op.qubits:
                piles[qubit].append(index)
    return not waiting


def _undoes(first: Op, second: Op) -> bool:
    """Exactly for factors, and up to a sign for gates."""
    if first.name != second.name or not all(
        (op.is_gate or is_diagonal(op)) and not op.condition for op in (first, second)
    ):
        return False
    is_placed_alike = {*first.qubits} == {*second.qubits} and (
        first.name == "phase" or first.qubits[-1] == second.qubits[-1]
    )
    sums = (a + b for a, b in zip(first.angles, second.angles[:1] + second.angles[:0:-1], strict=True))
    period = 4 if first.name == "turn" else 2
    return is_placed_alike and all(isinstance(total, Fraction) and total % period == 0 for total in sums)
