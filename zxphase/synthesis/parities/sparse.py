"""Tables that touch little of their device: shrinking the device, and a ladder for each parity."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from zxphase.devices.device import Device
from zxphase.errors import DeviceError
from zxphase.synthesis.bitsets import Matrix, pack, zeros
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.parities.costs import grow_trees
from zxphase.synthesis.parities.steiner_trees import new_forest


def steiner_vertices(matrix: Matrix, device: Device) -> Matrix:
    """For each non-zero column, a column that marks the vertices of its Steiner tree."""
    if device.is_complete:
        return matrix
    forest = new_forest(device, matrix.shape[1])._replace(terminals=pack(matrix.T))
    grow_trees(forest, zeros(matrix.shape[1]))
    return np.unpackbits(forest.vertices.view(np.uint8), axis=1, count=device.qubits, bitorder="little").T


def total_cost(matrix: Matrix, device: Device) -> int:
    """The CNOTs that the parities would take if each were synthesised from the input basis."""
    return 2 * int(steiner_vertices(matrix, device).sum()) - int(matrix.sum()) - matrix.shape[1]


def working_area(active: NDArray[np.bool_], device: Device) -> tuple[list[int], Device]:
    """The qubits worth using for work on the `active` ones, and the device that they form."""
    if device.is_complete:
        return np.flatnonzero(active).tolist(), _shared_device(int(active.sum()), None)
    if not device.is_connected:
        part = _part_holding(np.flatnonzero(active).tolist(), device)
        qubits, area = working_area(active[part], device.restricted(part))
        return [part[qubit] for qubit in qubits], area
    inside = steiner_vertices(active[:, None].astype(np.uint8), device)[:, 0] > 0
    if not inside.all():
        # Add the shortest paths between active qubits, as one tree may join them the long way round.
        distances, ends = device.distances, np.flatnonzero(active)
        for end in ends:
            inside |= (distances[end] + distances[ends] == distances[end, ends][:, None]).any(axis=0)
    qubits = np.flatnonzero(inside).tolist()
    index = {qubit: position for position, qubit in enumerate(qubits)}
    edges = tuple((index[a], index[b]) for a, b in device.edges if a in index and b in index)
    return qubits, _shared_device(len(qubits), edges)


def _part_holding(qubits: list[int], device: Device) -> list[int]:
    for part in device.parts:
        if set(qubits) <= set(part):
            return part
    raise DeviceError(f"device {device.name} is disconnected: no part of it holds all the qubits in use")


@lru_cache(maxsize=256)
def _shared_device(qubits: int, edges: tuple[tuple[int, int], ...] | None) -> Device:
    """One object for each graph, so that its cost tables are built once."""
    return Device("working area", qubits, edges)


def ladders(matrix: Matrix, device: Device) -> Cnots:
    """Compute and uncompute each parity in turn, on its lowest qubit. Sorted columns share many gates."""
    cnots: Cnots = []
    for parity, vertices in zip(matrix.T, steiner_vertices(matrix, device).T, strict=True):
        unvisited = np.flatnonzero(vertices).tolist()
        order, arcs = [int(parity.argmax())], []
        unvisited.remove(order[0])
        for parent in order:
            for child in [qubit for qubit in unvisited if device.has_edge(parent, qubit)]:
                unvisited.remove(child)
                order.append(child)
                arcs.append((child, parent))
        ladder = [arc for arc in arcs if not parity[arc[0]]] + arcs[::-1]
        cnots += ladder + ladder[::-1]
    return cnots
