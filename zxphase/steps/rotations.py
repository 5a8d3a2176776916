"""The steps that make general rotations fewer and cheaper, before they become Clifford+T words."""

from collections.abc import Iterable

from zxphase.core.chain import Chain, Check, Edit, Edits, with_runs_edited
from zxphase.core.matrices import is_numeric_gate
from zxphase.core.program import Op, has_general_angle, pair_runs, rotation_count, single_runs
from zxphase.output.emit import emit
from zxphase.settings.limits import Limits, Skipped, Tolerance, require
from zxphase.simplify.equal_angles.adders import ADDER_T_GATES, Layer, merged_layers
from zxphase.simplify.equal_angles.gathering import gathered
from zxphase.simplify.euler_axes import fewer_angles
from zxphase.simplify.fold import fold
from zxphase.simplify.tilts import as_tilt, find_tilts
from zxphase.steps.job import Job, Rivals
from zxphase.synthesis.words.budget import SPLIT_ROUNDING, t_cost

_TILT_SAVING = 0.6  # of a word


def choose_euler_axes(chain: Chain, job: Job) -> Chain:
    """Fold, and give each run on one or two qubits the form with the fewest general angles."""
    _require_rotations(chain, job)
    chain = _folded(chain)
    for runs_of in pair_runs, single_runs:
        edits = with_runs_edited(chain.ops, runs_of(chain.ops, is_numeric_gate), fewer_angles)
        if (edited := chain.edited(Check.MATRICES, edits)) is not chain:
            chain = _cheapest((chain, _folded(edited)), job)
    return chain


def shorten_rotations(chain: Chain, job: Job) -> Chain:
    """Merge equal angles and shorten tilts, in the order that saves more. A rotation can take only one."""
    _require_rotations(chain, job)
    chain = _folded(chain)
    merged = _merged(chain, job)
    if merged is chain or t_cost(merged.ops, job.unspent(chain)) <= _with_tilts(chain, job):
        return _tilted(merged, job)
    return _cheapest((_tilted(merged, job), _merged(_tilted(chain, job), job)), job)


def promising(rivals: Rivals, job: Job) -> Rivals:
    """Without the forms that have far more general rotations than another."""
    counts = {name: rotation_count(_folded(chain.as_read()).ops) for name, chain in rivals.items()}
    leads = {name: count / max(min(counts.values()), 1) for name, count in counts.items()}
    for name, lead in leads.items():
        if not Limits.rival_rotations.allows(lead):
            job.explanation.skip(name, Limits.rival_rotations.refusal(lead))
    return {name: rivals[name] for name, lead in leads.items() if Limits.rival_rotations.allows(lead)}


def t_forecast(chain: Chain, job: Job) -> float:
    """About how many T gates a circuit will end with. Rival forms are judged by this."""
    try:
        _require_rotations(chain, job)
    except Skipped:
        return t_cost(chain.ops, job.unspent(chain))
    # The last step has folded it. Most rotations that merge are no tilts, so only one saving counts.
    layers = (part for part in gathered(chain.ops) if isinstance(part, Layer))
    adders, tolerance = sum(layer.adders for layer in layers), job.unspent(chain)
    merged = t_cost(chain.ops, tolerance, adders) + ADDER_T_GATES * adders
    return min(merged, _with_tilts(chain, job))


def _with_tilts(chain: Chain, job: Job) -> float:
    return t_cost(chain.ops, job.unspent(chain), _TILT_SAVING * sum(1 for _ in find_tilts(chain.ops)))


def _merged(chain: Chain, job: Job) -> Chain:
    """Make two rotations of every three that commute and have one angle."""
    if not (rounds := list(merged_layers(gathered(chain.ops)))):
        return chain
    ops = [op for part in rounds[0] for op in (part.old if isinstance(part, Edit) else (part,))]
    merged = chain.rewritten(Check.ROTATIONS, ops, share=SPLIT_ROUNDING * rotation_count(ops))
    for edits in rounds:
        merged = merged.edited(Check.MATRICES, edits)
    return _cheapest((chain, merged), job)


def _tilted(chain: Chain, job: Job) -> Chain:
    """Approximate each rotation that lies between two others, which take up two thirds of its cost."""
    if not (tilts := list(find_tilts(chain.ops))):
        return chain
    distance = Tolerance.tilts * job.unspent(chain) / rotation_count(chain.ops)
    if not Limits.word_distance.allows(distance):
        job.cut_short(Limits.word_distance.refusal(distance))
        return chain
    edits: Edits = [*chain.ops]
    spent = 0.0
    for tilt in tilts:
        edits[tilt.place], own = as_tilt(chain.ops[tilt.place], tilt, distance)
        spent += own
    return _cheapest((chain, _folded(chain.edited(Check.WORDS, edits, share=spent))), job)


def _require_rotations(chain: Chain, job: Job) -> None:
    require(job.saves_rotations, "the basis is not Clifford+T, or the objective is not t")
    require(has_general_angle(chain.ops), "there is no general angle")
    job.require_rounding_room()


def _folded(chain: Chain) -> Chain:
    """Two general angles may add up to a T gate here."""
    ops: list[Op] = emit(*fold(chain.ops, chain.program.qubits, 3 * len(chain.ops)))[0]
    return chain.rewritten(Check.ROTATIONS, ops)


def _cheapest(chains: Iterable[Chain], job: Job) -> Chain:
    return min(chains, key=lambda chain: t_cost(chain.ops, job.unspent(chain)))
