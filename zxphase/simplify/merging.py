"""The kernel of folding: one pass that writes items, and merges each rotation with the last on its operator.

It knows an angle only by two words that add as angles do, so `fold` makes the exact sums afterwards.
"""

from typing import Any, NamedTuple

import numpy as np

from zxphase.paulis.axis_form import BOUNDARY, GATE, ITEM, NOWHERE, ROTATION, Items, X, Y, Z, set_gate
from zxphase.paulis.packed_frame import (
    HADAMARD,
    LOADED,
    PackedFrame,
    controlled,
    hadamard,
    load,
    packed_frame,
    turn,
)
from zxphase.runtime.bits import Words, popcount, scramble
from zxphase.runtime.jit import kernel, subkernel

TURN, GONE = 4, 5  # kinds beside HADAMARD and those of items
WHOLE_TURN = 1 << 62  # in an angle's first word
PRIME = (1 << 61) - 1  # the modulus of its second, which hashes its variable part
_QUARTER = WHOLE_TURN // 4
_ROUNDING = int(1e-15 * WHOLE_TURN)  # what is left of sums like 0.1 + 0.2 - 0.3

ENTRY = np.dtype(
    [
        ("number", np.int64),  # the two words of the angle so far
        ("variables", np.int64),
        ("angle", np.int64),  # its own, as an index into those given
        ("negative", np.int64),  # the sign of its operator
        ("absorbed", np.int64),  # the entry that was merged into it
        ("older", np.int64),  # the next in its bucket
        ("item", np.int64),
    ]
)
"""A rotation or a boundary. They count from 1, so that 0 is none."""


class _Ledger(NamedTuple):
    entries: Any
    operators: Words  # (words, entries): all 0 for an entry that is merged away
    buckets: Words  # the newest rotation, by a hash of its operator
    support: Words  # (words,): scratch


def merged_items(steps: Words, angles: Words, qubits: int, may_make_t: bool) -> tuple[Items, Any]:
    """The items, with the numbers of their entries as `ref`, and those entries.

    A step is a kind, a wire, an axis and one more number: a gate's other wire, a rotation's row of `angles`,
    a turn's quarters, or the wire that a boundary must be next to. A gate's axis is that of its other wire.
    """
    frame, kinds = packed_frame(np.arange(qubits)), steps[:, 0]
    size = int(np.count_nonzero((kinds == ROTATION) | (kinds == BOUNDARY))) + 1
    words = frame.bits.shape[1]
    ledger = _Ledger(
        entries=np.zeros(size, ENTRY),
        operators=np.zeros((words, size), np.int64),
        buckets=np.zeros(2 << size.bit_length(), np.int64),
        support=np.zeros(words, np.int64),
    )
    items = np.zeros(len(steps), ITEM)
    _merge(steps, angles, frame, np.tile(np.arange(4), (qubits, 1)), ledger, items, may_make_t)
    return items[items["kind"] != GONE], ledger.entries


@subkernel
def _is_multiple(entry: Any, unit: int) -> bool:
    return bool(entry.variables == 0 and entry.number + _ROUNDING & unit - 1 < 2 * _ROUNDING)


@subkernel
def _is_t_like(entry: Any) -> bool:
    return _is_multiple(entry, _QUARTER // 2) and not _is_multiple(entry, _QUARTER)


@subkernel
def _record(ledger: _Ledger, frame: PackedFrame, new: int) -> tuple[int, int]:
    """Give an entry the loaded operator. Return its bucket, and how many words of `support` it fills."""
    key = used = 0
    for word in range(len(ledger.support)):
        bits = frame.bits[LOADED, word]
        if bits:
            ledger.operators[word, new], ledger.support[used] = bits, word
            key, used = scramble(scramble(key ^ word) ^ bits), used + 1
    return key & len(ledger.buckets) - 1, used


@subkernel
def _reachable(ledger: _Ledger, new: int, bucket: int, used: int) -> int:
    """The last rotation about the same operator, if all that follows it commutes with it."""
    operators, old, word = ledger.operators, ledger.buckets[bucket], 0
    while old and word < len(operators):
        if operators[word, old] == operators[word, new]:
            word += 1
        else:
            old, word = ledger.entries[old].older, 0
    for between in range(old + 1 if old else new, new):
        clashes = 0
        for place in range(used):
            word = ledger.support[place]
            clashes ^= operators[word, new] & operators[word ^ 1, between]
        if popcount(clashes) & 1:
            return 0
    return int(old)


@subkernel
def _erase(ledger: _Ledger, items: Items, index: int, bucket: int, used: int) -> None:
    entries = ledger.entries
    items[entries[index].item].kind = GONE
    for place in range(used):
        ledger.operators[ledger.support[place], index] = 0
    entries[0].older, newer = ledger.buckets[bucket], 0
    while entries[newer].older != index:
        newer = entries[newer].older
    entries[newer].older = entries[index].older
    ledger.buckets[bucket] = entries[0].older


@subkernel
def _absorb(ledger: _Ledger, items: Items, new: int, bucket: int, used: int, may_make_t: bool) -> int:
    """Merge what the new rotation can reach into it. If the sum is Clifford, return its quarter turns."""
    old = _reachable(ledger, new, bucket, used)
    entry, earlier, total = ledger.entries[new], ledger.entries[old], ledger.entries[0]
    entry.older, ledger.buckets[bucket] = ledger.buckets[bucket], new
    total.number = entry.number + earlier.number & WHOLE_TURN - 1
    total.variables = (entry.variables + earlier.variables) % PRIME
    if old == 0 or not (may_make_t or _is_t_like(entry) or _is_t_like(earlier) or not _is_t_like(total)):
        return 0
    entry.number, entry.variables, entry.absorbed = total.number, total.variables, old
    _erase(ledger, items, old, bucket, used)
    if not _is_multiple(entry, _QUARTER):
        return 0
    _erase(ledger, items, new, bucket, used)
    return int((entry.number + _ROUNDING) // _QUARTER * (1 - 2 * entry.negative))


@kernel
def _merge(
    steps: Words,
    angles: Words,
    frame: PackedFrame,
    names: Words,  # (wires, 4): each real axis of a wire, as the items call it
    ledger: _Ledger,
    items: Items,
    may_make_t: bool,
) -> None:
    new = 0
    for index in range(len(steps)):
        kind, wire, axis, value = steps[index, 0], steps[index, 1], steps[index, 2], steps[index, 3]
        item, quarters = items[index], value if kind == TURN else 0
        item.kind = GONE
        if kind == GATE:
            controlled(frame, wire, value, axis)
            set_gate(item, wire, names[wire, Z], value, names[value, axis])
        elif kind == HADAMARD:
            hadamard(frame, wire)
        elif kind != TURN:
            new += 1
            entry = ledger.entries[new]
            entry.negative, entry.item = load(frame, wire, axis), index
            bucket, used = _record(ledger, frame, new)
            item.kind, item.qubit, item.axis, item.other, item.ref = kind, wire, names[wire, axis], value, new
            if kind == ROTATION:
                sign, item.other, entry.angle = 1 - 2 * entry.negative, NOWHERE, value
                entry.number = sign * angles[value, 0] & WHOLE_TURN - 1
                entry.variables = sign * angles[value, 1] % PRIME
                quarters = _absorb(ledger, items, new, bucket, used, may_make_t)
        if quarters:
            turn(frame, wire, axis, quarters)
        if quarters & 1 or kind == HADAMARD:
            first, second = (X, Z) if axis == Y else (Y, Y - axis)
            names[wire, first], names[wire, second] = names[wire, second], names[wire, first]
