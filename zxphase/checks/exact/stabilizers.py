"""Folding for inputs in which some qubits are zero.

Seen from the start, the stabilizers are the products of Z on those qubits. One holds until a rotation
anticommutes with it, and again once that rotation is merged away. While it holds, a rotation about it is a
phase, and any rotation that commutes with it may be multiplied by it.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from operator import or_, xor

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import Rotation, Tag, hermitian_phase, set_bits
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Folder, Residue


class StabilizerFolder(Folder):
    """`zero` is the bit set of those qubits. The operator is kept only on such inputs, up to a phase."""

    def __init__(self, qubits: int, budget: ErrorBudget, zero: int) -> None:
        super().__init__(qubits, budget)
        self._zero = zero
        self._flips: defaultdict[int, int] = defaultdict(int)  # by qubit, the rotations with an X or Y on it
        self._cosets: defaultdict[tuple[int, Tag | None], list[int]] = defaultdict(list)

    def rotate(self, rotation: Rotation) -> None:
        if rotation.tag or rotation.angle % 0.5:
            bits = self.frame.image(rotation.axis)[0]
            # The phase of a fence's mark depends on its unknown angle, so it is no global one.
            if not (self._coset(bits) or rotation.owner or self._broken_by(bits)):
                return
            self._align_partner(rotation, bits)
        super().rotate(rotation)

    def record(self, axis: int, image: Rotation) -> None:
        index = len(self.rotations)
        for qubit in set_bits(image.axis & self._zero):
            self._flips[qubit] |= 1 << index
        self._cosets[self._coset(image.axis), image.tag].append(index)
        super().record(axis, image)

    def remove(self, index: int) -> None:
        rotation = self.rotations[index]
        self._cosets[self._coset(rotation.axis), rotation.tag].remove(index)
        super().remove(index)

    def _coset(self, bits: int) -> int:
        return bits & ~(self._zero << self.frame.qubits)

    def _broken_by(self, stabilizer: int) -> int:
        """The rotations that anticommute with it."""
        qubits = set_bits(stabilizer >> self.frame.qubits)
        return reduce(xor, map(self._flips.__getitem__, qubits), 0) & self.alive

    def _align_partner(self, rotation: Rotation, bits: int) -> None:
        """Give the axis `bits` to a rotation within reach that differs from it by a stabilizer."""
        if not (coset := self._cosets.get((self._coset(bits), rotation.tag))):
            return
        first = (self.frame.clashes(rotation.axis) & self.alive).bit_length()
        for index in reversed(coset):
            old = self.rotations[index]
            if index < first or old.axis == bits:
                return
            if not self._broken_by(old.axis ^ bits) & (2 << index) - 1:
                self.stacks[old.axis, old.tag].remove(index)
                insort(self.stacks.setdefault((bits, old.tag), []), index)
                self.rotations[index] = _about(old, bits, self.frame.qubits)
                self.frame.amend(index, old.axis ^ bits)
                return


def _about(rotation: Rotation, axis: int, qubits: int) -> Rotation:
    """The rotation times the stabilizer by which its axis differs from this one."""
    turns = hermitian_phase(rotation.axis, qubits) - hermitian_phase(axis, qubits)
    return rotation._replace(axis=axis, angle=-rotation.angle if turns & 2 else rotation.angle)


def keeps_inputs(clifford: Frame, zero: int) -> bool:
    """Whether the Clifford is one and the same phase on all inputs in which these qubits are zero."""
    stabilizers = zero << clifford.qubits
    return all(
        not (clifford.axes[row] ^ 1 << row) & ~stabilizers and not clifford.phases[row]
        for row in clifford.moved_rows()
        if not zero >> row & 1
    )


def without_lasting(residue: Residue, zero: int) -> tuple[Residue, int]:
    """The residue on the other qubits, if some stay zero all through it, and the zero qubits left."""
    clifford, qubits = residue.clifford, residue.clifford.qubits
    lasting = zero & ~reduce(or_, (rotation.axis for rotation in residue.rotations), 0)
    while lost := sum(
        1 << qubit
        for qubit in set_bits(lasting)
        if clifford.axes[qubits + qubit] & ~(lasting << qubits) or clifford.phases[qubits + qubit]
    ):
        lasting ^= lost
    gone = lasting << qubits
    if any(rotation.owner and not rotation.axis & ~gone for rotation in residue.rotations):
        return residue, zero

    def reduced(rotations: Iterable[Rotation]) -> list[Rotation]:
        return [each._replace(axis=each.axis & ~gone) for each in rotations if each.axis & ~gone]

    rest = Frame(qubits)
    rows = [row for row in range(2 * qubits) if not lasting >> row % qubits & 1]
    for row in rows:
        rest.axes[row], rest.phases[row] = clifford.axes[row] & ~gone, clifford.phases[row]
    early, late = reduced(residue.early), reduced(residue.late)
    return replace(residue, early=early, late=late, clifford=Frame.of(rest.axes, rest.phases)), zero ^ lasting
