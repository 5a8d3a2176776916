import pytest

import zxphase
from zxphase.errors import DeviceError

TEXT = """OPENQASM 3.0; bit[2] c; h $125; cx $125, $7; t $7; cx $7, $60; cx $60, $125; cx $3, $60;
    c[0] = measure $60; c[1] = measure $3;"""
NARROW = """qubit[4] q; bit[2] c; h q[3]; cx q[3], q[1]; t q[1]; cx q[1], q[2]; cx q[2], q[3]; cx q[0], q[2];
    c[0] = measure q[2]; c[1] = measure q[0];"""


def test_four_of_126_qubits_fit_a_small_device():
    circuit = zxphase.loads(TEXT)
    written = zxphase.loads(zxphase.optimize(circuit, "line:5", effort="fast", jobs=1).to_qasm())
    assert (circuit.qubits, written.qubits) == (126, 5)
    for original in circuit, zxphase.loads(NARROW):
        assert zxphase.verify(original, written, arch="line:5").verdict == "equal"
    assert zxphase.verify(zxphase.loads(TEXT.replace("h $", "x $")), written).verdict == "different"
    with pytest.raises(DeviceError, match="has 4 qubits"):
        zxphase.optimize(circuit, "line:3")


def test_physical_qubits_keep_their_numbers_where_they_fit():
    circuit = zxphase.loads("OPENQASM 3.0; h $4; cx $4, $5;")
    assert zxphase.optimize(circuit, effort="fast", jobs=1).final_layout == list(range(6))
    assert zxphase.verify(circuit, circuit, arch="line:6").verdict == "equal"
    assert (
        zxphase.verify(circuit, circuit, arch=[(0, 1), (1, 2), (2, 3), (3, 4), (3, 5)]).verdict == "different"
    )
