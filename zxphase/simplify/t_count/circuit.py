"""From gates to a reduction and back. What no rewrite touched keeps its gates."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator

from zxphase.core.program import Op, Program
from zxphase.simplify.t_count.frame import InterleavedFrame, is_rotation
from zxphase.simplify.t_count.networks import commuting_gates, is_eighths
from zxphase.simplify.t_count.reduction import TICKS, Reduction
from zxphase.simplify.t_count.rotations import TimedRotation, clash, moved_past
from zxphase.synthesis.options import SynthesisOptions


def read_reduction(circuit: Program) -> Reduction:
    """The rotations of `h`, `cx`, `rx`, `ry` and `rz` gates."""
    frame, rotations = InterleavedFrame(circuit.qubits), []
    for index, op in enumerate(circuit.ops):
        if is_rotation(op):
            rotations.append(frame.at_input(op, TICKS * index + 2))
        else:
            frame.apply(op)
    return Reduction(rotations, [])


def write_reduction(reduction: Reduction, circuit: Program, options: SynthesisOptions) -> list[Op]:
    """The Clifford gates of the circuit that the reduction was read from, with its rotations among them."""
    ops, due = circuit.ops, defaultdict(list)
    for rotation in _among_corrections(reduction):
        due[min(max((rotation.time + 1) // TICKS, 0), len(ops))].append(rotation)
    frame, written = InterleavedFrame(circuit.qubits), []
    for index in range(len(ops) + 1):
        for group in _commuting_runs(due.get(index, ())):
            gate = ops[index] if index < len(ops) and is_rotation(ops[index]) else None
            if gate and group == [frame.at_input(gate, group[0].time)]:
                written.append(gate)
            else:
                written += commuting_gates([frame.on_wires(rotation) for rotation in group], options)
        if index < len(ops) and not is_rotation(ops[index]):
            frame.apply(ops[index])
            written.append(ops[index])
    return written


def _among_corrections(reduction: Reduction) -> list[TimedRotation]:
    """The rotations and corrections in order of time."""
    corrections: list[TimedRotation] = []

    def in_place(rotation: TimedRotation, passed: int) -> TimedRotation:
        for clifford in corrections[:passed]:
            rotation = moved_past(rotation, clifford, 1)
        return rotation

    for correction in reduction.corrections:
        place = sum(other.time < correction.time for other in corrections)
        corrections.insert(place, in_place(correction, place))
    times = [correction.time for correction in corrections]
    rotations = [in_place(rotation, bisect_left(times, rotation.time)) for rotation in reduction.rotations]
    return sorted(rotations + corrections, key=lambda rotation: rotation.time)


def _commuting_runs(rotations: Iterable[TimedRotation]) -> Iterator[list[TimedRotation]]:
    """Runs that commute and share a time. Only multiples of pi/4 join one."""
    run: list[TimedRotation] = []
    for rotation in rotations:
        joins = run and rotation.time == run[0].time and is_eighths(rotation) and is_eighths(run[0])
        if run and not (joins and not any(clash(rotation.axis, other.axis) for other in run)):
            yield run
            run = []
        run.append(rotation)
    if run:
        yield run
