"""The two-qubit depth of the axis form, exact or smoothed."""

import numpy as np
from numpy.typing import NDArray

from zxphase.paulis.axis_form import GATE, Items
from zxphase.runtime.jit import kernel, subkernel

Levels = NDArray[np.float64]
"""(wires,): the length of the longest chain of gates that ends on each wire."""

SOFTNESS = 0.05


@subkernel
def soft_max(first: float, second: float, softness: float) -> float:
    """A little more than the larger, where the other is nearly as large: a slope for a search to follow."""
    near = max(0.0, 2.5 - abs(first - second))
    return max(first, second) + softness * near * near


@subkernel
def add_gates(items: Items, levels: Levels, softness: float, backwards: bool) -> None:
    for index in range(len(items)):
        item = items[len(items) - 1 - index if backwards else index]
        if item.kind == GATE:
            level = soft_max(levels[item.qubit], levels[item.other], softness) + 1.0
            levels[item.qubit] = levels[item.other] = level


@subkernel
def longest_chain(heads: Levels, tails: Levels, softness: float) -> float:
    depth = 0.0
    for wire in range(len(heads)):
        depth = soft_max(depth, heads[wire] + tails[wire], softness)
    return depth


@kernel
def _pass_through(items: Items, levels: Levels, tails: Levels, softness: float) -> float:
    add_gates(items, levels, softness, False)
    return longest_chain(levels, tails, softness)


def soft_depth(items: Items, heads: Levels, tails: Levels) -> tuple[float, Levels]:
    """The smoothed depth of a circuit with these items in its middle, and the levels after them."""
    levels = heads.copy()
    return _pass_through(np.ascontiguousarray(items), levels, tails, SOFTNESS), levels


def layers_left(items: Items, wires: int) -> Levels:
    """For each wire, the layers from its first gate to the end, if every gate comes as late as it can."""
    levels = np.zeros(wires)
    _pass_through(np.ascontiguousarray(items[::-1]), levels, np.zeros(wires), 0.0)
    return levels


def gate_depth(items: Items, wires: int) -> int:
    return int(_pass_through(np.ascontiguousarray(items), np.zeros(wires), np.zeros(wires), 0.0))
