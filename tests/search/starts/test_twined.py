import random
from fractions import Fraction
from itertools import combinations

import pytest

import zxphase
from tests.judges import random_device, random_ops
from tests.search.support import checked_starts, controlled_phase, gadget, inverse, problem_of, qft, rz
from zxphase.core.program import Op, Program
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.paulis.axis_form import gate_count
from zxphase.paulis.depth import gate_depth
from zxphase.search.starts.twined import twined
from zxphase.settings.limits import Limits


@pytest.fixture(autouse=True)
def with_small_layers_at_fast(monkeypatch):
    monkeypatch.setattr(Limits.small_layer, "most", 0)


def dense_layers(rng, qubits):
    ops = []
    for _ in range(2):
        pairs = [pair for pair in combinations(qubits, 2) if rng.random() < 0.9]
        for first, second in rng.sample(pairs, len(pairs)):
            ops += (
                [Op("cz", (first, second))] if rng.random() < 0.2 else gadget({first: "Z", second: "Z"}, 0.3)
            )
        ops += [Op("rx", (qubit,), (Fraction(0.2),)) for qubit in qubits]
    return ops


def turned_hubs(rng, qubits, reach=None):
    """A QFT with a general rotation for each Hadamard, and Clifford angles among its phases."""
    ops = []
    for turn, qubit in enumerate(qubits):
        ops += [rz(0.1, qubit), Op(rng.choice(["rx", "ry"]), (qubit,), (Fraction(rng.choice([0.3, 0.5])),))]
        for other in qubits[turn + 1 :][:reach]:
            ops += controlled_phase(other, qubit, rng.choice([1, 0.3, 0.7]))
    return ops


def draper_adder(_rng, qubits):
    addend, total = qubits[:2], qubits[2:]
    phases = [
        op for a in addend for place, b in enumerate(total) for op in controlled_phase(a, b, 0.5**place)
    ]
    return qft(total) + phases + inverse(qft(total))


FAMILIES = [
    lambda rng, qubits: qft(qubits),
    lambda rng, qubits: inverse(qft(qubits)),
    lambda rng, qubits: random_ops(rng.random(), 7, 8) + qft(qubits) + random_ops(rng.random(), 7, 8),
    dense_layers,
    turned_hubs,
    draper_adder,
]


@pytest.mark.parametrize("family", range(len(FAMILIES)))
@pytest.mark.parametrize("seed", range(6))
def test_layers_keep_the_unitary_on_any_device(family, seed):
    rng = random.Random(seed)
    ops = FAMILIES[family](rng, rng.sample(range(7), 6 + (seed & 1 or family == 5)))
    device = Device("all", 7) if seed == 5 else random_device(seed, 7)
    layout = rng.sample(range(7), 7) if seed in (2, 3) else None
    assert checked_starts(twined, ops, device, layout, keep_order=seed == 3)


@pytest.mark.parametrize("inverted", [False, True])
def test_a_qft_on_a_line_takes_the_published_count_and_depth(inverted):
    ops = qft(random.Random(0).sample(range(20), 20))
    best = next(twined(problem_of(inverse(ops) if inverted else ops, resolve_device("line:20", 20)))).items
    assert (gate_count(best), gate_depth(best, 20)) == (20**2 - 1, 4 * 20 - 4)


@pytest.mark.parametrize(("arch", "most"), [("all", 300), ("grid:5x5", 470), ("heavy_hex:5", 530)])
def test_side_neighbours_save_gates(arch, most):
    result = zxphase.optimize(Program(24, qft(range(24))), arch, effort="fast", objective="count")
    assert result.after.two_qubit <= most < 24**2 - 1


def banded_adder(addend, total, reach):
    phases = [
        op
        for place, a in enumerate(addend)
        for distance, b in enumerate(total[place:][: reach + 1])
        for op in controlled_phase(a, b, 0.5**distance)
    ]
    return qft(total[::-1], reach) + phases + inverse(qft(total[::-1], reach))


def banded_estimation(qubits, reach):
    *counting, target = qubits
    kicks = [op for qubit in counting for op in controlled_phase(qubit, target, 0.3 + 0.01 * qubit)]
    return kicks + inverse(qft(counting, reach))


BANDS = [
    lambda rng, qubits: banded_adder(qubits[:3], qubits[3:], 3),
    lambda rng, qubits: banded_estimation(qubits, 3),
    lambda rng, qubits: qft(qubits, 3),
    lambda rng, qubits: inverse(qft(qubits, 4)),
    lambda rng, qubits: random_ops(rng.random(), 10, 8) + qft(qubits, 3) + random_ops(rng.random(), 10, 8),
    lambda rng, qubits: turned_hubs(rng, qubits, 3),
    lambda rng, qubits: qft(qubits, 3) + [rz(0.3, q) for q in qubits] + inverse(qft(qubits, 4)),
]
CATERPILLAR = Device("tree", 10, [(0, 1), (0, 2), (2, 3), (3, 4), (3, 5), (3, 6), (6, 7), (7, 8), (7, 9)])


@pytest.mark.parametrize("family", range(len(BANDS)))
@pytest.mark.parametrize(
    "arch", ["all", "line", "grid:2x5", CATERPILLAR], ids=lambda arch: getattr(arch, "name", arch)
)
@pytest.mark.parametrize("fixed", [False, True])
def test_bands_keep_the_unitary(family, arch, fixed):
    rng, device = random.Random(family), resolve_device(arch, 10)
    qubits = list(range(10)) if fixed else rng.sample(range(10), 10)
    layout = qubits if fixed else None
    assert checked_starts(
        twined, BANDS[family](rng, qubits), device, layout, keep_order=fixed and family % 2 == 1
    )


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize(
    ("arch", "per_term"), [("all", 1.35), ("line", 2), ("heavy_hex:5", 2), ("square", 2)]
)
def test_an_approximate_qft_takes_two_gates_a_term_on_a_device(arch, per_term, inverted):
    ops = qft(random.Random(0).sample(range(52), 52), 6)
    result = zxphase.optimize(Program(52, inverse(ops) if inverted else ops), arch, effort="fast")
    assert result.after.two_qubit <= 1.02 * per_term * (6 * 52 - 21)


@pytest.mark.parametrize(
    ("ops", "growth"),
    [(banded_estimation(range(40), 5), 1.05), (banded_adder(range(20), range(20, 40), 5), 1.5)],
)
def test_bands_are_found_inside_larger_circuits(ops, growth):
    result = zxphase.optimize(Program(40, ops), "line", effort="fast")
    assert result.after.two_qubit <= growth * result.before.two_qubit
