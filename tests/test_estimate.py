"""The expected errors of waiting, judged by arithmetic on small schedules and by Qiskit's scheduler."""

import math
from fractions import Fraction

import pytest

import zxphase
from tests.search.support import qft
from zxphase.cli.summaries import summarise_one
from zxphase.core.program import Condition, Op, Program
from zxphase.costs.estimate import estimate
from zxphase.devices.device import Device, ErrorRates, Timing

GATE, PULSE, READOUT, LIFE = 1e-7, 2e-8, 1e-6, 1e-4
DECAY = 3 / (4 * LIFE)


def line(qubits, lives=None, error=0.001):
    edges = [(qubit, qubit + 1) for qubit in range(qubits - 1)]
    lives = lives or [LIFE] * qubits
    rates = ErrorRates(dict.fromkeys(edges, error), [0.0] * qubits, [0.01] * qubits)
    timing = Timing(lives, lives, [PULSE] * qubits, [READOUT] * qubits, dict.fromkeys(edges, GATE), 1e-9)
    return Device("line", qubits, edges, rates, timing=timing)


def cx(*qubits):
    return Op("cx", qubits)


def measure(qubit):
    return Op("measure", (qubit,), destination=("c", qubit))


CHAIN = [cx(0, 1), cx(1, 2), cx(2, 3)]


@pytest.mark.parametrize(
    ("ops", "waited", "duration"),
    [
        (CHAIN, 3 * GATE, 3 * GATE),
        ([*CHAIN, *map(measure, range(4))], 3 * GATE, 3 * GATE + READOUT),
        ([*CHAIN, measure(3), measure(1)], GATE, 3 * GATE + READOUT),
        ([Op("h", (3,)), *CHAIN, Op("rz", (0,), (Fraction(1, 3),))], 3 * GATE, 3 * GATE),
        ([cx(0, 1), Op("delay[500ns]", (0,), opaque=True)], 1e-6, GATE + 5e-7),
        ([cx(0, 1), Op("delay", (0,), (Fraction(500 / math.pi),), opaque=True)], 1e-6, GATE + 5e-7),
        ([*CHAIN, Op("reset", (0,)), measure(3)], 0, 3 * GATE + READOUT),
        ([cx(0, 1), measure(0), Op("h", (1,), condition=Condition("c", 1))], READOUT, GATE + READOUT + PULSE),
    ],
)
def test_waiting_of_small_schedules(ops, waited, duration):
    found = estimate(ops, line(4))
    assert (found.waiting, found.duration) == pytest.approx((waited * DECAY, duration), abs=1e-13)


def test_duration_is_qiskits_and_success_has_three_parts():
    backend = pytest.importorskip("qiskit_ibm_runtime.fake_provider").FakeFez()
    circuit = zxphase.loads("qreg q[3]; creg c[3]; h q; ccx q[0],q[1],q[2]; measure q -> c;")
    result = zxphase.optimize(circuit, backend, basis="native", effort="fast")
    parts = result.estimate
    assert parts.duration == pytest.approx(result.to_qiskit().estimate_duration(backend.target))
    assert min(parts.gates, parts.readout, parts.waiting) > 0
    assert result.success == pytest.approx(math.exp(-parts.gates - parts.readout - parts.waiting))
    assert "of waiting; duration" in summarise_one("toffoli", result)


def fan_in(qubits):
    gates = "".join(f"cx q[{qubit}],q[0]; t q[0]; h q[0];" for qubit in range(1, qubits))
    return zxphase.loads(f"qreg q[{qubits}]; creg c[{qubits}]; h q; {gates} measure q -> c;")


def test_placement_avoids_qubits_that_decay_fast():
    result = zxphase.optimize(fan_in(4), line(12, [LIFE / 20] * 7 + [LIFE] * 5), effort="fast")
    assert min(result.initial_layout[:4]) >= 7


def test_the_default_gives_gates_for_less_waiting():
    device = line(8, [LIFE / 10] * 8, error=1e-4)
    default, count = (
        zxphase.optimize(Program(8, qft(range(8))), device, objective=objective, effort="fast")
        for objective in ("balanced", "count")
    )
    assert default.estimate.errors < count.estimate.errors
