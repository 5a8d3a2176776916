"""A word near a rotation about Z, by the method of Ross and Selinger (arXiv:1403.2975) in Qiskit."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zxphase.core.matrices import Matrix, Z, rotation, single_matrix
from zxphase.core.program import Op
from zxphase.errors import MissingExtraError
from zxphase.synthesis.words.spelling import EIGHTHS, Word, gates_of, t_gates

_ROUNDING = 2e-16  # that a gate may add to a product, here or in the check


class Approximation(NamedTuple):
    word: Word
    distance: float

    @property
    def t_count(self) -> int:
        return t_gates(self.word)


def library_word(radians: float, epsilon: float) -> Word:
    """By Qiskit's pass, which clears the caches that make `gridsynth_rz` depend on earlier calls."""
    try:
        from qiskit import QuantumCircuit
        from qiskit.converters import circuit_to_dag
        from qiskit.transpiler.passes import SynthesizeRZRotations
    except ImportError as error:
        raise MissingExtraError(
            "approximating a rotation needs Qiskit 2.5 or later: pip install 'zxphase[clifford-t]'"
        ) from error
    (circuit := QuantumCircuit(1)).rz(radians, 0)
    SynthesizeRZRotations(synthesis_error=epsilon, cache_error=0).run(dag := circuit_to_dag(circuit))
    return tuple(node.name for node in dag.topological_op_nodes())


def nearest_eighth(angle: Fraction) -> Approximation:
    return _measured(EIGHTHS[round(4 * angle) % 8], angle)


@lru_cache(maxsize=4096)
def word_within(angle: Fraction, distance: float) -> Approximation:
    """The library is asked for this distance. The one that is returned is measured."""
    return _measured(library_word(math.pi * angle, min(2 * distance, 1.0)), angle)  # it keeps to half of that


def _measured(word: Word, angle: Fraction) -> Approximation:
    return Approximation(word, distance_of(gates_of(word, 0), rotation(Z, math.pi * angle)))


def distance_of(gates: list[Op], target: Matrix) -> float:
    """In operator norm, up to a phase."""
    matrix = single_matrix(gates)
    gap = target - matrix * np.exp(1j * np.angle(np.vdot(matrix, target)))
    return float(np.linalg.norm(gap)) / math.sqrt(2) + _ROUNDING * len(gates)  # its singular values are equal
