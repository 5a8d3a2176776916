"""Multi-controlled gates with ancillas that are zero, and that are left so.

A ladder of Toffolis up to phases gathers the controls in one ancilla, at 6 CNOTs a control (Maslov,
arXiv:1508.03273). Where the ancillas run out, the controls gathered so far serve as ancillas for the rest,
at the same price (Khattar and Gidney, arXiv:2407.17966).
"""

from collections import Counter
from collections.abc import Collection, Sequence

from zxphase.core.chain import Edits
from zxphase.core.controlled import is_diagonal
from zxphase.core.gates import inverse
from zxphase.core.program import Op, two_qubit_count
from zxphase.synthesis.controls.commutators import relative_toffoli
from zxphase.synthesis.controls.ladders import joined_controls
from zxphase.synthesis.controls.lowering import Lowerer, Style, conditioned_edit, is_wide, lowered_alone


def on_clean_ancillas(factor: Op, ancillas: Sequence[int], style: Style) -> list[Op]:
    """Lower a factor by gathering its qubits in their order. There must be an ancilla."""
    head, *rest = factor.qubits
    ladder: list[Op] = []
    for ancilla, size in zip(ancillas, _rungs(len(factor.qubits), style), strict=False):
        ones, head, rest = [head, *rest[:size]], ancilla, rest[size:]
        ladder += relative_toffoli(ones, ancilla)
    if len(rest) > 2:
        joining, joined = joined_controls(rest[:-1], ones, 1)
        ladder, rest = ladder + joining, [*joined, rest[-1]]
    return [*ladder, *lowered_alone(factor._replace(qubits=(head, *rest)), []), *inverse(ladder)]


def _rungs(width: int, style: Style) -> list[int]:
    """How many more qubits each ancilla takes in."""
    full, left = divmod(width - style.clean_top, style.ends - 1)
    return ([style.ends - 1] * full + [left] * bool(left))[: style.most_borrowed]


class CleanLowerer(Lowerer):
    """Lowers the wide factors for which some qubit is zero: from the start, or since a reset."""

    def __init__(
        self,
        ops: list[Op],
        spare: Sequence[int],
        confined: Collection[Op],
        style: Style,
        zero: Collection[int],
    ) -> None:
        super().__init__(ops, spare, confined, style)
        self._zero = zero
        self._changes = Counter(qubit for op in ops if not is_diagonal(op) for qubit in op.qubits)

    def price(self, factor: Op) -> int:
        if not is_wide(factor) or factor in self._confined:
            return super().price(factor)
        width = len(factor.qubits)
        alone = factor._replace(qubits=tuple(range(width)))
        return two_qubit_count(on_clean_ancillas(alone, range(width, 2 * width), self._style))

    def run(self, ops: list[Op]) -> Edits:
        clean, everything, edits = set(self._zero), {*self._place, *self._spare}, Edits()
        for op in ops:
            ancillas = []
            if is_wide(op) and op not in self._confined:
                qubits, rungs = self._ordered(op), _rungs(len(op.qubits), self._style)
                anchors = qubits[self._style.ends - 1 :: self._style.ends - 1][: len(rungs)]
                ancillas = self._borrow(anchors, everything - clean | {*qubits})
            if ancillas:
                gates = on_clean_ancillas(op._replace(qubits=qubits), ancillas, self._style)
                edits.append(conditioned_edit(op, gates))
                continue
            edits.append(op)
            if op.name == "reset" and not (op.opaque or op.condition):
                clean.update(op.qubits)
            elif op.opaque or not (op.name == "barrier" or is_diagonal(op)):
                clean.difference_update(op.qubits)
        return edits

    def _in_order(self, qubits: Collection[int]) -> list[int]:
        """Sort qubits with what changes least first, so that neighbouring ladders cancel all they can."""
        return sorted(qubits, key=lambda qubit: (-self._uses[qubit], self._changes[qubit], qubit))
