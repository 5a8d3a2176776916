"""Z rotations and phases under any number of controls, without new qubits.

One identity does the work. If M flips the target when some of the controls are 1, then M Rz(-a/2) M' Rz(a/2)
under the other controls is Rz(a) under all of them (M' is the inverse). Whatever else M does is undone, so it
may add phases and scramble idle qubits. Those are borrowed in any state, and are given back as they were.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from zxphase.core.angles import Angle
from zxphase.core.gates import ONE, STANDARD_GATES, inverse
from zxphase.core.input_limits import MAX_GATES, require_at_most
from zxphase.core.program import Op

_FLIPS = {1: ("cx", 1), 2: ("rccx", 3), 3: ("rc3x", 6)}  # by their controls, with their CNOTs
_TRY_EVERY_SPLIT = 16  # controls


def by_commutators(factor: Op, idle: Sequence[int]) -> list[Op]:
    """A `phase` or a `turn`, up to global phase."""
    if factor.name == "phase":
        return controlled_phase(factor.angles[0], factor.qubits, idle)
    return controlled_rz(factor.angles[0], factor.qubits[:-1], factor.qubits[-1], idle)


def controlled_phase(angle: Angle, qubits: Sequence[int], idle: Sequence[int]) -> list[Op]:
    """The phase `angle` on the state in which all the qubits are 1."""
    count = len(qubits)
    is_sign = isinstance(angle, Fraction) and angle % 2 == 1
    if is_sign and count in (2, 3):
        return STANDARD_GATES["cz" if count == 2 else "ccz"].lower(*qubits)
    cost = sum(_plan(controls, len(idle) + count - 1 - controls)[0] for controls in range(count))
    if is_sign and idle and _plan(count, len(idle) - 1)[0] < cost:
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
        return gray_code(angle, controls, target)
    first, rest = controls[:split], controls[split:]
    flip = relative_flip(first, target, idle, rest)
    half = controlled_rz(angle / 2, rest, target, [*first, *idle])
    return [*half, *flip, *inverse(half), *inverse(flip)]


def gray_code(angle: Angle, controls: Sequence[int], target: int) -> list[Op]:
    """Visit each parity of the controls on the target, at one CNOT each."""
    share = angle / 2 ** len(controls)
    ops = []
    for step in range(1, 2 ** len(controls) + 1):
        changed = min((step & -step).bit_length(), len(controls)) - 1
        ops += [Op("rz", (target,), (share if step % 2 else -share,)), Op("cx", (controls[changed], target))]
    return ops


def relative_flip(controls: Sequence[int], target: int, idle: Sequence[int], kept: Sequence[int]) -> list[Op]:
    """A Toffoli up to phases, which may scramble the `idle` qubits but only borrow the `kept` ones."""
    if len(controls) > len(idle) + 3:
        change = Op("h", (target,))
        return [change, *controlled_rz(ONE, controls, target, [*kept, *idle]), change]
    ladder = [*idle[: max(len(controls) - 3, 0)], target]
    core = STANDARD_GATES[_FLIPS[len(controls[:3])][0]].lower(*controls[:3], ladder[0])
    descent = []
    for rung in reversed(range(1, len(ladder))):
        # Of the Toffolis before and after a rung, the halves that face each other cancel.
        descent += STANDARD_GATES["rccx"].lower(ladder[rung - 1], controls[rung + 2], ladder[rung])[:5]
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
            flip = _FLIPS[min(split, 3)][1] + 4 * max(split - 3, 0)
        plans.append((2 * flip + 2 * _plan(rest, idle + split)[0], split))
    return min(plans)
