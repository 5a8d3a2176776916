"""The flags that assume something, and how each output says so."""

import pytest
from qiskit import qasm2

from tests.assumptions.judge import deviation
from tests.cli.support import HEADER

TEXT = HEADER + "qreg q[2]; qreg anc[1]; cx anc[0], q[0]; cx q[0], q[1]; cx q[1], anc[0];"


@pytest.fixture
def source(tmp_path):
    (tmp_path / "a.qasm").write_text(TEXT)
    return "a.qasm"


def test_the_summary_the_report_and_the_comments_say_what_was_assumed(zxphase_cli, source, tmp_path):
    flags = "--zero", "anc", "--observable", "ZII", "--observable", "IZI"
    run = zxphase_cli("optimize", source, "-o", "b.qasm", "--json", "--effort", "fast", *flags)
    assumed = {"zero": [2], "outcomes": False, "observables": ["ZII", "IZI"]}
    assert run.reports[0]["assumed"] == assumed
    assert run.reports[0]["after"]["two_qubit"] == 1
    assert (
        "assumed: qubits 2 and any spare ones start in zero; only the expectation values of Z0, Z1" in run.err
    )
    assert '// zxphase/1 assumed: {"zero": [2], ' in (tmp_path / "b.qasm").read_text()
    assert deviation(qasm2.loads(TEXT), qasm2.load("b.qasm", strict=True), **assumed) < 1e-9

    assert zxphase_cli("verify", source, "b.qasm", *flags).status == 0
    plain = zxphase_cli("verify", source, "b.qasm")
    assert plain.status == 1
    assert "--zero 2 --observable ZII --observable IZI proves" in plain.out


def test_a_batch_checks_the_assumptions_against_each_file(zxphase_cli, source, tmp_path):
    (tmp_path / "b.qasm").write_text(HEADER + "qreg q[2]; cx q[0], q[1];")
    flags = "--json", "--effort", "fast", "--jobs", "1", "--zero", "anc", "--outcomes"
    run = zxphase_cli("optimize", source, "b.qasm", "-o", "out", *flags)
    assert run.status == 2
    assert run.reports[0]["assumed"] == {"zero": [2], "outcomes": True, "observables": []}
    assert "not 'anc'" in run.reports[1]["error"]
    assert "only the measured bits are read" in run.err
