from dataclasses import replace

import numpy as np
import pytest

from scripts.benchmarks.synthesis_cases import random_invertible, random_table, replay
from zxphase.core.program import two_qubit_depth
from zxphase.devices.specs import resolve_device
from zxphase.synthesis.api import parity_network
from zxphase.synthesis.parities.beam import BeamSettings, beam_networks
from zxphase.synthesis.replay import in_basis_after


@pytest.mark.parametrize(
    ("spec", "qubits", "parities"),
    [("all", 6, 63), ("all", 70, 10), ("line:8", 8, 40), ("square:25", 25, 15), ("square:81", 81, 4)],
)
def test_every_finalist_is_a_network(spec, qubits, parities):
    device, table = resolve_device(spec, qubits), random_table(qubits, parities, 0)
    settings = BeamSettings(4, steering=1.0)
    finalists = list(beam_networks(table, device, settings, random_invertible(qubits, 0)))
    assert len({replay(cnots, device, table) for cnots in finalists}) == 1


@pytest.mark.parametrize(
    ("spec", "qubits", "method"), [("all", 12, "arborescence"), ("square:16", 16, "steiner")]
)
def test_beam_beats_the_paper(spec, qubits, method):
    device, table = resolve_device(spec, qubits), random_table(qubits, 100, 0)
    beam = replay(next(beam_networks(table, device, BeamSettings(64))), device, table)
    assert beam < 0.87 * len(parity_network(table, device, method))


def test_threads_do_not_change_the_result_but_seeds_do():
    device, table, settings = resolve_device("square:9", 9), random_table(9, 150, 0), BeamSettings(400)
    alone, shared, reseeded = (
        next(beam_networks(table, device, replace(settings, **change)))
        for change in ({}, {"threads": 3}, {"seed": 1})
    )
    assert alone == shared != reseeded


def test_steering_leaves_a_lighter_closing_map():
    device, identity = resolve_device("all", 14), np.eye(14, dtype=np.uint8)
    weights = [
        in_basis_after(
            next(beam_networks(random_table(14, 20, 0), device, settings, identity)), identity
        ).sum()
        for settings in (BeamSettings(32), BeamSettings(32, steering=5.0, steering_decay=0.97))
    ]
    assert weights[1] < 0.7 * weights[0]


@pytest.mark.parametrize("spec", ["all", "square:16"])
def test_depth_objective_is_shallower(spec):
    table = random_table(16, 60, 0)
    by_count, by_depth = (parity_network(table, spec, effort="fast", objective=o) for o in ("count", "depth"))
    replay(by_depth, resolve_device(spec, 16), table)
    assert two_qubit_depth(by_depth) < 0.9 * two_qubit_depth(by_count)
