"""Removing the gates that a known stabilizer makes trivial.

A stabilizer of the zero qubits lasts until a rotation anticommutes with it. It comes back if that rotation
merges with later ones into a Clifford, as the T gates of a Toffoli on constants do.
"""

from collections import defaultdict
from collections.abc import Collection
from functools import reduce
from operator import xor

from zxphase.core.angles import Angle, is_clifford
from zxphase.core.gates import ONE
from zxphase.core.program import Op
from zxphase.paulis.axis_form import X, Z
from zxphase.paulis.bit_vectors import members
from zxphase.paulis.pauli_frame import Pauli, PauliFrame, is_negative, rotations_in


def without_trivial_gates(ops: list[Op], qubits: int, zero: Collection[int]) -> list[Op]:
    """Gates that do the same, up to a phase, where these qubits start in zero."""
    start, waiting, kept = _KnownStart(qubits, zero), ops[::-1], []
    while waiting:
        op = waiting.pop()
        if _is_zz_term(op, waiting[-2:]) and start.value(op.qubits[0], X) is not None:
            op = waiting[-2] = Op(
                "cx", op.qubits[::-1]
            )  # the term is symmetric; this way its first gate goes
            waiting[-1] = waiting[-1]._replace(qubits=op.qubits[1:])
        for gate in start.in_place_of(op):
            start.apply(gate)
            kept.append(gate)
    return kept


def _is_zz_term(op: Op, following: list[Op]) -> bool:
    if not (op.is_gate and op.name == "cx" and following[:1] == [op] and len(following) == 2):
        return False
    return following[1].is_gate and following[1].name == "rz" and following[1].qubits == op.qubits[1:]


class _KnownStart:
    """A circuit as rotations of its inputs, and then a Clifford."""

    def __init__(self, qubits: int, zero: Collection[int]) -> None:
        self._frame = PauliFrame(range(qubits))
        self._zero = sum(1 << qubit for qubit in zero)
        self._flips = [0] * qubits  # by input qubit, the bit set of the rotations with X or Y on it
        self._signs = [0] * qubits  # and of those with Z or Y
        self._count = self._alive = 0
        self._turns: defaultdict[tuple[int, int], list[tuple[int, Angle]]] = defaultdict(list)  # by axis

    def value(self, wire: int, axis: int) -> bool | None:
        """Whether a wire's Pauli is -1, or None if it is not known."""
        pauli = self._frame.operator(wire, axis)
        return None if pauli[0] or pauli[1] & ~self._zero or self._clashes(pauli) else is_negative(pauli)

    def in_place_of(self, op: Op) -> list[Op]:
        if not op.is_gate or op.name == "h":
            return [op]
        if op.angles:
            axes = {axis for axis, place in rotations_in(op) if op.angles[place] != 0}
            return [op] if any(self.value(op.qubits[0], axis) is None for axis in axes) else []
        sides = (op.qubits[0], Z), (op.qubits[1], X if op.name == "cx" else Z)
        for known, (wire, axis) in sides, sides[::-1]:
            if (value := self.value(*known)) is not None:
                return [Op("rx" if axis == X else "rz", (wire,), (ONE,))] * value
        return [op]

    def apply(self, op: Op) -> None:
        if not op.is_gate:
            for wire in op.qubits if op.opaque or op.name != "barrier" else ():
                for axis in (Z,) if op.destination else (Z, X):
                    self._record(self._frame.operator(wire, axis))
        elif not op.angles:
            self._frame.apply(op)
        else:
            for axis, place in rotations_in(op):
                self._rotate(op.qubits[0], axis, op.angles[place])

    def _rotate(self, wire: int, axis: int, angle: Angle) -> None:
        if not is_clifford(angle):
            pauli = self._frame.operator(wire, axis)
            sign, turns = -1 if is_negative(pauli) else 1, self._turns[pauli[:2]]
            if turns and not self._clashes(pauli) >> turns[-1][0]:
                index, earlier = turns.pop()
                angle += earlier * sign
                self._alive ^= 1 << index
            if not is_clifford(angle):
                turns.append((self._count, angle * sign))
                self._record(pauli)
                return
        self._frame.turn(wire, axis, int(2 * angle))  # type: ignore[arg-type]

    def _record(self, pauli: Pauli) -> None:
        bit = 1 << self._count
        for columns, qubits in (self._flips, pauli[0]), (self._signs, pauli[1]):
            for qubit in members(qubits):
                columns[qubit] |= bit
        self._count, self._alive = self._count + 1, self._alive | bit

    def _clashes(self, pauli: Pauli) -> int:
        columns = [*(self._signs[q] for q in members(pauli[0])), *(self._flips[q] for q in members(pauli[1]))]
        return reduce(xor, columns, 0) & self._alive
