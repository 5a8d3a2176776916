"""Pauli networks on a device: the parity beam, with Pauli operators for parities.

Rotations keep their order only where they anticommute. An operator costs 2|T| - |S| - 1 gates on its Steiner
tree, as a parity does in Vandaele, Martiel and Goubault de Brugière (arXiv:2104.00934).
"""

from typing import Any, NamedTuple

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE, ITEM, NOWHERE, ROTATION, Items
from zxphase.paulis.pauli_table import PauliTable
from zxphase.runtime.shortlist import ENTRY, new_seen, trace_back
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.parities.costs import exact_costs
from zxphase.synthesis.parities.steiner_trees import neighbour_masks
from zxphase.synthesis.paulis.state import DONE, FREE, HASH, NONE, OF_X, OF_Z, SHARED, STATE, VIEW, Beam, Task
from zxphase.synthesis.paulis.steps import advance

_TABULATED_WIRES = 22
_RANK_DECAY = 0.88
_CHUNK = 64  # gates between returns to Python


class PauliNetwork(NamedTuple):
    items: Items  # gates, and rotations whose `ref` is their column
    work: int  # that it took, in rough nanoseconds


def beam_network(
    table: PauliTable, device: Device, width: int, layer_cost: float, limit: int, seed: int
) -> PauliNetwork | None:
    """A network for at most 63 wires, unless it needs more than `limit` gates."""
    task = _task(table, device, layer_cost)
    beam, moves, chunks = _beam(task, width, seed), [], []
    shared = beam.shared[0]
    while shared["step"] <= limit:
        check_stop()
        layers = np.empty((_CHUNK, width), ENTRY)
        chunks.append(layers[: advance(task, beam, layers, False)])
        if (winner := shared["winner"]) != NONE:
            moves += trace_back(chunks, winner % width)
            if shared["entered"] == len(task.operators):
                return PauliNetwork(_replay(task, moves), int(shared["work"]))
            # It has run ahead of the others by the whole view, so it goes on alone.
            first = winner - winner % width
            beam.states[first], beam.rows[first] = beam.states[winner], beam.rows[winner]
            shared["size"], chunks = 1, []
    return None


def _task(table: PauliTable, device: Device, layer_cost: float) -> Task:
    bits = 1 << np.arange(device.qubits)
    operators = np.stack([bits @ (table & 1), bits @ (table >> 1)], axis=1)
    tabulated = not device.is_complete and device.qubits <= _TABULATED_WIRES
    ranks = np.arange(VIEW + 1)
    return Task(
        operators=operators,
        neighbours=neighbour_masks(device)[:, 0].copy(),
        costs=exact_costs(device) if tabulated else np.zeros(0, np.int8),
        complete=device.is_complete,
        rank_sums=np.append(0, np.cumsum(_RANK_DECAY ** ranks[:-1])),
        delays=np.round(3 * np.sqrt(ranks)).astype(np.int64),
        steering=0.2 if device.is_complete else 0.12,
        layer_cost=layer_cost,
    )


def _beam(task: Task, width: int, seed: int) -> Beam:
    wires = len(task.neighbours)
    states, rows = np.zeros(2 * width, STATE), np.zeros((2 * width, wires, 2, HASH + 1), np.int64)
    states["cost"][0] = FREE
    rows[0, :, 0, OF_X] = rows[0, :, 1, OF_Z] = 1 << np.arange(wires)
    rows[0, :, :, HASH] = np.random.default_rng(seed).integers(1 << 62, size=(wires, 2))
    shared: Any = np.zeros(1, SHARED)
    shared["size"] = 1
    return Beam(states, rows, shared, new_seen(width), log=np.zeros(len(task.operators), DONE))


def _replay(task: Task, moves: list[int]) -> Items:
    beam, layers = _beam(task, 1, 0), np.zeros((len(moves), 1), ENTRY)
    layers["move"][:, 0] = moves
    used = layers["move"][: advance(task, beam, layers, True), 0]
    gates, rotations = np.zeros(len(used), ITEM), np.zeros(len(beam.log), ITEM)
    gates["kind"], gates["qubit"], gates["axis"] = GATE, used >> 10, used >> 8 & 3
    gates["other"], gates["other_axis"] = used >> 2 & 63, used & 3
    order = np.argsort(beam.log["turn"])
    done = beam.log[order]
    rotations["qubit"], rotations["axis"] = done["wire"], done["axis"]
    rotations["kind"], rotations["other"], rotations["ref"] = ROTATION, NOWHERE, order
    return np.insert(gates, done["step"], rotations)
