"""`verify`: two circuits compared, with the pipeline's first steps replayed where that helps."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from zxphase.checks.alignment import as_layout, from_wires, with_assignments_measured
from zxphase.checks.verdict import Verification
from zxphase.core.boxes import without_boxes
from zxphase.core.program import Program, packed
from zxphase.devices.device import Device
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
            the layout that `b` carries, or else the identity. If `a` was transpiled from the same circuit
            as `b`, or from `b` itself, the default leads through its own layout too.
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
    original, optimized = without_boxes(as_program(a)), without_boxes(as_program(b))
    readings = _readings(original, optimized) if is_qiskit(a) else {"": optimized}
    if initial_layout is not None or final_layout is not None:
        optimized = next(iter(readings.values()))
        if initial_layout is not None:
            optimized = replace(optimized, initial_layout=as_layout("initial", initial_layout))
        if final_layout is not None:
            optimized = replace(optimized, final_layout=as_layout("final", final_layout))
        readings = {"": optimized}
    device = None if arch is None else resolve_device(arch, optimized.qubits)
    verdicts = []
    for note, reading in readings.items():
        verdict = _compare(original, reading, device, method, checked("tolerance", tolerance), outcomes)
        if verdict.verdict == "equal":
            return replace(verdict, detail=verdict.detail + note)
        verdicts.append(verdict)
    verdict = min(verdicts, key=lambda each: each.verdict == "different")
    values = [*original.parameters.values(), *optimized.parameters.values()]
    if verdict.verdict == "different" and verdict.method != "edges" and not all(map(_is_free, values)):
        return Verification("unknown", verdict.method, "non-linear expressions are compared only as written")
    return verdict


def _readings(original: Program, optimized: Program) -> dict[str, Program]:
    """The second circuit with its layouts from the first one's wires, in each way that their widths allow.

    If the first was transpiled, the second may stem from it or from the same source. Each key is a note.
    """
    from zxphase.formats.qiskit.layouts import layouts_of

    first = layouts_of(original.origin.shell)
    second = layouts_of(optimized.origin.shell) if optimized.origin else None
    if first is None or (second is None and optimized.initial_layout is not None):
        return {"": optimized}
    wires = tuple(range(optimized.qubits))
    starts, ends = second[:2] if second else (wires, wires)
    inputs = len(second.sources if second else wires)
    if inputs != len(first.sources):
        return {"": optimized}
    twin = replace(
        optimized, initial_layout=from_wires(first.starts, starts), final_layout=from_wires(first.ends, ends)
    )
    readings = {"; both circuits are taken back through their layouts": twin}
    if inputs == original.qubits and (second is None or second.sources == original.origin.shell.qubits):
        return {"; the second circuit is taken to stem from the first as it stands": optimized} | readings
    return readings


def _compare(
    original: Program,
    optimized: Program,
    device: Device | None,
    method: str,
    tolerance: float,
    outcomes: bool,
) -> Verification:
    verdict = verify_files(original, optimized, device, method, tolerance, outcomes)
    is_settled = verdict.verdict == "equal" and original.assignments == optimized.assignments
    if is_settled or verdict.method == "edges" or not (original.assignments or optimized.assignments):
        return verdict
    if original.physical and 0 < len(optimized.initial_layout or ()) < original.qubits:
        original = packed(original)
    first, second = map(with_assignments_measured, (original, optimized))
    return verify_files(first, second, None, method, tolerance, outcomes)


def _is_free(parameter: Any) -> bool:
    """Whether a symbol is a Qiskit parameter, and not an expression that depends on others."""
    return hasattr(parameter, "uuid")
