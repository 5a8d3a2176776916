"""Lowering to the axis form, with rotations about one Pauli operator merged, across Hadamards too.

Reference: Zhang and Chen, "Optimizing T gates in Clifford+T circuit as pi/4 rotations around Paulis" (2019).
"""

from collections import defaultdict
from collections.abc import Container
from fractions import Fraction

import numpy as np

from zxphase.core.angles import Angle, is_t_like
from zxphase.core.axis_form import (
    BOUNDARY,
    GATE,
    ITEM,
    NOWHERE,
    ROTATION,
    Boundary,
    Items,
    SideTable,
    X,
    Y,
    Z,
)
from zxphase.core.pauli_frame import PauliFrame, is_negative, rotations_in
from zxphase.core.program import Op
from zxphase.simplify.fences import gather_fences, split_closing

_MANY = -1  # in place of a qubit, for the operators on more than two
_ROUNDING = 2e-15  # what is left of sums like 0.1 + 0.2 - 0.3, in units of pi


def fold(ops: list[Op], qubits: int, t_limit: int) -> tuple[Items, SideTable]:
    """The folded circuit. It has at most `t_limit` T gates if `ops` has."""
    items, side_table = _Folder(qubits, may_make_t=True).run(ops)
    if sum(map(is_t_like, side_table.rotations)) > t_limit:  # pi/8 + pi/8 is a new T gate
        return _Folder(qubits, may_make_t=False).run(ops)
    return items, side_table


def _sum(first: Angle, second: Angle) -> Angle:
    total = first + second
    if isinstance(total, Fraction) and total.denominator > 1 << 40:
        nearest = Fraction(round(2 * total), 2)
        if abs(total - nearest) < _ROUNDING:
            return nearest
    return total


def _few_qubits(operator: tuple[int, int]) -> list[int]:
    """The qubits of an operator on one or two. Only what touches those can block it."""
    support = operator[0] | operator[1]
    if support.bit_count() > 2:
        return []
    return [support.bit_length() - 1, (support & -support).bit_length() - 1][: support.bit_count()]


class _Folder:
    def __init__(self, qubits: int, may_make_t: bool) -> None:
        self.qubits, self.may_make_t = qubits, may_make_t
        self.frame = PauliFrame(range(qubits))
        self.axes = [[0, X, Z, Y] for _ in range(qubits)]  # each real axis of a wire, as the items call it
        self.items: list[tuple[int, ...] | None] = []
        self.rotations: list[Angle] = []
        self.boundaries: list[Boundary] = []
        self.open: dict[int, tuple[int, int]] = {}  # item index -> operator, of rotations and boundaries
        self.touching: dict[int, list[int]] = defaultdict(list)  # the same indices, by qubit
        self.latest: dict[tuple[int, int], list[int]] = {}  # the rotations' indices, by operator

    def run(self, ops: list[Op]) -> tuple[Items, SideTable]:
        body, closing = split_closing(ops)
        self._boundary(tuple(range(self.qubits)), None)
        for op in gather_fences(body, self.qubits):
            if not op.is_gate:
                self._boundary(op.qubits, op, op.qubits if op.destination else ())
            elif op.angles:
                for axis, slot in rotations_in(op):
                    self._rotate(op.qubits[0], axis, op.angles[slot])
            else:
                self._clifford(op)
        self._boundary(tuple(range(self.qubits)), None, {op.qubits[0] for op in closing if op.destination})
        items = np.array([item for item in self.items if item], dtype=ITEM)
        return items, SideTable(self.qubits, self.rotations, self.boundaries, closing)

    def _clifford(self, gate: Op) -> None:
        self.frame.apply(gate)
        first, last = gate.qubits[0], gate.qubits[-1]
        axes = self.axes[last]
        if gate.name == "h":
            axes[X], axes[Z] = axes[Z], axes[X]
        else:
            self.items.append(
                (GATE, first, self.axes[first][Z], last, axes[X if gate.name == "cx" else Z], 0)
            )

    def _boundary(self, wires: tuple[int, ...], fence: Op | None, measured: Container[int] = ()) -> None:
        if len(wires) == self.qubits:
            self.open.clear()
            self.latest.clear()
        for wire in wires:
            partner = sum(wires) - wire if fence and fence.needs_edge else NOWHERE
            for axis in X, Z:
                self._record(self.frame.operator(wire, axis)[:2])
                self.items.append((BOUNDARY, wire, self.axes[wire][axis], partner, 0, len(self.boundaries)))
                acting = fence if wire == wires[-1] and axis == Z else None
                negative = is_negative(self.frame.operator(wire, axis))
                self.boundaries.append(Boundary(wire, axis, negative, acting, axis == Z and wire in measured))

    def _rotate(self, wire: int, axis: int, angle: Angle) -> None:
        if isinstance(angle, Fraction) and angle.denominator <= 2:
            return self._turn(wire, axis, angle)
        pauli = self.frame.operator(wire, axis)
        operator, negative = pauli[:2], is_negative(pauli)
        angle = self._absorb_earlier(operator, -angle if negative else angle)
        if isinstance(angle, Fraction) and angle.denominator <= 2:
            return self._turn(wire, axis, -angle if negative else angle)
        self._record(operator)
        self.latest.setdefault(operator, []).append(len(self.items))
        self.items.append((ROTATION, wire, self.axes[wire][axis], NOWHERE, 0, len(self.rotations)))
        self.rotations.append(angle)

    def _turn(self, wire: int, axis: int, angle: Fraction) -> None:
        self.frame.turn(wire, axis, 2 * angle.numerator // angle.denominator)
        if angle.denominator == 2:
            axes, first, second = self.axes[wire], axis % 3 + 1, (axis + 1) % 3 + 1
            axes[first], axes[second] = axes[second], axes[first]

    def _record(self, operator: tuple[int, int]) -> None:
        """Note the operator of the next item."""
        self.open[len(self.items)] = operator
        for qubit in _few_qubits(operator) or [_MANY]:
            self.touching[qubit].append(len(self.items))

    def _is_blocked(self, operator: tuple[int, int], since: int) -> bool:
        x, z = operator
        qubits = _few_qubits(operator)
        for indices in [self.touching[qubit] for qubit in (*qubits, _MANY)] if qubits else [self.open]:
            for index in reversed(indices):
                if index <= since:
                    break
                other_x, other_z = self.open.get(index, (0, 0))
                if (x & other_z ^ z & other_x).bit_count() & 1:
                    return True
        return False

    def _absorb_earlier(self, operator: tuple[int, int], angle: Angle) -> Angle:
        """Remove the last rotation about `operator` if it commutes this far, and return the joint angle."""
        earlier = self.latest.get(operator)
        if not earlier:
            return angle
        if self._is_blocked(operator, earlier[-1]):
            return angle
        item = self.items[earlier[-1]]
        assert item is not None
        previous = self.rotations[item[-1]]
        total = _sum(previous, angle)
        if not self.may_make_t and is_t_like(total) and not (is_t_like(previous) or is_t_like(angle)):
            return angle
        self.rotations[item[-1]] = Fraction(0)
        self.items[earlier[-1]] = None
        del self.open[earlier.pop()]
        return total
