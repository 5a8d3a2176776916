"""Check a step that changes a circuit piece by piece: each edit by itself, and that they make up the step."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from zxphase.checks.compare import verify_programs
from zxphase.checks.links.fermions import compare_fermions
from zxphase.checks.links.gadgets import compare_gadget
from zxphase.checks.links.phase import phase_between
from zxphase.checks.simulation.dense import evolved
from zxphase.checks.verdict import Verification
from zxphase.core.angles import Symbolic
from zxphase.core.chain import Check, Edit, Link, applied
from zxphase.core.controlled import as_factors, is_diagonal
from zxphase.core.native import defined, lacking_phase
from zxphase.core.program import GATES, Op, Program

_Gap = tuple[float, float] | None
"""A bound on the distance of an edit's two sides, and the radians that the new one lacks; None if unknown."""

_WRONG = math.inf, 0.0
_MOST_WIRES = 8  # of a matrix; a state may have twice as many


def check_edits(
    before: Program, link: Link, tolerance: float, zero: Iterable[int] = ()
) -> tuple[Verification, float]:
    """The verdict, and the global phase that the link's circuit lacks. A qubit is also zero after a reset."""
    edits, after = link.edits or [], link.program
    old = [op for part in edits for op in (part.old if isinstance(part, Edit) else (part,))]
    same_layouts = (before.initial_layout, before.final_layout) == (after.initial_layout, after.final_layout)
    if not (same_layouts and _is_same_order(before.ops, old) and applied(edits) == after.ops):
        return Verification("different", "exact", "the edits do not lead from one circuit to the other"), 0.0
    bound, phases, clean = 0.0, [], set(zero)
    known: dict[int, _Gap] = {}  # by identity
    for part in edits:
        if isinstance(part, Edit):
            if link.check.uses_zeros or id(part) not in known:
                known[id(part)] = _gap(part, link.check, clean, tolerance)
            if (gap := known[id(part)]) is None or not (bound := bound + gap[0]) <= tolerance:
                return Verification(
                    "different" if gap else "unknown", "exact", f"at {part.old[:1]!r:.80}"
                ), 0.0
            phases.append(gap[1])
        if link.check.uses_zeros:
            for op in part.old if isinstance(part, Edit) else (part,):
                _follow_zeros(op, clean)
    return Verification("equal", "exact", "each edit holds", bound), math.fsum(phases)


def _follow_zeros(op: Op, clean: set[int]) -> None:
    if op.name == "reset" and not (op.opaque or op.condition):
        clean.update(op.qubits)
    elif op.opaque or not (is_diagonal(op) or op.name in ("barrier", "measure", "rz", "cz")):
        clean.difference_update(op.qubits[1:] if op.name == "cx" and not op.opaque else op.qubits)


def _is_same_order(first: list[Op], second: list[Op]) -> bool:
    """Whether each wire sees the same operations, and the fences come in the same order."""

    def by_wire(ops: list[Op]) -> dict[int | None, list[Op]]:
        seen: dict[int | None, list[Op]] = defaultdict(list)
        for op in ops:
            for wire in op.qubits or (None,):
                seen[wire].append(op)
            if op.condition or not (op.is_gate or op.whole or is_diagonal(op)):
                seen[-1].append(op)
        return seen

    return first == second or by_wire(first) == by_wire(second)


def _gap(edit: Edit, check: Check, clean: set[int], tolerance: float) -> _Gap:
    if check == Check.DEFINITIONS:
        # Only a reader makes whole gates, so no step can slip in a definition of its own.
        if (
            len(edit.old) != 1
            or not (whole := edit.old[0].whole)
            or edit.new not in (whole.factors, whole.lowered)
        ):
            return _WRONG
        if edit.new == whole.factors or whole.is_definition:
            return 0.0, 0.0 if edit.new == whole.factors else math.nan
        return _gap(Edit(whole.factors, whole.lowered), Check.GADGETS, clean, tolerance)
    sides = [
        defined(as_factors(edit.old) if check in (Check.MATRICES, Check.STATES) else edit.old),
        defined(edit.new),
    ]
    ops = sides[0] + sides[1]
    conditions = {op.condition for op in ops}
    if len(conditions) > 1 or not all(is_diagonal(op) or _is_plain(op) for op in ops):
        return _WRONG
    place = {wire: index for index, wire in enumerate({wire: None for op in ops for wire in op.qubits})}
    old, new = (
        tuple(Op(op.name, tuple([place[q] for q in op.qubits]), op.angles) for op in s) for s in sides
    )
    zero = frozenset(place[wire] for wire in clean.intersection(place) if check.uses_zeros)
    if check in (Check.GADGETS, Check.CLEAN_GADGETS):
        gap = _by_diagrams(old, new, zero.difference(*(op.qubits for op in old)))
    elif check != Check.FERMIONS:
        gap = _by_matrices(old, new, len(place), zero, tolerance)
    elif all(_is_plain(op) and Symbolic not in map(type, op.angles) for op in ops):
        gap = compare_fermions(list(old), list(new), zero, tolerance)
    else:
        return _WRONG
    lacking = lacking_phase(edit.old) - lacking_phase(edit.new)
    return gap and (gap[0], 0.0 if any(conditions) else gap[1] + lacking)


def _is_plain(op: Op) -> bool:
    return op.name in GATES and not op.opaque


@lru_cache(maxsize=4096)
def _by_diagrams(old: tuple[Op, ...], new: tuple[Op, ...], zero: frozenset[int]) -> _Gap:
    return compare_gadget(list(old), list(new), zero)


@lru_cache(maxsize=4096)
def _by_matrices(
    old: tuple[Op, ...], new: tuple[Op, ...], wires: int, zero: frozenset[int], tolerance: float
) -> _Gap:
    """Only the columns count in which the `zero` wires are 0. Without a matrix, Pauli rotations must do."""
    if 2 * wires - len(zero) > 2 * _MOST_WIRES or any(Symbolic in map(type, op.angles) for op in old + new):
        if any(map(is_diagonal, old + new)):
            return None
        programs = Program(wires, list(old)), Program(wires, list(new))
        verdict, phase = verify_programs(*programs, tolerance=tolerance), phase_between(*programs)
        if verdict.bound is None or phase is None:
            return _WRONG if verdict.verdict == "different" else None
        return verdict.bound, phase
    states = np.arange(2**wires)
    inputs = states[:, None] == states[states & sum(1 << wires - 1 - wire for wire in zero) == 0]
    first, second = (evolved(ops, inputs.astype(complex)) for ops in (old, new))
    phase = cmath.phase(np.vdot(second, first))
    gap = first - cmath.exp(1j * phase) * second
    bound = float(np.linalg.norm(gap))  # the Frobenius norm is an upper bound, and much cheaper
    return bound if bound < 1e-13 else float(np.linalg.norm(gap, 2)), phase
