"""`zxphase verify`, `regions` and `archs`."""

from pathlib import Path

import pytest

from tests.cli.support import ADDER, HEADER
from zxphase import Verification


def write(name, body):
    Path(name).write_text(f"{HEADER}qreg q[3];\n{body}")
    return name


def test_verify_needs_only_the_two_files(zxphase_cli):
    zxphase_cli("optimize", ADDER, "--arch", "grid:2x4", "--effort", "fast", "-o", "out.qasm")
    run = zxphase_cli("verify", ADDER, "out.qasm", "--arch", "grid:2x4", "--json")
    assert (run.status, run.reports[0]["verdict"]) == (0, "equal")
    Path("out.qasm").write_text(Path("out.qasm").read_text() + "t q[1];\n")
    run = zxphase_cli("verify", ADDER, "out.qasm")
    assert (run.status, run.out.split()[0]) == (1, "different")


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ([], 1),
        (["--initial-layout", "2,1,0"], 0),
        (["--initial-layout", "2,1,0", "--method", "tensor"], 0),
        (["--initial-layout", "2,1,0", "--final-layout", "1,2,0"], 1),
        (["--initial-layout", "2,1,0", "--arch", "line:3"], 1),
        (["--initial-layout", "2,2,0"], 2),
        (["--initial-layout", "x"], 2),
    ],
)
def test_verify_honours_layouts_and_edges(zxphase_cli, options, status):
    files = write("a.qasm", "cx q[0],q[2];"), write("b.qasm", "cx q[2],q[0];")
    assert zxphase_cli("verify", *files, *options).status == status


def test_an_undecided_verification_has_its_own_status(zxphase_cli, monkeypatch):
    monkeypatch.setattr("zxphase.cli.verify.verify", lambda *_, **__: Verification("unknown", "exact"))
    assert zxphase_cli("verify", ADDER, ADDER).status == 3


def test_regions(zxphase_cli):
    name = write("a.qasm", "cx q[0],q[2]; t q[2]; x q[0];")
    [region] = zxphase_cli("regions", name, "--json").reports[0]["regions"]
    assert region == {
        "qubits": [0, 2],
        "two_qubit": 1,
        "table": [[1], [1]],
        "angles": [0.25],
        "linear_map": [[1, 0], [1, 1]],
        "flips": [1, 0],
    }
    words = zxphase_cli("regions", name).out.split()
    assert {"x0+1", "x0+x2", "pi/4"} <= set(words)


def test_every_listed_device_can_be_shown(zxphase_cli):
    [devices] = zxphase_cli("archs", "--json").reports
    listing = zxphase_cli("archs").out
    assert all(device["name"] in listing for device in devices)
    fixed = [device for device in devices if device["qubits"]]
    assert len(fixed) == 16
    for device in fixed:
        assert zxphase_cli("archs", device["name"], "--json").reports[0]["qubits"] == device["qubits"]


def test_archs_shows_edges(zxphase_cli):
    assert zxphase_cli("archs", "line:3", "--json").reports == [
        {"name": "line:3", "qubits": 3, "edges": [[0, 1], [1, 2]]}
    ]
    assert "0-1 0-2 1-2" in zxphase_cli("archs", "circle:3").out


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["frobnicate"],
        ["archs", "square:7"],
        ["archs", "--plot", "a.png"],
        ["regions", "no.qasm"],
        ["verify", "-", "-"],
    ],
)
def test_bad_usage(zxphase_cli, arguments):
    run = zxphase_cli(*arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
