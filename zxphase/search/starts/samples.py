"""A few short slices of a long circuit, on which a method is tried before it runs on all of it."""

from typing import TypeVar

from zxphase.limits import Limits

_Step = TypeVar("_Step")
_PLACES = 0.1, 0.5, 0.9
_LENGTH = 1200


def samples_of(steps: list[_Step]) -> list[list[_Step]]:
    """None if the circuit is so short that they would save nothing."""
    if not Limits.sampled_steps.allows(len(steps)):
        return []
    return [steps[(start := int(place * (len(steps) - _LENGTH))) : start + _LENGTH] for place in _PLACES]
