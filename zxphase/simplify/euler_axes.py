"""Euler and KAK forms of short runs, with the fewest general angles."""

from functools import lru_cache
from itertools import product

import numpy as np

from zxphase.core.angles import is_general
from zxphase.core.chain import Edit
from zxphase.core.matrices import X, Y, Z, distance, matrix_of, single_gate, single_matrix
from zxphase.core.program import Op, relabelled, rotation_count, t_count
from zxphase.synthesis.cartan import BLOCK_TOLERANCE, CYCLE, decompose

_TURNS = [CYCLE, CYCLE @ CYCLE, CYCLE @ CYCLE @ CYCLE]  # each takes another axis to Z
_AXES, _NEAR = np.array([X, Y, Z]), 1e-9
_T_GATES = 30  # that a general angle is worth, at the least


def fewer_angles(run: list[Op]) -> Edit | None:
    """A run on one qubit, or on one pair, in a form that costs fewer T gates."""
    if sum(is_general(angle) for op in run for angle in op.angles) < 2:
        return None
    wires = run[0].qubits
    found = _cheaper(tuple(relabelled(run, {wire: index for index, wire in enumerate(wires)})))
    return None if found is None else Edit(run, relabelled(found, wires))


def _cost(ops: list[Op] | tuple[Op, ...]) -> int:
    return _T_GATES * rotation_count(ops) + t_count(ops)


@lru_cache(maxsize=4096)
def _cheaper(run: tuple[Op, ...]) -> tuple[Op, ...] | None:
    unitary = matrix_of(run, width := len(run[0].qubits))
    gates = single_gate(unitary, 0) if width == 1 else decompose(unitary).rotations()
    gates = [each for op in gates for each in (_best_axes(op) if op.name == "u3" else [op])]
    is_gain = _cost(gates) < _cost(run) and distance(matrix_of(gates, width), unitary) < BLOCK_TOLERANCE
    return tuple(gates) if is_gain else None


def _best_axes(gate: Op) -> list[Op]:
    """Euler angles may begin and end with any axis. That helps if two axes meet at a simple angle."""
    matrix, forms = single_matrix([gate]), [[gate]]
    if rotation_count([gate]) > 1:
        cosines = np.abs(_AXES.reshape(3, 4).conj() @ (matrix @ _AXES @ matrix.conj().T).reshape(3, 4).T) / 2
        is_generic = np.abs(np.subtract.outer(cosines, (0, 0.5**0.5, 1))).min() > _NEAR
        for first, last in () if is_generic else product(_TURNS, repeat=2):
            factors = first, last @ matrix @ first.conj().T, last.conj().T
            forms.append([op for factor in factors for op in single_gate(factor, *gate.qubits)])
    return min(forms, key=_cost)
