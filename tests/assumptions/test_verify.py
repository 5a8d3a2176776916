"""`verify` assumes what it is given and no more, and says what would settle the rest."""

import pytest
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter
from qiskit.quantum_info import Pauli, SparseObservable, SparsePauliOp
from qiskit.transpiler import CouplingMap

import zxphase
from tests.assumptions.judge import mutant


def circuit_of(text, qubits=2):
    return zxphase.loads(f"qreg q[{qubits}]; creg c[1]; {text}")


@pytest.mark.parametrize(("idle", "edges"), [(1, None), (18, None), (2, CouplingMap.from_heavy_hex(5))])
def test_qiskits_default_lowering_of_twenty_controls(idle, edges):
    circuit = QuantumCircuit(QuantumRegister(21, "data"), QuantumRegister(idle, "anc"))
    circuit.ry(1.1, range(21))
    circuit.mcx(list(range(20)), 20)
    lowered = transpile(circuit, basis_gates=["cx", "rz", "sx", "x"], coupling_map=edges, seed_transpiler=0)
    assert zxphase.verify(circuit, lowered, zero="anc").verdict == "equal"
    if idle == 1:
        plain = zxphase.verify(circuit, lowered)
        assert plain.verdict != "equal"
        assert "--zero 21 proves" in plain.detail
        assert zxphase.verify(circuit, mutant(lowered, 1), zero="anc", method="exact").verdict != "equal"


@pytest.mark.parametrize("width", [2, 40])
@pytest.mark.parametrize(
    ("first", "second", "zero", "is_equal"),
    [
        ("cx q[0], q[1];", "", [0], True),
        ("cx q[0], q[1];", "", [1], False),
        ("x q[0]; cz q[0], q[1];", "x q[0];", [0], False),
        ("t q[0];", "", [0], True),
        ("cx q[0], q[1]; t q[1];", "t q[0]; cx q[0], q[1];", [1], True),
        ("x q[1]; cx q[0], q[1]; t q[1];", "x q[1]; t q[0]; cx q[0], q[1];", [1], False),
        ("rx(0.3) q[0]; t q[0];", "rx(0.3) q[0];", [0], False),
        ("measure q[0] -> c[0];", "x q[0]; measure q[0] -> c[0]; x q[0];", [0, 1], False),
        ("measure q[0] -> c[0]; h q[0];", "cz q[0], q[1]; measure q[0] -> c[0]; h q[0];", [0], True),
    ],
)
def test_small_facts_about_zeros(first, second, zero, is_equal, width):
    verdict = zxphase.verify(circuit_of(first, width), circuit_of(second, width), zero=zero)
    assert verdict.verdict == ("equal" if is_equal else "different")


def test_spare_qubits_must_end_in_zero():
    wider = circuit_of("cx q[0], q[1];")
    assert zxphase.verify(circuit_of("", 1), wider, zero="spare").verdict == "different"
    assert zxphase.verify(circuit_of("", 1), wider, zero="all").verdict == "equal"


def test_one_value_of_a_parameter_is_no_proof():
    first, second = QuantumCircuit(2), QuantumCircuit(2)
    first.crx(Parameter("a"), 0, 1)
    assert zxphase.verify(first, second, zero=[0]).verdict == "equal"
    assert zxphase.verify(first, second, zero=[1]).verdict == "different"


@pytest.mark.parametrize("make", [Pauli, SparsePauliOp, SparseObservable, lambda label: label[::-1]])
def test_qiskit_labels_run_the_other_way(make):
    first, second = circuit_of("cx q[0], q[1];"), circuit_of("")
    assert zxphase.verify(first, second, observables=make("IZ")).verdict == "equal"
    assert zxphase.verify(first, second, observables=[make("IZ"), make("ZI")]).verdict == "different"


def test_the_comments_give_a_hint_but_no_assumption(tmp_path):
    circuit, path = circuit_of("h q[0]; cx q[0], q[1]; rx(0.3) q[1];"), tmp_path / "out.qasm"
    path.write_text(zxphase.optimize(circuit, effort="fast", observables=["ZI"]).to_qasm())
    verdict = zxphase.verify(circuit, path)
    assert verdict.verdict == "different"
    assert "--observable ZI proves" in verdict.detail
    assert "proves" not in zxphase.verify(circuit_of("x q[0];"), path).detail


@pytest.mark.parametrize(
    ("assumed", "message"),
    [
        ({"zero": [2]}, "zero names qubit 2"),
        ({"zero": "anc"}, r"registers \(q\); not 'anc'"),
        ({"zero": True}, "not True"),
        ({"zero": "0,,1"}, "not ''"),
        ({"observables": ["ZZZ"]}, "has 3 qubits, but the circuit has 2"),
        ({"observables": ["zi"]}, "a string of I, X, Y and Z"),
        ({"observables": []}, "observables is empty"),
        ({"outcomes": "yes"}, "True or False"),
    ],
)
def test_bad_assumptions_are_named(assumed, message):
    for call in zxphase.optimize, lambda circuit, **given: zxphase.verify(circuit, circuit, **given):
        with pytest.raises(zxphase.OptionError, match=message):
            call(circuit_of(""), **assumed)


def test_tensors_take_no_assumptions():
    with pytest.raises(zxphase.OptionError, match="whole unitaries"):
        zxphase.optimize(circuit_of(""), zero="all", verify="tensor")
    with pytest.raises(zxphase.OptionError, match="whole unitaries"):
        zxphase.verify(circuit_of(""), circuit_of(""), method="tensor", zero="all")


def test_assumptions_follow_physical_qubits_onto_a_small_device():
    circuit = zxphase.loads("OPENQASM 3.0; h $5; cx $5, $9; cx $7, $9; rx(0.3) $7;")
    assumed = {"zero": [7], "observables": ["IIIIIIIIIZ"]}
    result = zxphase.optimize(circuit, "line:3", effort="fast", **assumed)
    assert result.after.two_qubit == 1
    assert zxphase.verify(circuit, result.circuit, **assumed).verdict == "equal"
