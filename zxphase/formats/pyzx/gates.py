"""PyZX's unitary gates and phases in our terms.

Gates are looked up by their exact type: in PyZX a SWAP is a kind of CZ, and a Toffoli a kind of CCZ.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from numbers import Rational, Real
from operator import attrgetter
from typing import Any

from pyzx.circuit import gates as zx
from pyzx.symbolic import Poly, Term, Var

from zxphase.core.angles import Angle, Monomial, from_half_turns, polynomial
from zxphase.core.gates import STANDARD_GATES, fsim, parity_phase
from zxphase.core.input_limits import quote
from zxphase.core.program import Op
from zxphase.errors import CircuitError

Lowering = Callable[[Any], list[Op]]


def angle_from_phase(phase: Any) -> Angle:
    if type(phase) is Fraction:
        return phase
    if not isinstance(phase, Poly):
        return _real(phase)
    terms: dict[Monomial, Fraction] = {}
    for factor, term in phase.terms:
        variables = tuple(sorted((variable.name, exponent) for variable, exponent in term.vars if exponent))
        terms[variables] = terms.get(variables, 0) + _real(factor)
    return polynomial(terms)


def _real(number: Any) -> Fraction:
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Real | complex) and not number.imag and math.isfinite(number.real):
        return from_half_turns(float(number.real))
    raise CircuitError(f"the phase {quote(number)} is not a finite real number")


def phase_from_angle(angle: Angle) -> Any:
    if isinstance(angle, Fraction):
        return angle
    return Poly([(factor, Term([(Var(name), n) for name, n in names])) for names, factor in angle.terms])


def _lowering(lower: Callable[..., list[Op]], qubits: str, phases: str = "") -> Lowering:
    """Call `lower` with the gate's attributes of these names."""
    qubit_names, phase_names = qubits.split(), phases.split()
    get_qubits = attrgetter(*qubit_names) if len(qubit_names) > 1 else lambda gate: (gate.target,)
    if not phases:
        return lambda gate: lower(*get_qubits(gate))
    return lambda gate: lower(*[angle_from_phase(getattr(gate, p)) for p in phase_names], *get_qubits(gate))


def _standard(name: str, phases: str = "") -> Lowering:
    gate = STANDARD_GATES[name]
    return _lowering(gate.lower, ("target", "control target", "ctrl1 ctrl2 target")[gate.qubits - 1], phases)


def _rotation(name: str) -> Lowering:
    return lambda gate: [Op(name, (gate.target,), (angle_from_phase(gate.phase),))]


def _parity_phase(gate: Any) -> list[Op]:
    return parity_phase(angle_from_phase(gate.phase), *gate.targets)


def _csx(gate: Any) -> list[Op]:
    return [
        Op("h", (gate.target,)),
        *STANDARD_GATES["cp"].lower(Fraction(-1 if gate.adjoint else 1, 2), gate.control, gate.target),
        Op("h", (gate.target,)),
    ]


def _xcx(control: int, target: int) -> list[Op]:
    return [Op("h", (control,)), Op("cx", (control, target)), Op("h", (control,))]


LOWERINGS: dict[type, Lowering] = {
    **dict.fromkeys((zx.ZPhase, zx.Z, zx.S, zx.T), _rotation("rz")),
    **dict.fromkeys((zx.XPhase, zx.NOT, zx.SX), _rotation("rx")),
    **dict.fromkeys((zx.YPhase, zx.Y), _rotation("ry")),
    **dict.fromkeys((zx.ParityPhase, zx.PhaseGadget, zx.RZZ), _parity_phase),
    zx.HAD: lambda gate: [Op("h", (gate.target,))],
    zx.CNOT: lambda gate: [Op("cx", (gate.control, gate.target))],
    zx.U2: _standard("u2", "theta phi"),
    zx.U3: _standard("u3", "theta phi rho"),
    zx.CY: _standard("cy"),
    zx.CZ: _standard("cz"),
    zx.CHAD: _standard("ch"),
    zx.CSX: _csx,
    zx.XCX: _lowering(_xcx, "control target"),
    zx.SWAP: _standard("swap"),
    zx.CRX: _standard("crx", "phase"),
    zx.CRY: _standard("cry", "phase"),
    zx.CRZ: _standard("crz", "phase"),
    zx.CPhase: _standard("cp", "phase"),
    zx.RXX: _standard("rxx", "phase"),
    zx.CU3: _standard("cu3", "theta phi rho"),
    zx.CU: _standard("cu", "theta phi rho gamma"),
    zx.FSim: _lowering(fsim, "control target", "theta phi"),
    zx.CCZ: _standard("ccz"),
    zx.Tofolli: _standard("ccx"),
    zx.CSWAP: _standard("cswap"),
}
