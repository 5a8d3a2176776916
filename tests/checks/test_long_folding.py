"""The kernel for long circuits, judged by the folding in Python and by Qiskit."""

import random
from fractions import Fraction

import pytest

from tests.checks.circuits import measure, mutant, random_program, same_unitary, transpiled
from zxphase.checks.compare import verify_programs
from zxphase.checks.exact.folding import fold
from zxphase.checks.exact.long_folding import fold_long
from zxphase.checks.exact.lowering import inverse, lower_pair
from zxphase.core.angles import polynomial
from zxphase.core.program import Condition, Op, Program
from zxphase.settings.limits import Limits

ANGLES = [Fraction(size) for size in (1e-13, -3e-12, 1e-9, 0.5 + 1e-10, 2 - 1e-12, 7.25)]


def fenced(seed):
    """Gates on a few of many wires, with angles near Clifford ones, and often with fences."""
    rng = random.Random(seed)
    qubits = rng.choice([3, 63, 64, 65, 130])
    wires = [*rng.sample(range(qubits - 1), 2), qubits - 1]
    ops = []
    for op in random_program(3, 150, seed, general=seed % 3 == 0).ops:
        wire = rng.choice(wires)
        ops.append(op._replace(qubits=tuple(wires[qubit] for qubit in op.qubits)))
        if rng.random() < 0.1:
            ops.append(Op("rz", (wire,), (rng.choice(ANGLES),)))
        if seed % 2 and rng.random() < 0.03:
            ops.append(
                rng.choice([measure(wire, 0), Op("reset", (wire,)), Op("barrier", (wire,), opaque=True)])
            )
    return Program(qubits, ops)


@pytest.mark.parametrize("seed", range(60))
def test_it_leaves_what_python_leaves(seed):
    program = fenced(seed)
    for other in program, mutant(program, random.Random(seed)), Program(program.qubits, program.ops[:-9]):
        early, late = lower_pair(program.ops, other.ops, program.qubits)
        expected = fold(early, inverse(late), program.qubits, 1e-8)
        found = fold_long(program.ops, other.ops, program.qubits, 1e-8)
        if any(rotation.tag for rotation in expected.rotations):
            assert found is None
            continue
        for ours, theirs in (found.early, expected.early), (found.late, expected.late):
            assert [each.axis for each in ours] == [each.axis for each in theirs]
            assert [each.angle for each in ours] == pytest.approx([each.angle for each in theirs], abs=1e-14)
        assert found.clifford.axes == expected.clifford.axes
        assert found.clifford.phases == expected.clifford.phases
        assert found.budget.error == pytest.approx(expected.budget.error, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(20))
def test_its_verdicts_are_qiskits(seed, monkeypatch):
    monkeypatch.setattr(Limits.compiled_check, "least", 0)
    program = random_program(4, 60, seed, general=seed % 2)
    rewritten = transpiled(program, 1, basis=("rz", "ry", "h", "cz"))
    for other in rewritten, mutant(rewritten, random.Random(seed)):
        expected = "equal" if same_unitary(program, other) else "different"
        assert verify_programs(program, other).verdict == expected


@pytest.mark.parametrize(
    "op",
    [
        Op("rz", (0,), (polynomial({(("a", 1),): Fraction(1)}),)),
        Op("h", (0,), condition=Condition("c", 1)),
        Op("box", (0, 1), opaque=True),
    ],
)
def test_symbols_conditions_and_wide_fences_are_left_to_python(op):
    assert fold_long([op], [op], 2, 1e-8) is None
