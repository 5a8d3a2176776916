"""Listing a wide circuit a few wires at a time, so that a window finds its gates close together.

No item passes another on its own wire, so the circuit and its depth stay as they are.
"""

import numpy as np

from zxphase.paulis.axis_form import BOUNDARY, GATE, NOWHERE, Items
from zxphase.runtime.bits import Words, random_below
from zxphase.runtime.jit import kernel, subkernel
from zxphase.settings.limits import Limits

_OUTSIDE, _OPEN, _BLOCKED = 0, 1, 2


def clustered(items: Items, wires: int, seed: int) -> Items:
    if not Limits.cluster_wires.allows(wires):
        return items
    body = items[2 * wires : len(items) - 2 * wires]
    used = len(np.unique(body["qubit"][body["kind"] == GATE]))
    if not Limits.cluster_wires.allows(used):
        return items
    result = items.copy()
    following = np.append(np.arange(1, len(body) + 1), 0)
    _cluster(body, following, np.zeros(wires + 1, np.int64), used, result[2 * wires :], np.array([seed]))
    return result


@subkernel
def _choose_wires(items: Items, following: Words, state: Words, size: int, reach: int) -> None:
    """Open the wires of the first waiting item, and those that the next gates join to them."""
    head = len(items)
    for wire in range(len(state)):
        state[wire] = _OUTSIDE
    state[items[following[head]].qubit] = state[items[following[head]].other] = state[NOWHERE] = _OPEN
    for sweep in range(1, 5):
        index = following[head]
        for _ in range(reach * sweep):
            if index == head or size == 0:
                break
            item = items[index]
            if item.kind == GATE and state[item.qubit] != state[item.other]:
                state[item.qubit] = state[item.other] = _OPEN
                size -= 1
            index = following[index]


@kernel
def _cluster(items: Items, following: Words, state: Words, wires: int, out: Items, rng: Words) -> None:
    """List the items in `out`, a few wires at a time.

    `following` is a linked list of the waiting items, whose head is last.
    """
    head, size = len(items), 0
    while following[head] != head:
        if items[following[head]].kind == BOUNDARY:
            out[size] = items[following[head]]
            size, following[head] = size + 1, following[following[head]]
            continue
        _choose_wires(items, following, state, 10 + random_below(rng, 12), wires)
        previous = head
        for _ in range(30 * wires):
            index = following[previous]
            if index == head:
                break
            item = items[index]
            if item.kind != BOUNDARY and state[item.qubit] == _OPEN and state[item.other] == _OPEN:
                out[size] = items[index]
                size, following[previous] = size + 1, following[index]
            else:
                state[item.qubit] = state[item.other] = _BLOCKED
                state[NOWHERE], previous = _OPEN, index
