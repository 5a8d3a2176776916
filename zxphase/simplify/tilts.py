"""The rotations that need only tilt an axis, since general rotations on both sides make up the rest."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from zxphase.core.chain import Edit
from zxphase.core.program import Op, mapped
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
    for place, (op, (kind, axis)) in enumerate(zip(ops, mapped(_kind, ops), strict=True)):
        if kind == "turn":
            own = names[op.qubits[0]]
            names[op.qubits[0]] = own[2 * axis % 3], own[(2 * axis - 1) % 3], own[(2 * axis - 2) % 3]
        elif kind != "Pauli":
            for wire in op.qubits:
                name = -1 if kind == "fence" else names[wire][axis]
                uses[wire].append(_Use(name, place if kind == "general" else None, names[wire]))
                axis = _X  # of a CNOT's target
    return list(uses.values())


def _kind(op: Op) -> tuple[str, int]:
    """With its axis. A turn is a Clifford that exchanges the other two."""
    if not op.is_gate:
        return "fence", _Z
    if not op.angles:
        return ("turn", _Y) if op.name == "h" else ("exact", _Z)
    kinds = {1: "Pauli", 2: "turn", 4: "exact"}
    return kinds.get(getattr(op.angles[0], "denominator", 0), "general"), AXES.index(op.name)


def as_tilt(op: Op, tilt: Tilt, distance: float) -> tuple[Edit, float]:
    """The rotation with two new ones that folding merges into its neighbours, and the distance of that."""
    (angle,), shift = op.angles, tilt.before - _Z
    assert isinstance(angle, Fraction)
    odd = Fraction(tilt.before != tilt.after, 2)  # a quarter turn takes one neighbour's axis to the other's
    exact = round(angle - odd) + odd
    gates, distance = tilted(AXES[(AXES.index(op.name) - shift) % 3], angle - exact, distance)
    turned = [Op(AXES[(AXES.index(gate.name) + shift) % 3], op.qubits, gate.angles) for gate in gates]
    return Edit([op], [*turned, op._replace(angles=(exact,))]), distance
