"""A gate as steps that keep its global phase.

A `phase` step multiplies the state in which all its qubits are 1; on no qubits it is a global phase. A `turn`
is an Rz of its last qubit under the others. Any other step is a change of basis from `core.program.GATES`.
Without the phases and turns those cancel exactly, so a control never has to act on them.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from zxphase.core.angles import Angle
from zxphase.core.gates import ONE, inverse
from zxphase.core.input_limits import MAX_GATES, require_at_most
from zxphase.core.program import Op
from zxphase.synthesis.controls.commutators import controlled_phase, controlled_rz

DIAGONAL = ("phase", "turn")
FEWEST_TO_BORROW = 5  # qubits; a narrower step gains nothing from idle ones


def phase(angle: Angle, *qubits: int) -> Op:
    return Op("phase", qubits, (angle,))


def turn(angle: Angle, *qubits: int) -> Op:
    return Op("turn", qubits, (angle,))


def in_basis(change: list[Op], *steps: Op) -> list[Op]:
    return [*change, *steps, *inverse(change)]


def controlled(steps: Iterable[Op], *controls: int) -> list[Op]:
    return [step._replace(qubits=controls + step.qubits) if step.name in DIAGONAL else step for step in steps]


def negated(ops: list[Op], controls: Sequence[int], values: Sequence[bool]) -> list[Op]:
    """Controlled operations made to act where each control has its value, and not where all are 1."""
    flips = [Op("rx", (qubit,), (ONE,)) for qubit, value in zip(controls, values, strict=True) if not value]
    return in_basis(flips, *ops)


def lowered(steps: Iterable[Op], spare: Sequence[int] = ()) -> list[Op]:
    """The steps in `core.program.GATES`, up to global phase. Each may borrow from the `spare` qubits."""
    ops = []
    for step in steps:
        if step.name not in DIAGONAL:
            ops.append(step)
        elif step.qubits and step.angles[0]:
            idle = _idle(step.qubits, spare) if len(step.qubits) >= FEWEST_TO_BORROW else []
            if step.name == "phase":
                ops += controlled_phase(step.angles[0], step.qubits, idle)
            else:
                ops += controlled_rz(step.angles[0], step.qubits[:-1], step.qubits[-1], idle)
            require_at_most(len(ops), MAX_GATES, "gates after expansion")
    return ops


def _idle(qubits: tuple[int, ...], spare: Sequence[int]) -> list[int]:
    """As many spare qubits as can help, those numbered nearest to the target first."""
    busy = set(qubits)
    nearest = sorted(spare, key=lambda qubit: abs(qubit - qubits[-1]))
    return list(islice((qubit for qubit in nearest if qubit not in busy), len(qubits)))
