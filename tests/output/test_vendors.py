"""Rigetti's, Google's and IonQ's gates, and the number of pulses in any of them."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Gate, Parameter, library
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeFractionalBackend
from qiskit_ionq import ionq_gates

import zxphase
from tests.assumptions.judge import deviation, random_case
from tests.judges import random_ops, to_qiskit
from tests.output.test_native import assert_fits, assert_right
from zxphase.core.matrices import matrix_of
from zxphase.core.native import NATIVE_GATES
from zxphase.core.program import Op
from zxphase.costs.model import CostModel
from zxphase.devices.device import GateSet
from zxphase.devices.specs import resolve_device
from zxphase.interop.qiskit_plugin import generate_pass_manager
from zxphase.output.emit import emit
from zxphase.settings.options import basis_gates
from zxphase.simplify.fold import fold

BASES = [
    "gpi,gpi2,ms",
    "gpi,gpi2,zz",
    "gpi2,ms",
    "rz,gpi,gpi2,ms",
    "u3,sqrt_iswap",
    "r,sqrt_iswap",
    "rz,rxpi,rxpi2,iswap",
    "r,cz",
    "r,cx",
    "rz,h,cx",
    "rz,sx,x,cz",
    "rz,sx,x,cx",
    "rz,sx,x,ecr",
]
THETA = 0.2


def optimized(circuit, basis, arch="all", **options):
    return zxphase.optimize(circuit, arch, basis=basis, effort="fast", **options)


def runs_of(circuit, pulses):
    """The pulses between each two gates on several qubits, by wire."""
    runs = {qubit: [0] for qubit in circuit.qubits}
    for step in circuit.data:
        for qubit in step.qubits:
            runs[qubit] += [0] * (len(step.qubits) > 1)
            runs[qubit][-1] += step.name in pulses
    return runs.values()


@pytest.mark.parametrize(
    ("name", "angles"), [("gpi", [0.3]), ("gpi2", [-0.15]), ("ms", [0.3, -0.1, 0.2]), ("zz", [0.2])]
)
def test_ionqs_matrices_and_units(name, angles):
    theirs = Operator(getattr(ionq_gates, f"{name.upper()}Gate")(*angles).to_matrix()).reverse_qargs()
    gate = NATIVE_GATES[name]
    ours = matrix_of(
        gate.define(*(Fraction(2 * turns) for turns in angles), *range(gate.qubits)), gate.qubits
    )
    np.testing.assert_allclose(ours * np.exp(1j * math.pi * gate.phase), theirs.data, atol=1e-12)


def test_googles_matrix():
    ours = matrix_of(NATIVE_GATES["sqrt_iswap"].define(0, 1), 2)
    np.testing.assert_allclose(ours, Operator(library.iSwapGate().power(0.5)).data, atol=1e-12)


@pytest.mark.parametrize("basis", BASES)
def test_each_basis_is_kept_to(basis):
    for circuit in (
        random_circuit(4, 7, max_operands=3, seed=len(basis)),
        to_qiskit(random_ops(1, 3, 40, False), 3),
    ):
        written = assert_right(optimized(circuit, basis, "line"), circuit)
        assert set(written.count_ops()) <= set(basis.split(","))
        assert all(0 < step.params[-1] <= 0.25 for step in written.data if step.name in ("ms", "zz"))
        assert all(abs(step.params[0]) <= 1 for step in written.data if step.name.startswith("gpi"))


@pytest.mark.parametrize("seed", range(2 * len(BASES)))
def test_fences_and_conditions(seed):
    (circuit, _), basis = random_case(seed), BASES[seed % len(BASES)]
    result = optimized(circuit, basis, random.Random(seed).choice(["all", "line"]))
    assert deviation(circuit, result.to_qiskit()) < 1e-7 and "prove" not in [
        n.name for n in result.explanation.limits
    ]
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm())).verdict == "equal"


@pytest.mark.parametrize("basis", BASES)
def test_symbols_stay_bindable(basis):
    circuit, angle = random_circuit(3, 4, max_operands=2, seed=3), Parameter("a")
    circuit.rzz(angle, 0, 1)
    circuit.ry(2 * angle, 2)
    circuit.compose(random_circuit(3, 4, max_operands=2, seed=4), inplace=True)
    result = optimized(circuit, basis)
    bound = [each.assign_parameters([THETA]) for each in (circuit, result.to_qiskit())]
    assert Operator(bound[0]).equiv(Operator(bound[1]))
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm())).verdict == "equal"


@pytest.mark.parametrize("basis", ["rz,sx,x,cz", "rz,sx,x,cx", "r,cz"])
def test_general_blocks_take_no_more_pulses_than_qiskits(basis):
    circuit, pulses = library.quantum_volume(5, seed=0), ("sx", "x", "r")
    ours = assert_right(optimized(circuit, basis), circuit)
    theirs = transpile(circuit, basis_gates=basis.split(","), optimization_level=3)
    assert sum(map(sum, runs_of(ours, pulses))) <= sum(map(sum, runs_of(theirs, pulses)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("basis", "most"), [("rz,sx,x,cz", 2), ("rz,sx,x,ecr", 2), ("u3,cz", 1), ("rz,r,cz", 1)]
)
def test_no_run_is_longer_than_it_need_be(basis, most, seed):
    written = optimized(to_qiskit(random_ops(seed, 4, 120), 4), basis).to_qiskit()
    assert max(map(max, runs_of(written, ("sx", "x", "r", "u3")))) <= most


def test_without_rz_only_one_run_on_a_wire_takes_two_pulses():
    written = optimized(to_qiskit(random_ops(0, 4, 120), 4), "r,cz").to_qiskit()
    assert all(sum(max(0, pulses - 1) for pulses in runs) <= 1 for runs in runs_of(written, ("r",)))


def test_an_x_passes_a_cz():
    circuit = QuantumCircuit(2)
    circuit.x(0)
    circuit.cz(0, 1)
    circuit.ry(THETA, 0)
    assert sum(map(sum, runs_of(assert_right(optimized(circuit, "ibm-cz"), circuit), ("sx", "x")))) == 2


def test_multiples_of_pi_stay_exact():
    circuit = QuantumCircuit(3)
    for step, pair in enumerate([(0, 1), (1, 2), (2, 0), (0, 1)], 1):
        circuit.ry(step * math.pi / 5, pair[0])
        circuit.cx(*pair)
    for basis in "ibm", "ibm-cz", "r,cz":
        assert all(
            20 % angle.denominator == 0 for op in optimized(circuit, basis).program.ops for angle in op.angles
        )


@pytest.mark.parametrize(
    ("strengths", "gates"),
    [((0.5, 0.2, -0.1), 2), ((0.7, 0.7, 0), 2), ((0.4, 0.3, 0.2), 3), ((math.pi / 8, math.pi / 8, 0), 1)],
)
def test_a_block_takes_two_square_roots_of_iswap_if_one_strength_outweighs_the_rest(strengths, gates):
    circuit = QuantumCircuit(2)
    circuit.unitary(random_unitary(2, seed=1), [0])
    for rotate, strength in zip((circuit.rxx, circuit.ryy, circuit.rzz), strengths, strict=True):
        rotate(2 * strength, 0, 1)
    assert assert_right(optimized(circuit, "u3,sqrt_iswap"), circuit).count_ops()["sqrt_iswap"] == gates


@pytest.mark.parametrize(
    ("basis", "names"),
    [
        ("rx,ry,rz,h,cx", "rx ry rz cx"),
        ("u1,u2,u3,cx", "u3 cx"),
        ("u,cx,swap,ccx", "u cx"),
        ("h,t,tdg,cx,swap", "h t tdg cx"),
    ],
)
def test_a_list_may_name_more_than_is_needed(basis, names):
    circuit = to_qiskit(random_ops(2, 3, 30, False), 3)
    result = optimized(circuit, basis)
    for written in assert_right(result, circuit), qasm2.loads(result.to_qasm(), strict=True):
        assert set(written.count_ops()) <= set(names.split())


def target_with(*gates):
    target = Target(num_qubits=3)
    for gate in gates:
        places = [(0,), (1,), (2,)] if gate.num_qubits == 1 else [(0, 1), (1, 0), (1, 2), (2, 1)]
        target.add_instruction(gate, dict.fromkeys(places))
    return target


def toffoli():
    circuit = QuantumCircuit(3)
    circuit.ry(0.37, 1)
    circuit.ccx(0, 1, 2)
    circuit.cp(0.6, 0, 2)
    return circuit


A, B, C = map(Parameter, "abc")


@pytest.mark.parametrize(
    "gates",
    [
        (library.RZGate(A), library.RXGate(math.pi / 2), library.iSwapGate()),
        (Gate("gpi", 1, [A]), Gate("gpi2", 1, [A]), Gate("ms", 2, [A, B, C])),
        (Gate("gpi", 1, [A]), Gate("gpi2", 1, [A]), Gate("ms", 2, [A, B, 0.25])),
        (library.UGate(A, B, C), Gate("sqrt_iswap", 2, [])),
    ],
)
def test_a_vendors_target_takes_the_output(gates):
    target = target_with(*gates)
    assert_fits(assert_right(optimized(toffoli(), "native", target), toffoli()), target)


@pytest.mark.parametrize("name", ["zz", "other"])
def test_the_plugin_gains_on_a_gate_that_qiskit_lacks(name):
    class Coupling(Gate):
        def __init__(self, turns):
            super().__init__(name, 2, [turns])

        def _define(self):
            self.definition = QuantumCircuit(2)
            self.definition.rzz(math.tau * self.params[0], 0, 1)

    cz = QuantumCircuit(2, global_phase=-math.pi / 4)
    cz.append(Coupling(0.25), [0, 1])
    cz.rz(-math.pi / 2, [0, 1])
    known = SessionEquivalenceLibrary.get_entry(library.CZGate())
    SessionEquivalenceLibrary.add_equivalence(library.CZGate(), cz)
    try:
        target = target_with(library.UGate(A, B, C), Coupling(A))
        ours = generate_pass_manager(target, 1, seed_transpiler=0).run(toffoli())
        theirs = transpile(toffoli(), target=target, optimization_level=1, seed_transpiler=0)
    finally:
        SessionEquivalenceLibrary.set_entry(library.CZGate(), known)
    assert ours.count_ops()[name] < theirs.count_ops()[name] and Operator.from_circuit(ours) == Operator(
        toffoli()
    )


def test_a_native_rx_is_one_pulse():
    backend, circuit = FakeFractionalBackend(), QuantumCircuit(1)
    circuit.rx(THETA, 0)
    result = optimized(circuit, "native", backend)
    assert result.estimate.duration == pytest.approx(result.to_qiskit().estimate_duration(backend.target))


def test_a_qubit_that_waits_for_a_condition_is_placed_by_that():
    circuit = QuantumCircuit(2, 2)
    circuit.h([0, 1])
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.t(1)
    circuit.measure(1, 1)
    free, fixed = (optimized(circuit, "native", FakeFez(), layout=layout) for layout in ("auto", "identity"))
    assert free.estimate.errors < 0.6 * fixed.estimate.errors


@pytest.mark.parametrize(("basis", "pulse"), [("rz,sx,x,cz", "sx"), ("rz,r,cz", "r")])
@pytest.mark.parametrize("seed", range(5))
def test_the_race_counts_the_pulses_that_qiskit_writes(basis, pulse, seed):
    rng, ops = random.Random(seed), []
    for _ in range(30):
        pair = tuple(rng.sample(range(4), 2))
        for qubit in pair:
            names = rng.choice([(), ("h",), ("rz",), ("ry",), ("rx", "h"), ("ry", "rz", "rx")])
            ops += [Op(name, (qubit,), (Fraction(rng.random()),) * (name != "h")) for name in names]
        ops.append(Op("cz", pair))
    items, side_table = fold(ops, 4, 0)
    cost = CostModel("count", resolve_device("all", 4), side_table, gate_set=GateSet(basis_gates(basis)))
    counted = (cost.price(items) - cost.gates(items)) / cost.prices.pulse[0]

    as_cz = transpile(to_qiskit(emit(items, side_table)[0], 4), basis_gates=["u", "cz"], optimization_level=0)
    runs = PassManager(Optimize1qGatesDecomposition(["u"])).run(as_cz)
    tilts = [abs(math.cos(step.params[0])) for step in runs.data if step.name == "u"]
    assert counted == pytest.approx(
        sum(1 + (pulse == "sx" and tilt > 1e-9) for tilt in tilts if tilt < 1 - 1e-9)
    )


def test_the_azimuths_of_pulses_are_no_rotations():
    circuit = QuantumCircuit(2)
    for _ in range(4):
        circuit.ry(0.3, 0)
        circuit.rz(0.2, 0)
        circuit.cz(0, 1)
        circuit.h([0, 1])
    assert optimized(circuit, "r,cz", folding_only=True).after.rotations == 8
