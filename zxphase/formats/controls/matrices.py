"""The matrix of a few operations or factors with numeric angles. Qubit 0 is the most significant."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import cast

import numpy as np
from numpy.typing import NDArray

from zxphase.core.program import Op

Matrix = NDArray[np.complex128]

_X, _Y, _Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_FIXED = {"h": (_X + _Z) / math.sqrt(2), "cx": _X, "cz": _Z}
_AXES = {"rx": _X, "ry": _Y, "rz": _Z, "turn": _Z}


def matrix_of(ops: Iterable[Op], qubits: int) -> Matrix:
    matrix = np.eye(2**qubits, dtype=np.complex128)
    rows = np.arange(2**qubits)
    for op in ops:
        bits = [1 << (qubits - 1 - qubit) for qubit in op.qubits]
        radians = [math.pi * float(cast(Fraction, angle) % 4) for angle in op.angles]
        active = rows[rows & sum(bits) == sum(bits)]
        if op.name == "phase":
            matrix[active] *= np.exp(1j * radians[0])
        else:  # all but the last qubit are controls
            pairs = np.array([active - bits[-1], active])
            matrix[pairs] = np.einsum("ab,brc->arc", _on_target(op.name, radians), matrix[pairs])
    return matrix


def _on_target(name: str, radians: list[float]) -> Matrix:
    if name == "u3":
        theta, phi, lam = radians
        return _on_target("rz", [phi]) @ _on_target("ry", [theta]) @ _on_target("rz", [lam])
    if name in _FIXED:
        return _FIXED[name]
    return math.cos(radians[0] / 2) * np.eye(2) - 1j * math.sin(radians[0] / 2) * _AXES[name]
