"""Neighbouring multi-controlled gates that commute, as in a lookup table or an oracle, lowered together.

They add up to one phase polynomial. Where the controls are few, walking through its parities once costs
less than a ladder for each gate.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import groupby, pairwise

from zxphase.core.angles import Angle, reduced
from zxphase.core.chain import Edit, Edits, applied
from zxphase.core.controlled import is_diagonal, phase
from zxphase.core.gates import ONE, parity_walk, without_inverse_pairs
from zxphase.core.program import Op
from zxphase.paulis.bit_vectors import gray_rank
from zxphase.settings.limits import Limits
from zxphase.synthesis.controls.phases import is_sign

Price = Callable[[Op], int]
"""The CNOTs of a factor that is lowered by itself."""


def joined_factors(ops: list[Op], price: Price, by_parities: bool) -> Edits:
    """The circuit with each run of commuting factors in its cheapest form. Other factors stay as they are."""
    edits, run = Edits(), _Run()
    waiting: dict[int, list[Op]] = defaultdict(list)  # single-qubit gates since the last other operation
    for op in ops:
        if op.is_gate and len(op.qubits) == 1:
            waiting[op.qubits[0]].append(op)
            continue
        is_factor = is_diagonal(op) and not op.condition and len(op.qubits) > 1
        if not run.takes(op, waiting) if is_factor else not run.qubits.isdisjoint(op.qubits):
            edits += run.closed(price, by_parities)
            run = _Run()
        for qubit in op.qubits:
            if qubit in run.qubits:
                run.pass_by(waiting.pop(qubit, []))
            else:
                edits += waiting.pop(qubit, [])
        if is_factor:
            run.add(op)
        else:
            edits.append(op)
    return [*edits, *run.closed(price, by_parities), *(op for gates in waiting.values() for op in gates)]


def _is_flip(op: Op) -> bool:
    return op.name == "rx" and is_sign(op.angles[0])


def _flips(qubits: frozenset[int]) -> list[Op]:
    return [Op("rx", (qubit,), (ONE,)) for qubit in sorted(qubits)]


class _Run:
    """Factors between which their qubits are at most flipped."""

    def __init__(self) -> None:
        self.qubits: set[int] = set()
        self._ops: list[Op] = []
        self._controls: set[int] = set()
        self._flipped: frozenset[int] = frozenset()
        self._factors: list[tuple[Op, frozenset[int]]] = []  # each with the qubits that are flipped for it

    def takes(self, factor: Op, waiting: dict[int, list[Op]]) -> bool:
        shared = self.qubits.intersection(factor.qubits)
        controls = self._controls.union(factor.qubits[:-1])
        return (
            len(shared) >= len(factor.qubits) - 1
            and (controls == self._controls or Limits.table_controls.allows(len(controls)))
            and all(_is_flip(op) for qubit in shared for op in without_inverse_pairs(waiting[qubit]))
        )

    def pass_by(self, gates: list[Op]) -> None:
        self._ops += gates
        for op in without_inverse_pairs(gates):
            self._flipped ^= {*op.qubits}

    def add(self, factor: Op) -> None:
        self._ops.append(factor)
        self._factors.append((factor, self._flipped.intersection(factor.qubits)))
        self.qubits.update(factor.qubits)
        self._controls.update(factor.qubits[:-1])

    def closed(self, price: Price, by_parities: bool) -> Edits:
        if len(self._factors) < 2:
            return [*self._ops]
        forms = [self._with_targets_joined()]
        if by_parities and Limits.table_controls.allows(len(self._controls)):
            forms.append(self._parity_walk())
        options: list[Edits] = [[*self._ops]]
        options += [[Edit(self._ops, ops + _flips(self._flipped))] for ops in forms]
        return min(
            options,
            key=lambda edits: sum(price(op) if is_diagonal(op) else op.needs_edge for op in applied(edits)),
        )

    def _with_targets_joined(self) -> list[Op]:
        """The run with signs under the same controls as one sign on their targets' parity."""

        def controls(entry: tuple[Op, frozenset[int]]) -> object:
            factor, flipped = entry
            is_joinable = (
                factor.name == "phase" and is_sign(factor.angles[0]) and factor.qubits[-1] not in flipped
            )
            return (frozenset(factor.qubits[:-1]), flipped) if is_joinable else object()

        ops = []
        for _, group in groupby(self._factors, controls):
            (factor, flipped), *others = group
            targets = {factor.qubits[-1]}
            for other, _ in others:
                targets ^= {other.qubits[-1]}
            if targets:
                gather = [*_flips(flipped), *(Op("cx", pair) for pair in pairwise(sorted(targets)))]
                joined = phase(ONE, *factor.qubits[:-1], max(targets)) if others else factor
                ops += [*gather, joined, *gather[::-1]]
        return ops

    def _parity_walk(self) -> list[Op]:
        """The run as one walk through its parities, in the order of a Gray code."""
        order = sorted(self.qubits, key=lambda qubit: (qubit not in self._controls, qubit))
        return parity_walk(sorted(self._terms(order).items(), key=lambda term: gray_rank(term[0])), order)

    def _terms(self, order: list[int]) -> dict[int, Angle]:
        angles: dict[int, Angle] = defaultdict(Fraction)
        for factor, flipped in self._factors:
            bits = [1 << order.index(qubit) for qubit in factor.qubits]
            share = factor.angles[0] / 2 ** (len(bits) - 1)
            negated = sum(1 << order.index(qubit) for qubit in flipped)
            parities = [0] if factor.name == "phase" else [bits.pop()]
            for bit in bits:
                parities += [parity | bit for parity in parities]
            for parity in filter(None, parities):
                angles[parity] += share if (parity & ~negated).bit_count() & 1 else -share
        return {parity: reduced(angle) for parity, angle in angles.items() if reduced(angle) != 0}
