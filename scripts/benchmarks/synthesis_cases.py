"""Random tables and maps, replay checks, exhaustive optima and other tools, for judging synthesis."""

from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from scripts.benchmarks.support.internals import Device
from zxphase import ParityTable

Matrix = NDArray[np.uint8]
Cnots = list[tuple[int, int]]
Value = TypeVar("Value")


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[Value, float]:
    start = perf_counter()
    return function(*arguments, **options), perf_counter() - start


def columns_of(parities: Sequence[int], qubits: int) -> Matrix:
    return np.array([[parity >> qubit & 1 for parity in parities] for qubit in range(qubits)], dtype=np.uint8)


def integers_of(rows: Matrix) -> list[int]:
    return [sum(bit << place for place, bit in enumerate(row)) for row in rows.tolist()]


def random_table(qubits: int, parities: int, seed: int) -> Matrix:
    """Distinct non-zero columns, drawn uniformly, in random order."""
    rng = np.random.default_rng([seed, qubits, parities])
    if qubits <= 16:
        return columns_of((1 + rng.choice(2**qubits - 1, parities, replace=False)).tolist(), qubits)
    drawn: dict[int, None] = {}
    while len(drawn) < parities:
        drawn.update(
            dict.fromkeys(filter(None, integers_of(rng.integers(2, size=(1, qubits), dtype=np.uint8))))
        )
    return columns_of(list(drawn), qubits)


def sparse_table(qubits: int, parities: int, weight: int, seed: int) -> Matrix:
    """Distinct columns of one weight: QAOA's terms at weight two."""
    rng = np.random.default_rng([seed, qubits, parities])
    drawn: dict[int, None] = {}
    while len(drawn) < parities:
        drawn[sum(1 << qubit for qubit in rng.choice(qubits, weight, replace=False).tolist())] = None
    return columns_of(list(drawn), qubits)


def random_invertible(qubits: int, seed: int) -> Matrix:
    """A uniformly random invertible matrix, by rejection."""
    rng = np.random.default_rng([seed, qubits])
    while True:
        matrix, basis = rng.integers(2, size=(qubits, qubits), dtype=np.uint8), []
        for row in integers_of(matrix):
            for known in basis:
                row = min(row, row ^ known)
            basis.append(row)
        if all(basis):
            return matrix


def cnots_of(circuit: Any) -> Cnots:
    return [(gate.control, gate.target) for gate in circuit.gates if gate.name == "CNOT"]


def replay(cnots: Cnots, device: Device, table: Matrix, linear_map: Matrix | None = None) -> int:
    """Check that the gates lie on edges, visit every parity and end in the map. Returns their number."""
    wires = [1 << qubit for qubit in range(device.qubits)]
    missing = set(integers_of(table.T)) - {0, *wires}
    for control, target in cnots:
        assert device.has_edge(control, target), f"CNOT({control}, {target}) is off the device"
        wires[target] ^= wires[control]
        missing.discard(wires[target])
    assert not missing, f"{len(missing)} parities never appear"
    assert linear_map is None or wires == integers_of(linear_map), "the linear map is wrong"
    return len(cnots)


def optimal_counts(parities: Sequence[int], device: Device) -> dict[tuple[int, ...], int]:
    """By breadth-first search, the fewest CNOTs that visit all the parities and end in each map."""
    qubits, full = device.qubits, 2**device.qubits - 1
    marks = np.zeros(full + 1, dtype=np.int64)
    wanted = sorted({parity for parity in parities if parity & (parity - 1)})
    marks[wanted] = 1 << (qubits**2 + np.arange(len(wanted)))
    distance = np.full(1 << (qubits**2 + len(wanted)), -1, dtype=np.int8)
    frontier, steps = np.array([sum(1 << (qubits + 1) * qubit for qubit in range(qubits))]), 0
    while len(frontier):
        distance[frontier] = steps
        reached = []
        for control, target in device.edges + [edge[::-1] for edge in device.edges]:
            moved = frontier ^ (frontier >> qubits * control & full) << qubits * target
            reached.append(moved | marks[moved >> qubits * target & full])
        frontier, steps = np.unique(np.concatenate(reached)), steps + 1
        frontier = frontier[distance[frontier] < 0]
    complete = distance[-(1 << qubits**2) :]
    return {
        tuple(state >> qubits * qubit & full for qubit in range(qubits)): int(complete[state])
        for state in np.flatnonzero(complete >= 0).tolist()
    }


def qiskit_gray_synth(table: Matrix) -> tuple[Cnots, float]:
    """Qiskit's Gray-Synth, cut after its last rotation so that only the network counts, and its time."""
    from qiskit.synthesis import synth_cnot_phase_aam

    section = next(size for size in (2, 1) if len(table) % size == 0)
    circuit, seconds = timed(synth_cnot_phase_aam, table.tolist(), ["t"] * table.shape[1], section)
    gates = [tuple(circuit.find_bit(qubit).index for qubit in gate.qubits) for gate in circuit.data]
    last = max(index for index, gate in enumerate(gates) if len(gate) == 1)
    return [(gate[0], gate[1]) for gate in gates[:last] if len(gate) == 2], seconds


def pyzx_architecture(spec: str, device: Device) -> Any:
    """PyZX's own form of a device. It renumbers the qubits of those that it does not know by name."""
    from pyzx.routing import Architecture, create_architecture

    if spec == "ibmq_melbourne":
        return Architecture(spec, coupling_matrix=np.triu(device.distances == 1))
    name = "fully_connected" if device.is_complete else spec.partition(":")[0]
    return create_architecture(name, **({"n_qubits": device.qubits} if ":" in spec or spec == "all" else {}))


def pyzx_route(table: Matrix, architecture: Any) -> tuple[Any, float]:
    """PyZX's whole circuit for a table and the identity map, and its time."""
    from pyzx.routing.phase_poly import route_phase_poly

    return timed(route_phase_poly, ParityTable(table).to_phase_poly(), architecture)


def pyzx_network(table: Matrix, architecture: Any, method: str) -> tuple[Cnots, float]:
    """The network of one PyZX method, without a closing map, and its time."""
    from pyzx.routing.phase_poly import RoutingMethod, route_phase_poly

    poly = ParityTable(table).to_phase_poly()
    circuit, seconds = timed(route_phase_poly, poly, architecture, RoutingMethod[method], full=False)
    return cnots_of(circuit), seconds


def pyzx_steiner_gauss(matrix: Matrix, architecture: Any) -> int:
    from pyzx.linalg import Mat2
    from pyzx.routing.parity_maps import CNOT_tracker
    from pyzx.routing.steiner import steiner_gauss

    tracker = CNOT_tracker(len(matrix))
    steiner_gauss(Mat2(matrix.tolist()), architecture, full_reduce=True, y=tracker)
    return int(tracker.count_cnots())
