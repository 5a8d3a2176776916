"""Whether a file's definition of a standard gate's name is that gate."""

import math
from fractions import Fraction

import numpy as np

from zxphase.core.angles import Angle, Symbolic
from zxphase.core.controlled import listed_apart
from zxphase.core.matrices import matrix_of
from zxphase.core.program import Op
from zxphase.errors import CircuitError
from zxphase.formats.controls.builtins import Builtin
from zxphase.formats.qasm.definitions import DefinedGate, expand
from zxphase.formats.values import TIMES_PI

_LARGEST_BODY = 1000
_ROUNDING = 1e-13
_SCALES = (1, -7, 1009)  # of the angles tried; the large one shows a factor that is slightly off


def is_standard(defined: DefinedGate, standard: Builtin) -> bool:
    """Whether they are equal up to global phase. In doubt they are not, and the definition is expanded.

    Only a body that is linear in its parameters is tried, so that agreement at generic angles settles it.
    """
    if (defined.angles, defined.qubits) != (standard.angles, standard.qubits) or defined.size > _LARGEST_BODY:
        return False
    qubits = range(defined.qubits)
    variables = [{(((str(k), 1),), TIMES_PI[1]): Fraction(1)} for k in range(defined.angles)]
    try:
        ops = listed_apart(expand(defined, variables, qubits))[0]
    except CircuitError:
        return False
    if len(ops) > _LARGEST_BODY or not all(op.is_gate and all(map(_is_linear, op.angles)) for op in ops):
        return False
    for scale in _SCALES if variables else _SCALES[:1]:
        angles = [Fraction(scale * math.sqrt(prime)) for prime in (2, 3, 5, 7)[: defined.angles]]
        own = matrix_of((_bound(op, angles) for op in ops), defined.qubits)
        ratio = own @ matrix_of(listed_apart(standard.lower(*angles, *qubits))[0], defined.qubits).conj().T
        if np.abs(ratio - ratio[0, 0] * np.eye(len(ratio))).max() > _ROUNDING:
            return False
    return True


def _is_linear(angle: Angle) -> bool:
    return isinstance(angle, Fraction) or all(
        sum(power for _, power in names) <= 1 and all(name.isdigit() for name, _ in names)
        for names, _ in angle.terms
    )


def _bound(op: Op, values: list[Fraction]) -> Op:
    def value_of(angle: Symbolic) -> Fraction:
        terms = (factor * values[int(names[0][0])] if names else factor for names, factor in angle.terms)
        return sum(terms, Fraction(0))

    return op._replace(angles=tuple(value_of(a) if isinstance(a, Symbolic) else a for a in op.angles))
