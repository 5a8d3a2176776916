"""A region as a phase polynomial followed by an affine map."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from zxphase.core.angles import Angle
from zxphase.core.bit_vectors import bit_matrix
from zxphase.core.program import Op
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.parities.table import ParityTable

_QUARTER_TURN = Fraction(1, 2)


@dataclass(frozen=True, eq=False)
class Region:
    """CNOT, X and diagonal gates: the phases of `table`, then `linear_map`, then X where `flips` is 1.

    Row `i` of each belongs to the circuit's qubit `qubits[i]`. Parities are over the region's inputs.
    """

    qubits: tuple[int, ...]
    table: ParityTable
    linear_map: Matrix
    flips: tuple[int, ...]
    two_qubit: int  # how many two-qubit gates the circuit spends on it

    @classmethod
    def of(cls, gates: list[Op]) -> Region:
        qubits = sorted({qubit for gate in gates for qubit in gate.qubits})
        # A wire holds a parity of the inputs in its high bits, and a constant in its lowest.
        value = {qubit: 2 << row for row, qubit in enumerate(qubits)}
        terms: list[tuple[int, Angle]] = []
        for gate in gates:
            first, last = value[gate.qubits[0]], value[gate.qubits[-1]]
            if gate.name == "cx":
                value[gate.qubits[1]] ^= first
            elif gate.name == "cz":
                terms += (first, _QUARTER_TURN), (last, _QUARTER_TURN), (first ^ last, -_QUARTER_TURN)
            elif gate.name == "rz":
                terms.append((first, gate.angles[0]))
            elif not _is_whole_turn(gate.angles[0]):
                value[gate.qubits[0]] ^= 1
        angles = _total_angles(terms)
        return cls(
            qubits=tuple(qubits),
            table=ParityTable(bit_matrix(list(angles), len(qubits)).T, angles.values()),
            linear_map=bit_matrix([value[qubit] >> 1 for qubit in qubits], len(qubits)),
            flips=tuple(value[qubit] & 1 for qubit in qubits),
            two_qubit=sum(len(gate.qubits) == 2 for gate in gates),
        )

    @property
    def lower_bound(self) -> int:
        """A count of CNOTs that no synthesis of the table can beat: each makes one new wire value."""
        values = {row.tobytes() for row in (*self.table.matrix.T, *self.linear_map) if row.sum() > 1}
        return len(values)


def _total_angles(terms: list[tuple[int, Angle]]) -> dict[int, Angle]:
    totals: dict[int, Angle] = {}
    for value, angle in terms:
        parity, signed = value >> 1, -angle if value & 1 else angle
        totals[parity] = totals[parity] + signed if parity in totals else signed
    return {parity: angle for parity, angle in totals.items() if not _is_whole_turn(angle)}


def _is_whole_turn(angle: Angle) -> bool:
    return isinstance(angle, Fraction) and angle.denominator == 1 and angle.numerator % 2 == 0
