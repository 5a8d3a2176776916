import random

import pytest

import zxphase
from tests.judges import random_device
from tests.search.support import checked_starts, random_gadgets, rz
from zxphase.core.program import Op, Program, Register, two_qubit_count
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import gate_count
from zxphase.search.starts.networks import pauli_networks


@pytest.mark.parametrize("seed", range(8))
def test_networks_keep_the_unitary_and_save_gates(seed):
    ops = [*random_gadgets(seed, 5, 40, [4, 5]), rz(0.3, 5)]
    device = Device("all", 6) if seed % 4 == 3 else random_device(seed, 6)
    layout = random.Random(seed).sample(range(6), 6) if seed % 3 == 1 else None
    effort = "default" if seed < 3 else "fast"  # the default also searches backwards
    starts = checked_starts(pauli_networks, ops, device, layout, keep_order=seed % 2 == 1, effort=effort)
    assert min(map(gate_count, starts)) < two_qubit_count(ops)


def test_each_stretch_between_fences_gets_a_network():
    fences = [Op("measure", (2,), destination=("c", 0)), Op("box", (0, 4), opaque=True)]
    ops = random_gadgets(0, 5, 30, [4, 5]) + fences + random_gadgets(1, 5, 30, [4, 5])
    result = zxphase.optimize(Program(5, ops, cregs=(Register("c", 1),)), "line:6", effort="fast")
    assert result.after.two_qubit < 0.6 * result.before.two_qubit
