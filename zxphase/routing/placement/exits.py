"""SWAPs at the very end, which take a measured qubit away from a bad readout."""

from itertools import pairwise

import networkx as nx
import numpy as np

from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import Items, end_layouts
from zxphase.routing.restore_order import with_last_swaps

_SWAP = 3  # gates


def with_exits(items: Items, device: Device, cost: CostModel) -> Items:
    """The circuit with SWAPs to better readouts.

    Measured qubits on the way each move up one place, so only the path's two ends change their use.
    """
    readout, graph = cost.prices.readout, cost.graph(_SWAP)
    measured = set(end_layouts(items, device.qubits)[1][cost.measured_last].tolist())
    swaps: list[tuple[int, int]] = []
    for wire in sorted(measured, key=lambda wire: -readout[wire]):
        costs, paths = nx.single_source_dijkstra(graph, wire, cutoff=readout[wire])
        goals = [wire, *(goal for goal in costs if goal not in measured)]
        path = paths[goals[int(np.argmin([costs[goal] + readout[goal] for goal in goals]))]]
        stops = [index for index, each in enumerate(path) if each in measured] + [len(path) - 1]
        for start, end in reversed(list(pairwise(stops))):
            swaps += pairwise(path[start : end + 1])
        measured = measured - {wire} | {path[-1]}
    return with_last_swaps(items, swaps, device.qubits) if swaps else items
