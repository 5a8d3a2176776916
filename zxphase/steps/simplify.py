"""The steps that simplify gates without a search."""

from zxphase.core.chain import Chain
from zxphase.core.matrices import has_general_angle
from zxphase.limits import require
from zxphase.output.basis import merge_single_qubit_runs
from zxphase.simplify.approximate import approximate
from zxphase.simplify.kak import shorter_pairs
from zxphase.steps.job import Job


def spend_tolerance(job: Job) -> Chain:
    job.require_free_hand()
    chain = job.chain
    ops, share = approximate(chain.ops, chain.program.qubits, job.options.tolerance - chain.spent)
    return chain.rewritten(job.step, ops, share, phase=0.0)


def shorten_pairs(job: Job) -> Chain:
    chain = job.chain
    job.unshortened = job.unshortened or chain
    _require_general_angles(job)
    for edits in shorter_pairs(chain.ops):
        chain = chain.edited(job.step, edits)
    return chain


def merge_runs(job: Job) -> Chain:
    _require_general_angles(job)
    return job.chain.edited(job.step, merge_single_qubit_runs(job.chain.ops))


def _require_general_angles(job: Job) -> None:
    job.require_rounding_room()
    require(has_general_angle(job.chain.ops), "no angle is a number other than a multiple of pi/4")
