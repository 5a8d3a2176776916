"""The standard gates, each lowered to `core.program.GATES` with few two-qubit gates, up to global phase.

A lowering takes the gate's angles and then its qubits, controls first, as OpenQASM does.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from zxphase.core.angles import Angle, is_clifford
from zxphase.core.controlled import within_whole
from zxphase.core.program import Op
from zxphase.settings.options import basis_gates

ONE, HALF, QUARTER = Fraction(1), Fraction(1, 2), Fraction(1, 4)
MINUS_HALF, MINUS_QUARTER = -HALF, -QUARTER  # negating a fraction costs more than building a gate
_HALF_TURNS = (ONE,), (-ONE,)

NAMED_ROTATIONS = {
    "x": ("rx", ONE),
    "y": ("ry", ONE),
    "z": ("rz", ONE),
    "s": ("rz", HALF),
    "sdg": ("rz", MINUS_HALF),
    "t": ("rz", QUARTER),
    "tdg": ("rz", MINUS_QUARTER),
    "sx": ("rx", HALF),
    "sxdg": ("rx", MINUS_HALF),
}


def rotation_names(basis: str | None) -> dict[tuple[str, Fraction], str]:
    """The rotations that are written by name, by their axis and their angle modulo 2."""
    names = basis_gates(basis) & NAMED_ROTATIONS.keys() if basis else ("x", "y", "z", "s", "sdg", "t", "tdg")
    return {(NAMED_ROTATIONS[name][0], NAMED_ROTATIONS[name][1] % 2): name for name in names}


class StandardGate(NamedTuple):
    angles: int
    qubits: int
    lower: Callable[..., list[Op]]
    size: int  # the most operations that `lower` returns


def _h(qubit: int) -> Op:
    return Op("h", (qubit,))


def _rz(angle: Angle, qubit: int) -> Op:
    return Op("rz", (qubit,), (angle,))


def _ry(angle: Angle, qubit: int) -> Op:
    return Op("ry", (qubit,), (angle,))


def _u3(theta: Angle, phi: Angle, lam: Angle, qubit: int) -> Op:
    return Op("u3", (qubit,), (theta, phi, lam))


def _cx(control: int, target: int) -> Op:
    return Op("cx", (control, target))


def _in_x_basis(ops: list[Op], *qubits: int) -> list[Op]:
    change = [_h(qubit) for qubit in qubits]
    return change + ops + change


def _in_y_basis(ops: list[Op], qubit: int) -> list[Op]:
    return [_rz(MINUS_HALF, qubit), *_in_x_basis(ops, qubit), _rz(HALF, qubit)]


def parity_phase(angle: Angle, *qubits: int) -> list[Op]:
    """A Z rotation of the qubits' parity. A Clifford angle needs fewer gates than the usual ladder."""
    if is_clifford(angle) and len(qubits) > 1:
        if is_clifford(angle / 2):
            return [_rz(angle, qubit) for qubit in qubits] if angle else []
        ladder = [_cx(a, b) for a, b in pairwise(qubits[:-1])]
        a, b = qubits[-2:]
        return [*ladder, Op("cz", (a, b)), _rz(angle, a), _rz(angle, b), *reversed(ladder)]
    ladder = [_cx(a, b) for a, b in pairwise(qubits)]
    return [*ladder, _rz(angle, qubits[-1]), *reversed(ladder)]


def _crz(angle: Angle, control: int, target: int) -> list[Op]:
    half = angle / 2
    return [_rz(half, target), *parity_phase(-half, control, target)]


def _cp(angle: Angle, control: int, target: int) -> list[Op]:
    half = angle / 2
    return [_rz(half, control), _rz(half, target), *parity_phase(-half, control, target)]


def _cy(control: int, target: int) -> list[Op]:
    return [_rz(MINUS_HALF, target), _cx(control, target), _rz(HALF, target)]


def _ch(control: int, target: int) -> list[Op]:
    before = [_rz(HALF, target), _h(target), _rz(QUARTER, target)]
    return [*before, _cx(control, target), _rz(MINUS_QUARTER, target), _h(target), _rz(MINUS_HALF, target)]


def _cu(theta: Angle, phi: Angle, lam: Angle, gamma: Angle, control: int, target: int) -> list[Op]:
    return [
        _rz(gamma + (lam + phi) / 2, control),
        _rz((lam - phi) / 2, target),
        _cx(control, target),
        _u3(-theta / 2, Fraction(0), -(phi + lam) / 2, target),
        _cx(control, target),
        _u3(theta / 2, phi, Fraction(0), target),
    ]


def _alternating_t(target: int, *controls: int) -> list[Op]:
    """A CNOT from each control in turn, followed by T-dagger and T by turns."""
    ops = []
    for step, control in enumerate(controls):
        ops += [_cx(control, target), _rz(QUARTER if step % 2 else MINUS_QUARTER, target)]
    return ops


def _ccz(a: int, b: int, c: int) -> list[Op]:
    controlled_s = [_rz(QUARTER, b), _cx(a, b), _rz(QUARTER, a), _rz(MINUS_QUARTER, b), _cx(a, b)]
    return _alternating_t(c, b, a, b, a) + controlled_s


def _cswap(a: int, b: int, c: int) -> list[Op]:
    """A Toffoli between two CNOTs, in seven: the first CNOT and the Toffoli's first are one controlled Y."""
    return [*_cy(c, b), _rz(HALF, c), _h(c), *_ccz(a, b, c)[1:], _h(c), _cx(c, b)]


def _rccx(a: int, b: int, c: int) -> list[Op]:
    return _in_x_basis([_rz(QUARTER, c), *_alternating_t(c, b, a, b)], c)


def _rc3x(a: int, b: int, c: int, d: int) -> list[Op]:
    outer = _in_x_basis([_rz(QUARTER, d), *_alternating_t(d, c)], d)
    return [*outer, _cx(a, d), _rz(QUARTER, d), *_alternating_t(d, b, a, b), *outer]


def parity_walk(terms: Iterable[tuple[int, Angle]], qubits: Sequence[int]) -> list[Op]:
    """Rotate each parity in turn on its highest qubit. In the order of a Gray code, each takes one CNOT."""
    ops = []
    for size, group in groupby(terms, lambda term: term[0].bit_length()):
        target, held = qubits[size - 1], 1 << size - 1
        for parity, angle in (*group, (held, None)):
            ops += [_cx(qubits[bit], target) for bit in range(size) if (held ^ parity) >> bit & 1]
            ops += [] if angle is None else [_rz(angle, target)]
            held = parity
    return ops


def gray_code(angle: Angle, qubits: Sequence[int]) -> list[Op]:
    """Rz of the last qubit where all others are 1, by a walk through their parities."""
    top = 1 << len(qubits) - 1
    shares = angle / top, -angle / top
    return parity_walk(((top | step ^ step >> 1, shares[step % 2]) for step in range(top)), qubits)


def _controlled_root_of_x(angle: Fraction, *qubits: int) -> list[Op]:
    """X to the power `angle` under many controls, in 2**n - 2 CNOTs."""
    size = len(qubits)
    ops = [op for top in range(1, size + 1) for op in gray_code(angle / 2 ** (size - top), qubits[:top])]
    return _in_x_basis(ops, qubits[-1])


def canonical(xx: Angle, yy: Angle, zz: Angle, a: int, b: int) -> list[Op]:
    """Rotations about XX, YY and ZZ, in Vatan and Williams's three CNOTs."""
    ops = [_rz(MINUS_HALF, b), _cx(b, a), _rz(HALF + zz, a), _ry(-xx - HALF, b), _cx(a, b)]
    return [*ops, _ry(HALF + yy, b), _cx(b, a), _rz(HALF, a)]


def fsim(theta: Angle, phi: Angle, a: int, b: int) -> list[Op]:
    """Google's fermionic simulation gate, in three CNOTs."""
    if theta == HALF:  # a swap and a diagonal gate
        core = [_cx(a, b), _rz(phi / 2 - HALF, b), _cx(b, a), _cx(a, b)]
    else:
        core = canonical(theta, theta, phi / 2, a, b)
    return [*core, _rz(-phi / 2, a), _rz(-phi / 2, b)]


def inverse(ops: list[Op]) -> list[Op]:
    """The gates that undo these, global phase included."""
    return [
        within_whole(op, inverse)
        if op.whole
        else Op(op.name, op.qubits, tuple(-a for a in op.angles[:1] + op.angles[:0:-1]))
        for op in ops[::-1]
    ]


def without_inverse_pairs(ops: list[Op], up_to_sign: bool = False) -> list[Op]:
    """Remove rotations by nothing, and each gate that meets its inverse: a half turn too, if `up_to_sign`."""
    kept: dict[int, Op] = {}
    on_wire: defaultdict[int, list[int]] = defaultdict(list)
    for index, op in enumerate(ops):
        if op.is_gate:
            if op.angles and all(angle == 0 for angle in op.angles):
                continue
            first, last = on_wire[op.qubits[0]][-1:], on_wire[op.qubits[-1]][-1:]
            earlier = kept[first[0]] if first and first == last and kept[first[0]].name == op.name else None
            if earlier and (
                [earlier] == inverse([op]) or (up_to_sign and earlier == op and op.angles in _HALF_TURNS)
            ):
                del kept[first[0]]
                for wire in op.qubits:
                    on_wire[wire].pop()
                continue
        kept[index] = op
        for wire in op.qubits:
            on_wire[wire].append(index)
    return list(kept.values())


def _gate(angles: int, qubits: int, lower: Callable[..., list[Op]]) -> StandardGate:
    return StandardGate(angles, qubits, lower, len(lower(*[HALF] * angles, *range(qubits))))


def _rotation(name: str, *fixed: Fraction) -> StandardGate:
    if fixed:
        return _gate(0, 1, lambda qubit: [Op(name, (qubit,), fixed)])
    return _gate(1, 1, lambda angle, qubit: [Op(name, (qubit,), (angle,))])


STANDARD_GATES = {
    **{name: _rotation(*rotation) for name, rotation in NAMED_ROTATIONS.items()},
    **{name: _rotation(name) for name in ("rx", "ry", "rz")},
    **dict.fromkeys(("p", "u1", "phase"), _rotation("rz")),
    **dict.fromkeys(("U", "u", "u3"), _gate(3, 1, lambda *arguments: [_u3(*arguments)])),
    **dict.fromkeys(("CX", "cx"), _gate(0, 2, lambda a, b: [Op("cx", (a, b))])),
    **dict.fromkeys(("cp", "cu1", "cphase"), _gate(1, 2, _cp)),
    "id": _gate(0, 1, lambda _qubit: []),
    "u0": _gate(1, 1, lambda _duration, _qubit: []),
    "h": _gate(0, 1, lambda qubit: [_h(qubit)]),
    "u2": _gate(2, 1, lambda phi, lam, qubit: [_u3(HALF, phi, lam, qubit)]),
    "cy": _gate(0, 2, _cy),
    "cz": _gate(0, 2, lambda a, b: [Op("cz", (a, b))]),
    "ch": _gate(0, 2, _ch),
    "csx": _gate(0, 2, lambda a, b: _in_x_basis(_cp(HALF, a, b), b)),
    "swap": _gate(0, 2, lambda a, b: [_cx(a, b), _cx(b, a), _cx(a, b)]),
    "crx": _gate(1, 2, lambda angle, a, b: _in_x_basis(_crz(angle, a, b), b)),
    "cry": _gate(1, 2, lambda angle, a, b: _in_y_basis(_crz(angle, a, b), b)),
    "crz": _gate(1, 2, _crz),
    "cu3": _gate(3, 2, lambda theta, phi, lam, a, b: _cu(theta, phi, lam, Fraction(0), a, b)),
    "cu": _gate(4, 2, _cu),
    "rxx": _gate(1, 2, lambda angle, a, b: _in_x_basis(parity_phase(angle, a, b), a, b)),
    "rzz": _gate(1, 2, parity_phase),
    "ccz": _gate(0, 3, _ccz),
    "ccx": _gate(0, 3, lambda a, b, c: _in_x_basis(_ccz(a, b, c), c)),
    "cswap": _gate(0, 3, _cswap),
    "rccx": _gate(0, 3, _rccx),
    "rc3x": _gate(0, 4, _rc3x),
    "c3x": _gate(0, 4, lambda *qubits: _controlled_root_of_x(ONE, *qubits)),
    "c3sqrtx": _gate(0, 4, lambda *qubits: _controlled_root_of_x(HALF, *qubits)),
    "c4x": _gate(0, 5, lambda *qubits: _controlled_root_of_x(ONE, *qubits)),
}
