"""The shortest ways to clear one qubit's block from the first wire of a path of three.

Two wires are too few: thin blocks of different kinds cannot merge. A triple of kinds is a number in base 5.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.runtime.bits import Words
from zxphase.synthesis.cliffords.blocks import AFTER, KIND, KINDS

PAIRS, TRIPLES = KINDS**2, KINDS**3
FAR = 99


class Steps(NamedTuple):
    gates: Words  # [triple, triple]: the fewest gates from one to the other
    outcomes: Words  # [whether there is a third wire, triple]: the pairs of kinds worth leaving, then -1


@cache
def steps() -> Steps:
    before = (KINDS * KIND[:, None] + KIND)[None]
    after = KINDS * KIND[AFTER[..., 0]] + KIND[AFTER[..., 1]]
    pair = np.full((PAIRS, PAIRS), FAR)
    pair[before, after] = 1
    same = np.eye(KINDS, dtype=bool)
    near, far = np.kron(pair == 1, same), np.kron(same, pair == 1)
    gates, near_gates, far_gates = _distances(near | far), _distances(near), _distances(far)
    outcomes = np.full((2, TRIPLES, PAIRS), -1)
    for third, triple in product(range(2), range(TRIPLES)):
        costs = (gates if third else near_gates)[triple, :PAIRS]
        # Gates on the far edge can wait for the next step.
        later = (costs[:, None] + far_gates[:PAIRS, :PAIRS] == costs).sum(axis=0) > 1
        worthwhile = np.flatnonzero((costs < FAR) & ~later & (costs <= costs.min() + 1))
        outcomes[third, triple, : len(worthwhile)] = worthwhile
    return Steps(gates, outcomes)


def _distances(adjacent: NDArray[np.bool_]) -> Words:
    distances = np.where(adjacent, 1, FAR)
    np.fill_diagonal(distances, 0)
    for middle in range(len(distances)):
        distances = np.minimum(distances, distances[:, middle, None] + distances[middle])
    return distances
