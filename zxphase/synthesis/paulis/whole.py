"""Whole circuits from their operators: for each stretch between fences, a Pauli network and a Clifford."""

from itertools import pairwise

import numpy as np

from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import BOUNDARY, GATE, ROTATION, Items, gate_count, moved
from zxphase.paulis.pauli_table import PauliTable, pauli_table
from zxphase.synthesis.cliffords import clifford_gates
from zxphase.synthesis.cliffords.rewriting import Placement, Rewriter
from zxphase.synthesis.cliffords.stretches import targets_of
from zxphase.synthesis.paulis.ladders import ladder_network
from zxphase.synthesis.paulis.network import beam_network
from zxphase.synthesis.paulis.state import MAX_WIRES

_MOST_WIDTH = 1024
_GATES_PER_LAYER = 1.7  # of a typical network


def synthesise_stretches(
    items: Items, placement: Placement, cost: CostModel, work: int, limit: int, seed: int
) -> Items | None:
    """The circuit on the device after `work` nanoseconds, or None if a first try passes `limit` gates."""
    layout, wires, part, keep_order = placement
    writer, gates = Rewriter(layout.tolist()), gate_count(items)
    cuts = np.flatnonzero(np.diff(items["kind"] == BOUNDARY)) + 1
    done = 0
    for start, end in pairwise([0, *cuts, len(items)]):
        stretch = items[start:end]
        if not (size := gate_count(stretch)):
            writer.copy_onto(part, wires, stretch)
            continue
        inside = np.isin(writer.wire_of[stretch["qubit"]], wires)
        writer.copy(stretch[~inside])
        local = moved(writer.renamed(stretch[inside]), np.searchsorted(wires, range(len(layout))))
        share, done = size / gates, done + size
        network = _network(local, part, cost, int(work * share), int(limit * share), seed)
        if network is None:
            return None
        homes = writer.homes(layout, wires) if keep_order and (done == gates or part.is_complete) else None
        left = _targets(np.concatenate([network[::-1], local]), part)
        # A dense Clifford takes about n * n / 2 gates, and gets work by its share of all.
        closing_work = work * share / (1 + 2 * gate_count(network) / len(wires) ** 2)
        closing = clifford_gates(left, part, homes, closing_work, cost.depth_power, seed)
        writer.substitute(np.concatenate([network, closing]), _targets(local, part), wires)
    return writer.items()


def _targets(items: Items, part: Device) -> PauliTable:
    return targets_of(items[items["kind"] == GATE], list(range(part.qubits)))


def _network(stretch: Items, part: Device, cost: CostModel, work: int, limit: int, seed: int) -> Items | None:
    rotations = stretch["kind"] == ROTATION
    if not rotations.any():
        return stretch[:0]
    table = pauli_table(stretch, part.qubits)
    if part.qubits > MAX_WIRES:
        network = ladder_network(table, part)
    else:
        layer = cost.layer(100, 100 / _GATES_PER_LAYER)
        found = beam_network(table, part, 1, layer, limit, seed)
        if found is None:
            return None
        width = min(work // (found.work + 1), _MOST_WIDTH)
        wide = beam_network(table, part, width, layer, gate_count(found.items), seed) if width > 1 else None
        network = (wide or found).items
    placed = network["kind"] == ROTATION
    network["ref"][placed] = stretch["ref"][rotations][network["ref"][placed]]
    return network if gate_count(network) <= limit else None
