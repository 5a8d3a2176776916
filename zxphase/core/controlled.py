"""Multi-controlled gates, states and matrices, kept whole beside the gates that a reader has lowered them to.

While a file is read, and at the start of a chain, such a gate is one operation with its data in `Op.whole`.
A `Program` lists the lowered gates instead, with the same data in `whole_gates`.

A whole gate is a product of *factors* that keeps its global phase. A `phase` multiplies the state in which
all its qubits are 1; on no qubits it is a global phase. A `turn` is an Rz of its last qubit under the others.
Any other factor is a change of basis from `GATES`. Without the phases and turns those cancel exactly, so a
control never has to act on them.
"""

from collections.abc import Callable

from zxphase.core.angles import Angle
from zxphase.core.input_limits import MAX_GATES, require_at_most
from zxphase.core.program import Op, Program, WholeGate, is_same_gate

DIAGONAL = ("phase", "turn")


def phase(angle: Angle, *qubits: int) -> Op:
    return Op("phase", qubits, (angle,))


def turn(angle: Angle, *qubits: int) -> Op:
    return Op("turn", qubits, (angle,))


def is_diagonal(op: Op) -> bool:
    return op.name in DIAGONAL and not op.opaque


def whole_op(gate: WholeGate) -> Op:
    """The operation that holds a whole gate. Its qubits leave out those that the lowering borrows."""
    qubits = tuple(sorted({qubit for factor in gate.factors for qubit in factor.qubits}))
    return Op("whole", qubits, condition=gate.factors[0].condition, whole=gate._replace(start=0))


def kept_whole(factors: list[Op], lowered: list[Op], is_definition: bool = False) -> Op:
    return whole_op(WholeGate(0, lowered, factors, is_definition=is_definition))


def object_ops(gates: list[Op], kind: str) -> list[Op]:
    """The gates of a state or a matrix, as one operation if they join three or more qubits."""
    if len({qubit for op in gates if op.needs_edge for qubit in op.qubits}) < 3:
        return gates
    return [whole_op(WholeGate(0, gates, gates, is_definition=True, kind=kind))]


def within_whole(op: Op, change: Callable[[list[Op]], list[Op]]) -> Op:
    """The operation with both forms of its whole gate changed, if it has one."""
    if not (gate := op.whole):
        return op
    return op._replace(whole=gate._replace(lowered=change(gate.lowered), factors=change(gate.factors)))


def confined(ops: list[Op]) -> list[Op]:
    """The same operations, with whole gates that may never borrow another qubit."""
    return [op._replace(whole=op.whole._replace(may_borrow=False)) if op.whole else op for op in ops]


def as_factors(ops: list[Op]) -> list[Op]:
    return [each for op in ops for each in (op.whole.factors if op.whole else (op,))]


def as_lowered(ops: list[Op]) -> list[Op]:
    return [each for op in ops for each in (op.whole.lowered if op.whole else (op,))]


def checked_size(ops: list[Op], so_far: int = 0) -> int:
    """The number of operations after lowering, added to those so far. It must be within the input limit."""
    size = so_far + len(ops) + sum(len(op.whole.lowered) - 1 for op in ops if op.whole)
    require_at_most(size, MAX_GATES, "gates after expansion")
    return size


def listed_apart(ops: list[Op]) -> tuple[list[Op], tuple[WholeGate, ...]]:
    """The operations lowered, and the whole gates with their places among them, as a program has them."""
    checked_size(ops)
    plain, whole, done = [], [], 0
    for index in [index for index, op in enumerate(ops) if op.whole]:
        plain += ops[done:index]
        gate, condition, done = ops[index].whole, ops[index].condition, index + 1
        assert gate
        if condition:
            lowered, factors = ([op._replace(condition=condition) for op in form] for form in gate[1:3])
            gate = gate._replace(lowered=lowered, factors=factors)
        whole.append(gate._replace(start=len(plain)))
        plain += gate.lowered
    return plain + ops[done:], tuple(whole)


def with_whole_gates(program: Program) -> list[Op]:
    """The program's operations, with a whole gate for each lowering that nobody has edited since."""
    ops, done = [], 0
    for gate in program.whole_gates:
        found = program.ops[gate.start : gate.start + len(gate.lowered)]
        if len(found) == len(gate.lowered) and all(map(is_same_gate, found, gate.lowered)):
            gate = gate._replace(lowered=found, factors=found if gate.kind else gate.factors)
            ops += [*program.ops[done : gate.start], whole_op(gate)]
            done = gate.start + len(found)
    return ops + program.ops[done:] if ops else program.ops
