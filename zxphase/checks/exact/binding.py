"""Arbitrary but repeatable values for variables. A difference at any values is a difference."""

import math
import random
from dataclasses import replace
from typing import cast

from zxphase.checks.algebra.paulis import Rotation
from zxphase.checks.exact.folding import Residue
from zxphase.checks.exact.lowering import half_turns
from zxphase.core.angles import Angle, Monomial, Symbolic


def _value(monomial: Monomial) -> float:
    return math.prod(random.Random(name).uniform(0.5, 1) ** power for name, power in monomial)


def bind_angle(angle: Angle) -> float:
    if isinstance(angle, Symbolic):
        return sum(float(factor) * _value(monomial) for monomial, factor in angle.terms)
    return half_turns(angle)


def bind_residue(residue: Residue) -> Residue:
    """The residue without tags. All of them must be variables."""

    def bind(rotation: Rotation) -> Rotation:
        if rotation.tag is None:
            return rotation
        monomial, _ = cast(tuple[Monomial, None], rotation.tag.label)
        return Rotation(rotation.axis, rotation.angle * _value(monomial))

    return replace(residue, early=list(map(bind, residue.early)), late=list(map(bind, residue.late)))
