"""Each kind of link catches a step that is broken on purpose, and the phase is right at any width."""

import cmath
import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_unitary

import zxphase
from scripts.benchmarks.support import workloads
from tests.judges import borrowing_ladder, random_ops, random_t_layers, to_qiskit
from tests.rewrites import resynthesise_pairs, to_basis
from zxphase.api.pipeline import compiled
from zxphase.checks import chain as chain_checks
from zxphase.checks.chain import prove_chain
from zxphase.checks.links.edits import check_edits
from zxphase.checks.links.pairs import compare_pairs
from zxphase.checks.links.phase import phase_between
from zxphase.checks.verdict import Verification
from zxphase.core.chain import Chain, Check, Edit, Link, applied
from zxphase.core.controlled import kept_whole, phase
from zxphase.core.native import defined
from zxphase.core.program import Op, Program
from zxphase.devices.device import Device
from zxphase.formats.controls.builtins import BUILTINS
from zxphase.formats.reading import as_program
from zxphase.interop.qiskit_pass import ZxPhasePass
from zxphase.output import basis
from zxphase.runtime.workers import Workers
from zxphase.settings.options import Options
from zxphase.simplify import controls, fermions, kak
from zxphase.steps import blocks, fewest_t, merged_values, search, simplify
from zxphase.steps.job import Job
from zxphase.synthesis.controls import commutators, lowering

GENERAL = Program(3, random_ops(4, 2, 60) + random_ops(5, 3, 60))
TINY = Program(2, [*random_ops(1, 2, 10), Op("rz", (0,), (Fraction(1, 10**9),))])
CONTROLLED = "OPENQASM 3.0; qubit[8] q; ctrl(5) @ x q[0], q[1], q[2], q[3], q[4], q[5];"
T = Op("rz", (0,), (Fraction(1, 4),))


def spoil(monkeypatch, module, name, change):
    function = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: change(function(*given)))


def assert_caught(caplog, step, circuit, zero=None):
    """A link that is wrong is refused. One that is undecided leads to a weaker run."""
    try:
        zxphase.optimize(circuit, effort="fast", zero=zero)
        told = caplog.text
    except zxphase.SelfCheckError as error:
        told = str(error)
    assert f"the step '{step}'" in told


def refused(step, circuit, **options):
    with pytest.raises(zxphase.SelfCheckError, match=f"the step '{step}'"):
        zxphase.optimize(circuit, **{"effort": "fast", **options})


@pytest.mark.parametrize(
    "change", [lambda ops: ops[1:], lambda ops: [*ops, T._replace(qubits=ops[1].qubits[-1:])]]
)
def test_a_broken_multi_controlled_gate_is_caught(monkeypatch, change):
    right = zxphase.loads(CONTROLLED)
    monkeypatch.setattr(lowering, "_gadget", lowering._gadget.__wrapped__)  # no other test may see these
    spoil(monkeypatch, commutators, "gray_code", change)
    refused("lower controls", zxphase.loads(CONTROLLED))
    assert zxphase.verify(zxphase.loads(CONTROLLED), right).verdict == "unknown"


def test_a_broken_toffoli_is_caught(monkeypatch):
    lower = BUILTINS["ccx"].lower
    monkeypatch.setitem(BUILTINS, "ccx", BUILTINS["ccx"]._replace(lower=lambda *qubits: [T, *lower(*qubits)]))
    refused("read", zxphase.loads("qreg q[3]; ccx q[0], q[1], q[2];"))


def test_spending_too_much_is_caught(monkeypatch):
    nudge = Op("rx", (1,), (Fraction(1, 10**6),))
    spoil(monkeypatch, simplify, "approximate", lambda found: ([*found[0], nudge], found[1]))
    refused("spend tolerance", TINY)


@pytest.mark.parametrize(("module", "step"), [(merged_values, "merge values"), (fewest_t, "reduce T-count")])
def test_a_wrong_t_move_is_caught(monkeypatch, module, step):
    monkeypatch.setattr(module, "proved_equal", lambda *_: True)
    if module is merged_values:
        spoil(monkeypatch, module, "merged", lambda ops: [T, *ops])
        refused(step, Program(7, borrowing_ladder(4)), objective="t")
    else:
        spoil(monkeypatch, module, "emit", lambda found: ([T, *found[0]],))
        refused(step, Program(5, random_t_layers(0, 5)), objective="t")


def test_a_wrong_kak_block_is_caught(monkeypatch):
    spoil(monkeypatch, kak, "_shorter_run", lambda edit: edit and edit._replace(new=edit.new[::-1]))
    refused("shorten pairs", GENERAL)


@pytest.mark.parametrize("change", [lambda ops: [*ops, T], lambda ops: [*ops[:9], Op("h", (0,)), *ops[9:]]])
@pytest.mark.parametrize("zero", [None, "all"])
def test_wrong_free_fermions_are_caught(monkeypatch, caplog, change, zero):
    spoil(monkeypatch, fermions, "gaussian_state_gates" if zero else "rotation_gates", change)
    circuit = QuantumCircuit(13)
    circuit.x([0, 2, 4])
    assert_caught(caplog, "compress fermions", circuit.compose(workloads.trotter(workloads.XY, 13, 15)), zero)


@pytest.mark.parametrize("zero", [None, "all"])
def test_a_wrong_block_is_caught(monkeypatch, zero):
    spoil(monkeypatch, blocks, "resynthesised", lambda found: found._replace(ops=[*found.ops, T]))
    refused("synthesise blocks", Program(3, random_ops(1, 3, 200)), zero=zero)


def test_a_control_that_is_needed_is_caught(monkeypatch, caplog):
    spoil(monkeypatch, controls, "_freed", lambda freed: {*sorted(freed)[1:]})
    step = workloads.trotter(workloads.HEISENBERG, 6)
    assert_caught(caplog, "lower controls", workloads.controlled_powers(step, 1))


def test_a_wrong_search_is_caught(monkeypatch):
    spoil(monkeypatch, search, "emit", lambda found: ([*found[0], Op("h", (0,))], *found[1:]))
    refused("search", GENERAL, arch="line:3")


@pytest.mark.parametrize(
    "change",
    [
        lambda ops: [op for op in ops if op.name != "barrier"],
        lambda ops: sorted(ops, key=lambda op: op.name == "barrier"),
    ],
)
def test_a_barrier_that_is_lost_or_crossed_is_caught(monkeypatch, change):
    spoil(monkeypatch, search, "emit", lambda found: (change(found[0]), *found[1:]))
    refused("search", Program(3, [*GENERAL.ops, Op("barrier", (0, 1)), *GENERAL.ops]), arch="line:3")


def test_wrong_single_qubit_gates_are_caught(monkeypatch):
    spoil(monkeypatch, basis, "_spelled", lambda ops: ops[1:])
    refused("change basis", GENERAL, basis="ibm")
    refused("change basis", zxphase.loads("input float a; qubit q; h q; rx(a) q; t q;"), basis="ibm")
    spoil(monkeypatch, basis, "_merged", lambda ops: ops[1:])
    refused("merge runs", GENERAL)


def verdict_on(start, check, edits, tolerance=1e-7):
    chain = Chain(Program(9, start))
    return prove_chain(
        chain.then(Link(check, Program(9, applied(edits)), edits)), "auto", tolerance
    ).verdict.verdict


@pytest.mark.parametrize("edits", [[Op("h", (0,)), T], [Edit([T], [T])]])
def test_edits_must_make_up_the_step(edits):
    assert verdict_on([T, Op("h", (0,))], Check.MATRICES, edits) == "different"


def test_only_a_readers_gate_has_a_definition():
    gate = Op("cx", (0, 1))
    assert verdict_on([gate], Check.DEFINITIONS, [Edit([gate], [])]) == "different"
    (whole,) = Chain.of(as_program(zxphase.loads(CONTROLLED))).ops[1:-1]
    assert verdict_on([whole], Check.DEFINITIONS, [Edit([whole], whole.whole.lowered)]) == "equal"
    assert verdict_on([whole], Check.DEFINITIONS, [Edit([whole], whole.whole.lowered[1:])]) == "different"
    forged = kept_whole([phase(Fraction(1), 0, 1, 2)], [], is_definition=True)
    assert verdict_on([gate], Check.MATRICES, [Edit([gate], [forged])]) == "different"


@pytest.mark.parametrize("wires", [3, 8])
def test_wide_edits_get_the_callers_tolerance(wires):
    old = [*random_ops(wires, wires, 30), *(Op("h", (wire,)) for wire in range(wires))]
    edits = [Edit(old, [*old, Op("rx", (0,), (Fraction(1, 10**5),))])]
    assert [verdict_on(old, Check.MATRICES, edits, each) for each in (1e-4, 1e-6)] == ["equal", "different"]


@pytest.mark.parametrize("seed", range(8))
def test_runs_on_pairs_are_matched_with_their_phase_and_distance(seed):
    fences = [Op("measure", (1,), destination=("c", 0)), Op("barrier", (0, 1, 2))] * (seed % 2)
    first, second = random_ops(seed, 2, 40) + random_ops(seed, 3, 40), random_ops(seed + 9, 3, 40)
    nudged = [*to_basis(resynthesise_pairs(second), "rzz,rx,ry,rz"), Op("rx", (2,), (Fraction(1, 10**6),))]
    sides = [(first, second), (resynthesise_pairs(first), nudged)]
    programs = [Program(3, [*early, *fences, *late]) for early, late in sides]
    proof, lacking = compare_pairs(*programs, 1e-5)
    old, new = (exact_operator(Program(3, defined(early + late))) for early, late in sides)
    assert np.linalg.norm(old - cmath.exp(1j * lacking) * new, 2) <= proof.bound + 1e-12 < 2e-6
    assert compare_pairs(*programs, 1e-6) is None
    assert (
        compare_pairs(programs[0], replace(programs[1], ops=[Op("cx", (0, 2)), *programs[1].ops]), 0.5)
        is None
    )


def test_an_undecided_link_is_reported_with_the_weaker_run(monkeypatch, caplog):
    monkeypatch.setattr(chain_checks, "compare_pairs", lambda *_: None)
    monkeypatch.setattr(
        chain_checks,
        "check_edits",
        lambda before, *rest: (
            check_edits(before, *rest) if before.qubits != 3 else (Verification("unknown", ""), 0)
        ),
    )
    with caplog.at_level(logging.WARNING, "zxphase"):
        result = zxphase.optimize(GENERAL, effort="fast")
    assert result.verification.verdict == "equal" and "folding_only" in caplog.text
    assert [note.name for note in result.explanation.limits] == ["prove"]


def exact_operator(program):
    """With `u3` as its three rotations."""
    turns = ("rz", 2), ("ry", 0), ("rz", 1)
    parts = (
        [Op(n, op.qubits, (op.angles[k],)) for n, k in turns] if op.name == "u3" else [op]
        for op in program.ops
    )
    return Operator(to_qiskit([op for part in parts for op in part], program.qubits)).data


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["general", "t", "values"])
def test_the_chain_finds_the_global_phase(kind, seed):
    ops = {"general": random_ops(seed, 3, 80), "t": random_t_layers(seed, 5), "values": borrowing_ladder(4)}[
        kind
    ]
    program = Program(7, [*random_ops(seed, 4, 6), *ops])
    options = Options("fast", "balanced" if kind == "general" else "t", basis=[None, "u3"][seed % 2])
    job = Job(Device("all", 7), replace(options, keeps_phase=True), Workers(ThreadPoolExecutor(1), 0))
    job, proof = compiled(program, job)
    assert not job.explanation.limits
    assert np.allclose(
        cmath.exp(1j * proof.phase) * exact_operator(proof.chain.program), exact_operator(program)
    )


def test_no_phase_is_claimed_between_different_circuits():
    assert phase_between(Program(1, [T]), Program(1, [])) is None
    assert phase_between(Program(1, [Op("h", (0,))]), Program(1, [])) is None


@pytest.mark.parametrize("width", [14, 15, 40])
def test_the_pass_gains_as_much_at_any_width(width):
    circuit = QuantumCircuit(width)
    for index in range(3 * (width // 2)):
        circuit.unitary(random_unitary(4, seed=index), [index // 3 * 2, index // 3 * 2 + 1])
    circuit.h(width - 1)
    assert ZxPhasePass(effort="fast")(circuit.decompose()).count_ops()["cx"] == 3 * (width // 2)
