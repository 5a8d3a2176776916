"""Regions, judged by Qiskit's operators."""

import random
from fractions import Fraction
from itertools import pairwise, product
from unittest.mock import Mock

import numpy as np
import pytest
import pyzx
from qiskit.quantum_info import Operator

from tests.judges import acts_alike, random_device, random_ops, to_qiskit
from zxphase.core.angles import polynomial
from zxphase.core.program import Condition, Op
from zxphase.devices.device import Device
from zxphase.simplify.regions import resynthesis
from zxphase.simplify.regions.ending import shorten_ending
from zxphase.simplify.regions.grouping import group_regions
from zxphase.simplify.regions.resynthesis import extract_regions, resynthesise_regions, synthesise_whole
from zxphase.simplify.regions.table import Region
from zxphase.synthesis.api import synthesize
from zxphase.synthesis.options import QUICK, SynthesisOptions

LINE = Device("line", 5, pairwise(range(5)))


def cx(control, target):
    return Op("cx", (control, target))


def rotation(name, qubit, angle):
    return Op(name, (qubit,), (angle,))


def region_gates(seed, device, length):
    rng, gates = random.Random(seed), []
    for name in rng.choices(["cx", "cz", "rz", "rx"], [8, 1, 2, 1], k=length):
        edge = tuple(rng.sample(rng.choice(device.edges), 2))
        angle = Fraction(rng.uniform(-2, 2)) if name == "rz" else Fraction(rng.randrange(-2, 4))
        gates.append(Op(name, edge) if name[0] == "c" else rotation(name, edge[0], angle))
    return gates


def two_regions(seed, device):
    wall = [Op("h", (qubit,)) for qubit in range(device.qubits)]
    return region_gates(seed, device, 120) + wall + region_gates(seed + 100, device, 120)


def ladders(matrix, angles):
    ops = []
    for column, angle in zip(matrix.T, angles, strict=True):
        qubits = np.flatnonzero(column).tolist()
        ladder = [cx(*pair) for pair in pairwise(qubits)]
        ops += [*ladder, rotation("rz", qubits[-1], angle), *ladder[::-1]]
    return ops


def two_qubit(ops):
    return sum(op.needs_edge for op in ops)


def assert_equal_on(device, result, ops):
    assert all(device.has_edge(*op.qubits) for op in result if op.needs_edge)
    assert Operator(to_qiskit(result, device.qubits)).equiv(Operator(to_qiskit(ops, device.qubits)))


def sizes(ops, qubits):
    return [len(piece.ops) for piece in group_regions(ops, qubits) if piece.is_region]


@pytest.mark.parametrize("seed", range(25))
def test_grouping_only_reorders_what_commutes(seed):
    ops = random_ops(seed, 4, 50)
    grouped = [op for piece in group_regions(ops, 4) for op in piece.ops]
    assert sorted(grouped) == sorted(ops)
    assert_equal_on(Device("all", 4), grouped, ops)


def test_regions_grow_by_commutation_and_not_by_list_order():
    t, turn, h = rotation("rz", 1, Fraction(1, 4)), Fraction(1, 3), Op("h", (2,))
    assert sizes([cx(0, 1), h, t, h, cx(0, 1)], 3) == [3]
    assert sizes([cx(0, 1), rotation("rx", 1, turn), cx(2, 1)], 3) == [2]
    assert sizes([cx(0, 1), rotation("rx", 0, turn), cx(0, 2)], 3) == [1, 1]
    assert sizes([h, cx(0, 1), t, cx(1, 2)], 3) == [3]
    assert sorted(sizes([cx(0, 1), Op("h", (1,)), cx(1, 2), cx(2, 3), cx(0, 4)], 5)) == [2, 2]


@pytest.mark.parametrize("seed", range(10))
def test_a_region_describes_its_operator(seed):
    gates = region_gates(seed, Device("all", 4), 40)
    region = Region.of(gates)
    expected, place = np.zeros((16, 16), dtype=complex), 1 << np.arange(4)
    for bits in map(np.array, product((0, 1), repeat=4)):
        phase = (bits @ region.table.matrix % 2) @ np.array(region.table.angles, dtype=float)
        expected[(region.linear_map @ bits + region.flips) % 2 @ place, bits @ place] = np.exp(
            1j * np.pi * phase
        )
    assert Operator(expected).equiv(Operator(to_qiskit(gates, 4)))


def test_extraction_from_a_pyzx_circuit():
    circuit = pyzx.Circuit(4)
    for gate in ("CNOT", 3, 1), ("T", 1), ("HAD", 0), ("NOT", 3), ("HAD", 1), ("S", 1):
        circuit.add_gate(*gate)
    first, second = extract_regions(circuit)
    assert (first.qubits, first.flips, first.two_qubit) == ((1, 3), (0, 1), 1)
    assert first.table.to_mapping() == {(0, 1): Fraction(1, 4)}
    assert first.linear_map.tolist() == [[1, 1], [0, 1]]
    assert (second.qubits, second.table.angles) == ((1,), (Fraction(1, 2),))
    assert extract_regions(pyzx.Circuit(2)) == []


@pytest.mark.parametrize("seed", range(4))
def test_resynthesis_is_equal_and_smaller(seed):
    device = random_device(seed, 5) if seed else Device("all", 5)
    ops = two_regions(seed, device)
    result = resynthesise_regions(ops, device, SynthesisOptions() if seed % 2 else QUICK)
    assert_equal_on(device, result, ops)
    assert two_qubit(result) < two_qubit(ops)


def test_an_optimal_region_is_kept():
    ops = [cx(0, 1), rotation("rz", 1, Fraction(1, 4)), cx(0, 1)]
    assert resynthesise_regions(ops, LINE, SynthesisOptions()) is ops


def test_merging_never_makes_a_t_gate():
    ops = [cx(0, 1), rotation("rz", 1, Fraction(1, 8)), cx(0, 1)] * 2
    assert resynthesise_regions(ops, LINE, SynthesisOptions()) is ops
    assert synthesise_whole(ops, LINE, SynthesisOptions()) is None


def test_symbolic_angles_merge_with_their_signs():
    angle = polynomial({(("a", 1),): Fraction(1)})
    flip = rotation("rx", 0, Fraction(1))
    gadgets = [[cx(0, 1), rotation("rz", 1, angle * factor), cx(0, 1)] for factor in (3, 1)]
    result = resynthesise_regions([*gadgets[0], flip, *gadgets[1], flip], LINE, SynthesisOptions())
    assert [(op.name, op.angles) for op in result] == [("cx", ()), ("rz", (angle * 2,)), ("cx", ())]


def test_fences_split_regions_and_keep_their_order():
    measure = Op("measure", (0,), destination=("c", 0))
    conditional = Op("cx", (3, 4), condition=Condition("c", 1))
    last = Op("measure", (2,), destination=("c", 1))
    ops = [cx(0, 1), Op("h", (0,)), cx(0, 1), measure, cx(3, 4), conditional, cx(3, 4), cx(0, 1), last]
    pieces = group_regions(ops, 5)
    assert [op for piece in pieces for op in piece.ops if not op.is_gate] == [measure, conditional, last]
    assert pieces[-1].ops == [last]
    assert sizes(ops, 5) == [1] * 5


@pytest.mark.parametrize("seed", range(3))
def test_whole_synthesis_fits_the_device(seed):
    device, ops = random_device(seed, 6), two_regions(seed, Device("all", 5))
    assert_equal_on(device, synthesise_whole(ops, device, QUICK), ops)


def test_whole_synthesis_declines_what_routing_does_better():
    assert synthesise_whole(random_ops(0, 5, 200), LINE, SynthesisOptions()) is None
    far = Op("cx", (0, 4), condition=Condition("c", 1))
    assert synthesise_whole([*region_gates(0, LINE, 100), far], LINE, SynthesisOptions()) is None


def test_whole_synthesis_stops_once_it_is_far_behind_a_rival(monkeypatch):
    hadamards = [Op("h", (qubit,)) for qubit in range(5)]
    ops = [op for seed in range(40) for op in region_gates(seed, Device("all", 5), 60) + hadamards]
    whole = synthesise_whole(ops, LINE, options := SynthesisOptions(effort="fast"))
    assert_equal_on(LINE, whole, ops)
    assert synthesise_whole(ops, LINE, options, rival=two_qubit(whole)) == whole
    monkeypatch.setattr(resynthesis, "_synthesise", spy := Mock(wraps=resynthesis._synthesise))
    assert synthesise_whole(ops, LINE, options, rival=two_qubit(whole) / 10) is None
    assert spy.call_count < 15


@pytest.mark.parametrize("device", [LINE, Device("all", 5)])
def test_ladders_come_out_no_larger_than_their_table(device):
    parities = np.random.default_rng(0).permutation(31)[:14] + 1
    matrix = parities >> np.arange(5)[:, None] & 1
    ops = ladders(matrix, [Fraction(1, 4)] * 14)
    result = (resynthesise_regions if device.is_complete else synthesise_whole)(
        ops, device, SynthesisOptions()
    )
    assert_equal_on(device, result, ops)
    assert two_qubit(result) <= sum(gate.name == "CNOT" for gate in synthesize(matrix, device).gates)


@pytest.mark.parametrize("seed", range(5))
def test_a_shorter_ending_is_equal_up_to_its_order(seed):
    device = random_device(seed, 5)
    closing = [gate for gate in region_gates(seed + 1, device, 40) if gate.name == "cx"]
    ops = [*region_gates(seed, device, 20), *closing, Op("h", (1,)), rotation("rz", 3, Fraction(1, 4))]
    result, wire_of = shorten_ending(ops, device, effort="fast")
    assert two_qubit(result) < two_qubit(ops)
    assert all(device.has_edge(*op.qubits) for op in result if op.needs_edge)
    assert acts_alike(to_qiskit(ops, 5), to_qiskit(result, 5), list(range(5)), wire_of)


def test_a_closing_swap_moves_the_measurement_instead():
    ops = [cx(0, 1), cx(1, 0), cx(0, 1), Op("measure", (0,), destination=("c", 0))]
    assert shorten_ending(ops, LINE) == ([Op("measure", (1,), destination=("c", 0))], [1, 0, 2, 3, 4])
