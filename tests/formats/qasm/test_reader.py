import math
import random
from fractions import Fraction

import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from tests.formats.judges import (
    HEADER,
    LEGACY,
    assert_same_up_to_phase,
    qiskit_reads,
    radians,
    random_expression,
    random_qasm,
    unitary,
)
from zxphase.core.program import Condition, Op, count
from zxphase.formats.reading import parse_program, read_program


def assert_means_what_qiskit_reads(text):
    assert_same_up_to_phase(unitary(parse_program(text)), Operator(qiskit_reads(text)).data)


def angle_of(expression):
    return parse_program(f"qreg q[1]; rz({expression}) q[0];").ops[0].angles[0]


@pytest.mark.parametrize("name", LEGACY)
def test_each_standard_gate(name):
    angles, qubits = LEGACY[name]
    operands = ",".join(f"q[{k}]" for k in random.Random(name).sample(range(qubits), qubits))
    special = ["0", "pi/2", "-pi/2", "pi", "-pi", "2*pi", "3*pi", "4*pi", "123456789012.5"] * (angles == 1)
    for arguments in [",".join(["0.3", "-1.7", "7.1", "0.9"][:angles]), *special]:
        assert_means_what_qiskit_reads(f"{HEADER}qreg q[{qubits}]; {name}({arguments}) {operands};")


@pytest.mark.parametrize(
    ("gate", "qubits", "expected"),
    [
        ("ch", 2, 1),
        ("cy", 2, 1),
        ("cp(pi)", 2, 1),
        ("rzz(pi/2)", 2, 1),
        ("rxx(pi)", 2, 2),
        ("cu3(1,2,3)", 2, 2),
        ("swap", 2, 3),
        ("rccx", 3, 3),
        ("ccx", 3, 6),
        ("cswap", 3, 7),
        ("rc3x", 4, 6),
        ("c3sqrtx", 4, 14),
        ("c4x", 5, 30),
    ],
)
def test_two_qubit_cost(gate, qubits, expected):
    operands = ",".join(f"q[{k}]" for k in range(qubits))
    assert count(parse_program(f"qreg q[{qubits}]; {gate} {operands};")).two_qubit == expected


@pytest.mark.parametrize("seed", range(25))
def test_random_files(seed):
    assert_means_what_qiskit_reads(random_qasm(random.Random(seed)))


def test_random_expressions_keep_double_precision():
    rng = random.Random(0)
    fixed = ["-2^2", "2^3^2", "2^-1*3", "+1", "1-2-3", "8/4/2", "pi*pi", "1/pi", "1/(1+pi)", "sqrt(2)", "0^0"]
    for expression in fixed + [random_expression(rng) for _ in range(300)]:
        [expected] = qiskit_reads(f"{HEADER}qreg q[1]; rz({expression}) q[0];").data[0].params
        assert radians(angle_of(expression)) == pytest.approx(expected, rel=1e-13, abs=1e-14), expression


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("pi/16384", "1/16384"),
        ("3*pi/7", "3/7"),
        ("pi/2^40", f"1/{2**40}"),
        ("pi/7-pi/11", "4/77"),
        ("pi*-0.25", "-1/4"),
        ("0.3333333333333333*pi", "1/3"),
        ("0.7853981633974483", "1/4"),
        ("pi*pi/pi", "1"),
    ],
)
def test_multiples_of_pi_are_exact(expression, expected):
    assert angle_of(expression) == Fraction(expected)


@pytest.mark.parametrize("value", [1e-6, 1e-30, math.pi / 4 + 1e-13])
def test_small_parts_are_not_rounded_away(value):
    assert radians(angle_of(repr(value))) == pytest.approx(value, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "body",
    [
        ";;h() q[0],; rz(1,) q[1];",
        "gate ccz a,b { cx a,b; } ccz q[0],q[1];",
        "gate input a { h a; } gate gphase(tau) a { rz(tau) a; } input q[0]; gphase(1) q[0];",
        "gate g(q,h) c { rx(q+h) c; } g(1,2) q;",
        "gate nothing a { } nothing q; u0(2) q; U(1,2,3) q[1]; CX q[1],q[0];",
        "qreg none[0]; h none; cx none,q[0]; barrier none;",
    ],
)
def test_corners_of_the_grammar(body):
    assert_means_what_qiskit_reads(f'include "qelib1.inc"; qreg q[2]; {body}')


def test_definitions_nest_deeper_than_python_recurses():
    chain = "".join(f"gate g{k + 1}(t) a {{ g{k}(t+pi) a; }}" for k in range(2000))
    program = parse_program(f"gate g0(t) a {{ rz(t) a; }} {chain} qreg q[1]; g2000(0) q[0];")
    assert program.ops == [Op("rz", (0,), (Fraction(2000),))]


def test_includes_are_found_beside_the_file(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "outer;.inc").write_text('include "inner.inc"; gate two a,b { one a; cx a,b; }')
    (tmp_path / "lib" / "inner.inc").write_text("gate one a { h a; }", encoding="utf-16")
    (tmp_path / "main.qasm").write_text('include "lib//outer;.inc"; qreg q[2]; two q[1],q[0];')
    assert read_program(tmp_path / "main.qasm").ops == [Op("h", (1,)), Op("cx", (1, 0))]


def test_fences_and_registers_are_kept():
    program = parse_program(
        """qreg a[1]; barrier; qreg b[2]; creg spare[3]; creg c[2]; opaque probe(t) x,y;
        barrier; measure b -> c; if (c == 2) cy a[0],b[1];
        if (c == 4) x a; reset b[0]; probe(pi) b[1],a[0];"""
    )
    when = Condition("c", 2)
    assert (program.qregs, program.cregs) == ((("a", 1), ("b", 2)), (("spare", 3), ("c", 2)))
    assert program.ops == [
        Op("barrier", (0,)),
        Op("barrier", (0, 1, 2)),
        Op("measure", (1,), destination=("c", 0)),
        Op("measure", (2,), destination=("c", 1)),
        Op("rz", (2,), (Fraction(-1, 2),), condition=when),
        Op("cx", (0, 2), condition=when),
        Op("rz", (2,), (Fraction(1, 2),), condition=when),
        Op("reset", (1,)),
        Op("probe", (2, 0), (Fraction(1),), opaque=True),
    ]


@pytest.mark.parametrize("seed", range(6))
def test_openqasm_3_from_qiskit(seed):
    circuit = random_circuit(4, 4, seed=seed)
    assert_same_up_to_phase(unitary(parse_program(qasm3.dumps(circuit))), Operator(circuit).data)


def test_inputs_keep_their_meaning():
    theta, b = Parameter("θ"), Parameter("b")
    circuit = QuantumCircuit(2)
    circuit.h(0)
    circuit.rzz(2 * theta + b * theta / 3 - 0.1, 0, 1)
    circuit.cry(b**2 + math.pi * theta, 1, 0)
    program = parse_program(qasm3.dumps(circuit))
    bindings = {"θ": 0.37, "b": -1.9}
    assert program.symbols == ("b", "θ")
    assert_same_up_to_phase(unitary(program, bindings), Operator(circuit.assign_parameters(bindings)).data)


def test_openqasm_3_branches_and_physical_qubits():
    program = parse_program(
        """OPENQASM 3.0; bit[2] c; bit flag; /* a; comment */ gphase(0.1);
        c[1] = measure $2; h $0;
        if (!c[1]) { h $0; cx $0, $1; } else { h $1; }
        if (flag) h $2; else h $0;
        if (c == 3) { c[0] = measure $0; }"""
    )
    assert program.qubits == 3
    assert [(op.name, op.qubits, op.condition) for op in program.ops] == [
        ("measure", (2,), None),
        ("h", (0,), None),
        ("h", (0,), ("c", 0, 1)),
        ("cx", (0, 1), ("c", 0, 1)),
        ("h", (1,), ("c", 1, 1)),
        ("h", (2,), ("flag", 1, None)),
        ("h", (0,), ("flag", 0, None)),
        ("measure", (0,), ("c", 3, None)),
    ]
