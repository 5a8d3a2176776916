from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from tests.judges import acts_alike, random_device, random_ops, to_qiskit
from tests.search.support import check, problem_of, rz
from zxphase.core.angles import polynomial
from zxphase.core.program import Op, relabelled
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.output.emit import emit
from zxphase.paulis.axis_form import ROTATION, gate_count
from zxphase.paulis.depth import gate_depth
from zxphase.routing.placement.embed import embed
from zxphase.search.clusters import clustered
from zxphase.search.cuts import join, split
from zxphase.search.starts.routed import routed
from zxphase.search.windows.walk import STEP_WORK, Rules, Tuning, walk
from zxphase.simplify.fold import fold

NO_T_LIMIT = 10**6


def rules(wires, start=0, end=0, layer_cost=0.0):
    return Rules(start, end, layer_cost, np.zeros(wires), np.zeros(wires))


def routed_items(ops, device, layout=None, **options):
    problem = problem_of(ops, device, layout, **options)
    return next(routed(problem)).items, problem.side_table


@pytest.mark.parametrize("seed", range(15))
def test_folding_and_emitting_keep_the_unitary(seed):
    ops = random_ops(seed, 3, 80)
    check(ops, *fold(ops, 3, NO_T_LIMIT), Device("all", 3))


def test_rotations_fold_across_hadamards():
    hadamard = Op("h", (1,))
    ops = [rz("1/4", 1), hadamard, Op("cx", (0, 1)), hadamard, rz("1/4", 1)]
    items, side_table = fold(ops, 2, NO_T_LIMIT)
    assert not np.any(items["kind"] == ROTATION)
    check(ops, items, side_table, Device("all", 2))


@pytest.mark.parametrize(("t_limit", "angles"), [(0, ["1/8", "1/8"]), (1, ["1/4"])])
def test_folding_makes_a_t_gate_only_within_the_limit(t_limit, angles):
    assert emit(*fold([rz("1/8"), rz("1/8")], 1, t_limit))[0] == [rz(angle) for angle in angles]


def test_folding_drops_what_cancels_but_for_rounding():
    assert emit(*fold([rz(0.1), rz(0.2), rz(-0.3)], 1, 0))[0] == []
    assert emit(*fold([rz(0.1), rz(-0.1), rz(1e-13)], 1, 0))[0] == [rz(1e-13)]


def test_symbols_cancel_only_exactly():
    a, b = (polynomial({((name, 1),): Fraction(1, 3)}) for name in "ab")
    flip = Op("rx", (0,), (Fraction(1),))

    def rotations(*angles):
        ops = [op for angle in angles for op in (Op("rz", (0,), (angle,)), flip, flip)]
        return fold(ops, 1, NO_T_LIMIT)[1].rotations

    assert rotations(a * 3, b, -a, -b + Fraction(1, 2), a * -2) == []
    assert rotations(a, -b) == [a - b]
    assert rotations(a, a * Fraction(1 - 10**30, 10**30)) == [a / 10**30]


@pytest.mark.parametrize("seed", range(4))
def test_folding_is_the_same_across_the_words_of_a_wide_circuit(seed):
    ops, wires = random_ops(seed, 4, 150), [0, 63, 64, 129]
    ops += [op._replace(angles=tuple(-angle for angle in op.angles)) for op in ops[:-40:-1]]
    narrow = emit(*fold(ops, 4, NO_T_LIMIT))[0]
    assert emit(*fold(relabelled(ops, wires), 130, NO_T_LIMIT))[0] == relabelled(narrow, wires)
    assert acts_alike(to_qiskit(ops, 4), to_qiskit(narrow, 4), range(4), range(4))


def test_folding_keeps_a_tiny_angle():
    assert emit(*fold([rz(1e-20)], 1, 0))[0] == [rz(1e-20)]


@pytest.mark.parametrize("seed", range(30))
def test_routing_and_windows_keep_the_unitary_on_random_devices(seed):
    qubits = 4 + seed % 3
    ops, device = random_ops(seed, qubits, 70), random_device(seed, qubits)
    items, side_table = routed_items(ops, device, seed=seed)
    walked = walk(
        items, device, 3000 * STEP_WORK, Tuning(max_width=6, uphill=500), rules(qubits, 1, 1, 0.0), seed
    )
    assert gate_count(walked) <= gate_count(items)
    check(ops, walked, side_table, device)


@pytest.mark.parametrize("seed", range(10))
def test_a_fixed_layout_is_kept_and_restored(seed):
    ops, device = random_ops(seed, 6, 50), random_device(seed, 6)
    layout = np.random.default_rng(seed).permutation(6)
    items, side_table = routed_items(ops, device, layout.tolist(), keep_order=True)
    walked = walk(items, device, 1000 * STEP_WORK, Tuning(), rules(6), seed)
    assert check(ops, walked, side_table, device) == (layout.tolist(), layout.tolist())


@pytest.mark.parametrize("seed", range(10))
def test_pieces_searched_apart_join_up(seed):
    ops, device = random_ops(seed, 5, 120), Device("all", 5)
    items, side_table = fold(ops, 5, NO_T_LIMIT)
    pieces = split(items, [30, 34, 60])
    check(
        ops,
        join([walk(piece, device, 500 * STEP_WORK, Tuning(), rules(5), seed) for piece in pieces], 5),
        side_table,
        device,
    )


def test_the_depth_objective_flattens_a_fan_in():
    ladder = [Op("cx", (qubit, qubit + 1)) for qubit in range(5)]
    ops, device = [*ladder, rz("1/8", 5), *ladder[::-1]], Device("all", 6)
    items, side_table = fold(ops, 6, NO_T_LIMIT)
    walked = walk(items, device, 20000 * STEP_WORK, Tuning(warmth=100), rules(6, layer_cost=4.0), 0)
    assert gate_depth(walked, 6) == 6
    check(ops, walked, side_table, device)


@pytest.mark.parametrize(("length", "exists"), [(16, True), (15, False)])
def test_only_even_rings_embed_in_a_grid(length, exists):
    device = resolve_device("square:16", 16)
    labels = np.random.default_rng(0).permutation(16).tolist()
    ring = [(labels[index], labels[(index + 1) % length]) for index in range(length)]
    layout = embed(fold([Op("cx", pair) for pair in ring], 16, 0)[0], device, 2000)
    assert (layout is not None) == exists
    assert not exists or all(device.has_edge(layout[first], layout[second]) for first, second in ring)


def test_clusters_keep_each_wires_order():
    items, _ = fold(random_ops(0, 60, 3000), 60, NO_T_LIMIT)
    listed = clustered(items, 60, 0)
    assert listed.tolist() != items.tolist()
    for wire in range(60):
        before, after = (
            each[(each["qubit"] == wire) | (each["other"] == wire)].tolist() for each in (items, listed)
        )
        assert before == after


@pytest.mark.parametrize("size", [40, 80, 115])
def test_a_shuffled_part_of_a_heavy_hexagon_embeds(size):
    device = resolve_device("heavy_hex:7", 1)
    whole = nx.Graph(device.edges)
    part = whole.subgraph(list(nx.bfs_tree(whole, size - 1))[:size])
    label = dict(zip(part, np.random.default_rng(0).permutation(size).tolist(), strict=True))
    gates = [Op("cz", (label[first], label[second])) for first, second in part.edges]
    layout = embed(fold(gates, device.qubits, 0)[0], device, 1000)
    assert all(device.has_edge(*layout[list(gate.qubits)]) for gate in gates)
