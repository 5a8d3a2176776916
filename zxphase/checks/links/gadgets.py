"""Check the gates that a multi-controlled gate is lowered to, on every basis state at once.

On a basis state, such gates never entangle: each control holds 0 or 1 when it is used. So a qubit's state is
a function of the input bits, which a decision diagram holds at any width. The gates, and then the inverse of
what they stand for, must bring every input back with one and the same phase.
"""

import cmath
import math
from fractions import Fraction
from operator import add
from typing import NamedTuple

from zxphase.checks.algebra.matrices import FLIP, Single, single
from zxphase.checks.exact.lowering import constant_part
from zxphase.checks.links.diagrams import Diagrams, UndecidedError
from zxphase.core.angles import Angle, Monomial, Symbolic
from zxphase.core.controlled import DIAGONAL
from zxphase.core.program import Op

_GRID = 2.0**40  # amplitudes that agree this far are taken to be one, and the difference is paid for


class _State(NamedTuple):
    """Of one qubit. A rotation of a 0 or a 1 is kept exactly, as a number of `unit`s for each monomial."""

    zero: complex
    one: complex
    exact: tuple[int, ...]


def compare_gadget(factors: list[Op], gates: list[Op]) -> tuple[float, float] | None:
    """A bound on their distance, and the radians that the gates lack. None if they cannot be followed."""
    undoing = [
        Op(op.name, op.qubits, tuple(-a for a in op.angles[:1] + op.angles[:0:-1])) for op in factors[::-1]
    ]
    try:
        return _Simulation(gates + undoing).run()
    except UndecidedError:
        return None


def _terms(angle: Angle) -> dict[Monomial, Fraction]:
    return dict(angle.terms) if isinstance(angle, Symbolic) else {(): angle}


class _Simulation:
    def __init__(self, ops: list[Op]) -> None:
        self._ops, self._diagrams = ops, Diagrams()
        terms = [_terms(angle) for angle in {angle for op in ops for angle in op.angles}]
        self._monomials = sorted({(), *(monomial for each in terms for monomial in each)})
        self._unit = 2 * math.lcm(*(factor.denominator for each in terms for factor in each.values()))
        self._amplitudes: dict[tuple[int, int], complex] = {}
        self._rounding = 0.0
        # The order in which a ladder first reaches its qubits keeps its diagrams small.
        by_use = sorted(ops, key=lambda op: len(op.qubits) == 1)
        self._variables = {qubit: None for op in by_use for qubit in op.qubits}
        nothing = (0,) * len(self._monomials)
        zero, one = (self._diagrams.leaf(_State(1 - bit, bit, nothing)) for bit in (0, 1))
        self._states = {qubit: self._diagrams.branch(k, zero, one) for k, qubit in enumerate(self._variables)}
        self._total = self._diagrams.leaf(_State(1, 0, nothing))

    def run(self) -> tuple[float, float]:
        diagrams, inputs = self._diagrams, [self._bit(qubit) for qubit in self._states]
        for op in self._ops:
            self._apply(op)
        for qubit, bit in zip(reversed(self._states), reversed(inputs), strict=True):
            state = diagrams.combine(
                "x", lambda _, old: self._turned(FLIP, old), bit, self._states[qubit], diagrams.false
            )
            self._total = diagrams.combine("overlap", self._times_overlap, self._total, state)
        overlaps = diagrams.values(self._total)
        phases = [
            each.zero * cmath.exp(1j * math.pi * (each.exact[0] % (2 * self._unit) / self._unit))
            for each in overlaps
        ]
        if len({each.exact[1:] for each in overlaps}) > 1 or min(map(abs, phases)) < 1 - 1e-9:
            return math.inf, 0.0
        rounding = 4 * self._rounding * (len(self._ops) + len(inputs))
        return max(abs(each - phases[0]) for each in phases) + rounding, -cmath.phase(phases[0])

    def _times_overlap(self, total: _State, state: _State) -> _State:
        """A state that has not come back to 0, to within what is paid for, counts as lost."""
        overlap = 0 if state.one else self._rounded(total.zero * state.zero)
        return _State(overlap, 0, tuple(map(add, total.exact, state.exact)))

    def _bit(self, qubit: int) -> int:
        return self._diagrams.combine("bit", _bit_of, self._diagrams.true, self._states[qubit])

    def _apply(self, op: Op) -> None:
        diagrams, qubits = self._diagrams, list(op.qubits)
        if not qubits:
            shift = self._exact(op.angles[0])
            self._total = diagrams.combine(
                op, lambda _, old: _shifted(old, shift), diagrams.true, self._total
            )
            return
        if op.name in ("phase", "cz"):  # any one qubit may be the target
            qubits.sort(key=lambda qubit: any(s.zero and s.one for s in diagrams.values(self._states[qubit])))
        condition = diagrams.true
        for control in reversed(qubits[:-1]):
            condition = diagrams.combine(
                "and", lambda a, b: a and b, condition, self._bit(control), diagrams.true
            )
        name, angles = ("phase", (Fraction(1),)) if op.name == "cz" else (op.name, op.angles)
        self._states[qubits[-1]] = diagrams.combine(
            (name, angles),
            lambda _, old: self._after(name, angles, old),
            condition,
            self._states[qubits[-1]],
            diagrams.false,
        )

    def _after(self, name: str, angles: tuple[Angle, ...], state: _State) -> _State:
        if name in (*DIAGONAL, "rz") and not (state.zero and state.one):
            share = bool(state.one) - Fraction(name != "phase", 2)
            return _shifted(state, self._exact(angles[0] * share))
        if any(isinstance(angle, Symbolic) for angle in angles):
            raise UndecidedError
        numbers = list(map(constant_part, angles))
        if name == "phase":
            return self._turned((1, 0, 0, cmath.exp(1j * math.pi * numbers[0])), state)
        return self._turned(
            FLIP if name == "cx" else single("rz" if name == "turn" else name, numbers), state
        )

    def _exact(self, angle: Angle) -> tuple[int, ...]:
        terms = _terms(angle)
        return tuple(int(terms.get(monomial, 0) * self._unit) for monomial in self._monomials)

    def _turned(self, gate: Single, state: _State) -> _State:
        zero, one = gate[0] * state.zero + gate[1] * state.one, gate[2] * state.zero + gate[3] * state.one
        return _State(self._rounded(zero), self._rounded(one), state.exact)

    def _rounded(self, amplitude: complex) -> complex:
        cell = round(amplitude.real * _GRID), round(amplitude.imag * _GRID)
        known = self._amplitudes.setdefault(cell, amplitude if any(cell) else 0)
        self._rounding = max(self._rounding, abs(known - amplitude))
        return known


def _shifted(state: _State, shift: tuple[int, ...]) -> _State:
    return state._replace(exact=tuple(map(add, state.exact, shift)))


def _bit_of(_: bool, state: _State) -> bool:
    if state.zero and state.one:
        raise UndecidedError
    return bool(state.one)
