"""Whole circuits in a Clifford+T basis, judged by Qiskit's matrices and state vectors."""

import json
import math
import pickle
import random
from threading import Event

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, Pauli, random_clifford, random_unitary
from qiskit.synthesis import synth_qft_full

import zxphase
from tests.assumptions.judge import deviation, random_case
from zxphase.cli.main import main
from zxphase.core.program import Counts
from zxphase.errors import OptionError, SelfCheckError
from zxphase.simplify.equal_angles import adders
from zxphase.steps import rotations, words

GATES = {"h", "s", "sdg", "t", "tdg", "x", "y", "z", "cx"}
FENCES = {"measure", "reset", "barrier", "if_else"}
LEFT = []  # how many general rotations each run has left for its last step


def written(circuit, arch="all", **options):
    options = {"basis": "clifford+t", "tolerance": 1e-3, "effort": "fast", **options}
    return zxphase.optimize(circuit, arch, **options)


def names_in(circuit):
    blocks = (block for step in circuit.data if step.is_control_flow() for block in step.operation.blocks)
    return set(circuit.count_ops()).union(*map(names_in, blocks)) - FENCES


def judged(circuit, arch="all", gates=GATES, **options):
    result = written(circuit, arch, **options)
    output, bound, tolerance = result.to_qiskit(), result.verification.bound, options.get("tolerance", 1e-3)
    assert names_in(output) <= gates and result.after.rotations == 0 and bound <= tolerance
    assert not [note for note in result.explanation.limits if note.name == "prove"]
    assumed = {name: options[name] for name in ("zero", "outcomes", "observables") if name in options}
    assert deviation(circuit, output, **assumed) <= 2 * bound + 1e-11
    if arch == "all" and not assumed and FENCES.isdisjoint(circuit.count_ops()):
        phases = np.angle(
            np.linalg.eigvals(gap := Operator(circuit).adjoint().compose(output).data) / np.trace(gap)
        )
        assert 2 * math.sin(np.ptp(phases) / 4) <= bound + 1e-11
    verdict = zxphase.verify(circuit, zxphase.loads(result.to_qasm()), tolerance=tolerance, **assumed)
    assert verdict.verdict == "equal" and "set aside" not in verdict.detail
    return result


@pytest.fixture(autouse=True)
def count_the_words(monkeypatch):
    real = words.words_for
    monkeypatch.setattr(
        words, "words_for", lambda uses, *rest: LEFT.append(uses.total()) or real(uses, *rest)
    )


def ising(qubits, steps, edges):
    circuit = QuantumCircuit(qubits)
    for _ in range(steps):
        for edge in edges:
            circuit.rzz(0.4, *edge)
        circuit.rx(0.2, range(qubits))
    return circuit


def with_few_angles(seed):
    """Rotations about random Paulis by few angles, among Cliffords, T gates and fences."""
    rng = random.Random(seed)
    circuit = QuantumCircuit(qubits := rng.randint(3, 5), 2)
    angles = [0.3, -0.3, 0.3 + math.pi / 2, math.pi / 8, rng.random()][: rng.randint(1, 5)]
    for _ in range(rng.randint(2, 6)):
        kind, wire = rng.randrange(9), rng.randrange(qubits)
        if kind == 0:
            circuit.measure(wire, 0)
            with circuit.if_test((circuit.clbits[0], 1)):
                circuit.u(*(rng.random() for _ in range(3)), wire - 1)
                circuit.crz(0.3, wire - 1, wire - 2)
        elif kind == 1:
            circuit.reset(wire) if rng.random() < 0.5 else circuit.barrier(wire, wire - 1)
        elif kind == 2:
            circuit.compose(random_clifford(qubits, seed).to_circuit(), inplace=True)
        elif kind == 3:
            circuit.u(*(rng.random() for _ in range(3)), wire)
        axes = rng.choices("XYZ", k=qubits)
        for _ in range(rng.randint(1, 12)):
            string = "".join(axis if rng.random() < 0.4 else "I" for axis in axes)
            angle = math.pi / 4 if rng.random() < 0.1 else rng.choice(angles)
            circuit.compose(PauliEvolutionGate(Pauli(string), angle / 2).definition, inplace=True)
    return circuit


@pytest.mark.parametrize("seed", range(30))
def test_random_circuits_with_equal_angles(seed):
    judged(with_few_angles(seed), "line" if seed % 3 == 0 else "all", tolerance=10.0 ** -(2 + seed % 6))


@pytest.mark.parametrize("seed", range(16))
def test_random_circuits_under_assumptions_and_any_objective(seed):
    circuit, assumed = random_case(seed)
    judged(circuit, "line" if seed % 2 else "all", objective=[None, "count", "depth"][seed % 3], **assumed)


@pytest.mark.parametrize("basis", ["h,t,cx", "h,s,tdg,cz", "h,s,sdg,sx,t,tdg,cx"])
def test_a_list_of_gates(basis):
    judged(synth_qft_full(3), gates=set(basis.split(",")), basis=basis)


def test_a_device_with_error_rates():
    result = written(circuit := synth_qft_full(4), "fake_sherbrooke")
    verdict = zxphase.verify(circuit, result.circuit, arch="fake_sherbrooke", tolerance=1e-3)
    assert names_in(result.to_qiskit()) <= GATES and verdict.verdict == "equal"


def test_the_file_loads_in_the_strict_reader():
    result = written(synth_qft_full(4))
    counts = qasm2.loads(result.to_qasm(), strict=True).count_ops()
    assert set(counts) <= GATES and counts["t"] + counts["tdg"] == result.after.t_count


@pytest.mark.parametrize(("qubits", "left"), [(2, 2), (3, 2), (6, 4), (9, 4), (27, 8)])
def test_equal_rotations_merge_without_ancillas(qubits, left):
    (circuit := QuantumCircuit(qubits)).ry(0.3, range(qubits))
    result = judged(circuit) if qubits < 7 else written(circuit)
    assert LEFT[-1] == left and result.after.qubits == qubits


def test_dependent_rotations_merge_too():
    judged(ising(5, 1, [(a, b) for a in range(5) for b in range(a)]))
    assert LEFT[-1] <= 7 + 3  # of 10 and 5


def test_rotations_wait_for_others_of_their_angle():
    written(synth_qft_full(12), objective="count", tolerance=1e-6)
    written(synth_qft_full(12), tolerance=1e-6)
    assert LEFT[-1] < 0.85 * LEFT[-2]


def test_a_general_gate_costs_less_than_three_rotations():
    counts = []
    for seed in range(8):
        (circuit := QuantumCircuit(1)).unitary(random_unitary(2, seed), 0)
        counts.append(judged(circuit, tolerance=1e-8).after.t_count)
    assert np.mean(counts) < 8 * math.log2(3e8)


def test_a_long_run_has_at_most_three_angles_and_a_hidden_rotation_one():
    (circuit := QuantumCircuit(1)).h(0)
    for angle in range(1, 9):
        circuit.u(angle, angle / 3, angle / 7, 0)
    judged(circuit)
    assert LEFT[-1] <= 3
    (plain := QuantumCircuit(1)).rx(0.3, 0)
    plain.rz(0.5, 0)
    plain.h(0)
    (hidden := QuantumCircuit(1)).unitary(Operator(plain), 0)
    assert judged(hidden).after.t_count < 2 * 3.3 * math.log2(2e3) and LEFT[-1] <= 2


def test_a_fit_that_saves_cnots_but_adds_angles_loses():
    circuit = QuantumCircuit(3)
    for step in range(9):
        circuit.ccx(step % 3, (step + 1) % 3, (step + 2) % 3)
        circuit.h(step % 2)
    circuit.rz(0.3, 1)
    circuit.compose(circuit.copy(), inplace=True)
    judged(circuit)
    assert LEFT[-1] <= 2


def test_clifford_t_input_stays_exact_and_is_reduced():
    circuit = QuantumCircuit(4)
    for qubits in (0, 1, 2), (0, 1, 3):
        circuit.ccz(*qubits)
    result, plain = judged(circuit, tolerance=1e-9), zxphase.optimize(circuit, objective="t", effort="fast")
    assert result.after.t_count == plain.after.t_count < 8 and result.verification.bound < 1e-12


def test_a_smaller_tolerance_takes_more_t_gates():
    circuit = ising(4, 2, [(0, 1), (1, 2), (2, 3)])
    counts = [judged(circuit, tolerance=tolerance).after.t_count for tolerance in (1e-1, 1e-4, 1e-10)]
    assert counts[0] < counts[1] < counts[2]


def test_a_stopped_search_still_ends_in_the_basis_and_progress_only_rises():
    (stop := Event()).set()
    judged(synth_qft_full(4), stop=stop)
    circuit, shown = QuantumCircuit(40), []
    for qubit in range(40):
        circuit.rz(0.3 + qubit / 100, qubit)
    written(circuit, progress=lambda done, _: shown.append(done))
    assert shown == sorted(shown) and shown[-1] == 1 and any(0.75 < done < 1 for done in shown)


def test_a_symbol_is_refused_by_name():
    (circuit := QuantumCircuit(1)).rz(Parameter("gamma"), 0)
    with pytest.raises(OptionError, match="symbolic angle gamma"):
        written(circuit)


@pytest.mark.parametrize("tolerance", [0, 1e-15, 1e-12])
def test_a_tolerance_that_cannot_be_proved_is_refused_with_one_that_can(tolerance):
    with pytest.raises(OptionError, match="double precision") as caught:
        written(synth_qft_full(4), tolerance=tolerance)
    judged(synth_qft_full(4), tolerance=float(str(caught.value).split()[-1]))


@pytest.mark.parametrize("basis", ["h,s,cx", "t,s,cx", "h,t,rzz", "h,t"])
def test_a_list_that_is_not_universal_is_refused(basis):
    with pytest.raises(OptionError, match="not universal"):
        written(synth_qft_full(2), basis=basis)


def test_verify_needs_the_tolerance_and_notices_a_changed_word():
    text = written(circuit := synth_qft_full(4)).to_qasm()
    assert zxphase.verify(circuit, zxphase.loads(text), tolerance=1e-5).verdict != "equal"
    changed = zxphase.loads(text.replace("\nt ", "\ntdg ", 1))
    assert zxphase.verify(circuit, changed, tolerance=1e-3).verdict != "equal"


def test_the_check_catches_words_that_claim_too_little(monkeypatch):
    real = words.words_for
    monkeypatch.setattr(
        words,
        "words_for",
        lambda uses, tolerance, cores: (
            (angle, word._replace(distance=0.0)) for angle, word in real(uses, 5 * tolerance, cores)
        ),
    )
    with pytest.raises(SelfCheckError, match="write words"):
        written(synth_qft_full(4))


def test_the_check_catches_a_wrong_adder(monkeypatch):
    monkeypatch.setattr(adders, "_majority", adders._parity)
    with pytest.raises(SelfCheckError, match="shorten rotations"):
        written(ising(3, 1, []))


def test_the_check_catches_a_wrong_tilt(monkeypatch):
    real = rotations.as_tilt
    monkeypatch.setattr(rotations, "as_tilt", lambda op, tilt, _: (real(op, tilt, 0.05)[0], 0.0))
    (circuit := QuantumCircuit(1)).u(0.3, 0.5, 0.7, 0)
    with pytest.raises(SelfCheckError, match="shorten rotations"):
        written(circuit, tolerance=1e-6)


def test_general_rotations_are_counted_in_every_basis(tmp_path, capsys):
    (path := tmp_path / "in.qasm").write_text(
        "qreg q[2]; u3(0.1,pi/4,0.3) q[0]; cx q[0],q[1]; rx(pi/8) q[0];"
    )
    for basis, left in ("ibm", 3), ("rzz,rx,ry,rz", 3), ("clifford+t", 0):
        arguments = ["optimize", str(path), "--effort", "fast", "--basis", basis, "-o", str(tmp_path / "out")]
        assert main([*arguments, "--json"]) == 0
        report = json.loads(capsys.readouterr().out)
        assert (report["before"]["rotations"], report["after"]["rotations"]) == (3, left)
    assert main(arguments) == 0 and "general rotations" in capsys.readouterr().err
    assert main(["verify", str(path), str(tmp_path / "out")]) == 0


def test_counts_from_before_rotations_were_counted_still_open():
    vars(old := Counts(1, 2, 3, 4, 5)).pop("rotations")
    assert pickle.loads(pickle.dumps(old))["rotations"] == 0
