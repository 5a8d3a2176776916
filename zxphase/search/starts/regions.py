"""The circuit with its CNOT+Rz regions resynthesised from their parity tables."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from zxphase.core.axis_form import ROTATION, Items, gate_count, moved
from zxphase.core.program import Op, relabelled, two_qubit_count
from zxphase.devices.device import Device
from zxphase.options import Options
from zxphase.search.problem import Problem, Start
from zxphase.simplify.regions.ending import shorten_ending
from zxphase.simplify.regions.resynthesis import resynthesise_regions, synthesise_whole

_WIDE = 28  # qubits, from which the closing linear maps cost more than routing
_DENSE = 2.5  # gates for each rotation
_SECONDS_NEEDED = {"default": 5, "high": 60}


def regions_anywhere(problem: Problem) -> Iterator[Start]:
    if _is_settled(problem):
        return
    ops = resynthesise_regions(
        problem.ops, Device("all", problem.device.qubits), **_settings(problem.options)
    )
    if two_qubit_count(ops) < gate_count(problem.unplaced[0]):
        yield Start(problem.folded(ops), placed=False)


def regions_on_device(problem: Problem) -> Iterator[Start]:
    """Every region synthesised where its qubits are, and those of a circuit that fits already."""
    device, settings = problem.device, _settings(problem.options)
    if device.is_complete or _is_settled(problem):
        return
    at_home = relabelled(problem.ops, problem.home)
    whole = synthesise_whole(at_home, device, **settings)
    variants = [] if whole is None else [whole]
    if device.fits(at_home):
        variants.append(resynthesise_regions(at_home, device, **settings))
    for ops in variants:
        wire_of = list(range(device.qubits))
        if not problem.keep_order:
            ops, wire_of = shorten_ending(ops, device, effort=settings["effort"], seed=settings["seed"])
        yield Start(_placed(problem, ops, wire_of), placed=True)


def _is_settled(problem: Problem) -> bool:
    """Whether a start has beaten the input by far, or a wide circuit is left to terms or to Cliffords."""
    given = problem.unplaced[0]
    gates, rotations = gate_count(given), np.count_nonzero(given["kind"] == ROTATION)
    qubits = len(np.unique(given["other"]))
    is_clifford = bool(problem.placed or problem.unplaced[1:]) and gates > qubits * rotations
    return bool(qubits > _WIDE and (gates < _DENSE * rotations or is_clifford)) or problem.outclasses(
        gates // 2
    )


def _settings(options: Options) -> dict[str, Any]:
    """Synthesis cannot be cut short, so under a time limit it gets an effort that fits."""
    effort, limit = options.effort, math.inf if options.time_limit is None else options.time_limit
    if limit < _SECONDS_NEEDED.get(effort, 0):
        effort = "fast" if limit < _SECONDS_NEEDED["default"] else "default"
    return {"effort": effort, "objective": options.objective, "seed": options.seed}


def _placed(problem: Problem, ops: list[Op], wire_of: list[int]) -> Items:
    """A circuit whose qubit `q` starts on wire `home[q]` and ends on `wire_of[home[q]]`."""
    home = problem.home
    qubit_on = np.argsort(home)
    items = moved(problem.folded(relabelled(ops, qubit_on.tolist())), np.array(home))
    end_boundaries = items[len(items) - 2 * len(home) :].reshape(-1, 2)
    end_boundaries[:] = end_boundaries[qubit_on[np.array(wire_of)[home]]]
    return items
