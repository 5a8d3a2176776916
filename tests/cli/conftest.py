import logging
import shutil

import pytest

from tests.cli.support import CIRCUITS, Outcome
from zxphase.cli.main import main


@pytest.fixture
def zxphase_cli(capsys, caplog, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.ERROR, "zxphase")  # the notice of compilation depends on the cache
    return lambda *args: Outcome(main([str(arg) for arg in args]), *capsys.readouterr())


@pytest.fixture
def inputs(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    for name in ("adder_2", "gadgets_6", "heisenberg_6", "qft_6", "toffoli_ladder_3"):
        shutil.copy(CIRCUITS / f"{name}.qasm", folder)
    return folder
