"""Racing several circuits through the window search, and spending the rest of the work on the best."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from zxphase.costs.model import PAIR_ROTATION, CostModel, Rank
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import Items, gate_count
from zxphase.paulis.depth import gate_depth
from zxphase.paulis.schedule import scheduled
from zxphase.runtime.workers import Workers
from zxphase.search.pieces import Searcher
from zxphase.search.windows.walk import Tuning
from zxphase.settings.limits import MS, US, Effort, Limits

_TASK_WORK = 125 * MS  # so that stops and progress are prompt
_ROUND_WORK_PER_GATE = 60 * US  # a few sweeps, after which a long circuit is cut anew
_PAIRS = Tuning(beam=4, max_width=2, max_gates=3, min_width=2, min_gates=2, stride=1, warmth=1, spread=0)
_PAIRING_WORK_PER_GATE = 20 * US
_FINALISTS = 2
_HEAT_SHARE = 0.5


class Entrant(NamedTuple):
    method: str  # that proposed the start which this circuit comes from
    items: Items


class Race:
    """Successive halving: each heat searches all entrants alike, and drops the worse half."""

    def __init__(
        self,
        device: Device,
        effort: Effort,
        cost: CostModel,
        workers: Workers,
        freedoms: tuple[int, int] = (0, 0),
        routed: bool = True,  # counts from before routing show as progress, but stay out of the history
        most_gates: float = math.inf,  # no circuit with more may win
    ) -> None:
        tuning = Tuning(**effort.windows)
        self._searcher = Searcher(device, tuning, cost, freedoms, workers, effort.piece)
        self._wires, self._cost, self._workers = device.qubits, cost, workers
        self._routed, self._most_gates = routed, most_gates
        self._last_shallow: Entrant | None = None

    def rank(self, entrant: Entrant) -> Rank:
        items, cost = entrant.items, self._cost
        if (gates := cost.gates(items)) > self._most_gates:
            return math.inf, gates
        depth, errors = gate_depth(items, self._wires), cost.errors(items)
        return (*cost.rank(gates, depth), errors) if cost.is_uniform else cost.rank(gates, depth, errors)

    def with_pair_rotations(self, field: list[Entrant]) -> list[Entrant]:
        """Each ladder of two gates as one, if that is native: a sweep of windows on two qubits finds them."""
        if self._cost.entangler != PAIR_ROTATION or not field:
            return field
        searcher, distinct = replace(self._searcher, tuning=_PAIRS), {id(items): items for _, items in field}
        work = _PAIRING_WORK_PER_GATE * max(map(gate_count, distinct.values()))
        paired = dict(zip(distinct, searcher.advance([*distinct.values()], work), strict=True))
        return [Entrant(method, paired[id(items)]) for method, items in field]

    def run(
        self,
        starts: list[Entrant],
        work: int,
        span: tuple[float, float] | None = None,
        patience: int | None = None,
    ) -> Entrant:
        """The best circuit after `work`, or once `patience` of it has passed without progress.

        Progress is reported as running through `span`.
        """
        field = sorted(map(self._shallow, starts), key=self.rank)
        most = Limits.race_lead.most * self._cost.gates(field[0].items) + Limits.race_slack.most
        field = [entrant for entrant in field if self._cost.gates(entrant.items) <= most]
        best, mark, marked_at = field[0], self.rank(field[0])[0], 0
        for leader, spent in self._rounds(field, work):
            best = min(best, leader, key=self.rank)
            if span:
                done = span[0] + (span[1] - span[0]) * spent / max(work, 1)
                self._workers.report(done, self._cost.gates(best.items), self._routed)
            if (score := self.rank(best)[0]) < mark * (1 - Limits.race_gain.least):
                mark, marked_at = score, spent
            elif patience is not None and spent - marked_at >= patience:
                break
        return self._shallow(best)

    def _shallow(self, entrant: Entrant) -> Entrant:
        if entrant is not self._last_shallow:
            packed = entrant._replace(items=scheduled(entrant.items, self._wires))
            self._last_shallow = entrant = min(entrant, packed, key=self.rank)
        return entrant

    def _rounds(self, field: list[Entrant], work: int) -> Iterator[tuple[Entrant, int]]:
        """The leader after each round, and the work spent."""
        spent = 0
        heats = ((len(field) - 1) // _FINALISTS).bit_length()
        for heat in range(heats + 1 if work else 0):
            final = heat == heats
            stage_work = work - spent if final else int(work * _HEAT_SHARE / heats)
            rounds = self._round_count(field, stage_work, final)
            for index in range(rounds):
                if self._workers.stopped:
                    return
                methods, circuits = zip(*field, strict=True)
                advanced = self._searcher.advance(circuits, stage_work // rounds // len(field))
                field = sorted(map(Entrant, methods, advanced), key=self.rank)
                spent += stage_work // rounds
                if final and len(field[0].items) - 4 * self._wires > self._searcher.piece:
                    field = field[:1]  # its pieces keep the cores busy
                elif final and index >= rounds // 2:
                    field = field[:1] * len(field)
                yield field[0], spent
            field = field[: (len(field) + 1) // 2]

    def _round_count(self, field: list[Entrant], work: int, final: bool) -> int:
        round_work = max(_TASK_WORK * len(field), _ROUND_WORK_PER_GATE * gate_count(field[0].items))
        return max(1 + final, -(-work // round_work))
