"""`verify`: two circuits compared, with hints at what would make them equal."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from zxphase.api.replay import verify_files
from zxphase.checks.alignment import as_layout, as_placed, from_wires, with_assignments_measured
from zxphase.checks.measurements import split_final_measurements
from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import Assumptions, listed
from zxphase.core.boxes import without_boxes
from zxphase.core.controlled import with_whole_gates
from zxphase.core.program import Bit, Program, has_general_angle
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.errors import OptionError
from zxphase.formats.assumptions import resolve_assumptions
from zxphase.formats.files import read_text
from zxphase.formats.qasm.notes import read_notes
from zxphase.formats.reading import as_program, is_qiskit
from zxphase.settings.options import TOLERANCE, checked

_METHODS = ("auto", "exact", "tensor")
_HINTED_POWERS = -5, -3, -2  # of ten; a large tolerance can lose a proof that a smaller one finds
_HINTED_BITS = 4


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
    zero: Any = None,
    observables: Any = None,
) -> Verification:
    """Decide whether two circuits are equal up to a global phase, on every input state that is allowed.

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
        zero: The qubits of `a` that start in zero: "all", or their numbers and registers. Any further qubits
            of `b` then start and end in zero too; "spare" names only those.
        observables: Ask only for these expectation values: strings as in `from_paulis`, or Qiskit operators.

    Returns:
        "equal" with a proved `bound` on the distance, "different" with evidence, or "unknown". Nothing is
        assumed but what is given here. If a larger tolerance or an assumption would make them
        equal, the `detail` says so.

    Raises:
        ZxPhaseError: A circuit, layout, device, method, tolerance or assumption is malformed.
    """
    if method not in _METHODS:
        raise OptionError(f"unknown verification method {method!r}; choose from {', '.join(_METHODS)}")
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
    assumed = resolve_assumptions(original, zero, outcomes, observables)
    question = _Question(original, readings, device, method, checked("tolerance", tolerance), assumed)
    verdict = _decide(question)
    if verdict.verdict == "equal":
        return replace(verdict, detail=f"{verdict.detail}; assuming that {assumed}") if assumed else verdict
    if verdict.method == "edges":
        return verdict
    hint = _tolerance_hint(question, verdict)
    if not hint and method != "tensor":
        hint = _assumption_hint(question, _noted_assumptions(b)) or _scratch_hint(question)
    return replace(verdict, detail=f"{verdict.detail}; {hint}") if hint else verdict


class _Question(NamedTuple):
    original: Program
    readings: dict[str, Program]  # see `_readings`
    device: Device | None
    method: str
    tolerance: float
    assumed: Assumptions

    @property
    def optimized(self) -> Program:
        return next(iter(self.readings.values()))

    def is_proved(self, **changes: Any) -> bool:
        return _decide(self._replace(**changes)).verdict == "equal"


def _tolerance_hint(question: _Question, verdict: Verification) -> str | None:
    """Name the least power of ten that proves the circuits equal as a tolerance, if it is small."""
    if not has_general_angle(question.original.ops + question.optimized.ops):
        return None
    floor = max(question.tolerance, verdict.least or 0.0)
    for tried in (power for power in _HINTED_POWERS if 10.0**power > floor):
        if question.is_proved(tolerance=10.0**tried):
            lower = [power for power in range(tried - 1, -16, -1) if 10.0**power > floor]
            proving = takewhile(lambda power: question.is_proved(tolerance=10.0**power), lower)
            enough = f"1e{min(proving, default=tried)}"
            return f"they are equal within {enough}, as --tolerance {enough} proves"
        floor = 10.0**tried
    return None


def _assumption_hint(question: _Question, noted: dict[str, Any]) -> str | None:
    for guesses in _guesses(question.original, question.assumed, noted):
        if settling := list(takewhile(lambda guess: question.is_proved(assumed=guess), guesses)):
            return f"they are equal if {settling[-1]}, as {settling[-1].as_flags()} proves"
    return None


def _scratch_hint(question: _Question) -> str | None:
    """Name the bits that alone differ: those of only one circuit, or else one that is measured on the way."""
    original, both = question.original, (question.original, question.optimized)
    first, second = ({op.destination for op in each.ops if op.destination} - each.scratch for each in both)
    early = {op.destination for each in both for op in split_final_measurements(each.ops)[0]} & first & second
    tries: list[set[Bit]] = [first ^ second, *({bit} for bit in sorted(filter(None, early))[:_HINTED_BITS])]
    for bits in filter(None, tries):
        if question.is_proved(original=replace(original, scratch=original.scratch | bits)):
            names = listed([f"{register}[{index}]" for register, index in sorted(bits)])
            which = "second" if bits.isdisjoint(first) else "first" if bits.isdisjoint(second) else None
            user = f", which only the {which} circuit writes" if which else ""
            return f"they differ only in the classical bit{'s' * (len(bits) > 1)} {names}{user}"
    return None


def _guesses(original: Program, assumed: Assumptions, noted: dict[str, Any]) -> Iterator[list[Assumptions]]:
    """Lists of assumptions that might make the circuits equal. In a list, each assumes less than the last."""
    with suppress(OptionError):  # the note may be about another circuit
        if noted and (claimed := resolve_assumptions(original, **noted)) != assumed:
            yield [claimed]
    every = tuple(range(original.qubits))
    if assumed.zero != every:
        used = {
            q for op in with_whole_gates(original) if op.name not in ("barrier", "measure") for q in op.qubits
        }
        given = assumed.zero or ()
        choices = [every, tuple(qubit for qubit in every if qubit in given or qubit not in used), given]
        yield [replace(assumed, zero=zero) for zero in dict.fromkeys(choices) if zero != assumed.zero]


def _noted_assumptions(source: Any) -> dict[str, Any]:
    """What the comments of a file say. A pipe cannot be read twice."""
    is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
    return read_notes(read_text(Path(source)), os.fspath(source)).assumed if is_file else {}


def _decide(question: _Question) -> Verification:
    original, readings, device, method, tolerance, assumed = question
    verdicts = []
    for note, reading in readings.items():
        verdict = _compare(original, reading, device, method, tolerance, assumed)
        if verdict.verdict == "equal":
            return replace(verdict, detail=verdict.detail + note)
        verdicts.append(verdict)
    verdict = min(verdicts, key=lambda each: each.verdict == "different")
    values = [value for each in (original, *readings.values()) for value in each.parameters.values()]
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
    assumed: Assumptions,
) -> Verification:
    verdict = verify_files(original, optimized, device, method, tolerance, assumed)
    is_settled = verdict.verdict == "equal" and original.assignments == optimized.assignments
    if is_settled or verdict.method == "edges" or not (original.assignments or optimized.assignments):
        return verdict
    scratch = original.scratch | optimized.scratch
    if assumed.outcomes and not any(replace(p, scratch=scratch).has_outcomes for p in (original, optimized)):
        # Every qubit was read, and the assigned bits are constants.
        if differing := (_constant_ones(original) ^ _constant_ones(optimized)) - scratch:
            return Verification("different", "exact", "only one circuit sets {}[{}]".format(*min(differing)))
        return verdict
    original, assumed = as_placed(original, optimized, assumed)
    shifted = assumed.renumbered({qubit: qubit + 1 for qubit in range(original.qubits)}, original.qubits + 1)
    first, second = map(with_assignments_measured, (original, optimized))
    return verify_files(first, second, None, method, tolerance, shifted)


def _constant_ones(program: Program) -> set[Bit]:
    """The bits that its assignments set, if nothing is measured."""
    ones: set[Bit] = set()
    for bit, terms in program.assignments:
        ones = ones | {bit} if sum(ones.issuperset(term) for term in terms) % 2 else ones - {bit}
    return ones


def _is_free(parameter: Any) -> bool:
    """Whether a symbol is a Qiskit parameter, and not an expression that depends on others."""
    return hasattr(parameter, "uuid")
