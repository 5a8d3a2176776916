from fractions import Fraction

import pytest

from tests.qiskit_judge import CLIFFORD, CLIFFORD_T, EIGHTHS, assert_same_unitary, random_ops
from tests.rewrites import merge_single_qubit_runs, to_basis
from zxphase.core.angles import Symbolic, polynomial
from zxphase.core.chain import applied
from zxphase.core.program import Condition, Op, Program, count
from zxphase.devices.device import GateSet
from zxphase.errors import OptionError
from zxphase.output.basis import to_basis as edits_into
from zxphase.settings.options import Options

NAMES = {"u3": {"u3", "cx"}, "ibm": {"rz", "rx", "cx"}, "ibm-cz": {"rz", "rx", "cz"}}
SYMBOL = polynomial({(("a", 1),): Fraction(1)})


def assert_in_basis(ops, basis):
    assert {op.name for op in ops} <= NAMES[basis]
    assert {op.angles for op in ops if op.name == "rx"} <= {(Fraction(1, 2),), (1,)}


def bound(ops, value):
    def number(angle):
        if isinstance(angle, Symbolic):
            return sum(factor * (value if monomial else 1) for monomial, factor in angle.terms)
        return angle

    return [op._replace(angles=tuple(map(number, op.angles))) for op in ops]


@pytest.mark.parametrize("basis", ["u3", "ibm", "ibm-cz"])
@pytest.mark.parametrize("angles", [CLIFFORD_T, EIGHTHS, [*CLIFFORD, None, SYMBOL]])
def test_translation_is_equal_and_costs_no_cnot_or_t_gate(basis, angles):
    for seed in range(20):
        ops = random_ops(seed, 2, 30, angles)
        result = to_basis(ops, basis)
        assert_in_basis(result, basis)
        assert_same_unitary(bound(ops, 0.37), bound(result, 0.37), 2)
        before, after = count(Program(2, ops)), count(Program(2, result))
        assert after.two_qubit == before.two_qubit
        assert after.t_count <= before.t_count


@pytest.mark.parametrize("basis", ["u3", "ibm", "ibm-cz"])
def test_exact_angles_stay_exact(basis):
    result = to_basis(random_ops(1, 2, 80, [*CLIFFORD_T, Fraction(1, 7)]), basis)
    assert all(28 % angle.denominator == 0 for op in result for angle in op.angles)


def test_a_clifford_run_is_one_u3_or_three_ibm_gates():
    for seed in range(50):
        ops = random_ops(seed, 1, 10, CLIFFORD)
        assert len(to_basis(ops, "u3")) <= 1
        assert len(to_basis(ops, "ibm")) <= 3


@pytest.mark.parametrize("basis", ["u3", "ibm", "ibm-cz"])
def test_conditions_and_fences_are_kept(basis):
    condition = Condition("c", 1)
    gates = random_ops(2, 2, 20, CLIFFORD_T)
    fences = [Op("measure", (0,), destination=("c", 0)), Op("h", (1,), opaque=True)]
    result = to_basis(fences + [op._replace(condition=condition) for op in gates], basis)
    assert result[:2] == fences
    assert {op.condition for op in result[2:]} == {condition}
    assert_in_basis(result[2:], basis)
    assert_same_unitary(gates, result[2:], 2)


def test_an_unknown_basis_is_refused():
    with pytest.raises(OptionError, match="u3, ibm, ibm-cz"):
        Options(basis="ion")


def test_a_general_run_becomes_one_gate():
    for seed in range(60):
        ops = [Op("rz", (0,), (Fraction(0.3),)), *random_ops(seed, 1, seed % 10, [*CLIFFORD, None])]
        result = merge_single_qubit_runs(ops)
        assert len(result) == 1
        assert_same_unitary(ops, result, 1)


def test_merging_keeps_symbols_and_adds_no_t_gate():
    for seed in range(30):
        ops = random_ops(seed, 2, 40, [*EIGHTHS, SYMBOL])
        result = merge_single_qubit_runs(ops)
        assert_same_unitary(bound(ops, 0.37), bound(result, 0.37), 2)
        assert count(Program(2, result)).t_count <= count(Program(2, ops)).t_count


def test_merging_leaves_clifford_t_runs_and_final_measurements_in_place():
    measure = Op("measure", (0,), destination=("c", 0))
    run = random_ops(3, 1, 8, CLIFFORD_T)
    general = [Op("rz", (1,), (Fraction(1, 7),)), Op("h", (1,))]
    merged = Op("u3", (1,), (Fraction(1, 2), Fraction(0), Fraction(-6, 7)))
    assert merge_single_qubit_runs([*run, *general, measure]) == [*run, merged, measure]


@pytest.mark.parametrize("names", ["rz,sx,x", "rz,rx", "rx,ry", "r", "u3"])
def test_angles_that_cancel_but_for_rounding_leave_no_gate(names):
    def gates(noise, may_round):
        ops = [Op("rz", (0,), (Fraction(0.3 + noise),)), Op("u3", (0,), tuple(map(Fraction, (0, 0, -0.3))))]
        *_, (_, edits) = edits_into(ops, GateSet(frozenset({"cx", *names.split(",")})), may_round)
        return applied(edits)

    assert gates(0, True) == gates(1e-14, True) == [] != gates(1e-14, False)
