"""The steps that leave fewer general rotations for a Clifford+T basis."""

from fractions import Fraction

from zxphase.core.angles import is_general
from zxphase.core.chain import Chain, Check, Edit
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.program import Op, has_general_angle, rotation_count
from zxphase.output.emit import emit
from zxphase.settings.limits import Limits, require
from zxphase.simplify.equal_angles.adders import ADDER_T_GATES, Layer, merged_layers
from zxphase.simplify.equal_angles.gathering import gathered
from zxphase.simplify.fold import fold
from zxphase.steps.job import Job
from zxphase.synthesis.words.budget import SPLIT_ROUNDING, t_cost


def merge_equal_angles(chain: Chain, job: Job) -> Chain:
    """Fold, and make two rotations of every three that commute and have one angle."""
    _require_rotations(chain, job)
    folded = chain.rewritten(Check.ROTATIONS, _folded(chain))
    parts = gathered(folded.ops)
    if not (rounds := list(merged_layers(parts))):
        return folded
    ops = [op for part in rounds[0] for op in (part.old if isinstance(part, Edit) else (part,))]
    merged = chain.rewritten(Check.ROTATIONS, ops, share=SPLIT_ROUNDING * rotation_count(ops))
    for edits in rounds:
        merged = merged.edited(Check.MATRICES, edits)
    return min(folded, merged, key=lambda form: t_cost(form.ops, job.options.tolerance))


def _require_rotations(chain: Chain, job: Job) -> None:
    require(job.saves_rotations, "the basis is not Clifford+T, or the objective is not t")
    require(has_general_angle(chain.ops), "there is no general angle")
    job.require_rounding_room()


def _folded(chain: Chain) -> list[Op]:
    """Two general angles may add up to a T gate here."""
    return emit(*fold(chain.ops, chain.program.qubits, 3 * len(chain.ops)))[0]
