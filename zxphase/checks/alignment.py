"""Put two circuits on the same wires."""

import operator
from collections.abc import Iterable
from typing import NamedTuple

from zxphase.checks.frame import CLIFFORD_GATES, Frame
from zxphase.core.program import Op, Program
from zxphase.devices.device import Device
from zxphase.errors import OptionError


class Pair(NamedTuple):
    """Two gate lists without barriers, which are equal as they stand if the circuits are."""

    first: list[Op]
    second: list[Op]
    qubits: int

    def compact(self) -> "Pair":
        """The same without the wires that neither list touches."""
        used = sorted({qubit for op in self.first + self.second for qubit in op.qubits})
        names = {qubit: name for name, qubit in enumerate(used)}
        return Pair(_rename(self.first, names), _rename(self.second, names), len(used))


def align(original: Program, optimized: Program) -> Pair:
    """Name the optimized circuit's wires by what they hold at the start, and swap everything home."""
    qubits = max(original.qubits, optimized.qubits, len(optimized.initial_layout or ()))
    first, second = ([op for op in p.ops if op.opaque or op.name != "barrier"] for p in (original, optimized))
    initial = _checked("initial", optimized.initial_layout, original.qubits, qubits) or []
    initial += sorted(set(range(qubits)) - set(initial))
    final = _checked("final", optimized.final_layout, original.qubits, qubits) or initial
    if len(final) < qubits:
        final += _follow_spares(second, initial[len(final) :], set(range(qubits)) - set(final), qubits)
    names = {place: qubit for qubit, place in enumerate(initial)}
    if initial != list(range(qubits)):
        second = _rename(second, names)
    return Pair(first, second + _swaps_home([names[place] for place in final]), qubits)


def misplaced_gate(program: Program, device: Device) -> str | None:
    """Why the circuit cannot run on the device, if it cannot."""
    for position, op in enumerate(program.ops, 1):
        if op.name == "barrier" and not op.opaque:
            continue
        if max(op.qubits) >= device.qubits:
            return f"operation {position} uses qubit {max(op.qubits)}, which {device.name} does not have"
        if op.needs_edge and not device.has_edge(*op.qubits):
            return f"operation {position} ({op.name} on {op.qubits}) is not on an edge of {device.name}"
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


def _follow_spares(ops: list[Op], starts: list[int], free: set[int], qubits: int) -> list[int]:
    """Where spare qubits end, for a layout that leaves them out. The check still has to confirm it."""
    frame = Frame(qubits)
    for op in ops:
        if op.is_gate and op.name in CLIFFORD_GATES:
            frame.apply(op)
    sources = {frame.axes[qubits + place]: place for place in free}
    ends = [sources.get(1 << qubits + start) for start in starts]
    others = iter(sorted(free - set(ends)))
    return [next(others) if end is None else end for end in ends]


def _rename(ops: list[Op], names: dict[int, int]) -> list[Op]:
    return [Op(op.name, tuple([names[qubit] for qubit in op.qubits]), *op[2:]) for op in ops]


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
