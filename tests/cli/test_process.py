"""What only shows in a process of its own: imports, a terminal, signals and pipes."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest

import zxphase
from tests.cli.support import CIRCUITS, COMMAND, assert_faithful


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def test_version():
    assert subprocess.check_output([*COMMAND, "--version"], text=True) == f"zxphase {version('zxphase')}\n"


def test_help_imports_no_dependency():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "optimize", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "--keep-order" in run.stdout and "argparse" in run.stderr
    assert not re.search("numpy|numba|pyzx|networkx", run.stderr)


def test_the_public_names_load_no_extra_and_change_no_pyzx_setting():
    loaded = python(
        "import sys, zxphase\n"
        "print(*sys.modules)\n"
        "import pyzx\n"
        "settings, modules = repr(vars(pyzx.settings)), set(sys.modules)\n"
        "from zxphase import *\n"
        "loads('qreg q[1]; rz(0.1) q[0];')\n"
        "assert repr(vars(pyzx.settings)) == settings\n"
        "print(*set(sys.modules) - modules)"
    )
    assert not {"qiskit", "matplotlib", "dask", "distributed"} & set(loaded.split())


@pytest.mark.parametrize("name", zxphase.__all__)
def test_a_public_name_is_the_function_or_class(name):
    assert getattr(zxphase, name).__name__ == name


def test_ctrl_c_on_a_terminal_writes_the_best_circuit_so_far(tmp_path):
    screen, terminal = pty.openpty()
    arguments = [CIRCUITS / "gadgets_9.qasm", "--arch", "square:9", "--json"]
    command = [*COMMAND, "optimize", *arguments, "-o", tmp_path / "out.qasm"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"%\|.*\d+ two-qubit gates", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"verification: equal" not in shown:
            shown += os.read(screen, 4096)
        report = json.loads(process.stdout.read())
    os.close(screen)
    assert process.returncode == 0
    assert b"best circuit so far" in shown
    assert_faithful(report)


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run([*COMMAND, "archs", "line:9"], stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (run.returncode, run.stderr) == (141, b"")
