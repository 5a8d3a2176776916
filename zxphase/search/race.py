"""Racing several circuits through the window search, and spending the rest of the work on the best."""

import math
from collections.abc import Iterator

from zxphase.core.axis_form import Items, gate_count
from zxphase.core.depth import gate_depth
from zxphase.core.objectives import rank
from zxphase.core.schedule import scheduled
from zxphase.core.workers import Workers
from zxphase.devices.device import Device
from zxphase.routing.prices import Tariff
from zxphase.search.pieces import PIECE, Searcher
from zxphase.search.windows.walk import Tuning

_TASK_WORK = 25_000  # about a tenth of a second, so that stops and progress are prompt
_ROUND_WORK_PER_GATE = 12  # a few sweeps, after which a long circuit is cut anew
_FINALISTS = 2
_HEAT_SHARE = 0.5
_OUTCLASSED, _FEW_GATES = 1.8, 100  # a start with so many times the gates, and so many more, stays out
_LEAST_GAIN = 0.002  # less than this does not count as progress


class Race:
    def __init__(
        self,
        device: Device,
        tuning: Tuning,
        objective: str,
        workers: Workers,
        freedoms: tuple[int, int] = (0, 0),
        routed: bool = True,  # counts from before routing show as progress, but stay out of the history
        most_gates: float = math.inf,  # no circuit with more may win
        tariff: Tariff | None = None,
    ) -> None:
        self._most_gates, self._tariff = most_gates, tariff
        self._searcher = Searcher(device, tuning, objective, freedoms, workers, tariff)
        self._wires, self._objective, self._workers, self._routed = device.qubits, objective, workers, routed

    def rank(self, items: Items) -> tuple[float, ...]:
        gates = gate_count(items)
        if gates > self._most_gates:
            return math.inf, gates
        errors = self._tariff.of(items) if self._tariff else None
        return rank(self._objective, gates, gate_depth(items, self._wires), errors)

    def run(
        self,
        starts: list[Items],
        work: int,
        span: tuple[float, float] | None = None,
        patience: int | None = None,
    ) -> Items:
        """The best circuit after `work`, or once `patience` of it has passed without progress.

        Progress is reported as running through `span`.
        """
        field = sorted(map(self._shallow, starts), key=self.rank)
        field = [
            items for items in field if gate_count(items) <= _OUTCLASSED * gate_count(field[0]) + _FEW_GATES
        ]
        best, mark, marked_at = field[0], self.rank(field[0])[0], 0
        for leader, spent in self._rounds(field, work):
            best = min(best, leader, key=self.rank)
            if span:
                done = span[0] + (span[1] - span[0]) * spent / max(work, 1)
                self._workers.report(done, gate_count(best), self._routed)
            if (score := self.rank(best)[0]) < mark * (1 - _LEAST_GAIN):
                mark, marked_at = score, spent
            elif patience is not None and spent - marked_at >= patience:
                break
        return self._shallow(best)

    def _shallow(self, items: Items) -> Items:
        return min(items, scheduled(items, self._wires), key=self.rank)

    def _rounds(self, field: list[Items], work: int) -> Iterator[tuple[Items, int]]:
        """The leader after each round, and the work spent. Each heat drops the worse half."""
        spent = 0
        heats = ((len(field) - 1) // _FINALISTS).bit_length()
        for heat in range(heats + 1):
            final = heat == heats
            stage_work = work - spent if final else int(work * _HEAT_SHARE / heats)
            rounds = self._round_count(field, stage_work, final)
            for index in range(rounds):
                if self._workers.stopped:
                    return
                field = self._searcher.advance(field, stage_work // rounds // len(field))
                field = sorted(field, key=self.rank)
                spent += stage_work // rounds
                if final and len(field[0]) - 4 * self._wires > PIECE:
                    field = field[:1]  # its pieces keep the cores busy
                elif final and index >= rounds // 2:
                    field = field[:1] * len(field)
                yield field[0], spent
            field = field[: (len(field) + 1) // 2]

    def _round_count(self, field: list[Items], work: int, final: bool) -> int:
        round_work = max(_TASK_WORK * len(field), _ROUND_WORK_PER_GATE * gate_count(field[0]))
        return max(1 + final, -(-work // round_work))
