"""Multi-controlled gates from every reader, lowered for the device. Qiskit judges the results."""

import pickle
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    InverseModifier,
    Parameter,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Operator
from qiskit.transpiler.passes import HighLevelSynthesis

import zxphase
from tests.judges import acts_alike
from zxphase.interop.qiskit_pass import ZxPhasePass


def subcircuit():
    body = QuantumCircuit(2, global_phase=0.4)
    body.h(0)
    body.cry(0.3, 0, 1)
    body.ecr(1, 0)
    return body.to_gate()


def annotated(gate, *modifiers):
    return AnnotatedOperation(gate, list(modifiers))


GATES = {
    "x": library.MCXGate(4, ctrl_state=5),
    "c3x": library.C3XGate(),
    "z": library.ZGate().control(4, annotated=False),
    "phase": library.MCPhaseGate(0.3, 4, ctrl_state=3),
    "ry": library.RYGate(0.9).control(4, ctrl_state=6, annotated=False),
    "u": library.UGate(0.1, 0.7, 1.9).control(3, annotated=False),
    "cu": annotated(library.CUGate(0.1, 0.7, 1.9, 0.5, ctrl_state=0), ControlModifier(2)),
    "swap": library.SwapGate().control(3, ctrl_state=1, annotated=False),
    "targets": library.MCMTGate(library.XGate(), 3, 2, ctrl_state=2),
    "subcircuit": subcircuit().control(3, ctrl_state=4, annotated=False),
    "annotated": annotated(
        library.SXGate(), ControlModifier(1, 0), InverseModifier(), PowerModifier(3), ControlModifier(3, 6)
    ),
    "root": annotated(library.YGate(), PowerModifier(0.5), ControlModifier(3)),
    "impostor": ControlledGate(
        "almost", 4, [], None, 3, library.RC3XGate().definition, base_gate=library.XGate()
    ),
}


def assert_right(circuit, result):
    judged = HighLevelSynthesis(qubits_initially_zero=False)(circuit)
    output = qasm2.loads(result.to_qasm())
    assert acts_alike(judged, output, result.initial_layout, result.final_layout)
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm())).verdict == "equal"
    assert not result.explanation.limits


@pytest.mark.parametrize("name", GATES)
def test_a_qiskit_gate_on_a_device_and_with_its_phase(name):
    circuit = QuantumCircuit(6)
    circuit.h(5)
    circuit.append(GATES[name], [4, 0, 3, 1, 2][: GATES[name].num_qubits])
    assert_right(circuit, zxphase.optimize(circuit, "line:8", effort="fast"))
    assert Operator(ZxPhasePass(effort="fast")(circuit)) == Operator(circuit)


def test_a_symbolic_gate_keeps_its_phase():
    angle, circuit = Parameter("a"), QuantumCircuit(6)
    circuit.mcp(2 * angle + 0.3, [0, 1, 2, 3], 4)
    circuit.append(library.RXGate(angle).control(3, annotated=True), [5, 1, 2, 0])
    done = ZxPhasePass(effort="fast")(circuit)
    assert Operator(done.assign_parameters([0.7])) == Operator(circuit.assign_parameters([0.7]))
    assert (
        zxphase.verify(circuit, zxphase.optimize(circuit, "line:7", effort="fast").to_qiskit()).verdict
        == "equal"
    )


@pytest.mark.parametrize("seed", range(10))
def test_random_neighbours(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(7)
    common = rng.sample(range(7), 5)
    for _ in range(7):
        qubits = common[: rng.randrange(3, 5)]
        qubits += rng.sample(sorted(set(range(7)) - set(qubits)), rng.choice([1, 1, 2]))
        gate = rng.choice(
            [library.XGate()] * 4 + [library.ZGate(), library.RZGate(0.4), library.PhaseGate(1.0)]
        )
        state = rng.choice([None, rng.randrange(2 ** (len(qubits) - 1))])
        circuit.append(gate.control(len(qubits) - 1, ctrl_state=state, annotated=False), qubits)
        if rng.random() < 0.4:
            getattr(circuit, rng.choice("xhst"))(rng.randrange(7))
    arch, layout = rng.choice([("all", None), ("grid:2x5", None), ("line:9", [8, 6, 5, 4, 2, 1, 0])])
    assert_right(circuit, zxphase.optimize(circuit, arch, layout=layout, effort="fast"))


CONTROLS = ", ".join(f"q[{k}]" for k in range(11))
NAMES = ",".join(f"x{k}" for k in range(11))
SPELLINGS = {
    "a.qasm": f"OPENQASM 3.0; qubit[11] q; negctrl(3) @ ctrl(7) @ x {CONTROLS};",
    "b.qasm": f"OPENQASM 3.0; qubit[11] q; gate g {NAMES} {{ ctrl(10) @ z {NAMES}; }} inv @ g {CONTROLS};",
    "c.tfc": f".v {NAMES}\nBEGIN\nt11 {NAMES}\nEND\n",
    "d.real": f".variables {NAMES.replace(',', ' ')}\n.begin\nt11 -{NAMES.replace(',', ' ')}\n.end\n",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_files_gate_borrows_the_devices_spare_qubits(name, tmp_path):
    (path := tmp_path / name).write_text(SPELLINGS[name])
    loaded = pickle.loads(pickle.dumps(zxphase.load(path)))
    result = zxphase.optimize(loaded, "heavy_hex:5", effort="fast")
    assert result.before.two_qubit == loaded.twoqubitcount() == 296 and result.after.two_qubit < 125
    assert zxphase.verify(path, zxphase.loads(result.to_qasm()), arch="heavy_hex:5").verdict == "equal"
    wrong = zxphase.loads(result.to_qasm().replace("\nt ", "\ntdg ", 1))
    assert zxphase.verify(path, wrong).verdict != "equal"


def test_an_edited_lowering_is_taken_as_it_stands():
    circuit = zxphase.loads("OPENQASM 3.0; qubit[6] q; ctrl(4) @ x q[0], q[1], q[2], q[3], q[4];")
    circuit.gates[7] = circuit.gates[8].copy()
    result = zxphase.optimize(circuit, effort="fast")
    assert np.isclose(abs(np.vdot(result.circuit.to_matrix(), circuit.to_matrix())), 2**6)


@pytest.mark.parametrize("body", ["box { GATE }", "bit c = measure q[5]; GATE"])
def test_nothing_is_borrowed_outside_a_box_or_after_a_measurement(body):
    text = "OPENQASM 3.0; qubit[6] q; h q[5];" + body.replace(
        "GATE", "ctrl(4) @ x q[0], q[1], q[2], q[3], q[4];"
    )
    result = zxphase.optimize(zxphase.loads(text), effort="fast")
    assert not any(5 in op.qubits and op.needs_edge for op in result.program.ops)


def test_a_conditioned_gate_is_proved():
    text = "OPENQASM 3.0; qubit[7] q; bit c = measure q[6]; if (c) ctrl(4) @ x q[0], q[1], q[2], q[3], q[4];"
    result = zxphase.optimize(zxphase.loads(text), "line:8", effort="fast")
    assert zxphase.verify(zxphase.loads(text), result.circuit).verdict == "equal"
    assert (
        qasm3.loads(
            result.to_qasm().replace("OPENQASM 2.0", "OPENQASM 3.0").replace("qelib1", "stdgates")
        ).num_qubits
        == 8
    )


def test_idle_qubits_are_borrowed_all_to_all():
    circuit = QuantumCircuit(15)
    circuit.mcx(list(range(8)), 8)
    assert zxphase.optimize(circuit, effort="fast").after.two_qubit <= 52


def test_clifford_t_stays_clifford_t():
    lines = [f"t5 {'-' * (k % 2)}a {'-' * (k // 2 % 2)}b {'-' * (k // 4)}c d e" for k in (0, 3, 5, 6, 7)]
    text = "\n".join([".variables a b c d e f g h i", ".begin", *lines, ".end"])
    ops = zxphase.optimize(zxphase.loads(text), effort="fast").program.ops
    assert {angle.denominator for op in ops for angle in op.angles} <= {1, 2, 4}


def test_neighbours_share_their_ladders():
    counter, table = QuantumCircuit(18), QuantumCircuit(8)
    for bit in range(9, 3, -1):
        counter.mcx(list(range(bit)), bit)
    for address in range(32):
        table.mcx(list(range(5)), 5 + address * address % 7 % 3, ctrl_state=address)
    alone = sum(8 * bit - 12 for bit in range(4, 10))
    assert zxphase.optimize(counter, effort="fast").after.two_qubit < 0.65 * alone
    assert zxphase.optimize(table, effort="fast").after.two_qubit <= 4 * 32
