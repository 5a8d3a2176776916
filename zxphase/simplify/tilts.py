"""The rotations that need only tilt an axis, since general rotations on both sides make up the rest."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from zxphase.core.angles import is_clifford, is_general
from zxphase.core.chain import Edit
from zxphase.core.program import Op
from zxphase.synthesis.words.tilts import AXES, tilted

_X, _Y, _Z = range(3)


class Tilt(NamedTuple):
    place: int  # of the rotation
    before: int  # the axes of its neighbours, as places in `AXES`
    after: int


class _Use(NamedTuple):
    axis: int  # by a name that Clifford gates do not change; negative for a fence
    general: int | None  # the place of a general rotation
    names: tuple[int, ...]  # of X, Y and Z at that time


def find_tilts(ops: list[Op]) -> Iterator[Tilt]:
    """No two are neighbours. The circuit must have no `u3` or `cz`, as after folding."""
    for uses in _uses(ops):
        groups = [list(group) for _, group in groupby(uses, lambda use: use.axis)]
        is_open = [any(use.general is not None for use in group) for group in groups]
        for index in range(1, len(groups) - 1):
            (_, place, names), *others = groups[index]
            if place is not None and not others and is_open[index - 1] and is_open[index + 1]:
                is_open[index] = False
                yield Tilt(place, *(names.index(groups[index + side][0].axis) for side in (-1, 1)))


def _uses(ops: list[Op]) -> list[list[_Use]]:
    names: defaultdict[int, tuple[int, ...]] = defaultdict(lambda: (_X, _Y, _Z))
    uses: defaultdict[int, list[_Use]] = defaultdict(list)
    for place, op in enumerate(ops):
        if not op.is_gate or op.name == "cx":
            for wire, axis in zip(op.qubits, (_Z, _X) * len(op.qubits), strict=False):
                uses[wire].append(_Use(names[wire][axis] if op.is_gate else -1, None, ()))
            continue
        wire, axis = op.qubits[0], _Y if op.name == "h" else AXES.index(op.name)
        if op.angles and not is_clifford(op.angles[0]):
            uses[wire].append(
                _Use(names[wire][axis], place if is_general(op.angles[0]) else None, names[wire])
            )
        elif not op.angles or op.angles[0] % 1:  # type: ignore[operator]
            names[wire] = tuple(names[wire][(2 * axis - each) % 3] for each in range(3))
    return list(uses.values())


def as_tilt(op: Op, tilt: Tilt, distance: float) -> tuple[Edit, float]:
    """The rotation with two new ones that folding merges into its neighbours, and the distance of that."""
    (angle,), shift = op.angles, tilt.before - _Z
    assert isinstance(angle, Fraction)
    odd = Fraction(tilt.before != tilt.after, 2)  # a quarter turn takes one neighbour's axis to the other's
    exact = round(angle - odd) + odd
    gates, distance = tilted(AXES[(AXES.index(op.name) - shift) % 3], angle - exact, distance)
    turned = [Op(AXES[(AXES.index(gate.name) + shift) % 3], op.qubits, gate.angles) for gate in gates]
    return Edit([op], [*turned, op._replace(angles=(exact,))]), distance
