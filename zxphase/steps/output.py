"""The last steps: the gates that were asked for, the input where that is better, and the proof."""

from dataclasses import replace

from zxphase.checks.alignment import misplaced_gate
from zxphase.checks.chain import prove_chain
from zxphase.checks.compare import verify_programs
from zxphase.checks.verdict import Verification
from zxphase.core.chain import Chain, Link
from zxphase.core.native import defined
from zxphase.core.program import relabelled, two_qubit_count
from zxphase.cost import CostModel
from zxphase.limits import Limits, require
from zxphase.output.basis import to_basis
from zxphase.steps.job import Job


def change_basis(job: Job) -> Chain:
    return _in_basis(job.chain, job)


def _in_basis(chain: Chain, job: Job) -> Chain:
    may_round = not job.options.folding_only and Limits.numeric_tolerance.allows(job.options.tolerance)
    for edits in to_basis(chain.ops, job.gates, may_round):
        chain = chain.edited("change basis", edits)
    return chain


def keep_the_better(job: Job) -> Chain:
    """The searched circuit, or one from before the search that fits. Only "depth" may have more gates."""
    device, options = job.device, job.options
    home = job.layout or job.present_layout or list(range(device.qubits))
    earlier = [job.unshortened] if options.objective == "t" else [job.unshortened, job.as_read]
    rivals = []
    for chain in {id(chain.ops): chain for chain in earlier if chain}.values():
        ops = relabelled(chain.ops, home)
        if device.fits(ops) and not (any(device.faults) and any(map(device.fault_under, ops))):
            placed = replace(job.chain.program, ops=ops, initial_layout=tuple(home), final_layout=tuple(home))
            rivals.append(_in_basis(chain.then(Link(job.step, placed, phase=0.0)), job))
    require(rivals, "the input does not fit the device as it stands")
    most, cost = min(two_qubit_count(chain.ops) for chain in rivals), CostModel(options.objective, device)
    field = [
        chain
        for chain in (job.chain, *rivals)
        if options.objective == "depth" or two_qubit_count(chain.ops) <= most
    ]
    if options.keeps_phase:  # Qiskit merges single-qubit gates itself, so a tie is not worth a proof
        best = min(reversed(field), key=lambda chain: cost.rank_ops(chain.ops))
    else:
        best = min(field, key=lambda chain: (cost.rank_ops(chain.ops), len(chain.ops)))
    if best is not job.chain:
        job.explanation.winner = "the input, which the search did not improve"
    return best


def prove(job: Job) -> Chain:
    options, result = job.options, job.chain.program
    require(options.verify != "none", "verification is switched off")
    if reason := misplaced_gate(result, job.device):
        job.verification = Verification("different", "edges", reason)
    elif options.verify == "tensor":
        result = replace(result, ops=defined(result.ops))
        job.verification = verify_programs(job.given, result, method="tensor", tolerance=options.tolerance)
        if len({sum(op.name == "barrier" for op in each.ops) for each in (job.given, result)}) > 1:
            job.verification = Verification("different", "tensor", "a barrier is lost or added")
    else:
        job.verification, job.phase, job.explanation.proof = prove_chain(
            job.chain, options.verify, options.tolerance, options.keeps_phase
        )
    return job.chain
