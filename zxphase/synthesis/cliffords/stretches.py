"""Finding a circuit's Clifford stretches, once its gates are commuted together."""

from typing import NamedTuple

import numpy as np
from networkx.utils import UnionFind

from zxphase.paulis.axis_form import BOUNDARY, GATE, ITEM, NOWHERE, Items, X, Z, gate_count, moved
from zxphase.paulis.pauli_table import PauliTable, pauli_table
from zxphase.runtime.bits import Words
from zxphase.runtime.jit import kernel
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
    early = _stages(items, wires, np.zeros((2, 0), np.int64))
    long = np.unique([early[part[0]] for part, _ in _long_parts(items, early)])
    if not len(long):
        return early, False
    following = np.append(long, 0)[np.searchsorted(long, early)]
    choices = np.stack([early, np.where((items["kind"] == GATE) & (following > early), following, early)])
    return -_stages(items[::-1], wires, -choices[:, ::-1])[::-1], True  # backwards, so stages are negated


def _stages(items: Items, wires: int, choices: Words) -> Words:
    stages, first = np.zeros(len(items), np.int64), int(choices.min(initial=0))
    _place(np.ascontiguousarray(items), np.ascontiguousarray(choices), np.full((3, wires), first), stages)
    return stages


@kernel
def _place(items: Items, choices: Words, by_wire: Words, stages: Words) -> None:
    """Each item takes its second choice if that is not before what it cannot pass, and else its first.

    Without choices, it takes the earliest stage that suits it.
    """
    axes, before, reached = by_wire[0], by_wire[1], by_wire[2]
    fence = highest = reached[0]
    for index in range(len(items)):
        item, least = items[index], fence
        ends = (item.qubit, item.axis), (item.other, item.other_axis)
        for side in range(2 if item.kind == GATE else 1):
            wire, axis = ends[side]
            if axes[wire] != axis:
                axes[wire], before[wire] = axis, reached[wire]
            least = max(least, highest if item.kind == BOUNDARY else before[wire])
        if choices.size:
            stage = choices[int(choices[1, index] >= least), index]
        else:
            stage = least + (least % 2 == (item.kind == GATE))
        for side in range(2 if item.kind == GATE else 1):
            reached[ends[side][0]] = max(reached[ends[side][0]], stage)
        fence, highest, stages[index] = stage if item.kind == BOUNDARY else fence, max(highest, stage), stage


def _long_parts(items: Items, stages: Words) -> list[tuple[Words, list[int]]]:
    """The indices and wires of each connected part of a stage that is long."""
    gates = np.flatnonzero(items["kind"] == GATE)
    pairs, of_gates = np.stack([items["qubit"], items["other"]], axis=1).astype(np.int64), stages[gates]
    places, loads = np.unique(of_gates[:, None] << 16 | pairs[gates], return_counts=True)
    crowded = np.unique(places[loads >= 2 * Limits.clifford_density.least] >> 16)
    parts = []
    for stage in crowded[np.bincount(of_gates)[crowded] >= Limits.clifford_gates.least]:
        own, joined = gates[of_gates == stage], UnionFind()
        for pair in {*zip(*pairs[own].T.tolist(), strict=True)}:
            joined.union(*pair)
        for wires in sorted(map(sorted, joined.to_sets())):
            if Limits.clifford_wires.allows(len(wires)):
                part = own[np.isin(pairs[own, 0], wires)]
                if Limits.clifford_gates.allows(len(part)) and Limits.clifford_density.allows(
                    len(part) / len(wires)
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
    return items.take(order), [
        Stretch(int(place[part[0]]), int(place[part[-1]]) + 1, wires) for part, wires in parts
    ]
