"""Folders of circuits, on threads, processes and a Dask cluster on loopback."""

import multiprocessing
import os
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from threading import Event

import dask
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import zxphase
from tests.cli.support import ADDER, COMMAND, assert_faithful, contents

OPTIONS = ("--arch", "grid:2x3", "--effort", "fast")


def test_a_bad_file_does_not_stop_the_others(zxphase_cli, inputs):
    (inputs / "broken.QASM").write_text("qreg q[1]; h r;")
    (inputs / "notes.txt").write_text("not a circuit")
    (inputs / "pair.qc").write_text(".v a b\nBEGIN\ntof a b\nEND\n")
    run = zxphase_cli("optimize", inputs, "-o", "out", "--json", *OPTIONS)
    assert run.status == 2
    assert [Path(report["input"]).name for report in run.reports] == sorted(
        {*contents(inputs)} - {"notes.txt"}
    )
    assert [list(report) for report in run.reports if "error" in report] == [["input", "error"]]
    assert "total of 6 written" in run.err
    assert zxphase_cli("verify", inputs / "pair.qc", "out/pair.qasm").status == 0
    for report in run.reports:
        if report["input"].endswith(".qasm"):
            assert_faithful(report)
            assert (
                Path(report["output"]).read_text() == zxphase_cli("optimize", report["input"], *OPTIONS).out
            )


def test_no_output_overwrites_another_inputs_file(zxphase_cli, inputs):
    Path("other").mkdir()
    rival = shutil.copy(inputs / "qft_6.qasm", Path("other", ADDER.name))
    run = zxphase_cli("optimize", ADDER, rival, "-o", "out", "--json", *OPTIONS)
    assert run.status == 2 and "is taken" in run.reports[1]["error"]
    assert_faithful(run.reports[0])

    run = zxphase_cli("optimize", ADDER, rival, "-o", "other", "--json", *OPTIONS)
    assert "is taken" in run.reports[0]["error"]
    assert zxphase_cli("verify", inputs / "qft_6.qasm", rival).status == 0


@pytest.mark.parametrize("option", [("--arch", "nowhere"), ("--basis", "nand"), ("--jobs", -1)])
def test_a_bad_option_is_refused_once(zxphase_cli, inputs, option):
    run = zxphase_cli("optimize", inputs, "-o", "out", *option)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert not Path("out").exists()


def test_a_stop_keeps_what_is_done_and_names_the_rest(inputs, tmp_path):
    stop = Event()

    class StopsAfterTwo(ThreadPoolExecutor):
        submitted = 0

        def submit(self, task):
            future = super().submit(task)
            future.result()
            self.submitted += 1
            if self.submitted == 2:
                stop.set()
            return future

    with StopsAfterTwo() as executor:
        files = zxphase.optimize_files(inputs, tmp_path / "out", effort="fast", executor=executor, stop=stop)
    assert [isinstance(file.error, InterruptedError) for file in files] == [False, False, True, True, True]
    assert sorted(contents(tmp_path / "out")) == ["adder_2.qasm", "gadgets_6.qasm"]


def test_processes_give_the_same_files_as_threads(inputs, tmp_path):
    zxphase.optimize_files(inputs, tmp_path / "threads", "line", effort="fast")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        zxphase.optimize_files(inputs, tmp_path / "processes", "line", effort="fast", executor=executor)
    assert contents(tmp_path / "processes") == contents(tmp_path / "threads") != {}


def test_a_cluster_that_loses_a_worker_gives_the_same_files(zxphase_cli, inputs, tmp_path):
    marker, kill = tmp_path / "killed", signal.SIGKILL

    class DiesOnce(WorkerPlugin):
        """The first worker to finish a task is killed before it can hand over the result."""

        def transition(self, key, start, finish, **_):
            if (start, finish) == ("executing", "memory"):
                try:
                    marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), kill)

    zxphase_cli("optimize", inputs, "-o", "local", *OPTIONS)
    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**settings, local_directory=tmp_path) as cluster, Client(cluster) as client:
        client.register_plugin(DiesOnce())
        scheduler = ("--scheduler", cluster.scheduler_address)
        assert zxphase_cli("optimize", inputs, "-o", "remote", *OPTIONS, *scheduler).status == 0
        assert marker.exists()
        marker.unlink()  # and again, now among the starts of one circuit
        alone = zxphase_cli("optimize", ADDER, *OPTIONS, *scheduler)
        assert marker.exists()
    assert contents(Path("remote")) == contents(Path("local"))
    assert alone.out == Path("local", ADDER.name).read_text()


def test_a_scheduler_that_is_not_there_is_refused(zxphase_cli):
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        deaf.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "bogus://", "tcp://[:"):
            run = zxphase_cli("optimize", ADDER, "--scheduler", address)
            assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("is_batch", [False, True])
def test_no_workers_and_a_lost_scheduler_get_a_line_each(inputs, tmp_path, is_batch):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        address = cluster.scheduler_address
        command = [*COMMAND, "optimize", inputs if is_batch else ADDER, "-o", tmp_path / "out", *OPTIONS]
        process = subprocess.Popen([*command, "--scheduler", address], stderr=subprocess.PIPE, text=True)
        assert f"{address} has no workers" in process.stderr.readline()
        tasks = len(list(inputs.glob("*.qasm"))) if is_batch else 1
        while len(cluster.scheduler.tasks) < tasks and process.poll() is None:
            time.sleep(0.05)
    try:
        err = process.communicate(timeout=20)[1]
    finally:
        process.kill()
    assert err.count(f"lost the Dask scheduler at {address}\n") == 1 and "Traceback" not in err, err
    assert process.returncode == 1 and "interrupted" not in err
