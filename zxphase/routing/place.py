"""Choosing where qubits start: layouts are tried by routing back and forth, the best with a wide beam."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import NamedTuple

import numpy as np

from zxphase.core.samples import samples_of
from zxphase.costs.model import CostModel, Rank
from zxphase.devices.device import Device
from zxphase.routing.placement.layouts import (
    MOVE_WORK,
    Recipe,
    along_path,
    annealed,
    draw_recipe,
    meetings_of,
)
from zxphase.routing.swaps.router import Router, Routing, draw_heuristic
from zxphase.routing.swaps.state import Heuristic
from zxphase.runtime.bits import Words
from zxphase.runtime.stopping import StoppedError
from zxphase.settings.limits import Limits
from zxphase.terms.graphs import Graphs

_PATH_LAYOUTS = (  # whether leafy, by use, and backwards
    (False, False, False),
    (True, True, False),
    (False, True, False),
    (True, True, True),
    (False, True, True),
)
_SCOUTING_SHARE = 0.35
_PASSES = 4  # from each new layout, in alternating directions
_WIDE_PASSES = 3
_SAMPLE_SHARE, _WHOLE_SHARE = 0.5, 0.15  # of a long circuit's work; scouting uses a part of the first
_MOST_TRIALS = 60
_MOST_WIDTH = 400
_FIRST_MOVES = 12  # for each qubit, times the square of their number: a few qubits settle soon
_MOVES_PER_QUBIT = 300, 6000  # at least and at most


class RoutingTask(NamedTuple):
    graphs: Graphs
    device: Device
    layout: Words | None  # None if the placement is free
    cost: CostModel
    is_long: bool = False  # whether it is a long circuit, or samples of one


class _Trial(NamedTuple):
    """How a routing is made. One that goes `backwards` serves as well, read from its end."""

    start: Words
    in_order: bool
    backwards: bool
    heuristic: Heuristic


def place_and_route(task: RoutingTask, work: int, with_paths: bool, seed: int) -> Routing:
    """The best routing found in `work` rough nanoseconds.

    A long circuit forgets its first layout. So that and its direction are chosen on samples.
    """
    blocks, qubits = task.graphs.blocks, task.device.qubits
    task = task._replace(is_long=Limits.far_sight.allows(len(task.graphs.plain.level)))
    samples = samples_of(blocks) if Limits.long_routing.allows(len(blocks) / qubits) else []
    if not samples:
        return _searched(task, work, with_paths, seed).forwards()
    sampled = task._replace(graphs=Graphs([block for sample in samples for block in sample], qubits))
    scout = _searched(sampled, int(work * _SAMPLE_SHARE), with_paths, seed, widens=False)
    whole = _Search(task, work, scout.random)
    whole.bounce(trial := scout.best_trial)
    with suppress(StoppedError):
        while whole.best.swaps and whole.spent < work * _WHOLE_SHARE and whole.trials < _MOST_TRIALS:
            heuristic = draw_heuristic(task.device, whole.layer_cost, scout.random, task.is_long)
            whole.bounce(trial._replace(heuristic=heuristic))
        if (width := min(int(work * _WHOLE_SHARE) // whole.best.work, _MOST_WIDTH)) > 1:
            whole.bounce(whole.best_trial, width=width)
    return whole.forwards()


def quick_routing(task: RoutingTask) -> Routing:
    """What the least work finds, which is always the same."""
    return place_and_route(task, work=0, with_paths=False, seed=0)


def _searched(task: RoutingTask, work: int, with_paths: bool, seed: int, widens: bool = True) -> "_Search":
    search = _Search(task, work, Random(seed))
    try:
        for trial, passes in search.scouts(with_paths):
            search.bounce(trial, passes)
            if not search.best.swaps:
                break
        if widens:
            search.widen()
    except StoppedError:
        if not search.trials:
            raise
    return search


class _Search:
    best: Routing
    best_trial: _Trial

    def __init__(self, task: RoutingTask, work: int, random: Random) -> None:
        self.task, self.work, self.random = task, work, random
        self.spent = self.trials = 0
        self.layer_cost = 0.5

    def forwards(self) -> Routing:
        return self.best.reversed() if self.best_trial.backwards else self.best

    def scouts(self, with_paths: bool) -> Iterator[tuple[_Trial, int]]:
        """What to try with a narrow beam: paths, annealed layouts, then variations of the best."""
        device, layout, random = self.task.device, self.task.layout, self.random
        meetings = meetings_of(self.task.graphs.plain)
        qubits = len(np.unique(meetings.pairs))
        if layout is not None or not qubits:
            while not self.trials or self._scouted() < 0.5:
                yield self._draw(np.arange(device.qubits) if layout is None else layout), 1
            return
        is_sparse = Limits.path_meetings.allows(len(meetings.pairs) / qubits)
        paths = _PATH_LAYOUTS if is_sparse else _PATH_LAYOUTS[:1]
        for leafy, by_use, backwards in paths if with_paths else ():
            start = along_path(meetings_of(self.task.graphs[True, backwards]), device, by_use, leafy)
            yield self._draw(start, backwards)._replace(in_order=True), 1
        moves = int(np.clip(self.work // (30 * MOVE_WORK * qubits), *_MOVES_PER_QUBIT))
        enough = min(_FIRST_MOVES * qubits**2, Recipe().moves_per_qubit)
        recipe = Recipe(max(moves, enough)) if with_paths else draw_recipe(moves, random)
        while True:
            self.spent += qubits * recipe.moves_per_qubit * MOVE_WORK
            start = along_path(meetings, device, random.random() < 0.5, leafy=False)
            start = annealed(start, meetings, device, self.task.cost, recipe, random.getrandbits(62))
            yield self._draw(start), _PASSES
            recipe = draw_recipe(moves, random)
            if self._scouted() > 0.65:
                break
        while self._scouted() < 1:
            yield self._draw(self._varied(self.best.start), self.best_trial.backwards), _PASSES - 1

    def widen(self) -> None:
        passes = 1 if self.task.layout is not None else _WIDE_PASSES
        width = min(
            (self.work - self.spent) // (passes * self.best.work), _MOST_WIDTH, 4 * len(self.best.swaps)
        )
        if width > 1:
            self.bounce(self.best_trial, passes, width)

    def bounce(self, trial: _Trial, passes: int = 1, width: int = 1) -> None:
        """Route from a layout, then the other way from where that ends, and so on."""
        graphs, device, _, cost, _ = self.task
        for turn in range(passes):
            router = Router(graphs[trial.in_order, trial.backwards], device, cost)
            routing = router.route(trial.start, trial.heuristic, width, self.random.getrandbits(62))
            if not self.trials or self._rank(routing, trial) < self._rank(self.best, self.best_trial):
                self.best, self.best_trial = routing, trial
                self.layer_cost = cost.layer(routing.gates, routing.depth)
            self.spent += routing.work
            self.trials += 1
            if not routing.swaps or (turn >= 1 and width == 1 and self.spent > self.work):
                return
            trial = trial._replace(start=routing.end, backwards=not trial.backwards)

    def _scouted(self) -> float:
        return max(self.spent / (_SCOUTING_SHARE * self.work + 1), self.trials / _MOST_TRIALS)

    def _draw(self, start: Words, backwards: bool = False) -> _Trial:
        """A trial with new settings. It mostly sees the levels as the best so far did."""
        is_late = self.trials > len(_PATH_LAYOUTS)
        in_order = is_late and self.best_trial.in_order != (self.random.random() < 0.25)
        heuristic = draw_heuristic(self.task.device, self.layer_cost, self.random, self.task.is_long)
        return _Trial(start, in_order, backwards, heuristic)

    def _varied(self, layout: Words) -> Words:
        layout = layout.copy()
        for _ in range(self.random.randrange(3)):
            first, second = np.argsort(layout)[list(self.random.choice(self.task.device.edges))]
            layout[first], layout[second] = layout[second], layout[first]
        return layout

    def _rank(self, routing: Routing, trial: _Trial) -> Rank:
        gates = routing.gates + len(routing.swaps) // 2  # a merged SWAP still spoils cancellations
        cost, final = self.task.cost, routing.start if trial.backwards else routing.end
        if cost.is_uniform:
            return cost.rank(gates, routing.depth)
        readouts = cost.prices.readout[final[cost.measured_last]].sum()
        waiting = cost.layer(gates, routing.depth) * routing.depth if cost.weighs_waiting else 0
        return cost.rank(gates, routing.depth, gates + routing.extra + readouts + waiting)
