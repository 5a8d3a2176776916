"""Batches on worker processes, forked or spawned, as a user's script or the command starts them."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

import zxphase
from tests.cli.support import CIRCUITS, assert_faithful, contents
from zxphase.batch import local

# No `__main__` guard. A second thread, as in a notebook, rules out forking.
SCRIPT = """
import json, os, psutil, sys, threading, zxphase, zxphase.batch.local as local
local._FORKING_PAYS = local._SPAWNING_PAYS = 0
if "spawn" in sys.argv:
    threading.Thread(target=threading.Event().wait, daemon=True).start()
if "cold" in sys.argv:
    from zxphase.batch import worker
    def lacks_a_kernel(*args, **options):
        raise worker.NotCompiled
    worker.optimize_source = lacks_a_kernel
if "kill" in sys.argv:
    from zxphase.batch import worker
    def dies(name, optimize=worker.optimize_source, **options):
        return os._exit(9) if name.endswith("later_3.qasm") else optimize(name, **options)
    worker.optimize_source = dies
seen = []
def on_done(file):
    seen.append(psutil.Process().children())
files = zxphase.optimize_files("in", "out", "line", effort="fast", jobs=2, on_done=on_done)
print(json.dumps([len(seen[0]), len(psutil.Process().children()), [f.message for f in files if f.error]]))
"""


def run_script(folder, *words):
    (folder / "script.py").write_text(SCRIPT)
    return json.loads(subprocess.check_output([sys.executable, "script.py", *words], cwd=folder, timeout=200))


@pytest.mark.parametrize("how", ["fork", "spawn", "cold"])
def test_processes_give_the_files_and_errors_of_one_thread(how, inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (inputs / "broken.qasm").write_text("qreg q[1]; h r;")
    files = zxphase.optimize_files("in", "alone", "line", effort="fast", jobs=1)
    assert run_script(tmp_path, how) == [2, 0, [files[1].message]]
    assert contents(tmp_path / "out") == contents(tmp_path / "alone")


def test_a_worker_that_dies_costs_one_file(inputs, tmp_path):
    for copy in range(8):
        shutil.copy(inputs / "adder_2.qasm", inputs / f"later_{copy}.qasm")
    _, left, [message] = run_script(tmp_path, "kill")
    assert left == 0 and "worker process died" in message
    assert len(contents(tmp_path / "out")) == 12


def test_a_progress_function_is_called_in_this_process(inputs, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "_FORKING_PAYS", 0)
    monkeypatch.setattr(local, "_SPAWNING_PAYS", 0)
    shares = []
    zxphase.optimize_files(inputs, tmp_path, effort="fast", jobs=2, progress=lambda x, _: shares.append(x))
    assert shares.count(1.0) >= 5


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


# The command, with each worker holding its file until Ctrl-C reaches it, however fast the machine is.
HELD_COMMAND = """
import os, sys, threading
from zxphase.batch import local, worker
from zxphase.cli.main import main
local._FORKING_PAYS = 0
def held(name, optimize=worker.optimize_source, **options):
    os.write(2, b"a worker has a file\\n")
    (threading.Event() if os.environ["PRESSES"] == "2" else options["stop"]).wait()
    return optimize(name, **options)
worker.optimize_source = held
sys.exit(main())
"""


def read_until(text, stream):
    while text not in (line := stream.readline()):
        assert line


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_stops_the_workers_and_leaves_none(presses, tmp_path, monkeypatch):
    monkeypatch.setenv("PRESSES", str(presses))
    (tmp_path / "in").mkdir()
    for copy in range(16):
        shutil.copy(CIRCUITS / "gadgets_9.qasm", tmp_path / "in" / f"{copy:02}.qasm")
    options = ["--arch", "square:9", "--jobs", "2", "--json"]
    arguments = ["optimize", tmp_path / "in", "-o", tmp_path / "out", *options]
    command = [sys.executable, "-c", HELD_COMMAND, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with psutil.Popen(command, **pipes, process_group=0) as process:
        for _ in range(2):
            read_until(b"a worker has a file", process.stderr)
        workers = process.children()
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        read_until(b"best circuit so far", process.stderr)
        if presses == 2:
            os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=200)  # the workers hold the pipes too
    deadline = time.monotonic() + 60
    while any(map(is_alive, workers)):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    assert b"Traceback" not in err and len(workers) >= 2
    assert process.returncode == (130 if presses == 1 else -signal.SIGINT)
    if presses == 1:
        reports = [json.loads(line) for line in out.splitlines()]
        assert ["error" in report for report in reports] == [False] * 2 + [True] * 14
        assert_faithful(reports[0])
