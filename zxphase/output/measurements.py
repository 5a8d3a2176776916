"""Taking a measurement to a wire that supports it, where the search has not."""

from itertools import pairwise

from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.errors import DeviceError


def on_measurable_wires(ops: list[Op], device: Device) -> list[Op]:
    """The qubit is swapped there and back, so the layouts hold."""
    if not device.faults.unmeasurable:
        return ops
    moved = []
    for op in ops:
        if op.destination and op.qubits[0] in device.faults.unmeasurable:
            path = _path_to_readout(op.qubits[0], device)
            swaps = [Op("cx", pair) for a, b in pairwise(path) for pair in ((a, b), (b, a), (a, b))]
            moved += [*swaps, op._replace(qubits=(path[-1],)), *reversed(swaps)]
        else:
            moved.append(op)
    return moved


def _path_to_readout(wire: int, device: Device) -> list[int]:
    measurable = set(range(device.qubits)) - device.faults.unmeasurable
    if not measurable:
        raise DeviceError(f"device {device.name} cannot measure any qubit of the part that the circuit is on")
    gaps = device.distances[sorted(measurable)].min(axis=0)
    path = [wire]
    while gaps[path[-1]]:
        path.append(min(device.neighbours[path[-1]], key=gaps.__getitem__))
    return path
