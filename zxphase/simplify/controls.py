"""Dropping controls that are not needed: in A B A^-1 under a control, only B needs it.

Where the control is 0, all that it controls vanishes. Two gates that undo each other may lose it, if all
between them on their qubits cancels then. That leaves a controlled subcircuit with controls on little but
its rotations.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable

from zxphase.core.angles import reduced
from zxphase.core.controlled import is_diagonal
from zxphase.core.gates import inverse
from zxphase.core.program import Op, mapped
from zxphase.settings.limits import Limits

_ROUNDS = 4


def without_needless_controls(ops: list[Op]) -> list[Op]:
    """The same operations, some factors with fewer controls; or else `ops` itself."""
    factors = [op for op in ops if is_diagonal(op) and not op.condition and len(op.qubits) > 1]
    counts = Counter(map(_key, factors))
    paired = [op for op in factors if counts[undoing := _key(*inverse([op]))] > (undoing == _key(op))]
    controls = sorted({qubit for op in paired for qubit in _controls(op)})
    Limits.control_scans.require(len(controls) * len(ops))
    for control in controls:
        if freed := _freed(ops, control):
            ops = [
                op._replace(qubits=tuple(qubit for qubit in op.qubits if qubit != control))
                if index in freed
                else op
                for index, op in enumerate(ops)
            ]
    return ops


def _controls(factor: Op) -> tuple[int, ...]:
    return factor.qubits if factor.name == "phase" else factor.qubits[:-1]


def _key(op: Op) -> Hashable:
    """The same for equal operators, and for no fence."""
    if not is_diagonal(op) or op.condition:
        return (op.name, op.qubits, tuple(map(reduced, op.angles))) if op.is_gate else object()
    angle = reduced(op.angles[0] if op.name == "phase" else op.angles[0] / 2)
    return op.name, frozenset(_controls(op)), op.qubits[len(_controls(op)) :], angle


def _freed(ops: list[Op], control: int) -> set[int]:
    """The indices of the factors that can do without this control."""
    keys = mapped(
        lambda op: (_key(op), _key(*inverse([op])) if not (op.opaque or op.condition) else None), ops
    )
    tried = {
        index
        for index, op in enumerate(ops)
        if _vanishes(op, control) and is_diagonal(op) and len(op.qubits) > 1
    }
    matched, left = set[int](), tried
    for _ in range(_ROUNDS):
        # A factor that stays is in the way of others. It keeps its control, and so vanishes.
        counts = Counter(keys[index][0] for index in left)
        lone = {
            k for k in left if not counts[keys[k][1]] or (keys[k][0] == keys[k][1] and counts[keys[k][0]] % 2)
        }
        narrowest = min((len(ops[index].qubits) for index in left), default=0)
        tried = tried - (
            lone if lone or left is tried else {k for k in left if len(ops[k].qubits) == narrowest}
        )
        if not (left := tried - (matched := _cancelled(ops, keys, control, tried) & tried)):
            break
    return matched


def _vanishes(op: Op, control: int) -> bool:
    """Whether the operation does nothing but for a phase where the control is 0."""
    if is_diagonal(op):
        return control in _controls(op) and not op.condition
    return op.is_gate and control in {"rz": op.qubits, "cz": op.qubits, "cx": op.qubits[:1]}.get(op.name, ())


def _cancelled(
    ops: list[Op], keys: list[tuple[Hashable, Hashable]], control: int, tried: set[int]
) -> set[int]:
    stacks, cancelled = defaultdict[int, list[int]](list), set()
    for index, op in enumerate(ops):
        if control in op.qubits and index not in tried:
            if not _vanishes(op, control):  # its value may change
                stacks.clear()
            continue
        wires = [stacks[qubit] for qubit in op.qubits if qubit != control]
        tops = {stack[-1] if stack else None for stack in wires}
        if len(tops) == 1 and (top := tops.pop()) is not None and keys[top][0] == keys[index][1]:
            cancelled |= {index, *(stack.pop() for stack in wires)}
        else:
            for stack in wires:
                stack.append(index)
    return cancelled
