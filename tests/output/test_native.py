"""Native gates, judged by Qiskit's operators and by each target's own `instruction_supported`."""

import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import zxphase
from zxphase.core import native
from zxphase.core.matrices import matrix_of
from zxphase.core.program import Op
from zxphase.output import entanglers

qiskit = pytest.importorskip("qiskit")
from qiskit import QuantumCircuit, qasm2  # noqa: E402
from qiskit.circuit import Parameter, library  # noqa: E402
from qiskit.circuit.random import random_circuit  # noqa: E402
from qiskit.quantum_info import Operator  # noqa: E402
from qiskit.transpiler import CouplingMap, InstructionProperties, Target  # noqa: E402

STANDARD = library.get_standard_gate_name_mapping()
ONE_WAY = [(0, 1), (2, 1), (2, 3)]
TARGETS = {
    "directed cx": ("rz sx x cx", ONE_WAY),
    "directed ecr": ("rz sx x ecr", ONE_WAY),
    "ions": ("rx ry rxx", list(CouplingMap.from_full(4))),
    "iqm": ("r cz", [(0, 1), (2, 1), (3, 1)]),
    "iswap": ("rz rx iswap", ONE_WAY),
    "iswap and cz": ("rz rx iswap cz", ONE_WAY),
    "rzz": ("u rzz", ONE_WAY),
}


def target_of(names, edges):
    return Target.from_configuration([*names.split(), "measure"], 4, CouplingMap(edges))


def circuits():
    yield random_circuit(4, 6, max_operands=3, seed=1)
    toffolis = QuantumCircuit(4)
    for qubits in (0, 1, 2), (2, 3, 0), (1, 0, 3):
        toffolis.ccx(*qubits)
    yield toffolis
    yield library.quantum_volume(4, 3, seed=2)


def assert_fits(circuit, target):
    for gate in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
        assert target.instruction_supported(gate.name, qubits, parameters=gate.params), gate


def assert_right(result, circuit):
    written = result.to_qiskit()
    assert Operator.from_circuit(written).equiv(Operator(circuit), atol=1e-7)
    assert Operator(qasm2.loads(result.to_qasm(), strict=True)).equiv(Operator(written), atol=1e-7)
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm())).verdict == "equal"
    assert zxphase.verify(circuit, result.circuit).verdict == "equal"
    assert (result.after.two_qubit, result.after.gates) == (written.num_nonlocal_gates(), written.size())
    return written


@pytest.mark.parametrize("name", [name for name in native.NATIVE_GATES if name in STANDARD])
def test_definitions_are_qiskits_with_the_phase(name):
    gate = native.NATIVE_GATES[name]
    angles = [Fraction(2, 7), Fraction(-3, 5)][: gate.angles]
    theirs = Operator(STANDARD[name].base_class(*(math.pi * angle for angle in angles))).reverse_qargs()
    ours = matrix_of(gate.define(*angles, *range(gate.qubits)), gate.qubits)
    np.testing.assert_allclose(ours * np.exp(1j * math.pi * gate.phase), theirs.data, atol=1e-12)


@pytest.mark.parametrize("name", TARGETS)
def test_output_fits_the_target_as_it_stands(name):
    target = target_of(*TARGETS[name])
    for circuit in circuits():
        assert_fits(
            assert_right(zxphase.optimize(circuit, target, basis="native", effort="fast"), circuit), target
        )


@pytest.mark.parametrize(
    "singles", ["rz,sx", "rz,sx,x", "rz,rx", "rz,ry", "rx,ry", "ry,sx", "r", "r,rz", "u3", "u,rz", "rx,ry,rz"]
)
def test_every_universal_list(singles):
    rng = random.Random(singles)
    for pair in rng.sample(["cx", "cz", "ecr", "rzz", "rxx", "iswap"], 3):
        circuit = random_circuit(3, 6, max_operands=2, seed=rng.randrange(1000))
        written = assert_right(zxphase.optimize(circuit, basis=f"{pair},{singles}", effort="fast"), circuit)
        assert set(written.count_ops()) <= {pair, *singles.split(",")}


@pytest.mark.parametrize("backend", ["FakeSherbrooke", "FakeFractionalBackend"])
def test_ibm_snapshots(backend):
    backend = getattr(pytest.importorskip("qiskit_ibm_runtime.fake_provider"), backend)()
    circuit = random_circuit(4, 5, max_operands=2, seed=5)
    circuit.rzz(-2.0, 0, 3)
    result = zxphase.optimize(circuit, backend, basis="native", effort="fast")
    assert_fits(written := result.to_qiskit(), backend.target)
    assert all(0 <= gate.params[0] <= math.pi / 2 for gate in written.data if gate.name == "rzz")
    assert ("rzz" in written.count_ops()) == ("rzz" in backend.target)
    assert zxphase.verify(circuit, written).verdict == "equal"


@pytest.mark.skipif(not hasattr(Target, "has_angle_bounds"), reason="this Qiskit has no angle ranges")
@pytest.mark.parametrize("bounds", [(0, math.pi / 2), (-math.pi / 2, 0), (0, math.pi / 5)])
def test_angles_stay_in_the_stated_range(bounds):
    target = target_of("rz sx", [])
    edges = dict.fromkeys(ONE_WAY, InstructionProperties(error=0.01))
    target.add_instruction(library.RZZGate(Parameter("t")), edges, angle_bounds=[bounds])
    circuit = next(circuits())
    assert_fits(
        assert_right(zxphase.optimize(circuit, target, basis="native", effort="fast"), circuit), target
    )


@pytest.mark.parametrize("basis", ["rzz,r", "rxx,rx,ry", "iswap,rz,sx", "ecr,rz,sx"])
def test_symbols_and_conditions(basis):
    circuit, angles = QuantumCircuit(3, 1), [Parameter(name) for name in "ab"]
    circuit.rzz(angles[0], 0, 1)
    circuit.cry(angles[1], 2, 1)
    result = zxphase.optimize(circuit, basis=basis, effort="fast")
    assert result.after.two_qubit == (2 if basis[0] == "r" else 4)
    ours, theirs = (Operator(each.assign_parameters([0.3, 1.1])) for each in (result.to_qiskit(), circuit))
    assert ours.equiv(theirs)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cx(1, 2)
    result = zxphase.optimize(circuit, basis=basis, effort="fast")
    (block,) = result.to_qiskit().data[-1].operation.blocks
    assert set(block.count_ops()) <= set(basis.split(","))
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm())).verdict == "equal"


def test_the_search_counts_native_gates():
    layer = QuantumCircuit(5)
    for index, pair in enumerate(combinations(range(5), 2)):
        layer.rzz(0.1 + index / 7, *pair)
    assert zxphase.optimize(layer, basis="rzz,u", effort="fast").after.two_qubit == 10
    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    assert zxphase.optimize(toffoli, basis="rzz,u", effort="fast").after.two_qubit == 5
    chain = QuantumCircuit(4)
    for qubit in range(3):
        chain.cx(qubit, qubit + 1)
    assert zxphase.optimize(chain, "square:4", basis="iswap,u").after.two_qubit < 6  # two for each CNOT


def test_a_general_pair_takes_three_iswaps():
    circuit = library.quantum_volume(2, 1, seed=0)
    assert zxphase.optimize(circuit, basis="iswap,u", effort="fast").after.two_qubit == 3


def test_t_count_shows_through_r_gates_and_a_register_may_be_named_r():
    circuit = zxphase.loads("qreg r[2]; t r[0]; cx r[0],r[1]; h r[0]; t r[0];")
    result = zxphase.optimize(circuit, basis="r,cz", effort="fast")
    assert result.after.t_count == 2
    assert set(qasm2.loads(result.to_qasm(), strict=True).count_ops()) == {"r", "cz"}


def test_a_wrong_translation_is_caught(monkeypatch):
    monkeypatch.setattr(entanglers, "_both", lambda name, *angles: [Op(name, (0,), angles)])
    with pytest.raises(zxphase.SelfCheckError, match="change basis"):
        zxphase.optimize(next(circuits()), basis="rxx,u", effort="fast")


@pytest.mark.parametrize(
    ("basis", "arch", "cause"),
    [
        ("native", "line:3", "names its gates"),
        ("rz,sx", "all", "two-qubit gates"),
        ("cx,rz,x", "all", "single-qubit gates must include"),
        ("cx,rz,sq", "all", "not 'sq'"),
        ("native", target_of("h t cx", ONE_WAY), "cannot write the gates"),
    ],
)
def test_a_basis_that_cannot_be_written_is_refused(basis, arch, cause):
    with pytest.raises(zxphase.ZxPhaseError, match=cause):
        zxphase.optimize(QuantumCircuit(2), arch, basis=basis)
