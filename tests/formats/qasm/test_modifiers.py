import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator

from tests.formats.judges import HEADER, LEGACY, assert_same_up_to_phase, qiskit_reads, unitary
from zxphase.core.program import count
from zxphase.formats.reading import parse_program

HEADER_3 = 'OPENQASM 3.0; include "stdgates.inc";'


def operands(count):
    return ",".join(f"q[{k}]" for k in range(count))


def controlled(matrix, *values):
    """Under controls on the lowest qubits."""
    active = np.zeros(2 ** len(values))
    active[sum(value << k for k, value in enumerate(values))] = 1
    return np.kron(matrix, np.diag(active)) + np.kron(np.eye(len(matrix)), np.diag(1 - active))


def principal_power(matrix, exponent):
    values, vectors = np.linalg.eig(matrix)
    angles = np.where(abs(values + 1) < 1e-9, np.pi, np.angle(values))
    return vectors @ np.diag(np.exp(1j * exponent * angles)) @ np.linalg.inv(vectors)


@pytest.mark.parametrize("name", LEGACY)
def test_each_standard_gate_under_each_modifier(name):
    angles, width = LEGACY[name]
    call = f"{name}({','.join(['7.1', '-1.7', '0.3', '0.9'][:angles])})"
    matrix = Operator(qiskit_reads(f"{HEADER}qreg q[{width}]; {call} {operands(width)};")).data
    cases = {
        "inv": matrix.conj().T,
        "ctrl": controlled(matrix, 1),
        "negctrl @ pow(-2)": controlled(np.linalg.matrix_power(matrix, -2), 0),
    }
    if width <= 3:
        cases["ctrl @ negctrl"] = controlled(matrix, 1, 0)
    if name not in ("cu", "cu3", "rccx", "rc3x"):
        cases["ctrl @ pow(0.3)"] = controlled(principal_power(matrix, 0.3), 1)
        cases["pow(0.5) @ inv"] = principal_power(matrix.conj().T, 0.5)
        cases["inv @ pow(0.5)"] = principal_power(matrix, -0.5)
    for modifiers, expected in cases.items():
        qubits = len(expected).bit_length() - 1
        program = parse_program(f"qubit[{qubits}] q; {modifiers} @ {call} {operands(qubits)};")
        assert_same_up_to_phase(unitary(program), expected)


@pytest.mark.parametrize("seed", range(5))
def test_modifiers_within_definitions_as_qiskit_reads_them(seed):
    rng = random.Random(seed)

    def call(gates, wires):
        gate, width = rng.choice(gates)
        heads = [rng.choice(["inv", "pow(2)", "pow(-1)"])] * rng.randrange(2)
        heads += rng.choices(["ctrl", "negctrl"], k=(controls := rng.randint(0, min(len(wires) - width, 1))))
        return " @ ".join([*heads, gate]) + " " + ",".join(rng.sample(wires, width + controls)) + ";"

    inner = [("U(3, 1, 2)", 1), ("rz(1)", 1), ("sx", 1), ("h", 1), ("u2(1, 2)", 1), ("cp(0.5)", 2)]
    text = f"{HEADER_3} gate g a, b {{ gphase(0.4); {' '.join(call(inner, ['a', 'b']) for _ in range(3))} }}"
    text += "qubit[3] q; ctrl @ g q[2], q[0], q[1];"
    text += "".join(call([("g", 2), ("y", 1)], ["q[0]", "q[1]", "q[2]"]) for _ in range(3))
    assert_same_up_to_phase(unitary(parse_program(text)), Operator(qasm3.loads(text)).data)


def test_a_global_phase_under_a_control_is_a_gate():
    program = parse_program(
        "qubit[2] q; gphase(1); inv @ gphase(1); ctrl @ negctrl @ gphase(0.3) q[0], q[1];"
    )
    assert_same_up_to_phase(unitary(program), np.diag([1, np.exp(0.3j), 1, 1]))


def test_a_definition_keeps_its_phase_although_it_equals_a_standard_gate():
    program = parse_program("qubit[2] q; gate rz(t) a { p(t) a; } ctrl @ rz(0.3) q[0], q[1];")
    assert_same_up_to_phase(unitary(program), np.diag([1, 1, 1, np.exp(0.3j)]))


def test_symbolic_angles_under_modifiers():
    text = "qubit[3] q; ctrl(2) @ inv @ U(a, 2*a, 1) q[0], q[1], q[2]; negctrl @ pow(3) @ p(a) q[2], q[0];"
    expected = Operator(qasm3.loads(HEADER_3 + text.replace("2*a", "0.8").replace("(a", "(0.4"))).data
    assert_same_up_to_phase(unitary(parse_program("input float a;" + text), {"a": 0.4}), expected)


@pytest.mark.parametrize(
    ("call", "width", "cost"),
    [("ctrl @ x", 2, 1), ("ctrl(2) @ x", 3, 6), ("ctrl @ swap", 3, 7), ("ctrl @ pow(1024) @ p(1)", 2, 2)],
)
def test_modifiers_cost_no_more_than_the_named_gate(call, width, cost):
    assert count(parse_program(f"qubit[{width}] q; {call} {operands(width)};")).two_qubit == cost


def test_only_a_free_qubit_is_borrowed():
    call = f"ctrl(4) @ x {operands(5)};"
    expected = QuantumCircuit(6)
    expected.mcx([0, 1, 2, 3], 4)
    program = parse_program(f"qubit[6] q; {call}")
    assert_same_up_to_phase(unitary(program), Operator(expected).data)
    assert count(program).two_qubit == 20
    for later in f"{call} c = measure q[5]; {call}", f"c = measure q[0]; box {{ {call} }}":
        ops = parse_program(f"qubit[6] q; bit c; {later}").ops
        after = ops[[op.name for op in ops].index("measure") + 1 :]
        assert {qubit for op in after for qubit in op.qubits} == set(range(5))
