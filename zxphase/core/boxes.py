"""Boxes: operations that stay together, gate for gate, on the qubits between two walls.

A wall is an opaque barrier across the box's qubits. Each operation inside is *held*: it is under a condition
that is always true, which makes it a fence. So every step keeps it, yet counts it, routes it and changes its
basis. Routing may spread a box out, and `routing.fence_swaps` puts it together again.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, cast

from zxphase.core.program import Compound, Condition, Op, Program
from zxphase.errors import SelfCheckError


@dataclass(frozen=True)
class Held(Compound):
    """The condition of an operation in a box. It tests a register that nothing writes for 0."""

    box: int  # the number of the outermost one
    places: tuple[int, ...]  # of the operation's qubits among that box's
    own: Condition | Compound | None  # the condition that the operation came with


class Box(NamedTuple):
    start: Op
    body: list[Op]
    end: Op

    @property
    def number(self) -> int:
        return int(cast(Fraction, self.start.angles[0]))


def boxed(number: int, qubits: tuple[int, ...], body: list[Op], is_barrier: bool) -> list[Op]:
    """The body between its walls. `is_barrier` says that a format without boxes gets barriers for them."""
    wall = Op("barrier", qubits, (Fraction(number), Fraction(is_barrier)), opaque=True)
    return [wall, *body, wall]


def is_wall(op: Op) -> bool:
    return op.opaque and op.name == "barrier" and len(op.angles) == 2


def with_boxes(ops: list[Op]) -> Iterator[Op | Box]:
    """The operations outside, and the outermost boxes. Each box must be in one piece."""
    stream = iter(ops)
    for op in stream:
        if not is_wall(op):
            yield op
            continue
        wires = set(op.qubits)
        body: list[Op] = []
        for inner in stream:
            if is_wall(inner) and inner.angles == op.angles:
                yield Box(op, body, inner)
                break
            if wires.issuperset(inner.qubits):
                body.append(inner)
            elif wires.isdisjoint(inner.qubits):
                yield inner
            else:
                raise SelfCheckError("a gate crosses the wall of a box")


def held(ops: list[Op]) -> list[Op]:
    """The operations with all that is in a box made a fence."""
    result: list[Op] = []
    for part in with_boxes(ops):
        if isinstance(part, Op):
            result.append(part)
            continue
        always = Condition(f"<box {part.number}>", 0)
        # By reading the body's registers, the walls keep their order with all else that uses those.
        registers = sorted({register for op in (part.start, *part.body) for register in op.registers})
        order = tuple(Condition(register, 0) for register in registers)
        place_of = {qubit: place for place, qubit in enumerate(part.start.qubits)}
        for op in (part.start, *part.body, part.end):
            tests = order if is_wall(op) else (op.condition,) if op.condition else ()
            places = tuple(place_of[qubit] for qubit in op.qubits)
            result.append(
                op._replace(condition=Held("&&", (always, *tests), part.number, places, op.condition))
            )
    return result


def released(op: Op) -> Op:
    """The operation under its own condition alone."""
    return op._replace(condition=op.condition.own) if isinstance(op.condition, Held) else op


def without_boxes(program: Program) -> Program:
    """The program for a format that has none."""
    if not any(map(is_wall, program.ops)):
        return program
    ops: list[Op] = []
    position = []  # of each old operation among the new
    for op in program.ops:
        position.append(len(ops))
        if not is_wall(op):
            ops.append(released(op))
        elif op.angles[1]:
            ops.append(Op("barrier", op.qubits))
    position.append(len(ops))
    whole = tuple(gate._replace(start=position[gate.start]) for gate in program.whole_gates)
    return replace(program, ops=ops, whole_gates=whole)
