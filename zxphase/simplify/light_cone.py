"""Removing the gates that cannot reach what is read, by commutation and not only by wires."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from zxphase.core.angles import is_clifford
from zxphase.core.controlled import as_factors, is_diagonal
from zxphase.core.program import Op
from zxphase.paulis.axis_form import X, Z
from zxphase.paulis.pauli_frame import rotations_in


def within_light_cone(ops: list[Op], reads: Iterable[Mapping[int, str]]) -> list[Op]:
    """The operations without the gates that commute with these Paulis and with all that is kept after them.

    Every fence stays and counts as read. A whole gate stays or goes as one.
    """
    cone = _Cone()
    for pauli in reads:
        cone.add({qubit: (letter != "Z", letter != "X") for qubit, letter in pauli.items()})
    return [op for op in reversed(ops) if cone.is_changed_by(as_factors([op]))][::-1]


class _Cone:
    """The Paulis that matter, moved back to the gate at hand. Each has a bit in `x[q]` and in `z[q]`."""

    def __init__(self) -> None:
        self._x: defaultdict[int, int] = defaultdict(int)
        self._z: defaultdict[int, int] = defaultdict(int)
        self._size = 0

    def add(self, pauli: Mapping[int, tuple[bool, bool]]) -> None:
        for qubit, (has_x, has_z) in pauli.items():
            self._x[qubit] |= has_x << self._size
            self._z[qubit] |= has_z << self._size
        self._size += 1

    def is_changed_by(self, ops: list[Op]) -> bool:
        """Move back past one gate, or the factors of one. Their changes of basis cancel."""
        is_whole = any(map(is_diagonal, ops))
        changes = [(self._pass(op), op) for op in reversed(ops)]
        return any(changed for changed, op in changes if not (is_whole and is_clifford_gate(op)))

    def _pass(self, op: Op) -> bool:
        x, z = self._x, self._z
        if not op.is_gate:
            if is_diagonal(op) and not op.condition and not any(x[qubit] for qubit in op.qubits):
                return False
            for qubit in op.qubits if op.opaque or op.name != "barrier" else ():
                self.add({qubit: (False, True)})
                if not (is_diagonal(op) or op.destination):
                    self.add({qubit: (True, False)})
            return True
        first, last = op.qubits[0], op.qubits[-1]
        if op.name == "h":
            x[first], z[first] = z[first], x[first]
            return bool(x[first] or z[first])
        if not op.angles:
            moved, moving = (x, z) if op.name == "cx" else (z, x)
            moved[last] ^= x[first]
            z[first] ^= moving[last]
            return bool(x[first] or moving[last])
        changed = False
        for axis, place in reversed(rotations_in(op)):
            has_x, has_z, angle = axis != Z, axis != X, op.angles[place]
            if angle == 0 or not (clashes := (z[first] if has_x else 0) ^ (x[first] if has_z else 0)):
                continue
            changed = True
            if not is_clifford(angle):
                self.add({first: (has_x, has_z)})
            elif not is_clifford(angle / 2):
                x[first] ^= clashes * has_x
                z[first] ^= clashes * has_z
        return changed


def is_clifford_gate(op: Op) -> bool:
    return op.is_gate and all(map(is_clifford, op.angles))
