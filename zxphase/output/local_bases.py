"""Choosing each wire's basis at each item, so that few single-qubit Cliffords lie between them."""

from itertools import product

import numpy as np

from zxphase.core.angles import is_t_like
from zxphase.core.program import mapped
from zxphase.paulis.axis_form import BOUNDARY, GATE, ROTATION, Items, SideTable, X, Y, Z
from zxphase.runtime.bits import Words
from zxphase.runtime.jit import kernel

# A wire's basis says which real axis each of the items' axes is.
_BASES = [(0, x, z, x ^ z) for x in (X, Z, Y) for z in (Z, X, Y) if x != z]
_ACTION = {"h": (0, Z, X, Y), "s": (0, Y, Z, X)}
_ANY_AXIS, _FORBIDDEN, _ROUNDS = 0, 1 << 40, 3


def _shortest_word(source: tuple[int, ...], goal: tuple[int, ...]) -> str:
    for word in "", "h", "s", "hs", "sh":
        basis = source
        for gate in word:
            basis = tuple(_ACTION[gate][axis] for axis in basis)
        if basis == goal:
            return word
    return "shs"


_WORDS = [[_shortest_word(source, goal) for goal in _BASES] for source in _BASES]
# An S next to an Rz joins it. Indexed by whether an Rz comes before and after, then by the two bases.
_COSTS = np.array(
    [
        [len(word.removeprefix("s" * before).removesuffix("s" * after)) for word in row]
        for before, after in product((0, 1), repeat=2)
        for row in _WORDS
    ]
).reshape(2, 2, 6, 6)
BASIS_TABLE = np.array(_BASES)
CHANGES = np.array([[[ord(gate) for gate in word.ljust(3)] for word in row] for row in _WORDS])
"""(6, 6, 3): the letters of the H and S gates that lead from one basis to another."""


@kernel
def _choose_bases(
    items: Items, wanted: Words, chosen: Words, to_go: Words, ahead: Words, last: Words
) -> None:
    """Choose each item's bases, and each CNOT's direction, by dynamic programming along the wires.

    `wanted[item, side]` is the real axis that the item needs there, and `chosen` gets the basis.
    `to_go[item, side, basis]` and `ahead[wire, basis]` are costs to the wire's end.
    `last[wire]` is a basis and an Rz flag.
    """
    for _ in range(_ROUNDS):
        for wire in range(len(ahead)):
            last[wire, 0] = last[wire, 1] = 0
            for basis in range(6):
                ahead[wire, basis] = 0
        for index in range(len(items) - 1, -1, -1):
            item = items[index]
            is_rz = int(item.kind == ROTATION and wanted[index, 0] == Z)
            for side in range(2 if item.kind == GATE else 1):
                wire, axis = (item.other, item.other_axis) if side else (item.qubit, item.axis)
                for basis in range(6):
                    cost = _FORBIDDEN
                    for goal in range(6):
                        cost = min(cost, _COSTS[is_rz, last[wire, 1], basis, goal] + ahead[wire, goal])
                    to_go[index, side, basis] = cost
                for basis in range(6):
                    real, needed = BASIS_TABLE[basis, axis], wanted[index, side]
                    fits = real == needed or (needed == _ANY_AXIS and (item.kind != GATE or real != Y))
                    fits = basis == chosen[index, 0] if item.kind == BOUNDARY else fits
                    ahead[wire, basis] = to_go[index, side, basis] if fits else _FORBIDDEN
                last[wire, 1] = is_rz
        for index in range(len(items)):
            item = items[index]
            is_rz = int(item.kind == ROTATION and wanted[index, 0] == Z)
            best = _FORBIDDEN
            for direction in range(0 if item.kind == BOUNDARY else 2 if item.kind == GATE else 1):
                total = picks = 0
                for side in range(2 if item.kind == GATE else 1):
                    wire, axis = (item.other, item.other_axis) if side else (item.qubit, item.axis)
                    needed = wanted[index, 0] if item.kind == ROTATION else Z if side == direction else X
                    cheapest = _FORBIDDEN
                    for basis in range(6):
                        if needed == _ANY_AXIS or BASIS_TABLE[basis, axis] == needed:
                            cost = (
                                _COSTS[last[wire, 1], is_rz, last[wire, 0], basis] + to_go[index, side, basis]
                            )
                            cheapest = min(cheapest, cost << 3 | basis)
                    total += cheapest >> 3
                    picks |= (cheapest & 7) << 3 * side
                if total < best:
                    best, chosen[index, 0], chosen[index, 1] = total, picks & 7, picks >> 3
            last[item.qubit, 0], last[item.qubit, 1] = chosen[index, 0], is_rz
            if item.kind == GATE:
                last[item.other, 0], last[item.other, 1] = chosen[index, 1], 0
                wanted[index, 0] = BASIS_TABLE[chosen[index, 0], item.axis]
                wanted[index, 1] = wanted[index, 0] ^ Y


def chosen_bases(items: Items, side_table: SideTable) -> Words:
    """(items, 2): a row of `BASIS_TABLE` for each of an item's wires."""
    wanted, chosen = np.zeros((2, len(items), 2), np.int64)
    rotations, boundaries = items["kind"] == ROTATION, items["kind"] == BOUNDARY
    # T gates stay about Z, so that Clifford+T circuits keep their gate set.
    wanted[rotations, 0] = (
        Z * np.array(mapped(is_t_like, side_table.rotations), bool)[items["ref"][rotations]]
    )
    x_axes, z_axes = items["axis"][boundaries].reshape(-1, 2).T
    fits = (BASIS_TABLE[:, x_axes] == X) & (BASIS_TABLE[:, z_axes] == Z)
    chosen[boundaries, 0] = fits.argmax(axis=0).repeat(2)
    to_go = np.zeros((len(items), 2, 6), np.int64)
    _choose_bases(items, wanted, chosen, to_go, *np.zeros((2, side_table.qubits, 6), np.int64))
    return chosen
