"""One round of window search on several circuits: long ones in pieces, all pieces in parallel."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from zxphase.costs.model import ISWAP, CostModel
from zxphase.devices.device import Device
from zxphase.paulis.axis_form import Items, gate_count, meeting_qubits
from zxphase.paulis.depth import Levels, gate_depth, soft_depth
from zxphase.runtime.workers import Task, Workers
from zxphase.search.clusters import clustered
from zxphase.search.cuts import join, split
from zxphase.search.windows.walk import Rules, Tuning, walk
from zxphase.settings.limits import Limits

_SWAPPING = 75  # see `Tuning`
_LEAST_LAYER = 0.001  # gates; with none, a walk would only count them


class _Cut(NamedTuple):
    pieces: list[Items]
    rules: list[Rules]
    layer: float  # what one costs, in gates


@dataclass(frozen=True)
class Searcher:
    device: Device
    tuning: Tuning
    cost: CostModel
    freedoms: tuple[int, int]  # of the layouts at the start and at the end; see `find_homes`
    workers: Workers
    piece: int  # items; an accepted window rewrites its whole piece

    def advance(self, field: Sequence[Items], work: int) -> list[Items]:
        """Search every circuit for `work`."""
        cuts = [self._cut(items) for items in field]
        walked = iter(self.workers.run([task for cut in cuts for task in self._tasks(cut, work)]))
        return [self._joined(cut, [next(walked) for _ in cut.pieces]) for cut in cuts]

    def _cut(self, items: Items) -> _Cut:
        wires = self.device.qubits
        items = clustered(items, wires, self.workers.random.getrandbits(62))
        pieces = split(items, self._places(len(items)))
        heads, tails = _levels_before(pieces, wires), _levels_before([p[::-1] for p in pieces[::-1]], wires)
        layer = self.cost.layer(self.cost.price(items), gate_depth(items, wires))
        (first, last), prices = self.freedoms, self.cost.prices
        rules = [
            Rules(first * (index == 0), last * (index == len(pieces) - 1), layer, head, tail, prices)
            for index, (head, tail) in enumerate(zip(heads, tails[::-1], strict=True))
        ]
        return _Cut(
            pieces, list(map(_with_waiting, pieces, rules)) if self.cost.weighs_waiting else rules, layer
        )

    def _places(self, size: int) -> list[int]:
        ends = 2 * self.device.qubits
        body = size - 2 * ends
        piece = self.piece * (4 if self.cost.objective == "depth" else 1)
        pieces = 2 * -(-body // (2 * piece)) if body > piece else 1
        jitter = self.workers.random.uniform(-0.15, 0.15) * (1 if pieces == 2 else 3)
        return [ends + int(body * (index + jitter) / pieces) for index in range(1, pieces)]

    def _tasks(self, cut: _Cut, work: int) -> list[Task]:
        tuning = self.tuning
        is_dear = self.cost.weighs_waiting and Limits.flat_layer.allows(cut.layer)
        if self.cost.objective == "depth" or (is_dear and self.workers.random.getrandbits(1)):
            warmth = int(5 * cut.layer) + 50 if is_dear else int(25 * cut.layer)
            tuning = tuning._replace(uphill=1500, max_gates=8, warmth=warmth, overtaking=0)
        if self.cost.entangler == ISWAP:  # what moves an item between two opposed gates would cost an iSWAP
            tuning = tuning._replace(swapping=_SWAPPING, overtaking=0, spread=0)
        gates = [gate_count(piece) for piece in cut.pieces]
        return [
            (walk, piece, self.device, work * share // max(1, sum(gates)), tuning, rules)
            for piece, rules, share in zip(cut.pieces, cut.rules, gates, strict=True)
        ]

    def _joined(self, cut: _Cut, walked: list[Items | None]) -> Items:
        """Join the pieces, each in its better form.

        Pieces that each used the same slack can make a deeper whole, so each is judged again in turn.
        """
        heads, kept = cut.rules[0].heads, []
        for old, new, rules in zip(cut.pieces, walked, cut.rules, strict=True):
            choices = []
            for piece in [old] if new is None else [new, old]:
                depth, after = soft_depth(piece, heads, rules.tails)
                cost = self.cost.price(piece) + rules.layer_cost * depth
                if len(rules.waiting):
                    cost += float(rules.waiting @ soft_depth(piece[::-1], rules.tails, heads)[1])
                choices.append((cost, piece, after))
            _, piece, heads = min(choices, key=lambda choice: choice[0])
            kept.append(piece)
        return join(kept, self.device.qubits) if len(kept) > 1 else kept[0]


def _with_waiting(piece: Items, rules: Rules) -> Rules:
    """The rules, with prices for waiting.

    A wire that began in an earlier piece waits as much longer as the whole circuit takes.
    """
    waiting, has_begun = rules.prices.waiting, rules.heads > 0
    begins = np.isin(range(len(waiting)), meeting_qubits(piece)) & ~has_begun
    return rules._replace(layer_cost=float(waiting @ has_begun) + _LEAST_LAYER, waiting=waiting * begins)


def _levels_before(pieces: list[Items], wires: int) -> list[Levels]:
    levels = [np.zeros(wires)]
    for piece in pieces[:-1]:
        levels.append(soft_depth(piece, levels[-1], levels[0])[1])
    return levels
