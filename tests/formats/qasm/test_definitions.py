"""A file's own definition of a standard name counts."""

import pytest
from qiskit import qasm2
from qiskit.quantum_info import Operator

from tests.formats.judges import assert_same_up_to_phase, unitary
from zxphase.core.program import count
from zxphase.formats.reading import parse_program

BASICS = "OPENQASM 2.0; qreg q[3]; gate r(t) a { U(0,0,t) a; }"


@pytest.mark.parametrize(
    "body",
    [
        "gate rzz(t) a,b { CX a,b; r(2*t) b; CX a,b; } rzz(0.3) q[0],q[1];",
        "gate rzz(t) a,b { CX a,b; r(t) b; CX a,b; } rzz(0.3) q[0],q[1];",
        "gate p(t) a { r(-t) a; } gate g a { p(1) a; } g q[0];",
        "gate p(t) a { r(t*1.000000001) a; } p(500) q[0];",
        "gate p(t) a { r(t+(t/100000)^9) a; } p(100000) q[0];",
        "gate p(t) a { r(sqrt(t^2)) a; } p(-1) q[0];",
        "gate swap a,b { CX a,b; CX b,a; } swap q[0],q[1];",
        "gate cx a,b { CX b,a; } cx q[0],q[1];",
        "gate t a { r(0.7854) a; } t q[0];",
        "gate h a,b { CX a,b; } h q[0],q[1];",
    ],
)
def test_as_qiskits_strict_reader_takes_it(body):
    expected = Operator(qasm2.loads(BASICS + body, strict=True)).data
    assert_same_up_to_phase(unitary(parse_program(BASICS + body)), expected)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("gate cswap a,b,c { cx c,b; ccx a,b,c; cx c,b; } cswap q[0],q[1],q[2];", 7),
        ("gate rzz(t) a,b { cx a,b; u1(t) b; cx a,b; } gate g a,b { rzz(pi/2) a,b; } g q[0],q[1];", 1),
    ],
)
def test_an_equal_definition_gets_the_cheaper_circuit(text, cost):
    assert count(parse_program(BASICS + text)).two_qubit == cost


def test_a_fence_in_a_definition_stays():
    assert parse_program("qreg q[1]; gate id a { barrier a; } id q[0];").ops[0].name == "barrier"
