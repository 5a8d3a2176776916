"""Inserting SWAPs so that every block finds its qubits connected.

The look-ahead follows Li, Ding and Xie, "Tackling the qubit mapping problem for NISQ-era quantum devices"
(SABRE, 2019). Here it scores a beam, over the order that commutation leaves.
"""

from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

import numpy as np

from zxphase.costs.model import CNOT, ISWAP, CostModel
from zxphase.devices.device import Device
from zxphase.routing.swaps.state import (
    ACTED,
    FRESH,
    LEFT,
    NONE,
    PRICE_UNITS,
    PROGRESS,
    QUBIT,
    RUN,
    TALLY,
    WIRE,
    Beam,
    Chip,
    Heuristic,
)
from zxphase.routing.swaps.steps import advance
from zxphase.runtime.bits import Words
from zxphase.runtime.shortlist import ENTRY, new_seen, trace_back
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.wiring import neighbour_table
from zxphase.terms.graphs import Graph

_CALL_WORK = 150_000
_REACH = 50
_MOST_EXTRA = 30  # gates
_CHUNK = 256  # SWAPs between returns to Python
_NO_HEURISTIC = Heuristic(np.zeros(1), np.zeros(1), urge=0.0, layer_cost=0.0, noise=0.0, reach=0)


class Routing(NamedTuple):
    """SWAPs that route a circuit. Read backwards from `end`, they route its inverse."""

    start: Words  # the wire of each qubit
    end: Words
    swaps: list[int]  # as indices into the device's edges
    gates: int  # about how many the routed circuit has
    extra: float  # what they cost beyond that, on edges with error rates
    depth: int
    work: int  # that it took, in rough nanoseconds

    def reversed(self) -> "Routing":
        return self._replace(start=self.end, end=self.start, swaps=self.swaps[::-1])


@lru_cache(maxsize=16)
def _chip(device: Device) -> Chip:
    ends = np.array(device.edges, np.int64).reshape(-1, 2)
    edge_between = np.full((device.qubits, device.qubits), NONE, np.int32)
    edge_between[ends[:, 0], ends[:, 1]] = edge_between[ends[:, 1], ends[:, 0]] = np.arange(len(ends))
    return Chip(device.distances, ends, edge_between, neighbour_table(device), np.zeros(len(ends), np.int64))


def draw_heuristic(device: Device, layer_cost: float, random: Random, is_long: bool = False) -> Heuristic:
    """Random settings for one trial, as none suit every circuit. In a long one, it pays to look far ahead."""
    falloff = random.choice((0.93, 1.0) if is_long else (0.75, 0.85, 0.93, 1.0, 1.0))
    decay = random.uniform(0.68, 0.84) if is_long else random.uniform(0.45, 0.75)
    pull = random.uniform(2.5, 6.0) * np.append([0, 0], np.cumsum(falloff ** np.arange(device.qubits)))
    fading = decay ** np.arange(int(-3.5 / np.log(decay)) + 1)
    caution = layer_cost * random.choice((0.15, 0.3, 0.6))
    urge, noise = random.uniform(2.0, 8.0), random.uniform(0.2, 1.0)
    return Heuristic(pull, fading, urge, layer_cost=caution, noise=noise, reach=_REACH)


def _in_native_gates(graph: Graph, entangler: int) -> Graph:
    """The graph with its costs in the entangler's gates.

    A block with a SWAP takes three gates, unless it is a lone CNOT: then two rotations, or one iSWAP.
    """
    if entangler == CNOT:
        return graph
    is_pair, is_cnot = np.diff(graph.offsets) == 2, graph.cost == 1
    if entangler == ISWAP:
        cost = np.where(is_pair, graph.cost + is_cnot, graph.cost * 3 // 2)
    else:
        cost = np.where(is_pair, np.minimum(graph.terms, graph.cost), graph.cost)
    joined = np.where(is_cnot, 1 if entangler == ISWAP else 2, 3)
    return graph._replace(cost=cost, swap_cost=np.where(is_pair, joined - cost, graph.swap_cost))


class Router:
    def __init__(self, graph: Graph, device: Device, cost: CostModel | None = None) -> None:
        self.graph, self._chip = _in_native_gates(graph, cost.entangler) if cost else graph, _chip(device)
        if cost and not cost.is_uniform:
            extra = np.minimum(cost.edge_prices[tuple(self._chip.ends.T)] - 1, _MOST_EXTRA)
            self._chip = self._chip._replace(extra=np.round(PRICE_UNITS * extra).astype(np.int64))
        self._gates = int(self.graph.cost.sum())

    def route(self, start: Words, heuristic: Heuristic, width: int, seed: int) -> Routing:
        beam, chunks = self._beam(start, width, seed), []
        while beam.progress["winner"][0] == NONE:
            check_stop()
            layers = np.empty((_CHUNK, width), ENTRY)
            chunks.append(layers[: advance(self.graph, self._chip, beam, heuristic, layers, False)])
        return self._routing(beam, start, trace_back(chunks, beam.progress["winner"][0]))

    def replay(self, start: Words, swaps: list[int]) -> tuple[Routing, Any]:
        """The routing that as many of the SWAPs make as are needed, with its `Beam.log`."""
        beam, layers = self._beam(start, 1, 0), np.zeros((len(swaps), 1), ENTRY)
        layers["move"][:, 0] = swaps
        used = advance(self.graph, self._chip, beam, _NO_HEURISTIC, layers, True)
        assert beam.progress["winner"][0] != NONE
        return self._routing(beam, start, swaps[:used]), beam.log

    def _routing(self, beam: Beam, start: Words, swaps: list[int]) -> Routing:
        slot = beam.progress["winner"][0] + len(beam.states) // 2 * (len(swaps) & 1)
        cost, extra, depth = (int(beam.tallies[name][slot]) for name in ("cost", "extra", "depth"))
        work = int(beam.progress["work"][0]) + 100 * len(self.graph.level) + _CALL_WORK
        end = beam.states[slot, WIRE, : len(start)].astype(np.int64)
        return Routing(start, end, swaps, self._gates + cost, extra / PRICE_UNITS, depth, work)

    def _beam(self, start: Words, width: int, seed: int) -> Beam:
        graph, wires, edges = self.graph, len(start), len(self._chip.ends)
        states = np.zeros((2 * width, FRESH + 1, max(wires + 1, edges)), np.int32)
        root = states[0]
        root[WIRE, :wires], root[QUBIT, start] = start, np.arange(wires)
        root[RUN, : wires + 1] = graph.first_run
        root[LEFT, : wires + 1] = (
            graph.member_offsets[graph.first_run + 1] - graph.member_offsets[graph.first_run]
        )
        root[FRESH] = NONE
        progress = np.zeros(1, PROGRESS)
        progress["size"], progress["winner"] = 1, NONE
        return Beam(
            states=states,
            tallies=np.zeros(2 * width, TALLY),
            done=np.zeros((2 * width, len(graph.level) // 64 + 1), np.int64),
            seen=new_seen(width),
            gain=np.zeros(edges),
            useful=np.zeros(edges, np.int64),
            stack=np.arange(wires + 3 + len(graph.member_offsets)),
            log=np.full(len(graph.level), NONE, ACTED),
            progress=progress,
            rng=np.array([seed]),
        )
