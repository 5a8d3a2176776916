"""Many signed Pauli operators that Clifford gates carry along, as bit sets for each wire."""

from collections.abc import Iterable

from zxphase.core.program import Op
from zxphase.paulis.axis_form import X, Y, Z
from zxphase.paulis.pauli_frame import ROTATION_AXES


class Columns:
    """Operator k has X on a wire if bit k of its `x` is set, Z for `z`, and Y for both."""

    def __init__(self, wires: Iterable[int]) -> None:
        self.x = dict.fromkeys(wires, 0)
        self.z, self.negative = dict(self.x), 0

    def add(self, bit: int, wire: int, axis: int) -> None:
        if axis != Z:
            self.x[wire] |= bit
        if axis != X:
            self.z[wire] |= bit

    def clashes(self, wire: int, axis: int) -> int:
        """The operators that anticommute with an axis of a wire."""
        return self.x[wire] if axis == Z else self.z[wire] if axis == X else self.x[wire] ^ self.z[wire]

    def axes(self, bit: int) -> dict[int, int]:
        """One operator's axis on each of its wires."""
        return {
            wire: X * bool(x & bit) + Z * bool(z & bit)
            for (wire, x), z in zip(self.x.items(), self.z.values(), strict=True)
            if x & bit or z & bit
        }

    def apply(self, gate: Op) -> None:
        """Move the operators past `h`, `cx`, `cz`, or a rotation by a multiple of pi/2."""
        x, z, wire = self.x, self.z, gate.qubits[-1]
        if gate.name == "cx":
            control = gate.qubits[0]
            self.negative ^= x[control] & z[wire] & ~(x[wire] ^ z[control])
            x[wire] ^= x[control]
            z[control] ^= z[wire]
        elif gate.name == "h":
            self.negative ^= x[wire] & z[wire]
            x[wire], z[wire] = z[wire], x[wire]
        elif gate.name == "cz":
            for part in Op("h", (wire,)), Op("cx", gate.qubits), Op("h", (wire,)):
                self.apply(part)
        else:
            top, bottom = gate.angles[0].as_integer_ratio()  # type: ignore[union-attr]
            self.turn(wire, ROTATION_AXES[gate.name], 2 * top // bottom)

    def turn(self, wire: int, axis: int, quarter_turns: int) -> None:
        x, z = self.x, self.z
        for _ in range(quarter_turns % 4):
            turned = self.clashes(wire, axis)
            self.negative ^= turned & (z[wire] if axis == Z else ~z[wire] if axis == Y else ~x[wire])
            x[wire] ^= turned * (axis != Z)
            z[wire] ^= turned * (axis != X)
