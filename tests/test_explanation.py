"""`--explain` accounts for every step and every method."""

import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from qiskit import QuantumCircuit

import zxphase
from tests.checks.circuits import outcome_gap
from tests.search.support import problem_of
from zxphase.cli.main import main
from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.formats.reading import as_program
from zxphase.search.starts import STARTS
from zxphase.search.starts.regions import regions_anywhere
from zxphase.settings.limits import Limit, Limits, Skipped
from zxphase.steps.order import STEPS

ROOT = Path(__file__).parents[1]
ADDER = str(ROOT / "circuits/adder_4.qasm")


@pytest.mark.parametrize("arch", ["all", "line"])
@pytest.mark.parametrize("name", ["adder_4", "qft_6", "teleportation"])
def test_each_step_and_method_ran_or_has_a_reason(name, arch):
    result = zxphase.optimize(ROOT / f"circuits/{name}.qasm", arch, effort="fast")
    told = result.explanation
    named = {each.name for each in (*told.steps, *told.methods, *told.skipped, *told.idle)}
    assert named >= {"read", "prove", *(step.name for step in STEPS), *STARTS}
    assert all(note.reason for note in told.skipped + told.idle) and told.winner
    assert len(told.skipped) <= 5
    sizes = [step.two_qubit for step in told.steps if step.two_qubit is not None]
    assert (sizes[0], sizes[-1]) == (result.before.two_qubit, result.after.two_qubit)
    assert sum(step.seconds for step in told.steps) <= result.seconds
    assert {link.verdict for link in told.proof} == {"equal"}


def test_the_winner_is_named():
    result = zxphase.optimize(ROOT / "circuits/qft_6.qasm", "line", effort="fast")
    assert result.explanation.winner == "Parity Twine"


def test_fast_says_how_it_hurries_a_long_circuit_of_general_angles(monkeypatch):
    monkeypatch.setattr(Limits.excess_rotations, "most", 1000)
    rng, circuit = Random(0), QuantumCircuit(9)
    for pair in [(0, 1)] * 4 + [(step % 9, (step + 2 + step % 5) % 9) for step in range(2, 702)]:
        for qubit in pair:
            circuit.u(rng.random(), rng.random(), rng.random(), qubit)
        circuit.cx(*pair)
    circuit.measure_all()
    result = zxphase.optimize(circuit, "grid:3x3", effort="fast")
    told = result.explanation
    assert any(Limits.excess_rotations.reason in note.reason for note in told.limits)
    assert any(Limits.kak_saving.reason in note.reason for note in told.skipped + told.idle)
    assert outcome_gap(as_program(circuit), result.program) < 1e-9


def test_a_stop_is_reported():
    assert "race" in [note.name for note in zxphase.optimize(ADDER, time_limit=0).explanation.limits]


def test_the_command_prints_tables_or_json(tmp_path, capsys):
    command = ["optimize", ADDER, "--effort", "fast", "-o", str(tmp_path / "out.qasm")]
    assert main([*command, "--explain"]) == 0
    assert "winner: " in capsys.readouterr().err
    for flags in ["--json"], ["--json", "--explain"]:
        assert main([*command, *flags]) == 0
        report = json.loads(capsys.readouterr().out)
        assert ("explanation" in report) == ("--explain" in flags)
    assert report["explanation"]["proof"][-1]["verdict"] == "equal"


def test_every_limit_is_in_use():
    source = "".join(path.read_text() for path in (ROOT / "zxphase").rglob("*.py"))
    names = [name for name, limit in vars(Limits).items() if isinstance(limit, Limit)]
    assert [name for name in names if f"Limits.{name}" not in source] == []


def test_a_fan_in_counts_all_its_qubits():
    ops = [op for q in range(1, 40) for op in (Op("cx", (q, 0)), Op("rz", (0,), (Fraction(1, 7),)))]
    with pytest.raises(Skipped, match="qubits: 40"):
        list(regions_anywhere(problem_of(ops, Device("all", 40))))
