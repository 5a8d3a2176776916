"""The vendors' gates that only an output holds, with their definitions.

Names and matrices are Qiskit's, but for Google's `sqrt_iswap`, IonQ's `gpi`, `gpi2`, `ms` and `zz`, and
Rigetti's fixed rotations as MQT Bench names them.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from zxphase.core.angles import Angle
from zxphase.core.gates import HALF, ONE, QUARTER
from zxphase.core.program import Op


class NativeGate(NamedTuple):
    angles: int
    qubits: int
    define: Callable[..., list[Op]]  # takes the angles and then the qubits
    phase: Fraction = Fraction(0)  # that the definition lacks
    in_turns: bool = False  # whether its vendor gives its angles in whole turns, not in radians


def _rzz(angle: Angle, a: int, b: int) -> list[Op]:
    return [Op("cx", (a, b)), Op("rz", (b,), (angle,)), Op("cx", (a, b))]


def _rxx(angle: Angle, a: int, b: int) -> list[Op]:
    return [Op("cx", (a, b)), Op("rx", (a,), (angle,)), Op("cx", (a, b))]


def _ecr(a: int, b: int) -> list[Op]:
    return [Op("rz", (a,), (HALF,)), Op("rx", (b,), (HALF,)), Op("cx", (a, b)), Op("rx", (a,), (ONE,))]


def _iswap(a: int, b: int) -> list[Op]:
    turns = [Op("rz", (qubit,), (HALF,)) for qubit in (a, b)]
    return [*turns, Op("h", (a,)), Op("cx", (a, b)), Op("cx", (b, a)), Op("h", (b,))]


def _r(angle: Angle, azimuth: Angle, qubit: int) -> list[Op]:
    return [Op("u3", (qubit,), (angle, azimuth - HALF, HALF - azimuth))]


def _sqrt_iswap(a: int, b: int) -> list[Op]:
    turns = [[Op("rx", (qubit,), (angle,)) for qubit in (a, b)] for angle in (HALF, -HALF)]
    middle = [Op("rx", (a,), (-QUARTER,)), Op("rz", (b,), (-QUARTER,))]
    return [*turns[0], Op("cx", (a, b)), *middle, Op("cx", (a, b)), *turns[1]]


def _ms(first: Angle, second: Angle, angle: Angle, a: int, b: int) -> list[Op]:
    turns = [[Op("rz", (a,), (sign * first,)), Op("rz", (b,), (sign * second,))] for sign in (-1, 1)]
    return [*turns[0], *_rxx(angle, a, b), *turns[1]]


NATIVE_GATES = {
    "rzz": NativeGate(1, 2, _rzz),
    "rxx": NativeGate(1, 2, _rxx),
    "ecr": NativeGate(0, 2, _ecr, 3 * QUARTER),
    "iswap": NativeGate(0, 2, _iswap, HALF),
    "r": NativeGate(2, 1, _r),
    "sqrt_iswap": NativeGate(0, 2, _sqrt_iswap),
    "gpi": NativeGate(1, 1, partial(_r, ONE), HALF, in_turns=True),
    "gpi2": NativeGate(1, 1, partial(_r, HALF), in_turns=True),
    "ms": NativeGate(3, 2, _ms, in_turns=True),
    "zz": NativeGate(1, 2, _rzz, in_turns=True),
    "rxpi": NativeGate(0, 1, lambda qubit: [Op("rx", (qubit,), (ONE,))]),
    "rxpi2": NativeGate(0, 1, lambda qubit: [Op("rx", (qubit,), (HALF,))]),
}


def is_native(op: Op) -> bool:
    return op.name in NATIVE_GATES and not op.opaque


def lacking_phase(ops: list[Op]) -> float:
    """The radians that `defined` leaves out. Under a condition, a phase is no global one."""
    return math.pi * sum(NATIVE_GATES[op.name].phase for op in ops if is_native(op) and not op.condition)


def defined(ops: list[Op]) -> list[Op]:
    """The operations with each native gate's definition in its place."""
    if NATIVE_GATES.keys().isdisjoint([op.name for op in ops]):
        return ops
    result = []
    for op in ops:
        if is_native(op):
            gates = NATIVE_GATES[op.name].define(*op.angles, *op.qubits)
            result += [gate._replace(condition=op.condition) for gate in gates]
        else:
            result.append(op)
    return result
