"""The circuit with its long Clifford stretches synthesised from their tables."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE, NOWHERE, Items, gate_count, moved
from zxphase.routing.placement.compact import arranged, compact_wires, joined
from zxphase.routing.restore_order import restore_order
from zxphase.runtime.bits import Words
from zxphase.search.problem import Problem, Start
from zxphase.search.starts.routed import is_routed_once
from zxphase.settings.limits import Limits, require
from zxphase.synthesis.cliffords import clifford_estimate, clifford_gates
from zxphase.synthesis.cliffords.rewriting import Placement, Rewriter
from zxphase.synthesis.cliffords.stretches import Stretch, long_stretches, targets_of

_WORK_SHARE = 0.5  # for each search
_ROUTING = 0.7  # gates that routing adds, at least, for each step of a gate's distance


class _Budget(NamedTuple):
    work: float
    depth_weight: float


def cliffords_on_device(problem: Problem) -> Iterator[Start]:
    """A circuit that is mostly Clifford, with every run of gates synthesised on one part of the device."""
    device = problem.device
    require(not device.is_complete, "the device is all-to-all")
    anywhere = Device("all", device.qubits)
    items, stretches = _promising(*problem.stretches, anywhere, Limits.clifford_estimate_placed.most)
    Limits.clifford_share_placed.require(sum(stretch.gates for stretch in stretches) / gate_count(items))
    Limits.clifford_runs.require(len(_runs(items)) // 2 / len(stretches))
    tasks = []
    for search in range(problem.effort.searches):
        layout, wires = on_one_part(problem, items, problem.options.seed + search)
        if _beats_routing(problem, moved(items, layout), wires):
            placement = Placement(layout, wires, device.restricted(wires), problem.keep_order)
            tasks.append((_on_wires, items, device, placement, _budget(problem, items)))
    require(tasks, Limits.clifford_estimate.reason)
    yield from (Start(found, placed=True) for found in problem.workers.run(tasks) if found is not None)


def cliffords_anywhere(problem: Problem) -> Iterator[Start]:
    """Stretches synthesised all-to-all, unless the result would be routed in vain."""
    anywhere = Device("all", problem.device.qubits)
    items, stretches = _promising(*problem.stretches, anywhere, Limits.clifford_estimate.most)
    require(
        not _is_outclassed(problem, items, stretches), "routing so dense a Clifford loses to another start"
    )
    yield from _shortened(problem, items, stretches, placed=False)


def cliffords_in_routed(problem: Problem) -> Iterator[Start]:
    """Stretches of a start on the device, with the SWAPs that routing put into them."""
    require(not problem.device.is_complete, "the device is all-to-all")
    require(problem.stretches[1], "there is no long Clifford stretch")
    method, items = min(problem.placed, key=lambda start: gate_count(start.items))
    items, stretches = long_stretches(items, problem.device.qubits)
    items, stretches = _promising(items, stretches, problem.device, Limits.clifford_estimate_routed.most)
    if is_routed_once(problem, problem.smallest):  # so they were synthesised before routing
        Limits.clifford_share_again.require(sum(stretch.gates for stretch in stretches) / gate_count(items))
    yield from (start._replace(method=method) for start in _shortened(problem, items, stretches, placed=True))


def _estimate(gates: Items, device: Device, wires: list[int]) -> int:
    return clifford_estimate(targets_of(gates, wires), device.restricted(wires))


def _promising(
    items: Items, stretches: list[Stretch], device: Device, doubt: float
) -> tuple[Items, list[Stretch]]:
    """The stretches whose estimate is under `doubt` times their gates."""
    require(stretches, "there is no long Clifford stretch")
    chosen = [s for s in stretches if _estimate(items[s.start : s.end], device, s.wires) < doubt * s.gates]
    Limits.clifford_share.require(sum(s.gates for s in chosen) / gate_count(items))
    return items, chosen


def _budget(problem: Problem, items: Items) -> _Budget:
    work = _WORK_SHARE * problem.effort.work_for(gate_count(items))
    return _Budget(work, problem.cost.depth_power)


def _runs(items: Items) -> list[Items]:
    """Runs of other items and of gates, in turn."""
    cuts = np.flatnonzero(np.diff(items["kind"] == GATE)) + 1
    return [items[start:end] for start, end in pairwise([0, *cuts, len(items)])]


def _pairs(items: Items) -> Words:
    """The wires of all that needs an edge."""
    return np.stack([items["qubit"], items["other"]], axis=1)[items["other"] != NOWHERE]


def on_one_part(problem: Problem, items: Items, seed: int) -> tuple[Words, list[int]]:
    """The layout, and connected wires that hold every qubit which meets another."""
    pairs = _pairs(items)
    if problem.layout is not None:
        return problem.layout, joined(problem.device, problem.layout[np.unique(pairs)].tolist())
    wires = compact_wires(problem.device, len(np.unique(pairs)), seed)
    return arranged(pairs, problem.device, wires), wires


def _beats_routing(problem: Problem, placed: Items, wires: list[int]) -> bool:
    gates = placed[placed["kind"] == GATE]
    steps = np.sum(problem.device.distances[gates["qubit"], gates["other"]] - 1, dtype=np.int64)
    rival = min(len(gates) + _ROUTING * steps, problem.fewest_placed)
    estimate = sum(_estimate(run, problem.device, wires) for run in _runs(placed)[1::2])
    return Limits.clifford_estimate.allows(estimate / max(rival, 0.5))


def _is_outclassed(problem: Problem, items: Items, stretches: list[Stretch]) -> bool:
    """Whether the stretches are dense, so that no placement helps, and routing them loses to a start."""
    device, routed = problem.device, 0.0
    if device.is_complete or not problem.placed:
        return False
    fewest = problem.fewest_placed  # all-to-all needs no more, whatever the estimate says
    for start, end, wires in stretches:
        gates = min(fewest, _estimate(items[start:end], Device("all", device.qubits), wires))
        if not Limits.clifford_fill.allows(gates / len(wires) ** 2):
            part = compact_wires(device, len(wires), seed=0)
            routed += gates * (1 + _ROUTING * (device.distances[np.ix_(part, part)].mean() - 1))
    return routed > fewest


def _shortened(problem: Problem, items: Items, stretches: list[Stretch], placed: bool) -> Iterator[Start]:
    device = problem.device if placed else Device("all", problem.device.qubits)
    task = _with_stretches, items, stretches, device, problem.keep_order, _budget(problem, items)
    for found in problem.workers.run([task] * problem.effort.searches):
        if found is not None and len(found) < len(items):
            yield Start(found, placed)


def _with_stretches(
    items: Items, stretches: list[Stretch], device: Device, keep_order: bool, budget: _Budget, seed: int
) -> Items:
    """The circuit with each stretch replaced on its own wires, if that saves gates."""
    writer, done = Rewriter(range(device.qubits)), 0
    work_per_gate = budget.work / sum(stretch.gates for stretch in stretches)
    last_joined = np.zeros(device.qubits, np.int64)  # the last item on each wire that needs an edge
    np.maximum.at(last_joined, _pairs(items), np.flatnonzero(items["other"] != NOWHERE)[:, None])
    for start, end, old_wires in stretches:
        writer.copy(items[done:start])
        wires = writer.wire_of[old_wires].tolist()
        is_free = device.is_complete or last_joined[old_wires].max() < end
        homes = None if is_free and not keep_order else range(len(wires))
        targets, work = targets_of(writer.renamed(items[start:end]), wires), work_per_gate * (end - start)
        gates = clifford_gates(targets, device.restricted(wires), homes, work, budget.depth_weight, seed)
        done = start
        if len(gates) < end - start:
            writer.substitute(gates, targets, wires)
            done = end
    writer.copy(items[done:])
    return writer.items()


def _on_wires(items: Items, device: Device, placement: Placement, budget: _Budget, seed: int) -> Items:
    """The circuit with every run of gates synthesised, from the layout where the last one ended."""
    layout, wires, part, keep_order = placement
    writer, runs = Rewriter(layout.tolist()), _runs(items)
    for index, run in enumerate(runs):
        if index % 2 == 0:
            writer.copy_onto(part, wires, run)
            continue
        homes = writer.homes(layout, wires) if keep_order and index == len(runs) - 2 else None
        targets, work = targets_of(writer.renamed(run), wires), budget.work * len(run) / gate_count(items)
        gates = clifford_gates(targets, part, homes, work, budget.depth_weight, seed)
        writer.substitute(gates, targets, wires)
    return restore_order(writer.items(), device) if keep_order else writer.items()
