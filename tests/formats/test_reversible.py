""".qc, .tfc and .real, judged by what each gate does to bits."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_statevector

import zxphase
from tests.formats.judges import as_qiskit, assert_same_up_to_phase, unitary
from zxphase.core.program import count
from zxphase.errors import CircuitError
from zxphase.formats.reading import parse_program


def real(body):
    return (
        f"# a remark\n.version 1.0\n.numvars 4\n.variables a b c d\n.constants --01\n.begin\n{body}\n.end\n"
    )


def tfc(body):
    return f".v a,b,c,d\n.i a,b\n.o d\n.c 0,1\nBEGIN\n{body}\nEND\n"


def toffoli(controls, qubits):
    names = [f"x{k}" for k in range(qubits)]
    return parse_program(f".v {' '.join(names)}\nBEGIN\ntof {' '.join(names[: controls + 1])}\nEND")


@pytest.mark.parametrize(
    ("text", "action"),
    [
        (real("t1 a\nt2 -a b"), lambda a, b, c, d: (1 - a, b ^ a, c, d)),
        (real("t4 a -b d c"), lambda a, b, c, d: (a, b, c ^ (a and d and not b), d)),
        (real("f4 -a b c d"), lambda a, b, c, d: (a, b, d, c) if b > a else (a, b, c, d)),
        (real("p3 a b c"), lambda a, b, c, d: (a, a ^ b, c ^ a & b, d)),
        (real("p a b c\npi a b c\nf2 a d"), lambda a, b, c, d: (d, b, c, a)),
        (real("v b c\nt2 a b\nv+ b c\nt2 a b\nv2 a c"), lambda a, b, c, d: (a, b, c ^ a & b, d)),
        (tfc("t3 a,b',c"), lambda a, b, c, d: (a, b, c ^ (a > b), d)),
        (tfc("F3 d',a,b"), lambda a, b, c, d: (a, b, c, d) if d else (b, a, c, d)),
        (tfc("H d\nZ a' b c d\nH d"), lambda a, b, c, d: (a, b, c, d ^ (b and c and not a))),
    ],
)
def test_gates_permute_bits(text, action):
    expected = np.zeros((16, 16))
    for state in range(16):
        bits = action(*(state >> k & 1 for k in range(4)))
        expected[sum(bit << k for k, bit in enumerate(bits)), state] = 1
    assert_same_up_to_phase(unitary(parse_program(text)), expected)


@pytest.mark.parametrize(
    ("controls", "idle", "cost"),
    [
        (3, 0, 14),
        (3, 2, 14),
        (4, 0, 28),
        (4, 1, 20),
        (5, 0, 48),
        (5, 1, 28),
        (7, 1, 52),
        (7, 4, 44),
        (10, 0, 296),
    ],
)
def test_a_toffoli_of_any_size_needs_no_new_qubit(controls, idle, cost):
    qubits = controls + 1 + idle
    program = toffoli(controls, qubits)
    assert program.qubits == qubits and count(program).two_qubit <= cost
    state = random_statevector(2**qubits, seed=0)
    index = np.arange(2**qubits)
    flipped = index ^ (index % 2**controls == 2**controls - 1) << controls
    assert_same_up_to_phase(state.evolve(as_qiskit(program)).data, state.data[flipped])


def test_the_cost_grows_linearly_with_one_idle_qubit():
    assert count(toffoli(100, 102)).two_qubit <= 16 * 100
    assert count(toffoli(100, 200)).two_qubit == 8 * 100 - 12


@pytest.mark.parametrize(("name", "qubits"), [("c3x", 4), ("c4x", 5)])
def test_a_toffoli_equals_openqasms(name, qubits):
    call = f"qreg q[30]; {name} {','.join(f'q[{k}]' for k in range(qubits))};"
    assert zxphase.verify(toffoli(qubits - 1, 30), zxphase.loads(call)).verdict == "equal"


def test_the_gates_of_qc():
    expected = QuantumCircuit(4)
    for name, *qubits in (
        ("y", 0),
        ("s", 1),
        ("sdg", 2),
        ("t", 3),
        ("tdg", 0),
        ("ccz", 0, 1, 2),
        ("csx", 3, 0),
    ):
        getattr(expected, name)(*qubits)
    program = parse_program(tfc("Y a\nP b\nS* c\nT d\nT* a\nZd a b c\nV d a"))
    assert_same_up_to_phase(unitary(program), Operator(expected).data)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (real("t3 a b"), "line 7: gate 't3' acts on 3"),
        (real("t2 a -b"), "line 7: only a control"),
        (real("t2 a -a"), "line 7: only a control"),
        (real("t3 a -a b"), "line 7: a qubit is repeated"),
        (real("f1 a"), "line 7: .* too few"),
        (real("adder a b"), "line 7: gate 'adder'"),
        (real("t1 e"), "line 7: 'e' is not a declared"),
        (real("").replace("numvars 4", "numvars 5"), "line 6: '.numvars' is 5"),
        (real("").replace(".begin", ".module m\n.begin"), "line 6: '.module'"),
        (real("t1 a").replace(".end", ""), r"\.end is missing"),
        (tfc("T a b"), "line 6: gate 'T' on 2"),
        (tfc("t1 a") + "t1 b", "line 8: expected nothing after 'END'"),
    ],
)
def test_refusals_name_the_line(text, message):
    with pytest.raises(CircuitError, match=message):
        parse_program(text)


def test_names_in_a_legacy_code_page_are_not_merged():
    with pytest.raises(CircuitError, match=r"line 1: .*UTF-8"):
        zxphase.loads(".v é è\nBEGIN\nH é\nT è\nEND".encode("cp1252"))
