"""Multi-controlled gates, kept whole beside the gates that a reader has lowered them to.

A whole gate is a product of *factors* that keeps its global phase. A `phase` multiplies the state in which
all its qubits are 1; on no qubits it is a global phase. A `turn` is an Rz of its last qubit under the others.
Any other factor is a change of basis from `GATES`. Without the phases and turns those cancel exactly, so a
control never has to act on them.
"""

from collections.abc import Iterator
from fractions import Fraction

from zxphase.core.angles import Angle
from zxphase.core.program import Op, Program, WholeGate

DIAGONAL = ("phase", "turn")
_FACTORS, _BETWEEN, _LOWERED = _MARKS = "<factors", "|", "lowered>"  # no gate of a file has such a name


def phase(angle: Angle, *qubits: int) -> Op:
    return Op("phase", qubits, (angle,))


def turn(angle: Angle, *qubits: int) -> Op:
    return Op("turn", qubits, (angle,))


def is_diagonal(op: Op) -> bool:
    return op.name in DIAGONAL and not op.opaque


def marked(factors: list[Op], lowered: list[Op], is_definition: bool = False) -> list[Op]:
    """Both forms in one list, which a reader can repeat, invert and put under a condition like any other."""
    return [
        Op(_FACTORS, (), (Fraction(1),) * is_definition),
        *factors,
        Op(_BETWEEN, ()),
        *lowered,
        Op(_LOWERED, ()),
    ]


def confined(ops: list[Op]) -> list[Op]:
    """The same, with marked gates that may never borrow another qubit."""
    return [op._replace(angles=(Fraction(1),)) if op.name == _BETWEEN else op for op in ops]


def unmarked(ops: list[Op]) -> tuple[list[Op], tuple[WholeGate, ...]]:
    """The lowered gates alone, and the whole ones with their places among them."""
    marks = [index for index, op in enumerate(ops) if not op.qubits and op.name in _MARKS]
    plain, whole, done = [], [], 0
    for start, middle, end in zip(marks[::3], marks[1::3], marks[2::3], strict=True):
        factors, lowered = ops[start + 1 : middle], ops[middle + 1 : end]
        if ops[start].name == _LOWERED:  # it has been inverted
            factors, lowered = lowered, factors
        plain += ops[done:start]
        whole.append(WholeGate(len(plain), lowered, factors, not ops[middle].angles, bool(ops[start].angles)))
        plain += lowered
        done = end + 1
    return plain + ops[done:], tuple(whole)


def with_whole_gates(program: Program) -> Iterator[Op | WholeGate]:
    """The program's operations, with a whole gate for each lowering that nobody has edited since."""
    done = 0
    for gate in program.whole_gates:
        found = program.ops[gate.start : gate.start + len(gate.lowered)]
        if len(found) == len(gate.lowered) and all(map(_is_same, found, gate.lowered)):
            yield from program.ops[done : gate.start]
            yield gate._replace(lowered=found)
            done = gate.start + len(found)
    yield from program.ops[done:]


def _is_same(first: Op, second: Op) -> bool:
    """PyZX's named gates keep their angles only up to whole turns."""
    return first == second or (
        first._replace(angles=()) == second._replace(angles=())
        and all(
            isinstance(gap := a - b, Fraction) and gap % 2 == 0
            for a, b in zip(first.angles, second.angles, strict=True)
        )
    )
