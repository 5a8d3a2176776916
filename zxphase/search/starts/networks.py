"""Circuits that spend many gates on each rotation, synthesised as Pauli networks."""

from collections.abc import Iterator

import numpy as np

from zxphase.core.axis_form import NOWHERE, ROTATION, Items, gate_count
from zxphase.routing.restore_order import restore_order
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.cliffords import on_one_part
from zxphase.synthesis.paulis.state import MAX_WIRES
from zxphase.synthesis.paulis.whole import Placement, synthesise_stretches

_FEWEST_GATES = 200
_GATES_PER_QUBIT = 10  # at least, or the closing Clifford would cost more than is saved
_GATES_PER_ROTATION = 3.0  # at least
_ROUTED_GROWTH = 1.6  # routing and windows seldom leave more than so many times the gates
_MOST_NANOSECONDS = 1.5  # times the effort's ordinary work, for each search


def pauli_networks(problem: Problem) -> Iterator[Start]:
    if gate_count(problem.unplaced[0]) < _FEWEST_GATES or not _is_promising(problem.operators):
        return
    items, device = problem.operators, problem.device
    limit = gate_count(items) * (1 if device.is_complete else _ROUTED_GROWTH)
    limit = min([limit, *(1.5 * gate_count(start) for start in problem.placed)])
    tasks, directions = [], []
    for search in range(problem.effort.searches):
        layout, wires = on_one_part(problem, items, problem.options.seed + search)
        if device.is_complete:
            layout = np.array(problem.home)
            wires = sorted(layout[_meeting_qubits(items)].tolist())
        # The inverse is another problem, and its circuit read backwards solves ours.
        directions.append(-1 if search % 2 and (problem.layout is None or problem.keep_order) else 1)
        placement = Placement(layout, wires, device.restricted(wires), problem.keep_order)
        tasks.append(
            (
                synthesise_stretches,
                items[:: directions[-1]],
                placement,
                problem.objective,
                _work(problem),
                int(limit),
            )
        )
    for found, direction in zip(problem.workers.run(tasks), directions, strict=True):
        if found is not None and (direction == 1 or not _has_joint_fence(items) or not problem.keep_order):
            found = found[::direction].copy()
            yield Start(restore_order(found, device) if problem.keep_order else found, placed=True)


def _meeting_qubits(items: Items) -> list[int]:
    joint = items[items["other"] != NOWHERE]
    return list(np.union1d(joint["qubit"], joint["other"]).tolist())


def _has_joint_fence(items: Items) -> bool:
    """Such a fence may move its qubits after the last stretch has brought them home."""
    return bool(np.count_nonzero(items["other"] != NOWHERE) > gate_count(items))


def _is_promising(items: Items) -> bool:
    gates, qubits = gate_count(items), len(_meeting_qubits(items))
    rotations = int(np.count_nonzero(items["kind"] == ROTATION))
    per_rotation = _GATES_PER_ROTATION if qubits <= MAX_WIRES else qubits  # ladders share nothing
    return rotations > 0 and gates >= max(_GATES_PER_QUBIT * qubits, per_rotation * rotations)


def _work(problem: Problem) -> int:
    return problem.nanoseconds(min(0.7, _MOST_NANOSECONDS * problem.effort.work / max(problem.work, 1)))
