"""Verdicts on what other transpilers return."""

import random
from dataclasses import replace

import pytest
from qiskit import qasm2, transpile
from qiskit.transpiler import CouplingMap

import zxphase
from tests.checks.circuits import mutant, outcome_gap
from tests.judges import random_ops, to_qiskit
from zxphase.formats.reading import parse_program

HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[3];'


def transpiled_pair(seed, measured):
    circuit = to_qiskit(random_ops(seed, 4, 30), 4)
    if measured:
        circuit.measure_all()
    options = {
        "basis_gates": ["cz", "sx", "rz", "x"],
        "seed_transpiler": seed,
        "optimization_level": 1 + seed % 3,
    }
    done = transpile(circuit, coupling_map=CouplingMap.from_line(7), initial_layout=[0, 6, 3, 2], **options)
    initial, final = done.layout.initial_index_layout(filter_ancillas=True), done.layout.final_index_layout()
    result = replace(
        parse_program(qasm2.dumps(done)), initial_layout=tuple(initial), final_layout=tuple(final)
    )
    return parse_program(qasm2.dumps(circuit)), result


@pytest.mark.parametrize("seed", range(9))
def test_layouts_may_leave_out_spare_qubits_that_cz_swaps_move(seed):
    assert zxphase.verify(*transpiled_pair(seed, measured=False)).verdict == "equal"


@pytest.mark.parametrize("seed", range(9))
def test_outcomes_are_proved_and_agree_with_qiskit_on_mutants(seed):
    original, result = transpiled_pair(seed, measured=True)
    assert zxphase.verify(original, result, outcomes=True).verdict == "equal"
    rng = random.Random(seed)
    for changed in (mutant(result, rng) for _ in range(5)):
        gap = outcome_gap(original, changed)
        if gap is not None and gap > 1e-6:
            assert zxphase.verify(original, changed, outcomes=True).verdict != "equal"


def test_a_dropped_phase_before_a_measurement_points_to_outcomes():
    full, bare = (zxphase.loads(f"{HEADER} h q[0]; {gate} measure q -> c;") for gate in ("cz q[0],q[1];", ""))
    assert "--outcomes" in zxphase.verify(full, bare).detail
    assert zxphase.verify(full, bare, outcomes=True).verdict == "equal"


def test_an_elided_swap_is_read_from_the_measurements():
    swapped = zxphase.loads(f"{HEADER} h q[0]; cx q[0],q[1]; swap q[1],q[2]; measure q -> c;")
    elided = (
        f"{HEADER} h q[0]; cx q[0],q[1]; measure q[0] -> c[0]; measure q[2] -> c[1]; measure q[1] -> c[2];"
    )
    outcome = zxphase.verify(swapped, zxphase.loads(elided))
    assert outcome.verdict == "equal" and "final measurements" in outcome.detail


@pytest.mark.parametrize(
    ("qubits", "verdict"), [("q[0],q[2],q[1]", "equal"), ("q[0],q[1],q[4]", "different")]
)
def test_a_wide_opaque_gate_needs_connected_qubits(qubits, verdict):
    circuit = zxphase.loads(f"OPENQASM 2.0; qreg q[5]; opaque box a,b,c; box {qubits};")
    assert zxphase.verify(circuit, circuit, arch="line:5").verdict == verdict


@pytest.mark.parametrize("gate", ["rzz(pi)", "cp(0)", "rxx(pi)"])
def test_a_gate_that_entangles_nothing_still_needs_an_edge(gate):
    circuit = zxphase.loads(f"{HEADER} {gate} q[0],q[2];")
    assert zxphase.verify(circuit, circuit, arch="line:3").verdict == "different"
    assert zxphase.optimize(circuit, "line:3", effort="fast").after.two_qubit == 0
