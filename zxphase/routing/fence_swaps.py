"""SWAPs there and back, for the fences that the search has left where the device cannot do them."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from zxphase.core.boxes import Box, Held, with_boxes
from zxphase.core.program import Op, distinct, relabelled
from zxphase.devices.device import Device, Edge
from zxphase.errors import DeviceError
from zxphase.routing.box_places import fitting_wires
from zxphase.synthesis.wiring import path_towards


def with_fence_swaps(ops: list[Op], device: Device) -> list[Op]:
    """The circuit with SWAPs around each fence that cannot act where it is.

    A measurement or reset gets a wire that supports it, and a wide opaque gate wires that edges join.

    A box is put together at one of its two walls, whichever needs fewer SWAPs.
    """
    if all(op.is_gate or not (op.condition or op.opaque or device.faults.unable(op)) for op in distinct(ops)):
        return ops
    members: defaultdict[int, list[tuple[int, Held]]] = defaultdict(list)
    for index, op in enumerate(ops):
        if isinstance(op.condition, Held):
            members[op.condition.box].append((index, op.condition))
    boxes = {}
    for box in members.values():
        forms = []
        for wall, _ in box[0], box[-1]:
            wires = ops[wall].qubits
            whole = [ops[k]._replace(qubits=tuple(wires[place] for place in held.places)) for k, held in box]
            forms.append((wall, _placed(whole, device)))
        wall, boxes[wall] = min(forms, key=lambda form: len(form[1]))
    result: list[Op] = []
    for index, op in enumerate(ops):
        result += boxes.get(index, ()) if isinstance(op.condition, Held) else _placed_op(op, device)
    return result


def _placed(ops: list[Op], device: Device) -> list[Op]:
    return [
        op
        for part in with_boxes(ops)
        for op in (_placed_box(part, device) if isinstance(part, Box) else _placed_op(part, device))
    ]


def _placed_op(op: Op, device: Device) -> list[Op]:
    if op.qubits[0] in device.faults.unable(op):
        gaps = device.distances[_able(op, device)].min(axis=0)
        return _there_and_back([op], list(pairwise(path_towards(device, op.qubits[0], gaps))))
    return [op] if device.fits([op]) else _there_and_back([op], _gathering(op.qubits, device))


def _placed_box(box: Box, device: Device) -> list[Op]:
    """The box on wires that fit its gates, or else on joined wires, with SWAPs among those inside it."""
    ops = [box.start, *box.body, box.end]
    if (goals := fitting_wires(box.body, device)) is not None:
        return _there_and_back(ops, _swaps_to(goals, device))
    swaps = _gathering(box.start.qubits, device)
    start, *body, _ = _moved(ops, swaps)
    wires = sorted(start.qubits)
    try:
        inner = _placed(relabelled(body, {wire: k for k, wire in enumerate(wires)}), device.restricted(wires))
    except DeviceError:
        raise DeviceError(
            f"no place was found on {device.name} for a box with its measurements and resets"
        ) from None
    return _there_and_back([box.start, *_moved(relabelled(inner, wires), swaps[::-1]), box.end], swaps)


def _there_and_back(ops: list[Op], swaps: list[Edge]) -> list[Op]:
    gates = [Op("cx", pair) for a, b in swaps for pair in ((a, b), (b, a), (a, b))]
    return [*gates, *_moved(ops, swaps), *reversed(gates)]


def _moved(ops: list[Op], swaps: list[Edge]) -> list[Op]:
    """The operations on the wires that their qubits have after the SWAPs."""
    if not swaps:
        return ops
    holder = {wire: wire for op in ops for wire in op.qubits}
    for a, b in swaps:
        holder[a], holder[b] = holder.get(b, b), holder.get(a, a)
    return relabelled(ops, {qubit: wire for wire, qubit in holder.items()})


def _swaps_to(goals: dict[int, int], device: Device) -> list[Edge]:
    """SWAPs that take the qubit on each of these wires to its goal."""
    swaps: list[Edge] = []
    holder = list(range(device.qubits))
    settled: set[int] = set()
    for qubit, goal in goals.items():
        path = path_towards(device, holder.index(qubit), device.distances[goal])
        steps = list(pairwise(path))
        if not settled.isdisjoint(path):  # the way back returns those that were passed
            steps += steps[-2::-1]
        for a, b in steps:
            holder[a], holder[b] = holder[b], holder[a]
        swaps += steps
        settled.add(goal)
    return swaps


def _able(op: Op, device: Device) -> list[int]:
    if wires := sorted(set(range(device.qubits)) - device.faults.unable(op)):
        return wires
    raise DeviceError(f"device {device.name} cannot {op.name} any qubit of the part that the circuit is on")


def _gathering(wires: tuple[int, ...], device: Device) -> list[Edge]:
    """SWAPs that join these qubits. The nearest comes next, so no path crosses one that still waits."""
    gaps, waiting, swaps = device.distances[wires[0]], list(wires[1:]), list[Edge]()
    while waiting:
        path = path_towards(device, waiting.pop(int(gaps[waiting].argmin())), gaps, short_by=1)
        swaps += pairwise(path)
        gaps = np.minimum(gaps, device.distances[path[-1]])
    return swaps
