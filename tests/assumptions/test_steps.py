"""What each assumption saves, judged by state vectors, and that each kind of link catches a broken step."""

import random
from fractions import Fraction

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import StabilizerState, random_clifford

import zxphase
from tests.assumptions.judge import deviation
from zxphase.checks.links.edits import check_edits
from zxphase.core.chain import Check, Edit, Link, applied
from zxphase.core.controlled import phase
from zxphase.core.program import Op, Program
from zxphase.steps import simplify, states, zeros
from zxphase.synthesis.controls import clean
from zxphase.synthesis.controls.lowering import Style

FAST = {"effort": "fast", "jobs": 1}


def gates(circuit, arch="all", settings=None, **assumed):
    """The two-qubit gates of an output that is right, and that `verify` proves from its text."""
    result = zxphase.optimize(circuit, arch, **FAST, **settings or {}, **assumed)
    assert deviation(circuit, result.to_qiskit(), **assumed) < 1e-7
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm()), **assumed).verdict == "equal"
    return result.after.two_qubit


def mcx(controls, idle):
    circuit = QuantumCircuit(controls + 1 + idle)
    circuit.mcx(list(range(controls)), controls)
    return circuit


def ring(qubits, layers, seed):
    circuit, rng = QuantumCircuit(qubits), random.Random(seed)
    for _ in range(layers):
        circuit.rx(0.6, range(qubits))
        for qubit in rng.sample(range(qubits), qubits):
            circuit.rzz(0.9, qubit, (qubit + 1) % qubits)
    return circuit


def clifford(qubits, seed=0):
    return random_clifford(qubits, seed=seed).to_circuit()


@pytest.mark.parametrize("idle", [1, 2, 3])
def test_a_clean_ancilla_gives_six_gates_a_control(idle):
    assert gates(mcx(5, idle), zero=range(6, 6 + idle)) <= 6 * 5 - 6 < gates(mcx(5, idle))


def test_only_named_idle_qubits_are_clean():
    assert gates(mcx(5, 2), zero="spare") == gates(mcx(5, 2))


def test_spare_qubits_are_clean():
    circuit = QuantumCircuit(6)
    circuit.mcp(0.3, list(range(5)), 5)
    assert gates(circuit, "grid:3x3", zero="spare") < 0.7 * gates(circuit, "grid:3x3")


@pytest.mark.parametrize("spoiled", [False, True])
def test_a_reset_qubit_is_clean_until_a_gate_touches_it(spoiled):
    circuit = QuantumCircuit(7)
    circuit.reset(6)
    if spoiled:
        circuit.h(6)
    assert (gates(circuit.compose(mcx(5, 1))) <= 24) != spoiled


def test_routing_moves_through_zeros_for_less():
    circuit = QuantumCircuit(2)
    circuit.rzz(0.3, 0, 1)
    circuit.rx(0.4, [0, 1])
    circuit.rzz(0.5, 0, 1)
    fixed = {"layout": [0, 4]}
    assert gates(circuit, "line:5", fixed, zero="spare") <= 10 < gates(circuit, "line:5", fixed)


def test_toffolis_on_constants_vanish():
    circuit = QuantumCircuit(5)
    circuit.x([0, 1])
    for wires in (0, 1, 2), (2, 3, 4), (2, 0, 3), (3, 1, 0):
        circuit.ccx(*wires)
    assert gates(circuit, zero=[0, 1, 2, 3]) == 0


def tree_terms():
    circuit = QuantumCircuit(5)
    circuit.h(range(5))
    for pair in (0, 1), (2, 1), (2, 3), (4, 2):
        circuit.rzz(0.3, *pair)
    return circuit


def test_terms_along_a_tree_of_plus_states_take_one_gate():
    assert gates(tree_terms(), zero="all") == 4


@pytest.mark.parametrize("arch", ["all", "line:8", "grid:2x4"])
def test_a_clifford_on_zeros_is_a_state(arch):
    assert gates(clifford(8), arch, zero="all") < 0.65 * gates(clifford(8), arch)


@pytest.mark.parametrize(("arch", "layout"), [("line:30", "auto"), ("grid:5x6", list(range(30)))])
def test_ghz_follows_the_device(arch, layout):
    circuit = QuantumCircuit(30)
    circuit.h(0)
    circuit.cx(0, range(1, 30))
    result = zxphase.optimize(circuit, arch, layout=layout, zero="all", **FAST)
    assert result.after.two_qubit == 29
    assert StabilizerState(result.to_qiskit()).equiv(StabilizerState(circuit))


def test_a_state_wider_than_a_word():
    circuit, rng = QuantumCircuit(70), random.Random(0)
    for _ in range(300):
        getattr(circuit, rng.choice("hs"))(rng.randrange(70))
        circuit.cx(*rng.sample(range(70), 2))
    circuit = circuit.repeat(4).decompose()
    result = zxphase.optimize(circuit, zero="all", **FAST)
    assert result.after.two_qubit < 70**2 / 6
    assert StabilizerState(result.to_qiskit()).equiv(StabilizerState(circuit))


@pytest.mark.parametrize("seed", range(3))
def test_the_light_cone_does_not_depend_on_the_order_of_commuting_gates(seed):
    assert gates(ring(8, 2, seed), observables=["IIIZIIII"]) <= 4


def test_a_whole_gate_outside_the_cone_goes_and_borrows_nothing():
    circuit = QuantumCircuit(6, 2).compose(mcx(5, 0))
    circuit.measure([0, 1], [0, 1])
    assert gates(circuit, "line:8", outcomes=True) == 0
    assert gates(mcx(5, 0), observables=["ZIIIIX"]) == 0 < gates(mcx(5, 0), observables=["IIIIIZ"])


def without_a_pair_gate(ops):
    index = next(index for index, op in enumerate(ops) if op.needs_edge)
    return ops[:index] + ops[index + 1 :]


def with_a_flip(ops):
    return [Op("rx", (0,), (Fraction(1),)), *ops]


@pytest.mark.parametrize(
    ("step", "module", "name", "change", "circuit", "assumed"),
    [
        ("lower controls", clean, "on_clean_ancillas", lambda ops: ops[:-1], mcx(6, 2), {"zero": [7, 8]}),
        ("drop trivial gates", zeros, "without_trivial_gates", with_a_flip, tree_terms(), {"zero": "all"}),
        ("synthesise state", states, "complete_state", with_a_flip, clifford(8), {"zero": "all"}),
    ],
)
def test_a_broken_step_on_zeros_is_caught(monkeypatch, step, module, name, change, circuit, assumed):
    function = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: change(function(*given)))
    with pytest.raises(zxphase.SelfCheckError, match=f"the step '{step}'"):
        zxphase.optimize(circuit, **FAST, **assumed)


def test_routing_through_a_qubit_that_is_not_zero_is_caught(monkeypatch):
    circuit = QuantumCircuit(2)
    circuit.ry(0.4, [0, 1])
    circuit.cx(0, 1)
    function = zeros.without_trivial_gates

    def spoiled(ops, qubits, zero):
        return ops if qubits == 2 else without_a_pair_gate(function(ops, qubits, zero))

    monkeypatch.setattr(zeros, "without_trivial_gates", spoiled)
    with pytest.raises(zxphase.SelfCheckError, match="the step 'move through zeros'"):
        zxphase.optimize(circuit, "line:4", layout=[0, 3], zero="spare", **FAST)


def test_a_cone_that_is_too_small_is_caught(monkeypatch):
    function = simplify.within_light_cone

    def smaller(*given):
        return without_a_pair_gate(function(*given)[::-1])[::-1]

    monkeypatch.setattr(simplify, "within_light_cone", smaller)
    with pytest.raises(zxphase.SelfCheckError, match="the step 'drop unread gates'"):
        zxphase.optimize(ring(6, 3, 0), observables=["IIXIII"], **FAST)


@pytest.mark.parametrize(
    ("earlier", "zero", "is_clean"),
    [
        ([], [4], True),
        ([], [], False),
        ([Op("cx", (4, 0))], [4], True),
        ([Op("cx", (0, 4))], [4], False),
        ([Op("reset", (4,))], [], True),
        ([Op("reset", (4,), opaque=True)], [4], False),
    ],
)
def test_an_ancilla_must_be_known_to_be_zero(earlier, zero, is_clean):
    factor = phase(Fraction(1), 0, 1, 2, 3)
    edits = [*earlier, Edit([factor], clean.on_clean_ancillas(factor, [4], Style(ends=2, clean_top=3)))]
    link = Link(Check.CLEAN_GADGETS, Program(5, applied(edits)), edits)
    verdict, _ = check_edits(Program(5, [*earlier, factor]), link, 1e-7, zero)
    assert (verdict.verdict == "equal") == is_clean
