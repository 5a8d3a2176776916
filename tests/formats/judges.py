"""Qiskit as the judge of what a text or a program means, and random texts to put to it."""

import math
import random

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Operator

from zxphase.core.angles import Symbolic

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
LEGACY = {
    gate.name: (gate.num_params, gate.num_qubits)
    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    if gate.name not in ("delay", "u0")
}


def qiskit_reads(text):
    return qasm2.loads(
        text,
        custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS,
        custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
    )


def radians(angle, bindings=None):
    if not isinstance(angle, Symbolic):
        return float(angle) * math.pi
    return sum(radians(c) * math.prod(bindings[name] ** n for name, n in names) for names, c in angle.terms)


def as_qiskit(program, bindings=None):
    circuit = QuantumCircuit(program.qubits)
    for op in program.ops:
        method = getattr(circuit, "u" if op.name == "u3" else op.name)
        method(*[radians(angle, bindings) for angle in op.angles], *op.qubits)
    return circuit


def unitary(program, bindings=None):
    """The program's matrix, in Qiskit's order of qubits."""
    return Operator(as_qiskit(program, bindings)).data


def pyzx_unitary(circuit_or_graph):
    """PyZX's matrix, scaled to be unitary, in Qiskit's order of qubits."""
    matrix = circuit_or_graph.to_matrix()
    return Operator(matrix / np.linalg.norm(matrix[:, 0])).reverse_qargs().data


def assert_same_up_to_phase(a, b, tolerance=1e-10):
    overlap = np.vdot(b, a)
    assert abs(overlap) > 0.5
    np.testing.assert_allclose(a, b * overlap / abs(overlap), atol=tolerance, rtol=0)


def random_expression(rng: random.Random, names=(), depth=3) -> str:
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["pi", "2", "3", "0.5", ".25", "1.", "1e-3", "1.5E+0", repr(rng.random()), *names])
    a, b = (random_expression(rng, names, depth - 1) for _ in range(2))
    forms = [f"{a}+{b}", f"{a} - {b}", f"{a}*{b}", f"({a})/3", f"{a}/pi", f"-{a}", f"sin({a})", f"atan({a})"]
    return rng.choice([*forms, f"-cos({a})^2", f"2^-cos({a})^2", f"ln(2+sin({a}))", f"({a})/exp(cos({b}))"])


def random_qasm(rng: random.Random) -> str:
    """A unitary file on five qubits, with nested definitions, broadcasts and odd spacing."""
    gates = dict(LEGACY)

    def gap():
        return rng.choice([" ", "\t", "\n", "  ", " // a; {comment\n"])

    def call(name, qubits, names=()):
        angles, width = gates[name]
        arguments = ",".join(random_expression(rng, names, 2) for _ in range(angles))
        head = f"{name}{gap()}({arguments})" if angles else name
        return f"{head}{gap()}{(',' + gap()).join(rng.sample(qubits, width))};{gap()}"

    text = HEADER + "qreg a[2];\nqreg b [ 2 ] ;\nqreg c[1];\n"
    for defined in ("g0", "g1"):
        narrow = [name for name, (_, width) in gates.items() if width <= 3]
        body = "".join(
            call(name, ["i", "j", "k"], ["x", "y"]) for name in [*rng.sample(narrow, 2), narrow[-1]]
        )
        text += f"gate {defined}(x, y) i, j, k{gap()}{{{body}}}\n"
        gates[defined] = (2, 3)
    for name in [*rng.sample(sorted(gates), 5), "g1"]:
        text += call(name, ["a[0]", "a[1]", "b[0]", "b [1]", "c[0]"])
    return text + call("crz", ["a", "b", "c[0]"]) + call("u2", ["a", "b"])
