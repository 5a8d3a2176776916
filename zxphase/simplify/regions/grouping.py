"""Group a gate list into maximal regions of CNOT, X and diagonal gates, in linear time."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from zxphase.core.program import Op

_AXES = {"cx": "zx", "cz": "zz", "rz": "z", "rx": "x"}
"""The Pauli that a gate commutes with, on each of its qubits."""


class Piece(NamedTuple):
    """A region, or operations that lie between regions."""

    ops: list[Op]
    is_region: bool


def group_regions(ops: list[Op], qubits: int) -> list[Piece]:
    """The same circuit as a sequence of regions and the operations between them.

    Fences keep their order, and those that end the circuit stay last.
    """
    end = len(ops)
    while end and not ops[end - 1].is_gate:
        end -= 1
    pieces: list[Piece] = []
    open_regions = _OpenRegions(qubits)
    for level, layer in enumerate(_layers(ops[:end], qubits)):
        if level % 2:
            pieces += open_regions.close(wire for op in layer for wire in op.qubits)
            pieces.append(Piece(layer, is_region=False))
        else:
            for gate in layer:
                open_regions.add(gate)
    return [*pieces, *open_regions.close(range(qubits)), Piece(ops[end:], is_region=False)]


def _layers(ops: list[Op], qubits: int) -> list[list[Op]]:
    """Move each operation as early as commutation allows: region gates to even layers, others to odd."""
    layers: list[list[Op]] = [[], []]
    # A wire ends in a run of gates on one axis, which lie between its floor and its top.
    axis, floor, top = [""] * qubits, [0] * qubits, [0] * qubits
    last_fence = 0
    for op in ops:
        name, wires, angles, _, condition, opaque, _ = op
        axes = _AXES.get(name) if condition is None and not opaque else None
        level = 0
        if axes:
            for wire, pauli in zip(wires, axes, strict=False):
                if axis[wire] != pauli:
                    axis[wire], floor[wire] = pauli, top[wire]
                if floor[wire] > level:
                    level = floor[wire]
            if name == "rx" and not (isinstance(angles[0], Fraction) and angles[0].denominator == 1):
                level |= 1
            else:
                level += level & 1
        else:
            for wire in wires:
                axis[wire] = ""
                if top[wire] > level:
                    level = top[wire]
            level |= 1
            if not op.is_gate:
                level = last_fence = max(level, last_fence)
        for wire in wires:
            if top[wire] < level:
                top[wire] = level
        if level == len(layers):
            layers.append([])
        layers[level].append(op)
    return layers


class _OpenRegions:
    """The regions that can still grow. They share no wire."""

    def __init__(self, qubits: int) -> None:
        self._on_wire: list[tuple[list[Op], list[int]] | None] = [None] * qubits

    def add(self, gate: Op) -> None:
        on_wire, first, last = self._on_wire, gate.qubits[0], gate.qubits[-1]
        region = on_wire[first] = on_wire[first] or ([], [first])
        if on_wire[last] is not region:
            other = on_wire[last] = on_wire[last] or ([], [last])
            if len(other[0]) > len(region[0]):
                region, other = other, region
            region[0].extend(other[0])
            region[1].extend(other[1])
            for wire in other[1]:
                on_wire[wire] = region
        region[0].append(gate)

    def close(self, wires: Iterable[int]) -> list[Piece]:
        """Take out the regions that touch these wires."""
        closed = []
        for wire in wires:
            if region := self._on_wire[wire]:
                closed.append(Piece(region[0], is_region=True))
                for member in region[1]:
                    self._on_wire[member] = None
        return closed
