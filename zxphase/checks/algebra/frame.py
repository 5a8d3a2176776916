"""A Clifford operator in the Heisenberg picture."""

from functools import reduce
from operator import xor

import numpy as np

from zxphase.checks.algebra.paulis import Rotation, anticommute, dual, hermitian_phase, rows_of, sign_of
from zxphase.core.program import Op

CLIFFORD_GATES = frozenset({"h", "cx", "cz"})

_MANY = 24  # rotations
_MOST_BYTES = 2**20  # of axes that are filed at once
_WIDE = 6  # bits of an axis
_MOST_KNOWN = 256


class Frame:
    """The Clifford U, as `U^-1 g U` for each generator g: row q is X on qubit q, row `qubits + q` is Z.

    Each row also has a bit set of the recorded rotations that anticommute with it. These sets
    are linear in the rows, so gates keep them current, and "what blocks this rotation?" is one look-up.
    """

    def __init__(self, qubits: int) -> None:
        self.qubits = qubits
        self.axes = [1 << row for row in range(2 * qubits)]
        self.phases = [0] * (2 * qubits)
        self._clashes = [0] * (2 * qubits)
        self._filed = 0  # how many recorded rotations the sets hold
        self._unfiled: list[int] = []  # the axes of the rest
        self._known: dict[int, int] = {}  # clashes by axis, since the last change
        self._is_fresh = True  # whether U is still the identity

    @classmethod
    def of(cls, axes: list[int], phases: list[int]) -> "Frame":
        frame = cls(len(axes) // 2)
        frame.axes, frame.phases, frame._is_fresh = axes, phases, False
        return frame

    def image(self, axis: int) -> tuple[int, int]:
        """The bits and phase of `U^-1 axis U`."""
        qubits, axes, phases = self.qubits, self.axes, self.phases
        if not axis & axis - 1:
            row = axis.bit_length() - 1
            return axes[row], phases[row]
        bits, phase = 0, hermitian_phase(axis, qubits)
        if self._is_fresh:
            return axis, phase & 3
        for row in rows_of(axis):  # multiplying on the left, so that every X ends up before every Z
            factor = axes[row]
            phase += phases[row] + 2 * (factor >> qubits & bits).bit_count()
            bits ^= factor
        return bits, phase & 3

    def record(self, axis: int) -> None:
        """Note a rotation that follows U. The first is bit 0 of the `clashes`, and so on."""
        if self._unfiled or axis.bit_count() != 1:
            return self._unfiled.append(axis)
        self._clashes[axis.bit_length() - 1 - self.qubits] |= 1 << self._filed  # a negative row wraps round
        self._filed += 1
        self._known.clear()

    def amend(self, index: int, bits: int) -> None:
        """Multiply a recorded rotation by the Pauli whose image is `bits`."""
        if self._unfiled:
            self._file()
        self._known.clear()
        for row in rows_of(dual(self.preimage(bits), self.qubits)):
            self._clashes[row] ^= 1 << index

    def clashes(self, axis: int) -> int:
        """The recorded rotations that anticommute with `U^-1 axis U`."""
        if self._unfiled:
            self._file()
        return self.filed_clashes(axis)

    def recent_clashes(self, axis: int) -> list[int]:
        """The numbers of those that `filed_clashes` will lack. Wide axes are dear to file one by one."""
        if self._unfiled and (len(self._unfiled) > 2 * _MANY or axis.bit_count() < _WIDE):
            self._file()
        if not self._unfiled:
            return []
        probe = dual(axis, self.qubits)
        return [
            place for place, own in enumerate(self._unfiled, self._filed) if (own & probe).bit_count() & 1
        ]

    def filed_clashes(self, axis: int) -> int:
        if not axis & axis - 1:
            return self._clashes[axis.bit_length() - 1]
        if (found := self._known.get(axis)) is None:
            if len(self._known) > _MOST_KNOWN:
                self._known.clear()
            found = self._known[axis] = reduce(xor, map(self._clashes.__getitem__, rows_of(axis)))
        return found

    def _file(self) -> None:
        """Each bit that is set copies a whole row, so many rotations go in at once."""
        duals, size = [dual(axis, self.qubits) for axis in self._unfiled], self.qubits // 4 + 1
        if len(duals) < _MANY:
            for place, rows in enumerate(duals, self._filed):
                bit = 1 << place
                for row in rows_of(rows):
                    self._clashes[row] |= bit
        else:
            step = _MOST_BYTES // size
            for start in range(0, len(duals), step):
                data = b"".join(rows.to_bytes(size, "little") for rows in duals[start : start + step])
                table = np.unpackbits(
                    np.frombuffer(data, np.uint8).reshape(-1, size), axis=1, bitorder="little"
                )
                columns = np.packbits(table.T, axis=1, bitorder="little")
                for row in np.flatnonzero(columns.any(axis=1)).tolist():
                    self._clashes[row] |= (
                        int.from_bytes(columns[row].tobytes(), "little") << self._filed + start
                    )
        self._filed += len(duals)
        self._unfiled.clear()
        self._known.clear()

    def _will_change(self) -> None:
        if self._unfiled:
            self._file()
        self._known.clear()
        self._is_fresh = False

    def preimage(self, bits: int) -> int:
        """The axis whose image is `bits`, up to sign."""
        if self._is_fresh:
            return bits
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
        self._will_change()
        if gate.name == "cx":
            self._absorb_row(first, last)
            self._absorb_row(qubits + last, qubits + first)
        elif gate.name == "cz":
            self._absorb_row(first, qubits + last)
            self._absorb_row(last, qubits + first)
        else:
            for column in self.axes, self.phases, self._clashes:
                column[first], column[qubits + first] = column[qubits + first], column[first]

    def turn(self, axis: int, quarters: int) -> None:
        """Follow U by a rotation of `quarters * pi/2`."""
        if quarters & 1 and axis.bit_count() == 1:
            self._will_change()
            self._absorb_row(axis.bit_length() - 1 - self.qubits, axis.bit_length() - 1, 3 * quarters)
        elif quarters & 1:
            (bits, phase), clashes = self.image(axis), self.clashes(axis)
            self._will_change()
            for row in rows_of(dual(axis, self.qubits)):
                self._multiply(row, bits, phase + 3 * quarters, clashes)
        elif quarters & 2:
            self._is_fresh = False
            for row in rows_of(dual(axis, self.qubits)):
                self.phases[row] ^= 2

    def follow_by(self, later: "Frame") -> None:
        images = [self.image(axis) for axis in later.axes]
        self._clashes = [self.clashes(axis) for axis in later.axes]
        self._will_change()
        self.axes = [bits for bits, _ in images]
        self.phases = [phase + 1 - later.sign(row) & 3 for row, (_, phase) in enumerate(images)]

    def as_rotations(self) -> list[Rotation]:
        """U as quarter and half turns, first to last.

        If U fixes Z on the first few qubits, every axis commutes with those Zs too.
        """
        qubits = self.qubits
        rest = Frame.of(self.axes.copy(), self.phases.copy())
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

    def _absorb_row(self, row: int, source: int, phase: int = 0) -> None:
        self._multiply(row, self.axes[source], self.phases[source] + phase, self._clashes[source])

    def _multiply(self, row: int, bits: int, phase: int, clashes: int) -> None:
        own = self.axes[row]
        self.phases[row] = self.phases[row] + phase + 2 * (own >> self.qubits & bits).bit_count() & 3
        self.axes[row] = own ^ bits
        self._clashes[row] ^= clashes
