"""Pictures, and the extras that they and clusters need."""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2

import zxphase
from tests.cli.support import ADDER
from zxphase.devices.specs import resolve_device
from zxphase.interop.plots import plot_device, plot_result
from zxphase.interop.positions import positions


def test_a_result_shows_its_counts_placement_and_edge_use():
    result = zxphase.optimize(ADDER, "grid:2x4", effort="fast")
    bars, history, device, _colour_bar = plot_result(result).axes
    assert [group[0].get_width() for group in bars.containers] == [33, result.after.two_qubit]
    assert history.lines[0].get_ydata()[-1] == result.after.two_qubit
    labels = {text.get_text() for text in device.texts}
    assert {f"{wire}\nq{qubit}" for qubit, wire in enumerate(result.initial_layout[:6])} < labels
    use = Counter(frozenset(step.qubits) for step in qasm2.loads(result.to_qasm()) if step.name == "cx")
    assert sorted(device.collections[1].get_array()) == sorted(use.values())


def test_error_rates_and_dead_edges_are_drawn_and_gaps_are_not():
    axes = plot_device([(0, 1, 0.01), (1, 2, 0.02), (2, 0, 1), (5, 6, 0.03)]).axes[0]
    dead, rates, _qubits = axes.collections
    assert len(dead.get_segments()) == 1 and list(rates.get_array()) == [0.01, 0.02, 0.03]
    assert [text.get_text() for text in axes.texts] == list("01256")


def test_a_device_shows_its_qubit_numbers():
    assert [text.get_text() for text in plot_device("ibm_qx4").axes[0].texts] == list("01234")


@pytest.mark.parametrize(
    "arch", ["google_sycamore", "line:30", "fully_connected:9", [(0, 1), (0, 2), (0, 3), (0, 4)]]
)
def test_no_qubit_covers_another(arch):
    points = positions(resolve_device(arch, 0))
    assert (np.abs(points[:, None] - points) + np.eye(len(points))).min() > 0.6


def test_the_commands_write_pictures(zxphase_cli):
    name = Path(r"$\oops{$<b>.qasm")  # would be a malformed formula to Matplotlib
    name.write_text(ADDER.read_text())
    assert zxphase_cli("optimize", name, "--effort", "fast", "--plot", "one.png").status == 0
    assert (
        zxphase_cli("optimize", name, ADDER, "--effort", "fast", "-o", "out", "--plot", "out/all.svg").status
        == 0
    )
    assert zxphase_cli("archs", "heavy_hex:3", "--plot", "device.pdf").status == 0
    for path, start in (("one.png", b"\x89PNG"), ("out/all.svg", b"<?xml"), ("device.pdf", b"%PDF")):
        assert Path(path).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("module", "option", "extra"),
    [("matplotlib.figure", "--plot", "[plot]"), ("distributed", "--scheduler", "[cluster]")],
)
def test_a_missing_extra_says_what_to_install(zxphase_cli, monkeypatch, module, option, extra):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, "zxphase.interop.plots")
    run = zxphase_cli("optimize", ADDER, option, "a.png")
    assert (run.status, run.out) == (2, "")
    assert extra in run.err
