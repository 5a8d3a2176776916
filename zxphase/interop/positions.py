"""Where to draw a device's qubits."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from zxphase.devices.device import Device

Points = NDArray[np.complex128]

_LEAST_GAP = 0.8
_MOST_ROUNDS = 300
_MOST_PAIR_UPDATES = 2 * 10**8


def positions(device: Device) -> Points:
    """A point x + iy for each qubit, with neighbours about 1 apart. An absent qubit gets NaN."""
    edges = [*device.edges, *device.faults.dead_edges] if not device.is_complete else []
    absent = device.faults.dead_qubits.difference(qubit for edge in edges for qubit in edge)
    present = [qubit for qubit in range(device.qubits) if qubit not in absent]
    if not device.is_connected or device.faults.dead_edges:
        device = Device(device.name, device.qubits, edges).restricted(present)
        bridges = [(part[-1], following[0]) for part, following in pairwise(device.parts)]
        device = Device(device.name, device.qubits, device.edges + bridges)
    points = np.full(len(present) + len(absent), complex(math.nan, math.nan))
    points[present] = _connected_positions(device)
    return points


def _connected_positions(device: Device) -> Points:
    qubits = device.qubits
    if device.is_complete:
        return np.exp(-2j * np.pi * np.arange(qubits) / max(qubits, 1)) * 1j * max(0.6, qubits / 6)
    if device.distances.max() == qubits - 1:
        return _folded_path(device)
    return _upright(_spread(_least_stress(device.distances.astype(float))), device)


def _folded_path(device: Device) -> Points:
    end = int(device.distances.max(axis=1).argmax())
    width = max(8, math.isqrt(2 * device.qubits))
    row, column = np.divmod(device.distances[end], width)
    return np.asarray(np.where(row % 2, width - 1 - column, column) - 1j * row, dtype=complex)


def _least_stress(distances: NDArray[np.float64]) -> Points:
    """Make distances on the page follow those in the graph: classical scaling, then stress majorisation."""
    qubits = len(distances)
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = (vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))) @ np.array([1j, 1])
    points += 0.05 * np.exp(1j * np.arange(qubits))  # parts qubits that have the same neighbours
    weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    for _ in range(min(_MOST_ROUNDS, _MOST_PAIR_UPDATES // qubits**2)):
        apart = points[:, None] - points
        wanted = points + distances * apart / (np.abs(apart) + 1e-9)
        points = (weights * wanted).sum(axis=1) / weights.sum(axis=1)
    return np.asarray(points)


def _spread(points: Points) -> Points:
    """Push apart qubits that would cover each other, as they do where the graph is not planar."""
    for _ in range(min(_MOST_ROUNDS, _MOST_PAIR_UPDATES // len(points) ** 2)):
        apart = points[:, None] - points
        gaps = np.abs(apart) + 1e-9
        push = (np.maximum(_LEAST_GAP - gaps, 0) * apart / gaps).sum(axis=1)
        if np.abs(push).max() < 0.01:
            break
        points = points + push / 4
    return points


def _upright(points: Points, device: Device) -> Points:
    """Turn the drawing so that edges follow the axes, it lies flat, and qubit 0 is towards the top left."""
    first, second = np.array(device.edges).T
    points = points - points.mean()
    alignment = np.mean(np.exp(4j * np.angle(points[first] - points[second])))
    if abs(alignment) > 0.3:
        points = points * np.exp(-0.25j * np.angle(alignment))
    if np.ptp(points.imag) > 1.05 * np.ptp(points.real):
        points = points * 1j
    return points.real * (-1 if points[0].real > 0 else 1) + 1j * points.imag * (
        -1 if points[0].imag < 0 else 1
    )
