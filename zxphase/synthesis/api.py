"""Synthesis from parity tables and linear maps: check the input, call the algorithms, wrap the result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from zxphase.core.program import Op, Program
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.errors import OptionError
from zxphase.paulis.bit_vectors import bit_matrix, row_values
from zxphase.settings.options import core_count
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.linear.maps import linear_cnots
from zxphase.synthesis.linear.reduction import invert
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.planning import networks, unguided_networks
from zxphase.synthesis.parities.sparse import working_area
from zxphase.synthesis.parities.table import ParityTable, binary_matrix, is_whole_turn, total_angles
from zxphase.synthesis.parities.whole import closed_network
from zxphase.synthesis.replay import target_values

if TYPE_CHECKING:
    import pyzx


def parity_network(
    table: ParityTable | ArrayLike,
    arch: Any = "all",
    method: str = "auto",
    window: int | None = None,
    *,
    effort: str = "default",
    objective: str = "count",
    seed: int = 0,
    jobs: int | None = None,
) -> Cnots:
    """CNOTs on the device's edges during which every parity of the table appears on some wire.

    Args:
        table: A `ParityTable` or its matrix. Row i is device qubit i.
        arch: A device name, a PyZX `Architecture`, a `networkx.Graph` or an edge list.
        method: "arborescence" (all-to-all only), "steiner", "greedy", "beam", or "auto" to choose.
        window: Look at only this many parities at a time, in the table's order.
        effort: "fast", "default" or "high": the work that "beam" and "auto" may spend.
        objective: "count" or "depth".
        seed: The same arguments and seed give the same gates, whatever `jobs` is.
        jobs: Threads for the beam; all cores by default.

    Returns:
        The gates as (control, target).

    Raises:
        OptionError: The table or an option is malformed.
        DeviceError: The device is unknown, disconnected or too small.

    >>> len(parity_network([[1, 1], [1, 1], [0, 1]], "line:3"))
    2
    """
    options = SynthesisOptions(method, window, effort, objective, seed, _threads(jobs))
    table = _as_table(table)
    device = _device_for(arch, table.qubits, method)
    matrix = _columns(row_values(table.matrix.T), device.qubits, options)
    if not matrix.any():
        return []
    qubits, area = working_area(matrix.sum(axis=1) > 0, device)
    found = networks(matrix[qubits], area, options)
    if method == "auto" and window is None:
        found += unguided_networks(matrix[qubits], area, options, min(map(len, found)) - 1)
    best = found[0] if len(found) == 1 else min(found, key=options.rank)
    return _on_device(best, qubits, device)


def synthesize(
    table: ParityTable | ArrayLike,
    arch: Any = "all",
    linear_map: ArrayLike | None = None,
    *,
    method: str = "auto",
    window: int | None = None,
    effort: str = "default",
    objective: str = "count",
    seed: int = 0,
    jobs: int | None = None,
) -> pyzx.Circuit:
    """A CNOT+Rz circuit, as wide as the device, for a phase polynomial followed by a linear map.

    Output wire i holds row i of `linear_map`, an invertible 0/1 matrix; None is the identity.
    The other arguments, and the errors, are those of `parity_network`.

    >>> synthesize(ParityTable([[1], [1]], [0.25])).twoqubitcount()
    2
    """
    from zxphase.formats.pyzx.circuits import to_pyzx

    options = SynthesisOptions(method, window, effort, objective, seed, _threads(jobs))
    table = _as_table(table)
    output = None if linear_map is None else _invertible(linear_map)
    if output is not None and len(output) != table.qubits:
        raise OptionError(f"the table has {table.qubits} qubits, but the linear map has {len(output)}")
    device = _device_for(arch, table.qubits, method)
    return to_pyzx(Program(device.qubits, synthesize_ops(table, device, output, options)))


def synthesize_linear(
    matrix: ArrayLike, arch: Any = "all", *, effort: str = "default", objective: str = "count", seed: int = 0
) -> Cnots:
    """CNOTs on the device's edges, as (control, target), after which wire i holds row i of `matrix`.

    The other arguments, and the errors, are those of `parity_network`.

    >>> synthesize_linear([[1, 0], [1, 1]])
    [(0, 1)]
    """
    options, output = SynthesisOptions(effort=effort, objective=objective, seed=seed), _invertible(matrix)
    device = _device_for(arch, len(output), options.method)
    padded = _padded(output, device.qubits)
    moved = padded != np.eye(device.qubits)
    if not moved.any():
        return []
    qubits, area = list(range(device.qubits)), device
    if not device.is_connected:
        qubits, area = working_area(moved.any(axis=0) | moved.any(axis=1), device)
    local = padded[np.ix_(qubits, qubits)]
    cnots = linear_cnots(local, area, effort=effort, objective=objective, seed=options.seed)
    return _on_device(cnots, qubits, device)


def synthesize_ops(
    table: ParityTable, device: Device, linear_map: Matrix | None, options: SynthesisOptions
) -> list[Op]:
    """`synthesize` for the passes: trusted input, and `cx` and `rz` operations as output."""
    totals = total_angles(zip(row_values(table.matrix.T), table.angles, strict=True))
    angles = {parity: angle for parity, angle in totals.items() if parity and not is_whole_turn(angle)}
    matrix, output = _columns(list(angles), device.qubits, options), _padded(linear_map, device.qubits)
    moved = output != np.eye(device.qubits)
    active = matrix.any(axis=1) | moved.any(axis=0) | moved.any(axis=1)
    cnots: Cnots = []
    if active.any():
        qubits, area = working_area(active, device)
        local = closed_network(matrix[qubits], output[np.ix_(qubits, qubits)], area, options)
        cnots = _on_device(local, qubits, device)
    alone = [qubit for qubit in range(device.qubits) if 1 << qubit in angles]
    ops = [Op("rz", (qubit,), (angles.pop(1 << qubit),)) for qubit in alone]
    for gate, value in zip(cnots, target_values(cnots, device.qubits), strict=True):
        ops.append(Op("cx", gate))
        if value in angles:
            ops.append(Op("rz", gate[1:], (angles.pop(value),)))
    return ops


def _columns(parities: list[int], qubits: int, options: SynthesisOptions) -> Matrix:
    """The distinct parities that need a gate. Only a caller's window makes their order matter."""
    distinct = [parity for parity in dict.fromkeys(parities) if parity & (parity - 1)]
    return bit_matrix(distinct if options.window else sorted(distinct), qubits).T


def _on_device(cnots: Cnots, qubits: list[int], device: Device) -> Cnots:
    if len(qubits) == device.qubits:
        return cnots
    return [(qubits[control], qubits[target]) for control, target in cnots]


def _as_table(table: ParityTable | ArrayLike) -> ParityTable:
    return table if isinstance(table, ParityTable) else ParityTable(table)


def _threads(jobs: int | None) -> int:
    return core_count() if jobs is None else jobs


def _device_for(arch: Any, qubits: int, method: str) -> Device:
    device = resolve_device(arch, qubits)
    if method == "arborescence" and not device.is_complete:
        raise OptionError(
            f'method "arborescence" needs all-to-all connectivity; use "steiner" on {device.name}'
        )
    return device


def _invertible(values: ArrayLike) -> Matrix:
    matrix = binary_matrix(values, "a linear map")
    if matrix.shape[0] != matrix.shape[1]:
        raise OptionError(f"a linear map must be square, not of shape {matrix.shape}")
    invert(matrix)  # refuses dependent rows
    return matrix


def _padded(linear_map: Matrix | None, qubits: int) -> Matrix:
    padded = np.eye(qubits, dtype=np.uint8)
    if linear_map is not None:
        padded[: len(linear_map), : len(linear_map)] = linear_map
    return padded
