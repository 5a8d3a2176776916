"""Other tools' outputs: dropped phases, elided swaps and spare qubits. Qiskit's states judge the mutants."""

import random
from dataclasses import replace

import pytest

import zxphase
from tests.checks.circuits import measure, mutant, outcome_gap, random_program, transpiled
from zxphase.errors import OptionError

ALL = "measure q -> c;"
CROSSED = "measure q[1] -> c[0]; measure q[0] -> c[1]; measure q[2] -> c[2];"


def verify(first, second, **options):
    header = 'OPENQASM 2.0; include "qelib1.inc"; opaque box a, b, c; qreg q[3]; creg c[3]; creg d[1];'
    return zxphase.verify(zxphase.loads(header + first), zxphase.loads(header + second), **options)


def test_a_phase_before_a_measurement_matters_only_beyond_the_outcomes():
    first, second = "h q; cz q[0], q[1]; t q[2];" + ALL, "h q;" + ALL
    assert verify(first, second, outcomes=True).verdict == "equal"
    plain = verify(first, second)
    assert plain.verdict == "unknown"
    assert "--outcomes" in plain.detail
    assert "--outcomes" not in verify(first, ALL).detail


def test_unmeasured_qubits_matter_only_beyond_the_outcomes():
    first, second = "h q[1]; measure q[0] -> c[0];", "measure q[0] -> c[0];"
    assert verify(first, second, outcomes=True).verdict == "equal"
    assert verify(first, second).verdict == "different"
    assert "--outcomes" in verify(first, second).detail


def test_outcomes_follow_earlier_measurements():
    start = "h q[0]; measure q[0] -> d[0]; if (d == 1) x q[1]; h q[0];"
    assert verify(start + "t q[1];" + ALL, start + ALL, outcomes=True).verdict == "equal"
    assert verify(start + ALL, start.replace("== 1", "== 0") + ALL, outcomes=True).verdict == "different"


def test_without_measurements_every_qubit_counts_as_measured():
    assert verify("t q[0];", "", outcomes=True).verdict == "equal"
    assert verify("h q[0];", "", outcomes=True).verdict == "different"


def test_an_elided_swap_is_read_from_the_measurements():
    first, second = "h q[0]; swap q[0], q[1]; ry(0.3) q[1];", "h q[0]; ry(0.3) q[0];"
    outcome = verify(first + ALL, second + CROSSED)
    assert outcome.verdict == "equal"
    assert "layout 1,0,2" in outcome.detail
    assert verify(first + "measure q[1] -> c[0];", second + "measure q[0] -> c[0];").verdict == "equal"
    assert verify(first + ALL, second + ALL).verdict == "different"
    assert verify(first + ALL, "h q[0];" + CROSSED).verdict == "different"
    assert verify(first + ALL, second + CROSSED, final_layout=[0, 1, 2]).verdict == "different"


@pytest.mark.parametrize(
    "swap",
    [
        "sx q[1]; sx q[2]; cz q[1], q[2];" * 3,
        "cx q[1], q[2]; cx q[2], q[1]; h q[2]; cp(0.3) q[1], q[2]; cp(pi - 0.3) q[1], q[2]; h q[2];",
        "rxx(pi/2) q[1], q[2]; rzz(0.3) q[1], q[2]; rzz(pi/2 - 0.3) q[1], q[2];"
        "sx q[1]; sx q[2]; rzz(pi/2) q[1], q[2]; sxdg q[1]; sxdg q[2];",
    ],
)
def test_spare_qubits_may_be_swapped_in_any_spelling_but_not_changed(swap):
    def verdict(gates):
        circuits = map(zxphase.loads, ("qreg q[1]; t q[0];", "qreg q[3]; t q[0];" + gates))
        return zxphase.verify(*circuits, [0], [0]).verdict

    assert verdict(swap) == "equal"
    assert verdict(swap + "x q[1];") == verdict(swap + "t q[2];") == verdict(swap + "h q[0];") == "different"


@pytest.mark.parametrize("general", [False, True])
def test_mutants_get_the_verdict_of_their_distributions(general):
    program = random_program(4, 30, 1, general)
    result = transpiled(program, 3, line=6, basis=("rz", "rx", "cz"))
    program.ops += [measure(qubit, qubit) for qubit in range(3)]
    result.ops += [measure(result.final_layout[qubit], qubit) for qubit in range(3)]
    result = replace(result, initial_layout=result.initial_layout[:4], final_layout=result.final_layout[:4])
    rng, seen = random.Random(0), set()
    for changed in [result] + [mutant(result, rng) for _ in range(30)]:
        if (gap := outcome_gap(program, changed)) is not None:
            verdict = zxphase.verify(program, changed, outcomes=True).verdict
            assert verdict == ("different" if gap > 1e-9 else "equal")
            seen.add(verdict)
    assert seen == {"equal", "different"}


@pytest.mark.parametrize("method", ["auto", "exact", "tensor"])
@pytest.mark.parametrize("end", ["", ALL])
def test_the_tolerance_decides_what_is_equal(method, end):
    first, second = "rx(0.3) q[0];" + end, "rx(0.3002) q[0];" + end
    assert verify(first, second, method=method, tolerance=1.1e-4).bound == pytest.approx(1e-4)
    assert verify(first, second, method=method, tolerance=0.9e-4).verdict != "equal"


@pytest.mark.parametrize("tolerance", [-1, float("nan"), float("inf"), "small", None])
def test_a_malformed_tolerance_is_refused(tolerance):
    with pytest.raises(OptionError, match="tolerance"):
        verify("", "", tolerance=tolerance)
