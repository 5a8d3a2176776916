"""Finding a circuit's Clifford stretches, once its gates are commuted together."""

from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from zxphase.paulis.axis_form import BOUNDARY, GATE, ITEM, NOWHERE, Items, X, Z, gate_count, moved
from zxphase.paulis.pauli_table import PauliTable, pauli_table
from zxphase.runtime.bits import Words
from zxphase.settings.limits import Limits


class Stretch(NamedTuple):
    """Gates that follow one another in a circuit's items, and connect their wires."""

    start: int
    end: int
    wires: list[int]  # sorted

    @property
    def gates(self) -> int:
        return self.end - self.start


def targets_of(gates: Items, wires: list[int]) -> PauliTable:
    """The table that `clifford_gates` takes to do what these gates do. Its wire `k` is `wires[k]`."""
    place = np.zeros(max(wires) + 1, np.int64)
    place[wires] = range(len(wires))
    ends = np.array([(BOUNDARY, wire, axis, NOWHERE, 0, 0) for wire in wires for axis in (X, Z)], ITEM)
    return pauli_table(moved(np.concatenate([gates, ends]), place), len(wires))


def long_stretches(items: Items, wires: int) -> tuple[Items, list[Stretch]]:
    """The same circuit with each long stretch in one piece, and where those are."""
    if gate_count(items) < Limits.clifford_gates.least:
        return items, []
    stages, has_long = _staged(items, wires)
    if not has_long or not (forwards := _gathered(items, stages))[1]:
        return items, []
    backwards = _staged(items[::-1], wires)[0][::-1]
    options = forwards, _gathered(items, backwards.max() + 1 - backwards)
    return max(options, key=lambda option: sum(stretch.gates**2 for stretch in option[1]))


def _staged(items: Items, wires: int) -> tuple[Words, bool]:
    """Give each item a stage. Gates take the even stages and all else the odd ones, as early as they can.

    Stray gates then move on to the next stage with a long stretch, if they can. Also says if there is any.
    """
    rows = items.tolist()
    is_gate = (items["kind"] == GATE).tolist()
    early = _stages(rows, wires, lambda index, least: least + (least % 2 == is_gate[index]))
    long = {early[part[0]] for part, _ in _long_parts(items, np.array(early))}
    if not long:
        return np.array(early), False
    following = [0] * (max(early) + 2)
    for stage in range(max(early), -1, -1):
        following[stage] = stage if stage in long else following[stage + 1]

    def settle(index: int, least: int) -> int:  # backwards, so stages are negated
        stage = early[-1 - index]
        return -following[stage] if is_gate[-1 - index] and stage < following[stage] <= -least else -stage

    return -np.array(_stages(rows[::-1], wires, settle, first=-len(following))[::-1]), True


def _stages(rows: list[Any], wires: int, choose: Callable[[int, int], int], first: int = 0) -> list[int]:
    """Each item's stage, chosen from its index and the last stage of what it cannot pass."""
    axes, before, reached = [0] * wires, [first] * wires, [first] * wires
    stages, fence, highest = [], first, first
    for index, (kind, wire, axis, other, other_axis, _) in enumerate(rows):
        if kind != GATE:
            other, other_axis = wire, axis
        if axes[wire] != axis:
            axes[wire], before[wire] = axis, reached[wire]
        if axes[other] != other_axis:
            axes[other], before[other] = other_axis, reached[other]
        stage = choose(index, highest if kind == BOUNDARY else max(fence, before[wire], before[other]))
        fence = stage if kind == BOUNDARY else fence
        reached[wire], reached[other] = max(reached[wire], stage), max(reached[other], stage)
        highest = max(highest, stage)
        stages.append(stage)
    return stages


def _long_parts(items: Items, stages: Words) -> list[tuple[Words, list[int]]]:
    """The indices and wires of each connected part of a stage that is long."""
    gates = np.flatnonzero(items["kind"] == GATE)
    pairs = np.stack([items["qubit"], items["other"]], axis=1).astype(np.int64)
    places, loads = np.unique(stages[gates, None] << 16 | pairs[gates], return_counts=True)
    crowded = np.unique(places[loads >= 2 * Limits.clifford_density.least] >> 16)
    parts = []
    for stage in crowded[np.bincount(stages[gates])[crowded] >= Limits.clifford_gates.least]:
        own = gates[stages[gates] == stage]
        for wires in sorted(map(sorted, nx.connected_components(nx.Graph(pairs[own].tolist())))):
            part = own[np.isin(pairs[own, 0], wires)]
            if len(wires) >= Limits.clifford_wires.least and len(part) >= max(
                Limits.clifford_gates.least, Limits.clifford_density.least * len(wires)
            ):
                parts.append((part, wires))
    return parts


def _gathered(items: Items, stages: Words) -> tuple[Items, list[Stretch]]:
    parts = _long_parts(items, stages)
    groups = np.zeros(len(items), np.int64)
    for number, (part, _) in enumerate(parts, 1):
        groups[part] = number
    order = np.lexsort((groups, stages))
    place = np.argsort(order)
    return items[order], [
        Stretch(int(place[part[0]]), int(place[part[-1]]) + 1, wires) for part, wires in parts
    ]
