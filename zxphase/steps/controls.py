"""The step that lowers multi-controlled gates."""

from zxphase.core.chain import Chain, Edit, Edits
from zxphase.core.controlled import with_whole_gates
from zxphase.core.program import Program, WholeGate
from zxphase.steps.job import Job


def as_read(given: Program, step: str) -> Chain:
    """The chain from the input with its whole gates to the gates that its reader has lowered them to."""
    edits: Edits = [
        Edit(part.factors, part.lowered, defined_phase=part.defined_phase)
        if isinstance(part, WholeGate)
        else part
        for part in with_whole_gates(given)
    ]
    whole = [op for part in edits for op in (part.old if isinstance(part, Edit) else (part,))]
    return Chain(Program(given.qubits, whole)).edited(step, edits)


def lower_controls(job: Job) -> Chain:
    job.as_read = as_read(job.given, job.step)
    return job.as_read
