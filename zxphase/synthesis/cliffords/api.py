"""Clifford synthesis as the search calls it: the method by the device, and its settings by the work."""

from collections.abc import Sequence

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import ITEM, Items
from zxphase.paulis.depth import gate_depth
from zxphase.paulis.pauli_table import PauliTable
from zxphase.settings.limits import Limits
from zxphase.synthesis.cliffords.blocks import ANYWHERE, Blocks, Settings, as_blocks, unsettled
from zxphase.synthesis.cliffords.complete import complete_gates
from zxphase.synthesis.cliffords.connected import connected_gates

_TRIAL_SHARE = 0.1  # of the work, for each trial that decides how to treat a sparse table
_WIDEST = 2048
_WIRES_PER_GATE = 8  # a layer of the result has about one gate for so many wires


def clifford_gates(
    targets: PauliTable,
    device: Device,
    homes: Sequence[int] | None,
    work: float,
    depth_weight: float,
    seed: int,
) -> Items:
    """Gates on the device's edges that leave each qubit's X and Z alone on one wire.

    Args:
        targets: (wires, 2 * wires). Columns 2k and 2k + 1 are qubit k's X and Z.
        device: Its qubits are the table's wires.
        homes: The wire on which each qubit must end, or None for any.
        work: Roughly the nanoseconds to spend. The narrowest search may take more.
        depth_weight: The result is judged by gates * depth ** depth_weight.
        seed: Breaks ties.
    """
    blocks = as_blocks(targets)
    ends = np.full(device.qubits, ANYWHERE) if homes is None else np.array(homes, np.int64)
    busy = int(np.count_nonzero(unsettled(blocks, ends)))
    if not busy:
        return np.zeros(0, ITEM)

    def search(share: float, sparse: bool) -> Items:
        width, choices = _size(blocks, device, busy, share * work)
        settings = Settings(width, choices, sparse, layer_cost=depth_weight * busy / _WIRES_PER_GATE)
        if device.is_complete:
            return complete_gates(blocks, ends, settings, seed)
        return connected_gates(blocks, ends, device, settings, seed)

    def cost(items: Items) -> float:
        return float(len(items) * gate_depth(items, device.qubits) ** depth_weight)

    if np.count_nonzero(blocks) > Limits.sparse_clifford.most * busy**2 + device.qubits:
        return search(1, sparse=False)
    if _size(blocks, device, busy, work)[0] < 4:
        return search(1, sparse=True)
    as_dense, as_sparse = search(_TRIAL_SHARE, sparse=False), search(_TRIAL_SHARE, sparse=True)
    return min(as_dense, as_sparse, search(1 - 2 * _TRIAL_SHARE, cost(as_sparse) <= cost(as_dense)), key=cost)


def clifford_estimate(targets: PauliTable, device: Device) -> int:
    """A guess of how many gates `clifford_gates` needs with a free final order. It compiles nothing."""
    return _estimate(as_blocks(targets), device)


def _estimate(blocks: Blocks, device: Device) -> int:
    used = blocks != 0
    spread = used.sum(axis=0) - 1
    if device.is_complete:
        return round(float(np.sum(spread * 0.85 / np.log(spread + 2) ** 0.75)))
    ends = used.argmax(axis=0)
    for _ in range(2):  # two far ends of each qubit's wires
        reach = device.distances[ends].T * used
        ends = reach.argmax(axis=0)
    return round(0.85 * float(np.maximum(spread, reach.max(axis=0, initial=0)).sum()))


def _size(blocks: Blocks, device: Device, busy: int, work: float) -> tuple[int, int]:
    """The beam's width and its choices, from what a state costs in nanoseconds."""
    wires = device.qubits
    widest = min(_WIDEST, busy**3)  # a small table has few states
    if device.is_complete:
        width = work / ((_estimate(blocks, device) + busy) * (3500 + 200 * wires))
        return int(np.clip(width, 1, widest)), 64 if width >= 1 else 24
    per_step, per_state, per_plan = work / busy, 700_000 + 80 * wires**2, 2000 + 600 * busy
    plans = int(np.clip(per_step / (4 * per_plan), 4, min(3 * busy // 2 + 2, 100)))
    return int(np.clip(per_step / (per_state + plans * per_plan), 1, widest // 8 + 1)), plans
