"""Check circuits that differ only within runs of gates on one or two qubits, as they do after KAK.

One circuit's inverse is followed by the other, as a pile of 4x4 blocks. A block that has become a product of
single-qubit gates is taken off the pile, which uncovers the blocks below. The circuits are equal if nothing
is left. Each step is an identity up to a distance that is paid for, so a wrong one loses only the proof.
"""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np

from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.lowering import constant_part
from zxphase.checks.exact.table import CX, CZ, FENCE, RX, RY, RZ, H, Table, table_of
from zxphase.checks.verdict import Verification
from zxphase.core.native import defined, lacking_phase
from zxphase.core.program import Program, is_same_gate
from zxphase.runtime.jit import kernel, subkernel

_ROOT = math.sqrt(0.5)
_NONE = -1
_ROUNDING = 1e-13  # a block this near to a product is one, even if the next gate would have joined it
_FAR = 0.1  # no block further from a product is taken for one


class _Pile(NamedTuple):
    """A fence is a block on one wire, which keeps the gate below it in a corner of its matrix."""

    wires: Any  # (blocks, 2)
    below: Any  # (blocks, 2): the block before it on each wire
    matrices: Any  # (blocks, 4, 4)
    size: Any  # (1,)
    top: Any  # (wires,): the last block on each
    loose: Any  # (wires, 2, 2): the gate above that
    factors: Any  # (2, 2, 2): scratch
    rest: Any  # (4, 4): scratch
    distance: Any  # (1,): paid so far


def compare_pairs(before: Program, after: Program, tolerance: float) -> tuple[Verification, float] | None:
    """A proof, and the radians that `after` lacks. Whatever is no numeric gate must be the same in both."""
    if (before.initial_layout, before.final_layout) != (after.initial_layout, after.final_layout):
        return None
    (first, fences), (second, later) = (
        table_of(defined(side.ops), constant_part) for side in (before, after)
    )
    if len(fences) != len(later) or not all(map(is_same_gate, fences, later)):
        return None
    table = first.inverse().then(second)
    pile = _empty_pile(max(before.qubits, after.qubits), int(np.isin(table.kinds, (CX, CZ, FENCE)).sum()))
    if not _cancel(table, len(first.kinds), min(max(tolerance, _ROUNDING), _FAR), pile):
        return None
    proof = ErrorBudget(tolerance).proof("all runs on a pair cancel", float(pile.distance[0]))
    phase = lacking_phase(before.ops) - lacking_phase(after.ops) - cmath.phase(np.prod(pile.loose[:, 0, 0]))
    return (proof, phase) if proof else None


def _empty_pile(wires: int, room: int) -> _Pile:
    return _Pile(
        wires=np.empty((room, 2), np.int64),
        below=np.empty((room, 2), np.int64),
        matrices=np.empty((room, 4, 4), complex),
        size=np.zeros(1, np.int64),
        top=np.full(wires, _NONE, np.int64),
        loose=np.tile(np.eye(2, dtype=complex), (wires, 1, 1)),
        factors=np.zeros((2, 2, 2), complex),
        rest=np.zeros((4, 4), complex),
        distance=np.zeros(1),
    )


@kernel
def _cancel(table: Table, seam: int, reach: float, pile: _Pile) -> bool:
    """Whether nothing is left but a phase on each wire. The second circuit starts at `seam`."""
    for index in range(len(table.kinds)):
        kind, wire, other = table.kinds[index], table.wires[index], table.others[index]
        if RX <= kind <= H:
            _single(kind, table.angles[index], pile.factors[0])
            _multiply(pile.factors[0], pile.loose[wire])
        elif kind == FENCE and index >= seam:
            if not _clear(pile, wire, reach) or pile.top[wire] == _NONE:
                return False
            block, phase = pile.top[wire], pile.loose[wire, 0, 0]
            for row in range(2):
                for column in range(2):
                    pile.loose[wire, row, column] = phase * pile.matrices[block, row, column]
            pile.top[wire] = pile.below[block, 0]
        else:
            near = reach if index >= seam else _ROUNDING
            for each in wire, other:
                while _lift(pile, each, _ROUNDING if pile.top[wire] == pile.top[other] else near):
                    pass
            _add(pile, kind, wire, other)
    is_empty = True
    for _ in range(2):  # a block may be uncovered only after its wire has had its turn
        for wire in range(len(pile.top)):
            while _lift(pile, wire, reach):
                pass
    for wire in range(len(pile.top)):
        is_empty &= _clear(pile, wire, reach) and pile.top[wire] == _NONE
    return is_empty


@subkernel
def _single(kind: int, angle: float, matrix: Any) -> None:
    cosine, sine = math.cos(math.pi * angle / 2), math.sin(math.pi * angle / 2)
    top, bottom = complex(cosine, -sine * (kind == RZ)), complex(sine * (kind == RY), -sine * (kind == RX))
    matrix[0, 0], matrix[0, 1], matrix[1, 0], matrix[1, 1] = top, -bottom.conjugate(), bottom, top.conjugate()
    if kind == H:
        matrix[0, 0], matrix[0, 1], matrix[1, 0], matrix[1, 1] = _ROOT, _ROOT, _ROOT, -_ROOT


@subkernel
def _multiply(left: Any, right: Any) -> None:
    """The product of 2x2 matrices takes the place of the right one."""
    for column in range(2):
        up, down = right[0, column], right[1, column]
        for row in range(2):
            right[row, column] = left[row, 0] * up + left[row, 1] * down


@subkernel
def _add(pile: _Pile, kind: int, wire: int, other: int) -> None:
    """Put the loose gates of two wires, and then a two-qubit gate, into their block; or begin a fence."""
    if wire == other or pile.top[wire] == _NONE or pile.top[wire] != pile.top[other]:
        block = pile.size[0]
        pile.wires[block, 0], pile.wires[block, 1] = wire, other
        pile.below[block, 0], pile.below[block, 1] = pile.top[wire], pile.top[other]
        for entry in range(16):
            pile.matrices[block, entry >> 2, entry & 3] = 1.0 * (entry % 5 == 0)
        pile.top[wire] = pile.top[other] = pile.size[0]
        pile.size[0] += 1
    block = pile.top[wire]
    matrix, high, low = (
        pile.matrices[block],
        pile.loose[pile.wires[block, 0]],
        pile.loose[pile.wires[block, 1]],
    )
    for entry in range(16):
        row, column, total = entry >> 2, entry & 3, 0j
        for inner in range(4):
            total += high[row >> 1, inner >> 1] * low[row & 1, inner & 1] * matrix[inner, column]
        pile.rest[row, column] = high[row & 1, column & 1] if kind == FENCE else total
    control = 2 if pile.wires[block, 0] == wire else 1
    for entry in range(16):
        row, column = entry >> 2, entry & 3
        source = row ^ 3 ^ control if kind == CX and row & control else row
        matrix[row, column] = pile.rest[source, column] * (-1 if kind == CZ and row == 3 else 1)
    for entry in range(4):
        high[entry >> 1, entry & 1] = low[entry >> 1, entry & 1] = 1.0 * (entry % 3 == 0)


@subkernel
def _lift(pile: _Pile, wire: int, reach: float) -> bool:
    """Take the wire's last block off the pile, if it is last on both wires and within reach of a product."""
    if pile.top[wire] == _NONE:
        return False
    block = pile.top[wire]
    if (
        pile.wires[block, 0] == pile.wires[block, 1]
        or pile.top[pile.wires[block, 0]] != pile.top[pile.wires[block, 1]]
    ):
        return False
    distance = _factorise(pile.matrices[block], pile.factors, pile.rest)
    if not distance <= reach:
        return False
    pile.distance[0] += distance
    for side in range(2):
        loose, factor = pile.loose[pile.wires[block, side]], pile.factors[side]
        _multiply(loose, factor)
        for entry in range(4):
            loose[entry >> 1, entry & 1] = factor[entry >> 1, entry & 1]
        pile.top[pile.wires[block, side]] = pile.below[block, side]
    return True


@subkernel
def _clear(pile: _Pile, wire: int, reach: float) -> bool:
    """Whether only a loose gate lies above the wire's last fence. That is paid for, but for its phase."""
    while _lift(pile, wire, reach):
        pass
    loose, last = pile.loose[wire], pile.top[wire]
    trace = loose[0, 0] + loose[1, 1]
    if not abs(trace) > 1 or (last != _NONE and pile.wires[last, 0] != pile.wires[last, 1]):
        return False
    phase = trace / abs(trace)
    gap = abs(loose[0, 0] - phase) ** 2 + abs(loose[1, 1] - phase) ** 2
    # Both singular values of the difference are the same.
    pile.distance[0] += math.sqrt((gap + abs(loose[0, 1]) ** 2 + abs(loose[1, 0]) ** 2) / 2)
    loose[0, 0], loose[0, 1], loose[1, 0], loose[1, 1] = phase, 0j, 0j, phase
    return True


@subkernel
def _factorise(matrix: Any, factors: Any, rest: Any) -> float:
    """Find two unitaries whose Kronecker product is near the matrix, and return a bound on its distance."""
    largest = 0
    for entry in range(4):
        factors[0, entry >> 1, entry & 1] = 0j
        largest = entry if abs(matrix[0, entry]) > abs(matrix[0, largest]) else largest
    factors[0, 0, largest >> 1] = 1.0
    for side in 1, 0, 1:  # each is the best for the other
        own, known = factors[side], factors[1 - side]
        for entry in range(4):
            own[entry >> 1, entry & 1] = 0j
        for entry in range(16):
            row, column = entry >> 2, entry & 3
            weight = known[row >> side & 1, column >> side & 1].conjugate()
            own[row >> 1 - side & 1, column >> 1 - side & 1] += weight * matrix[row, column]
        determinant = own[0, 0] * own[1, 1] - own[0, 1] * own[1, 0]
        if abs(determinant) < _FAR:
            return math.inf
        turn = determinant / abs(determinant)
        up, down = own[0, 0] + turn * own[1, 1].conjugate(), own[1, 0] - turn * own[0, 1].conjugate()
        norm = math.hypot(abs(up), abs(down))
        own[0, 0], own[1, 0] = up / norm, down / norm
        own[0, 1], own[1, 1] = -turn * own[1, 0].conjugate(), turn * own[0, 0].conjugate()
    for entry in range(16):
        row, column = entry >> 2, entry & 3
        rest[row, column] = (
            matrix[row, column] - factors[0, row >> 1, column >> 1] * factors[1, row & 1, column & 1]
        )
    # No eigenvalue of a matrix exceeds its largest sum of a row.
    most = 0.0
    for row in range(4):
        size = 0.0
        for column in range(4):
            total = 0j
            for inner in range(4):
                total += rest[inner, row].conjugate() * rest[inner, column]
            size += abs(total)
        most = max(most, size)
    return math.sqrt(most)
