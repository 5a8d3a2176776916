"""A circuit's multi-controlled X gates as Qiskit's transpiler lowers them. `verify` takes that as a guess."""

from zxphase.core.chain import Chain, Check, Edit, Edits
from zxphase.core.controlled import is_diagonal
from zxphase.core.program import Op
from zxphase.formats.qiskit.lowering import qiskit_sign
from zxphase.synthesis.controls.lowering import is_wide
from zxphase.synthesis.controls.phases import is_sign


def as_qiskit_lowers(chain: Chain) -> Chain:
    """Lower as Qiskit does, which takes each qubit for zero until a gate touches it. The check does not."""

    def form(op: Op) -> list[Op]:
        assert op.whole
        has_only_signs = all(map(_is_wide_sign, filter(is_diagonal, op.whole.factors)))
        return op.whole.factors if has_only_signs else op.whole.lowered

    opened, width = chain.defined(form), chain.program.qubits
    untouched, edits = set(range(width)), Edits()
    for op in opened.ops:
        if op.name == "reset":
            untouched.update(op.qubits)
        elif op.name != "barrier":
            untouched.difference_update(op.qubits)
        edits.append(Edit([op], qiskit_sign(op.qubits, width, untouched)) if is_diagonal(op) else op)
    return opened.edited(Check.CLEAN_GADGETS, edits)


def _is_wide_sign(op: Op) -> bool:
    return is_wide(op) and op.name == "phase" and is_sign(op.angles[0]) and not op.condition
