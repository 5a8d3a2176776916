"""A circuit's rotations, and the block rewrites that lead from them to fewer T gates."""

from __future__ import annotations

from collections import Counter
from functools import reduce
from operator import or_
from statistics import median_low
from typing import NamedTuple

from zxphase.core.angles import is_t_like
from zxphase.paulis.bit_vectors import members
from zxphase.simplify.t_count.blocks import TBlock
from zxphase.simplify.t_count.rotations import TimedRotation, clash_sets, moved_past

TICKS = 4
"""Gate i has time 4 i + 2. New rotations stand at 4 i, and those that they push aside at odd times."""


class Reduction(NamedTuple):
    """The rotations as seen from the input; then the corrections, newest first; then the Clifford gates."""

    rotations: list[TimedRotation]
    corrections: list[TimedRotation]
    earlier: tuple[Reduction, ...] = ()  # the stages that led here, from the circuit as given

    @property
    def t_count(self) -> int:
        return sum(is_t_like(rotation.angle) for rotation in self.rotations)

    @property
    def disorder(self) -> int:
        """How many rotations have left their gates: a guide to the two-qubit gates that this adds."""
        return sum(rotation.time % TICKS != 2 for rotation in self.rotations)


class Cut(NamedTuple):
    done: int  # the bit set of the rotations before it
    at: int  # and of those at it
    block: list[int]  # some T rotations at it


def rewritten(reduction: Reduction, clashes: list[int], cut: Cut, table: list[int]) -> Reduction:
    """The reduction with one more stage: `table` in place of the cut's block."""
    rotations = reduction.rotations
    dropped, added, rest = TBlock([rotations[index] for index in cut.block]).replaced(table)
    gone = {cut.block[index] for index in dropped}
    touched = clash_sets([rotation.axis for rotation in rotations], [new.axis for new in added + rest])
    blockers = set(members(reduce(or_, touched, 0)))
    before = list(members(cut.done | cut.at))
    after = list(members((1 << len(rotations)) - 1 & ~(cut.done | cut.at)))
    ancestors, descendants = _closure(before[::-1], blockers, clashes), _closure(after, blockers, clashes)
    times = ([rotations[index].time for index in group] for group in (ancestors, descendants, gone))
    time = _least_disturbing(*times)
    result = []
    for index in (index for index in before if index not in gone):
        rotation = rotations[index]
        result.append(_at(rotation, time - 1) if rotation.time >= time and index in ancestors else rotation)
    result += [_at(rotation, time) for rotation in added]
    for index in after:
        rotation = rotations[index]
        for clifford in rest if index in blockers else ():
            rotation = moved_past(rotation, clifford, -1)
        result.append(_at(rotation, time + 1) if rotation.time <= time and index in descendants else rotation)
    corrections = reduction.corrections + [_at(clifford, time) for clifford in rest]
    return Reduction(result, corrections, (*reduction.earlier, reduction._replace(earlier=())))


def _at(rotation: TimedRotation, time: int) -> TimedRotation:
    return TimedRotation(rotation.axis, rotation.angle, time)


def _closure(order: list[int], seeds: set[int], clashes: list[int]) -> set[int]:
    """The seeds in `order`, and all that follow them there by anticommutation."""
    found, reach = set(), 0
    for index in order:
        if index in seeds or reach >> index & 1:
            found.add(index)
            reach |= clashes[index]
    return found


def _least_disturbing(ancestors: list[int], descendants: list[int], replaced: list[int]) -> int:
    """A time for new rotations that few others must cross, near those that they replace."""
    middle = median_low(replaced)
    steps = Counter(descendants)
    steps.subtract(ancestors)
    options = {time // TICKS * TICKS + step for time in (*steps, middle) for step in (0, TICKS)}
    crossing, costs = len(ancestors), []
    for time in sorted(options | set(steps)):
        if time in options:
            costs.append((crossing + min(0, steps[time]), abs(time - middle), time))
        crossing += steps[time]
    return min(costs)[2]
