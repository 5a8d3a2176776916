"""Programs and files from earlier releases keep working. They wrote tests/released/; additions are free."""

import importlib
import json
import pickle
import shutil
import subprocess
import sys

import pytest
from qiskit import qasm2

import zxphase
from tests.cli.support import assert_faithful
from tests.released.record import FOLDER, commands, describe
from tests.released.record_outputs import CASES
from tests.released.record_pickles import DEVICES
from zxphase.cli.main import main
from zxphase.formats.reading import read_program

MAY_CHANGE_DEFAULT = ("objective", "--objective")


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def assert_accepts_old_calls(old, new):
    positional = [name for name, kind, _ in old if kind.startswith("POSITIONAL")]
    assert [name for name, kind, _ in new if kind.startswith("POSITIONAL")][: len(positional)] == positional
    now = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        new_kind, new_default = now.pop(name)
        assert new_kind in (kind, "POSITIONAL_OR_KEYWORD"), name
        assert default in (None, new_default) or (name in MAY_CHANGE_DEFAULT and new_default), name
    assert [name for name, (kind, default) in now.items() if not (default or kind.startswith("VAR"))] == []


def assert_has_the_keys(old, new):
    assert type(new) is type(old)
    if isinstance(old, dict):
        for key, value in old.items():
            assert_has_the_keys(value, new[key])
    elif isinstance(old, list) and old:
        assert_has_the_keys(old[0], new[0])


@pytest.mark.parametrize("path", recorded("names"))
def test_a_name_keeps_its_place_members_and_arguments(path):
    module, name = path.split(":")
    thing = getattr(importlib.import_module(module), name)
    old, new = recorded("names")[path], describe(thing)
    assert module != "zxphase" or name in zxphase.__all__
    assert set(old["members"]) <= set(new["members"]) and set(old["bases"]) <= set(new["bases"])
    for call, parameters in old["calls"].items():
        assert_accepts_old_calls(parameters, new["calls"][call])


@pytest.mark.parametrize("command", recorded("commands"))
def test_a_command_keeps_its_arguments(command):
    for flag, old in recorded("commands")[command].items():
        new = commands()[command][flag]
        assert new["nargs"] == old["nargs"], flag
        assert new["default"] == old["default"] or flag in MAY_CHANGE_DEFAULT, flag
        assert not new["choices"] or set(old["choices"]) <= set(new["choices"]), flag


@pytest.mark.parametrize(
    "command",
    [
        "optimize input.qasm --arch line:5 --layout 4,0,2 --effort fast -o new.qasm",
        "verify input.qasm routed.qasm --arch line:5",
        "regions input.qasm",
        "archs line:5",
    ],
)
def test_a_report_keeps_its_keys(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(FOLDER, tmp_path / "released"))
    assert main([*command.split(), "--json"]) == 0
    assert_has_the_keys(recorded(command.split()[0]), json.loads(capsys.readouterr().out))


def test_stored_layouts_are_read_and_agree_with_the_stored_report(monkeypatch):
    monkeypatch.chdir(FOLDER)
    report, program = recorded("optimize"), read_program("routed.qasm")
    assert_faithful(report)
    layouts = [report["initial_layout"], report["final_layout"]]
    assert [list(program.initial_layout), list(program.final_layout)] == layouts
    original, routed = zxphase.load("input.qasm"), zxphase.load("routed.qasm")
    assert zxphase.verify(original, routed).verdict == "equal"
    assert zxphase.verify(original, routed, *layouts, report["arch"]).verdict == "equal"
    assert zxphase.verify(original, routed, list(range(5)), list(range(5))).verdict == "different"


@pytest.mark.parametrize("release", ["6310b46", "proof-1"])
@pytest.mark.parametrize("name", CASES)
def test_stored_outputs_keep_verifying(name, release):
    paths = FOLDER / f"outputs/{name}.qasm", FOLDER / f"outputs/{name}.{release}.qasm"
    found = zxphase.verify(*paths, **CASES[name][1])
    assert found.verdict == "equal" and ("its proof holds" in found.detail) == (release == "proof-1")


def test_stored_names_are_restored():
    assert "h" not in [register.name for register in qasm2.load(FOLDER / "renamed.qasm").qregs]
    original, renamed = read_program(FOLDER / "names.qasm"), read_program(FOLDER / "renamed.qasm")
    assert (renamed.qregs, renamed.cregs) == (original.qregs, original.cregs)
    assert main(["verify", str(FOLDER / "names.qasm"), str(FOLDER / "renamed.qasm")]) == 0


def test_results_keep_their_documented_attributes():
    circuit = zxphase.load(FOLDER / "input.qasm")
    result = zxphase.optimize(circuit, "line:3", effort="fast", objective="count", basis="ibm-cz")
    assert result.before["two_qubit"] == result.before.two_qubit == 7
    assert result.device.name == "line:3" and "<table>" in result._repr_html_()
    region = zxphase.extract_regions(circuit)[0]
    for name in ("qubits", "table", "linear_map", "flips", "two_qubit", "lower_bound"):
        assert getattr(region, name) is not None


@pytest.mark.parametrize("release", DEVICES)
def test_pickles_open_whole(release):
    stored = pickle.loads((FOLDER / f"{release}.pickle").read_bytes())
    result, circuit, table = stored["result"], stored["circuit"], stored["table"]
    assert (result.to_qasm(), result.success) == (stored["qasm"], stored["success"])
    assert result.to_qiskit().count_ops()["cx"] == result.after.two_qubit
    assert zxphase.verify(circuit, result.circuit, arch=result.device).verdict == "equal"
    assert zxphase.verify(FOLDER / "input.qasm", circuit).verdict == "equal"
    assert zxphase.optimize(circuit, result.device, effort="fast").verification.verdict == "equal"
    assert pickle.loads(pickle.dumps(result)).on_input_wires().qubits >= circuit.qubits
    if release == "6310b46":
        assert "race" in str(result.explanation) and result.estimate.success == stored["success"]
        assert zxphase.optimize(stored["controlled"], effort="fast").after.two_qubit < 30
    assert isinstance(table, zxphase.ParityTable) and table.to_mapping() == {(0, 1): 0.25, (1, 2): 0.125}
    tables = [region.table.to_mapping() for region in zxphase.extract_regions(circuit)]
    assert [region.table.to_mapping() for region in stored["regions"]] == tables


@pytest.mark.parametrize("module", ["zxphase.core.device", "zxphase.passes.regions_table"])
def test_an_old_module_can_be_the_first_that_a_pickle_names(module):
    assert subprocess.run([sys.executable, "-c", f"__import__({module!r})"]).returncode == 0
