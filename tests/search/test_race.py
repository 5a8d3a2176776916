from tests.search.support import problem_of
from zxphase.core.program import Op
from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import gate_count
from zxphase.search.race import Race
from zxphase.settings.limits import MS


def test_a_race_that_has_stalled_ends_early():
    ladder = [Op("cx", (qubit, qubit + 1)) for qubit in range(5)]  # as small as can be
    last_shares = []
    for patience in None, 250 * MS:
        problem = problem_of(ladder, Device("all", 6))
        race = Race(problem.device, problem.effort, CostModel("count"), problem.workers)
        assert gate_count(race.run(problem.unplaced, 2000 * MS, (0.0, 1.0), patience).items) == 5
        last_shares.append(problem.workers.history[-1][0])
    assert last_shares == [1.0, 1 / 8]
