"""The last steps: the gates that were asked for, and the input where that is better."""

from dataclasses import replace

from zxphase.core.chain import Chain, Check, Link, applied
from zxphase.core.program import relabelled, two_qubit_count
from zxphase.costs.model import CostModel
from zxphase.output.basis import to_basis
from zxphase.settings.limits import Limits, require
from zxphase.steps.job import Job
from zxphase.synthesis.words.budget import t_cost


def change_basis(chain: Chain, job: Job) -> Chain:
    """Write the circuit in the job's gates."""
    may_round = not job.options.folding_only and Limits.numeric_tolerance.allows(job.options.tolerance)
    for check, edits in to_basis(chain.ops, job.gates, may_round):
        chain = chain.edited(check, edits) if check.takes_edits else chain.rewritten(check, applied(edits))
    return chain


def keep_the_better(searched: Chain, job: Job) -> Chain:
    """Return the searched circuit, or one from before the search that fits. Only "depth" may gain gates."""
    device, options = job.device, job.options
    home = job.layout or job.present_layout or list(range(device.qubits))
    earlier = [searched.until(lambda link: link.is_optional or link.program.initial_layout is not None)]
    if options.objective != "t" and earlier[0].links:
        earlier.append(searched._replace(links=()).as_read())
    rivals = []
    for chain in earlier:
        ops = relabelled(chain.ops, home)
        if device.fits(ops) and not (any(device.faults) and any(map(device.fault_under, ops))):
            placed = replace(searched.program, ops=ops, initial_layout=tuple(home), final_layout=tuple(home))
            rivals.append(change_basis(chain.then(Link(Check.ROTATIONS, placed, phase=0.0)), job))
    require(rivals, "the input does not fit the device as it stands")
    if job.saves_rotations:
        most_t = t_cost(searched.ops, options.tolerance)
        rivals = [chain for chain in rivals if t_cost(chain.ops, options.tolerance) <= most_t]
        require(rivals, "the search has saved T gates")
    most, cost = min(two_qubit_count(chain.ops) for chain in rivals), CostModel(options.objective, device)
    field = [
        each
        for each in (searched, *rivals)
        if options.objective == "depth" or two_qubit_count(each.ops) <= most
    ]
    if options.keeps_phase:  # Qiskit merges single-qubit gates itself, so a tie is not worth a proof
        best = min(reversed(field), key=lambda chain: cost.rank_ops(chain.ops))
    else:
        best = min(field, key=lambda chain: (cost.rank_ops(chain.ops), len(chain.ops)))
    if best is not searched:
        job.explanation.winner = "the input, which the search did not improve"
    return best
