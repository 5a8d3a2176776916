"""The parts of a circuit that are reduced apart: runs of gates between fences, of a bounded length."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from zxphase.checks.api import verify_programs
from zxphase.core.program import Op, Program, relabelled
from zxphase.simplify.t_count.chain import Chain
from zxphase.simplify.t_count.circuit import read_chain, write_chain
from zxphase.simplify.t_count.frame import is_rotation

_MOST_ROTATIONS = 1500


def proved_equal(given: Program, ops: list[Op]) -> bool:
    return verify_programs(given, Program(given.qubits, ops), method="exact").verdict == "equal"


class Segment:
    """Gates as `emit` writes them, and the fences that follow."""

    def __init__(self, ops: list[Op], fences: Sequence[Op] = ()) -> None:
        self._given = [*ops, *fences]
        self._fences = list(fences)
        self._wires = sorted({wire for op in ops for wire in op.qubits})
        self._own = Program(len(self._wires), relabelled(ops, {w: i for i, w in enumerate(self._wires)}))
        self.chain = read_chain(self._own)

    def gates(self, chain: Chain, effort: str = "fast", seed: int = 0) -> list[Op]:
        """The segment after a chain of rewrites."""
        if chain is self.chain:
            return self._given
        return relabelled(write_chain(chain, self._own, effort, seed), self._wires) + self._fences

    def proves(self, chain: Chain) -> bool:
        """Whether the exact check can follow the chain."""
        return proved_equal(self._own, write_chain(chain, self._own, "fast", 0))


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
