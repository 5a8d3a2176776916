import pytest

from tests.judges import random_ops
from tests.search.support import check
from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.paulis.depth import gate_depth
from zxphase.paulis.schedule import scheduled
from zxphase.simplify.fold import fold


@pytest.mark.parametrize("seed", range(10))
def test_a_schedule_keeps_the_unitary_and_is_no_deeper(seed):
    ops = random_ops(seed, 6, 80)
    items, side_table = fold(ops, 6, 10**6)
    assert gate_depth(scheduled(items, 6), 6) <= gate_depth(items, 6)
    check(ops, scheduled(items, 6), side_table, Device("all", 6))


def test_a_chain_of_commuting_gates_takes_two_layers():
    items, _ = fold([Op("cz", (qubit, qubit + 1)) for qubit in range(30)], 31, 0)
    assert gate_depth(scheduled(items, 31), 31) == 2
