import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, PauliList

from tests.judges import random_device
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import GATE
from zxphase.synthesis.paulis.ladders import ladder_network
from zxphase.synthesis.paulis.network import beam_network

LETTERS = "IXZY"


def assert_is_network(items, table, device):
    """Replay with Qiskit: each operator is alone at its rotation, and those that clash keep their order."""
    wires = device.qubits
    operators = [Pauli("".join(LETTERS[axis] for axis in column[::-1])) for column in table.T]
    circuit, order = QuantumCircuit(wires), []
    waiting = dict(enumerate(operators))
    for kind, wire, axis, other, other_axis, ref in items.tolist():
        if kind == GATE:
            assert device.has_edge(wire, other)
            turn = QuantumCircuit(wires)
            for qubit, name in (wire, LETTERS[axis]), (other, LETTERS[other_axis]):
                {"X": turn.h, "Y": turn.sx, "Z": turn.id}[name](qubit)
            circuit.compose(turn, inplace=True)
            circuit.cz(wire, other)
            circuit.compose(turn.inverse(), inplace=True)
        else:
            rest = PauliList(list(waiting.values())).evolve(circuit, frame="s")
            waiting, circuit = dict(zip(waiting, rest, strict=True)), QuantumCircuit(wires)
            assert waiting.pop(ref).equiv(Pauli("I" * (wires - 1 - wire) + LETTERS[axis] + "I" * wire))
            order.append(ref)
    assert not waiting
    for place, ref in enumerate(order):
        assert all(operators[ref].commutes(operators[other]) for other in order[:place] if other > ref)


def random_table(seed, wires, count):
    table = np.random.default_rng(seed).choice(4, (wires, count), p=[0.5, 0.1, 0.3, 0.1]).astype(np.uint8)
    return table[:, table.any(axis=0)]


@pytest.mark.parametrize(
    ("wires", "count", "width"), [(2, 5, 1), (5, 150, 8), (9, 30, 3), (26, 8, 2), (63, 3, 2)]
)
@pytest.mark.parametrize("complete", [False, True])
def test_the_beam_makes_a_network(wires, count, width, complete):
    table, device = (
        random_table(wires, wires, count),
        Device("all", wires) if complete else random_device(1, wires),
    )
    assert_is_network(beam_network(table, device, width, 0.3, 10**6, 0).items, table, device)


def test_the_beam_gives_up_at_its_limit():
    assert beam_network(random_table(0, 9, 200), Device("all", 9), 1, 0.3, 50, 0) is None


@pytest.mark.parametrize("device", [Device("all", 70), random_device(1, 70)])
def test_ladders_make_a_network_at_any_width(device):
    table = random_table(0, 70, 4)
    assert_is_network(ladder_network(table, device), table, device)
