"""The step that drops what cannot reach a measured bit or an observable."""

from zxphase.core.assumptions import Assumptions
from zxphase.core.chain import Chain, Link
from zxphase.core.program import Program
from zxphase.limits import require
from zxphase.simplify.light_cone import within_light_cone
from zxphase.steps.controls import as_read
from zxphase.steps.job import Job

STEP = "drop unread gates"


def drop_unread_gates(job: Job) -> Chain:
    require(job.chain.assumed.reads_part, "neither outcomes nor observables are given")
    kept, chain = light_cone(job.given, job.chain.assumed)
    require(chain.links, "every gate reaches what is read")
    job.kept = kept
    return chain


def light_cone(given: Program, assumed: Assumptions) -> tuple[Program, Chain]:
    """What is kept of the input, and the chain to that. Its multi-controlled gates are still whole."""
    kept = within_light_cone(given, assumed.read_paulis(given.has_outcomes))
    chain = Chain(as_read(given).start, assumed=assumed)
    if len(kept.ops) == len(given.ops):
        return given, chain
    return kept, chain.then(Link(STEP, as_read(kept).start, relies_on="reads"))
