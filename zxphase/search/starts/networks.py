"""Circuits that spend many gates on each rotation, synthesised as Pauli networks."""

from collections.abc import Iterator

import numpy as np

from zxphase.paulis.axis_form import NOWHERE, Items, gate_count, meeting_qubits, rotation_count
from zxphase.routing.restore_order import restore_order
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.cliffords import on_one_part
from zxphase.settings.limits import Limits, require
from zxphase.synthesis.cliffords.rewriting import Placement
from zxphase.synthesis.paulis.state import MAX_WIRES
from zxphase.synthesis.paulis.whole import synthesise_stretches

_WORK_SHARE = 0.84  # for each search


def pauli_networks(problem: Problem) -> Iterator[Start]:
    Limits.network_gates.require(gate_count(problem.given))
    items, device = problem.operators, problem.device
    _require_dear_rotations(items)
    limit = gate_count(items) * (1 if device.is_complete else Limits.network_growth.most)
    limit = min(limit, Limits.rival_lead.most * problem.fewest_placed)
    work = int(min(_WORK_SHARE * problem.work, problem.effort.network_work))
    tasks, directions = [], []
    for search in range(problem.effort.searches):
        layout, wires = on_one_part(problem, items, problem.options.seed + search)
        if device.is_complete:
            layout = np.array(problem.home)
            wires = sorted(layout[meeting_qubits(items)].tolist())
        # The inverse is another problem, and its circuit read backwards solves ours.
        directions.append(-1 if search % 2 and (problem.layout is None or problem.keep_order) else 1)
        placement = Placement(layout, wires, device.restricted(wires), problem.keep_order)
        tasks.append(
            (synthesise_stretches, items[:: directions[-1]], placement, problem.cost, work, int(limit))
        )
    for found, direction in zip(problem.workers.run(tasks), directions, strict=True):
        if found is not None and (direction == 1 or not _has_joint_fence(items) or not problem.keep_order):
            found = found[::direction].copy()
            yield Start(restore_order(found, device) if problem.keep_order else found, placed=True)


def _has_joint_fence(items: Items) -> bool:
    """Whether a fence needs an edge. It may move its qubits after the last stretch brought them home."""
    return bool(np.count_nonzero(items["other"] != NOWHERE) > gate_count(items))


def _require_dear_rotations(items: Items) -> None:
    gates, qubits = gate_count(items), len(meeting_qubits(items))
    require(rotations := rotation_count(items), "there is no rotation")
    Limits.network_depth.require(gates / qubits)
    Limits.network_density.require(gates / rotations)
    require(
        qubits <= MAX_WIRES or gates >= qubits * rotations, "on so many wires, each rotation needs a ladder"
    )
