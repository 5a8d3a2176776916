"""Gate lists as Qiskit sees them, and random ones to show it."""

import math
import random
from fractions import Fraction

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from zxphase.core.program import Op


def operator(ops, qubits):
    circuit = QuantumCircuit(qubits)
    for op in ops:
        append = getattr(circuit, "u" if op.name == "u3" else op.name)
        append(*(float(angle) * math.pi for angle in op.angles), *op.qubits)
    return Operator(circuit)


def assert_same_unitary(first, second, qubits):
    product = (operator(first, qubits).adjoint() @ operator(second, qubits)).data
    assert np.abs(product - product[0, 0] * np.eye(2**qubits)).max() < 1e-11


def random_ops(seed, qubits, length, angles):
    """`angles` is a list to draw from, in which None stands for a fresh random one."""
    rng = random.Random(seed)
    ops = []
    for _ in range(length):
        name = rng.choice(["h", "rx", "ry", "rz", "u3"] + ["cx", "cx", "cz"] * (qubits > 1))
        drawn = rng.choices(angles, k={"r": 1, "u": 3}.get(name[0], 0))
        drawn = [Fraction(rng.uniform(-2, 2)) if angle is None else angle for angle in drawn]
        ops.append(Op(name, tuple(rng.sample(range(qubits), 2 if name[0] == "c" else 1)), tuple(drawn)))
    return ops


CLIFFORD = [Fraction(k, 2) for k in range(-2, 4)]
CLIFFORD_T = [Fraction(k, 4) for k in range(-4, 8)]
EIGHTHS = [Fraction(k, 8) for k in range(-8, 16)]
