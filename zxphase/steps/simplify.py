"""The steps that simplify gates without a search."""

from zxphase.core.chain import Chain, Check
from zxphase.core.program import has_general_angle, two_qubit_count
from zxphase.output.basis import merge_single_qubit_runs
from zxphase.settings.limits import Limits, Tolerance, require
from zxphase.simplify.approximate import approximate
from zxphase.simplify.fold import fold
from zxphase.simplify.kak import shortened_count, shorter_pairs
from zxphase.simplify.light_cone import within_light_cone
from zxphase.steps.job import Job
from zxphase.synthesis.words.budget import worth_dropping


def drop_unread_gates(chain: Chain, _: Job) -> Chain:
    """Drop what cannot reach a measured bit or an observable."""
    require(chain.assumed.reads_part, "neither outcomes nor observables are given")
    kept = within_light_cone(chain.ops, chain.assumed.read_paulis(chain.program.has_outcomes))
    require(len(kept) < len(chain.ops), "every gate reaches what is read")
    return chain.rewritten(Check.CONES, kept)


def spend_tolerance(chain: Chain, job: Job) -> Chain:
    """Drop tiny rotations, and snap angles."""
    job.require_free_hand()
    allowance, qubits = job.allowance(chain, Tolerance.snapping), chain.program.qubits
    if job.is_discrete:
        angles = fold(chain.ops, qubits, 3 * len(chain.ops))[1].rotations
        allowance = worth_dropping(angles, job.unspent(chain)) + allowance / (1 + len(angles))
    ops, share = approximate(chain.ops, qubits, allowance)
    return chain.rewritten(Check.ROTATIONS, ops, share=share, phase=0.0)


def shorten_pairs(chain: Chain, job: Job) -> Chain:
    """Give each run on one pair of qubits at most three CNOTs."""
    _require_general_angles(chain, job)
    for edits in shorter_pairs(chain.ops):
        chain = chain.edited(Check.MATRICES, edits, is_optional=True)
    return chain


def shorten_pairs_first(chain: Chain, job: Job) -> Chain:
    """The same before the search, which then has two forms to follow. That takes a saving worth its time."""
    _require_general_angles(chain, job)
    if samples := job.samples(chain):
        _require_a_saving(sum(map(two_qubit_count, samples)), sum(map(shortened_count, samples)))
    if (shorter := shorten_pairs(chain, job)) is not chain:
        _require_a_saving(two_qubit_count(chain.ops), two_qubit_count(shorter.ops))
    return shorter


def _require_a_saving(gates: int, left: int) -> None:
    Limits.kak_saving.require((gates - left) / max(gates, 1))


def merge_runs(chain: Chain, job: Job) -> Chain:
    """Make one gate of each run of single-qubit gates that has a general angle."""
    _require_general_angles(chain, job)
    return chain.edited(Check.MATRICES, merge_single_qubit_runs(chain.ops))


def _require_general_angles(chain: Chain, job: Job) -> None:
    require(has_general_angle(chain.ops), "there is no general angle")
    require(not job.saves_rotations, "it would add general angles")
    job.require_rounding_room()
