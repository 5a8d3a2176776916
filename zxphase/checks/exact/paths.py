"""The trace of a residue as a sum over paths (Amy, arXiv:1805.06908), with phases on parities.

A unitary is a global phase exactly when its trace has the largest possible size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import Rotation, set_bits, sign_of
from zxphase.checks.exact.folding import Residue

Bits = NDArray[np.uint8]


def to_matrix(words: Sequence[int], width: int) -> Bits:
    """A row of zeros and ones for each word."""
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(word.to_bytes(size, "little") for word in words), np.uint8)
    return np.unpackbits(packed.reshape(len(words), size), axis=1, count=width, bitorder="little")


def to_words(matrix: Bits) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(matrix, axis=1, bitorder="little")]


@dataclass
class PathSum:
    """`sqrt(2)**scale` times the sum of a phase over all XORs of `words`, times `exp(i pi constant)`.

    A word is a variable, as the bit set of the terms whose parity holds it. Each term that is set in
    the XOR adds its angle to the phase. Multiples of pi/4 are kept in three bit planes.
    """

    words: list[int]
    terms: int
    scale: int
    others: dict[int, Rotation]  # the terms with any other angle; their axes mean nothing
    ones: int = 0
    twos: int = 0
    fours: int = 0
    constant: float = 0.0
    lacking: Sequence[Rotation] = ()  # Clifford turns whose product is the phase that the sum still lacks

    def weight(self, terms: int) -> int:
        """The sum of these terms' angles, in units of pi/4."""
        planes = self.ones & terms, self.twos & terms, self.fours & terms
        return planes[0].bit_count() + 2 * planes[1].bit_count() + 4 * planes[2].bit_count() & 7

    def add(self, term: int, eighths: int) -> None:
        bit = 1 << term
        total = self.weight(bit) + eighths
        self.ones = self.ones & ~bit | bit * (total & 1)
        self.twos = self.twos & ~bit | bit * (total >> 1 & 1)
        self.fours = self.fours & ~bit | bit * (total >> 2 & 1)

    def shift(self, word: int) -> None:
        """Add a word to every path. Up to a constant, its terms change sign."""
        self.constant += self.weight(word) / 4
        self.fours ^= word & (self.ones | self.twos)
        self.twos ^= word & self.ones
        for term, rotation in self.others.items():
            if word >> term & 1:
                self.others[term] = rotation.inverse()
                self.constant += rotation.angle


class _Builder:
    """An operator, as a sum over paths followed by a Clifford. A parity is a bit set of variables."""

    def __init__(self, qubits: int, zero: int) -> None:
        self.frame = Frame(qubits)
        self.inputs = [1 << qubit & ~zero for qubit in range(qubits)]
        self.wires = self.inputs.copy()
        self.variables = qubits
        self.scale = -2 * qubits  # the trace of the identity is then 1
        self.cliffords: dict[int, int] = {}  # parity: angle in units of pi/4
        self.turns: list[Rotation] = []  # that the frame has taken

    def rotate(self, rotation: Rotation) -> Rotation:
        """The rotation as a phase on a parity, after a change of basis if it needs one."""
        frame, qubits = self.frame, self.frame.qubits
        bits, phase = frame.image(rotation.axis)
        if flips := bits & (1 << qubits) - 1:
            axis = rotation.axis ^ frame.preimage((flips & -flips) << qubits)
            self._quarter_turn(*frame.image(axis))
            frame.turn(axis, -1)
            self.turns.append(Rotation(axis, -0.5))
            bits, phase = frame.image(rotation.axis)
        return rotation._replace(axis=self._parity(bits), angle=rotation.angle * sign_of(bits, phase, qubits))

    def close(self, clifford: Frame) -> None:
        """Follow the operator by a Clifford, and keep the paths that end where they began."""
        qubits = self.frame.qubits
        self.frame.follow_by(clifford)
        plain, closing = Frame(qubits), self.frame.as_rotations()
        self.turns += clifford.as_rotations() + [rotation.inverse() for rotation in reversed(closing)]
        for rotation in closing:
            bits, phase = plain.image(rotation.axis)
            for _ in range(round(2 * abs(rotation.angle))):
                self._quarter_turn(bits, phase + 2 * (rotation.angle < 0))
        for wire, start in zip(self.wires, self.inputs, strict=True):
            self._branch(wire ^ start, 0)
            self.scale -= 2

    def _parity(self, bits: int) -> int:
        parity = 0
        for qubit in set_bits(bits >> self.frame.qubits):
            parity ^= self.wires[qubit]
        return parity

    def _quarter_turn(self, bits: int, phase: int) -> None:
        """Apply `(1 - iP) / sqrt(2)`: a new variable says whether P acts."""
        variable = self._branch(self._parity(bits), 2 * (phase - 1))
        self.scale -= 1
        for qubit in set_bits(bits & (1 << self.frame.qubits) - 1):
            self.wires[qubit] ^= variable

    def _branch(self, parity: int, eighths: int) -> int:
        """A new variable with a phase of its own, and a sign when both it and the parity are 1."""
        variable = 1 << self.variables
        self.variables += 1
        for term, angle in (variable, eighths + 2), (parity, 2), (variable ^ parity, -2):
            self.cliffords[term] = self.cliffords.get(term, 0) + angle
        return variable


def trace_of(residue: Residue, most_bits: int, zero: int = 0) -> PathSum | None:
    """The rotations are the first terms, from the seam outwards. None if the table is too large.

    The trace is over the inputs in which the qubits of the bit set `zero` are 0.
    """
    builder = _Builder(residue.clifford.qubits, zero)
    phases = []
    for rotation in residue.rotations:
        phases.append(builder.rotate(rotation))
        if builder.variables * (len(residue) + 3 * builder.variables) > most_bits:
            return None
    builder.close(residue.clifford)
    constant = -sum(phase.angle for phase in phases) / 2
    early, late = len(residue.early), len(residue.late)
    depths = [(early - index) / early for index in range(early)] + [index / late for index in range(late)]
    phases = [phases[index] for index in np.argsort(depths, kind="stable")]
    phases += [Rotation(parity, angle / 4) for parity, angle in builder.cliffords.items() if angle % 8]
    words = to_words(to_matrix([phase.axis for phase in phases], builder.variables).T)
    total = PathSum(words, len(phases), builder.scale, {}, constant=constant, lacking=builder.turns)
    for term, phase in enumerate(phases):
        if phase.tag is None and phase.angle % 0.25 == 0:
            total.add(term, int(4 * phase.angle))
        else:
            total.others[term] = phase
    return total
