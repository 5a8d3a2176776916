"""The table and exit status of scripts/verify."""

import runpy
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "scripts" / "verify_folder.py"


def test_each_result_gets_a_row_and_a_difference_fails_the_run(tmp_path, monkeypatch, capsys):
    files = {"old/a": "s q;", "new/a": "t q; t q;", "old/b": "s q;", "new/b": "t q;", "new/c": "t q;"}
    for name, gates in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.qasm").write_text(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; {gates}')
    monkeypatch.setattr("sys.argv", ["verify", str(tmp_path / "old"), str(tmp_path / "new")])
    assert runpy.run_path(str(SCRIPT))["main"]() == 1
    rows = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[1:-1]]
    assert rows == [["a.qasm", "equal"], ["b.qasm", "different"], ["c.qasm", "error"]]
