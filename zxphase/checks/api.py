"""Compare two circuits: the checks in order, from the cheapest."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from zxphase.checks.alignment import Pair, align, as_layout, misplaced_gate
from zxphase.checks.binding import bind_residue
from zxphase.checks.dense import multiply_out
from zxphase.checks.folding import Residue, fold, fold_other_ends
from zxphase.checks.lowering import inverse, lower_pair
from zxphase.checks.paulis import Rotation
from zxphase.checks.peeling import cancel_blocks
from zxphase.checks.polynomials import sum_paths
from zxphase.checks.propagation import follow_paulis
from zxphase.checks.runs import compare_observables, compare_runs
from zxphase.checks.tensors import compare_tensors
from zxphase.checks.verdict import TOLERANCE, Verification
from zxphase.core.program import Program, packed
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.errors import OptionError

METHODS = ("auto", "exact", "tensor")

_MOST_TABLE_BITS = 2**33
_MOST_BIT_UPDATES = 2**43


def verify(
    a: Any,
    b: Any,
    initial_layout: Iterable[int] | None = None,
    final_layout: Iterable[int] | None = None,
    arch: Any = None,
    method: str = "auto",
) -> Verification:
    """Decide whether two circuits are equal up to a global phase, on every input state.

    Args:
        a: The original: a `pyzx.Circuit`, a circuit-like PyZX graph or a path.
        b: The circuit to judge. It may have more qubits.
        initial_layout: For each qubit of `a`, the qubit of `b` that holds it at the start. The default is
            the layout that `b` carries, or else the identity.
        final_layout: The same at the end. The default is the one that `b` carries, or else the initial one.
        arch: A device. A two-qubit gate of `b` that is not on one of its edges makes the verdict "different".
        method: "exact" works on Pauli rotations, at any size. "auto" adds simulation where that leaves
            the question open. "tensor" uses PyZX tensors alone.

    Returns:
        "equal" with a proof to within 1e-7 in operator norm, "different" with evidence, or "unknown".

    Raises:
        ZxPhaseError: A circuit, layout, device or method is malformed.
    """
    from zxphase.formats.reading import as_program

    original, optimized = as_program(a), as_program(b)
    if initial_layout is not None:
        optimized = replace(optimized, initial_layout=as_layout("initial", initial_layout))
    if final_layout is not None:
        optimized = replace(optimized, final_layout=as_layout("final", final_layout))
    device = None if arch is None else resolve_device(arch, optimized.qubits)
    return verify_programs(original, optimized, device=device, method=method)


def verify_programs(
    original: Program, optimized: Program, *, device: Device | None = None, method: str = "auto"
) -> Verification:
    """`verify` for gate lists. The layouts are those of `optimized`."""
    if method not in METHODS:
        raise OptionError(f"unknown verification method {method!r}; choose from {', '.join(METHODS)}")
    if original.physical and 0 < len(optimized.initial_layout or ()) < original.qubits:
        original = packed(original)  # as `optimize` does for a small device
    pair = align(original, optimized)
    if device and (reason := misplaced_gate(optimized, device)):
        return Verification("different", "edges", reason)
    return (
        compare_tensors(pair, TOLERANCE)
        if method == "tensor"
        else _compare(pair, method == "auto", TOLERANCE)
    )


def _t_count(residue: Residue) -> int:
    return sum(rotation.tag is None and rotation.angle % 0.25 == 0 for rotation in residue.rotations)


def _compare(pair: Pair, simulate: bool, tolerance: float) -> Verification:
    first, second = lower_pair(pair.first, pair.second, pair.qubits)
    steps = first + second
    rotations = sum(isinstance(step, Rotation) for step in steps)
    table_bits = 2 * pair.qubits * (2 * pair.qubits + rotations)
    if table_bits > _MOST_TABLE_BITS or len(steps) * rotations > _MOST_BIT_UPDATES:
        return Verification("unknown", "exact", f"{len(steps)} gates on {pair.qubits} qubits are too many")
    residue = fold(first, inverse(second), pair.qubits, tolerance)
    if residue:
        residue = fold_other_ends(residue)
    if proof := residue.proof():
        return proof
    summed = sum_paths(residue) if 2 * _t_count(residue) > len(residue) else None
    if summed and (summed.verdict == "equal" or all(op.is_gate for op in pair.first + pair.second)):
        return summed
    residue = cancel_blocks(fold(first, inverse(second), pair.qubits, tolerance))
    if proof := residue.proof():
        return proof
    if _t_count(residue) and (summed := sum_paths(residue)) and summed.verdict == "equal":
        return summed
    kinds = {rotation.tag.kind for rotation in residue.rotations if rotation.tag}
    unitary = all(op.is_gate for op in pair.first + pair.second)
    verdict = None
    if unitary or not kinds:
        bound = bind_residue(residue)
        verdict = follow_paulis(bound) or (multiply_out(bound) if simulate else None)
        # Agreement at one value of the variables is no proof, and fences can hide a difference.
        if verdict and (kinds if verdict.verdict == "equal" else not unitary):
            verdict = None
    if not verdict and not unitary:
        verdict = compare_observables(pair, tolerance) or (
            compare_runs(pair, tolerance) if simulate else None
        )
    reason = f"the circuits do not cancel ({len(residue)} rotations are left), yet no difference was found"
    return verdict or Verification("unknown", "exact", reason)
