"""Optimal CNOT circuits on up to four qubits, from a breadth-first search of the whole group."""

from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.network import Cnots

MAX_QUBITS = 4

Codes = TypeVar("Codes", int, Words)
"""Matrices as integers, row after row."""


def optimal_cnots(matrix: Matrix, device: Device) -> Cnots:
    """A shortest circuit for an invertible matrix."""
    size = len(matrix)
    gates = tuple(gate for edge in device.edges for gate in (edge, edge[::-1]))
    length, code, backwards = _lengths(size, gates), _encode(matrix), []
    while length[code]:
        backwards.append(next(gate for gate in gates if length[_after(code, gate, size)] < length[code]))
        code = _after(code, backwards[-1], size)
    return backwards[::-1]


@lru_cache(maxsize=64)
def _lengths(size: int, gates: tuple[tuple[int, int], ...]) -> NDArray[np.int8]:
    """The length of a shortest circuit for each code, or -1 for a singular matrix."""
    length = np.full(1 << size * size, -1, dtype=np.int8)
    length[_encode(np.eye(size, dtype=np.uint8))] = steps = 0
    while len(codes := np.flatnonzero(length == steps)):
        steps += 1
        for gate in gates:
            reached = _after(codes, gate, size)
            length[reached[length[reached] < 0]] = steps
    return length


def _encode(matrix: Matrix) -> int:
    return sum(1 << place for place in np.flatnonzero(matrix).tolist())


def _after(codes: Codes, gate: tuple[int, int], size: int) -> Codes:
    control, target = gate
    return codes ^ (codes >> size * control & (1 << size) - 1) << size * target
