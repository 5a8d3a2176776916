"""A search for linear maps on up to 64 wires.

Like RowCol it settles one output after another, but with two nested beams. The outer one keeps many
partial circuits and chooses what each settles next. The inner one chooses single CNOTs, so that a gate
can serve the output's X and Z columns at once, and make the next output cheaper on the way.
"""

from typing import NamedTuple

import numpy as np

from zxphase.runtime.bits import Words
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.bitsets import pack, zeros
from zxphase.synthesis.linear.reduction import Reduction, Solution
from zxphase.synthesis.linear.steps import KEYED, Beam, price, settle

MAX_WIRES = 64

# The outer beam's score is in gates.
_OWN_COST = 0.9  # per gate that Steiner trees would need for the output to be settled
_LATER_COST = 1.0  # per logarithm of that for each other output: only low costs last until their turn
_SPREAD_COST = 4.0  # per summed mean distance of the wires left: a compact rest has short trees
_SEEN_SLOTS = 1 << 14


class _Circuits(NamedTuple):
    """Partial circuits that have settled the same number of outputs."""

    x: Words  # (circuits, outputs); 0 for a settled output
    z: Words  # (circuits, outputs)
    wires: Words  # (circuits,): the wires not yet settled
    spent: Words  # (circuits,): CNOTs so far

    def take(self, rows: Words) -> "_Circuits":
        return _Circuits(*(field[rows] for field in self))


class _Stage(NamedTuple):
    """How each circuit of a stage follows from one of the stage before."""

    parent: Words
    output: Words
    root: Words
    moves: Words  # (circuits, steps), padded with -1


def search(
    reduction: Reduction, widths: tuple[int, int], seed: int, *, any_order: bool = False
) -> list[Solution]:
    """Ways to finish `reduction` with these (outer, inner) beam widths; none if the search loses its way."""
    wires, outputs = sorted(reduction.wires), sorted(reduction.outputs)
    distances = reduction.device.distances[np.ix_(wires, wires)].astype(np.int64)
    neighbours = pack(distances == 1).ravel()
    x, z = (pack(matrix[np.ix_(wires, outputs)].T).reshape(1, -1) for matrix in (reduction.x, reduction.z))
    circuits = _Circuits(x, z, pack(np.ones((1, len(wires)), dtype=np.uint8)).ravel(), zeros(1))
    beam = Beam(zeros(6 * len(wires), widths[1], 5), np.zeros(widths[1], KEYED), zeros(_SEEN_SLOTS))
    random, stages = np.random.default_rng(seed), []
    for _ in wires:
        check_stop()
        parent, choices = _choose(circuits, distances, neighbours, widths[0], any_order)
        output, root = choices[:, 0], choices[:, 1]
        circuits, rows = circuits.take(parent), np.arange(len(parent))
        tasks = np.column_stack([choices, circuits.wires, random.integers(2**62, size=len(rows))])
        moves = np.full((len(rows), len(beam.nodes)), -1, dtype=np.int64)
        settle(circuits.x, circuits.z, tasks, neighbours, beam, moves)
        done = rows[circuits.x[rows, output] | circuits.z[rows, output] == 1 << root]
        if not len(done):
            return []
        circuits.x[rows, output] = circuits.z[rows, output] = 0
        circuits.wires[:] ^= 1 << root
        circuits.spent[:] += (moves >= 0).sum(axis=1)
        # All finished circuits leave the same, empty, map; they differ in depth.
        kept = _distinct(circuits, done) if circuits.wires[0] else done
        circuits = circuits.take(kept)
        stages.append(_Stage(parent[kept], output[kept], root[kept], moves[kept].astype(np.int16)))
    return [_trace(reduction, stages, row) for row in range(len(circuits.x))]


def _choose(
    circuits: _Circuits, distances: Words, neighbours: Words, width: int, any_order: bool
) -> tuple[Words, Words]:
    """The `width` most promising circuits, each with (output, root, likely next output, its root)."""
    size = len(neighbours)
    costs = np.full((len(circuits.x), size, size if any_order else 1), -1, dtype=np.int64)
    later = zeros(*circuits.x.shape)
    price(circuits.x, circuits.z, circuits.wires, neighbours, costs, later)
    outputs = np.arange(size)[:, None]
    roots = np.broadcast_to(outputs.T if any_order else outputs, costs.shape[1:])

    left = circuits.wires[:, None] >> np.arange(size) & 1
    count, reach = left[0].sum(), left @ distances
    spread_without = ((reach * left).sum(axis=1, keepdims=True) - 2 * reach) / max(count - 1, 1)
    density = min(1.0, later.sum(axis=1).mean() / count**2)  # the shape matters little to a sparse map
    logs = np.log1p(later)
    others = circuits.spent[:, None] + _LATER_COST * (logs.sum(axis=1, keepdims=True) - logs)
    score = others[:, :, None] + _OWN_COST * costs + _SPREAD_COST * density * spread_without[:, roots]
    score = np.where(costs < 0, np.inf, score.round(6)).reshape(len(costs), -1)

    allowed = np.flatnonzero(costs >= 0)
    circuit, choice = np.divmod(allowed[np.argsort(score.flat[allowed], kind="stable")[:width]], roots.size)
    output_of, root_of = np.arange(roots.size) // roots.shape[1], roots.ravel()
    is_rival = (output_of != output_of[choice, None]) & (root_of != root_of[choice, None])
    rivals = np.where(is_rival, score[circuit], np.inf)
    following = np.where(np.isfinite(rivals.min(axis=1)), rivals.argmin(axis=1), choice)
    return circuit, np.stack(
        [output_of[choice], root_of[choice], output_of[following], root_of[following]], axis=1
    )


def _distinct(circuits: _Circuits, rows: Words) -> Words:
    """Of the circuits that leave the same map, the shortest."""
    longest_first = rows[np.argsort(-circuits.spent[rows], kind="stable")]
    return np.array(list({circuits.x[row].tobytes(): row for row in longest_first}.values()))


def _trace(reduction: Reduction, stages: list[_Stage], row: int) -> Solution:
    """The gates of `reduction`, then those that led to this row of the last stage."""
    wires, outputs = sorted(reduction.wires), sorted(reduction.outputs)
    moves, wire_of = [], list(reduction.wire_of)
    for stage in reversed(stages):
        moves += [move for move in stage.moves[row, ::-1].tolist() if move >= 0]
        wire_of[outputs[stage.output[row]]] = wires[stage.root[row]]
        row = stage.parent[row]
    cnots = [(wires[move >> 6], wires[move & 63]) for move in reversed(moves)]
    return Solution(reduction.cnots + cnots, wire_of)
