"""The forms of one circuit from which the search sets out."""

import math

import numpy as np

from zxphase.core.angles import is_t_like
from zxphase.core.axis_form import ROTATION, WALL, Items, gate_count, moved
from zxphase.core.program import Op
from zxphase.devices.device import Device
from zxphase.options import Options
from zxphase.simplify.fold import fold
from zxphase.simplify.kak import resynthesise_pairs
from zxphase.simplify.regions.ending import shorten_ending
from zxphase.simplify.regions.resynthesis import resynthesise_regions, synthesise_whole

_SECONDS_NEEDED = {"default": 5, "high": 60}


class Starts:
    """Equal circuits that share one ledger."""

    def __init__(self, ops: list[Op], qubits: int, t_limit: int) -> None:
        self.given = ops
        self._t_limit = t_limit
        items, self.ledger = fold(ops, qubits, t_limit)
        self.unplaced = [items]  # on the input's own qubits
        self.placed: list[Items] = []  # these fit the device

    def folded(self, ops: list[Op]) -> Items:
        """Another form of the circuit, entered in the ledger."""
        items, own = fold(ops, self.ledger.qubits, self._t_limit)
        items["ref"][items["kind"] == ROTATION] += len(self.ledger.rotations)
        items["ref"][items["kind"] == WALL] += len(self.ledger.walls)
        self.ledger.rotations.extend(own.rotations)
        self.ledger.walls.extend(own.walls)
        return items

    def add_placed(self, ops: list[Op], home: list[int], wire_of: list[int]) -> None:
        """Add a circuit whose qubit `q` starts on wire `home[q]` and ends on `wire_of[home[q]]`."""
        qubit_on = np.argsort(home)
        items = moved(self.folded(relabelled(ops, qubit_on.tolist())), np.array(home))
        end_walls = items[len(items) - 2 * len(home) :].reshape(-1, 2)
        end_walls[:] = end_walls[qubit_on[np.array(wire_of)[home]]]
        self.placed.append(items)


def relabelled(ops: list[Op], wire_of: list[int]) -> list[Op]:
    if wire_of == sorted(wire_of):
        return ops
    return [op._replace(qubits=tuple(wire_of[qubit] for qubit in op.qubits)) for op in ops]


def fits(ops: list[Op], device: Device) -> bool:
    return all(device.has_edge(*op.qubits) for op in ops if op.needs_edge)


def two_qubit_count(ops: list[Op]) -> int:
    return sum(op.needs_edge for op in ops)


def collect_starts(ops: list[Op], device: Device, home: list[int], options: Options) -> Starts:
    """The circuit as given and with its regions resynthesised, all-to-all and with its qubits at `home`."""
    t_limit = sum(is_t_like(angle) for op in ops if op.is_gate for angle in op.angles)
    ops = ops if options.folding_only else resynthesise_pairs(ops)
    starts = Starts(ops, device.qubits, t_limit)

    # Synthesis cannot be cut short, so under a time limit it gets an effort that fits.
    effort, limit = options.effort, math.inf if options.time_limit is None else options.time_limit
    if limit < _SECONDS_NEEDED.get(effort, 0):
        effort = "fast" if limit < _SECONDS_NEEDED["default"] else "default"

    def smaller_regions(source: list[Op], target: Device) -> list[Op]:
        return resynthesise_regions(
            source, target, effort=effort, objective=options.objective, seed=options.seed
        )

    anywhere = smaller_regions(ops, Device("all", device.qubits))
    if two_qubit_count(anywhere) < gate_count(starts.unplaced[0]):
        starts.unplaced.append(starts.folded(anywhere))
    if not device.is_complete:
        at_home = relabelled(ops, home)
        on_device = synthesise_whole(
            at_home, device, effort=effort, objective=options.objective, seed=options.seed
        )
        variants = [] if on_device is None else [on_device]
        if fits(at_home, device):
            variants.append(smaller_regions(at_home, device))
        for variant in variants:
            wire_of = list(range(device.qubits))
            if not options.keep_order:
                variant, wire_of = shorten_ending(variant, device, effort=effort, seed=options.seed)
            starts.add_placed(variant, home, wire_of)
    return starts
