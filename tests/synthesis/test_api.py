import doctest
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from scripts.benchmarks.synthesis_cases import (
    cnots_of,
    columns_of,
    optimal_counts,
    random_invertible,
    random_table,
    replay,
    sparse_table,
)
from zxphase.core.angles import polynomial
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError, OptionError
from zxphase.synthesis import api
from zxphase.synthesis.api import parity_network, synthesize, synthesize_linear, synthesize_ops
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.table import ParityTable
from zxphase.synthesis.replay import cancel_pairs, target_values

PAIR = [[1], [1], [0]]


def identity(qubits):
    return np.eye(qubits, dtype=np.uint8)


def unitary_of(table, linear_map):
    """Straight from the definition, with qubit 0 as the most significant bit."""
    places = 1 << np.arange(table.qubits)[::-1]
    unitary = np.zeros((2**table.qubits,) * 2, dtype=complex)
    for index in range(len(unitary)):
        state = (index & places > 0).astype(int)
        phase = (state @ table.matrix % 2) @ np.array(table.angles, dtype=float)
        unitary[linear_map @ state % 2 @ places, index] = np.exp(1j * np.pi * phase)
    return unitary


@pytest.mark.parametrize("window", [None, 3])
@pytest.mark.parametrize(
    ("spec", "method"),
    [("all", "arborescence"), ("all", "steiner"), ("all", "auto")]
    + [("line:4", method) for method in ("steiner", "greedy", "beam", "auto")],
)
def test_circuit_has_the_unitary_of_its_table_and_map(spec, method, window):
    rng, linear_map = np.random.default_rng(0), random_invertible(4, 1)
    table = ParityTable(rng.integers(2, size=(4, 14)), rng.uniform(-2, 2, 14))  # with repeated columns
    circuit = synthesize(table, spec, linear_map, method=method, window=window, effort="fast")
    assert np.allclose(circuit.to_matrix(), unitary_of(table, linear_map))
    replay(cnots_of(circuit), resolve_device(spec, 4), table.matrix, linear_map)


@pytest.mark.parametrize("seed", range(24))
def test_random_tables_on_random_devices(seed):
    rng = np.random.default_rng(seed)
    qubits = int(rng.choice([4, 6, 11, 24, 40]))
    device = Device(
        "random", qubits, nx.connected_watts_strogatz_graph(qubits, 2 + seed % 3, 0.3, seed=seed).edges
    )
    table = (rng.random((qubits, rng.integers(9))) < 2.5 / qubits).astype(np.uint8)
    linear_map = identity(qubits)
    for target, control in rng.permutation(qubits)[: seed % 3 * 2].reshape(-1, 2):
        linear_map[target] ^= linear_map[control]
    options = {"effort": "fast", "objective": ("count", "depth")[seed % 2], "seed": seed}
    replay(cnots_of(synthesize(table, device, linear_map, **options)), device, table, linear_map)
    replay(parity_network(table, device, **options), device, table)


@pytest.mark.parametrize(
    ("spec", "qubits", "parities"), [("all", 13, 8000), ("square:16", 16, 4000), ("line:127", 127, 12)]
)
def test_auto_copes_with_large_tables(spec, qubits, parities):
    table = random_table(qubits, parities, 0)
    replay(parity_network(table, spec, effort="fast"), resolve_device(spec, qubits), table)


@pytest.mark.parametrize("spec", ["all", "line:3"])
@pytest.mark.parametrize("parities", [[], [5], [3, 7], [3, 5, 6, 7]])
def test_three_qubits_reach_the_optimum(spec, parities):
    device, table = resolve_device(spec, 3), columns_of(parities, 3)
    optimum = optimal_counts(parities, device)
    assert len(parity_network(table, device)) == min(optimum.values())
    for wires in list(optimum)[::24]:
        output = columns_of(wires, 3).T
        assert replay(cnots_of(synthesize(table, device, output)), device, table, output) == optimum[wires]


@pytest.mark.parametrize(
    ("spec", "qubits", "parities", "weight"), [("all", 30, 45, 2), ("all", 90, 4, 7), ("line:30", 30, 6, 2)]
)
def test_sparse_tables_cost_no_more_than_a_ladder_each(spec, qubits, parities, weight):
    device, table = resolve_device(spec, qubits), sparse_table(qubits, parities, weight, 0)
    spans = [weight if spec == "all" else np.ptp(np.flatnonzero(column)) + 1 for column in table.T]
    cnots = cnots_of(synthesize(table, device, effort="fast"))
    assert replay(cnots, device, table, identity(qubits)) <= sum(
        2 * (2 * span - weight - 1) for span in spans
    )


def test_auto_is_optimal_on_a_full_table():
    assert len(parity_network(random_table(7, 127, 0), effort="fast")) == 120


def test_column_order_does_not_matter():
    table = random_table(6, 20, 0)
    assert parity_network(table, effort="fast") == parity_network(table[:, ::-1], effort="fast")


def test_symbolic_angles_merge_and_cancel():
    theta = polynomial({(("theta", 1),): Fraction(1)})
    table = ParityTable(
        [[1, 1, 0, 0, 0], [1, 1, 1, 1, 0], [0, 0, 1, 1, 0]], [theta, theta, theta, 2 - theta, 1]
    )
    ops = synthesize_ops(table, Device("all", 3), identity(3), SynthesisOptions())
    assert [(op.name, op.angles) for op in ops] == [("cx", ()), ("rz", (2 * theta,)), ("cx", ())]


def test_narrow_input_is_padded_to_the_device():
    device, linear_map = resolve_device("square:9", 9), identity(9)
    linear_map[:4, :4] = random_invertible(4, 0)
    replay(
        synthesize_linear(linear_map[:4, :4], device, effort="fast"), device, linear_map[:, :0], linear_map
    )
    assert synthesize(PAIR, device).qubits == 9


def test_nothing_to_do():
    assert (
        parity_network(identity(3))
        == parity_network(np.zeros((3, 0)))
        == synthesize_linear(identity(3))
        == []
    )
    assert synthesize(np.zeros((2, 2))).gates == []


@pytest.mark.parametrize("seed", range(20))
def test_cancelling_keeps_the_map_and_the_parities(seed):
    rng = np.random.default_rng(seed)
    cnots = [tuple(rng.permutation(4)[:2].tolist()) for _ in range(30)]
    cnots += cnots[:14:-1]
    parities, output = list(target_values(cnots, 4))[:12:4], identity(4)
    for control, target in cnots:
        output[target] ^= output[control]
    assert replay(cancel_pairs(cnots, 4, parities), Device("all", 4), columns_of(parities, 4), output) <= 15


@pytest.mark.parametrize(
    "options",
    [
        {"method": "gray"},
        {"window": 0},
        {"window": 2.5},
        {"effort": "max"},
        {"objective": None},
        {"seed": 0.5},
        {"jobs": 0},
        {"method": "arborescence", "arch": "line:3"},
    ],
)
def test_bad_options_are_refused(options):
    for function in (parity_network, synthesize):
        with pytest.raises(OptionError, match=next(iter(options))):
            function(PAIR, **options)


@pytest.mark.parametrize("matrix", [[[1, 1], [1, 1]], [[1, 0, 0], [0, 1, 0]], [[2, 0], [0, 1]], [1, 0]])
def test_bad_maps_are_refused(matrix):
    with pytest.raises(OptionError, match="linear map"):
        synthesize_linear(matrix)


def test_mismatched_sizes_are_refused():
    with pytest.raises(OptionError, match="3 qubits"):
        synthesize(PAIR, linear_map=identity(2))
    with pytest.raises(DeviceError):
        parity_network(PAIR, "line:2")


def test_docstring_examples():
    failed, tried = doctest.testmod(api)
    assert tried and not failed
