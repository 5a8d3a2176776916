"""Beam search for parity networks, one CNOT at a time.

A move is a CNOT on an edge that lowers the cost of a cheapest parity. A state's score is

    reward * parities left + sum(decay**rank * cost) + steering * distance to the output map + depth term

with the costs in ascending order. The best `width` distinct states are kept for each CNOT count.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.bitsets import Matrix, pack, zeros
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.parities.beam_steps import (
    BY_LOOKUP,
    BY_TREES,
    BY_WEIGHT,
    LISTED,
    Moves,
    Scoring,
    Scratch,
    States,
    make_moves,
    rate_moves,
)
from zxphase.synthesis.parities.costs import LOOKUP_QUBITS, exact_costs, grow_trees
from zxphase.synthesis.parities.steiner_trees import new_forest
from zxphase.synthesis.wiring import neighbour_table

_NEGLIGIBLE_WEIGHT = 0.02
_MOVES_KEPT = 8  # for each state
_FINALISTS = 4
_PARITIES_PER_THREAD = 20_000  # in one step; with fewer, handing work over costs more than it saves


@dataclass(frozen=True)
class BeamSettings:
    width: int
    decay: float = 0.82
    reward: float = 0.85  # as a share of the mean initial cost
    depth_weight: float = 0.0
    steering: float = 0.0
    steering_decay: float = 0.9  # steering is weaker by this factor for each parity left
    any_move: bool = False
    seed: int = 0
    threads: int = 1  # never changes the result


def costing(device: Device) -> int:
    return BY_WEIGHT if device.is_complete else BY_LOOKUP if device.qubits <= LOOKUP_QUBITS else BY_TREES


def beam_networks(
    matrix: Matrix,
    device: Device,
    settings: BeamSettings,
    output: Matrix | None = None,
    limit: int | None = None,
) -> Iterator[Cnots]:
    """The shortest networks found for distinct non-zero columns, best first, of at most `limit` gates.

    The search is steered toward the map `output`, if given. Under `any_move`, which needs a limit, it
    then goes on, and its last network ends in that very map if it finds one.
    """
    beam = _Beam(matrix, device, settings, output)
    identity, covered = pack(np.eye(device.qubits, dtype=np.uint8)), False
    with ThreadPoolExecutor(settings.threads) as pool:
        for length in count():
            check_stop()
            finished = np.flatnonzero(beam.states.left[: beam.size] == 0)
            if len(finished) and not covered:
                covered = True
                yield from map(beam.gates_of, finished[:_FINALISTS])
                if output is None or not settings.any_move:
                    return
            if len(finished):
                closed = finished[(beam.states.closing[finished] == identity).all(axis=(1, 2))]
                if len(closed):
                    yield beam.gates_of(closed[0])
                    return
            if length == limit or not beam.step(pool):
                return


class _Beam:
    def __init__(self, matrix: Matrix, device: Device, settings: BeamSettings, output: Matrix | None) -> None:
        self.settings, self.qubits, self.size = settings, device.qubits, 1
        self.states = _first_states(matrix, device, settings, output)
        self.spare = States(*map(np.empty_like, self.states))
        self.steering = 0.0 if output is None else settings.steering
        self.scoring = _scoring(device, settings, self.states.costs[0, : self.states.left[0]])
        shape = (settings.width, _MOVES_KEPT)
        self.moves = Moves(np.empty(shape), zeros(*shape), zeros(*shape))
        total = matrix.shape[1]
        threads = max(1, min(settings.threads, settings.width * total // _PARITIES_PER_THREAD))
        self.scratches = [_new_scratch(device) for _ in range(threads)]
        self.history: list[tuple[Words, Words]] = []  # for each step, each state's source and gate
        self.recent = [self.states.keys[:1].copy()]

    def step(self, pool: ThreadPoolExecutor) -> bool:
        """Add one gate to every state. False if no move is left."""
        scoring, old, new, moves = self.scoring, self.states, self.spare, self.moves
        steering = self.steering and self.steering * self.settings.steering_decay ** int(old.left[0])
        self._share(pool, lambda scratch: partial(rate_moves, scoring, old, moves, scratch, steering))
        chosen = self._best_distinct_moves()
        self.size = len(chosen)
        self._share(
            pool, lambda scratch: partial(make_moves, scoring, old, new, moves, scratch.forest, chosen)
        )
        sources, gates = chosen // _MOVES_KEPT, moves.gates.ravel()[chosen]
        self.history.append((sources.astype(np.int32), gates.astype(np.int32)))
        self.states, self.spare = new, old
        return self.size > 0

    def gates_of(self, state: int) -> Cnots:
        cnots = []
        for sources, gates in reversed(self.history):
            cnots.append(divmod(int(gates[state]), self.qubits))
            state = sources[state]
        return cnots[::-1]

    def _share(self, pool: ThreadPoolExecutor, task: Callable[[Scratch], Callable[[int, int], None]]) -> None:
        """Run a kernel over all states, a slice for each thread. Every state has its own output rows."""
        threads = len(self.scratches)
        cuts = [self.size * thread // threads for thread in range(threads + 1)]
        others = [pool.submit(task(self.scratches[i]), cuts[i], cuts[i + 1]) for i in range(1, threads)]
        task(self.scratches[0])(0, cuts[1])
        for other in others:
            other.result()

    def _best_distinct_moves(self) -> Words:
        scores, keys = self.moves.scores[: self.size].ravel(), self.moves.keys.ravel()
        enough = min(3 * self.settings.width, len(scores) - 1)
        bar = min(np.partition(scores, enough)[enough], np.finfo(float).max)
        best = np.flatnonzero(scores <= bar)
        best = best[np.argsort(scores[best], kind="stable")]
        # Unguided moves can return to an earlier state; listing those first drops the repeats.
        seen = sum(map(len, self.recent))
        firsts = np.unique(np.concatenate([*self.recent, keys[best]]), return_index=True)[1] - seen
        chosen = best[np.sort(firsts[firsts >= 0])[: self.settings.width]]
        self.recent = [*self.recent[-2:], keys[chosen]] if self.settings.any_move else []
        return chosen


def _first_states(matrix: Matrix, device: Device, settings: BeamSettings, output: Matrix | None) -> States:
    """Room for a full beam, with the empty network as state 0."""
    weights = matrix.sum(axis=0)
    parities, costs = pack(matrix.T[weights > 1]), weights[weights > 1].astype(np.int64) - 1
    (total, words), qubits, width = parities.shape, device.qubits, settings.width
    trees = zeros(width, total if costing(device) == BY_TREES else 0, words)
    if costing(device) == BY_LOOKUP:
        costs[:] = exact_costs(device)[parities[:, 0]]
    elif costing(device) == BY_TREES:
        grow_trees(new_forest(device, total)._replace(terminals=parities, vertices=trees[0]), costs)
    closing = zeros(width, 0 if output is None else qubits, words)
    if output is not None:
        closing[0] = pack(output.T)
    levels, wires = zeros(2, width, qubits)
    wires[0] = np.random.default_rng(settings.seed).integers(1 << 63, size=qubits)
    left, keys = zeros(2, width)
    states = States(
        left, zeros(width, total, words), trees, zeros(width, total), closing, levels, wires, keys
    )
    states.left[0], states.parities[0], states.costs[0] = total, parities, costs
    return states


def _scoring(device: Device, settings: BeamSettings, costs: Words) -> Scoring:
    ranks = int(np.log(_NEGLIGIBLE_WEIGHT) / np.log(settings.decay))
    return Scoring(
        costing=costing(device),
        lookup=exact_costs(device) if costing(device) == BY_LOOKUP else np.zeros(0, dtype=np.int8),
        adjacent=neighbour_table(device),
        distances=np.maximum(device.distances, 1).astype(np.int64),
        rank_weights=settings.decay ** np.arange(ranks + 1, dtype=np.float64) / (1 - settings.decay),
        reward=settings.reward * max(float(costs.sum()) / max(len(costs), 1), 2.0),
        depth_weight=settings.depth_weight / device.qubits,
        any_move=settings.any_move,
    )


def _new_scratch(device: Device) -> Scratch:
    of_cost, below = zeros(2, 2 * device.qubits + 2)
    return Scratch(new_forest(device, 1), zeros(LISTED), zeros(device.qubits), of_cost, below)
