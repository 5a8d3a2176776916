"""A stabilizer state without its signs, and the signs put back."""

from collections.abc import Iterable

from zxphase.core.gates import HALF, ONE, inverse
from zxphase.core.program import Op
from zxphase.paulis.axis_form import X, Z
from zxphase.paulis.bit_vectors import Span, members
from zxphase.paulis.pauli_frame import PauliFrame, is_negative, rotations_in


class Stabilizers:
    """The state that Clifford gates make from zeros. Each generator has a bit in `x[q]` and `z[q]`."""

    def __init__(self, ops: list[Op], qubits: int) -> None:
        frame = _frame(ops, qubits)
        self.x = [frame.operator(qubit, Z)[0] for qubit in range(qubits)]
        self.z = [frame.operator(qubit, X)[0] for qubit in range(qubits)]
        self.gates: list[Op] = []  # that have been applied since

    def apply(self, name: str, *qubits: int) -> None:
        """Apply `h`, `cx`, or a quarter turn `rx` or `rz`."""
        x, z, first, last = self.x, self.z, qubits[0], qubits[-1]
        if name == "h":
            x[first], z[first] = z[first], x[first]
        elif name == "rz":
            z[first] ^= x[first]
        elif name == "rx":
            x[first] ^= z[first]
        else:
            x[last] ^= x[first]
            z[first] ^= z[last]
        self.gates.append(Op(name, qubits, (HALF,) * name.startswith("r")))

    def as_graph(self) -> list[int]:
        """Each qubit's neighbours, after single-qubit gates that make this a graph state.

        Van den Nest, Dehaene and De Moor, arXiv:quant-ph/0308151.
        """
        span = Span()
        for qubit, column in enumerate(self.x):
            if span.reduce(column)[0]:
                span.add(column)
            else:
                self.apply("h", qubit)
        span = Span(self.x)
        graph = [span.reduce(column)[1] for column in self.z]
        for qubit, row in enumerate(graph):
            if row >> qubit & 1:
                self.apply("rz", qubit)
        return [row & ~(1 << qubit) for qubit, row in enumerate(graph)]


def graph_edges(graph: list[int]) -> list[tuple[int, int]]:
    return [(first, second) for second, row in enumerate(graph) for first in members(row) if first < second]


def preparation(ops: list[Op], undoing: list[Op], qubits: int) -> list[Op]:
    """Gates that make the state of `ops`, given gates that take it to some basis state."""
    frame = _frame([*ops, *undoing], qubits)
    flips = [Op("rx", (qubit,), (ONE,)) for qubit in range(qubits) if is_negative(frame.operator(qubit, Z))]
    return flips + inverse(undoing)


def _frame(ops: Iterable[Op], qubits: int) -> PauliFrame:
    frame = PauliFrame(range(qubits))
    for op in ops:
        if not op.angles:
            frame.apply(op)
            continue
        for axis, place in rotations_in(op):
            frame.turn(op.qubits[0], axis, int(2 * op.angles[place]))  # type: ignore[arg-type]
    return frame
