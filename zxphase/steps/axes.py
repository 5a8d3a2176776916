"""The step that aligns the axes of a circuit which another compiler has touched."""

from zxphase.core.chain import Chain, Check
from zxphase.core.program import Op, two_qubit_count
from zxphase.core.samples import samples_of
from zxphase.paulis.axis_form import rotation_count
from zxphase.settings.limits import Limits, Tolerance, require
from zxphase.simplify.axes import Aligned, aligned, may_hide_axes
from zxphase.simplify.fold import fold
from zxphase.steps.job import Job, Rivals

_SAMPLE = 400  # gates
_PRINTED = 1e-5  # radians: no angle is snapped from further away
_NOISE = 1e-11  # what arithmetic alone leaves on an angle


def align_axes(chain: Chain, job: Job) -> Chain | Rivals:
    """Offer the circuit with its axes aligned, if that uncovers structure."""
    ops, qubits, budget = chain.ops, chain.program.qubits, job.allowance(chain, Tolerance.aligning)
    require(may_hide_axes(ops), "no general rotations hide one another")
    job.require_rounding_room()
    reach = min(_PRINTED, budget / 5)
    if not job.saves_rotations and (samples := samples_of(ops, _SAMPLE)):
        _require_a_gain([(sample, aligned(sample, reach)) for sample in samples], qubits)
    if (found := aligned(ops, reach)).spent > budget:
        needed = found.spent / Tolerance.aligning
        job.cut_short(f"its angles are printed so roughly that it needs a tolerance of {needed:.1e}")
        found = aligned(ops, min(_NOISE, reach))
    Limits.aligned_rounding.require(found.spent / budget)
    if not job.saves_rotations:  # there, even general axes may take fewer rotations
        _require_a_gain([(ops, found)], qubits)
    # The check pays for a snapped angle where it meets it again, which can cost a little more.
    better = chain.rewritten(Check.PAIRS, found.ops, share=found.spent / Tolerance.aligning)
    if job.samples(chain) and not job.saves_rotations:  # a trial of each form would double the time
        job.cut_short(Limits.rival_gates.reason)
        return better
    return job.rivals({"aligned axes": better, "the axes as given": chain})


def _require_a_gain(tries: list[tuple[list[Op], Aligned]], qubits: int) -> None:
    """Skip the step unless one of the tries leaves clearly fewer gates or rotations."""
    Limits.aligned_share.require(max(found.snapped_share for _, found in tries))
    shares = []
    for ops, found in tries:
        if Limits.aligned_share.allows(found.snapped_share):
            (gates, rotations), (new_gates, new_rotations) = (
                (two_qubit_count(each), _rotations(each, qubits)) for each in (ops, found.ops)
            )
            # A Pauli network keeps only the rotations, and is chosen by how many gates each has now.
            suits_network = Limits.network_density.allows(gates / max(rotations, 1))
            shares.append(new_rotations / max(rotations, 1))
            if new_rotations < rotations or not (suits_network and rotations):
                shares.append(new_gates / max(gates, 1))
    Limits.aligned_size.require(min(shares))


def _rotations(ops: list[Op], qubits: int) -> int:
    return rotation_count(fold(ops, qubits, 3 * len(ops))[0])
