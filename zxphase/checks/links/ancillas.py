"""Check gates that were lowered with clean ancillas: that each ancilla is zero, and then each gadget."""

import math
from collections.abc import Iterable
from functools import lru_cache

from zxphase.checks.links.gadgets import compare_gadget
from zxphase.checks.verdict import Verification
from zxphase.core.chain import Edit, Edits, applied
from zxphase.core.controlled import is_diagonal
from zxphase.core.program import GATES, Op, Program

_CHECK = "gadgets on zeros"


def check_clean_edits(
    before: Program, edits: Edits, after: Program, zero: Iterable[int], tolerance: float
) -> Verification:
    """Up to a global phase. A qubit is also zero after a reset."""
    old = [op for part in edits for op in (part.old if isinstance(part, Edit) else (part,))]
    is_placed = any(each.initial_layout or each.final_layout for each in (before, after))
    if is_placed or old != before.ops or applied(edits) != after.ops:
        return Verification("different", _CHECK, "the edits do not lead from one circuit to the other")
    clean, bound = set(zero), 0.0
    for part in edits:
        if isinstance(part, Edit):
            gap = _gap(part, clean)
            if gap is None or not (bound := bound + gap[0]) <= tolerance:
                return Verification("different" if gap else "unknown", _CHECK, f"at {part.old!r:.80}")
        elif part.name == "reset" and not (part.opaque or part.condition):
            clean.update(part.qubits)
        elif part.opaque or not (is_diagonal(part) or part.name in ("barrier", "measure", "rz", "cz")):
            clean.difference_update(part.qubits[1:] if part.name == "cx" and not part.opaque else part.qubits)
    return Verification("equal", _CHECK, "each edit holds", bound)


def _gap(edit: Edit, clean: set[int]) -> tuple[float, float] | None:
    """The old side is diagonal, so what was zero stays so."""
    ops = edit.old + edit.new
    conditions = {op.condition for op in ops}
    if len(conditions) > 1 or not all(map(is_diagonal, edit.old)):
        return math.inf, 0.0
    if not all(is_diagonal(op) or (op.name in GATES and not op.opaque) for op in edit.new):
        return math.inf, 0.0
    place = {wire: index for index, wire in enumerate({wire: None for op in ops for wire in op.qubits})}
    old, new = (
        tuple(Op(op.name, tuple(place[q] for q in op.qubits), op.angles) for op in side) for side in edit[:2]
    )
    ancillas = clean.intersection(place).difference(*(op.qubits for op in edit.old))
    return _compare_gadget(old, new, frozenset(place[wire] for wire in ancillas))


@lru_cache(maxsize=4096)
def _compare_gadget(
    old: tuple[Op, ...], new: tuple[Op, ...], zero: frozenset[int]
) -> tuple[float, float] | None:
    return compare_gadget(list(old), list(new), zero)
