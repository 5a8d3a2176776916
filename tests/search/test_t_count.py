"""`optimize` and T gates: the objective "t", and what the other objectives take for free."""

from fractions import Fraction
from itertools import combinations
from threading import Event

import pytest
from qiskit.quantum_info import Operator

import zxphase
from tests.judges import acts_alike, borrowing_ladder, random_t_layers, to_qiskit, toffoli
from zxphase.core.angles import polynomial
from zxphase.core.program import Op, Program, Register, count
from zxphase.interop.qiskit_pass import ZxPhasePass
from zxphase.simplify.t_count import segments
from zxphase.steps import fewest_t

LAYERS = Program(5, random_t_layers(0, 5))


def eight_t_gates():
    """With the seven other parities of these four qubits, they would be the identity."""
    ops = []
    for size in range(4):
        for controls in combinations((1, 2, 3), size):
            ladder = [Op("cx", (control, 0)) for control in controls]
            ops += [*ladder, Op("rz", (0,), (Fraction((-1) ** size, 4),)), *ladder]
    return ops


def fewest(program, arch="all", **options):
    return zxphase.optimize(program, arch, objective="t", effort="fast", **options)


def is_right(program, result):
    routed = to_qiskit(result.program.ops, result.program.qubits)
    return acts_alike(
        to_qiskit(program.ops, program.qubits), routed, result.initial_layout, result.final_layout
    )


@pytest.fixture(scope="module")
def by_folding():
    return zxphase.optimize(LAYERS, effort="fast").after.t_count


@pytest.mark.parametrize("arch", ["all", "line:6"])
def test_the_objective_beats_folding_and_is_proved_from_the_files(arch, by_folding, tmp_path):
    result = fewest(LAYERS, arch)
    assert result.after.t_count < by_folding and is_right(LAYERS, result)
    (tmp_path / "out.qasm").write_text(result.to_qasm())
    assert zxphase.verify(LAYERS, tmp_path / "out.qasm", arch=arch, method="exact").verdict == "equal"


def test_the_threads_change_nothing():
    assert fewest(LAYERS, jobs=1).program == fewest(LAYERS, jobs=3).program


def test_symbols_and_fences_pass_through(by_folding):
    symbolic = Op("rx", (1,), (polynomial({(("a", 1),): Fraction(1)}),))
    fences = [Op("measure", (0,), destination=("c", 0)), Op("reset", (2,))]
    ops = [*LAYERS.ops, *fences, symbolic, *LAYERS.ops]
    result = fewest(Program(5, ops, cregs=(Register("c", 1),), symbols=("a",)))
    assert [op for op in result.program.ops if not op.is_gate] == fences
    assert result.verification.verdict == "equal" and result.after.t_count < 2 * by_folding - 10


def test_a_multiplier_ends_below_what_schoolbook_tables_reach():
    ops = []
    for i in range(6):
        for j in range(6):
            for power in [i + j] if i + j < 6 else [i + j - 6, i + j - 5]:
                ops += toffoli(i, 6 + j, 12 + power)
    result = fewest(Program(18, ops))
    assert result.after.t_count <= 96 and result.verification.verdict == "equal"


def test_a_stop_leaves_the_folded_circuit(by_folding):
    stop = Event()
    stop.set()
    result = fewest(LAYERS, stop=stop)
    assert result.after.t_count == by_folding and is_right(LAYERS, result)


def test_what_cannot_be_proved_gives_way_to_the_best_that_can(monkeypatch):
    apart = [Op("rx", (qubit,), (Fraction(1, 7),)) for qubit in range(4)]
    program = Program(4, (eight_t_gates() + apart) * 4)  # each of the four can lose one T gate by itself
    assert fewest(program).after.t_count <= 28
    for module in fewest_t, segments:
        monkeypatch.setattr(
            module, "proved_equal", lambda _, ops, with_phase: count(Program(4, ops)).t_count >= 31
        )
    result = fewest(program)
    assert result.after.t_count == 31 and is_right(program, result)


def test_borrowed_qubits_cost_eight_t_gates_a_control():
    assert fewest(Program(23, borrowing_ladder(12))).after.t_count <= 8 * 12 - 8
    small = Program(7, borrowing_ladder(4))
    result = zxphase.optimize(small)
    assert result.after.t_count == 24 and result.after.two_qubit <= 24 and is_right(small, result)


def test_the_default_objective_takes_a_move_that_costs_no_gate():
    program = Program(4, eight_t_gates())
    result = zxphase.optimize(program)
    assert result.after.t_count == 7 and is_right(program, result)


def test_the_qiskit_pass_keeps_the_phase_of_a_circuit_that_has_such_a_move():
    original = to_qiskit(eight_t_gates(), 4)
    done = ZxPhasePass()(original)
    assert done.count_ops()["cx"] <= 8 < original.count_ops()["cx"]
    assert Operator(done) == Operator(original)
