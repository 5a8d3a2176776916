"""Check that two circuits have the same light cone.

With every Clifford gate moved to the end, an operation that commutes with all that is read, and with all
that matters after it, changes no result. What is left of the two circuits must be the same, one for one.
"""

from collections.abc import Hashable

from zxphase.checks.algebra.frame import CLIFFORD_GATES, Frame
from zxphase.checks.algebra.paulis import anticommute, axis_of
from zxphase.checks.algebra.subalgebra import Span
from zxphase.checks.exact.lowering import rotations_of
from zxphase.checks.verdict import Verification
from zxphase.core.angles import is_clifford
from zxphase.core.assumptions import Assumptions
from zxphase.core.controlled import as_factors, is_diagonal
from zxphase.core.program import Program

_Entry = tuple[Hashable, list[tuple[int, int]], bool]
"""An operation, the images of the Paulis that span it, and whether it matters wherever it stands."""


def compare_cones(before: Program, after: Program, assumed: Assumptions) -> Verification:
    is_unplaced = not any(each.initial_layout or each.final_layout for each in (before, after))
    is_alike = is_unplaced and before.qubits == after.qubits
    if assumed.reads_part and is_alike and _cone(before, assumed) == _cone(after, assumed):
        return Verification("equal", "exact", "the same operations reach what is read", 0.0)
    return Verification("unknown", "exact", "different operations reach what is read")


def _cone(program: Program, assumed: Assumptions) -> list[_Entry]:
    seen, kept = Span(), []
    for entry in reversed(_entries(program, assumed)):
        _, images, always = entry
        if always or any(
            anticommute(axis, each, program.qubits) for axis, _ in images for each in seen.basis
        ):
            kept.append(entry)
            for axis, _ in images:
                seen.add(axis)
    return kept


def _entries(program: Program, assumed: Assumptions) -> list[_Entry]:
    qubits, frame, entries = program.qubits, Frame(program.qubits), list[_Entry]()
    for op in as_factors(program.ops):
        if op.is_gate and op.name in CLIFFORD_GATES:
            frame.apply(op)
        elif op.is_gate:
            for axis, angle in rotations_of(op, qubits):
                if is_clifford(angle):
                    frame.turn(axis, int(2 * angle))  # type: ignore[arg-type]
                else:
                    entries.append((angle, [frame.image(axis)], False))
        elif op.opaque or op.name != "barrier":
            rows = [qubits + qubit for qubit in op.qubits]
            rows += () if is_diagonal(op) or op.destination else op.qubits
            entries.append(
                (op, [frame.image(1 << row) for row in rows], bool(op.condition) or not is_diagonal(op))
            )
    reads = [frame.image(axis_of(pauli, qubits)) for pauli in assumed.read_paulis(program.has_outcomes)]
    return [*entries, ("read", reads, True)]
