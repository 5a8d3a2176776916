"""Long paths through a device, and the trees that they make with the wires beside them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zxphase.devices.device import Device
from zxphase.runtime.bits import Words, random_below
from zxphase.runtime.jit import kernel, subkernel
from zxphase.settings.limits import Limits
from zxphase.synthesis.wiring import neighbour_table

_MOVES_PER_WIRE = 2500
_NONE = -1


class _Walk(NamedTuple):
    neighbours: Words  # (wires, degree)
    degrees: Words
    path: Words  # (2, wires): the present path, and the one that is tried
    best: Words
    place: Words  # (wires,): scratch
    rng: Words


def tree_along(device: Device, spine: list[int], size: int, leafy: bool) -> dict[int, int]:
    """`size` connected wires, each with its parent, in the order in which a walk along `spine` meets them.

    Wires beside the spine are all taken if `leafy`, and otherwise only if it is too short.
    """
    room = size if leafy else size - len(spine)
    children: dict[int, list[int]] = {wire: [] for wire in spine}
    reached = list(spine)
    for wire in reached:
        for near in device.neighbours[wire]:
            if near not in children and room > 0 and (wire in spine or len(reached) < size):
                children[wire].append(near)
                children[near], room = [], room - 1
                reached.append(near)
    parents: dict[int, int] = {}
    for previous, wire in zip([_NONE, *spine], spine, strict=False):
        stack = [(wire, previous)]
        while stack and len(parents) < size:
            child, parents[child] = stack.pop()
            stack += [(further, child) for further in children[child]]
    return parents


@lru_cache(maxsize=64)
def spine(device: Device, size: int, leafy: bool) -> list[int]:
    """A path of `size` wires, or as long as can be found.

    If `leafy`, a path that has `size` wires on or beside it, with as many as possible beside its beginning.
    """
    path = _greedy_path(device)[:size]
    if len(path) == size and not (leafy and Limits.leafy_wires.allows(size)):
        return path
    degrees = np.array(list(map(len, device.neighbours)))
    paths, (best, place) = np.zeros((2, 2, device.qubits), np.int64)
    walk = _Walk(neighbour_table(device), degrees, paths, best, place, rng=np.array([1]))
    walk.path[0, : len(path)] = path
    moves = min(_MOVES_PER_WIRE * size, 40_000_000 // device.qubits)
    return best[: _anneal(walk, len(path), size, leafy, moves // (3 if leafy else 1))].tolist()


def _greedy_path(device: Device) -> list[int]:
    """The longest path that Warnsdorff's rule finds from a few corners: go where the fewest ways are left."""
    paths = []
    for start in sorted(range(device.qubits), key=lambda wire: len(device.neighbours[wire]))[:4]:
        ways, path = [len(row) for row in device.neighbours], {start: None}
        wire = start
        while options := [near for near in device.neighbours[wire] if near not in path]:
            for near in options:
                ways[near] -= 1
            wire = min(options, key=lambda near: (ways[near] == 0, ways[near]))
            path[wire] = None
        paths.append(list(path))
    return max(paths, key=len)


@subkernel
def by_chance(rng: Words, exponent: float) -> bool:
    """Metropolis's rule for a move that loses: true with the chance exp(exponent)."""
    return random_below(rng, 1 << 20) < (1 << 20) * math.exp(exponent)


@subkernel
def _worth(walk: _Walk, length: int, size: int, leafy: bool) -> float:
    """The worth of the tried path, in wires."""
    path, place = walk.path[1], walk.place
    for wire in range(len(place)):
        place[wire] = 0
    for index in range(length):
        place[path[index]] = 1
    met, early = 0, 0
    for index in range(length):
        met += 1
        for side in range(walk.degrees[path[index]]):
            near = walk.neighbours[path[index], side]
            if place[near] == 0 and met < size:
                place[near], early, met = 1, early + size - met, met + 1
    return 2 * early / size + 0.6 * min(met, size) if leafy else length + 0.3 * min(met, size)


@subkernel
def _propose(walk: _Walk, length: int, size: int) -> int:
    """Shorten or lengthen the path, or join its end to a wire on it and cut it there. Return its length."""
    old, new, turned = walk.path[0], walk.path[1], random_below(walk.rng, 4) == 0
    for index in range(length):
        new[index] = old[length - 1 - index if turned else index]
    if random_below(walk.rng, 4) == 0:
        return max(1, length - 1 - random_below(walk.rng, 2))
    wire = walk.neighbours[new[length - 1], random_below(walk.rng, walk.degrees[new[length - 1]])]
    for index in range(length):
        if new[index] == wire:
            for step in range((length - index - 1) // 2):
                new[index + 1 + step], new[length - 1 - step] = new[length - 1 - step], new[index + 1 + step]
            return length
    new[length] = wire
    return min(length + 1, size)


@kernel
def _anneal(walk: _Walk, length: int, size: int, leafy: bool, moves: int) -> int:
    worth, best_worth, best_length = 0.0, 0.0, 0
    for move in range(moves):
        tried = _propose(walk, length, size)
        new_worth = _worth(walk, tried, size, leafy)
        heat = 0.7 - 0.5 * move / moves
        if new_worth >= worth or by_chance(walk.rng, (new_worth - worth) / heat):
            length, worth = tried, new_worth
            for index in range(length):
                walk.path[0, index] = walk.path[1, index]
                walk.best[index] = walk.path[1, index] if worth > best_worth else walk.best[index]
            if worth > best_worth:
                best_worth, best_length = worth, length
            if length == size and not leafy:
                break
    return best_length
