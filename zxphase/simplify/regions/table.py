"""A region as a phase polynomial followed by an affine map."""

from __future__ import annotations

from dataclasses import dataclass

from zxphase.core.angles import Angle
from zxphase.core.gates import HALF, MINUS_HALF
from zxphase.core.program import Op
from zxphase.paulis.bit_vectors import bit_matrix
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.parities.table import ParityTable, is_whole_turn, total_angles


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
                terms += (first, HALF), (last, HALF), (first ^ last, MINUS_HALF)
            elif gate.name == "rz":
                terms.append((first, gate.angles[0]))
            elif not is_whole_turn(gate.angles[0]):
                value[gate.qubits[0]] ^= 1
        totals = total_angles((held >> 1, -angle if held & 1 else angle) for held, angle in terms)
        angles = {parity: angle for parity, angle in totals.items() if not is_whole_turn(angle)}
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
