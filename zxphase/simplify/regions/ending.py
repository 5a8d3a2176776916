"""Spend a free final order on the CNOTs that end a circuit."""

import numpy as np

from zxphase.core.program import Op, relabelled
from zxphase.devices.device import Device
from zxphase.synthesis.linear.maps import linear_cnots_any_order


def shorten_ending(
    ops: list[Op], device: Device, *, effort: str = "default", seed: int = 0
) -> tuple[list[Op], list[int]]:
    """Synthesise the closing linear map anew, up to a permutation, if that takes fewer gates.

    Returns the operations and `wire_of`: what ended on wire `i` now ends on wire `wire_of[i]`.
    """
    body, cnots, after = _split_ending(ops)
    if len(cnots) > 1:
        matrix = np.eye(device.qubits, dtype=np.uint8)
        for control, target in (gate.qubits for gate in cnots):
            matrix[target] ^= matrix[control]
        shorter, wire_of = linear_cnots_any_order(matrix, device, effort=effort, seed=seed)
        if len(shorter) < len(cnots):
            moved = relabelled(after, wire_of)
            return [*body, *(Op("cx", gate) for gate in shorter), *moved], wire_of
    return ops, list(range(device.qubits))


def _split_ending(ops: list[Op]) -> tuple[list[Op], list[Op], list[Op]]:
    """The circuit as a body, then CNOTs, then operations that need no edge."""
    body, cnots, after = [], [], []
    in_body: set[int] = set()
    in_cnots: set[int] = set()
    body_has_fence = False  # fences keep their order, since classical bits may link them
    for op in reversed(ops):
        free = in_body.isdisjoint(op.qubits)
        if free and op.is_gate and op.name == "cx":
            cnots.append(op)
            in_cnots.update(op.qubits)
        elif (
            free
            and in_cnots.isdisjoint(op.qubits)
            and not op.needs_edge
            and (op.is_gate or not body_has_fence)
        ):
            after.append(op)
        else:
            body.append(op)
            in_body.update(op.qubits)
            body_has_fence |= not op.is_gate
    return body[::-1], cnots[::-1], after[::-1]
