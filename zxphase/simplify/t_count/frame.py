"""Signed Pauli operators, seen from a Clifford circuit's inputs or from its outputs."""

from zxphase.core.angles import is_clifford
from zxphase.core.program import Op
from zxphase.paulis.axis_form import X, Z
from zxphase.paulis.pauli_frame import ROTATION_AXES, PauliFrame, is_negative
from zxphase.simplify.t_count.rotations import TimedRotation, clash, product_phase


def is_rotation(op: Op) -> bool:
    return bool(op.angles) and not is_clifford(op.angles[0])


class InterleavedFrame:
    def __init__(self, qubits: int) -> None:
        self._qubits = qubits
        self._frame = PauliFrame(range(0, 2 * qubits, 2))  # every other bit, so that X and Z parts interleave

    def apply(self, op: Op) -> None:
        if not op.angles:
            self._frame.apply(op)
        else:
            self._frame.turn(op.qubits[0], ROTATION_AXES[op.name], int(2 * op.angles[0]))  # type: ignore[arg-type]

    def at_input(self, op: Op, time: int) -> TimedRotation:
        """A rotation gate that follows the circuit, as one that precedes it."""
        axis, negative = self._operator(op.qubits[0], ROTATION_AXES[op.name])
        return TimedRotation(axis, -op.angles[0] if negative else op.angles[0], time)

    def on_wires(self, rotation: TimedRotation) -> TimedRotation:
        """A rotation that precedes the circuit, as one that follows it."""
        local = image = phase = 0
        for wire in range(self._qubits):
            has_x, has_z = (clash(rotation.axis, self._operator(wire, axis)[0]) for axis in (Z, X))
            if part := X * has_x + Z * has_z:
                factor, negative = self._operator(wire, part)
                phase += product_phase(image, factor) + 2 * negative
                local, image = local | part << 2 * wire, image ^ factor
        return TimedRotation(local, -rotation.angle if phase & 2 else rotation.angle, rotation.time)

    def _operator(self, wire: int, axis: int) -> tuple[int, bool]:
        pauli = self._frame.operator(wire, axis)
        return pauli[0] | pauli[1] << 1, is_negative(pauli)
