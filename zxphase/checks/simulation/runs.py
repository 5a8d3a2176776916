"""Find differences between circuits that measure, reset, branch or call opaque gates.

Here unequal gates can have equal effects (a phase before a measurement), so a residue is no evidence.
Only what a user could observe counts: the classical result, and the state that goes with it.
"""

import random
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from zxphase.checks.algebra.matrices import single
from zxphase.checks.alignment import Pair
from zxphase.checks.exact.binding import bind_angle
from zxphase.checks.exact.lowering import OpaqueNames
from zxphase.checks.simulation.dense import MOST_AMPLITUDES, MOST_UPDATES, Amplitudes, random_state
from zxphase.checks.verdict import Verification
from zxphase.core.program import Bit, Compound, Condition, Op

_TRIALS = 6
_MOST_BRANCHES = 256
_MOST_OPAQUE_QUBITS = 8
_CALL_COST = 4096  # the overhead of one NumPy call, in amplitude updates
_CLEAR_GAP = 1e-5  # gaps come from inner products, which resolve only the square root of the precision
_IMPOSSIBLE = 1e-20

_ENTANGLERS = {"cx": np.eye(4)[[0, 1, 3, 2]], "cz": np.diag([1, 1, 1, -1])}


class _TooLargeError(Exception):
    """The simulation is past its budget."""


class _Branch(NamedTuple):
    state: Amplitudes  # one axis a qubit; its squared norm is the branch's probability
    ones: frozenset[Bit]


def compare_runs(
    pair: Pair, tolerance: float, states: bool, zero: Collection[int] = ()
) -> Verification | None:
    """Run both circuits on random inputs. Compare a sampled classical result's `states`, or its chance."""
    used = sorted({qubit for op in pair.first + pair.second for qubit in op.qubits})
    pair, shape = pair.compact(), [1 if qubit in zero else 2 for qubit in used]
    if 2**pair.qubits > MOST_AMPLITUDES:
        return None
    simulator = _Simulator()
    try:
        for _ in range(_TRIALS):
            state = np.zeros((2,) * pair.qubits, complex)
            state[tuple(map(slice, shape))] = random_state(2 ** shape.count(2), simulator.rng).reshape(shape)
            result = simulator.run(pair.first, state, None)[0].ones
            runs = [simulator.run(ops, state, result) for ops in (pair.first, pair.second)]
            gap = (_gap if states else _chance_gap)(runs[0], runs[1], tolerance)
            if gap > _CLEAR_GAP:
                ones = ", ".join(f"{register}[{bit}]" for register, bit in sorted(result)) or "no bit"
                evidence = f"on a random input, the runs that set {ones} differ by {gap:.1e}"
                return Verification("different", "states", evidence)
    except _TooLargeError:
        pass
    return None


def _chance_gap(first: list[_Branch], second: list[_Branch], tolerance: float) -> float:
    """The difference of two probabilities beyond the tolerance, relative to their size."""
    one, other = (sum(float(np.linalg.norm(each.state)) ** 2 for each in runs) for runs in (first, second))
    return (abs(one - other) - 2 * tolerance * (one + other) ** 0.5) / (one + other) if one + other else 0.0


def _gap(first: list[_Branch], second: list[_Branch], tolerance: float) -> float:
    """The Frobenius distance between two mixtures beyond the tolerance, relative to their size."""
    states = np.array([branch.state.ravel() for branch in first + second])
    if not len(states):
        return 0.0
    overlaps = np.abs(states.conj() @ states.T) ** 2
    signs = np.array([1] * len(first) + [-1] * len(second))
    allowed = 2 * tolerance * np.linalg.norm(states)
    return float((np.sqrt(abs(signs @ overlaps @ signs)) - allowed) / np.sqrt(overlaps.sum()))


class _Simulator:
    def __init__(self) -> None:
        self.rng = np.random.default_rng(0)
        self._names = OpaqueNames()
        self._work = 0

    def run(self, ops: list[Op], state: Amplitudes, result: frozenset[Bit] | None) -> list[_Branch]:
        """All branches that end with exactly the bits of `result` set; without one, a random branch."""
        writes_left = Counter(op.destination for op in ops)
        branches = [_Branch(state, frozenset())]
        for op in ops:
            self._work += len(branches) * (state.size + _CALL_COST)
            crowded = len(branches) > min(_MOST_BRANCHES, 4 * MOST_AMPLITUDES // state.size)
            if crowded or self._work > MOST_UPDATES:
                raise _TooLargeError
            branches = [child for branch in branches for child in self._step(op, branch)]
            bit = op.destination
            writes_left[bit] -= 1
            if result is None and len(branches) > 1:
                weights = np.array([np.linalg.norm(branch.state) ** 2 for branch in branches])
                branches = [branches[self.rng.choice(len(branches), p=weights / weights.sum())]]
            elif result is not None and bit and not writes_left[bit]:
                branches = [branch for branch in branches if (bit in branch.ones) == (bit in result)]
        return [branch for branch in branches if result in (None, branch.ones)]

    def _step(self, op: Op, branch: _Branch) -> list[_Branch]:
        if op.condition and not _holds(op.condition, branch.ones):
            return [branch]
        if op.opaque or op.name not in ("measure", "reset"):
            return [_Branch(apply_matrix(self._matrix(op), op.qubits, branch.state), branch.ones)]
        children = []
        for outcome in 0, 1:
            kraus = np.zeros((2, 2), complex)
            kraus[outcome if op.destination else 0, outcome] = 1
            state = apply_matrix(kraus, op.qubits, branch.state)
            written = {op.destination} if op.destination else set()
            if np.linalg.norm(state) ** 2 > _IMPOSSIBLE * np.linalg.norm(branch.state) ** 2:
                children.append(_Branch(state, branch.ones | written if outcome else branch.ones - written))
        return children

    def _matrix(self, op: Op) -> Amplitudes:
        if op.opaque:  # it could be any unitary: take one, the same for the same name and parameters
            if len(op.qubits) > _MOST_OPAQUE_QUBITS:
                raise _TooLargeError
            size = 2 ** len(op.qubits)
            self._work += size**3
            rng = np.random.default_rng(random.Random(repr(self._names.label(op))).getrandbits(64))
            return np.linalg.qr(random_state(size * size, rng).reshape(size, size))[0]
        return gate_matrix(op)


def gate_matrix(op: Op) -> Amplitudes:
    if op.name in _ENTANGLERS:
        return _ENTANGLERS[op.name]
    return np.reshape(single(op.name, [bind_angle(angle) for angle in op.angles]), (2, 2))


def apply_matrix(matrix: Amplitudes, qubits: tuple[int, ...], state: Amplitudes) -> Amplitudes:
    front = np.moveaxis(state, qubits, range(len(qubits)))
    product = (matrix @ front.reshape(len(matrix), -1)).reshape(state.shape)
    return np.moveaxis(product, range(len(qubits)), qubits)


def _holds(condition: Condition | Compound, ones: frozenset[Bit]) -> bool:
    return condition.holds(lambda name: sum(1 << bit for register, bit in ones if register == name))
