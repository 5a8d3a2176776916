"""Saving pulses: the single-qubit gates that tilt Z, as opposed to rotations about Z, which are free.

A run of gates on one qubit takes no `sx` if it keeps Z, one if it tilts Z by a quarter or a half turn, and
otherwise two. Rotations can change that by moving through two-qubit gates.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

from zxphase.core.chain import Edit, Edits, with_runs_edited
from zxphase.core.gates import HALF, ONE
from zxphase.core.matrices import is_numeric_gate, matrix_of, single_gate, single_matrix, snapped
from zxphase.core.program import (
    Op,
    has_general_angle,
    mapped,
    pair_runs,
    relabelled,
    t_count,
    two_qubit_count,
)
from zxphase.devices.device import GateSet
from zxphase.output.euler import EulerChain
from zxphase.synthesis.cartan import decompose

_X_SIDES = {"cx": (1,), "ecr": (1,), "rxx": (0, 1)}  # where a gate commutes with rotations about X
_NEAR = 1e-12
_BEAM = 6
_RELUCTANCE = 0.01  # pulses that a moved rotation is worth
_Plane = tuple[float, float, float, float]
"""What a run does to Y and Z, as the rows of that corner of its rotation."""


def has_float_angle(ops: list[Op]) -> bool:
    """Whether an angle is no simple multiple of pi. If none is, all stay exact."""
    return any(isinstance(a, Fraction) and a.numerator.bit_length() > 20 for op in ops for a in op.angles)


def with_pairs_respelled(ops: list[Op], gates: GateSet) -> Edits:
    """Give each general run of three CNOTs the KAK form whose tilts lie on the native gate's target.

    They are rotations about Z there. That leaves two pulses inside, or six between CZ gates.
    """

    def edit(run: list[Op]) -> Edit | None:
        if two_qubit_count(run) != 3 or sum(has_float_angle([op]) for op in run) < 3:
            return None
        pair = gates.placed("cx", *run[0].qubits) or gates.placed("ecr", *run[0].qubits) or run[0].qubits
        control, target = pair
        new = decompose(matrix_of(relabelled(run, {target: 0, control: 1}), 2)).gates(target, control)
        as_cz = [Op("h", (control,)), Op("cz", pair), Op("h", (control,))]
        return Edit(run, [gate for op in new for gate in (as_cz if op.needs_edge else [op])])

    return with_runs_edited(ops, pair_runs(ops, is_numeric_gate), edit)


@dataclass(slots=True)
class _Run:
    ops: list[Op] = field(default_factory=list)
    gate: Op | None = None  # that follows it
    across: "_Run | None" = None  # the run before that gate on its other qubit
    earlier: "_Run | None" = None  # on its own qubit
    passes_x: bool = False  # whether a rotation about X can go from it to the next run


def with_fewer_pulses(ops: list[Op], general_pulses: int) -> list[Op]:
    """The circuit with rotations moved and numeric runs merged. A general tilt takes `general_pulses`."""
    lines, order = defaultdict[int, list[_Run]](lambda: [_Run()]), list[list[Op]]()
    for op, is_numeric in zip(ops, mapped(is_numeric_gate, ops), strict=True):
        if is_numeric and len(op.qubits) == 1:
            lines[op.qubits[0]][-1].ops.append(op)
            continue
        runs = [lines[qubit][-1] for qubit in op.qubits]
        for qubit, run, other in zip(op.qubits, runs, runs[::-1], strict=True):
            run.gate, run.across = op if _is_open(op) else None, other
            run.passes_x = bool(run.gate) and op.qubits.index(qubit) in _X_SIDES.get(op.name, ())
            run.earlier = lines[qubit][-2] if len(lines[qubit]) > 1 else None
            lines[qubit].append(_Run())
        order += [*(run.ops for run in runs), [op]]
    order += [line[-1].ops for line in lines.values()]
    is_exact, plane = not has_float_angle(ops), cache(_plane)
    for qubit, line in lines.items():
        _move_flips(qubit, line, [plane(tuple(run.ops)) for run in line])
    for qubit, line in [(qubit, _without_middles(qubit, line, plane)) for qubit, line in lines.items()]:
        if any(run.passes_x for run in line):
            _move_turns(qubit, line, [plane(tuple(run.ops)) for run in line], general_pulses, is_exact)
    merged = cache(lambda run: _merged(list(run), is_exact))
    return [op for run in order for op in merged(tuple(run))]


def _is_open(op: Op) -> bool:
    """Whether rotations may pass it. The check follows them only through numeric gates."""
    return not (op.opaque or op.condition) and all(isinstance(angle, Fraction) for angle in op.angles)


def _plane(run: tuple[Op, ...]) -> _Plane:
    (a, b), _ = single_matrix(run).tolist()
    if sum(op.name == "h" for op in run) % 2:  # the only gate whose determinant is not 1
        a, b = 1j * a, 1j * b
    return (a * a + b * b).real, 2 * (a * b).imag, 2 * (a * b.conjugate()).imag, abs(a) ** 2 - abs(b) ** 2


def _move_flips(qubit: int, line: list[_Run], planes: list[_Plane]) -> None:
    """An X passes a CZ for a Z on the other qubit. It joins the next run that has a pulse anyway."""
    earlier = None  # the last run with a pulse, if only CZ gates have come since
    for index, run in enumerate(line):
        if planes[index][3] < 1 - _NEAR:
            if earlier is not None and min(planes[earlier][3], planes[index][3]) < _NEAR - 1:
                for place in range(earlier, index):
                    before, after = line[place], line[place + 1]
                    assert before.gate and before.across
                    before.ops.append(Op("rx", (qubit,), (ONE,)))
                    before.across.ops.append(Op("rz", (sum(before.gate.qubits) - qubit,), (ONE,)))
                    after.ops.insert(0, before.ops[-1])
                planes[earlier : index + 1] = [_plane(tuple(run.ops)) for run in line[earlier : index + 1]]
            earlier = index if planes[index][3] < 1 - _NEAR else None
        if not (run.gate and run.gate.name == "cz"):
            earlier = None


def _without_middles(qubit: int, line: list[_Run], plane: Callable[[tuple[Op, ...]], _Plane]) -> list[_Run]:
    """A tilt on one qubit between two CZs makes one rotation about ZX. Rotations about X pass all of it."""
    kept = line[:1]
    for before, run, after in zip(line, line[1:], line[2:], strict=False):
        is_between = (
            all(each.gate and each.gate.name == "cz" for each in (before, run)) and kept[-1] is before
        )
        if (
            is_between
            and run.across
            and run.across.earlier is before.across
            and plane(tuple(run.across.ops))[3] > 1 - _NEAR > abs(plane(tuple(run.ops))[3])
            and len(whole := EulerChain(_merged(run.ops, True)).as_u3(qubit)) == 1
        ):
            tilt, last, first = whole[0].angles
            before.ops.append(Op("rz", (qubit,), (first - HALF,)))
            run.ops[:], before.passes_x = [Op("rx", (qubit,), (tilt,))], True
            after.ops.insert(0, Op("rz", (qubit,), (last + HALF,)))
        else:
            kept.append(run)
    return kept + line[1:][-1:]


def _move_turns(qubit: int, line: list[_Run], planes: list[_Plane], general: int, is_exact: bool) -> None:
    """Choose the rotation about X that passes each gate which allows one, by a beam search along the wire."""
    is_free = [run.passes_x for run in line]
    beam: list[Any] = [(0.0, 0.0, ())]  # pulses, last turn, earlier turns
    for index, (yy, yz, zy, zz) in enumerate(planes):
        suggested, found = [0.0], dict[float, Any]()
        if is_free[index]:  # the turns that suit the next run: alone, or with a turn after it too
            next_yy, next_yz, next_zy, next_zz = planes[index + 1]
            suggested += _around(math.atan2(next_zy, next_zz))
            if is_free[index + 1]:
                cross = next_yy * next_yz + next_zy * next_zz
                spread = next_yz**2 + next_zz**2 - next_yy**2 - next_zy**2
                suggested += _around(math.atan2(2 * cross, spread) / 2)[:1]
        for state in beam:
            pulses, turn, _ = state
            sine, cosine = math.sin(turn), math.cos(turn)
            y, z = yy * sine + yz * cosine, zy * sine + zz * cosine
            for own in suggested + (_around(math.atan2(y, z)) if is_free[index] else []):
                if is_exact and abs(math.remainder(own, math.pi / 2)) > _NEAR:
                    continue
                height = y * math.sin(own) + z * math.cos(own)
                cost = 0 if height > 1 - _NEAR else 1 if abs(math.remainder(height, 1)) < _NEAR else general
                total, key = pulses + cost + _RELUCTANCE * (abs(own) > _NEAR), round(own, 9)
                if key not in found or total < found[key][0]:
                    found[key] = total, own, state
        least = min(state[0] for state in found.values())
        beam = sorted((state for state in found.values() if state[0] < least + 2), key=lambda s: s[0])
        del beam[_BEAM:]
    state = beam[0]
    for index in reversed(range(len(line))):
        if angle := snapped(state[1]):
            line[index].ops.append(Op("rx", (qubit,), (angle,)))
            line[index + 1].ops.insert(0, Op("rx", (qubit,), (-angle,)))
        state = state[2]


def _around(turn: float) -> list[float]:
    return [turn, turn + math.pi / 2, turn - math.pi / 2]


def _merged(run: list[Op], is_exact: bool) -> list[Op]:
    """The run as one gate, unless that only hides exact angles or makes a T gate."""
    if len(run) < 2 or (
        not has_float_angle(run)
        and ((is_exact and not has_general_angle(run)) or len(EulerChain(run).turns) < 4)
    ):
        return run
    gates = single_gate(single_matrix(run), run[0].qubits[0])
    return run if t_count(gates) > t_count(run) and all(op.name == "rz" for op in run) else gates
