"""From the axis form back to gates: CNOTs, few single-qubit Cliffords, and the right signs."""

from fractions import Fraction
from itertools import product

import numpy as np

from zxphase.core.angles import Angle, is_clifford, is_t_like, reduced
from zxphase.core.axis_form import BOUNDARY, GATE, ROTATION, Items, SideTable, X, Y, Z, end_layouts
from zxphase.core.bits import Words
from zxphase.core.jit import kernel
from zxphase.core.pauli_frame import ROTATION_AXES, PauliFrame, is_negative
from zxphase.core.program import Op, relabelled

# A wire's basis says which real axis each of the items' axes is.
_BASES = [(0, x, z, x ^ z) for x in (X, Z, Y) for z in (Z, X, Y) if x != z]
_ACTION = {"h": (0, Z, X, Y), "s": (0, Y, Z, X)}
_NAMES = {axis: name for name, axis in ROTATION_AXES.items()}
_ANY_AXIS, _FORBIDDEN, _ROUNDS = 0, 1 << 40, 3
_QUARTER, _HALF = Fraction(1, 2), Fraction(1)


def _shortest_word(source: tuple[int, ...], goal: tuple[int, ...]) -> str:
    for word in "", "h", "s", "hs", "sh":
        basis = source
        for gate in word:
            basis = tuple(_ACTION[gate][axis] for axis in basis)
        if basis == goal:
            return word
    return "shs"


_WORDS = [[_shortest_word(source, goal) for goal in _BASES] for source in _BASES]
# An S next to an Rz joins it. Indexed by whether an Rz comes before and after, then by the two bases.
_COSTS = np.array(
    [
        [len(word.removeprefix("s" * before).removesuffix("s" * after)) for word in row]
        for before, after in product((0, 1), repeat=2)
        for row in _WORDS
    ]
).reshape(2, 2, 6, 6)
_BASIS_TABLE = np.array(_BASES)


@kernel
def _choose_bases(
    items: Items, wanted: Words, chosen: Words, to_go: Words, ahead: Words, last: Words
) -> None:
    """Choose each item's bases, and each CNOT's direction, by dynamic programming along the wires.

    `wanted[item, side]` is the real axis that the item needs there, and `chosen` gets the basis.
    `to_go[item, side, basis]` and `ahead[wire, basis]` are costs to the wire's end.
    `last[wire]` is a basis and an Rz flag.
    """
    for _ in range(_ROUNDS):
        for wire in range(len(ahead)):
            last[wire, 0] = last[wire, 1] = 0
            for basis in range(6):
                ahead[wire, basis] = 0
        for index in range(len(items) - 1, -1, -1):
            item = items[index]
            is_rz = int(item.kind == ROTATION and wanted[index, 0] == Z)
            for side in range(2 if item.kind == GATE else 1):
                wire, axis = (item.other, item.other_axis) if side else (item.qubit, item.axis)
                for basis in range(6):
                    cost = _FORBIDDEN
                    for goal in range(6):
                        cost = min(cost, _COSTS[is_rz, last[wire, 1], basis, goal] + ahead[wire, goal])
                    to_go[index, side, basis] = cost
                for basis in range(6):
                    real, needed = _BASIS_TABLE[basis, axis], wanted[index, side]
                    fits = real == needed or (needed == _ANY_AXIS and (item.kind != GATE or real != Y))
                    fits = basis == chosen[index, 0] if item.kind == BOUNDARY else fits
                    ahead[wire, basis] = to_go[index, side, basis] if fits else _FORBIDDEN
                last[wire, 1] = is_rz
        for index in range(len(items)):
            item = items[index]
            is_rz = int(item.kind == ROTATION and wanted[index, 0] == Z)
            best = _FORBIDDEN
            for direction in range(0 if item.kind == BOUNDARY else 2 if item.kind == GATE else 1):
                total = picks = 0
                for side in range(2 if item.kind == GATE else 1):
                    wire, axis = (item.other, item.other_axis) if side else (item.qubit, item.axis)
                    needed = wanted[index, 0] if item.kind == ROTATION else Z if side == direction else X
                    cheapest = _FORBIDDEN
                    for basis in range(6):
                        if needed == _ANY_AXIS or _BASIS_TABLE[basis, axis] == needed:
                            cost = (
                                _COSTS[last[wire, 1], is_rz, last[wire, 0], basis] + to_go[index, side, basis]
                            )
                            cheapest = min(cheapest, cost << 3 | basis)
                    total += cheapest >> 3
                    picks |= (cheapest & 7) << 3 * side
                if total < best:
                    best, chosen[index, 0], chosen[index, 1] = total, picks & 7, picks >> 3
            last[item.qubit, 0], last[item.qubit, 1] = chosen[index, 0], is_rz
            if item.kind == GATE:
                last[item.other, 0], last[item.other, 1] = chosen[index, 1], 0
                wanted[index, 0] = _BASIS_TABLE[chosen[index, 0], item.axis]
                wanted[index, 1] = wanted[index, 0] ^ Y


def _bases(items: Items, side_table: SideTable) -> list[list[int]]:
    wanted, chosen = np.zeros((2, len(items), 2), np.int64)
    rotations, boundaries = items["kind"] == ROTATION, items["kind"] == BOUNDARY
    # T gates stay about Z, so that Clifford+T circuits keep their gate set.
    wanted[rotations, 0] = (
        Z * np.array([is_t_like(a) for a in side_table.rotations], bool)[items["ref"][rotations]]
    )
    x_axes, z_axes = items["axis"][boundaries].reshape(-1, 2).T
    fits = (_BASIS_TABLE[:, x_axes] == X) & (_BASIS_TABLE[:, z_axes] == Z)
    chosen[boundaries, 0] = fits.argmax(axis=0).repeat(2)
    to_go = np.zeros((len(items), 2, 6), np.int64)
    _choose_bases(items, wanted, chosen, to_go, *np.zeros((2, side_table.qubits, 6), np.int64))
    return chosen.tolist()


class _Writer:
    """Collects gates, joins neighbouring rotations about Z, and follows the signs."""

    def __init__(self, initial_layout: list[int], bases: list[int]) -> None:
        self.frame = PauliFrame(np.argsort(initial_layout).tolist())
        self.bases = bases
        self.ops: list[Op] = []
        self.open_rz: dict[int, int] = {}  # wire -> index of the Rz that it ends in

    def add(self, op: Op) -> None:
        for wire in op.qubits:
            self.open_rz.pop(wire, None)
        self.ops.append(op)

    def rotate(self, wire: int, axis: int, angle: Angle, joins: bool) -> None:
        """Two general rotations that folding left apart must stay apart: they do not `join`."""
        earlier = self.open_rz.get(wire) if axis == Z else None
        if earlier is not None and (joins or is_clifford(self.ops[earlier].angles[0])):
            self.ops[earlier] = Op("rz", (wire,), (reduced(self.ops[earlier].angles[0] + angle),))
            return
        self.add(Op(_NAMES[axis], (wire,), (reduced(angle),)))
        if axis == Z:
            self.open_rz[wire] = len(self.ops) - 1

    def change_basis(self, wire: int, basis: int) -> None:
        for gate in _WORDS[self.bases[wire]][basis]:
            if gate == "h":
                self.frame.hadamard(wire)
                self.add(Op("h", (wire,)))
            else:
                self.frame.turn(wire, Z, 1)
                self.rotate(wire, Z, _QUARTER, joins=True)
        self.bases[wire] = basis

    def flip(self, wire: int, axis: int) -> None:
        self.frame.turn(wire, axis, 2)
        self.rotate(wire, axis, _HALF, joins=True)


def emit(items: Items, side_table: SideTable) -> tuple[list[Op], list[int], list[int]]:
    """The gates of a circuit in the axis form, and its initial and final layouts."""
    initial, final = (layout.tolist() for layout in end_layouts(items, side_table.qubits))
    chosen = _bases(items, side_table)
    writer = _Writer(initial, [chosen[2 * qubit][0] for qubit in np.argsort(initial)])
    frame, wire_of = writer.frame, list(initial)
    for (kind, wire, axis, other, _, ref), (basis, other_basis) in zip(items.tolist(), chosen, strict=True):
        writer.change_basis(wire, basis)
        real_axis = _BASES[basis][axis]
        if kind == GATE:
            writer.change_basis(other, other_basis)
            pair = (wire, other) if real_axis == Z else (other, wire)
            frame.cnot(*pair)
            writer.add(Op("cx", pair))
        elif kind == ROTATION:
            angle = side_table.rotations[ref]
            negative = is_negative(frame.operator(wire, real_axis))
            writer.rotate(wire, real_axis, -angle if negative else angle, joins=False)
        elif (boundary := side_table.boundaries[ref]).axis == Z:
            wire_of[boundary.qubit] = wire
            x_is_wrong = is_negative(frame.operator(wire, X)) != side_table.boundaries[ref - 1].negative
            z_is_wrong = is_negative(frame.operator(wire, Z)) != boundary.negative
            if x_is_wrong or z_is_wrong:
                writer.flip(wire, Z * x_is_wrong + X * z_is_wrong)
            if boundary.fence:
                writer.add(*relabelled([boundary.fence], wire_of))
    ops = [op for op in writer.ops if not (op.is_gate and op.name == "rz" and op.angles[0] == 0)]
    return ops + relabelled(side_table.closing, final), initial, final
