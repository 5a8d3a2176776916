"""`zxphase optimize` on one input."""

import io
from pathlib import Path

import pytest
from qiskit import qasm2

from tests.cli.support import ADDER, HEADER, assert_faithful
from zxphase import Verification
from zxphase.checks.chain import Proof

FAST = ("--effort", "fast")
LINE = [[qubit, qubit + 1] for qubit in range(6)]


def test_the_report_describes_the_output(zxphase_cli):
    run = zxphase_cli("optimize", ADDER, "--arch", "line:7", "-o", "out.qasm", "--json", *FAST)
    [report] = run.reports
    assert run.status == 0
    assert list(report) == [
        "input",
        "output",
        "arch",
        "initial_layout",
        "final_layout",
        "before",
        "after",
        "verification",
        "seconds",
        "success",
        "estimate",
    ]
    assert list(report["after"]) == [
        "qubits",
        "gates",
        "two_qubit",
        "two_qubit_depth",
        "t_count",
        "rotations",
    ]
    assert (report["before"]["two_qubit"], report["before"]["t_count"]) == (4 * 6 + 9, 4 * 7)
    assert report["verification"] == {"verdict": "equal", "method": "exact", "bound": 0.0}
    assert "two-qubit gates" in run.err and "%|" not in run.err
    assert_faithful(report, LINE)


def test_layout_and_order_can_be_fixed(zxphase_cli):
    options = ("--arch", "line:7", "--layout", "3,0,1,6,5,4", "--keep-order", "--objective", "depth")
    [report] = zxphase_cli("optimize", ADDER, *options, "-o", "out.qasm", "--json", *FAST).reports
    assert report["initial_layout"] == report["final_layout"] == [3, 0, 1, 6, 5, 4, 2]
    assert_faithful(report, LINE)


def test_standard_input_to_standard_output_on_any_number_of_cores(zxphase_cli, monkeypatch):
    zxphase_cli("optimize", ADDER, "-o", "new/", "--seed", 3, "--jobs", 1, *FAST)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(ADDER.read_text().encode("utf-16"))))
    run = zxphase_cli("optimize", "-", "--seed", 3, "--jobs", 3, *FAST)
    assert (run.status, run.out) == (0, Path("new", ADDER.name).read_text())


def test_basis(zxphase_cli):
    text = zxphase_cli("optimize", ADDER, "--basis", "ibm-cz", *FAST).out
    gates = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS).count_ops()
    assert {"cz"} <= set(gates) <= {"rz", "sx", "x", "cz"}


def test_a_time_limit_still_gives_a_verified_circuit(zxphase_cli):
    options = ("--arch", "line:7", "--effort", "high", "--time-limit", 0)
    assert_faithful(zxphase_cli("optimize", ADDER, *options, "-o", "out.qasm", "--json").reports[0], LINE)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.qasm"], "missing.qasm: cannot read"),
        (["bad.qasm"], "bad.qasm: line 4"),
        ([ADDER, "--arch", "tokyo"], "unknown device"),
        ([ADDER, "--arch", "split.json"], "disconnected"),
        ([ADDER, "--arch", "line:3"], "6 qubits"),
        ([ADDER, "--layout", "0,0,1,2,3,4"], "twice"),
        ([ADDER, "--effort", "extreme"], "--effort"),
        ([ADDER, "--basis", "nand"], "basis"),
        ([ADDER, "--jobs", 0], "jobs"),
        ([ADDER, "--time-limit", "nan"], "time_limit"),
        ([ADDER, "--plot", "out.doc"], "png"),
        ([ADDER, "-o", "nowhere/out.qasm"], "no folder"),
        ([ADDER, "-o", "out.qasm/"], "out.qasm"),
        ([ADDER, "-o", "-", "--json"], "--json needs -o"),
        ([ADDER, ADDER, "-o", "-"], "-o FOLDER"),
        ([ADDER, "bad.qasm"], "output folder"),
        ([ADDER, "-"], "only input"),
        (["\x1b[2J\n.qasm"], r"\x1b[2J\n.qasm"),
        ([], "INPUT"),
    ],
)
def test_a_refusal_is_one_line_and_spares_the_old_output(zxphase_cli, arguments, cause):
    Path("bad.qasm").write_text(HEADER + "qreg q[2];\ncx q[0],q[2];")
    Path("split.json").write_text("[[0, 1], [1, 2], [3, 4], [4, 5]]")
    Path("out.qasm").write_text("old")
    run = zxphase_cli("optimize", "-o", "out.qasm", *arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
    assert Path("out.qasm").read_text() == "old"


def test_a_failed_self_check_writes_nothing(zxphase_cli, monkeypatch):
    monkeypatch.setattr(
        "zxphase.api.pipeline.prove_chain",
        lambda chain, *_: Proof(Verification("different", "exact"), chain, []),
    )
    run = zxphase_cli("optimize", ADDER, "-o", "out.qasm", "--json", *FAST)
    assert (run.status, list(run.reports[0])) == (1, ["input", "error"])
    assert not list(Path().iterdir())
