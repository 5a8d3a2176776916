"""The gates that Braket, Quantinuum, PyZX and qsim have beyond the standard ones, by their names there."""

from fractions import Fraction
from functools import partial

from zxphase.core.angles import Angle
from zxphase.core.controlled import phase, turn
from zxphase.core.gates import HALF, ONE, QUARTER, canonical, fsim, parity_phase
from zxphase.core.program import Op
from zxphase.formats.controls.builtins import (
    BUILTINS,
    GLOBAL_PHASE,
    Builtin,
    builtin,
    pair_rotation,
    pauli_power,
    to_z,
)
from zxphase.formats.controls.factors import in_basis, negated


def _from_equator(azimuth: Angle, qubit: int) -> list[Op]:
    return [Op("rz", (qubit,), (-azimuth,)), Op("h", (qubit,))]


def _about_equator(angle: Angle, azimuth: Angle, qubit: int) -> list[Op]:
    return in_basis(_from_equator(azimuth, qubit), turn(angle, qubit))


def _about_equator_as_u3(angle: Angle, azimuth: Angle, qubit: int) -> list[Op]:
    return [Op("u3", (qubit,), (angle, azimuth - HALF, HALF - azimuth))]


def _xy(angle: Angle, a: int, b: int) -> list[Op]:
    """exp(i angle (XX + YY) / 4)."""
    change = [*to_z("ry", a), *to_z("ry", b), Op("cx", (a, b)), Op("h", (a,))]
    return in_basis(change, turn(-angle / 2, a), turn(-angle / 2, b))


def _pswap(angle: Angle, a: int, b: int) -> list[Op]:
    return in_basis([Op("cx", (a, b)), Op("h", (a,))], phase(ONE, a, b), phase(angle, b))


def _lower_pswap(angle: Angle, a: int, b: int) -> list[Op]:
    return [Op("cx", (a, b)), Op("rz", (b,), (angle,)), Op("cx", (b, a)), Op("cx", (a, b))]


def _ecr(a: int, b: int) -> list[Op]:
    return in_basis([Op("h", (b,)), *parity_phase(QUARTER, a, b)], *pauli_power("rx", ONE, a))


def _lower_ecr(a: int, b: int) -> list[Op]:
    return [*in_basis([Op("h", (b,))], *parity_phase(HALF, a, b)), Op("rx", (a,), (ONE,))]


def _ms(first: Angle, second: Angle, angle: Angle, a: int, b: int) -> list[Op]:
    return in_basis([*_from_equator(first, a), *_from_equator(second, b)], *pair_rotation("rz", angle, a, b))


def _phase_on(*values: bool) -> Builtin:
    return builtin(1, 2, lambda angle, *qubits: negated([phase(angle, *qubits)], qubits, values))


def _fsim(theta: Angle, phi: Angle, a: int, b: int) -> list[Op]:
    return [*_xy(-2 * theta, a, b), phase(-phi, a, b)]


def _xxyyzz(xx: Angle, yy: Angle, zz: Angle, a: int, b: int) -> list[Op]:
    return [*pair_rotation("rx", xx, a, b), *pair_rotation("ry", yy, a, b), *pair_rotation("rz", zz, a, b)]


def _fixed(gate: Builtin, angle: Fraction) -> Builtin:
    """The gate with its first angle set."""
    return builtin(gate.angles - 1, gate.qubits, partial(gate.factors, angle), partial(gate.lower, angle))


def _renamed(**names: str) -> dict[str, Builtin]:
    return {name: BUILTINS[standard] for name, standard in names.items()}


_EQUATOR = builtin(2, 1, _about_equator, _about_equator_as_u3)
_ISWAP = builtin(0, 2, partial(_xy, ONE))

BRAKET = {
    **_renamed(i="id", si="sdg", ti="tdg", v="sx", vi="sxdg", phaseshift="p", cphaseshift="cp"),
    **_renamed(cnot="cx", ccnot="ccx", cv="csx", xx="rxx", zz="rzz"),
    "cphaseshift00": _phase_on(False, False),
    "cphaseshift01": _phase_on(False, True),
    "cphaseshift10": _phase_on(True, False),
    "yy": builtin(1, 2, partial(pair_rotation, "ry")),
    "xy": builtin(1, 2, _xy),
    "iswap": _ISWAP,
    "pswap": builtin(1, 2, _pswap, _lower_pswap),
    "ecr": builtin(0, 2, _ecr, _lower_ecr),
    "prx": _EQUATOR,
    "gpi": builtin(1, 1, lambda azimuth, qubit: in_basis(_from_equator(azimuth, qubit), phase(ONE, qubit))),
    "gpi2": _fixed(_EQUATOR, HALF),
    "ms": builtin(3, 2, _ms),
}

QUANTINUUM = {
    **_renamed(Rz="rz", RZZ="rzz"),
    "U1q": _EQUATOR,
    "ZZ": _fixed(BUILTINS["rzz"], HALF),
    "Rxxyyzz": builtin(3, 2, _xxyyzz, canonical),
    "cs": _fixed(BUILTINS["cp"], HALF),
    "csdg": _fixed(BUILTINS["cp"], -HALF),
    "c3sqrtx": builtin(0, 4, partial(pauli_power, "rx", -HALF)),  # the inverse of Qiskit's
}

PYZX = {"csxdg": builtin(0, 2, partial(pauli_power, "rx", -HALF))}

QSIM = {
    **{name: BUILTINS[name] for name in ("h", "t", "s", "x", "y", "z", "rx", "ry", "rz", "cz", "cx")},
    **_renamed(id1="id", x_1_2="sx", cnot="cx", sw="swap"),
    "p": GLOBAL_PHASE,
    "id2": builtin(0, 2, lambda *_: []),
    "y_1_2": builtin(0, 1, partial(pauli_power, "ry", HALF), partial(BUILTINS["ry"].lower, HALF)),
    "hz_1_2": builtin(0, 1, lambda qubit: in_basis(_from_equator(QUARTER, qubit), phase(HALF, qubit))),
    "rxy": builtin(2, 1, lambda azimuth, angle, qubit: _about_equator(angle, azimuth, qubit)),
    "is": _ISWAP,
    "fs": builtin(2, 2, _fsim, fsim),
    "cp": builtin(1, 2, lambda angle, a, b: [phase(-angle, a, b)]),  # the opposite sign to OpenQASM's
}
