"""Spend the tolerance on the rotations that one circuit has and the other has dropped or snapped.

Which those are is a guess, from their sizes. Whatever is rounded is paid for, so a wrong guess costs
only the proof.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from zxphase.checks.algebra.paulis import Rotation
from zxphase.checks.budget import cost
from zxphase.checks.exact.folding import Residue, fold_again

_SAME_SIZE = 1e-4  # relative
_ROOM = 4e-9  # of the tolerance, for the rounding of later steps


def rounded_then_exact(residue: Residue) -> Iterator[Residue]:
    """The residue with its small rotations rounded away, if it has any, and then as it is."""
    budget = residue.budget
    early, late = (_excesses(side, budget.small) for side in (residue.early, residue.late))
    if early or late:
        sizes = sorted(early + late)
        affordable = bisect_left(list(accumulate(map(cost, sizes))), budget.left - _ROOM)
        too_dear = sizes[affordable] if affordable < len(sizes) else budget.small
        shared = next((size for size in early if _has(late, size)), budget.small)
        # Of equal sizes some may be kept. Those go only when they block a merge.
        negligible = min(too_dear, shared) * (1 - _SAME_SIZE)
        yield fold_again(replace(residue, budget=replace(budget, negligible=negligible)))
    yield residue


def _excesses(rotations: list[Rotation], most: float) -> list[float]:
    """The small amounts by which angles miss a multiple of pi/4, in order."""
    sizes = (abs(math.remainder(rotation.angle, 0.25)) for rotation in rotations if not rotation.tag)
    return sorted(size for size in sizes if 0 < size <= most)


def _has(sizes: list[float], size: float) -> bool:
    index = bisect_left(sizes, size * (1 - _SAME_SIZE))
    return index < len(sizes) and sizes[index] <= size * (1 + _SAME_SIZE)
