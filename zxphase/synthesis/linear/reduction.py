"""A linear map on its way to the identity, and RowCol, which takes it there on any connected device.

References:
    Wu, He, Yang, Shou, Tian, Zhang and Sun, "Optimization of CNOT circuits on limited-connectivity
    architecture" (RowCol); Meijer-van de Griend and Li, "Dynamic qubit routing with CNOT circuit
    synthesis for quantum compilation" (PermRowCol).
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from zxphase.devices.device import Device
from zxphase.errors import OptionError
from zxphase.paulis.bit_vectors import Span, bit_matrix, row_values
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.network import Cnots


class Solution(NamedTuple):
    cnots: Cnots
    wire_of: list[int]  # where each row of the map ends


def invert(matrix: Matrix) -> Matrix:
    """The inverse over GF(2)."""
    span, size = Span(row_values(matrix)), len(matrix)
    if len(span.basis) < size:
        raise OptionError("a linear map must be invertible over GF(2), but its rows are dependent")
    return bit_matrix([span.reduce(1 << bit)[1] for bit in range(size)], size)


class Reduction:
    """The CNOTs chosen so far, and what is left of the map.

    Column `k` of `x` and of `z` are the wires on which X and Z of output `k` now act. The output is
    *settled* on a wire once both hold that wire alone; the wire then leaves the graph.
    """

    def __init__(self, matrix: Matrix, inverse: Matrix, device: Device) -> None:
        self.device = device
        self.x = inverse.copy()
        self.z = matrix.T.copy()
        self.cnots: Cnots = []
        self.wires = set(range(len(matrix)))
        self.outputs = set(self.wires)
        self.wire_of = list(range(len(matrix)))

    def apply(self, control: int, target: int) -> None:
        self.x[target] ^= self.x[control]
        self.z[control] ^= self.z[target]
        self.cnots.append((control, target))

    def settle(self, output: int, wire: int) -> None:
        self.wire_of[output] = wire
        self.outputs.remove(output)
        self.wires.remove(wire)


def rowcol(reduction: Reduction, *, any_order: bool = False, leave: int = 0) -> None:
    """Settle outputs, the lightest first, until only `leave` wires remain. They stay connected."""
    parents = _spanning_tree(reduction.device)
    while len(reduction.wires) > leave:
        leaves = sorted(reduction.wires - {parents.get(wire) for wire in reduction.wires})
        outputs = sorted(reduction.outputs) if any_order else leaves
        weights = (reduction.x[:, outputs] + reduction.z[:, outputs]).sum(axis=0)
        if any_order:
            output = outputs[weights.argmin()]
            support = np.flatnonzero(reduction.x[:, output] | reduction.z[:, output])
            distances = reduction.device.distances[leaves][:, support].sum(axis=1)
            wire = leaves[distances.argmin()]
        else:
            output = wire = outputs[weights.argmin()]
        # Clearing x leaves z on the root, so the root is never a control while z is cleared.
        for control, target in _clearing_moves(reduction, reduction.x[:, output], wire):
            reduction.apply(control, target)
        for target, control in _clearing_moves(reduction, reduction.z[:, output], wire):
            reduction.apply(control, target)
        reduction.settle(output, wire)


def _spanning_tree(device: Device) -> dict[int, int]:
    """Each wire's parent, breadth first from the centre: taking a leaf away cannot disconnect the rest."""
    if device.is_complete:
        return {}
    depth = device.distances[device.distances.sum(axis=1).argmin()].tolist()
    return {w: min(row, key=depth.__getitem__) for w, row in enumerate(device.neighbours) if depth[w]}


def _clearing_moves(reduction: Reduction, column: Matrix, root: int) -> list[tuple[int, int]]:
    """Additions (from, to) along edges that leave `column` with a one on `root` alone."""
    filled = set(np.flatnonzero(column).tolist())
    tree = _steiner_tree(reduction, filled, root)
    moves = []
    for parent, child in reversed(tree):
        if parent not in filled:
            filled.add(parent)
            moves.append((child, parent))
        moves.append((parent, child))
    return moves


def _steiner_tree(reduction: Reduction, terminals: set[int], root: int) -> list[tuple[int, int]]:
    """The edges (parent, child) of a small tree on the remaining wires, parents first."""
    missing = terminals - {root}
    if reduction.device.is_complete:
        return [(root, terminal) for terminal in sorted(missing)]
    parents: dict[int, int] = {}
    queue = [(0, root, root)]  # Prim's algorithm, with distances restarting at each terminal
    while missing:
        distance, wire, parent = heappop(queue)
        if wire in parents:
            continue
        parents[wire] = parent
        missing.discard(wire)
        for neighbour in reduction.device.neighbours[wire]:
            if neighbour in reduction.wires and neighbour not in parents:
                steps = (0 if wire in terminals else distance) + (neighbour not in terminals)
                heappush(queue, (steps, neighbour, wire))
    needed = set(terminals)
    for wire in reversed(parents):
        if wire in needed:
            needed.add(parents[wire])
    return [(parent, wire) for wire, parent in parents.items() if wire in needed and wire != root]
