"""What a proof may spend, and what it has used so far."""

import math
from dataclasses import dataclass, field, replace

from zxphase.checks.algebra.paulis import Rotation
from zxphase.checks.verdict import Verification
from zxphase.settings.options import TOLERANCE

_DUST = 4e-12
"""Angles this near a multiple of pi/2 are rounding noise. In units of pi."""

_ARITHMETIC = 1e-10
"""A smaller distance could be the checker's own rounding, so it is no evidence."""


def cost(angle: float) -> float:
    """A bound on the distance of a rotation from the identity, in operator norm."""
    return math.pi / 2 * abs(angle)


@dataclass
class ErrorBudget:
    tolerance: float = TOLERANCE
    error: float = 0.0  # a bound, in operator norm, on all that the proof has rounded away
    partners: dict[int, int] = field(default_factory=dict)  # fences identified across the two circuits
    negligible: float | None = None  # set once the tolerance is being spent: smaller angles go at sight

    def __post_init__(self) -> None:
        self.small = min(self.tolerance / cost(1), 1 / 16)  # no larger angle could be rounded away
        self.dust = _DUST * min(1, self.tolerance / TOLERANCE)

    @property
    def left(self) -> float:
        return self.tolerance - self.error

    def copy(self) -> "ErrorBudget":
        return replace(self, partners=dict(self.partners))

    def charge(self, angle: float) -> None:
        """Pay for changing one rotation by this angle."""
        self.error += cost(angle)

    def afford(self, angle: float) -> bool:
        """Pay for such a change if the tolerance has room for it."""
        affordable = cost(angle) <= self.left
        if affordable:
            self.charge(angle)
        return affordable

    def identify(self, mark: Rotation, other: Rotation) -> bool:
        """Take two fences to be the same one, unless either is already taken for another."""
        partners, first, second = self.partners, mark.owner, other.owner
        if mark.angle + other.angle or first * second > 0:
            return False
        if partners.get(first, second) != second or partners.get(second, first) != first:
            return False
        partners[first], partners[second] = second, first
        return True

    def proof(self, reason: str, distance: float = 0.0, method: str = "exact") -> Verification | None:
        """The verdict for a residue that is within `distance` of a phase, if that is near enough."""
        bound = self.error + distance
        if not bound <= self.tolerance:
            return None
        return Verification("equal", method, f"{reason}; distance at most {bound:.1e}", bound)

    def refutation(self, evidence: str, distance: float, method: str = "exact") -> Verification | None:
        """The verdict for a residue that is at least `distance` from a phase, if that is far enough."""
        least = distance - self.error
        if not least > self.tolerance + _ARITHMETIC:
            return None
        return Verification("different", method, f"{evidence}; distance at least {least:.1e}", least=least)
