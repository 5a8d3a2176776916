"""A fence stops its own wires alone."""

import random

import pytest
from qiskit import qasm2

import zxphase
from tests.judges import acts_alike, random_device, random_ops, to_qiskit
from tests.search.support import gadget
from zxphase.core.program import Op, Program, Register


def with_fences_as_gates(ops):
    """Each opaque gate as a fixed generic unitary, so that Qiskit can judge the circuit."""
    lowered = []
    for op in ops:
        stand_in = [Op("u3", (qubit,), (0.3 + place, 0.5, 0.7)) for place, qubit in enumerate(op.qubits)]
        lowered += (
            [*stand_in, *[Op("cx", op.qubits)] * (len(op.qubits) == 2), *stand_in] if op.opaque else [op]
        )
    return lowered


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
