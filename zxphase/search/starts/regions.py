"""The circuit with its CNOT+Rz regions resynthesised from their parity tables."""

from collections.abc import Iterator

import numpy as np

from zxphase.core.program import Op, relabelled, two_qubit_count
from zxphase.core.samples import samples_of
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import Items, form_of, gate_count, meeting_qubits, moved, rotation_count
from zxphase.search.problem import Problem, Start
from zxphase.settings.limits import Limits, require
from zxphase.simplify.regions.ending import shorten_ending
from zxphase.simplify.regions.resynthesis import resynthesise_regions, synthesise_whole
from zxphase.synthesis.options import QUICK, SynthesisOptions


def regions_anywhere(problem: Problem) -> Iterator[Start]:
    _require_a_chance(problem)
    anywhere = Device("all", problem.device.qubits)
    if samples := samples_of(problem.ops):
        gains = (resynthesise_regions(ops, anywhere, QUICK) is not ops for ops in samples)
        require(any(gains), "no region gains in samples of the circuit")
    ops = resynthesise_regions(problem.ops, anywhere, _options(problem))
    if two_qubit_count(ops) < gate_count(problem.given):
        yield Start(problem.folded(ops, problem.ops), placed=False)


def regions_on_device(problem: Problem) -> Iterator[Start]:
    """Every region synthesised where its qubits are, and those of a circuit that fits already."""
    device, options = problem.device, _options(problem)
    require(not device.is_complete, "the device is all-to-all")
    _require_a_chance(problem)
    at_home = relabelled(problem.ops, problem.home)
    samples = samples_of(at_home)
    may_suit = not samples or any(synthesise_whole(ops, device, QUICK) for ops in samples)
    whole = synthesise_whole(at_home, device, options, problem.fewest_placed) if may_suit else None
    variants = [] if whole is None else [whole]
    if device.fits(at_home):
        variants.append(resynthesise_regions(at_home, device, options))
    for ops in variants:
        wire_of = list(range(device.qubits))
        if not problem.keep_order:
            ops, wire_of = shorten_ending(ops, device, effort=options.effort, seed=options.seed)
        yield Start(_placed(problem, ops, wire_of), placed=True)


def _require_a_chance(problem: Problem) -> None:
    """Skip a circuit whose regions promise little.

    A wide circuit is left to its terms or to Clifford synthesis, unless its parities are long.
    """
    gates, rotations = gate_count(problem.given), rotation_count(problem.given)
    qubits = len(meeting_qubits(problem.given))
    is_clifford = bool(problem.placed or problem.unplaced[1:]) and gates > qubits * rotations
    if not problem.effort.doubtful_regions and any(op.name == "h" for op in problem.ops):
        Limits.region_density.require(gates / max(rotations, 0.5))
    if is_clifford or not Limits.region_density.allows(gates / max(rotations, 0.5)):
        Limits.region_qubits.require(qubits)
    problem.require_a_chance(gates // 2)


def _options(problem: Problem) -> SynthesisOptions:
    effort = "fast" if problem.thrift else problem.effort.synthesis
    return SynthesisOptions(effort=effort, objective=problem.objective, seed=problem.options.seed)


def _placed(problem: Problem, ops: list[Op], wire_of: list[int]) -> Items:
    """A circuit whose qubit `q` starts on wire `home[q]` and ends on `wire_of[home[q]]`."""
    home = problem.home
    qubit_on = np.argsort(home)
    items = moved(problem.folded(relabelled(ops, qubit_on.tolist()), problem.ops), np.array(home))
    end_boundaries = items[len(items) - 2 * len(home) :].reshape(-1, 2)
    ends, closing = qubit_on[np.array(wire_of)[home]], problem.side_table.closing
    end_boundaries[:] = end_boundaries[ends]
    closing[form_of(items)] = relabelled(closing[form_of(items)], np.argsort(ends).tolist())
    return items
