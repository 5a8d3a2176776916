"""Rotations under many controls, with as few or as many borrowed qubits as there are.

As in `commutators`, a flip under the first controls stands between two half rotations under the rest. Each
borrowed qubit lets the flip take one or two more controls, at 8 CNOTs each (Maslov, arXiv:1508.03273). The
halves cancel unless the first controls are all 1, so they may use those as clean ancillas, at 12 CNOTs for
each further control (Khattar and Gidney, arXiv:2407.17966).

`ends` is how many controls meet one qubit at each end of a ladder: 3 take fewer gates, and 2 fewer SWAPs.
"""

from collections.abc import Sequence

from zxphase.core.angles import Angle
from zxphase.core.gates import ONE, inverse
from zxphase.core.program import Op
from zxphase.synthesis.controls.commutators import controlled_rz, relative_toffoli


def turn_under(
    angle: Angle, controls: Sequence[int], target: int, idle: Sequence[int], ends: int
) -> list[Op]:
    """Rz of the target where all controls are 1. The `idle` qubits are borrowed in their order."""
    split = flipping(len(controls), len(idle), ends)
    if split < 2:
        return controlled_rz(angle, controls, target, [])
    half, flip = halves(angle, controls[:split], controls[split:], target, idle, ends)
    return [*half, *flip, *inverse(half), *inverse(flip)]


def flipping(controls: int, idle: int, ends: int) -> int:
    """How many of the controls go to the flip."""
    return min(2 * idle + ends, max(controls - ends, (controls + 1) // 2)) if controls > 3 else 0


def halves(
    angle: Angle, first: Sequence[int], rest: Sequence[int], target: int, idle: Sequence[int], ends: int
) -> tuple[list[Op], list[Op]]:
    """Half the rotation under the `rest`, and the flip under the `first`."""
    joining, joined = joined_controls(rest, first, ends)
    half = [*joining, *controlled_rz(angle / 2, joined, target, []), *inverse(joining)]
    core, others = first[:ends], list(first[ends:])
    rungs, descent = [*idle[: len(others)], target], []
    for rung in reversed(range(1, len(rungs))):
        # Of the Toffolis before and after a rung, the parts after the last gate from below cancel.
        if len(others) > rung:
            descent += relative_toffoli([rungs[rung - 1], others.pop(), others.pop()], rungs[rung])[:10]
        else:
            descent += relative_toffoli([rungs[rung - 1], others.pop()], rungs[rung])[:5]
    return half, [*descent, *relative_toffoli(core, rungs[0]), *inverse(descent)]


def joined_controls(controls: Sequence[int], ones: Sequence[int], ends: int) -> tuple[list[Op], list[int]]:
    """Gates after which a few qubits are all 1 exactly if the controls were, given that `ones` were.

    Once two controls are joined in one qubit, they are known to be 1 wherever it matters. One of them then
    takes the next two, and the other all that follows those.
    """
    ops: list[Op] = []

    def join(first: int, second: int, ancilla: int) -> int:
        ops.extend([Op("rx", (ancilla,), (ONE,)), *relative_toffoli([first, second], ancilla)])
        return ancilla

    waiting, results, known = list(controls), list[int](), [(ones[-2], ones[-1])]
    while len(results) + len(waiting) > ends and len(waiting) > 1:
        known.append((waiting.pop(0), waiting.pop(0)))
        results.append(join(*known[-1], known[-2][1]))
    results += waiting
    while len(results) > ends:
        last, before = results.pop(), results.pop()
        results.append(join(before, last, known[len(results)][0]))
    return ops, results
