"""The parts of a circuit that are reduced apart: runs of gates between fences, of a bounded length."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from zxphase.checks.api import verify_programs
from zxphase.core.program import Op, Program, relabelled
from zxphase.simplify.t_count.chain import Chain
from zxphase.simplify.t_count.circuit import read_chain, write_chain
from zxphase.simplify.t_count.frame import is_rotation

_MOST_ROTATIONS = 1500


class Stretch:
    """Gates as `emit` writes them, on wires of their own."""

    def __init__(self, ops: list[Op]) -> None:
        self._wires = sorted({wire for op in ops for wire in op.qubits})
        self._ops = relabelled(ops, {wire: index for index, wire in enumerate(self._wires)})
        self.chain = read_chain(self._ops, len(self._wires))

    def gates(self, chain: Chain, effort: str = "fast", seed: int = 0) -> list[Op]:
        """The stretch after a chain of rewrites, on the circuit's wires."""
        if chain is self.chain:
            return relabelled(self._ops, self._wires)
        return relabelled(write_chain(chain, self._ops, len(self._wires), effort, seed), self._wires)

    def proves(self, chain: Chain) -> bool:
        """Whether the exact check can follow the chain."""
        qubits = len(self._wires)
        written = Program(qubits, write_chain(chain, self._ops, qubits, "fast", 0))
        return verify_programs(Program(qubits, self._ops), written, method="exact").verdict == "equal"


def stretches(ops: list[Op]) -> Iterator[Stretch | list[Op]]:
    """The circuit as stretches and lists of fences."""
    for is_gate, group in groupby(ops, key=lambda op: op.is_gate):
        run = list(group)
        if not is_gate:
            yield run
            continue
        places = [index for index, op in enumerate(run) if is_rotation(op)]
        parts = -(-len(places) // _MOST_ROTATIONS)
        borders = [places[len(places) * part // parts] for part in range(1, parts)]
        yield from (Stretch(run[start:end]) for start, end in pairwise([0, *borders, len(run)]))
