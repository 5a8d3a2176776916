"""The Pauli operators that a Clifford circuit leaves on its wires, in terms of its inputs."""

from collections.abc import Iterable

from zxphase.core.program import Op
from zxphase.paulis.axis_form import X, Y, Z

ROTATION_AXES = {"rx": X, "ry": Y, "rz": Z}

Pauli = tuple[int, int, int]
"""(x, z, k) is i**k X**x Z**z, with a bit of x and z for each input qubit."""
_IDENTITY = 0, 0, 0


def rotations_in(gate: Op) -> tuple[tuple[int, int], ...]:
    """The axis of each of a gate's rotations in time order, with the place of its angle."""
    return ((Z, 2), (Y, 0), (Z, 1)) if gate.name == "u3" else ((ROTATION_AXES[gate.name], 0),)


def _product(left: Pauli, right: Pauli, phase: int = 0) -> Pauli:
    (x, z, k), (other_x, other_z, other_k) = left, right
    return x ^ other_x, z ^ other_z, (k + other_k + 2 * (z & other_x).bit_count() + phase) & 3


def is_negative(pauli: Pauli) -> bool:
    return bool((pauli[2] - (pauli[0] & pauli[1]).bit_count()) & 2)


class PauliFrame:
    """For the Clifford C applied so far, holds C^-1 X C and C^-1 Z C of each wire."""

    def __init__(self, qubit_on_wire: Iterable[int]) -> None:
        self._x: list[Pauli] = [(1 << qubit, 0, 0) for qubit in qubit_on_wire]
        self._z: list[Pauli] = [(0, bit, 0) for bit, _, _ in self._x]

    def operator(self, wire: int, axis: int) -> Pauli:
        if axis == Z:
            return self._z[wire]
        return self._x[wire] if axis == X else _product(self._x[wire], self._z[wire], 1)

    def apply(self, gate: Op) -> None:
        """Follow C by `h`, `cx` or `cz`."""
        if gate.name == "cx":
            return self.cnot(*gate.qubits)
        self.hadamard(gate.qubits[-1])
        if gate.name == "cz":
            self.cnot(*gate.qubits)
            self.hadamard(gate.qubits[-1])

    def hadamard(self, wire: int) -> None:
        self._x[wire], self._z[wire] = self._z[wire], self._x[wire]

    def cnot(self, control: int, target: int) -> None:
        self._x[control] = _product(self._x[control], self._x[target])
        self._z[target] = _product(self._z[control], self._z[target])

    def turn(self, wire: int, axis: int, quarter_turns: int) -> None:
        """Rotate by a multiple of pi/2."""
        pivot = self.operator(wire, axis) if quarter_turns & 1 else _IDENTITY
        if axis != X:
            self._x[wire] = _product(pivot, self._x[wire], quarter_turns)
        if axis != Z:
            self._z[wire] = _product(pivot, self._z[wire], quarter_turns)
