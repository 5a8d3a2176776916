"""A few short slices of a long circuit, on which a method is tried before it runs on all of it."""

from typing import TypeVar

from zxphase.settings.limits import Limits

_Step = TypeVar("_Step")
_SAMPLES = 4


def samples_of(steps: list[_Step], length: int = 800) -> list[list[_Step]]:
    """From the start to the end. There are none if the circuit is so short that they save little."""
    if not Limits.sampled_length.allows(len(steps) / (_SAMPLES * length)):
        return []
    starts = (place * (len(steps) - length) // (_SAMPLES - 1) for place in range(_SAMPLES))
    return [steps[start : start + length] for start in starts]
