import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from pyzx.circuit import gates as zx
from pyzx.symbolic import Var, new_var
from qiskit.quantum_info import Operator

from tests.formats.judges import assert_same_up_to_phase, pyzx_unitary, qiskit_reads, radians, unitary
from zxphase.core.program import Op, count
from zxphase.errors import CircuitError
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.reading import as_program, load, loads, parse_program

A, B, C, HALF = Fraction(1, 3), Fraction(2, 5), Fraction(3, 7), Fraction(1, 2)
UNITARY_GATES = [
    *(kind(1) for kind in (zx.NOT, zx.Y, zx.Z, zx.HAD)),
    *(kind(1, adjoint) for kind in (zx.S, zx.T, zx.SX) for adjoint in (False, True)),
    *(kind(1, A) for kind in (zx.XPhase, zx.YPhase, zx.ZPhase)),
    *(kind(2, 0) for kind in (zx.CNOT, zx.CY, zx.CZ, zx.CHAD, zx.CSX, zx.XCX, zx.SWAP)),
    *(kind(2, 0, A) for kind in (zx.CRX, zx.CRY, zx.CRZ, zx.CPhase, zx.RXX, zx.RZZ)),
    *(kind(2, 0, 1) for kind in (zx.CCZ, zx.Tofolli, zx.CSWAP)),
    *(zx.ParityPhase(phase, 2, 0, 1) for phase in (A, HALF, -HALF, 1, 0)),
    zx.PhaseGadget(A, 0, 2),
    zx.CSX(2, 0, adjoint=True),
    zx.U2(1, A, B),
    zx.U3(1, A, B, C),
    zx.CU3(2, 0, A, B, C),
    zx.CU(2, 0, A, B, C, HALF),
    zx.FSim(2, 0, HALF, A),
]
if hasattr(zx, "PauliExponential"):  # from PyZX 0.10.9
    UNITARY_GATES += [zx.PauliExponential("XYZ", angle, 2, 0, 1) for angle in (A, -HALF)]


def circuit_of(*gates, qubits=3):
    circuit = pyzx.Circuit(qubits)
    circuit.gates = list(gates)
    return circuit


def random_clifford_t(seed):
    rng = random.Random(seed)
    kinds = [(zx.CNOT, 2), (zx.CZ, 2), (zx.XCX, 2), (zx.HAD, 1), (zx.T, 1), (zx.SX, 1)]
    return circuit_of(*(kind(*rng.sample(range(3), width)) for kind, width in rng.choices(kinds, k=20)))


@pytest.mark.parametrize("gate", UNITARY_GATES, ids=lambda gate: type(gate).__name__)
def test_each_gate_means_what_pyzx_says(gate):
    circuit = circuit_of(gate)
    program = as_program(circuit)
    assert_same_up_to_phase(unitary(program), pyzx_unitary(circuit))
    assert_same_up_to_phase(pyzx_unitary(loads(to_qasm(program))), pyzx_unitary(circuit))


def test_no_kind_of_gate_is_left_out():
    others = {zx.InitAncilla, zx.PostSelect, zx.DiscardBit, zx.Reset, zx.Measurement, zx.ConditionalGate}
    assert set(zx.gate_types.values()) - others == {type(gate) for gate in UNITARY_GATES}


def test_integer_float_and_numpy_arguments():
    program = as_program(circuit_of(zx.CRY(np.int64(0), 1, 1), zx.ZPhase(np.int64(2), np.float64(0.25))))
    expected = qiskit_reads('include "qelib1.inc"; qreg q[3]; cry(pi) q[0],q[1]; t q[2];')
    assert_same_up_to_phase(unitary(program), Operator(expected).data)
    assert program.ops[-1].angles == (Fraction(1, 4),)
    assert {type(qubit) for op in program.ops for qubit in op.qubits} == {int}


@pytest.mark.parametrize(
    "gate",
    [
        zx.HAD(3),
        zx.HAD(-1),
        zx.HAD("a"),
        zx.HAD([0]),
        zx.CNOT(1, 1),
        zx.CCZ(0, 1, 0),
        zx.ZPhase(0, math.nan),
        zx.ZPhase(0, "x"),
        zx.InitAncilla(0),
        zx.PostSelect(0),
        "h",
    ],
    ids=lambda gate: type(gate).__name__,
)
def test_bad_gates_are_refused_by_position(gate):
    with pytest.raises(CircuitError, match=r"^gate 1 "):
        as_program(circuit_of(zx.HAD(0), gate))


@pytest.mark.parametrize("version", [2, 3])
def test_pyzx_exports(version):
    circuit = circuit_of(*UNITARY_GATES[:32], zx.CSX(2, 0, adjoint=True))
    assert_same_up_to_phase(unitary(parse_program(circuit.to_qasm(version))), unitary(as_program(circuit)))


def test_a_loaded_circuit_keeps_everything_and_follows_edits():
    text = """// zxphase/1 final_layout: [1, 0]
        input float unused; input float a; qreg r[2]; creg spare[2]; creg c[2]; opaque o(t) x,y;
        rz(a) r[0]; barrier r; o(1) r[1],r[0]; measure r -> c; if(c==2) cx r[0],r[1]; if(c[1]) reset r[0];"""
    circuit, program = loads(text), parse_program(text)
    assert as_program(circuit) == as_program(pickle.loads(pickle.dumps(circuit))) == program
    edited = circuit.copy()
    edited.gates[0].target = 1
    edited.add_gate("HAD", 0)
    assert as_program(edited).ops == [program.ops[0]._replace(qubits=(1,)), *program.ops[1:], Op("h", (0,))]
    assert as_program(edited).cregs == program.cregs
    assert as_program(circuit) == program


def test_pyzx_draws_a_loaded_circuit():
    circuit = loads("qubit[2] q; bit[2] c; barrier q; c = measure q; if (!c[1]) x q[0];")
    assert circuit.to_graph().var_registry.vars() == {"c[0]", "c[1]"}


def test_a_variable_has_one_meaning_in_both_worlds():
    phase = loads("input float a; qubit q; rz(2*a) q;").gates[0].phase
    assert float(phase.substitute({Var("a"): 0.3}).terms[0][0]) * math.pi == pytest.approx(0.6)
    a, odd = new_var("a", False), new_var("b[0]", False)
    program = as_program(circuit_of(zx.ZPhase(0, a * a + odd + HALF), zx.ZPhase(0, a - a)))
    again = parse_program(to_qasm(program))
    assert again.ops == program.ops and again.ops[1].angles == (0,)
    assert radians(again.ops[0].angles[0], {"a": 0.5, "b[0]": 1}) == pytest.approx(1.75 * math.pi)


@pytest.mark.parametrize("rewrite", [None, pyzx.full_reduce, pyzx.simplify.spider_simp, pyzx.to_gh])
@pytest.mark.parametrize("seed", range(4))
def test_graphs_are_extracted_from_a_copy(seed, rewrite, tmp_path):
    circuit = random_clifford_t(seed)
    graph = circuit.to_graph()
    if rewrite:
        rewrite(graph)
    (tmp_path / "g.qgraph").write_text(before := graph.to_json())
    for program in (as_program(graph), as_program(load(tmp_path / "g.qgraph"))):
        assert_same_up_to_phase(unitary(program), pyzx_unitary(circuit))
        if rewrite in (None, pyzx.to_gh):
            assert count(program).two_qubit == circuit.twoqubitcount()
    assert graph.to_json() == before


def test_a_random_diagram_gives_its_own_map_or_an_error():
    rng = random.Random(1)
    refused = 0
    for seed in range(60):
        graph = random_clifford_t(seed).to_graph()
        spiders = [vertex for vertex in graph.vertices() if graph.type(vertex) != pyzx.VertexType.BOUNDARY]
        a, b = rng.sample(spiders, 2)
        if not graph.connected(a, b):
            graph.add_edge((a, b), rng.choice([pyzx.EdgeType.SIMPLE, pyzx.EdgeType.HADAMARD]))
        try:
            program = as_program(graph)
        except CircuitError as error:
            assert "no circuit can be extracted" in str(error)
            refused += 1
        else:
            assert_same_up_to_phase(unitary(program), pyzx_unitary(graph))
    assert 5 < refused < 55


@pytest.mark.parametrize(
    ("text", "loader"),
    [
        (".v a b c d\n.i a b\nBEGIN\nH a\ntof a b d\nT* b\nZ d a c\nswap a b\nEND\n", pyzx.Circuit.from_qc),
        (
            'Inputs: 0:Qbit, 1:Qbit\nQInit0(2) with nocontrol\nQGate["H"](0)\nQGate["T"]*(0) with nocontrol\n'
            'QGate["not"](2) with controls=[+0,-1] with nocontrol\nOutputs: 0:Qbit, 1:Qbit',
            pyzx.Circuit.from_quipper,
        ),
    ],
)
def test_formats_of_pyzx(text, loader):
    assert_same_up_to_phase(unitary(parse_program(text)), unitary(as_program(loader(text))))


def test_what_pyzx_would_skip_or_misread():
    quipper = parse_program('Inputs: 0:Qbit\nQRot["exp(-i%Z)",0.39269908169872414]*(0)\nOutputs: 0:Qbit')
    assert quipper.ops == [Op("rz", (0,), (Fraction(-1, 4),))]
    qsim = parse_program("2\n0 h 0\n1 cz 0 1\n2 x_1_2 1\n3 rz 0 0.3")
    assert qsim.ops == parse_program("qreg q[2]; h q[0]; cz q[0],q[1]; sx q[1]; rz(0.3) q[0];").ops
    assert parse_program(".v a\n.c 0\nBEGIN\nH\ta\nEND").qubits == 1


@pytest.mark.parametrize("theta", [0.4, math.pi / 2])
def test_fsim_of_any_angle(theta):
    cos, sin = math.cos(theta), -1j * math.sin(theta)
    expected = np.array([[1, 0, 0, 0], [0, cos, sin, 0], [0, sin, cos, 0], [0, 0, 0, np.exp(-0.7j)]])
    program = parse_program(f"2\n0 fs 0 1 {theta} 0.7")
    assert_same_up_to_phase(unitary(program), expected)
    assert count(program).two_qubit == 3


@pytest.mark.parametrize(
    "text",
    [
        ".v a\nBEGIN\nH b\nEND",
        ".v a\nBEGIN\ntof a a\nEND",
        "Inputs: 0:Qbit\n\nQMeas(0)\nOutputs: 0:Cbit",
        'Inputs: 0:Qbit, 1:Qbit\n\nQRot["exp(-i%Z)",0.1](0) with controls=[+1]\nOutputs: 0:Qbit',
        'Inputs: 0:Qbit, 1:Qbit\n\nQGate["X"](0) with controls=[+1]\nOutputs: 0:Qbit',
        "1\n0 h 0\n1 m 0",
        "1\n0 h 0\n1 h 1",
        '{"version": 2,\n\n oops}',
    ],
)
def test_other_formats_name_the_line(text):
    with pytest.raises(CircuitError, match=r"^file: line 3: "):
        parse_program(text, "file")
