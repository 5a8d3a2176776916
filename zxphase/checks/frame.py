"""A Clifford operator in the Heisenberg picture."""

from zxphase.checks.paulis import Rotation, anticommute, dual, hermitian_phase, set_bits, sign_of
from zxphase.core.program import Op

CLIFFORD_GATES = frozenset({"h", "cx", "cz"})


class Frame:
    """The Clifford U, as `U^-1 g U` for each generator g: row q is X on qubit q, row `qubits + q` is Z.

    Each row also has a bit set, `clashes`, of the recorded rotations that anticommute with it. These sets
    are linear in the rows, so gates keep them current, and "what blocks this rotation?" is one look-up.
    """

    def __init__(self, qubits: int) -> None:
        self.qubits = qubits
        self.axes = [1 << row for row in range(2 * qubits)]
        self.phases = [0] * (2 * qubits)
        self.clashes = [0] * (2 * qubits)

    def image(self, axis: int) -> tuple[int, int, int]:
        """The bits, phase and clashes of `U^-1 axis U`."""
        qubits = self.qubits
        if not axis & axis - 1:
            row = axis.bit_length() - 1
            return self.axes[row], self.phases[row], self.clashes[row]
        bits, phase, clashes = 0, hermitian_phase(axis, qubits), 0
        for row in set_bits(axis):  # multiplying on the left, so that every X ends up before every Z
            phase += self.phases[row] + 2 * (self.axes[row] >> qubits & bits).bit_count()
            bits ^= self.axes[row]
            clashes ^= self.clashes[row]
        return bits, phase & 3, clashes

    def preimage(self, bits: int) -> int:
        """The axis whose image is `bits`, up to sign."""
        probe = dual(bits, self.qubits)
        rows = sum(1 << row for row, axis in enumerate(self.axes) if (axis & probe).bit_count() & 1)
        return dual(rows, self.qubits)

    def sign(self, row: int) -> int:
        return sign_of(self.axes[row], self.phases[row], self.qubits)

    def moved_rows(self) -> list[int]:
        """The generators that U does not fix. There is none exactly when U is a global phase."""
        return [row for row, axis in enumerate(self.axes) if axis != 1 << row or self.phases[row]]

    def apply(self, gate: Op) -> None:
        """Follow U by one of `CLIFFORD_GATES`."""
        first, last, qubits = gate.qubits[0], gate.qubits[-1], self.qubits
        if gate.name == "cx":
            self._absorb_row(first, last)
            self._absorb_row(qubits + last, qubits + first)
        elif gate.name == "cz":
            self._absorb_row(first, qubits + last)
            self._absorb_row(last, qubits + first)
        else:
            for column in self.axes, self.phases, self.clashes:
                column[first], column[qubits + first] = column[qubits + first], column[first]

    def turn(self, axis: int, quarters: int) -> None:
        """Follow U by a rotation of `quarters * pi/2`."""
        if quarters & 1:
            bits, phase, clashes = self.image(axis)
            for row in set_bits(dual(axis, self.qubits)):
                self._multiply(row, bits, phase + 3 * quarters, clashes)
        elif quarters & 2:
            for row in set_bits(dual(axis, self.qubits)):
                self.phases[row] ^= 2

    def follow_by(self, later: "Frame") -> None:
        images = [self.image(axis) for axis in later.axes]
        self.axes = [bits for bits, _, _ in images]
        self.phases = [phase + 1 - later.sign(row) & 3 for row, (_, phase, _) in enumerate(images)]
        self.clashes = [clashes for _, _, clashes in images]

    def as_rotations(self) -> list[Rotation]:
        """U as quarter and half turns, first to last.

        If U fixes Z on the first few qubits, every axis commutes with those Zs too.
        """
        qubits = self.qubits
        rest = Frame(qubits)
        rest.axes, rest.phases = self.axes.copy(), self.phases.copy()
        undoing: list[Rotation] = []

        def undo(axis: int, quarters: int) -> None:
            rest.turn(axis, quarters)
            undoing.append(Rotation(axis, quarters / 2))

        for qubit in range(qubits):
            x, z = 1 << qubit, 1 << qubits + qubit
            for goal in z, x:
                now = rest.preimage(goal)
                if now != goal and not anticommute(now, goal, qubits):
                    # Go by way of an axis that anticommutes with both, and disturbs nothing settled.
                    between = x | z if goal == x else x
                    if not anticommute(between, now, qubits):
                        between ^= dual(1 << (now & ~z).bit_length() - 1, qubits)
                    undo(now ^ between, 1)
                    now = between
                if now != goal:
                    undo(now ^ goal, 1)
        if flipped := sum(1 << row for row in rest.moved_rows()):
            undo(dual(flipped, qubits), 2)
        return [rotation.inverse() for rotation in reversed(undoing)]

    def _absorb_row(self, row: int, source: int) -> None:
        self._multiply(row, self.axes[source], self.phases[source], self.clashes[source])

    def _multiply(self, row: int, bits: int, phase: int, clashes: int) -> None:
        own = self.axes[row]
        self.phases[row] = self.phases[row] + phase + 2 * (own >> self.qubits & bits).bit_count() & 3
        self.axes[row] = own ^ bits
        self.clashes[row] ^= clashes
