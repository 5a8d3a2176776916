"""Decide small circuits by following every branch: on the inputs that are allowed, and for what is read."""

from collections import defaultdict
from contextlib import suppress
from itertools import dropwhile

import numpy as np

from zxphase.checks.alignment import Pair
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.lowering import OpaqueNames
from zxphase.checks.measurements import split_final_measurements
from zxphase.checks.simulation.branches import Branches, TooLargeError, apply_matrix, gram_gap
from zxphase.checks.simulation.dense import MOST_AMPLITUDES, MOST_UPDATES, Amplitudes, random_state
from zxphase.checks.verdict import Verification
from zxphase.core.angles import Symbolic
from zxphase.core.assumptions import Assumptions
from zxphase.core.program import Bit, Op, relabelled

_PAULIS = {"X": np.array([[0, 1], [1, 0]]), "Y": np.array([[0, -1j], [1j, 0]]), "Z": np.diag([1, -1])}


def compare_reads(pair: Pair, assumed: Assumptions, tolerance: float) -> Verification | None:
    """Compare the outcomes if they are asked for, or else the observables, or else the output states.

    A random input may tell the circuits apart, and a basis of the inputs prove them equal.
    """
    paulis, ops = [] if assumed.outcomes else assumed.observed(), pair.first + pair.second
    used = sorted({qubit for op in ops for qubit in op.qubits}.union(*paulis))
    place = {qubit: place for place, qubit in enumerate(used)}
    zero = [place[qubit] for qubit in assumed.zero_qubits(pair.qubits) if qubit in place]
    sides = [split_final_measurements(relabelled(side, place)) for side in pair[:2]]
    (first, bits), (second, other_bits) = sides
    is_pure = not assumed.reads_part and bits == other_bits and all(op.is_gate for op in first + second)
    if not (assumed.reads_part or is_pure or pair.scratch):
        return None  # a gate that only a measurement makes harmless is not waved through
    bodies = [first, second] if is_pure else [_measured(*side, assumed.outcomes) for side in sides]

    def distance(inputs: Amplitudes) -> float:
        """A lower bound for one input, and an upper bound for a basis."""
        names = OpaqueNames()
        runs = [Branches(inputs, len(used), zero, names) for _ in bodies]
        for run, body in zip(runs, bodies, strict=True):
            for op in body:
                run.apply(op)
        if is_pure:
            one, other = (run.whole_states().ravel() for run in runs)
            return float(np.linalg.norm(one - other * np.exp(1j * np.angle(np.vdot(other, one)))))
        # A state that moves by d moves each of these by 2d at most.
        if paulis:
            placed = [{place[qubit]: letter for qubit, letter in pauli.items()} for pauli in paulis]
            values = ([_expectation(run, pauli) for run in runs] for pauli in placed)
            return max(float(np.linalg.norm(one - other)) for one, other in values) / 2
        return _gap_by_result(runs, pair.scratch, assumed.outcomes) / 2

    inputs, budget = 2 ** (len(used) - len(zero)), ErrorBudget(tolerance)
    most = min(MOST_AMPLITUDES, 2 * MOST_UPDATES // max(sum(map(len, bodies)), 1))
    if 2 ** len(used) > most or (assumed.reads_part and not (paulis or assumed.outcomes)):
        return None
    with suppress(TooLargeError):
        gap = distance(random_state(inputs, np.random.default_rng(0)))
        evidence = "a random input that is allowed gives different results"
        if verdict := budget.refutation(evidence, gap, "states"):
            return None if is_pure and bits else verdict  # measuring may hide the difference
        is_known = not any(op.opaque or Symbolic in map(type, op.angles) for op in ops)
        if is_known and inputs * 2 ** len(used) <= most:
            gap = gap if inputs == 1 else distance(np.eye(inputs, dtype=complex))
            return budget.proof("the results agree on a basis of the inputs", gap, "matrix")
    return None


def _measured(body: list[Op], bits: dict[Bit, int], only_bits: bool) -> list[Op]:
    """The final measurements put back at the very end, after which nothing takes room."""
    ops = body + [Op("measure", (qubit,), destination=bit) for bit, qubit in bits.items()]
    return list(dropwhile(lambda op: only_bits and not op.destination, reversed(ops)))[::-1]


def _expectation(run: Branches, pauli: dict[int, str]) -> Amplitudes:
    """The observable as a matrix between the inputs."""
    turned = states = run.whole_states()
    for qubit, letter in pauli.items():
        turned = apply_matrix(_PAULIS[letter], [1 + qubit], turned)
    return np.asarray(states.reshape(-1, states.shape[-1]).conj().T @ turned.reshape(-1, states.shape[-1]))


def _gap_by_result(runs: list[Branches], scratch: frozenset[Bit], only_bits: bool) -> float:
    """Sum over the results how far their chances differ, or the states that go with them (Choi matrices)."""
    members: defaultdict[frozenset[Bit], list[list[int]]] = defaultdict(lambda: [[], []])
    for side, run in enumerate(runs):
        for branch, ones in enumerate(run.ones):
            members[ones - scratch][side].append(branch)
    states = [run.states if only_bits else run.whole_states() for run in runs]
    width = states[0].shape[-1] if only_bits else states[0][0].size
    return sum(
        gram_gap(*(each[chosen].reshape(-1, width) for each, chosen in zip(states, sides, strict=True)))
        for sides in members.values()
    )
