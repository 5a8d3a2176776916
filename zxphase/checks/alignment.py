"""Put two circuits on the same wires."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import Rotation
from zxphase.checks.exact.lowering import lower_pair
from zxphase.checks.measurements import measured_places
from zxphase.core.assumptions import Assumptions
from zxphase.core.program import (
    Bit,
    Compound,
    Condition,
    Op,
    Program,
    distinct,
    packed,
    relabelled,
    renumbered,
)
from zxphase.devices.device import Device
from zxphase.errors import OptionError

_EVERY_QUBIT = "qubit"  # a keyword, so no file has such a register


class Pair(NamedTuple):
    """Two gate lists without barriers, which are equal as they stand if the circuits are."""

    first: list[Op]
    second: list[Op]
    qubits: int
    loose: tuple[int, ...] = ()  # qubits whose order at the end of `second` is only a guess
    ends: tuple[int, ...] = ()  # for each qubit, the wire of the second circuit that it is taken to end on
    scratch: frozenset[Bit] = frozenset()  # bits that are not compared
    has_outcomes: bool = False  # whether a measurement reaches any other

    @property
    def is_unitary(self) -> bool:
        return all(op.is_gate for op in distinct(self.first + self.second))

    def compact(self) -> "Pair":
        """The same without the wires that neither list touches."""
        used = sorted({qubit for op in self.first + self.second for qubit in op.qubits})
        names = {qubit: name for name, qubit in enumerate(used)}
        return Pair(
            relabelled(self.first, names), relabelled(self.second, names), len(used), (), (), *self[5:]
        )

    def measured(self, qubits: int) -> "Pair":
        """The same with the first `qubits` measured at the end."""
        ends = [Op("measure", (qubit,), destination=(_EVERY_QUBIT, qubit)) for qubit in range(qubits)]
        return self._replace(first=self.first + ends, second=self.second + ends)

    def reordered(self, places: list[int]) -> "Pair":
        """The same without a guess, given that `second` now leaves qubit k on wire `places[k]`."""
        ends = tuple(self.ends[place] for place in places)
        return self._replace(second=self.second + _swaps_home(list(places)), loose=(), ends=ends)


def as_placed(original: Program, optimized: Program, assumed: Assumptions) -> tuple[Program, Assumptions]:
    """The original without the physical qubits that `optimize` sheds for a small device."""
    if original.physical and 0 < len(optimized.initial_layout or ()) < original.qubits:
        return packed(original), assumed.packed(original)
    return original, assumed


def align(original: Program, optimized: Program) -> tuple[Pair, bool]:
    """Name the optimized circuit's wires by what they hold at the start, and swap everything home.

    Also returns whether the final layout had to be taken from the measurements.
    """
    qubits = max(original.qubits, optimized.qubits, len(optimized.initial_layout or ()))
    first, second = ([op for op in p.ops if op.opaque or op.name != "barrier"] for p in (original, optimized))
    given = _checked("initial", optimized.initial_layout, original.qubits, qubits) or range(original.qubits)
    initial = [*given, *sorted(set(range(qubits)) - set(given))]
    final = _checked("final", optimized.final_layout, original.qubits, qubits)
    known = dict(enumerate(final or given))
    shown = {} if final else measured_places(first, second)
    inferred = any(initial[qubit] != place for qubit, place in shown.items())
    if inferred:
        known = shown
    loose = tuple(qubit for qubit in range(qubits) if qubit not in known)
    known |= _guess_ends(second, {qubit: initial[qubit] for qubit in loose}, set(known.values()), qubits)
    ends = tuple(known[qubit] for qubit in range(qubits))
    names = {place: qubit for qubit, place in enumerate(initial)}
    if initial != list(range(qubits)):
        second = relabelled(second, names)
    second += _swaps_home([names[place] for place in ends])
    scratch = original.scratch | optimized.scratch  # one may have passed through a format that cannot mark it
    measures = any(replace(each, scratch=scratch).has_outcomes for each in (original, optimized))
    return Pair(first, second, qubits, loose if len(loose) > 1 else (), ends, scratch, measures), inferred


def from_wires(first: Sequence[int], second: Sequence[int]) -> tuple[int, ...]:
    """Given two layouts of the same qubits, the second's wire for each of the first's, at any two widths."""
    width = max(len(first), len(second))
    pairs = zip(*([*layout, *range(len(layout), width)] for layout in (first, second)), strict=True)
    return tuple(wire for _, wire in sorted(pairs))


def with_assignments_measured(program: Program) -> Program:
    """The same, with each assigned bit computed on a new qubit 0 and measured, which the checks follow."""
    program = renumbered(program, range(1, program.qubits + 1), program.qubits + 1)
    clear = Op("reset", (0,))
    ops = [*program.ops, clear]
    for bit, terms in program.assignments:
        for term in terms:
            tests = tuple(Condition(register, 1, index) for register, index in term)
            ops.append(Op("rx", (0,), (Fraction(1),), condition=Compound("&&", tests) if tests else None))
        ops += [Op("measure", (0,), destination=bit), clear]
    starts, ends = (
        layout and (0, *(wire + 1 for wire in layout))
        for layout in (program.initial_layout, program.final_layout)
    )
    return replace(program, ops=ops, initial_layout=starts, final_layout=ends, assignments=(), proof="")


def misplaced_gate(program: Program, device: Device) -> str | None:
    """Why the circuit cannot run on the device, if it cannot."""
    for op in distinct(program.ops):
        if op.name != "barrier" and (fault := _misplacement(op, device)):
            return f"operation {program.ops.index(op) + 1} {fault}"
    return None


def _misplacement(op: Op, device: Device) -> str | None:
    if max(op.qubits) >= device.qubits:
        return f"uses qubit {max(op.qubits)}, which {device.name} does not have"
    if fault := device.fault_under(op):
        return f"({op.name} on {op.qubits}) cannot run: {fault}"
    if op.needs_edge and not device.has_edge(*op.qubits):
        return f"({op.name} on {op.qubits}) is not on an edge of {device.name}"
    if op.is_wide and not device.joins(op.qubits):
        return f"({op.name} on {op.qubits}) is on qubits that no edges join"
    return None


def as_layout(which: str, layout: Iterable[int]) -> tuple[int, ...]:
    try:
        return tuple(operator.index(place) for place in layout)
    except TypeError:
        raise OptionError(f"the {which} layout must be a list of qubit numbers") from None


def _checked(which: str, layout: tuple[int, ...] | None, fewest: int, qubits: int) -> list[int] | None:
    if layout is None:
        return None
    if len(layout) < fewest:
        raise OptionError(f"the {which} layout places {len(layout)} qubits, but the original has {fewest}")
    if len(set(layout)) < len(layout) or not all(0 <= place < qubits for place in layout):
        raise OptionError(f"the {which} layout must list distinct qubits from 0 to {qubits - 1}")
    return list(layout)


def _guess_ends(ops: list[Op], starts: dict[int, int], taken: set[int], qubits: int) -> dict[int, int]:
    """Where the qubits end that no layout places: where the Clifford gates take them, or where they began."""
    if not starts:
        return {}
    frame = Frame(qubits)
    for step in lower_pair(ops, [], qubits)[0]:
        if not isinstance(step, Rotation):
            frame.apply(step)
        elif step.tag is None and step.angle % 0.5 == 0:
            frame.turn(step.axis, int(2 * step.angle))
    free = set(range(qubits)) - taken
    places = {frame.axes[qubits + place]: place for place in free}
    ends = {qubit: places[z] for qubit, start in starts.items() if (z := 1 << qubits + start) in places}
    free -= set(ends.values())
    ends |= {qubit: start for qubit, start in starts.items() if qubit not in ends and start in free}
    others = iter(sorted(free - set(ends.values())))
    return {qubit: ends[qubit] if qubit in ends else next(others) for qubit in starts}


def _swaps_home(places: list[int]) -> list[Op]:
    """Gates that bring qubit k from wire `places[k]` to wire k."""
    holders = {place: qubit for qubit, place in enumerate(places)}
    ops = []
    for qubit, place in enumerate(places):
        if place != qubit:
            ops += [Op("cx", (qubit, place)), Op("cx", (place, qubit)), Op("cx", (qubit, place))]
            displaced = holders[qubit]
            places[displaced], holders[place] = place, displaced
    return ops
