"""Spider nests: T gates on all 15 parities of four qubits are the identity.

So eight commuting T gates on the parities that hold one given qubit can be traded for the other seven.
Folding alone never finds that. Reference: de Beaudrap, Bian and Wang, "Fast and effective techniques for
T-count reduction via spider nest identities" (2020).
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from zxphase.core.angles import is_clifford, is_t_like
from zxphase.core.axis_form import X, Z
from zxphase.core.pauli_frame import ROTATION_AXES, PauliFrame
from zxphase.core.program import Op

_MOST_NEIGHBOURS = 48


def with_nests(ops: list[Op], qubits: int) -> Iterator[list[Op]]:
    """Copies of emitted, fence-free `ops`, each with an identity put in that folds to fewer T gates."""
    rotations = [
        (index, _operator(frame, op.qubits[0], ROTATION_AXES[op.name], qubits))
        for index, (op, frame) in enumerate(_frames(ops, qubits))
        if op.angles and not is_clifford(op.angles[0])
    ]
    movable: list[list[int]] = [
        [] for _ in range(len(rotations) + 1)
    ]  # the T gates that can reach each place
    for place, (index, operator) in enumerate(rotations):
        if is_t_like(ops[index].angles[0]):
            for reached in _reach(rotations, place, qubits):
                movable[reached].append(operator)
    seen = set()
    for (index, _), near, next_near in zip(rotations, movable, movable[1:], strict=False):
        if near is not movable[-2] and set(near) <= set(next_near):
            continue
        for flat, generators in _flats(near[:_MOST_NEIGHBOURS]):
            if flat not in seen and not any(_clash(a, b, qubits) for a, b in combinations(generators, 2)):
                seen.add(flat)
                yield ops[:index] + _nest(ops[:index], generators, qubits) + ops[index:]


def _frames(ops: list[Op], qubits: int, frame: PauliFrame | None = None) -> Iterator[tuple[Op, PauliFrame]]:
    """Each op, with the frame after it."""
    frame = frame or PauliFrame(range(qubits))
    for op in ops:
        if op.name == "cx":
            frame.cnot(*op.qubits)
        elif op.name == "h":
            frame.hadamard(op.qubits[0])
        elif isinstance(angle := op.angles[0], Fraction) and is_clifford(angle):
            frame.turn(op.qubits[0], ROTATION_AXES[op.name], int(2 * angle))
        yield op, frame


def _operator(frame: PauliFrame, wire: int, axis: int, qubits: int) -> int:
    x, z, _ = frame.operator(wire, axis)
    return x << qubits | z


def _clash(first: int, second: int, qubits: int) -> bool:
    return bool((first >> qubits & second ^ second >> qubits & first).bit_count() & 1)


def _reach(rotations: list[tuple[int, int]], place: int, qubits: int) -> range:
    """The rotations just before which this one could stand."""
    operator = rotations[place][1]
    first = last = place
    while first > 0 and not _clash(operator, rotations[first - 1][1], qubits):
        first -= 1
    while last < len(rotations) and not _clash(operator, rotations[last][1], qubits):
        last += 1
    return range(first, last + 1)


def _flats(operators: list[int]) -> Iterator[tuple[frozenset[int], list[int]]]:
    """Sets of eight operators that are one of them times a group, each with four generators."""
    by_step = defaultdict(list)
    for first, second in combinations(sorted(set(operators)), 2):
        by_step[first ^ second].append(first)
    for step, lows in by_step.items():
        for a, b, c, d in combinations(lows[:8], 4) if len(lows) > 3 else ():
            if a ^ b ^ c ^ d in (0, step):
                flat = frozenset(low ^ offset for low in (a, b, c, d) for offset in (0, step))
                yield flat, [a, a ^ b, a ^ c, step]


def _nest(before: list[Op], generators: list[int], qubits: int) -> list[Op]:
    """T gates on the 15 products of `generators`, as gates that follow `before`."""
    frame, clifford, wires = PauliFrame(range(qubits)), [], []

    def apply(ops: list[Op]) -> list[Op]:
        return [op for op, _ in _frames(ops, qubits, frame)]

    apply(before)
    for generator in generators:  # bring each to a Z on a wire of its own, up to the earlier ones
        support = []
        for wire in (wire for wire in range(qubits) if wire not in wires):
            has_x, has_z = (_clash(generator, _operator(frame, wire, a, qubits), qubits) for a in (Z, X))
            if has_x:
                clifford += apply([Op("rx", (wire,), (Fraction(1, 2),)) if has_z else Op("h", (wire,))])
            support += [wire] * (has_x or has_z)
        clifford += apply([Op("cx", (wire, support[0])) for wire in support[1:]])
        wires.append(support[0])
    body = []
    for size, target in enumerate(wires):
        for step in range(1, 2**size + 1):  # a Gray code over the earlier wires
            body.append(Op("rz", (target,), (Fraction(1, 4),)))
            if size:
                body.append(Op("cx", (wires[min((step & -step).bit_length(), size) - 1], target)))
    undo = [op._replace(angles=tuple(-angle for angle in op.angles)) for op in reversed(clifford)]
    return clifford + body + undo
