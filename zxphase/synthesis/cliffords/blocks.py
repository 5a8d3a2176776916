"""A Clifford as a square table of blocks. A block is what one qubit's X and Z have on one wire.

Single-qubit Cliffords are free, so a block is one of five kinds: empty, FULL if its two axes anticommute,
or thin, with a single axis, which is in X alone, in Z alone or in both. Every qubit has an odd number of
full blocks. It is settled when it has one and nothing else; no other qubit is then on that wire.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.paulis.axis_form import GATE, ITEM, Items
from zxphase.paulis.pauli_table import PauliTable, conjugate
from zxphase.runtime.bits import Words

Blocks = NDArray[np.uint8]
"""(wires, qubits): the axis of the qubit's X, plus four times that of its Z."""

FULL, KINDS = 4, 5
MOVES = 9  # a move is the gate C(move // 3 + 1, move % 3 + 1)
ANYWHERE = -1  # as a home
SOFTNESS = 3.0  # searches see the depth as a soft maximum of the wires' clocks, over so many layers

KIND = np.array(
    [FULL if 0 != x != z != 0 else (x > 0) + 2 * (z > 0) for z in range(4) for x in range(4)], np.uint8
)
HALF_GATES = np.array([0, 2, 2, 2, 3], np.uint8)[KIND]
"""What clearing a block costs all-to-all (Bravyi, Shaydulin, Hu and Maslov, arXiv:2105.02291)."""
SWEEP_GATES = np.array([0, 1.5, 1.5, 1.5, 2.3])[KIND]
"""Roughly what it costs on a tree."""
GAP_GATES = 2.4  # and crossing a wire whose block is empty


class Settings(NamedTuple):
    width: int  # of the beam
    choices: int  # all-to-all, the wires on which moves are tried, at least five; else the sweeps planned
    sparse: bool  # whether all qubits' costs count, or mostly the cheapest
    layer_cost: float  # in gates


def as_blocks(targets: PauliTable) -> Blocks:
    return np.ascontiguousarray(targets[:, ::2] | targets[:, 1::2] << 2, np.uint8)


def as_items(gates: Words) -> Items:
    """Gates as items, from rows of two wires and a move."""
    items = np.zeros(len(gates), ITEM)
    items["kind"], items["qubit"], items["other"] = GATE, gates[:, 0], gates[:, 1]
    items["axis"], items["other_axis"] = gates[:, 2] // 3 + 1, gates[:, 2] % 3 + 1
    return items


def unsettled(blocks: Blocks, homes: Words) -> NDArray[np.bool_]:
    """For each qubit, whether it still needs gates."""
    astray = (homes != ANYWHERE) & (blocks[homes, np.arange(len(homes))] == 0)
    return np.asarray((np.count_nonzero(blocks, axis=0) > 1) | astray)


def _after(move: int) -> Blocks:
    pairs = np.array(np.divmod(np.arange(256), 16), np.uint8)
    table = np.stack([pairs & 3, pairs >> 2], axis=2).reshape(2, -1)
    conjugate(table, 0, move // 3 + 1, 1, move % 3 + 1)
    return as_blocks(table).T.reshape(16, 16, 2)


AFTER = np.ascontiguousarray([_after(move) for move in range(MOVES)])
"""[move, block, other block]: the two blocks after the move."""
CHANGE = HALF_GATES[AFTER].astype(np.int64) - HALF_GATES[np.indices((16, 16))].transpose(1, 2, 0)
"""Indexed alike: the change in their `HALF_GATES`."""
