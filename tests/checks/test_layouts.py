"""Layouts, edges, and the public function on real outputs."""

import random
from dataclasses import replace

import pytest

import zxphase
from tests.checks.circuits import mutant, random_program, transpiled
from zxphase.checks.compare import verify_programs
from zxphase.errors import OptionError
from zxphase.formats.qasm.writer import to_qasm


@pytest.fixture(scope="module")
def routed():
    program = random_program(4, 40, 3)
    return program, transpiled(program, 1, line=6)


@pytest.mark.parametrize("method", ["auto", "tensor"])
def test_layouts_are_honoured(routed, method):
    program, result = routed
    assert result.initial_layout != result.final_layout
    assert verify_programs(program, result, method=method).verdict == "equal"
    unmoved = replace(result, final_layout=result.initial_layout)
    assert verify_programs(program, unmoved, method=method).verdict == "different"


def test_layouts_come_from_comments_or_arguments_and_may_omit_spares(routed, tmp_path):
    program, result = routed
    a, b, bare = (tmp_path / f"{name}.qasm" for name in ("a", "b", "bare"))
    a.write_text(to_qasm(program))
    b.write_text(to_qasm(result))
    bare.write_text(to_qasm(replace(result, initial_layout=None, final_layout=None)))
    assert zxphase.verify(a, b, arch="line:6").verdict == "equal"
    assert zxphase.verify(a, bare).verdict == "different"
    assert zxphase.verify(a, bare, result.initial_layout[:4], result.final_layout[:4]).verdict == "equal"
    off_edge = zxphase.verify(a, a, arch="line:6")
    assert (off_edge.verdict, off_edge.method) == ("different", "edges")


@pytest.mark.parametrize("layout", [[0, 1], [0, 1, 1, 2], [0, 1, 2, 9], [0, 1, 2, -1], [0, 1, 2, 3.5], 7])
def test_malformed_layouts_are_refused(routed, layout):
    with pytest.raises(OptionError, match="layout"):
        zxphase.verify(*routed, initial_layout=layout)


def test_an_unknown_method_is_refused(routed):
    with pytest.raises(OptionError, match="choose from"):
        zxphase.verify(*routed, method="guess")


def test_mutants_of_a_circuit_routed_on_a_long_line_are_caught():
    program = random_program(16, 200, 5)
    result = transpiled(program, 0, line=40, basis=("h", "rz", "cx"))
    assert verify_programs(program, result).verdict == "equal"
    rng = random.Random(0)
    verdicts = [verify_programs(program, mutant(result, rng)).verdict for _ in range(20)]
    assert "unknown" not in verdicts
    assert verdicts.count("different") >= 15
