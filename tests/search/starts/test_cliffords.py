import random
from fractions import Fraction
from pathlib import Path

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Clifford

from tests.judges import acts_alike, random_device, random_ops, to_qiskit
from tests.search.support import problem_of, starts_of
from zxphase.core.program import Condition, Op
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.formats.reading import as_program
from zxphase.output.emit import emit
from zxphase.paulis.axis_form import gate_count
from zxphase.search.starts import cliffords
from zxphase.search.starts.cliffords import cliffords_anywhere, cliffords_in_routed, cliffords_on_device
from zxphase.search.starts.routed import routed
from zxphase.simplify.fold import fold
from zxphase.synthesis.cliffords.stretches import long_stretches

CIRCUITS = Path(__file__).parents[3] / "circuits"


def clifford_ops(seed, qubits, gates):
    rng, ops = random.Random(seed), []
    for _ in range(gates):
        first, second = rng.sample(list(qubits), 2)
        turn = Op(rng.choice(["rz", "rx"]), (second,), (Fraction(rng.randrange(4), 2),))
        ops += [Op("h", (first,)), turn, Op("cx", (first, second))]
    return ops


def written(problem, start):
    """Its gates and layouts, once they are known to keep the problem's rules."""
    ops, initial, final = emit(start.items, problem.side_table)
    if start.placed:
        assert problem.device.fits(ops)
        assert problem.layout is None or initial == problem.layout.tolist()
    assert not problem.keep_order or initial == final
    return ops, initial, final


def choices(seed, wires):
    return {
        "layout": random.Random(seed).sample(range(wires), wires) if seed % 2 else None,
        "keep_order": seed % 4 > 1,
    }


@pytest.mark.parametrize("seed", range(8))
def test_wide_cliffords_on_random_devices(seed):
    ops, device = clifford_ops(seed, range(24), 700), random_device(seed, 30)
    problem = problem_of(ops, device, **choices(seed, 30))
    (start,) = cliffords_on_device(problem)
    new, initial, final = written(problem, start)
    expected = QuantumCircuit(30).compose(to_qiskit(ops, 30), initial)
    expected.append(PermutationGate([initial[final.index(wire)] for wire in range(30)]), range(30))
    assert Clifford(to_qiskit(new, 30)) == Clifford(expected)
    assert gate_count(start.items) < (1.4 if seed % 2 else 1.05) * 24**2


@pytest.mark.parametrize("seed", range(6))
def test_stretches_among_rotations(seed):
    ops = random_ops(seed, 7, 12) + clifford_ops(seed, range(6), 120) + random_ops(seed + 1, 7, 12)
    ops += clifford_ops(seed + 1, range(1, 7), 120) + random_ops(seed + 2, 7, seed % 3 * 4)
    problem = problem_of(ops, random_device(seed, 7), **choices(seed, 7))
    starts = [*cliffords_on_device(problem)]
    problem.add(next(routed(problem)), "routing")
    starts += [*cliffords_in_routed(problem), *cliffords_anywhere(problem)]
    assert len(starts) == 3
    for start in starts:
        new, initial, final = written(problem, start)
        assert acts_alike(to_qiskit(ops, 7), to_qiskit(new, 7), initial, final)
        assert gate_count(start.items) < 160


@pytest.mark.parametrize("seed", range(4))
def test_fences_act_on_the_right_wires(seed):
    parts = [clifford_ops(seed + part, range(6), 60) for part in range(3)]
    fences = [Op("cx", (seed, 5), condition=Condition("c", 1)), Op("h", (seed,), condition=Condition("c", 1))]
    ops = [*parts[0], fences[0], *parts[1], fences[1], *parts[2]]
    problem = problem_of(ops, resolve_device("line:7", 7), **choices(seed, 7))
    starts = [*cliffords_anywhere(problem), *cliffords_on_device(problem)]
    assert len(starts) == 2
    for start in starts:
        new, initial, final = written(problem, start)
        assert acts_alike(to_qiskit(ops, 7), to_qiskit(new, 7), initial, final)
        unmet = [to_qiskit([op for op in each if op.is_gate], 7) for each in (ops, new)]
        assert acts_alike(*unmet, initial, final)


def test_gates_commute_together_past_rotations():
    fans = [Op("cx", (control, target)) for control in range(3) for target in range(3, 11)]
    ops = [
        op for k, gate in enumerate(fans) for op in (gate, Op("rz", gate.qubits[:1], (Fraction(1, 7 + k),)))
    ]
    late = [Op("rx", (0,), (Fraction(1, 5),)), Op("rz", (0,), (Fraction(1, 5),))]
    ops = [Op("cx", (0, 11)), *late, *ops, *ops[::-1]]
    _, (stretch,) = long_stretches(fold(ops, 12, 99)[0], 12)
    assert (stretch.gates, stretch.wires) == (48, list(range(11)))


def test_independent_cliffords_are_separate_stretches():
    ops = clifford_ops(0, range(0, 12, 2), 40) + clifford_ops(1, range(1, 12, 2), 50)
    _, stretches = long_stretches(fold(ops, 12, 0)[0], 12)
    assert [(s.gates, s.wires) for s in stretches] == [(40, [*range(0, 12, 2)]), (50, [*range(1, 12, 2)])]


def test_other_circuits_synthesise_nothing(monkeypatch):
    monkeypatch.setattr(cliffords, "clifford_gates", None)
    ghz = [Op("h", (0,))] + [Op("cx", (qubit, qubit + 1)) for qubit in range(24)]
    for ops in ghz, *(as_program(path).ops for path in CIRCUITS.glob("*.qasm")):
        for device in Device("all", 25), resolve_device("square:25", 25):
            problem = problem_of(ops, device)
            for method in cliffords_on_device, cliffords_anywhere, cliffords_in_routed:
                assert not starts_of(method, problem)
