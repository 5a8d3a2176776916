"""The plugin beside Qiskit's default stage, on IBM's snapshots and on random bases, levels and layouts."""

import os
import random
from dataclasses import replace

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ParameterVector
from qiskit.circuit.random import random_circuit
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

from tests.interop.snapshots import (
    assert_same_state,
    backend,
    dynamic_circuit,
    error_rates,
    expected_errors,
    outcomes,
    pair_count,
    placed,
    success,
)
from zxphase.interop import qiskit_pass
from zxphase.interop.qiskit_plugin import generate_pass_manager

SEEDS = int(os.environ.get("ZXPHASE_SEEDS", "12"))
BASES = [["rz", "sx", "x", pair] for pair in ("cx", "cz", "ecr", "rzz", "rxx", "iswap")] + [["u", "cx"], None]


@pytest.fixture(autouse=True)
def always_fast(monkeypatch):
    compiled = qiskit_pass.compiled
    monkeypatch.setattr(
        qiskit_pass,
        "compiled",
        lambda given, job, *rest: compiled(
            given, replace(job, options=replace(job.options, effort="fast")), *rest
        ),
    )


def both(circuit, ready=False, **options):
    options["seed_transpiler"] = 1
    if ready:
        return generate_pass_manager(**options).run(circuit), transpile(circuit, **options)
    return transpile(circuit, optimization_method="zxphase", **options), transpile(circuit, **options)


def drawn_options(rng, **options):
    options["optimization_level"] = rng.randrange(4)
    if rng.random() < 0.3:
        options["initial_layout"] = rng.sample(range(6), 5)
    return options


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_random_bases_levels_and_layouts(seed):
    rng, basis = random.Random(seed), BASES[seed % len(BASES)]
    options = drawn_options(rng, basis_gates=basis, coupling_map=CouplingMap.from_grid(2, 3))
    circuit = random_circuit(5, 4, max_operands=3, seed=seed)
    circuit.swap(0, 3)
    ours, theirs = both(circuit, rng.random() < 0.5, **options)
    assert_same_state(ours, circuit)
    assert pair_count(ours) <= pair_count(theirs)
    assert basis is None or set(ours.count_ops()) <= set(basis)
    assert all(qubits in options["coupling_map"] for _, qubits in placed(ours) if len(qubits) == 2)
    if "initial_layout" in options:
        assert ours.layout.initial_index_layout(filter_ancillas=True) == options["initial_layout"]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_control_flow_on_snapshots(seed):
    rng, device = random.Random(seed), backend(["Torino", "Sherbrooke", "Marrakesh"][seed % 3])
    circuit = dynamic_circuit(seed)
    ours, theirs = both(circuit, rng.random() < 0.5, **drawn_options(rng, backend=device))
    assert not is_isa_circuit(ours, device.target)
    np.testing.assert_allclose(outcomes(ours), outcomes(circuit), atol=1e-6)
    assert pair_count(ours) <= pair_count(theirs)
    assert sum(expected_errors(ours, device.target)) <= 1.02 * sum(expected_errors(theirs, device.target))
    assert [gate.label for gate in ours.data if gate.name == "barrier"] == ["kept"]


@pytest.mark.parametrize("ready", [False, True])
def test_a_wide_circuit_avoids_dead_couplers_and_beats_the_default(ready):
    torino, circuit = backend("Torino"), QuantumCircuit(51)
    for qubit in [*range(0, 50, 2), *range(46, -1, -2)]:
        circuit.ccx(qubit, qubit + 1, qubit + 2)
    circuit.measure_all()
    ours, theirs = both(circuit, ready, backend=torino, optimization_level=2)
    assert max(error_rates(ours, torino.target)) < 1 and not is_isa_circuit(ours, torino.target)
    assert success(ours, torino.target) > success(theirs, torino.target)
    assert pair_count(ours) <= pair_count(theirs)


@pytest.mark.parametrize("entangler", ["cx", "cz", "ecr"])
def test_a_routed_qft_is_found_again(entangler):
    circuit = QuantumCircuit(16)
    for high in range(16):
        circuit.h(high)
        for low in range(high + 1, 16):
            circuit.cp(np.pi / 2 ** (low - high), low, high)
    line = CouplingMap.from_line(16)
    ours, _ = both(circuit, coupling_map=line, basis_gates=["rz", "sx", entangler], optimization_level=1)
    assert pair_count(ours) < 16**2


@pytest.mark.parametrize("level", range(4))
def test_fractional_angles_stay_in_range(level):
    device, angles = backend("FractionalBackend"), ParameterVector("a", 2)
    circuit = random_circuit(4, 5, max_operands=3, seed=level)
    circuit.rzz(-2.0, 0, 3)
    circuit.rzz(angles[0], 0, 2)
    circuit.rx(0.3, range(4))
    circuit.rzz(1 - angles[1], 1, 3)
    options = {"backend": device, "optimization_level": level}
    ours, _ = both(circuit, translation_method="ibm_dynamic_and_fractional", **options)
    assert not is_isa_circuit(ours.assign_parameters([0.4, 0.3]), device.target)
    assert_same_state(ours.assign_parameters([0.4, 0.3]), circuit.assign_parameters([0.4, 0.3]))


@pytest.mark.parametrize("native", ["rzz", "rxx"])
def test_symbolic_rotations_are_written_as_one_gate(native):
    angles, circuit = ParameterVector("a", 4), QuantumCircuit(4)
    for index, name in enumerate(["rzz", "ryy", "rzx", "rxx"]):
        getattr(circuit, name)(2 * angles[index], index % 3, index % 3 + 1)
    ours, theirs = both(circuit, basis_gates=["rz", "sx", "x", native], optimization_level=1)
    assert pair_count(ours) == 4 <= pair_count(theirs)
    values = [0.1, 0.2, 0.3, 0.4]
    assert_same_state(ours.assign_parameters(values), circuit.assign_parameters(values))


@pytest.mark.parametrize("level", range(4))
def test_clifford_t_gains_at_every_level(level):
    basis, circuit = ["h", "t", "tdg", "s", "sdg", "cx"], QuantumCircuit(4)
    for qubits in (0, 1, 2), (2, 3, 0), (0, 1, 2):
        circuit.ccx(*qubits)
    ours, theirs = both(circuit, basis_gates=basis, optimization_level=level)
    assert set(ours.count_ops()) <= set(basis) and pair_count(ours) < pair_count(theirs)
    assert_same_state(ours, circuit)


def test_a_brickwork_that_fits_gets_no_deeper():
    rng, circuit = np.random.default_rng(0), QuantumCircuit(40)
    for layer in range(8):
        for qubit in range(40):
            circuit.ry(rng.uniform(0, 3), qubit)
        circuit.cz(range(layer % 2, 39, 2), range(layer % 2 + 1, 40, 2))
    ours, _ = both(circuit, backend=backend("Marrakesh"), optimization_level=2)
    assert ours.depth(lambda gate: len(gate.qubits) == 2) == 8


def test_a_worker_process_uses_one_thread(monkeypatch):
    jobs, compiled = [], qiskit_pass.compiled
    monkeypatch.setattr(
        qiskit_pass, "compiled", lambda *a, **k: jobs.append(a[1].options.jobs) or compiled(*a, **k)
    )
    circuit = random_circuit(3, 3, seed=0)
    qiskit_pass.ZxPhasePass()(circuit)
    monkeypatch.setattr(qiskit_pass, "parent_process", object)
    qiskit_pass.ZxPhasePass()(circuit)
    assert jobs == [None, 1]
