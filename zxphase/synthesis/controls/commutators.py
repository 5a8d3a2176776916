"""Z rotations and phases under any number of controls, without new qubits.

One identity does the work. If M flips the target when some of the controls are 1, then M Rz(-a/2) M' Rz(a/2)
under the other controls is Rz(a) under all of them (M' is the inverse). Whatever else M does is undone, so it
may add phases and scramble idle qubits. Those are borrowed in any state, and are given back as they were.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from zxphase.core.angles import Angle
from zxphase.core.gates import ONE, STANDARD_GATES, gray_code, inverse
from zxphase.core.input_limits import MAX_GATES, require_at_most
from zxphase.core.program import Op

_FLIP_CNOTS = {1: 1, 2: 3, 3: 6}  # of `relative_toffoli`, by its controls
_TRY_EVERY_SPLIT = 16  # controls


def is_sign(angle: Angle) -> bool:
    return isinstance(angle, Fraction) and angle % 2 == 1


def relative_toffoli(controls: Sequence[int], target: int) -> list[Op]:
    """A Toffoli with up to three controls, up to phases."""
    return STANDARD_GATES[("cx", "rccx", "rc3x")[len(controls) - 1]].lower(*controls, target)


def by_commutators(factor: Op, idle: Sequence[int]) -> list[Op]:
    """A `phase` or a `turn`, up to global phase."""
    if factor.name == "phase":
        return controlled_phase(factor.angles[0], factor.qubits, idle)
    return controlled_rz(factor.angles[0], factor.qubits[:-1], factor.qubits[-1], idle)


def controlled_phase(angle: Angle, qubits: Sequence[int], idle: Sequence[int]) -> list[Op]:
    """The phase `angle` on the state in which all the qubits are 1."""
    count = len(qubits)
    if is_sign(angle) and count in (2, 3):
        return STANDARD_GATES["cz" if count == 2 else "ccz"].lower(*qubits)
    cost = sum(_plan(controls, len(idle) + count - 1 - controls)[0] for controls in range(count))
    if is_sign(angle) and idle and _plan(count, len(idle) - 1)[0] < cost:
        return controlled_rz(Fraction(2), qubits, idle[0], idle[1:])  # a whole turn is a sign
    require_at_most(2 * cost, MAX_GATES, "gates after expansion")
    ops = []
    for top in reversed(range(count)):
        ops += controlled_rz(angle, qubits[:top], qubits[top], [*qubits[top + 1 :], *idle])
        angle /= 2
    return ops


def controlled_rz(angle: Angle, controls: Sequence[int], target: int, idle: Sequence[int]) -> list[Op]:
    if len(controls) <= 1:
        return STANDARD_GATES["crz" if controls else "rz"].lower(angle, *controls, target)
    split = _plan(len(controls), len(idle))[1]
    if not split:
        return gray_code(angle, [*controls, target])
    first, rest = controls[:split], controls[split:]
    flip = relative_flip(first, target, idle, rest)
    half = controlled_rz(angle / 2, rest, target, [*first, *idle])
    return [*half, *flip, *inverse(half), *inverse(flip)]


def relative_flip(controls: Sequence[int], target: int, idle: Sequence[int], kept: Sequence[int]) -> list[Op]:
    """A Toffoli up to phases, which may scramble the `idle` qubits but only borrow the `kept` ones."""
    if len(controls) > len(idle) + 3:
        change = Op("h", (target,))
        return [change, *controlled_rz(ONE, controls, target, [*kept, *idle]), change]
    ladder = [*idle[: max(len(controls) - 3, 0)], target]
    core = relative_toffoli(controls[:3], ladder[0])
    descent = []
    for rung in reversed(range(1, len(ladder))):
        # Of the Toffolis before and after a rung, the halves that face each other cancel.
        descent += relative_toffoli([ladder[rung - 1], controls[rung + 2]], ladder[rung])[:5]
    return [*descent, *core, *inverse(descent)]


def _plan(controls: int, idle: int) -> tuple[int, int]:
    """The fewest CNOTs for a controlled Rz, and how many controls go to the flip; 0 for the Gray code."""
    return _best_split(controls, min(idle, controls))


@cache
def _best_split(controls: int, idle: int) -> tuple[int, int]:
    if controls <= _TRY_EVERY_SPLIT:
        plans, splits = [(2**controls if controls else 0, 0)], list(range(1, controls))
    else:
        plans, splits = [], [controls // 2, min(controls - 2, idle + 3)][: 2 if idle > 3 else 1]
    for split in splits:
        rest = controls - split
        if split > idle + 3:
            flip = _plan(split, idle + rest)[0]
        else:
            flip = _FLIP_CNOTS[min(split, 3)] + 4 * max(split - 3, 0)
        plans.append((2 * flip + 2 * _plan(rest, idle + split)[0], split))
    return min(plans)
