"""The built-in devices: PyZX's architectures in PyZX's qubit numbers, grids, heavy hexagons and Melbourne."""

import math
import threading
from typing import Any

import numpy as np

from zxphase.devices.device import Device
from zxphase.errors import DeviceError

Edges = list[tuple[int, int]]

MAX_QUBITS = 4096
"""The largest device with restricted edges. Its table of distances grows with the square of this."""

_MAX_RANDOM_QUBITS = 256  # PyZX's generator takes cubic time
_global_generator = threading.Lock()

FIXED = (
    "google_sycamore",
    "ibm_q20_tokyo",
    "ibm_qx2",
    "ibm_qx3",
    "ibm_qx4",
    "ibm_qx5",
    "ibm_rochester",
    "ibmq_boeblingen",
    "ibmq_melbourne",
    "ibmq_poughkeepsie",
    "ibmq_singapore",
    "recursive_architecture",
    "rigetti_16q_aspen",
    "rigetti_19q_acorn",
    "rigetti_8q_agave",
    "sycamore_like",
)

SIZED = {
    "line": ("N", "a path"),
    "circle": ("N", "a ring"),
    "square": ("N", "a square grid of N qubits, numbered as a snake"),
    "grid": ("ROWSxCOLUMNS", "a grid, numbered row by row"),
    "heavy_hex": ("DISTANCE", "IBM's heavy hexagons for an odd code distance, numbered as in Qiskit"),
    "fully_connected": ("N", "every pair of N qubits"),
    "dynamic_density": ("N", "PyZX's random graph of density 0.1, drawn with a fixed seed"),
}
"""For each family: what follows the colon in its spec, and a description."""


def fixed_device(name: str) -> Device:
    if name == "ibmq_melbourne":
        rows = [(qubit, qubit + 1) for qubit in range(13) if qubit != 6]
        return Device(name, 14, rows + [(qubit, 14 - qubit) for qubit in range(1, 7)])
    from pyzx.routing import create_architecture

    return from_architecture(create_architecture(name), name)


def from_architecture(architecture: Any, name: str) -> Device:
    """A PyZX `Architecture` in its qubit numbers, which often differ from its vertex numbers."""
    graph, qubit = architecture.graph, architecture.vertex2qubit
    edges = [(qubit(first), qubit(second)) for first, second in map(graph.edge_st, graph.edges())]
    return Device(name, architecture.n_qubits, [edge for edge in edges if edge[0] != edge[1]])


def check_size(name: str, qubits: int, limit: int = MAX_QUBITS) -> None:
    if qubits > limit:
        raise DeviceError(f"device {name} has {qubits} qubits; the limit is {limit}")


def sized_device(family: str, size: int) -> Device:
    """One of `SIZED` other than `grid`. PyZX builds the regular ones too, but in cubic time."""
    name = f"{family}:{size}"
    if family == "heavy_hex":
        return _heavy_hex(name, size)
    check_size(name, size)
    if family == "fully_connected":
        return Device(name, size)
    if family == "dynamic_density":
        return _random_device(name, size)
    edges = [(qubit, qubit + 1) for qubit in range(size - 1)]
    if family == "circle" and size > 2:
        edges.append((0, size - 1))
    if family == "square":
        edges += _snake_rungs(name, size)
    return Device(name, size, edges)


def grid_device(rows: int, columns: int) -> Device:
    name, qubits = f"grid:{rows}x{columns}", rows * columns
    check_size(name, qubits)
    across = [(qubit, qubit + 1) for qubit in range(qubits) if (qubit + 1) % columns]
    return Device(name, qubits, across + [(qubit, qubit + columns) for qubit in range(qubits - columns)])


def smallest_size(family: str, qubits: int) -> int:
    """The least size at which a family other than `grid` holds this many qubits."""
    if family == "square":
        return (math.isqrt(qubits - 1) + 1) ** 2
    if family == "heavy_hex":
        return next(size for size in range(1, qubits + 2, 2) if _heavy_hex_qubits(size) >= qubits)
    return qubits


def _snake_rungs(name: str, qubits: int) -> Edges:
    side = math.isqrt(qubits)
    if side * side != qubits:
        raise DeviceError(
            f"device {name} needs a square number of qubits, such as {side**2} or {(side + 1) ** 2}; "
            "for a rectangle write grid:ROWSxCOLUMNS"
        )
    return [(qubit, 2 * side * (qubit // side + 1) - 1 - qubit) for qubit in range(qubits - side)]


def _heavy_hex_qubits(distance: int) -> int:
    return (5 * distance**2 - 2 * distance - 1) // 2


def _heavy_hex(name: str, distance: int) -> Device:
    """Data qubits come first, then the bridges between rows, then the flags between data qubits."""
    if distance % 2 == 0:
        raise DeviceError(f"device {name} needs an odd distance, such as {distance + 1}")
    qubits = _heavy_hex_qubits(distance)
    check_size(name, qubits)
    first_flag = qubits - distance * (distance - 1)

    def site(row: int, position: int) -> int:
        """Data and flag qubits alternate along a row."""
        if position % 2:
            return first_flag + row * (distance - 1) + position // 2
        return row * distance + position // 2

    last = 2 * distance - 2
    edges = [(site(row, at), site(row, at + 1)) for row in range(distance) for at in range(last)]
    bridge = distance**2
    for row in range(distance - 1):
        for position in [*range(1, last, 4), last] if row % 2 else [0, *range(3, last, 4)]:
            edges += [(bridge, site(row, position)), (bridge, site(row + 1, position))]
            bridge += 1
    return Device(name, qubits, edges)


def _random_device(name: str, qubits: int) -> Device:
    """PyZX draws from NumPy's global generator. Seed it, so that the spec always means the same graph."""
    from pyzx.routing import create_architecture

    check_size(name, qubits, _MAX_RANDOM_QUBITS)
    with _global_generator:
        users_state = np.random.get_state()
        np.random.seed(0)
        try:
            return from_architecture(create_architecture("dynamic_density", n_qubits=qubits), name)
        finally:
            np.random.set_state(users_state)
