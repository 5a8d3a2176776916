"""First guesses at where qubits should start: along a path, or annealed toward short distances."""

from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.costs.model import CostModel, Floats
from zxphase.devices.device import Device
from zxphase.routing.placement.paths import by_chance, spine, tree_along
from zxphase.runtime.bits import Words, random_below
from zxphase.runtime.jit import kernel, subkernel
from zxphase.terms.graphs import Graph

MOVE_WORK = 60  # of one annealing move, in rough nanoseconds
_GATES_PER_MEETING = 1.0  # for each step between its qubits, as SWAPs serve many


class Meetings(NamedTuple):
    """The pairs of qubits that must touch, by level."""

    pairs: Words  # (meetings, 2)
    levels: Words


def meetings_of(graph: Graph) -> Meetings:
    sizes = np.where(graph.cost > 0, np.diff(graph.offsets), 2) * graph.must_touch
    pairs, levels = [np.zeros((0, 2), np.int64)], [np.zeros(0, np.int64)]
    for second in range(1, int(sizes.max(initial=0))):
        entries = graph.offsets[:-1][sizes > second]
        pairs += [
            graph.qubit[np.stack([entries + first, entries + second], axis=1)] for first in range(second)
        ]
        levels += [graph.level[sizes > second]] * second
    order = np.argsort(np.concatenate(levels), kind="stable")
    return Meetings(np.concatenate(pairs)[order], np.concatenate(levels)[order])


def filled(wire_of: dict[int, int], device: Device, first: list[int] | None = None) -> Words:
    """A whole layout. The other qubits, from `first` on, take the free wires nearest to the given ones."""
    nearness = device.distances[list(wire_of.values()) or [0]].min(axis=0)
    taken = set(wire_of.values())
    free = (wire for wire in np.argsort(nearness, kind="stable").tolist() if wire not in taken)
    others = [
        qubit for qubit in dict.fromkeys([*(first or ()), *range(device.qubits)]) if qubit not in wire_of
    ]
    whole = wire_of | dict(zip(others, free, strict=True))
    return np.array([whole[qubit] for qubit in range(device.qubits)], np.int64)


def along_path(meetings: Meetings, device: Device, by_use: bool, leafy: bool) -> Words:
    """The qubits along a path, by first use or from partner to partner. A `leafy` one suits a hub's walk."""
    qubits = list(dict.fromkeys(meetings.pairs.ravel().tolist())) if by_use else _by_partners(meetings)
    wires = tree_along(device, spine(device, len(qubits), leafy), len(qubits), leafy)
    return filled(dict(zip(qubits, wires, strict=True)), device)


def _by_partners(meetings: Meetings) -> list[int]:
    """Depth first from a qubit with few partners, so that a chain comes out in its order."""
    partners: dict[int, dict[int, None]] = {}
    for first, second in dict.fromkeys(map(tuple, meetings.pairs.tolist())):
        partners.setdefault(first, {})[second] = partners.setdefault(second, {})[first] = None
    order: dict[int, None] = {}
    stack = sorted(partners, key=lambda qubit: len(partners[qubit]))[::-1]
    while stack:
        if (qubit := stack.pop()) not in order:
            order[qubit] = None
            stack += sorted(partners[qubit], key=lambda partner: len(partners[partner]))[::-1]
    return list(order)


class Recipe(NamedTuple):
    """How to anneal. The defaults do best on average, where there is time for one try."""

    moves_per_qubit: int = 3000
    fading: float = 1.0  # early meetings matter most, since routing moves the qubits for the later ones
    power: float = 1.0  # of the number of a pair's meetings, in its weight
    heat: float = 3.0  # at first, in mean weights


def draw_recipe(moves_per_qubit: int, random: Random) -> Recipe:
    return Recipe(moves_per_qubit, *map(random.choice, ((0, 0, 2, 6, 20), (0.5, 1.0), (0.3, 1.0, 3.0))))


def annealed(
    layout: Words, meetings: Meetings, device: Device, cost: CostModel, recipe: Recipe, seed: int
) -> Words:
    qubits, (pairs, levels) = device.qubits, meetings
    fading = np.exp(-recipe.fading * levels / (levels[-1] + 1)).repeat(2)
    links, link_of = np.unique(pairs * qubits + pairs[:, ::-1], return_inverse=True)
    weights = np.bincount(link_of.ravel(), fading) ** recipe.power
    offsets = np.searchsorted(links, np.arange(qubits + 1) * qubits)
    heat, moves = float(weights.mean()) * recipe.heat, recipe.moves_per_qubit * len(np.unique(pairs))
    nearest = np.argsort(device.distances, axis=1, kind="stable")[:, :12].copy()
    wire_of = layout.copy()
    readout, measured = np.zeros((2, qubits))
    if not cost.is_uniform:
        readout = cost.prices.readout
        measured[cost.measured_last] = weights.sum() / (_GATES_PER_MEETING * 2 * len(pairs))
    springs = _Springs(offsets, links % qubits, weights, cost.distances, nearest, readout, measured)
    _anneal(wire_of, np.argsort(wire_of), springs, heat, moves, np.array([seed]))
    return wire_of


class _Springs(NamedTuple):
    offsets: Words  # (qubits + 1,): of each qubit's entries in the next two
    partners: Words
    weights: NDArray[np.floating]
    distances: NDArray[np.float32]
    nearest: Words  # (wires, a few): the wires closest to each
    readout: Floats  # (wires,)
    measured: Floats  # (qubits,): how much its readout weighs


@subkernel
def _rise(springs: _Springs, wire_of: Words, qubit: int, swapped: int) -> float:
    old, new = springs.distances[wire_of[qubit]], springs.distances[wire_of[swapped]]
    rise = springs.measured[qubit] * (springs.readout[wire_of[swapped]] - springs.readout[wire_of[qubit]])
    for index in range(springs.offsets[qubit], springs.offsets[qubit + 1]):
        partner = springs.partners[index]
        if partner != swapped:
            rise += springs.weights[index] * (new[wire_of[partner]] - old[wire_of[partner]])
    return rise


@kernel
def _anneal(wire_of: Words, qubit_on: Words, springs: _Springs, heat: float, moves: int, rng: Words) -> None:
    """Improve a layout. Each move takes a qubit to a wire near its own, or near a partner's."""
    for move in range(moves):
        first = springs.partners[random_below(rng, len(springs.partners))]
        link = springs.offsets[first] + random_below(rng, springs.offsets[first + 1] - springs.offsets[first])
        anchor = wire_of[springs.partners[link] if move & 1 else first]
        second = qubit_on[springs.nearest[anchor, random_below(rng, springs.nearest.shape[1])]]
        rise = _rise(springs, wire_of, first, second) + _rise(springs, wire_of, second, first)
        if rise <= 0 or by_chance(rng, -rise / (heat * (1 - move / moves))):
            wire_of[first], wire_of[second] = wire_of[second], wire_of[first]
            qubit_on[wire_of[first]], qubit_on[wire_of[second]] = first, second
