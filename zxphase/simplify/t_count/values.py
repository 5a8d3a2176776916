"""Merging T gates on wires that hold one value, where it takes Toffolis to see that.

A dirty ancilla is such a wire: the ladder that borrows it gives it back, though its gates change it.
"""

from collections import defaultdict
from fractions import Fraction

from zxphase.core.program import Op
from zxphase.simplify.t_count.path_sum import ONE, Phase, WireValues

_LONGEST = 20_000  # gates in one sum
_WORK_PER_GATE = 150

Merge = dict[int, Fraction]
"""New angles for some gates, by their places."""


def value_merges(ops: list[Op], qubits: int) -> list[Merge]:
    """Any of these can be made. Each moves the T gates on one value to the last of them."""
    phases: list[list[Phase]] = []
    paths, start = None, 0
    for index, op in enumerate(ops):
        if not op.is_gate:
            paths = None
            continue
        if paths is None or index - start > _LONGEST or paths.work > _WORK_PER_GATE * (index - start + 1000):
            paths, start = WireValues(qubits), index
            phases.append(paths.phases)
        _apply(paths, op, index)
    return [merge for found in phases for merge in _merges(found)]


def merged(ops: list[Op], merges: list[Merge]) -> list[Op]:
    angles = {index: angle for merge in merges for index, angle in merge.items()}
    return [
        op._replace(angles=(angles[index],)) if index in angles else op
        for index, op in enumerate(ops)
        if angles.get(index) != 0
    ]


def _apply(paths: WireValues, op: Op, index: int) -> None:
    wires, wire = paths.wires, op.qubits[-1]
    if op.name == "cx":
        paths.cnot(*op.qubits)
    elif op.name == "cz":
        paths.add(paths.times(wires[op.qubits[0]], wires[wire]), 4)
    elif op.name == "h":
        paths.hadamard(wire)
    elif op.name == "u3":
        for name, place in ("rz", 2), ("ry", 0), ("rz", 1):
            _rotate(paths, Op(name, op.qubits, (op.angles[place],)), None)
    else:
        _rotate(paths, op, index)


def _rotate(paths: WireValues, op: Op, index: int | None) -> None:
    (wire,), (angle,) = op.qubits, op.angles
    eighths = int(4 * angle) % 8 if isinstance(angle, Fraction) and 4 % angle.denominator == 0 else None
    if eighths == 0:
        return
    if op.name == "rz":
        paths.add(paths.wires[wire], eighths, None if eighths is None else index)
        return
    if op.name == "ry":
        paths.add(paths.wires[wire], 6)
    if eighths == 4:
        paths.wires[wire] ^= ONE
    else:
        paths.hadamard(wire)
        paths.add(paths.wires[wire], eighths)
        paths.hadamard(wire)
    if op.name == "ry":
        paths.add(paths.wires[wire], 2)


def _merges(phases: list[Phase]) -> list[Merge]:
    by_value = defaultdict(list)
    for phase in phases:
        if phase.gate is not None and phase.eighths is not None:
            sign = -1 if phase.value >= ONE else 1
            by_value[phase.value - ONE].append((phase.gate, sign, phase.eighths))
    merges = []
    for group in by_value.values():
        odd = [(gate, sign) for gate, sign, eighths in group if eighths & 1]
        if len(odd) > 1:
            last, last_sign = odd[-1]
            total = last_sign * sum(sign * eighths for _, sign, eighths in group)
            merges.append(
                {gate: Fraction(0) for gate, _, _ in group} | {last: Fraction((total + 3) % 8 - 3, 4)}
            )
    return merges
