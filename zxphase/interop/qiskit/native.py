"""Spelling a gate list for a target, where Qiskit's translation would do badly or fail."""

import math
from collections.abc import Collection
from fractions import Fraction

from qiskit.circuit import Gate
from qiskit.transpiler import Target

from zxphase.core.angles import Angle, Symbolic
from zxphase.core.program import Op

_HALF = Fraction(1, 2)
_EIGHTH_TURNS = ((), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",))


def angled_gates(target: Target | None, qubits: int) -> set[str]:
    """The target's gates on so many qubits that take an angle."""
    names = target.operation_names if target else ()
    gates = (target.operation_from_name(name) for name in names if target)
    return {
        gate.name for gate in gates if isinstance(gate, Gate) and gate.params and gate.num_qubits == qubits
    }


def is_discrete(target: Target | None) -> bool:
    return bool(target and target.operation_names) and not angled_gates(target, 1)


def bounds_rzz(target: Target | None) -> bool:
    """IBM takes only angles from 0 to pi/2, and its calibrated targets do not always say so."""
    return target is not None and "rzz" in target and any(target["rzz"].values())


def spelled_for(target: Target | None, ops: list[Op], zz_angles: Collection[Angle]) -> tuple[list[Op], float]:
    """The gates, under Qiskit's names, and the phase that they lack.

    Where `rzz` is bounded, a symbolic one must have one of the `zz_angles`, which the user keeps in range.
    """
    if is_discrete(target):
        return _by_name(ops)
    if pair_gates := angled_gates(target, 2):
        name = "rxx" if "rxx" in pair_gates and "rzz" not in pair_gates else "rzz"
        return _with_pair_rotations(ops, name, zz_angles if bounds_rzz(target) else None), 0.0
    return ops, 0.0


def _by_name(ops: list[Op]) -> tuple[list[Op], float]:
    named, phase = [], 0.0
    for op in ops:
        angle = op.angles[0] if op.is_gate and len(op.angles) == 1 else None
        if isinstance(angle, Fraction) and angle.denominator in (1, 2, 4):
            change = {"rz": (), "rx": ("h",), "ry": ("sdg", "h")}[op.name]
            back = ("h", "s")[: len(change)]
            named += [Op(name, op.qubits) for name in (*change, *_EIGHTH_TURNS[int(4 * angle) % 8], *back)]
            phase -= math.pi * float(angle) / 2
        else:
            named.append(op)
    return named, phase


def _with_pair_rotations(ops: list[Op], name: str, allowed: Collection[Angle] | None) -> list[Op]:
    """Two equal CNOTs around one rotation that does not commute with them become one two-qubit rotation."""
    slots = [[op] for op in ops]
    since: dict[int, list[int]] = {}  # for each wire, its last CNOT and the rotations after that
    for index, op in enumerate(ops):
        if op.is_gate and op.name in ("rx", "ry", "rz"):
            since.get(op.qubits[0], []).append(index)
            continue
        trails = [since.pop(wire, []) for wire in op.qubits]
        if not (op.is_gate and op.name == "cx"):
            continue
        if all(trails) and trails[0][0] == trails[1][0] and ops[trails[0][0]] == op:
            clashing = [
                k
                for trail, axis in zip(trails, ("rz", "rx"), strict=True)
                for k in trail[1:]
                if ops[k].name != axis
            ]
            if len(clashing) == 1 and (joint := _pair_rotation(op, ops[clashing[0]], name, allowed)):
                # The other wire's rotations commute with it, so it may stand where the rotation stood.
                slots[trails[0][0]], slots[clashing[0]], slots[index] = [], joint, []
                continue
        since.update({wire: [index] for wire in op.qubits})
    return [op for slot in slots for op in slot]


def _pair_rotation(cnot: Op, rotation: Op, name: str, allowed: Collection[Angle] | None) -> list[Op]:
    angle = rotation.angles[0]
    axes = [rotation.name, "rx"] if rotation.qubits[0] == cnot.qubits[0] else ["rz", rotation.name]
    change = [
        op for wire, axis in zip(cnot.qubits, axes, strict=True) for op in _turning(axis, name[:2], wire)
    ]
    if allowed is not None and isinstance(angle, Symbolic) and angle not in allowed:
        if -angle not in allowed:
            return []
        angle, change = -angle, [*change, Op("rx", cnot.qubits[:1], (Fraction(1),))]
    back = [op._replace(angles=(-op.angles[0],)) for op in reversed(change)]
    return [*change, Op(name, cnot.qubits, (angle,)), *back]


def _turning(axis: str, goal: str, wire: int) -> list[Op]:
    """The quarter turn that takes one axis to another."""
    if axis == goal:
        return []
    (third,) = {"rx", "ry", "rz"} - {axis, goal}
    return [Op(third, (wire,), (_HALF if axis[1] + goal[1] in "xyzx" else -_HALF,))]
