"""Synthesis on a connected graph: a beam over sweeps, each of which settles a qubit and retires its wire.

A state is scored by its gates, its depth, the cycles that its live wires keep, and the guessed costs of
the qubits that are left.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.devices.device import Device
from zxphase.paulis.axis_form import Items
from zxphase.runtime.bits import Words
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.cliffords.blocks import ANYWHERE, SOFTNESS, Blocks, Settings, as_items, unsettled
from zxphase.synthesis.cliffords.graphs import guess_costs, live_distances, removable_degrees
from zxphase.synthesis.cliffords.steps import steps
from zxphase.synthesis.cliffords.sweeps import SWEEP, plan_sweeps, planner, run_sweep
from zxphase.synthesis.wiring import neighbour_table

_CYCLE = 3.0  # gates that a cycle of live wires is worth
_LAG = 2  # layers that a sweep takes to pass a wire
_SALTS = 3  # plans for one qubit and root, at most
_CHILDREN = 8  # of one state, at most


class _History(NamedTuple):
    gates: Words  # of one sweep: rows of two wires and a move
    earlier: "_History | None"


class _Progress(NamedTuple):
    blocks: Blocks
    live: Words
    clock: Words
    gates: int
    history: _History | None


class _State(NamedTuple):
    score: float
    progress: _Progress
    costs: NDArray[np.float64]  # a guess for each qubit; 0 once it is settled
    weights: NDArray[np.float64]  # of those in the score
    degrees: Words  # see `removable_degrees`
    delays: NDArray[np.float64]  # by its root, roughly the layers that a sweep of all wires would add


class _Sweep(NamedTuple):
    rating: float
    parent: _State
    qubit: int
    root: int
    gates: int
    plan: Words


class _Search:
    def __init__(self, device: Device, homes: Words, settings: Settings, seed: int) -> None:
        self.device, self.homes, self.settings = device, homes, settings
        self.random = np.random.default_rng(seed)
        self.graph = neighbour_table(device)
        self.planner = planner(self.graph, steps())
        self.distances, self.nearest = np.zeros((2, device.qubits, device.qubits), np.int64)
        # A sweep scrambles a dense table, so that only the cheapest qubits tell what is to come.
        self.floor, share, decay = (0.1, 0.3, 0.8) if settings.sparse else (0.0, 0.5, 0.5)
        self.by_rank = self.floor + share * decay ** np.arange(device.qubits)

    def judged(self, progress: _Progress) -> _State:
        check_stop()
        blocks, live, clock, gates, _ = progress
        pending = unsettled(blocks, self.homes)
        degrees = self._retire_idle(live, np.count_nonzero(blocks[:, pending], axis=1) > 0)
        centres = np.where(self.homes == ANYWHERE, (blocks != 0).argmax(axis=0), self.homes)
        wires, (costs, weights) = np.flatnonzero(live), np.zeros((2, len(live)))
        live_distances(self.graph, live, self.distances, self.nearest)
        guess_costs(blocks, np.where(pending, centres, -1), len(wires), self.distances, self.nearest, costs)
        ranked = np.argsort(costs, kind="stable")[len(live) - np.count_nonzero(pending) :]
        weights[:] = self.by_rank[0]
        weights[ranked] = self.by_rank[: len(ranked)]
        depth = SOFTNESS * np.logaddexp.reduce(clock / SOFTNESS)
        delays = (clock[wires, None] + _LAG * self.distances[wires]).max(axis=0) - depth
        cycles = np.append(live, 0)[self.graph[wires]].sum() // 2 - len(wires)
        score = gates + self.settings.layer_cost * depth + (costs * weights).sum() - _CYCLE * cycles
        return _State(score, progress, costs, weights, degrees, delays)

    def _retire_idle(self, live: Words, busy: NDArray[np.bool_]) -> Words:
        """Retire idle wires, and return `removable_degrees`.

        A settled qubit's wire stays for paths, unless it leads nowhere or keeps all others from going.
        """
        degrees = np.zeros(len(live), np.int64)
        while True:
            removable_degrees(self.graph, live, self.planner.tree, degrees)
            idle = np.flatnonzero((degrees >= 0) & ~busy)
            if not len(idle) or not busy.any():
                return degrees
            if len(leaves := idle[degrees[idle] <= 1]):
                live[leaves] = 0
            elif (degrees[busy] >= 0).any():
                return degrees
            else:
                live[idle[self.device.distances[busy][:, idle].min(axis=0).argmax()]] = 0

    def sweeps(self, state: _State) -> list[_Sweep]:
        """Plan the most promising pairs of qubit and root, and return the best."""
        blocks, live = state.progress.blocks, state.progress.live
        ends = blocks != 0 if self.homes[0] == ANYWHERE else np.arange(len(live))[:, None] == self.homes
        roots, qubits = np.nonzero(ends & (state.costs > 0) & (state.degrees >= 0)[:, None])
        density = np.count_nonzero(blocks, axis=0) / live.sum()
        extras = _CYCLE * state.degrees[roots] - self.floor * state.costs[qubits]
        extras += self.settings.layer_cost * density[qubits] * state.delays[roots]
        guesses = state.costs[qubits] + extras + self.random.standard_normal(len(roots))
        picks = np.resize(np.argsort(guesses), min(self.settings.choices, _SALTS * len(roots)))
        sweeps, plans = np.zeros(len(picks), SWEEP), np.empty((len(picks), len(live), 4), np.int64)
        sweeps["qubit"], sweeps["root"] = qubits[picks], roots[picks]
        sweeps["salt"] = self.random.integers(1 << 62, size=len(picks))
        plan_sweeps(self.planner, blocks, live, sweeps, plans)
        ratings = state.score + sweeps["gates"] + extras[picks]
        best = np.argsort(ratings, kind="stable")[:_CHILDREN].tolist()
        return [
            _Sweep(ratings[index], state, qubit, root, gates, plans[index, :length].copy())
            for index, (qubit, root, _, gates, length) in zip(best, sweeps[best].tolist(), strict=True)
        ]

    def after(self, sweep: _Sweep) -> _State:
        before, gates = sweep.parent.progress, np.zeros((sweep.gates, 3), np.int64)
        blocks, live, clock = before.blocks.copy(), before.live.copy(), before.clock.copy()
        weights, salt = (1000 * sweep.parent.weights).astype(np.int64), int(self.random.integers(1 << 62))
        weights[sweep.qubit] = live[sweep.root] = 0
        run_sweep(blocks, clock, sweep.qubit, sweep.plan, self.planner.distances, weights, salt, gates)
        history = _History(gates, before.history)
        return self.judged(_Progress(blocks, live, clock, before.gates + sweep.gates, history))


def connected_gates(blocks: Blocks, homes: Words, device: Device, settings: Settings, seed: int) -> Items:
    """Gates on the device's edges that settle every qubit. Some qubit must be unsettled."""
    search, wires = _Search(device, homes, settings, seed), device.qubits
    beam = [search.judged(_Progress(blocks, np.ones(wires, np.int64), np.zeros(wires, np.int64), 0, None))]
    finished: list[_Progress] = []
    while beam:
        sweeps = sorted((sweep for state in beam for sweep in search.sweeps(state)), key=lambda s: s.rating)
        children = [search.after(sweep) for sweep in sweeps[: 2 * settings.width]]
        finished += [state.progress for state in children if not state.costs.any()]
        distinct = {state.score: state for state in children if state.costs.any()}
        beam = [distinct[score] for score in sorted(distinct)[: settings.width]]
    history = min(finished, key=lambda end: end.gates + settings.layer_cost * end.clock.max()).history
    parts = []
    while history:
        parts.append(history.gates)
        history = history.earlier
    return as_items(np.concatenate(parts[::-1]))
