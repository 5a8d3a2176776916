"""A state of the Pauli beam, and what can be read from it.

All states look at the same few rotations, the *view*. A slot is refilled once no state needs it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words, popcount, scramble, trailing_zeros, without_lowest
from zxphase.runtime.jit import subkernel

MAX_WIRES = 63
WORDS = 2
VIEW = 64 * WORDS
OF_X, OF_Z, HASH = WORDS, WORDS + 1, WORDS + 2
"""A wire's words after the view: a bit for each input qubit's X and Z, and random sums of those."""
NONE = -1
FREE = 255  # the cost in a slot that holds no pending rotation
KEYS = 160  # a rotation's key is twice its cost, and more if it has to wait

STATE = np.dtype(
    [
        ("pending", np.int64, (WORDS,)),
        ("key", np.int64),  # a hash that ignores local bases
        ("depth", np.int64),
        ("support", np.int64, (VIEW,)),
        ("cost", np.uint8, (VIEW,)),
        ("time", np.int32, (MAX_WIRES + 1,)),
    ]
)
SHARED = np.dtype(
    [
        ("size", np.int64),  # of the beam
        ("step", np.int64),
        ("entered", np.int64),  # rotations that have come into view
        ("logged", np.int64),
        ("winner", np.int64),
        ("work", np.int64),  # in rough nanoseconds
        ("rotation", np.int64, (VIEW,)),  # in each slot
        ("before", np.int64, (VIEW, WORDS)),  # the slots that must be done first
        # The rest describes the state that is being expanded.
        ("ready", np.int64, (WORDS,)),
        ("urgent", np.int64, (WORDS,)),  # the cheapest of those
        ("weighed", np.int64, (WORDS,)),
        ("slot_key", np.int64, (VIEW,)),
        ("key_count", np.int64, (KEYS,)),
        ("key_weight", np.float64, (KEYS,)),
        ("partners", np.int64, (MAX_WIRES,)),  # the edges to try
        ("change", np.float64, (2, 4, 4)),  # in the score if one wire's entry flips, by the axes on both
    ]
)
DONE = np.dtype([("turn", np.int64), ("step", np.int64), ("wire", np.int64), ("axis", np.int64)])
"""A rotation's place among the others, the gates before it, and where it acts."""


class Task(NamedTuple):
    operators: Words  # (rotations, 2): x and z bits, by wire
    neighbours: Words  # (wires,)
    costs: NDArray[np.int8]  # by support, or empty if they are to be computed
    complete: bool
    rank_sums: NDArray[np.float64]  # (VIEW + 1,): the total weight of the cheapest so many rotations
    delays: Words  # (VIEW + 1,): what so many predecessors add to a key
    steering: float  # the cost of a bit in the closing Clifford's tableau; it keeps later operators short too
    layer_cost: float


class Beam(NamedTuple):
    states: Any  # (2 * width,) STATE: two layers
    rows: Words  # (2 * width, wires, 2, WORDS + 3): x and z words
    shared: Any  # (1,) SHARED
    seen: Words
    log: Any  # (rotations,) DONE, in a beam of one


@subkernel
def _spanning_cost(neighbours: Words, support: int) -> int:
    """A gate for each wire but one, and two for each hole on the paths that join its parts."""
    cost, joined, new, reach = popcount(support) - 1, 0, support & -support, 0
    while True:
        while new:
            joined |= new & -new
            reach |= neighbours[trailing_zeros(new)]
            new = reach & support & ~joined
        if joined == support:
            return cost
        flood, rim = reach | joined, reach & ~joined
        while flood & support == joined:
            cost, grown = cost + 2, flood
            while rim:
                grown, rim = grown | neighbours[trailing_zeros(rim)], without_lowest(rim)
            flood, rim = grown, grown & ~flood
        new = flood & support & ~joined


@subkernel
def support_cost(neighbours: Words, costs: NDArray[np.int8], complete: bool, support: int) -> int:
    if len(costs):
        return costs[support]
    return popcount(support) - 1 if complete else _spanning_cost(neighbours, support)


@subkernel
def axis_at(rows: Words, wire: int, slot: int) -> int:
    return (rows[wire, 0, slot >> 6] >> (slot & 63) & 1) | (rows[wire, 1, slot >> 6] >> (slot & 63) & 1) << 1


@subkernel
def count_blockers(shared: Any, state: Any, slot: int) -> int:
    count = 0
    for word in range(WORDS):
        count += popcount(shared.before[slot, word] & state.pending[word])
    return count


@subkernel
def _pick(row: Words, axis: int, word: int) -> int:
    """The columns that anticommute with an axis on a wire."""
    return row[1, word] & -(axis & 1) ^ row[0, word] & -(axis >> 1)


@subkernel
def moved_words(rows: Words, wire: int, axis: int, other: int, other_axis: int, word: int) -> tuple[int, int]:
    """A wire's x and z word after a gate."""
    flips = _pick(rows[other], other_axis, word)
    return rows[wire, 0, word] ^ flips & -(axis & 1), rows[wire, 1, word] ^ flips & -(axis >> 1)


@subkernel
def _wire_key(wire: int, x: int, z: int) -> int:
    return scramble(min(x, z, x ^ z) ^ scramble(max(x, z, x ^ z) + wire)) & (1 << 62) - 1


@subkernel
def key_after(key: int, rows: Words, wire: int, axis: int, other: int, other_axis: int) -> int:
    """A state's key after a gate."""
    for here, own, there, causing in (wire, axis, other, other_axis), (other, other_axis, wire, axis):
        x, z = moved_words(rows, here, own, there, causing, HASH)
        key ^= _wire_key(here, x, z) ^ _wire_key(here, rows[here, 0, HASH], rows[here, 1, HASH])
    return key
