"""The steps that remove the gates which zero qubits make trivial, before the search and after it."""

from zxphase.core.chain import Chain, Check
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.program import Op, two_qubit_count
from zxphase.settings.limits import Limits, require
from zxphase.simplify.known_start import without_trivial_gates
from zxphase.steps.job import Job, Rivals
from zxphase.steps.output import change_basis


def require_zeros(chain: Chain, job: Job) -> list[int]:
    require(zero := chain.assumed.zero_qubits(chain.program.qubits), "no qubit is known to start in zero")
    job.require_free_hand()
    return zero


def drop_trivial_gates(chain: Chain, job: Job) -> Chain | Rivals:
    """Drop the gates that do nothing to the known start."""
    ops = _without_trivial(chain, require_zeros(chain, job))
    require(ops != chain.ops, "the zeros make no gate trivial")
    shorter, gates = chain.rewritten(Check.ZEROS, ops), two_qubit_count(chain.ops)
    share = two_qubit_count(ops) / max(gates, 1)
    if job.device.is_complete or share == 1:
        return shorter
    # A term that has lost a gate is no term any more, and a layer of them may have had a better start.
    limits = (Limits.trivial_share, share), (Limits.rival_gates, gates)
    for limit, value in limits:
        if not limit.allows(value):
            job.explanation.skip("trivial gates kept for routing", limit.refusal(value))
            return shorter
    return {"trivial gates dropped": shorter, "trivial gates kept for routing": chain}


def move_through_zeros(chain: Chain, job: Job) -> Chain:
    """Give a SWAP with a zero qubit two gates, and drop any other gate that the search has left trivial."""
    zero = [(chain.program.initial_layout or ())[qubit] for qubit in require_zeros(chain, job)]
    ops = _without_trivial(chain, zero)
    require(two_qubit_count(ops) < two_qubit_count(chain.ops), "the zeros make no gate trivial")
    # With native gates, half a SWAP or half a term may cost more than the whole.
    forms = chain, chain.rewritten(Check.ZEROS, ops)
    return (
        min(forms, key=lambda form: two_qubit_count(change_basis(form, job).ops)) if job.gates else forms[1]
    )


def _without_trivial(chain: Chain, zero: list[int]) -> list[Op]:
    return without_inverse_pairs(
        without_trivial_gates(chain.ops, chain.program.qubits, zero), up_to_sign=True
    )
