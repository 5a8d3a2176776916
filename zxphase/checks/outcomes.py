"""Compare what two circuits leave on single wires, at any width.

Both are cancelled from their start only. What remains turns the first one's output into the second's.
"""

from collections.abc import Iterator
from dataclasses import replace

from zxphase.checks.algebra.paulis import anticommute
from zxphase.checks.algebra.subalgebra import Span
from zxphase.checks.alignment import Pair
from zxphase.checks.exact.binding import bind_residue
from zxphase.checks.exact.folding import Residue, fold, is_too_large
from zxphase.checks.exact.lowering import inverse, lower_pair
from zxphase.checks.exact.peeling import peel
from zxphase.checks.exact.propagation import Follower, follow_goals
from zxphase.checks.exact.rounding import rounded_then_exact
from zxphase.checks.measurements import split_final_measurements
from zxphase.checks.verdict import Verification
from zxphase.core.program import Bit

_MOSTLY = 0.75  # only one Pauli of a normalised sum can have this weight
_CLEAR_MARGIN = 0.1  # an operator this near to a permutation moves Paulis mostly as that does


def compare_outcomes(pair: Pair, tolerance: float) -> Verification | None:
    """Whether each final measurement records the same observable, once all earlier fences have cancelled."""
    bodies, first, second = _without_final_measurements(pair)
    if lone := first.keys() ^ second.keys():
        return _lone_bit(min(lone)) if bodies.is_unitary else None
    return _follow(bodies, sorted(_bit_goals(first, second, pair.qubits)), tolerance)


def compare_expectations(pair: Pair, axes: list[int], tolerance: float) -> Verification | None:
    """Whether each of these Paulis has the same expectation value at the end, on every input."""
    return _follow(pair, [(axis, axis) for axis in axes], tolerance, "each observable is kept")


def compare_observables(pair: Pair, tolerance: float) -> Verification | None:
    """Evidence of a difference in a bit or on an unmeasured wire, if all measurements come last."""
    bodies, first, second = _without_final_measurements(pair)
    if not bodies.is_unitary:
        return None
    if lone := first.keys() ^ second.keys():
        return _lone_bit(min(lone))
    goals = _bit_goals(first, second, pair.qubits)
    for qubit in set(range(pair.qubits)) - {*first.values(), *second.values(), *pair.loose}:
        goals |= {(1 << row, 1 << row) for row in (qubit, pair.qubits + qubit)}
    verdict = _follow(bodies, sorted(goals), tolerance)
    return verdict if verdict and verdict.verdict == "different" else None


def settle_order(pair: Pair, tolerance: float) -> list[int] | None:
    """The only order of the loose qubits in which the circuits can be equal, as each qubit's wire.

    If no order can do, any is returned. None if the question stays open.
    """
    bodies, _, _ = _without_final_measurements(pair)
    if not bodies.is_unitary:
        return None
    for residue in _remainders(bodies, tolerance):
        if tolerance + residue.budget.error > _CLEAR_MARGIN:
            continue
        follower, places = Follower(bind_residue(residue)), {}
        for wire in pair.loose:
            terms, _ = follower.follow(1 << pair.qubits + wire)
            if terms is None:
                break
            owner = next((q for q in pair.loose if terms.get(1 << pair.qubits + q, 0) > _MOSTLY), None)
            if owner is None or owner in places:
                return list(range(pair.qubits))
            places[owner] = wire
        else:
            return [places.get(qubit, qubit) for qubit in range(pair.qubits)]
    return None


def _without_final_measurements(pair: Pair) -> tuple[Pair, dict[Bit, int], dict[Bit, int]]:
    """What is measured into a scratch bit stays with the rest."""
    sides = (split_final_measurements(ops, pair.scratch) for ops in pair[:2])
    (first, first_bits), (second, second_bits) = sides
    return Pair(first, second, pair.qubits), first_bits, second_bits


def _bit_goals(first: dict[Bit, int], second: dict[Bit, int], qubits: int) -> set[tuple[int, int]]:
    return {(1 << qubits + second[bit], 1 << qubits + first[bit]) for bit in first}


def _lone_bit(bit: Bit) -> Verification:
    return Verification("different", "exact", f"only one circuit measures into {bit[0]}[{bit[1]}]")


def _remainders(bodies: Pair, tolerance: float) -> Iterator[Residue]:
    """Forms of the second circuit after the first one's inverse, each found with more work."""
    first, second = lower_pair(bodies.first, bodies.second, bodies.qubits)
    if is_too_large(first + second, bodies.qubits):
        return
    for residue in rounded_then_exact(fold(inverse(first), second, bodies.qubits, tolerance)):
        for wary in False, True:
            yield peel(residue, wary)


def _follow(
    bodies: Pair,
    goals: list[tuple[int, int]],
    tolerance: float,
    claim: str = "each bit records the same observable",
) -> Verification | None:
    for whole in _remainders(bodies, tolerance):
        residue = _light_cone(whole, [axis for axis, _ in goals])
        tagged = any(rotation.tag for rotation in residue.rotations)
        if tagged and not bodies.is_unitary:
            continue
        verdict = follow_goals(bind_residue(residue), goals, claim)
        if verdict and (not tagged if verdict.verdict == "equal" else bodies.is_unitary):
            return verdict
    return None


def _light_cone(residue: Residue, axes: list[int]) -> Residue:
    """The residue without the gates that cannot affect these Paulis. Fences stay."""
    qubits = residue.clifford.qubits
    seen = Span(residue.clifford.image(axis)[0] for axis in axes)
    kept = []
    for rotation in reversed(residue.rotations):
        if rotation.owner or any(anticommute(rotation.axis, axis, qubits) for axis in seen.basis):
            seen.add(rotation.axis)
            kept.append(rotation)
    return replace(residue, early=[], late=kept[::-1])
