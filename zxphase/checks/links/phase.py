"""The global phase between two equal circuits, at any width. Qiskit tracks it; the search does not.

Every rotation has determinant 1, so the phase between circuits that are equal for all values of their symbols
cannot vary with those values, and symbols are set to 0. One circuit is followed by the inverse of the other,
and rotations are merged as in a proof, while one amplitude is followed through the Clifford gates. T gates
that do not merge are summed over their paths.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from zxphase.checks.algebra.frame import CLIFFORD_GATES, Frame
from zxphase.checks.algebra.paulis import Rotation, hermitian_phase, set_bits
from zxphase.checks.algebra.subalgebra import Span
from zxphase.checks.alignment import align
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Folder, Residue, close
from zxphase.checks.exact.lowering import Step, constant_part, inverse, rotations_of
from zxphase.checks.exact.polynomials import summed_to_a_phase
from zxphase.core.program import Op, Program

_NOISE = 1e-7  # in units of pi; leaving out such a rotation changes the phase by about its square
_PASSES = 3  # of merging, each from the other end


def phase_between(original: Program, optimized: Program) -> float | None:
    """The radians that `optimized` lacks, or None if they are not found. Fences count as the identity."""
    pair = align(original, optimized)[0].compact()
    early, late = list(_steps(pair.first, pair.qubits)), inverse(list(_steps(pair.second, pair.qubits)))
    phase = 0.0
    for _ in range(_PASSES):
        residue, lacking = _merged(early, late, pair.qubits)
        phase += lacking
        if not residue and not residue.clifford.moved_rows():
            return phase
        early, late = [*residue.late, *residue.clifford.as_rotations()], [*residue.early]
    if (total := summed_to_a_phase(residue)) is None:
        return None
    return phase + math.pi * total.constant + _merged([*total.lacking], [], pair.qubits)[1]


def _steps(ops: list[Op], qubits: int) -> Iterator[Step]:
    for op in ops:
        if op.is_gate and op.name in CLIFFORD_GATES:
            yield op
        elif op.is_gate:
            yield from (Rotation(axis, constant_part(angle)) for axis, angle in rotations_of(op, qubits))


def _merged(early: list[Step], late: list[Step], qubits: int) -> tuple[Residue, float]:
    """What is left, and the phase by which its Clifford differs from the product of `as_rotations`."""
    frame = _PhasedFrame(qubits)
    folder = Folder(qubits, ErrorBudget(), frame)
    folder.extend(early)
    residue = close(folder, late)
    clifford = Frame.of(frame.axes.copy(), frame.phases.copy())
    for rotation in reversed(clifford.as_rotations()):
        frame.turn(rotation.axis, -round(2 * rotation.angle))
    first, last = (
        [each for each in side if abs(each.angle) > _NOISE] for side in (residue.early, residue.late)
    )
    return replace(residue, early=first, late=last, clifford=clifford), cmath.phase(frame.amplitude)


@lru_cache(maxsize=1024)  # most turns leave these alone, and layers bring them back
def _spanned(flips: tuple[int, ...]) -> tuple[Span, list[int]]:
    """The span of what the images of the Zs flip, and the frame's row for each element of its basis."""
    span, rows = Span(), list[int]()
    for row, each in enumerate(flips, len(flips)):
        if each:
            span.add(each)
            rows += [row] * (len(span.basis) - len(rows))
    return span, rows


class _PhasedFrame(Frame):
    """Also knows the phase of one non-zero amplitude of U|0...0>: that of the state `bits`."""

    bits, amplitude = 0, 1 + 0j

    def apply(self, gate: Op) -> None:
        first, last = gate.qubits[0], gate.qubits[-1]
        if gate.name == "h":
            self.amplitude *= 1j
            for row in self.qubits + first, first, self.qubits + first:
                self.turn(1 << row, 1)
            return
        if gate.name == "cx":
            self.bits ^= (self.bits >> first & 1) << last
        elif self.bits >> first & self.bits >> last & 1:
            self.amplitude *= -1
        super().apply(gate)

    def turn(self, axis: int, quarters: int) -> None:
        halves = quarters >> 1 & 3
        if quarters & 1:
            factor = 1 - 1j * self._ratio(axis)
            self.amplitude *= factor / abs(factor) if factor else 1
            halves += not factor  # the amplitude has gone to where a half turn would take it
        for _ in range(halves):
            self.amplitude *= -1j * self._entry(axis, self.bits)
            self.bits ^= self._flips(axis)
        super().turn(axis, quarters)

    def _flips(self, axis: int) -> int:
        return axis & (1 << self.qubits) - 1

    def _entry(self, axis: int, bits: int) -> complex:
        """The one entry of a Pauli's column."""
        return (1, 1j, -1, -1j)[
            hermitian_phase(axis, self.qubits) + 2 * (axis >> self.qubits & bits).bit_count() & 3
        ]

    def _ratio(self, axis: int) -> complex:
        """The amplitude at `bits` after a Pauli, over that before.

        It is zero unless the state is an eigenvector of that Pauli times some Zs, which elimination finds.
        """
        if not (flips := self._flips(axis)):
            return self._entry(axis, self.bits)
        mask = (1 << self.qubits) - 1
        span, rows = _spanned(tuple([image & mask for image in self.axes[self.qubits :]]))
        rest, factors = span.divide(self._flips(self.image(axis)[0]))
        if rest:
            return 0
        stabilizer = axis ^ sum(1 << rows[place] for place in set_bits(factors))
        sign = 1 - (self.image(stabilizer)[1] & 2)
        return sign * self._entry(axis, self.bits ^ flips) * self._entry(stabilizer, self.bits)
