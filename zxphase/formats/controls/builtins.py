"""The standard gates with their global phases, which are those of Qiskit's matrices."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from zxphase.core.angles import Angle
from zxphase.core.controlled import kept_whole, phase, turn
from zxphase.core.gates import HALF, NAMED_ROTATIONS, ONE, QUARTER, STANDARD_GATES
from zxphase.core.program import Op
from zxphase.formats.controls.factors import controlled, in_basis, lowered, negated

Recipe = Callable[..., list[Op]]
"""Takes a gate's angles and then its qubits."""


class Builtin(NamedTuple):
    """A `StandardGate` that also knows its factors."""

    angles: int
    qubits: int
    lower: Recipe
    size: int
    factors: Recipe
    with_control: str = ""  # the standard gate that is this one under a control


def builtin(angles: int, qubits: int, factors: Recipe, lower: Recipe | None = None) -> Builtin:
    """A gate from its factors. `lower` is for one that has a cheaper circuit when nothing controls it."""
    lower = lower or (lambda *arguments: lowered(factors(*arguments)))
    return Builtin(angles, qubits, lower, len(lower(*[Fraction(1, 7)] * angles, *range(qubits))), factors)


def under_controls(
    gate: Builtin,
    angles: Sequence[Angle],
    values: Sequence[bool],
    qubits: Sequence[int],
    spare: Sequence[int],
) -> list[Op]:
    """The gate on the last qubits, where the first have these values."""
    controls = len(values)
    while controls and gate.with_control:
        gate, controls = BUILTINS[gate.with_control], controls - 1
    if controls:
        ops = lowered(controlled(gate.factors(*angles, *qubits[controls:]), *qubits[:controls]), spare)
    else:
        ops = gate.lower(*angles, *qubits)
    return negated(ops, qubits[: len(values)], values)


def to_z(axis: str, qubit: int) -> list[Op]:
    """The change of basis after which a rotation about this axis is one about Z."""
    return {"rx": [Op("h", (qubit,))], "ry": [Op("rx", (qubit,), (HALF,))], "rz": []}[axis]


def pauli_power(axis: str, angle: Angle, *qubits: int) -> list[Op]:
    return in_basis(to_z(axis, qubits[-1]), phase(angle, *qubits))


def rotation(axis: str, angle: Angle, *qubits: int) -> list[Op]:
    return in_basis(to_z(axis, qubits[-1]), turn(angle, *qubits))


def pair_rotation(axis: str, angle: Angle, a: int, b: int) -> list[Op]:
    return in_basis([*to_z(axis, a), *to_z(axis, b), Op("cx", (a, b))], turn(angle, b))


def _h(*qubits: int) -> list[Op]:
    return in_basis([Op("ry", qubits[-1:], (-QUARTER,))], phase(ONE, *qubits))


def _swap(*qubits: int) -> list[Op]:
    return in_basis([Op("cx", qubits[-2:][::-1])], *pauli_power("rx", ONE, *qubits))


def _u(theta: Angle, phi: Angle, lam: Angle, *qubits: int) -> list[Op]:
    """Three rotations that cancel, unless half turns about X come between them."""
    target = qubits[-1:]
    return [
        Op("rz", target, ((lam - phi) / 2,)),
        *rotation("rx", ONE, *qubits),
        Op("u3", target, (-theta / 2, Fraction(0), -(phi + lam) / 2)),
        *rotation("rx", -ONE, *qubits),
        Op("u3", target, (theta / 2, phi, Fraction(0))),
        phase((phi + lam) / 2, *qubits[:-1]),
    ]


def _rccx(a: int, b: int, c: int) -> list[Op]:
    """Z on the target where only the first control is 1, and Y where both are."""
    return [phase(ONE, a, c), *rotation("rx", -ONE, a, b, c)]


def _rc3x(a: int, b: int, c: int, d: int) -> list[Op]:
    """Where the first two controls are 1: iZ on the target, or iY if the third is 1 too."""
    return [turn(-ONE, a, b, d), *rotation("rx", -ONE, a, b, c, d)]


_FACTORS: dict[str, Recipe] = {
    **{name: partial(pauli_power, *named) for name, named in NAMED_ROTATIONS.items()},
    **{prefix + axis: partial(rotation, axis) for axis in ("rx", "ry", "rz") for prefix in ("", "c")},
    **dict.fromkeys(("p", "u1", "phase", "cp", "cu1", "cphase"), partial(pauli_power, "rz")),
    **dict.fromkeys(("CX", "cx", "ccx", "c3x", "c4x"), partial(pauli_power, "rx", ONE)),
    **dict.fromkeys(("csx", "c3sqrtx"), partial(pauli_power, "rx", HALF)),
    **dict.fromkeys(("cz", "ccz"), partial(pauli_power, "rz", ONE)),
    **dict.fromkeys(("U", "u", "u3", "cu3"), _u),
    **dict.fromkeys(("h", "ch"), _h),
    **dict.fromkeys(("swap", "cswap"), _swap),
    **dict.fromkeys(("id", "u0"), lambda *_: []),
    "cy": partial(pauli_power, "ry", ONE),
    "u2": partial(_u, HALF),
    "cu": lambda theta, phi, lam, gamma, a, b: [*_u(theta, phi, lam, a, b), phase(gamma, a)],
    "rxx": partial(pair_rotation, "rx"),
    "rzz": partial(pair_rotation, "rz"),
    "rccx": _rccx,
    "rc3x": _rc3x,
}
_WITH_CONTROL = {name: "c" + name for name in STANDARD_GATES if "c" + name in STANDARD_GATES}
_WITH_CONTROL |= {"U": "cu3", "u": "cu3", "ccx": "c3x"}

BUILTINS = {
    name: Builtin(*gate, _FACTORS[name], _WITH_CONTROL.get(name, "")) for name, gate in STANDARD_GATES.items()
}


def _as_one_op(gate: Builtin) -> Builtin:
    return gate._replace(lower=lambda *qubits: [kept_whole(gate.factors(*qubits), gate.lower(*qubits))])


BUILTINS |= {name: _as_one_op(BUILTINS[name]) for name in ("c3x", "c4x", "c3sqrtx")}
GLOBAL_PHASE = builtin(1, 0, lambda angle: [phase(angle)])
