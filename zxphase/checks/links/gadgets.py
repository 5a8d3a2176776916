"""Check the gates that a multi-controlled gate is lowered to, on every basis state at once.

On a basis state, such gates never entangle: each control holds 0 or 1 when it is used. So a qubit's state is
a function of the input bits, which a decision diagram holds at any width. The gates, and then the inverse of
what they stand for, must bring every input back with one and the same phase.
"""

import cmath
import math
from collections.abc import Collection, Hashable
from fractions import Fraction
from operator import add, and_

from zxphase.checks.algebra.matrices import FLIP, Single, single
from zxphase.checks.exact.lowering import constant_part
from zxphase.checks.links.diagrams import Diagrams, UndecidedError
from zxphase.core.angles import Angle, Monomial, Symbolic
from zxphase.core.controlled import DIAGONAL
from zxphase.core.program import Op

_STEPS, _STEPS_PER_GATE = 4_000_000, 200  # on diagrams, after which the verdict is "unknown"
_GRID = 2.0**40  # amplitudes that agree this far are taken to be one, and the difference is paid for

_State = tuple[complex, complex]
"""Of one qubit."""

_Exact = tuple[int, ...]
"""A phase, as a number of units for each monomial. Rotations of a 0 or a 1 are kept in this way."""


def compare_gadget(
    factors: list[Op], gates: list[Op], zero: Collection[int] = ()
) -> tuple[float, float] | None:
    """A bound on their distance, and the radians that the gates lack. None if they cannot be followed.

    Only the inputs count in which the `zero` qubits are 0.
    """
    undoing = [
        Op(op.name, op.qubits, tuple(-a for a in op.angles[:1] + op.angles[:0:-1])) for op in factors[::-1]
    ]
    try:
        return _Simulation(gates + undoing, zero).run()
    except UndecidedError:
        return None


def _terms(angle: Angle) -> dict[Monomial, Fraction]:
    return dict(angle.terms) if isinstance(angle, Symbolic) else {(): angle}


class _Simulation:
    def __init__(self, ops: list[Op], clean: Collection[int]) -> None:
        self._ops, self._diagrams = ops, Diagrams(_STEPS + _STEPS_PER_GATE * len(ops))
        terms = [_terms(angle) for angle in {angle for op in ops for angle in op.angles}]
        self._monomials = sorted({(), *(monomial for each in terms for monomial in each)})
        self._unit = 2 * math.lcm(*(factor.denominator for each in terms for factor in each.values()))
        self._amplitudes: dict[tuple[int, int], complex] = {}
        self._rounding = 0.0
        # The order in which a ladder first reaches its qubits keeps its diagrams small.
        by_use = sorted(ops, key=lambda op: len(op.qubits) == 1)
        self._variables = {qubit: None for op in by_use for qubit in op.qubits}
        zero, one = self._diagrams.leaf((1, 0)), self._diagrams.leaf((0, 1))
        self._states = {
            qubit: zero if qubit in clean else self._diagrams.branch(k, zero, one)
            for k, qubit in enumerate(self._variables)
        }
        self._nothing = self._diagrams.leaf(self._exact(Fraction(0)))
        self._phases: dict[int | None, int] = {}  # by the qubit that was rotated

    def run(self) -> tuple[float, float]:
        diagrams, inputs = self._diagrams, {qubit: self._bit(qubit) for qubit in self._states}
        for op in self._ops:
            self._apply(op)
        overlap, phase = diagrams.leaf(1), self._phases.get(None, self._nothing)
        for qubit in reversed(self._states):
            self._turn(qubit, "cx", FLIP, inputs[qubit])  # a state that has come back is 0 now
            overlap = diagrams.combine("times", self._times, overlap, self._states[qubit])
            phase = diagrams.combine("plus", _plus, phase, self._phases.get(qubit, self._nothing))
        found = diagrams.values(diagrams.combine("both", lambda *both: both, overlap, phase))
        totals = [
            each * cmath.exp(1j * math.pi * (exact[0] % (2 * self._unit) / self._unit))
            for each, exact in found
        ]
        if len({exact[1:] for _, exact in found}) > 1 or not all(totals):
            return math.inf, 0.0
        rounding = 4 * self._rounding * (len(self._ops) + len(inputs))
        return max(abs(each - totals[0]) for each in totals) + rounding, -cmath.phase(totals[0])

    def _times(self, overlap: complex, state: _State) -> complex:
        return 0 if state[1] else self._rounded(overlap * state[0])

    def _is_mixed(self, qubit: int) -> bool:
        """Whether it is in a superposition on some input."""
        diagrams = self._diagrams
        return (
            diagrams.combine("mixed", lambda _, s: all(s), diagrams.true, self._states[qubit])
            != diagrams.false
        )

    def _bit(self, qubit: int) -> int:
        if self._is_mixed(qubit):
            raise UndecidedError
        return self._diagrams.combine(
            "bit", lambda _, s: bool(s[1]), self._diagrams.true, self._states[qubit]
        )

    def _apply(self, op: Op) -> None:
        diagrams, condition = self._diagrams, self._diagrams.true
        name, angles = ("phase", (Fraction(1),)) if op.name == "cz" else (op.name, op.angles)
        qubits = sorted(op.qubits, key=self._is_mixed) if name == "phase" else op.qubits  # any is its target
        for control in reversed(qubits[:-1]):
            condition = diagrams.combine("and", and_, condition, self._bit(control), diagrams.true)
        if not qubits or (name in (*DIAGONAL, "rz") and not self._is_mixed(qubits[-1])):
            shifts = [self._exact(angles[0] * (bit - Fraction(name != "phase", 2))) for bit in (0, 1)]
            target, nothing = qubits[-1] if qubits else None, self._exact(Fraction(0))
            bit = diagrams.true if target is None else self._bit(target)
            shift = diagrams.combine(
                (*shifts,), lambda acts, is_one: shifts[is_one] if acts else nothing, condition, bit
            )
            self._phases[target] = diagrams.combine(
                "plus", _plus, shift, self._phases.get(target, self._nothing), self._nothing
            )
        elif any(isinstance(angle, Symbolic) for angle in angles):
            raise UndecidedError
        else:
            numbers = list(map(constant_part, angles))
            self._turn(
                qubits[-1], (name, *numbers) if numbers else name, _on_target(name, numbers), condition
            )

    def _turn(self, qubit: int, key: Hashable, gate: Single, condition: int) -> None:
        def turned(_: bool, state: _State) -> _State:
            zero, one = state
            return self._rounded(gate[0] * zero + gate[1] * one), self._rounded(
                gate[2] * zero + gate[3] * one
            )

        self._states[qubit] = self._diagrams.combine(
            key, turned, condition, self._states[qubit], self._diagrams.false
        )

    def _exact(self, angle: Angle) -> _Exact:
        terms = _terms(angle)
        return tuple(int(terms.get(monomial, 0) * self._unit) for monomial in self._monomials)

    def _rounded(self, amplitude: complex) -> complex:
        cell = round(amplitude.real * _GRID), round(amplitude.imag * _GRID)
        known = self._amplitudes.setdefault(cell, amplitude if any(cell) else 0)
        self._rounding = max(self._rounding, abs(known - amplitude))
        return known


def _on_target(name: str, angles: list[float]) -> Single:
    if name == "phase":
        return 1, 0, 0, cmath.exp(1j * math.pi * angles[0])
    return FLIP if name == "cx" else single("rz" if name == "turn" else name, angles)


def _plus(first: _Exact, second: _Exact) -> _Exact:
    return tuple(map(add, first, second))
