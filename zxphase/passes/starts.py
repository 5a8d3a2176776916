"""The forms of one circuit from which the search sets out."""

from typing import NamedTuple

import numpy as np

from zxphase.core.device import Device
from zxphase.core.program import Op
from zxphase.options import Options
from zxphase.passes.axis_form import ROTATION, WALL, Items, Ledger, gate_count, moved
from zxphase.passes.fold import fold
from zxphase.passes.kak import resynthesise_pairs
from zxphase.passes.regions import resynthesise_regions, synthesise_whole


class Starts(NamedTuple):
    unplaced: list[Items]  # on the input's own qubits; the first is the input itself
    placed: list[Items]  # these fit the device
    ledger: Ledger  # of them all


def relabelled(ops: list[Op], wire_of: list[int]) -> list[Op]:
    if wire_of == sorted(wire_of):
        return ops
    return [op._replace(qubits=tuple(wire_of[qubit] for qubit in op.qubits)) for op in ops]


def fits(ops: list[Op], device: Device) -> bool:
    return all(device.has_edge(*op.qubits) for op in ops if op.needs_edge)


def two_qubit_count(ops: list[Op]) -> int:
    return sum(op.needs_edge for op in ops)


def collect_starts(ops: list[Op], device: Device, home: list[int], t_limit: int, options: Options) -> Starts:
    """The circuit as given and with its regions resynthesised, all-to-all and with its qubits at `home`."""
    ops = resynthesise_pairs(ops)
    given, ledger = fold(ops, device.qubits, t_limit)
    starts = Starts([given], [], ledger)

    def folded(variant: list[Op]) -> Items:
        items, own = fold(variant, device.qubits, t_limit)
        items["ref"][items["kind"] == ROTATION] += len(ledger.rotations)
        items["ref"][items["kind"] == WALL] += len(ledger.walls)
        ledger.rotations.extend(own.rotations)
        ledger.walls.extend(own.walls)
        return items

    def smaller_regions(source: list[Op], target: Device) -> list[Op]:
        return resynthesise_regions(
            source, target, effort=options.effort, objective=options.objective, seed=options.seed
        )

    anywhere = smaller_regions(ops, Device("all", device.qubits))
    if two_qubit_count(anywhere) < gate_count(given):
        starts.unplaced.append(folded(anywhere))
    if not device.is_complete:
        at_home = relabelled(ops, home)
        on_device = synthesise_whole(
            at_home, device, effort=options.effort, objective=options.objective, seed=options.seed
        )
        variants = [] if on_device is None else [on_device]
        if fits(at_home, device):
            variants.append(smaller_regions(at_home, device))
        for variant in variants:
            starts.placed.append(
                moved(folded(relabelled(variant, np.argsort(home).tolist())), np.array(home))
            )
    return starts
