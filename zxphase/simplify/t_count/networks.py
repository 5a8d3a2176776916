"""Gates for commuting rotations: make them diagonal, visit their parities, and undo the first step."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, permutations

from zxphase.core.gates import HALF, inverse
from zxphase.core.program import Op, relabelled
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import X, Y, Z
from zxphase.paulis.bit_vectors import Span, bit_matrix, members
from zxphase.settings.limits import Limits
from zxphase.simplify.t_count.blocks import PhaseForm, eighths
from zxphase.simplify.t_count.frame import InterleavedFrame
from zxphase.simplify.t_count.rotations import TimedRotation, square
from zxphase.synthesis.api import synthesize_ops
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.table import ParityTable


def is_eighths(rotation: TimedRotation) -> bool:
    return isinstance(rotation.angle, Fraction) and rotation.angle.denominator in (1, 2, 4)


def commuting_gates(rotations: list[TimedRotation], options: SynthesisOptions) -> list[Op]:
    """Gates for rotations that commute. If there are several, all must be multiples of pi/4."""
    wires = sorted({bit >> 1 for rotation in rotations for bit in members(rotation.axis)})
    packed = [
        r._replace(axis=sum((r.axis >> 2 * wire & 3) << 2 * row for row, wire in enumerate(wires)))
        for r in rotations
    ]
    change, diagonal = _diagonalised(packed, len(wires))
    if len(diagonal) == 1:
        *others, last = members(diagonal[0].axis)
        ladder = [Op("cx", (wire, last)) for wire in others]
        body = [*ladder, Op("rz", (last,), (diagonal[0].angle,)), *ladder]
    else:
        body = _network(diagonal, len(wires), options)
    return relabelled(change + body + inverse(change), wires)


def _diagonalised(rotations: list[TimedRotation], wires: int) -> tuple[list[Op], list[TimedRotation]]:
    """Clifford gates after which the rotations are about parities, and those, with a bit for each wire."""
    frame, gates = InterleavedFrame(wires), []

    def apply(ops: list[Op]) -> None:
        gates.extend(ops)
        for op in ops:
            frame.apply(op)

    generators = [TimedRotation(axis, HALF, 0) for axis in Span(r.axis for r in rotations).basis]
    while True:
        axes = [frame.on_wires(generator).axis for generator in generators]
        kinds = [{axis >> 2 * wire & 3 for axis in axes} - {0} for wire in range(wires)]
        mixed = [wire for wire in range(wires) if len(kinds[wire]) > 1]
        if not mixed:
            break
        # Bring one operator to a single one of these wires. The others commute with it, so they agree there.
        supports = {axis: [wire for wire in mixed if axis >> 2 * wire & 3] for axis in axes}
        axis = min(filter(supports.get, axes), key=lambda axis: len(supports[axis]))
        support = supports[axis]
        apply([op for wire in support for op in _to_z(wire, axis >> 2 * wire & 3)])
        apply([Op("cx", (wire, support[0])) for wire in support[1:]])
    apply([op for wire in range(wires) for kind in kinds[wire] for op in _to_z(wire, kind)])
    diagonal = map(frame.on_wires, rotations)
    return gates, [r._replace(axis=sum(1 << (bit >> 1) for bit in members(r.axis))) for r in diagonal]


def _to_z(wire: int, axis: int) -> list[Op]:
    return {X: [Op("h", (wire,))], Y: [Op("rx", (wire,), (HALF,))], Z: []}[axis]


def _network(rotations: list[TimedRotation], wires: int, options: SynthesisOptions) -> list[Op]:
    """Gates for diagonal rotations.

    The Clifford part needs no visits of its own: S gates are free on every parity that is passed.
    """
    odd = [rotation for rotation in rotations if eighths(rotation) & 1]
    rest = PhaseForm(wires)
    for rotation in rotations:
        rest.add(rotation.axis, eighths(rotation) * (~eighths(rotation) & 1))
    ops = _visits(odd, wires, options)
    places = {_matrix(values, wires): (at, on, values) for at, on, values in _clifford_places(ops, wires)}
    span, wanted = Span(), rest.matrix()
    for matrix in sorted(places, key=lambda matrix: len(places[matrix][1])):
        if span.reduce(wanted)[0]:
            span.add(matrix)
    chosen = [places[span.basis[index]] for index in members(span.reduce(wanted)[1])]
    for position, qubits, values in sorted(chosen, reverse=True):
        ops.insert(position, Op("cz", qubits) if len(qubits) == 2 else Op("rz", qubits, (HALF,)))
        for value in values:
            rest.add(value, -2)
        if len(values) == 2:
            rest.add(values[0] ^ values[1], 2)
    return ops + [Op("rz", (wire,), (Fraction(1),)) for wire in members(rest.flips())]


def _visits(rotations: list[TimedRotation], wires: int, options: SynthesisOptions) -> list[Op]:
    """A parity network that ends as it began. A small one is left to the windows, and needs no kernel."""
    if Limits.network_rotations.allows(len(rotations)):
        table = ParityTable(bit_matrix([r.axis for r in rotations], wires).T, [r.angle for r in rotations])
        return synthesize_ops(table, Device("all", wires), None, options)
    ops, pending = [], [(rotation.axis, rotation.angle) for rotation in rotations]
    while True:
        ops += [Op("rz", (*members(axis),), (angle,)) for axis, angle in pending if axis.bit_count() == 1]
        pending = [(axis, angle) for axis, angle in pending if axis.bit_count() > 1]
        if not pending:
            return ops + [op for op in reversed(ops) if op.name == "cx"]
        lightest = min((axis for axis, _ in pending), key=int.bit_count)
        after = {
            (control, target): [(axis ^ (axis >> target & 1) << control, angle) for axis, angle in pending]
            for control, target in permutations(members(lightest), 2)
        }
        gate = min(after, key=lambda gate: sorted(axis.bit_count() for axis, _ in after[gate]))
        ops.append(Op("cx", gate))
        pending = after[gate]


def _clifford_places(ops: list[Op], wires: int) -> Iterator[tuple[int, tuple[int, ...], tuple[int, ...]]]:
    """Where an S or a CZ can go: a position in `ops`, its wires, and the parities on those."""
    values = [1 << wire for wire in range(wires)]
    for group in (*combinations(range(wires), 1), *combinations(range(wires), 2)):
        yield 0, group, tuple(values[wire] for wire in group)
    for position, op in enumerate(ops):
        if op.name == "cx":
            control, target = op.qubits
            values[target] ^= values[control]
            yield position + 1, (target,), (values[target],)


def _matrix(values: tuple[int, ...], wires: int) -> int:
    first, second = (*values, 0)[:2]
    return square(first ^ second, wires) ^ (square(first, wires) ^ square(second, wires) if second else 0)
