"""Decide small circuits by state vectors: on the inputs that are allowed, and for what is read."""

from collections.abc import Iterator

import numpy as np

from zxphase.checks.alignment import Pair
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.measurements import split_final_measurements
from zxphase.checks.simulation.dense import MOST_AMPLITUDES, MOST_UPDATES, Amplitudes, random_state
from zxphase.checks.simulation.runs import apply_matrix, gate_matrix
from zxphase.checks.verdict import Verification
from zxphase.core.angles import Symbolic
from zxphase.core.assumptions import Assumptions
from zxphase.core.program import Op

_PAULIS = {"X": np.array([[0, 1], [1, 0]]), "Y": np.array([[0, -1j], [1j, 0]]), "Z": np.diag([1, -1])}


def compare_reads(pair: Pair, assumed: Assumptions, tolerance: float) -> Verification | None:
    """A random input may tell them apart, and a basis of the inputs prove them equal."""
    (first, bits), (second, other_bits) = map(split_final_measurements, pair[:2])
    ops = first + second
    if not all(op.is_gate for op in ops) or (bits.keys() != other_bits.keys() and assumed.outcomes):
        return None
    if bits != other_bits and not assumed.reads_part:
        return None
    paulis = assumed.observed()
    used = {q for op in pair.first + pair.second for q in op.qubits}.union(*paulis)
    axis_of = {qubit: axis for axis, qubit in enumerate(sorted(used))}
    zero, budget = set(assumed.zero_qubits(pair.qubits)), ErrorBudget(tolerance)
    shape = tuple(1 if qubit in zero else 2 for qubit in axis_of)
    inputs, most = 2 ** shape.count(2), min(MOST_AMPLITUDES, MOST_UPDATES // max(len(ops), 1))

    def operators(
        body: list[Op], measured: dict[tuple[str, int], int], columns: Amplitudes
    ) -> Iterator[Amplitudes]:
        """The output states, or else what each read comes to between the inputs."""
        states = np.zeros((2,) * len(shape) + columns.shape[1:], complex)
        states[tuple(map(slice, shape))] = columns.reshape(*shape, -1)
        for op in body:
            states = apply_matrix(gate_matrix(op), tuple(axis_of[q] for q in op.qubits), states)
        flat = states.reshape(-1, columns.shape[1])
        if not assumed.reads_part:
            yield flat
        if assumed.outcomes:
            axes = [axis_of[measured[bit]] for bit in sorted(measured)]
            parts = np.moveaxis(states, axes, range(len(axes))).reshape(2 ** len(axes), -1, columns.shape[1])
            yield parts.conj().transpose(0, 2, 1) @ parts
        for pauli in paulis:
            turned = states
            for qubit, letter in pauli.items():
                is_erased = letter != "Z" and qubit in measured.values()
                turned = apply_matrix(_PAULIS[letter] * (not is_erased), (axis_of[qubit],), turned)
            yield (flat.conj().T @ turned.reshape(flat.shape))[None]

    def distance(columns: Amplitudes) -> float:
        """A lower bound for one column, and an upper bound for a basis."""
        gaps = []
        sides = operators(first, bits, columns), operators(second, other_bits, columns)
        for one, other in zip(*sides, strict=True):
            if assumed.reads_part:  # a state that moves by d moves these by 2d at most
                gaps.append(np.linalg.norm(one - other, axis=(1, 2)).sum() / 2)
            else:
                gaps.append(np.linalg.norm(one - other * np.exp(1j * np.angle(np.vdot(other, one)))))
        return float(max(gaps, default=0.0))

    if 2 ** len(shape) > most:
        return None
    gap = distance(random_state(inputs, np.random.default_rng(0))[:, None])
    if verdict := budget.refutation("a random input that is allowed gives different results", gap, "states"):
        return verdict if assumed.reads_part or not bits else None  # measuring may hide the difference
    entries = inputs * max(2 ** len(shape), inputs * 2 ** len(bits))
    if entries > most or any(isinstance(angle, Symbolic) for op in ops for angle in op.angles):
        return None
    gap = gap if inputs == 1 else distance(np.eye(inputs, dtype=complex))
    return budget.proof("the results agree on a basis of the inputs", gap, "matrix")
