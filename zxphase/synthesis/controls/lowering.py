"""Lowering a circuit's multi-controlled gates in one style: which qubits they borrow, and what they share."""

from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from zxphase.core.angles import Angle
from zxphase.core.chain import Edit, Edits
from zxphase.core.controlled import is_diagonal
from zxphase.core.gates import inverse, without_inverse_pairs
from zxphase.core.program import Op, relabelled, two_qubit_count
from zxphase.synthesis.controls.ladders import flipping, halves, turn_under
from zxphase.synthesis.controls.phases import is_sign, phase_on

WIDE = 4  # qubits; a narrower factor has one best form


class Style(NamedTuple):
    ends: int = 3  # see `ladders`
    spare_first: bool = True  # qubits that have no other work, or else the circuit's own
    most_borrowed: int = 1 << 30  # by one gate
    by_parities: bool = True  # see `tables`
    clean_top: int = 0  # qubits of the gate at the top of a ladder of clean ancillas; 0 uses none


def lowered_alone(factor: Op, idle: Sequence[int], ends: int = 3) -> list[Op]:
    wires = [*factor.qubits, *idle]
    return relabelled(_gadget(factor.name, factor.angles[0], len(factor.qubits), len(idle), ends), wires)


@lru_cache(maxsize=1024)
def _gadget(name: str, angle: Angle, width: int, idle: int, ends: int) -> list[Op]:
    if not width or angle == 0:
        return []
    if name == "phase":
        return phase_on(angle, range(width), range(width, width + idle), ends)
    return turn_under(angle, range(width - 1), width - 1, range(width, width + idle), ends)


class Lowerer:
    """Lowers a circuit's factors in one style.

    `spare` qubits have no gate in the circuit. Factors that are `confined` borrow nothing.
    """

    def __init__(self, ops: list[Op], spare: Sequence[int], confined: Collection[Op], style: Style) -> None:
        self._spare, self._confined, self._style = spare, confined, style
        self._place = {
            qubit: place for place, qubit in enumerate(sorted({q for op in ops for q in op.qubits}))
        }
        self._uses = Counter(qubit for op in ops if is_wide(op) for qubit in op.qubits)
        self._measured: set[int] = set()  # a measurement that ends a wire stays last on it
        self._beside: dict[int, int] = {}  # each control keeps one spare qubit, so the two can stay close

    def price(self, factor: Op) -> int:
        idle = len(self._place) + len(self._spare) - len(factor.qubits)
        idle = min(idle, self._wanted(factor))
        return two_qubit_count(
            _gadget(factor.name, factor.angles[0], len(factor.qubits), idle, self._style.ends)
        )

    def run(self, ops: list[Op]) -> Edits:
        wide = [index for index, op in enumerate(ops) if is_wide(op)]
        following, ready, edits = dict(pairwise(wide)), dict[int, list[Op]](), Edits()
        for index, op in enumerate(ops):
            if op.destination:
                self._measured.update(op.qubits)
            elif op.name != "barrier":
                self._measured.difference_update(op.qubits)
            if not is_diagonal(op):
                edits.append(op)
                continue
            if (
                index not in ready
                and (later := following.get(index))
                and (pair := self._shared(ops[index : later + 1]))
            ):
                ready[index], ready[later] = pair
            gates = ready.pop(index) if index in ready else self._alone(op)
            edits.append(conditioned_edit(op, gates))
        return edits

    def _in_order(self, qubits: Collection[int]) -> list[int]:
        """Sort controls with those that most gates have first, at the far end of every ladder."""
        return sorted(qubits, key=lambda qubit: (-self._uses[qubit], qubit))

    def _ordered(self, factor: Op) -> tuple[int, ...]:
        fixed = factor.qubits[-1:] if factor.name == "turn" else ()
        return (*self._in_order(set(factor.qubits).difference(fixed)), *fixed)

    def _wanted(self, factor: Op) -> int:
        width, ends = len(factor.qubits), self._style.ends
        if width <= WIDE or factor in self._confined:
            wanted = 0
        elif factor.name == "turn":
            wanted = flipping(width - 1, width, ends) - ends
        elif is_sign(factor.angles[0]):
            wanted = max(0, flipping(width, width, ends) - ends) + 1
        else:
            wanted = width
        return max(0, min(wanted, self._style.most_borrowed))

    def _alone(self, factor: Op) -> list[Op]:
        if not is_wide(factor):
            return lowered_alone(factor, [])
        qubits = self._ordered(factor)
        anchors = (qubits[self._style.ends - 1 :] + qubits)[: self._wanted(factor)]
        return lowered_alone(
            factor._replace(qubits=qubits), self._borrow(anchors, {*qubits}), self._style.ends
        )

    def _shared(self, ops: list[Op]) -> tuple[list[Op], list[Op]] | None:
        """Two signs with one flip under their common controls. It ends the first and begins the second."""
        first, *between, second = ops
        factors, ends = (first, second), self._style.ends
        if not all(
            f.name == "phase" and is_sign(f.angles[0]) and not f.condition and f not in self._confined
            for f in factors
        ):
            return None
        touched = {qubit for op in without_inverse_pairs(between, up_to_sign=True) for qubit in op.qubits}
        common = self._in_order({*first.qubits} & {*second.qubits} - touched)
        anchors = common[min(ends, len(common)) - 1 :][: self._style.most_borrowed]
        idle = self._borrow(anchors, {qubit for op in ops for qubit in op.qubits}) if len(common) > 1 else []
        if not idle:
            return None
        common = common[: 2 * len(idle) - 2 + ends]
        (half, flip), (other, _) = (
            halves(Fraction(2), common, self._in_order({*f.qubits} - {*common}), idle[-1], idle[:-1], ends)
            for f in factors
        )
        if 2 * two_qubit_count(half + flip + other) >= self.price(first) + self.price(second):
            return None
        unflip = inverse(flip)
        return [*half, *flip, *inverse(half), *unflip], [*flip, *inverse(other), *unflip, *other]

    def _borrow(self, anchors: Sequence[int], busy: set[int]) -> list[int]:
        """An idle qubit for each of these controls, as long as there are any."""
        own = [qubit for qubit in self._place if qubit not in busy and qubit not in self._measured]
        spare, borrowed = [qubit for qubit in self._spare if qubit not in busy], []
        for anchor in anchors[: len(own) + len(spare)]:
            if spare and (self._style.spare_first or not own):
                if self._beside.get(anchor) not in spare:
                    taken = set(self._beside.values())
                    self._beside[anchor] = min(spare, key=lambda qubit: qubit in taken)
                spare.remove(qubit := self._beside[anchor])
            else:
                own.remove(qubit := min(own, key=lambda qubit: abs(self._place[qubit] - self._place[anchor])))
            borrowed.append(qubit)
        return borrowed


def conditioned_edit(op: Op, gates: list[Op]) -> Edit:
    """Replace an operation by gates, which take on its condition."""
    return Edit([op], [gate._replace(condition=op.condition) for gate in gates] if op.condition else gates)


def is_wide(op: Op) -> bool:
    return is_diagonal(op) and len(op.qubits) >= WIDE
