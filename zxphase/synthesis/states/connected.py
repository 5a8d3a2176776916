"""A stabilizer state on a device's edges: free one wire at a time, by the stabilizer that lies nearest."""

from collections.abc import Iterator
from random import Random

from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.paulis.bit_vectors import Span
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.states.stabilizers import Stabilizers, preparation

_ROOTS = 6  # wires that are tried in each round
_STABILIZERS = 3  # of the nearest to each wire, whose products are tried

_Pauli = dict[int, int]
"""By wire: 1 for X, 2 for Z and 3 for Y."""


def connected_state(ops: list[Op], device: Device, seed: int) -> list[Op]:
    """Gates on a connected device's edges that make the same state from zeros as these Clifford gates."""
    state, random, live = Stabilizers(ops, device.qubits), Random(seed), set(range(device.qubits))
    while live:
        check_stop()
        wires = sorted(live)
        random.shuffle(wires)
        plans = []
        for root in _removable(device, live, wires):
            for pauli in _near_stabilizers(state, list(_search_tree(device, live, [root]))):
                tree = _steiner_tree(device, live, root, pauli)
                plans.append((2 * len(tree) - len(pauli), random.random(), root, pauli, tree))
        *_, root, pauli, tree = min(plans)
        _gather(state, pauli, tree)
        live.remove(root)
    return preparation(ops, state.gates, device.qubits)


def _search_tree(device: Device, live: set[int], roots: list[int]) -> dict[int, int]:
    """The live wires by their distance from the roots, each with the wire before it."""
    before, queue = {root: root for root in roots}, list(roots)
    for wire in queue:
        for near in device.neighbours[wire]:
            if near in live and near not in before:
                before[near] = wire
                queue.append(near)
    return before


def _removable(device: Device, live: set[int], wires: list[int]) -> list[int]:
    """A few wires without which the rest stay connected, those with the fewest neighbours first."""
    found = []
    for wire in sorted(wires, key=lambda wire: len(live.intersection(device.neighbours[wire]))):
        rest = live - {wire}
        if len(_search_tree(device, rest, sorted(rest)[:1])) == len(rest):
            found.append(wire)
            if len(found) == _ROOTS:
                break
    return found


def _near_stabilizers(state: Stabilizers, wires: list[int]) -> Iterator[_Pauli]:
    """Stabilizers on the first few of these wires. Columns that cancel are a Pauli that commutes with all."""
    span, owners, found = Span(), list[tuple[int, int]](), list[_Pauli]()
    for wire in wires:
        for letter, column in (1, state.z[wire]), (2, state.x[wire]):
            rest, coordinates = span.reduce(column)
            if rest:
                span.add(column)
                owners.append((wire, letter))
                continue
            pauli = {wire: letter}
            for place, (other, own) in enumerate(owners):
                if coordinates >> place & 1:
                    pauli[other] = pauli.get(other, 0) ^ own
            found += [pauli, *(_product(pauli, earlier) for earlier in found)]
        if len(found) >= 2**_STABILIZERS - 1:
            break
    return iter(found)


def _product(first: _Pauli, second: _Pauli) -> _Pauli:
    letters = {wire: first.get(wire, 0) ^ second.get(wire, 0) for wire in first | second}
    return {wire: letter for wire, letter in letters.items() if letter}


def _steiner_tree(device: Device, live: set[int], root: int, pauli: _Pauli) -> dict[int, int]:
    """Each wire of a tree that joins the Pauli's wires to the root, with its parent, parents first."""
    tree = {root: root}
    while not tree.keys() >= pauli.keys():
        size = len(tree)
        for wire in list(tree):
            tree |= {near: wire for near in device.neighbours[wire] if near in pauli and near not in tree}
        if len(tree) == size:
            before = _search_tree(device, live, list(tree))
            path = [next(wire for wire in before if wire in pauli and wire not in tree)]
            while before[path[-1]] not in tree:
                path.append(before[path[-1]])
            tree |= {wire: before[wire] for wire in reversed(path)}
    return tree


def _gather(state: Stabilizers, pauli: _Pauli, tree: dict[int, int]) -> None:
    """Turn the stabilizer into Z on the tree's root alone."""
    for wire, letter in pauli.items():
        if letter != 2:
            state.apply("h" if letter == 1 else "rx", wire)
    holders = set(pauli)
    for wire, parent in list(tree.items())[:0:-1]:
        if parent not in holders:
            state.apply("cx", parent, wire)
            holders.add(parent)
        state.apply("cx", wire, parent)
