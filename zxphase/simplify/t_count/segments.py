"""The parts of a circuit that are reduced apart: runs of gates between fences, of a bounded length."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from zxphase.checks.chain import proved_equal
from zxphase.core.program import Op, Program, relabelled
from zxphase.simplify.t_count.circuit import read_reduction, write_reduction
from zxphase.simplify.t_count.frame import is_rotation
from zxphase.simplify.t_count.reduction import Reduction
from zxphase.synthesis.options import QUICK, SynthesisOptions

_MOST_ROTATIONS = 1500  # in one segment: the work of a sweep grows with their square


class Segment:
    """Gates as `emit` writes them, and the fences that follow."""

    def __init__(self, ops: list[Op], fences: Sequence[Op] = ()) -> None:
        self._given = [*ops, *fences]
        self._fences = list(fences)
        self._wires = sorted({wire for op in ops for wire in op.qubits})
        self._own = Program(len(self._wires), relabelled(ops, {w: i for i, w in enumerate(self._wires)}))
        self.reduction = read_reduction(self._own)

    def gates(self, reduction: Reduction, effort: str = "fast", seed: int = 0) -> list[Op]:
        """The segment after a reduction."""
        if reduction is self.reduction:
            return self._given
        ops = write_reduction(reduction, self._own, SynthesisOptions(effort=effort, seed=seed))
        return relabelled(ops, self._wires) + self._fences

    def proves(self, reduction: Reduction) -> bool:
        """Whether the exact check can follow the reduction."""
        return proved_equal(self._own, write_reduction(reduction, self._own, QUICK), with_phase=False)


def segments(ops: list[Op]) -> Iterator[Segment]:
    runs = [list(group) for _, group in groupby(ops, key=lambda op: op.is_gate)]
    if runs and not ops[0].is_gate:
        runs.insert(0, [])
    for run, fences in zip(runs[::2], [*runs[1::2], []], strict=False):
        places = [index for index, op in enumerate(run) if is_rotation(op)]
        parts = -(-len(places) // _MOST_ROTATIONS)
        borders = [0, *(places[len(places) * part // parts] for part in range(1, parts))]
        yield from (Segment(run[start:end]) for start, end in pairwise(borders))
        yield Segment(run[borders[-1] :], fences)
