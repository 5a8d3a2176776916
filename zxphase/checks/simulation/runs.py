"""Find differences between circuits that measure, reset, branch or call opaque gates, by sampling results.

Here unequal gates can have equal effects (a phase before a measurement), so a residue is no evidence.
Only what a user could observe counts: the classical result, and the state that goes with it.
"""

from collections import Counter
from collections.abc import Collection

import numpy as np

from zxphase.checks.alignment import Pair
from zxphase.checks.exact.lowering import OpaqueNames
from zxphase.checks.simulation.branches import Branches, TooLargeError, gram_gap
from zxphase.checks.simulation.dense import MOST_AMPLITUDES, MOST_UPDATES, Amplitudes, random_state
from zxphase.checks.verdict import Verification
from zxphase.core.program import Bit, Op

_TRIALS = 6
_MOST_STATES = 512  # in the two mixtures together
_CLEAR_GAP = 1e-5  # relative to the chance of the result


def compare_runs(
    pair: Pair, tolerance: float, states: bool, zero: Collection[int] = ()
) -> Verification | None:
    """Run both circuits on random inputs. Compare a sampled classical result's `states`, or its chance."""
    used = sorted({qubit for op in pair.first + pair.second for qubit in op.qubits})
    pair, zero = pair.compact(), [place for place, qubit in enumerate(used) if qubit in zero]
    if 2**pair.qubits > MOST_AMPLITUDES:
        return None
    rng, names, work = np.random.default_rng(0), OpaqueNames(), 0
    try:
        for _ in range(_TRIALS):
            state = random_state(2 ** (pair.qubits - len(zero)), rng)
            sample, *runs = (Branches(state, pair.qubits, zero, names) for _ in range(3))
            result = _sampled_result(sample, pair.first, rng) - pair.scratch
            first, second = (
                _ending_in(result, *each, pair.scratch) for each in zip(runs, pair[:2], strict=True)
            )
            if (gap := _gap(first, second, states, tolerance)) > _CLEAR_GAP:
                ones = ", ".join(f"{register}[{bit}]" for register, bit in sorted(result)) or "no bit"
                evidence = f"on a random input, the runs that set {ones} differ by {gap:.1e}"
                return Verification("different", "states", evidence)
            if (work := work + sum(run.work for run in (sample, *runs))) > MOST_UPDATES:
                break
    except TooLargeError:
        pass
    return None


def _sampled_result(run: Branches, ops: list[Op], rng: np.random.Generator) -> frozenset[Bit]:
    for op in ops:
        run.apply(op)
        if len(run.ones) > 1:
            chances = run.chances()
            run.keep(np.arange(len(chances)) == rng.choice(len(chances), p=chances / chances.sum()))
    return run.ones[0]


def _ending_in(result: frozenset[Bit], run: Branches, ops: list[Op], scratch: frozenset[Bit]) -> Amplitudes:
    """The states of the branches that end with exactly these bits set, a row each."""
    writes_left = Counter(op.destination for op in ops)
    for op in ops:
        if run.ones:
            run.apply(op)
        writes_left[bit := op.destination] -= 1
        if bit and not writes_left[bit] and bit not in scratch:
            run.keep([(bit in ones) == (bit in result) for ones in run.ones])
    run.keep([ones - scratch == result for ones in run.ones])
    states = run.whole_states()
    return states.reshape(len(states), 2 ** (states.ndim - 2))


def _gap(first: Amplitudes, second: Amplitudes, states: bool, tolerance: float) -> float:
    """The distance of two mixtures, or of their chances, beyond the tolerance and relative to their size."""
    one, other = (float(np.linalg.norm(each)) ** 2 for each in (first, second))
    if not one + other:
        return 0.0
    gap = gram_gap(first, second) if states and len(first) + len(second) <= _MOST_STATES else abs(one - other)
    return float(gap - 2 * tolerance * (one + other) ** 0.5) / (one + other)
