"""One round of window search on several circuits: long ones in pieces, all pieces in parallel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from zxphase.core.axis_form import BOUNDARY, GATE, Items, gate_count
from zxphase.core.depth import Levels, gate_depth, soft_depth
from zxphase.core.objectives import layer_cost
from zxphase.core.workers import Task, Workers
from zxphase.devices.device import Device
from zxphase.routing.prices import Tariff
from zxphase.search.clusters import clustered
from zxphase.search.cuts import join, split
from zxphase.search.windows.walk import Rules, Tolls, Tuning, walk

PIECE = 700  # items; an accepted window rewrites its whole piece


class _Cut(NamedTuple):
    pieces: list[Items]
    rules: list[Rules]


@dataclass(frozen=True)
class Searcher:
    device: Device
    tuning: Tuning
    objective: str
    freedoms: tuple[int, int]  # of the layouts at the start and at the end; see `find_homes`
    workers: Workers
    tariff: Tariff | None

    def advance(self, field: list[Items], work: int) -> list[Items]:
        """Search every circuit for `work`."""
        cuts = [self._cut(items) for items in field]
        walked = iter(self.workers.run([task for cut in cuts for task in self._tasks(cut, work)]))
        return [self._joined(cut, [next(walked) for _ in cut.pieces]) for cut in cuts]

    def _cut(self, items: Items) -> _Cut:
        wires = self.device.qubits
        items = clustered(items, wires, self.workers.random.getrandbits(62))
        pieces = split(items, self._places(len(items)))
        heads, tails = _levels_before(pieces, wires), _levels_before([p[::-1] for p in pieces[::-1]], wires)
        price = self.tariff.of(items) if self.tariff else gate_count(items)
        cost = layer_cost(self.objective, price, gate_depth(items, wires))
        (first, last), tolls = self.freedoms, self._tolls(items)
        return _Cut(
            pieces,
            [
                Rules(first * (index == 0), last * (index == len(pieces) - 1), cost, head, tail, tolls)
                for index, (head, tail) in enumerate(zip(heads, tails[::-1], strict=True))
            ],
        )

    def _tolls(self, items: Items) -> Tolls:
        if not self.tariff:
            return Tolls()
        measures = np.zeros(items["ref"].max() + 2, bool)  # the last serves the boundaries at cuts
        measures[items["ref"][self.tariff.measurements(items)]] = True
        return Tolls(self.tariff.prices.gate, self.tariff.prices.readout, measures)

    def _places(self, size: int) -> list[int]:
        ends = 2 * self.device.qubits
        body = size - 2 * ends
        piece = PIECE * (4 if self.objective == "depth" else 1)
        pieces = 2 * -(-body // (2 * piece)) if body > piece else 1
        jitter = self.workers.random.uniform(-0.15, 0.15) * (1 if pieces == 2 else 3)
        return [ends + int(body * (index + jitter) / pieces) for index in range(1, pieces)]

    def _tasks(self, cut: _Cut, work: int) -> list[Task]:
        tuning = self.tuning
        if self.objective == "depth":
            warmth = int(25 * cut.rules[0].layer_cost)
            tuning = tuning._replace(uphill=1500, max_gates=8, warmth=warmth, overtaking=0)
        gates = [gate_count(piece) for piece in cut.pieces]
        return [
            (walk, piece, self.device, work * share // max(1, sum(gates)), tuning, rules)
            for piece, rules, share in zip(cut.pieces, cut.rules, gates, strict=True)
        ]

    def _joined(self, cut: _Cut, walked: list[Items | None]) -> Items:
        """Pieces that each used the same slack can make a deeper whole, so each is judged again in turn."""
        heads, kept = cut.rules[0].heads, []
        for old, new, rules in zip(cut.pieces, walked, cut.rules, strict=True):
            choices = []
            for piece in [old] if new is None else [new, old]:
                depth, after = soft_depth(piece, heads, rules.tails)
                choices.append((_price(piece, rules.tolls) + rules.layer_cost * depth, piece, after))
            _, piece, heads = min(choices, key=lambda choice: choice[0])
            kept.append(piece)
        return join(kept, self.device.qubits) if len(kept) > 1 else kept[0]


def _price(piece: Items, tolls: Tolls) -> float:
    if not tolls.readout.size:
        return gate_count(piece)
    gates, boundaries = piece[piece["kind"] == GATE], piece[piece["kind"] == BOUNDARY]
    readouts = tolls.readout[boundaries["qubit"][tolls.measures[boundaries["ref"]]]]
    return float(tolls.gate[gates["qubit"], gates["other"]].sum() + readouts.sum())


def _levels_before(pieces: list[Items], wires: int) -> list[Levels]:
    levels = [np.zeros(wires)]
    for piece in pieces[:-1]:
        levels.append(soft_depth(piece, levels[-1], levels[0])[1])
    return levels
