"""SWAPs there and back, for the fences that the search has left where the device cannot do them."""

from itertools import pairwise

from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.errors import DeviceError


def with_fence_swaps(ops: list[Op], device: Device) -> list[Op]:
    """A measurement or reset gets a wire that supports it, and a wide opaque gate wires that edges join."""
    result = []
    for op in ops:
        if op.qubits[0] in device.faults.unable(op):
            result += _there_and_back(op, [_path(op.qubits[0], _able(op, device), 0, device)])
        elif op.is_wide and not device.joins(op.qubits):
            result += _there_and_back(op, _gathering(op.qubits, device))
        else:
            result.append(op)
    return result


def _there_and_back(op: Op, paths: list[list[int]]) -> list[Op]:
    end_of = {path[0]: path[-1] for path in paths}
    swaps = [Op("cx", pair) for path in paths for a, b in pairwise(path) for pair in ((a, b), (b, a), (a, b))]
    return [*swaps, op._replace(qubits=tuple(end_of[wire] for wire in op.qubits)), *reversed(swaps)]


def _able(op: Op, device: Device) -> list[int]:
    if wires := sorted(set(range(device.qubits)) - device.faults.unable(op)):
        return wires
    raise DeviceError(f"device {device.name} cannot {op.name} any qubit of the part that the circuit is on")


def _gathering(wires: tuple[int, ...], device: Device) -> list[list[int]]:
    """The nearest qubit comes next, so no path crosses one that still waits."""
    paths, waiting = [[wires[0]]], list(wires[1:])
    while waiting:
        gathered = [path[-1] for path in paths]
        nearest = waiting.pop(int(device.distances[gathered][:, waiting].min(axis=0).argmin()))
        paths.append(_path(nearest, gathered, 1, device))
    return paths


def _path(wire: int, goals: list[int], gap: int, device: Device) -> list[int]:
    """A shortest path that ends `gap` steps from the goals."""
    gaps, path = device.distances[goals].min(axis=0), [wire]
    while gaps[path[-1]] > gap:
        path.append(min(device.neighbours[path[-1]], key=gaps.__getitem__))
    return path
