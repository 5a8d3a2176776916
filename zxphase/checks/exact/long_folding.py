"""`folding.fold` as a kernel, for long circuits of numeric gates with fences on single qubits."""

import math
from typing import Any, NamedTuple

import numpy as np

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import Rotation
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Residue, exceeds_limits
from zxphase.checks.exact.lowering import half_turns, lower_pair
from zxphase.checks.exact.table import CX, CZ, FENCE, RX, RY, RZ, H, Table, table_of
from zxphase.core.program import GATES, Op
from zxphase.runtime.bits import popcount, scramble
from zxphase.runtime.jit import kernel, subkernel

_ENTRY = np.dtype([("key", np.int64), ("earlier", np.int64), ("angle", np.float64)])
"""A recorded rotation, with the one before it that has its key. They are counted from 1."""
_KEY = np.dtype([("label", np.int64), ("last", np.int64), ("dust", np.float64)])
"""An axis with a mark's label, or 0. These are counted from 1 too."""
_TALLY = np.dtype([("entries", np.int64), ("keys", np.int64), ("seam", np.int64), ("rounded", np.float64)])


class _State(NamedTuple):
    frame: Any  # a row for each X, each Z and one Y: words of its image's X and Z, and then of its clashes
    phases: Any
    alive: Any  # bit set
    entries: Any
    keys: Any
    axes: Any  # of the keys
    slots: Any  # a hash table of the keys
    tally: Any  # (1,)
    dust: float
    small: float


def fold_long(first: list[Op], second: list[Op], qubits: int, tolerance: float) -> Residue | None:
    """What is left of one circuit and the other's inverse. None if that takes tagged rotations."""
    (early, fences), (late, late_fences) = table_of(first, half_turns), table_of(second, half_turns)
    if any(len(op.qubits) != 1 or (op.name in GATES and not op.opaque) for op in fences + late_fences):
        return None
    # A fence's marks on Z and X block each other, so they can only cancel those of one other fence.
    sides, tags = lower_pair(fences, late_fences, qubits), dict[Any, int]()
    marks = [mark for mark in sides[0] + sides[1][::-1] if isinstance(mark, Rotation)]
    table = early.then(late.inverse())
    rows = np.ones_like(table.kinds)
    rows[table.kinds == FENCE] = [1 if op.destination else 2 for op in fences + late_fences[::-1]]
    table = Table(*(np.repeat(column, rows) for column in table))
    labels, is_mark = np.zeros_like(table.kinds), table.kinds == FENCE
    labels[is_mark] = [tags.setdefault(mark.tag, len(tags) + 1) for mark in marks]
    table.angles[is_mark] = [math.copysign(1, mark.owner) for mark in marks]
    table.kinds[is_mark] = [RZ if mark.axis >> qubits else RX for mark in marks]
    if exceeds_limits(len(labels), rotations := int(np.count_nonzero(table.kinds <= RY)), qubits):
        return None
    budget = ErrorBudget(tolerance)
    state = _empty_state(qubits, rotations + 2, budget)
    _fold(table, labels, int(rows[: len(early.kinds)].sum()), state)
    return _residue(state, qubits, budget)


def _empty_state(qubits: int, room: int, budget: ErrorBudget) -> _State:
    words, rows = qubits // 64 + 1, np.arange(2 * qubits)
    frame = np.zeros((2 * qubits + 1, 2 * words + room // 64 + 1), np.int64)
    side, wire = np.divmod(rows, max(qubits, 1))
    frame[rows, side * words + wire // 64] = 1 << wire % 64
    return _State(
        frame=frame,
        phases=np.zeros(len(frame), np.int64),
        alive=np.zeros(room // 64 + 1, np.int64),
        entries=np.zeros(room, _ENTRY),
        keys=np.zeros(room, _KEY),
        axes=np.zeros((room, 2 * words), np.int64),
        slots=np.zeros(2 << room.bit_length(), np.int64),
        tally=np.zeros(1, _TALLY),
        dust=float(budget.dust),
        small=float(budget.small),
    )


def _residue(state: _State, qubits: int, budget: ErrorBudget) -> Residue | None:
    def axes(rows: Any) -> list[int]:
        halves = rows.astype("<i8").reshape(-1, state.axes.shape[1] // 2)
        bits = [int.from_bytes(half.tobytes(), "little") for half in halves]
        return [x | z << qubits for x, z in zip(bits[::2], bits[1::2], strict=True)]

    left = np.flatnonzero(state.entries["angle"])
    keys, (_, _, seam, rounded) = state.entries["key"][left], state.tally[0].tolist()
    if state.keys["label"][keys].any():
        return None
    budget.charge(2 * rounded)
    rotations = list(map(Rotation, axes(state.axes[keys]), state.entries["angle"][left].tolist()))
    frame = Frame.of(axes(state.frame[:-1, : state.axes.shape[1]]), state.phases[:-1].tolist())
    early = int(np.count_nonzero(left <= seam))
    return Residue(rotations[:early], rotations[early:], frame, budget)


@kernel
def _fold(table: Table, labels: Any, seam: int, state: _State) -> None:
    (kinds, wires, others, angles), qubits = table, len(state.frame) // 2
    for index in range(len(kinds)):
        kind, x, z, other = kinds[index], wires[index], qubits + wires[index], others[index]
        if kind in (CX, CZ):
            _multiply(state, x, other + qubits * (kind == CZ), 0)
            _multiply(state, other + qubits * (kind == CX), z, 0)
        elif kind == H:
            state.phases[x], state.phases[z] = state.phases[z], state.phases[x]
            for word in range(_used_words(state)):
                state.frame[x, word], state.frame[z, word] = state.frame[z, word], state.frame[x, word]
        else:
            _rotate(state, kind, x, z, angles[index], labels[index])
        if index < seam:
            state.tally[0].seam = state.tally[0].entries


@subkernel
def _used_words(state: _State) -> int:
    return int(state.axes.shape[1] + (state.tally[0].entries >> 6) + 1)


@subkernel
def _multiply(state: _State, row: int, source: int, phase: int) -> None:
    own, factor, half = state.frame[row], state.frame[source], state.axes.shape[1] // 2
    for word in range(half):
        phase += 2 * popcount(own[half + word] & factor[word])
    state.phases[row] = state.phases[row] + state.phases[source] + phase & 3
    for word in range(_used_words(state)):
        own[word] ^= factor[word]


@subkernel
def _rotate(state: _State, axis: int, x: int, z: int, angle: float, label: int) -> None:
    """`Folder.rotate`, about an axis of the qubit that has the rows `x` and `z`."""
    frame, tally, row = state.frame, state.tally[0], x if axis == RX else z
    if axis == RY:
        row = len(frame) - 1
        state.phases[row] = state.phases[x]
        for word in range(_used_words(state)):
            frame[row, word] = frame[x, word]
        _multiply(state, row, z, 1)
    quarters = int(2 * angle)
    if label or quarters != 2 * angle:
        half, phase, quarters = state.axes.shape[1] // 2, state.phases[row], 0
        for word in range(half):
            phase -= popcount(frame[row, word] & frame[row, half + word])
        number, sign = _key_of(state, row, label), 1 - (phase & 2)
        key, angle = state.keys[number], angle * sign
        partner = key.last if key.last and _is_reachable(state, row, key.last) else 0
        if label and not (tally.seam >= partner and state.entries[partner].angle == -angle == sign):
            partner = 0  # a mark cancels only its like, from the other circuit
        angle += state.entries[partner].angle
        if not label:
            if abs(angle - round(2 * angle) / 2) > state.dust:
                angle, key.dust = angle + key.dust, 0.0
            rest = angle - round(2 * angle) / 2
            if abs(rest) <= max(state.dust, state.small):
                angle, quarters = rest, sign * round(2 * angle)
            if abs(rest) <= state.dust:
                angle, key.dust, tally.rounded = 0.0, key.dust + rest, tally.rounded + abs(rest)
            angle -= 4 * round(angle / 4)
        if partner:
            state.entries[partner].angle = angle
            if not angle:
                key.last = state.entries[partner].earlier
                state.alive[partner >> 6] ^= 1 << (partner & 63)
        elif angle:
            tally.entries += 1
            entry, word, bit = state.entries[tally.entries], tally.entries >> 6, 1 << (tally.entries & 63)
            entry.key, entry.earlier, entry.angle, key.last = number, key.last, angle, tally.entries
            state.alive[word] |= bit
            frame[x, 2 * half + word] |= bit * (axis != RX)
            frame[z, 2 * half + word] |= bit * (axis != RZ)
    for turned, own in (x, RX), (z, RZ):
        if axis != own and quarters & 1:
            _multiply(state, turned, row, 3 * quarters)
        elif axis != own:
            state.phases[turned] ^= quarters & 2


@subkernel
def _key_of(state: _State, row: int, label: int) -> int:
    new, slot = state.tally[0].keys + 1, label
    for word in range(state.axes.shape[1]):
        state.axes[new, word] = state.frame[row, word]
        slot = scramble(slot ^ state.frame[row, word])
    while True:
        slot &= len(state.slots) - 1
        if not state.slots[slot]:
            state.slots[slot], state.keys[new].label = new, label
            state.tally[0].keys = new
        known: int = state.slots[slot]
        is_same = state.keys[known].label == label
        for word in range(state.axes.shape[1]):
            is_same &= state.axes[known, word] == state.axes[new, word]
        if is_same:
            return known
        slot += 1


@subkernel
def _is_reachable(state: _State, row: int, entry: int) -> bool:
    """Whether all rotations from this one on commute with the row."""
    start, mask = state.axes.shape[1], -1 << (entry & 63)
    for word in range(entry >> 6, _used_words(state) - start):
        if state.frame[row, start + word] & state.alive[word] & mask:
            return False
        mask = -1
    return True
