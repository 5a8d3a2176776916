"""The time of a fit on a line and on one core, beside Levenberg-Marquardt in plain NumPy.

The plain method fits the whole object at once, with a few gates more than the bound, in double precision.
"""

import argparse
import time
from itertools import count

import numpy as np
from qiskit.quantum_info import random_unitary

from scripts.benchmarks.support import harness
from zxphase.core.program import two_qubit_count
from zxphase.runtime.blas import one_blas_thread
from zxphase.settings.limits import Effort
from zxphase.synthesis.matrices.fitter import Fitter
from zxphase.synthesis.matrices.states import state_gates
from zxphase.synthesis.matrices.unitaries import unitary_gates

ACCURACY = 1e-11
CASES = {  # qubits, columns, and the gates of the plain method
    "unitary_3": (3, 8, 15),
    "unitary_4": (4, 16, 63),
    "unitary_5": (5, 32, 260),
    "state_5": (5, 1, 15),
    "state_7": (7, 1, 66),
    "state_8": (8, 1, 136),
}
X, Y, Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def brickwork(qubits, gates):
    """Rotations as (qubit, axis), and CZ gates as (first qubit, None). Middle edges come more often."""
    steps, middle = [(qubit, axis) for qubit in range(qubits) for axis in (Z, Y, Z)], qubits // 2
    for layer in count():
        for edge in (*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)):
            weight = min(edge + 1, qubits - 1 - edge)
            if (layer + 1) * weight // middle > layer * weight // middle:
                steps += [(edge, None), *((qubit, axis) for qubit in (edge, edge + 1) for axis in (X, Z))]
                if not (gates := gates - 1):
                    return steps


def on_qubit(gate, qubit, matrix):
    return (gate @ matrix.reshape(2**qubit, 2, -1)).reshape(matrix.shape)


def residual_and_slopes(steps, angles, goal, with_slopes):
    """Both are taken in the frame of the circuit's start."""
    (size, columns), slopes, angles = goal.shape, [], iter(angles)
    so_far = np.eye(size, dtype=complex)
    for qubit, axis in steps:
        if axis is None:
            so_far.reshape(2**qubit, 4, -1)[:, 3] *= -1
            continue
        if with_slopes:
            slopes.append(-0.5j * so_far.conj().T @ on_qubit(axis, qubit, so_far[:, :columns]))
        half = next(angles) / 2
        so_far = on_qubit(np.cos(half) * np.eye(2) - 1j * np.sin(half) * axis, qubit, so_far)
    reached, start = so_far.conj().T @ goal, np.eye(size, columns)
    gap = reached * np.exp(-1j * np.angle(np.trace(reached))) - start
    return gap.ravel().view(float), np.array([*slopes, 1j * start]).reshape(len(slopes) + 1, -1).view(float)


def plain_fit(goal, steps, rng, most_steps=400):
    """Whether it has converged."""
    angles, damping = rng.uniform(0, 2 * np.pi, sum(axis is not None for _, axis in steps)), 1.0
    for _ in range(most_steps):
        residual, slopes = residual_and_slopes(steps, angles, goal, True)
        if (error := np.linalg.norm(residual)) < ACCURACY:
            return True
        gram = slopes @ slopes.T
        for _ in range(12):
            step = np.linalg.solve(gram + (damping * error + 1e-12) * np.eye(len(gram)), slopes @ residual)[
                :-1
            ]
            if np.linalg.norm(residual_and_slopes(steps, angles + step, goal, False)[0]) < error:
                angles, damping = angles + step, damping / 3
                break
            damping *= 3
    return False


def our_gates(goal, qubits):
    fitter = Fitter(ACCURACY, Effort("default").fit_parameters, is_complete=False)
    if goal.shape[1] == 1:
        return two_qubit_count(state_gates(goal[:, 0], range(qubits), fitter))
    return two_qubit_count(unitary_gates(goal, range(qubits), fitter))


def timed(function, *arguments):
    began = time.process_time()
    return function(*arguments), time.process_time() - began


def main():
    parser = argparse.ArgumentParser("scripts/benchmark fits", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    ratios = []
    print(f"{'object':12}{'gates':>6}{'seconds':>9}{'plain gates':>13}{'seconds':>9}{'ratio':>8}")
    with one_blas_thread():
        our_gates(random_unitary(8, seed=0).data, 3)  # loads the kernels
        for name in parser.parse_args().only:
            qubits, columns, gates = CASES[name]
            goal = random_unitary(2**qubits, seed=1).data[:, :columns].copy()
            ours, seconds = timed(our_gates, goal, qubits)
            has_converged, plain = timed(plain_fit, goal, brickwork(qubits, gates), np.random.default_rng(0))
            ratios += [seconds / plain] * has_converged
            ratio = f"{seconds / plain:8.3f}" if has_converged else "  the plain fit has stalled"
            print(f"{name:12}{ours:6}{seconds:9.3f}{gates:13}{plain:9.3f}{ratio}", flush=True)
    print(f"time / plain NumPy: {harness.spread(ratios)}")


if __name__ == "__main__":
    main()
