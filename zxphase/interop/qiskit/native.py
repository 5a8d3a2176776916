"""Spelling a gate list for a target, where Qiskit's translation would do badly or fail."""

import math
from collections.abc import Collection
from fractions import Fraction

from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import Target

from zxphase.core.angles import Angle
from zxphase.core.gates import rotation_names
from zxphase.core.program import Op
from zxphase.devices.device import GateSet
from zxphase.devices.qiskit_targets import gates_of
from zxphase.settings.options import ENTANGLERS, PAIR_ROTATIONS, gate_set_fault
from zxphase.synthesis.words.spelling import EIGHTHS

_VENDORS = {"gpi2", "rxpi2"}


def angled_gates(target: Target | None, qubits: int) -> set[str]:
    """The target's gates on so many qubits that take an angle."""
    names = target.operation_names if target else ()
    gates = (target.operation_from_name(name) for name in names if target)
    return {
        gate.name for gate in gates if isinstance(gate, Gate) and gate.params and gate.num_qubits == qubits
    }


def is_discrete(target: Target | None) -> bool:
    return bool(target and target.operation_names) and not angled_gates(target, 1)


def rzz_range(target: Target | None) -> tuple[Fraction, Fraction] | None:
    gates = gates_of(target) if target else None
    return gates.ranges.get("rzz") if gates else None


def searched_gates(target: Target | None, zz_angles: Collection[Angle]) -> GateSet | None:
    """The gates for zxphase to write, if the target has more than a CNOT's equal. Qiskit does the rest.

    Where `rzz` has a range, a symbolic one must have one of the `zz_angles`, which the user keeps in it.
    """
    if is_discrete(target) or not (own := gates_of(target) if target else None):
        return None
    pairs = set(own.names.intersection(ENTANGLERS))
    own = own._replace(in_range=frozenset(zz_angles))
    if (own.names & _VENDORS or own.names != own.free_names) and not gate_set_fault(own.free_names):
        return own  # Qiskit cannot merge such gates
    if angled_gates(target, 2) & get_standard_gate_name_mapping().keys() and pairs.isdisjoint(PAIR_ROTATIONS):
        pairs.add("rzz")  # Qiskit makes one of its own rotations of it
    if pairs <= {"cx", "cz", "ecr"}:
        return None
    ranges = {name: span for name, span in own.ranges.items() if name in pairs}
    return own._replace(names=frozenset({"rz", "rx", "ry", *pairs}), ranges=ranges)


def spelled_for(target: Target | None, ops: list[Op], basis: str | None = None) -> tuple[list[Op], float]:
    """The gates, under Qiskit's names, and the phase that they lack."""
    return (
        _by_name(ops, rotation_names(basis) if basis else {}) if basis or is_discrete(target) else (ops, 0.0)
    )


def _by_name(ops: list[Op], names: dict[tuple[str, Fraction], str]) -> tuple[list[Op], float]:
    named, phase = [], 0.0
    for op in ops:
        angle = op.angles[0] if op.is_gate and len(op.angles) == 1 else None
        if isinstance(angle, Fraction) and angle.denominator in (1, 2, 4):
            change = {"rz": (), "rx": ("h",), "ry": ("sdg", "h")}[op.name]
            back = ("h", "s")[: len(change)]
            own = names.get((op.name, angle % 2))
            word = (own,) if own else (*change, *EIGHTHS[int(4 * angle) % 8], *back)
            named += [Op(name, op.qubits) for name in word]
            phase -= math.pi * float(angle) / 2
        else:
            named.append(op)
    return named, phase
