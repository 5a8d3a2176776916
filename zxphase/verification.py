"""`verify`: two circuits compared, with the pipeline's first steps replayed where that helps."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from zxphase.checks.alignment import as_layout
from zxphase.checks.verdict import Verification
from zxphase.devices.specs import resolve_device
from zxphase.formats.reading import as_program, is_qiskit
from zxphase.options import TOLERANCE, checked
from zxphase.replay import verify_files


def verify(
    a: Any,
    b: Any,
    initial_layout: Iterable[int] | None = None,
    final_layout: Iterable[int] | None = None,
    arch: Any = None,
    method: str = "auto",
    *,
    tolerance: float = TOLERANCE,
    outcomes: bool = False,
) -> Verification:
    """Decide whether two circuits are equal up to a global phase, on every input state.

    Args:
        a: The original: a PyZX or Qiskit circuit, a circuit-like PyZX graph or a path.
        b: The circuit to judge. It may have more qubits.
        initial_layout: For each qubit of `a`, the qubit of `b` that holds it at the start. The default is
            the layout that `b` carries, or else the identity.
        final_layout: The same at the end. The default is the one that `b` carries, or else what the final
            measurements show, or else the initial one.
        arch: A device. A two-qubit gate of `b` that is not on one of its edges makes the verdict "different".
        method: "exact" works on Pauli rotations, at any size. "auto" adds simulation where that leaves
            the question open. "tensor" uses PyZX tensors alone.
        tolerance: The distance in operator norm that counts as equal.
        outcomes: Ask only that the classical bits have the same distribution on every input state.

    Returns:
        "equal" with a proved `bound` on the distance, "different" with evidence, or "unknown".

    Raises:
        ZxPhaseError: A circuit, layout, device, method or tolerance is malformed.
    """
    original, optimized = as_program(a), as_program(b)
    if is_qiskit(a) and is_qiskit(b):
        from zxphase.formats.qiskit.reading import layouts_of

        starts, ends = layouts_of(b, a)
        optimized = replace(optimized, initial_layout=starts, final_layout=ends)
    if initial_layout is not None:
        optimized = replace(optimized, initial_layout=as_layout("initial", initial_layout))
    if final_layout is not None:
        optimized = replace(optimized, final_layout=as_layout("final", final_layout))
    device = None if arch is None else resolve_device(arch, optimized.qubits)
    verdict = verify_files(original, optimized, device, method, checked("tolerance", tolerance), outcomes)
    values = [*original.parameters.values(), *optimized.parameters.values()]
    if verdict.verdict == "different" and verdict.method != "edges" and not all(map(_is_free, values)):
        return Verification("unknown", verdict.method, "non-linear expressions are compared only as written")
    return verdict


def _is_free(parameter: Any) -> bool:
    """Whether a symbol is a Qiskit parameter, and not an expression that depends on others."""
    return hasattr(parameter, "uuid")
