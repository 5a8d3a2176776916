"""The step that synthesises the Clifford gates on zero qubits as a state."""

from random import Random

import numpy as np

from zxphase.core.chain import Chain, Check
from zxphase.core.program import Op, relabelled, two_qubit_count
from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.routing.placement.compact import arranged, compact_wires
from zxphase.runtime.workers import Task
from zxphase.settings.limits import Effort, Limits, Skipped, require
from zxphase.simplify.light_cone import is_clifford_gate
from zxphase.steps.job import Job, Rivals
from zxphase.steps.zeros import require_zeros
from zxphase.synthesis.states.complete import complete_state
from zxphase.synthesis.states.connected import connected_state
from zxphase.synthesis.states.stabilizers import Stabilizers, graph_edges

_POWERS = (1.0, 0.7)  # see `complete_state`: the first suits sparse graphs, and the second dense ones
_FOR_ANY_PAIR, _FOR_THE_DEVICE = "a state for any pairs", "a state on the device's edges"


def synthesise_state(chain: Chain, job: Job) -> Chain | Rivals:
    start, rest = _split(chain.ops, require_zeros(chain, job))
    Limits.state_gates.require(gates := two_qubit_count(start))
    qubits = sorted({qubit for op in start if op.needs_edge for qubit in op.qubits})
    Limits.state_qubits.require(len(qubits))
    index = {qubit: place for place, qubit in enumerate(qubits)}
    own = relabelled((op for op in start if op.qubits[0] in index), index)
    rest = [op for op in start if op.qubits[0] not in index] + rest
    found = {}
    for name, method in (_FOR_THE_DEVICE, _on_the_device), (_FOR_ANY_PAIR, _for_any_pairs):
        try:
            found[name] = method(job, own, qubits, gates)
        except Skipped as reason:
            job.explanation.skip(name, reason)
    require(found, "no better circuit for its state was found")
    rivals = {
        name: chain.rewritten(Check.ZEROS, relabelled(ops, qubits) + rest) for name, ops in found.items()
    }
    if len(found) == 1 and job.device.is_complete and 2 * two_qubit_count(found[_FOR_ANY_PAIR]) < gates:
        return rivals[_FOR_ANY_PAIR]  # the search will not halve the gates as given
    return rivals | {"the Clifford gates as given": chain}


def _split(ops: list[Op], zero: list[int]) -> tuple[list[Op], list[Op]]:
    """The Clifford gates that act on nothing but zeros and what they have made of them, and the rest."""
    open_wires, start, rest = set(zero), [], []
    for op in ops:
        if is_clifford_gate(op) and open_wires.issuperset(op.qubits):
            start.append(op)
        else:
            open_wires.difference_update(op.qubits)
            rest.append(op)
    return start, rest


def _for_any_pairs(job: Job, ops: list[Op], qubits: list[int], gates: int) -> list[Op]:
    effort = Effort(job.options.effort, job.options.time_limit)
    work = effort.work_for(gates) // len(_POWERS)
    tasks = [(complete_state, ops, len(qubits), work, power) for power in _POWERS * effort.searches]
    best = _best(job, tasks)
    require(two_qubit_count(best) <= gates, "it has more gates than those given")
    return best


def _on_the_device(job: Job, ops: list[Op], qubits: list[int], gates: int) -> list[Op]:
    """Synthesise the state on the edges of some wires, which the search then finds again."""
    device, random = job.device, Random(job.options.seed)
    require(not device.is_complete, "every pair is an edge")
    require(len(qubits) <= len(device.parts[0]), "no connected part of the device is wide enough")
    part, tasks = device.restricted(device.parts[0]), []
    graph = graph_edges(Stabilizers(ops, len(qubits)).as_graph())
    used = [op.qubits for op in ops if op.needs_edge]
    for turn in range(Effort(job.options.effort, job.options.time_limit).starts):
        if job.layout:
            edges, wires = device, [job.layout[qubit] for qubit in qubits]
            require(device.joins(wires), "the layout leaves its qubits apart")
        else:
            # Pairs of a qubit with itself keep one without an edge among those that are arranged.
            pairs = np.array([*(graph if turn % 2 else used), *((q, q) for q in range(len(qubits)))])
            region = compact_wires(part, len(qubits), random.getrandbits(32))
            random.shuffle(region)
            edges, wires = part, arranged(pairs, part, region)[: len(qubits)].tolist()
        place = {wire: qubit for qubit, wire in enumerate(wires)}
        own = [(place[a], place[b]) for a in wires for b in edges.neighbours[a] if b in place]
        tasks.append((connected_state, ops, Device(device.name, len(wires), own)))
    return _best(job, tasks)


def _best(job: Job, tasks: list[Task]) -> list[Op]:
    results = [ops for ops in job.workers.aside(job.options.seed).run(tasks) if ops is not None]
    if not results:
        raise Skipped("the search was stopped")
    return min(results, key=CostModel(job.options.objective).rank_ops)
