"""Check a step that changes a circuit piece by piece: each edit by itself, and that they make up the step."""

import cmath
import math
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from zxphase.checks.algebra.matrices import IDENTITY, Single, product, single
from zxphase.checks.compare import verify_programs
from zxphase.checks.exact.lowering import constant_part
from zxphase.checks.links.gadgets import compare_gadget
from zxphase.checks.links.phase import phase_between
from zxphase.checks.simulation.dense import Amplitudes
from zxphase.checks.verdict import Verification
from zxphase.core.angles import Symbolic
from zxphase.core.chain import Edit, Edits, applied
from zxphase.core.controlled import is_diagonal
from zxphase.core.native import NATIVE_GATES, defined, is_native
from zxphase.core.program import GATES, Op, Program

_Gap = tuple[float, float] | None
"""A bound on the distance of an edit's two sides, and the radians that the new one lacks; None if unknown."""

_WRONG = math.inf, 0.0


def check_edits(
    before: Program, edits: Edits, after: Program, tolerance: float
) -> tuple[Verification, float]:
    """The verdict, and the global phase that `after` lacks."""
    kinds = {"matrices"}
    old = [op for part in edits for op in (part.old if isinstance(part, Edit) else (part,))]
    same_layouts = (before.initial_layout, before.final_layout) == (after.initial_layout, after.final_layout)
    if not (same_layouts and _is_same_order(before.ops, old) and applied(edits) == after.ops):
        return Verification(
            "different", "matrices", "the edits do not lead from one circuit to the other"
        ), 0.0
    carried: dict[int, Single] = {}
    bound, phases = 0.0, []
    known: dict[int, _Gap] = {}  # by identity, of the edits that nothing is carried through
    for part in edits:
        if isinstance(part, Edit):
            is_alone = not (carried or part.carried)
            if not (gap := known.get(id(part)) if is_alone else None):
                kinds.add("gadgets" if any(map(is_diagonal, part.old)) else "matrices")
                gap = _gap(part, carried)
                known[id(part)] = gap if is_alone else None
        else:
            gap = _WRONG if carried and not carried.keys().isdisjoint(part.qubits) else (0.0, 0.0)
        if gap is None or not (bound := bound + gap[0]) <= tolerance:
            first = part.old[0] if isinstance(part, Edit) and part.old else part
            return Verification("different" if gap else "unknown", min(kinds), f"at {first!r:.80}"), 0.0
        phases.append(gap[1])
    if carried:
        return Verification("different", "matrices", f"a gate on qubit {min(carried)} is never written"), 0.0
    return Verification("equal", min(kinds), "each edit holds", bound), math.fsum(phases)


def _is_same_order(first: list[Op], second: list[Op]) -> bool:
    """Whether each wire sees the same operations, and the fences come in the same order."""

    def by_wire(ops: list[Op]) -> dict[int | None, list[Op]]:
        seen: dict[int | None, list[Op]] = defaultdict(list)
        for op in ops:
            for wire in op.qubits or (None,):
                seen[wire].append(op)
            if not op.is_gate and (op.condition or not is_diagonal(op)):
                seen[-1].append(op)
        return seen

    return first == second or by_wire(first) == by_wire(second)


def _gap(edit: Edit, carried: dict[int, Single]) -> _Gap:
    """`carried` is brought up to date."""
    if natives := [NATIVE_GATES[op.name] for op in edit.new if is_native(op)]:
        gap = _gap(edit._replace(new=defined(edit.new)), carried)
        lacking = 0 if edit.old[0].condition else sum(gate.phase for gate in natives)
        return gap and (gap[0], gap[1] - math.pi * lacking)
    ops = edit.old + edit.new
    place = {
        wire: index
        for index, wire in enumerate({w: None for op in ops for w in op.qubits} | {**edit.carried})
    }
    taken = {place[wire]: carried.pop(wire) for wire in place if wire in carried}
    left = {place[wire]: tuple(np.ravel(matrix).tolist()) for wire, matrix in edit.carried.items()}
    carried.update({wire: left[place[wire]] for wire in edit.carried})
    conditions = {op.condition for op in ops}
    if len(conditions) > 1 or not all(is_diagonal(op) or (op.name in GATES and not op.opaque) for op in ops):
        return _WRONG
    old, new = (
        tuple(Op(op.name, tuple([place[q] for q in op.qubits]), op.angles) for op in side)
        for side in edit[:2]
    )
    if taken or left:
        return (
            _by_matrices(old, new, taken, left)
            if not any(conditions) and _is_small(old + new, len(place))
            else _WRONG
        )
    gap = (0.0, math.nan) if edit.is_definition else _plain_gap(old, new, len(place))
    return gap and (gap[0], 0.0 if any(conditions) else gap[1])


def _is_small(ops: tuple[Op, ...], wires: int) -> bool:
    return wires <= 2 and all(op.is_gate and Symbolic not in map(type, op.angles) for op in ops)


@lru_cache(maxsize=4096)
def _plain_gap(old: tuple[Op, ...], new: tuple[Op, ...], wires: int) -> _Gap:
    if any(map(is_diagonal, old)):
        return compare_gadget(list(old), list(new))
    if _is_small(old + new, wires):
        return _by_matrices(old, new, {}, {})
    programs = Program(wires, list(old)), Program(wires, list(new))
    verdict, phase = verify_programs(*programs), phase_between(*programs)
    if verdict.bound is None or phase is None:
        return _WRONG if verdict.verdict == "different" else None
    return verdict.bound, phase


def _by_matrices(
    old: tuple[Op, ...], new: tuple[Op, ...], taken: Mapping[int, Single], left: Mapping[int, Single]
) -> tuple[float, float]:
    """What was carried in and then the old gates, against the new gates and then what is carried on."""
    is_single = not any(op.qubits != (0,) for op in old + new) and 1 not in taken and 1 not in left
    first, second = _matrix(taken, old, {}, is_single), _matrix({}, new, left, is_single)
    phase = cmath.phase(np.vdot(second, first))
    gap = first - cmath.exp(1j * phase) * second
    bound = float(np.linalg.norm(gap))  # the Frobenius norm is an upper bound, and much cheaper
    return bound if bound < 1e-13 else float(np.linalg.norm(gap, 2)), phase


def _matrix(
    before: Mapping[int, Single], ops: tuple[Op, ...], after: Mapping[int, Single], is_single: bool
) -> Amplitudes:
    total, singles = None, [before.get(wire, IDENTITY) for wire in (0, 1)]
    for op in ops:
        if len(op.qubits) == 1:
            singles[op.qubits[0]] = product(
                single(op.name, list(map(constant_part, op.angles))), singles[op.qubits[0]]
            )
            continue
        total, singles = _after_singles(singles, total), [IDENTITY, IDENTITY]
        if op.name == "cz":
            total[3] *= -1
        else:
            total = total[[0, 3, 2, 1] if op.qubits[0] else [0, 1, 3, 2]]
    singles = [product(after.get(wire, IDENTITY), singles[wire]) for wire in (0, 1)]
    return np.array(singles[0], complex).reshape(2, 2) if is_single else _after_singles(singles, total)


def _after_singles(singles: list[Single], total: Amplitudes | None) -> Amplitudes:
    first, second = np.array(singles, complex)
    both = (first.reshape(2, 1, 2, 1) * second.reshape(1, 2, 1, 2)).reshape(4, 4)
    return both if total is None else both @ total
