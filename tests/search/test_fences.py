"""A fence stops its own wires alone."""

import random
from itertools import pairwise

import pytest
from qiskit import qasm2

import zxphase
from tests.judges import acts_alike, random_device, random_ops, random_t_layers, to_qiskit
from tests.search.support import gadget, problem_of, qft, random_gadgets, starts_of
from zxphase.core.program import Condition, Op, Program, Register
from zxphase.devices.specs import resolve_device
from zxphase.formats.reading import as_program
from zxphase.output.emit import emit
from zxphase.search.starts import STARTS
from zxphase.search.starts.regions import regions_on_device
from zxphase.settings.options import CHOICES


def with_fences_as_gates(ops):
    """Each fence as a generic unitary of its own, so that Qiskit can judge the circuit."""
    lowered = []
    for op in ops:
        angle = random.Random(repr(op._replace(qubits=()))).random()
        stand_in = [Op("u3", (qubit,), (angle + place, 0.5, 0.7)) for place, qubit in enumerate(op.qubits)]
        lowered += [op] if op.is_gate else [*stand_in, *(Op("cx", p) for p in pairwise(op.qubits)), *stand_in]
    return lowered


def fenced(seed, qubits=6):
    """A circuit that suits one start or another, with fences anywhere, and gates that cancel after some."""
    rng = random.Random(seed)
    ops = [
        lambda: random_ops(seed, qubits, 40),
        lambda: [op for op in random_ops(seed, qubits, 220) if not op.angles],
        lambda: random_gadgets(seed, qubits, 14, (2, 3, 4), "Z"),
        lambda: random_gadgets(seed, qubits, 36, (4, 5)),
        lambda: qft(list(range(qubits))),
        lambda: random_t_layers(seed, qubits, 1),
    ][seed % 6]()
    for number in range(rng.randint(1, 5)):
        wires, bit = tuple(rng.sample(range(qubits), rng.randint(1, qubits))), ("c", number)
        fence = rng.choice(
            [
                Op("barrier", wires),
                Op("measure", wires[:1], destination=bit),
                Op("reset", wires[:1]),
                Op("h", wires[:1], condition=Condition("c", 1, rng.randrange(5))),
            ]
        )
        place = rng.choice([0, len(ops), len(ops), rng.randrange(len(ops))])
        ops[place:place] = [fence, *[Op("cx", (wires[0], (wires[0] + 1) % qubits))] * rng.choice([0, 2])]
    return Program(qubits, ops, cregs=(Register("c", 5),))


def assert_keeps_the_fences(given, ops, initial, final):
    original, optimized = (to_qiskit(with_fences_as_gates(each), len(initial)) for each in (given.ops, ops))
    assert acts_alike(original, optimized, initial, final)


def test_every_start_keeps_every_fence():
    proposed = set()
    for seed in range(24):
        given, device = fenced(seed), resolve_device(["all", "line:6"][seed // 6 % 2], 6)
        problem = problem_of(given.ops, device, seed=seed, effort="default", time_limit=0.02)
        for name, method in STARTS.items():
            for start in starts_of(method, problem):
                problem.add(start, name)
                proposed.add(name)
                assert_keeps_the_fences(given, *emit(start.items, problem.side_table))
    assert len(proposed) > len(STARTS) // 2


def test_closing_fences_follow_a_permuted_ending():
    swap = [Op("cx", pair) for pair in ((0, 1), (1, 0), (0, 1))]
    given = Program(3, [*gadget({1: "Z", 2: "Z"}, 0.1), *swap, Op("measure", (0,), destination=("c", 0))])
    problem = problem_of(given.ops, resolve_device("line:3", 3), effort="default")
    emitted = [emit(start.items, problem.side_table) for start in regions_on_device(problem)]
    assert any(initial != final for _, initial, final in emitted)
    for each in emitted:
        assert_keeps_the_fences(given, *each)


@pytest.mark.parametrize("seed", range(24))
def test_every_objective_keeps_every_fence(seed):
    given, arch = fenced(100 + seed), ["all", "line:6", "grid:2x3"][seed // 8]
    result = zxphase.optimize(given, arch, effort="fast", objective=CHOICES["objective"][seed % 4], jobs=1)
    assert not [note for note in result.explanation.limits if note.name == "prove"]
    assert_keeps_the_fences(given, result.program.ops, result.initial_layout, result.final_layout)


@pytest.mark.parametrize("fence", ["measure q -> c;", "barrier q;", "reset q;"])
def test_a_fence_stays_when_the_gates_after_it_cancel(fence):
    circuit = zxphase.loads(f"qreg q[2]; creg c[2]; h q[0]; {fence} cx q[1],q[0]; cx q[1],q[0];")
    result = zxphase.optimize(circuit, effort="fast", verify="none")
    assert result.program.ops == as_program(circuit).ops[:-2]


@pytest.mark.parametrize("seed", range(25))
def test_nothing_crosses_a_fence_on_its_wires(seed):
    rng, ops = random.Random(seed), random_ops(seed, 6, 90)
    for number in range(8):
        fence = Op(f"box{number}", tuple(rng.sample(range(6), rng.choice([1, 1, 2, 3]))), opaque=True)
        ops.insert(rng.randrange(len(ops)), fence)
    arch = "all" if seed % 5 == 0 else random_device(seed, 6).edges
    result = zxphase.optimize(Program(6, ops), arch, effort="fast", seed=seed, verify="none")
    original, optimized = (to_qiskit(with_fences_as_gates(each), 6) for each in (ops, result.program.ops))
    assert acts_alike(original, optimized, result.initial_layout, result.final_layout)
    assert [op.name for op in result.program.ops if op.opaque] == [op.name for op in ops if op.opaque]


def test_rotations_merge_past_a_fence_on_other_wires():
    term, measure = gadget({0: "Z", 1: "Z"}, 0.1), Op("measure", (2,), destination=("c", 0))
    ops = [*term, measure, Op("cz", (2, 1)), Op("h", (2,)), *term]
    result = zxphase.optimize(Program(3, ops, cregs=(Register("c", 1),)), effort="fast")
    assert result.after.two_qubit == 3
    assert qasm2.loads(result.to_qasm()).count_ops()["measure"] == 1
