"""Measurements, resets, conditions and opaque gates. Each expected verdict follows from the physics."""

import pytest

import zxphase

HEADER = """OPENQASM 2.0; include "qelib1.inc";
opaque box(t) a, b; qreg q[{qubits}]; creg c[1]; creg d[1];
"""
M0, M1 = "measure q[0] -> c[0];", "measure q[1] -> d[0];"
SWAP = "swap q[0], q[1];"


def verdict(first, second, qubits=3):
    return zxphase.verify(*(zxphase.loads(HEADER.format(qubits=qubits) + s) for s in (first, second))).verdict


@pytest.mark.parametrize(
    "first, second",
    [
        (M0 + M1, M1 + M0),
        (M0 + "h q[1];", "h q[1];" + M0),
        (M0 + SWAP, SWAP + "measure q[1] -> c[0];"),
        ("t q[0];" + M0 + "t q[0];", "s q[0];" + M0),
        ("reset q[0]; reset q[1];", "reset q[1]; reset q[0];"),
        ("reset q[0]; t q[0];", SWAP + "reset q[1]; t q[1];" + SWAP),
        ("box(0.3) q[0], q[1]; t q[2];", "t q[2];" + SWAP + "box(0.1 + 0.2) q[1], q[0];" + SWAP),
        (M0 + "if (c == 1) x q[1]; if (c == 0) h q[2];", M0 + "if (c == 0) h q[2]; if (c == 1) x q[1];"),
        (M0 + "if (c == 1) h q[1];", M0 + "if (c == 1) u2(0, pi) q[1];"),
        (
            M0 + "if (c==1) cz q[1], q[2];",
            M0 + "if (c==1) h q[2]; if (c==1) cx q[1], q[2]; if (c==1) h q[2];",
        ),
        ("rx(0.3) q[0]; rz(pi/2) q[0];" + M0 + "reset q[0];", "u3(0.3, 0, pi/2) q[0];" + M0 + "reset q[0];"),
    ],
)
def test_equal_effects_are_proved(first, second):
    assert verdict(first, second) == "equal"


@pytest.mark.parametrize(
    "first, second",
    [
        (M0, ""),
        (M0, "measure q[1] -> c[0];"),
        (M0, "x q[0];" + M0 + "x q[0];"),
        ("h q[0];" + M0, M0 + "h q[0];"),
        (M0 + "measure q[1] -> c[0];", "measure q[1] -> c[0];" + M0),
        (M0 + "if (c == 1) x q[1];", "if (c == 1) x q[1];" + M0),
        (M0 + "if (c == 1) x q[1];", M0 + "if (c == 0) x q[1];"),
        (M0 + "if (c == 1) x q[1];", M0 + "x q[1];"),
        (M0 + "if (c == 1) reset q[1];", M0 + "reset q[1];"),
        ("x q[0]; reset q[0];", "reset q[0]; x q[0];"),
        ("reset q[0]; reset q[0];", ""),
        ("box(0.3) q[0], q[1];", "box(0.3) q[1], q[0];"),
        ("box(0.3) q[0], q[1];", "box(0.4) q[0], q[1];"),
        ("t q[0]; box(1) q[0], q[1];", "box(1) q[0], q[1]; t q[0];"),
    ],
)
def test_unequal_effects_are_found(first, second):
    assert verdict(first, second) == "different"


@pytest.mark.parametrize(
    "first, second",
    [("t q[0];" + M0, M0), ("h q[0]; reset q[0];", "reset q[0];"), ("if (c == 1) x q[0];", "")],
)
def test_gates_without_effect_are_not_called_a_difference(first, second):
    assert verdict(first, second) != "different"


def test_opaque_gates_are_matched_whole():
    assert (
        verdict("box(1) q[0], q[1]; box(1) q[2], q[3];", "box(1) q[0], q[3]; box(1) q[2], q[1];", 4)
        == "different"
    )


def test_a_wrong_measurement_is_found_at_any_width():
    chain = "h q;" + "".join(f"cx q[{k}], q[{k + 1}]; t q[{k}];" for k in range(49))
    assert verdict(chain + M0, chain + "x q[0];" + M0, 50) == "different"
