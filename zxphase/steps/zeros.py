"""The steps that remove the gates which zero qubits make trivial, before the search and after it."""

from dataclasses import replace
from itertools import takewhile

from zxphase.checks.compare import verify_programs
from zxphase.core.chain import Chain
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.native import defined
from zxphase.core.program import Op, two_qubit_count
from zxphase.limits import Limits, require
from zxphase.simplify.known_start import undisturbed, without_trivial_gates
from zxphase.steps.job import Job, Rivals
from zxphase.steps.output import change_basis

_SEARCHES = ("synthesise state", "reduce T-count", "search")  # the steps that `verify` does not replay


def require_zeros(job: Job) -> list[int]:
    chain = job.chain
    require(zero := chain.assumed.zero_qubits(chain.program.qubits), "no qubit is known to start in zero")
    job.require_free_hand()
    return zero


def drop_trivial_gates(job: Job) -> Chain | Rivals:
    chain = job.chain
    ops = _without_trivial(chain.ops, chain.program.qubits, require_zeros(job))
    require(ops != chain.ops, "no stabilizer makes a gate trivial")
    shorter, gates = chain.on_zeros(job.step, ops), two_qubit_count(chain.ops)
    share = two_qubit_count(ops) / max(gates, 1)
    if job.device.is_complete or share == 1:
        return shorter
    # A term that has lost a gate is no term any more, and a layer of them may have had a better start.
    for limit, value in (Limits.trivial_share, share), (Limits.rival_gates, gates):
        if not limit.allows(value):
            job.explanation.skip("trivial gates kept for routing", limit.refusal(value))
            return shorter
    return {"trivial gates dropped": shorter, "trivial gates kept for routing": chain}


def move_through_zeros(job: Job) -> Chain:
    """A SWAP with a zero qubit takes two gates. Any other gate that the search has left trivial goes too."""
    chain, placed = job.chain, job.chain.program
    zero = [(placed.initial_layout or ())[qubit] for qubit in require_zeros(job)]
    gates, lasting = two_qubit_count(_written(job, placed.ops)), undisturbed(placed.ops, placed.qubits, zero)
    choices = [zero, lasting] if lasting != zero else [zero]
    if len(choices) > 1 and not Limits.matched_gates.allows(gates):
        job.explanation.limit(job.step, Limits.matched_gates.refusal(gates))
        del choices[0]
    for known in choices:
        written = _written(job, ops := _without_trivial(placed.ops, placed.qubits, known))
        require(two_qubit_count(written) < gates, "no stabilizer that the check can follow saves a gate")
        if (known == lasting and not job.gates) or _can_be_matched(job, written):
            return chain.on_zeros(job.step, ops)
        job.explanation.limit(job.step, f"the check cannot follow {len(known)} zero qubits")
    return chain


def _without_trivial(ops: list[Op], qubits: int, zero: list[int]) -> list[Op]:
    return without_inverse_pairs(without_trivial_gates(ops, qubits, zero), up_to_sign=True)


def _written(job: Job, ops: list[Op]) -> list[Op]:
    """With native gates, half a SWAP or half a term may cost more than the whole."""
    return change_basis(replace(job, chain=Chain(replace(job.chain.program, ops=ops)))).ops


def _can_be_matched(job: Job, ops: list[Op]) -> bool:
    """`verify` repeats no search, so it has to match the output with what went into the first one."""
    replayed = takewhile(lambda link: link.step not in _SEARCHES, (job.unshortened or job.chain).links)
    source, result = job.chain._replace(links=tuple(replayed)), replace(job.chain.program, ops=defined(ops))
    allowed = job.options.tolerance - source.spent
    verdict = verify_programs(
        source.program, result, method="exact", tolerance=allowed, assumed=source.assumed
    )
    return verdict.verdict == "equal"
