import pytest

import zxphase

TEMPLATE = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[1];
h q[2]; measure q[2] -> c[0]; rx(pi/4) q[1]; {} rx(pi/4) q[1]; rx(0.3) q[1]; cx q[1],q[0];"""


def circuit(gates):
    return zxphase.loads(TEMPLATE.format("".join(f"if(c==1) {gate};" for gate in gates.split(";"))))


@pytest.mark.parametrize(
    ("plain", "spelled", "wrong"),
    [
        ("x q[1]", "u3(pi,0,pi) q[1]", "u3(pi,0,0) q[1]"),
        ("rx(0.4) q[1]", "u3(0.4,-pi/2,pi/2) q[1]", "u3(0.4,pi/2,-pi/2) q[1]"),
        ("cx q[0],q[1]", "h q[1]; cz q[0],q[1]; h q[1]", "h q[0]; cz q[0],q[1]; h q[0]"),
    ],
)
def test_a_conditioned_gate_may_be_spelled_with_gates_that_commute_less(plain, spelled, wrong):
    assert zxphase.verify(circuit(plain), circuit(spelled)).verdict == "equal"
    assert zxphase.verify(circuit(plain), circuit(wrong)).verdict == "different"
