"""Decide a residue by following single Paulis through it. Its width does not matter, only its length."""

import math

from zxphase.checks.algebra.paulis import dual, sign_of, spell, turn_sign
from zxphase.checks.algebra.subalgebra import Span
from zxphase.checks.exact.folding import Residue
from zxphase.checks.verdict import Verification

_MOST_TERMS = 1024
_MOST_WORK = 2_000_000
_NEGLIGIBLE = 1e-14


def follow_paulis(residue: Residue) -> Verification | None:
    """Test that the residue takes each generator to itself. It must have no tags."""
    rows = range(2 * residue.clifford.qubits)
    return follow_goals(residue, [(1 << row, 1 << row) for row in rows], "every Pauli is kept")


def follow_goals(residue: Residue, goals: list[tuple[int, int]], claim: str) -> Verification | None:
    """Test that it takes the first axis of each pair to the second. "equal" says no more than that."""
    span = Span(rotation.axis for rotation in residue.rotations)
    for axis, goal in goals:
        if residue.clifford.image(axis)[0] ^ goal not in span and (verdict := _moved(goal, residue, 1.0)):
            return verdict  # no term of the result can be the goal
    follower = Follower(residue)
    distance = 0.0
    for axis, goal in goals:
        terms, dropped = follower.follow(axis)
        if terms is None:
            distance = math.inf
            continue
        terms[goal] = terms.get(goal, 0.0) - 1
        if verdict := _moved(goal, residue, math.hypot(*terms.values()) - dropped):
            return verdict
        distance += sum(map(abs, terms.values())) + dropped
    return residue.budget.proof(claim, distance)


def _moved(axis: int, residue: Residue, amount: float) -> Verification | None:
    pauli = spell(axis, residue.clifford.qubits)
    return residue.budget.refutation(
        f"what is left after cancelling common gates changes {pauli}", amount / 2
    )


class Follower:
    """Conjugates Paulis by a residue, within one budget for all of them."""

    def __init__(self, residue: Residue) -> None:
        self._frame = residue.clifford
        self._steps = [
            (axis, dual(axis, self._frame.qubits), math.cos(math.pi * angle), math.sin(math.pi * angle))
            for axis, angle, _, _ in reversed(residue.rotations)
        ]
        self._work = 0

    def follow(self, start: int) -> tuple[dict[int, float] | None, float]:
        """The result as a sum of Paulis (None if it is too long), and the weight of the terms dropped."""
        bits, phase = self._frame.image(start)
        terms = {bits: float(sign_of(bits, phase, self._frame.qubits))}
        dropped = 0.0
        for axis, probe, cosine, sine in self._steps:
            self._work += len(terms)
            if len(terms) > _MOST_TERMS or self._work > _MOST_WORK:
                return None, dropped
            turned = [(pauli, weight) for pauli, weight in terms.items() if (pauli & probe).bit_count() & 1]
            for pauli, weight in turned:
                terms[pauli] = cosine * weight
            for pauli, weight in turned:
                gain = sine * weight * turn_sign(pauli, axis, self._frame.qubits)
                terms[pauli ^ axis] = terms.get(pauli ^ axis, 0.0) + gain
            for pauli, _ in turned:
                if abs(terms[pauli]) < _NEGLIGIBLE:
                    dropped += abs(terms.pop(pauli))
        return terms, dropped
