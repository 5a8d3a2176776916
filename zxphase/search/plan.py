"""The search for a small circuit on a device: which starts race, and how the work is shared."""

from dataclasses import replace

import numpy as np

from zxphase.core.axis_form import Items, gate_count, moved
from zxphase.devices.device import Device
from zxphase.options import Options
from zxphase.routing.embed import embed
from zxphase.routing.place import place_and_route
from zxphase.routing.restore_order import restore_order
from zxphase.search.efforts import EFFORTS
from zxphase.search.race import Race
from zxphase.search.starts.collection import Starts
from zxphase.search.starts.nests import NEST_SHARE, trade_nests
from zxphase.search.windows.walk import Rules
from zxphase.search.workers import Workers

_UNROUTED_SHARE = 0.15  # of the work, for searching all-to-all before routing
_SHRINK_SHARE = 0.3  # extra work before a search for depth
_LAYER_COST = 10.0  # in gates, when depth is the objective
_DEPTH_TUNING = {"uphill": 1500, "max_gates": 8}
_EMBEDDING_STEPS = 30_000
_WORK_PER_START = 60  # for each gate: with less, a race cannot tell its starts apart
_ROUTED_GATES_PER_WORK = 2
_ROUTED_GATES_PER_TASK = 100_000  # a stop waits for the running tasks


class Search:
    def __init__(self, device: Device, layout: list[int] | None, options: Options, workers: Workers) -> None:
        self.device, self.workers = device, workers
        self.layout = None if layout is None else np.array(layout, np.int64)
        self.keep_order = options.keep_order or device.name == "all"
        self.effort = EFFORTS[options.effort]
        self.tries_nests = self.effort.nests > 0 and not options.folding_only
        self.for_depth = options.objective == "depth"

    def run(self, starts: Starts) -> Items:
        """The best circuit found, on the device's wires."""
        given = starts.unplaced[0]
        gates = min(map(gate_count, starts.unplaced))
        work = self.effort.work_for(gates)
        count = max(2, min(self.effort.starts, work // (_WORK_PER_START * gates + 1)))
        if self.tries_nests and (traded := trade_nests(starts, self.effort, work, self.workers)) is not None:
            starts.unplaced.append(traded)
            work -= int(work * NEST_SHARE / 2)
        if self.device.is_complete:
            done = 0.0
            field = [items if self.layout is None else moved(items, self.layout) for items in starts.unplaced]
            field *= max(1, count // (2 * len(field)))
        else:
            done = _UNROUTED_SHARE
            field = self._routed(starts.unplaced, work, count) + starts.placed
            if (
                self.layout is None
                and (layout := embed(given, self.device, min(work // 4, _EMBEDDING_STEPS))) is not None
            ):
                field.append(moved(given, layout))
        free_end = not self.keep_order
        rules = Rules(int(free_end and self.layout is None), int(free_end), 0.0)
        race = Race(self.device, self.effort.tuning, rules, self.workers)
        if self.for_depth:
            # Every start is first made small; the heats then choose among them by depth.
            field = [race.run([items], int(work * _SHRINK_SHARE) // len(field)) for items in field]
            race = self._for_depth(race)
        return race.run(field, int(work * (1 - done)), (done, 1.0))

    def _for_depth(self, race: Race) -> Race:
        return replace(
            race,
            tuning=race.tuning._replace(**_DEPTH_TUNING),
            rules=race.rules._replace(depth_weight=_LAYER_COST),
        )

    def _routed(self, unplaced: list[Items], work: int, count: int) -> list[Items]:
        """Routings of the circuit as given, and as searched all-to-all briefly and at length."""
        anywhere = Device("all", self.device.qubits)
        rules = Rules(0, 0 if self.keep_order else 2, 0.0)
        race = Race(anywhere, self.effort.tuning, rules, self.workers, routed=False)
        share = int(work * _UNROUTED_SHARE)
        given = unplaced[0]
        brief = race.run(unplaced, share // 8)
        thorough = race.run([brief] * 2, share - share // 8, (0.0, _UNROUTED_SHARE))
        sources = [thorough, given, thorough, brief]
        if self.for_depth:
            shallow = self._for_depth(race).run([thorough] * 2, share)
            sources[2:] = shallow, shallow
        affordable = _ROUTED_GATES_PER_WORK * work // (count * gate_count(given) + 1)
        prompt = _ROUTED_GATES_PER_TASK // (gate_count(given) + 1)
        trials = max(5, min(self.effort.routings, affordable, prompt))
        sources = (sources * count)[:count]
        tasks = [(place_and_route, source, self.device, self.layout, trials) for source in sources]
        field = [routed for routed in self.workers.run(tasks) if routed is not None]
        field = field or [place_and_route(thorough, self.device, self.layout, 1, 0)]
        return [restore_order(routed, self.device) for routed in field] if self.keep_order else field
