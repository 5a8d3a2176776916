"""A circuit's multi-controlled X gates as Qiskit's transpiler lowers them. `verify` takes that as a guess."""

from zxphase.core.chain import Chain, Edit, Edits, applied
from zxphase.core.controlled import is_diagonal, with_whole_gates
from zxphase.core.program import Op, Program, WholeGate
from zxphase.formats.qiskit.lowering import qiskit_sign
from zxphase.steps.controls import widened
from zxphase.synthesis.controls.lowering import is_wide
from zxphase.synthesis.controls.phases import is_sign


def as_qiskit_lowers(given: Program, read: Chain) -> Chain:
    """Qiskit takes each qubit for zero until a gate touches it. The check allows only those that are."""
    untouched, signs, others = set(range(given.qubits)), Edits(), Edits()
    for part in with_whole_gates(given):
        ops = part.factors if isinstance(part, WholeGate) else [part]
        if ops and ops[0].name == "reset":
            untouched.update(ops[0].qubits)
        else:
            untouched.difference_update(q for op in ops if op.name != "barrier" for q in op.qubits)
        if not isinstance(part, WholeGate):
            signs.append(part)
            others.append(part)
        elif all(map(_is_wide_sign, filter(is_diagonal, ops))):
            edits = [
                Edit([op], qiskit_sign(op.qubits, given.qubits, untouched)) if is_diagonal(op) else op
                for op in ops
            ]
            signs += edits
            others += applied(edits)
        else:
            signs += ops
            others.append(Edit(ops, part.lowered, is_definition=part.is_definition))
    return widened(widened(read._replace(links=()), signs, "zeros"), others)


def _is_wide_sign(op: Op) -> bool:
    return is_wide(op) and op.name == "phase" and is_sign(op.angles[0]) and not op.condition
