"""Find a circuit's CNOT+Rz regions, and synthesise them anew on a device."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from zxphase.core.program import Op, relabelled, t_count, two_qubit_count
from zxphase.devices.device import Device
from zxphase.formats.reading import as_program
from zxphase.settings.limits import Effort, Limits
from zxphase.simplify.regions.grouping import Piece, group_regions
from zxphase.simplify.regions.table import Region
from zxphase.synthesis.api import synthesize_ops
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.table import ParityTable


def extract_regions(circuit: Any) -> list[Region]:
    """The maximal regions of CNOT, X and diagonal gates, in an order in which they can be applied.

    Regions grow by commutation: gates that the list separates join wherever they can be moved together.

    Args:
        circuit: A `pyzx.Circuit`, a circuit-like PyZX graph or a path.

    Raises:
        CircuitError: The circuit cannot be read.
    """
    program = as_program(circuit)
    pieces = group_regions(program.ops, program.qubits)
    return [Region.of(piece.ops) for piece in pieces if piece.is_region]


def resynthesise_regions(ops: list[Op], device: Device, options: SynthesisOptions) -> list[Op]:
    """Replace each region that has a smaller synthesis. `ops` fit the device, and come back if none has."""
    pieces = group_regions(ops, device.qubits)
    sizes = _region_sizes(pieces)
    total = sum(sizes.values())
    effort, quick = Effort(options.effort), replace(options, effort="fast")
    smallest, least_waste = _thresholds(pieces, sizes, effort)
    regions = {index: Region.of(pieces[index].ops) for index, size in sizes.items() if size >= smallest}
    waste = {index: _waste(region) for index, region in regions.items()}
    failures, changed = 0, False
    for index in sorted(regions, key=lambda index: -waste[index]):
        if waste[index] <= least_waste or failures == Limits.region_failures.most:
            break
        best = _synthesise(regions[index], device, quick)
        is_close = sizes[index] >= Limits.region_gap.least * two_qubit_count(best)
        if effort.refines_regions and is_close and _deserves_effort(regions[index], total):
            best = min(_synthesise(regions[index], device, options), best, key=two_qubit_count)
        if two_qubit_count(best) < sizes[index] and t_count(best) <= t_count(pieces[index].ops):
            pieces[index], failures, changed = Piece(best, is_region=True), 0, True
        else:
            failures += 1
    return _flatten(pieces) if changed else ops


def synthesise_whole(
    ops: list[Op], device: Device, options: SynthesisOptions, rival: float = math.inf
) -> list[Op] | None:
    """Fit unrouted `ops` to the device by synthesising every region, so that no qubit moves.

    Returns None where routing is the better way: a fence misses an edge, the regions are small, or the
    largest of them show that the result would be too far behind a `rival` of so many gates.
    """
    if any(op.needs_edge and not op.is_gate and not device.has_edge(*op.qubits) for op in ops):
        return None
    pieces = group_regions(ops, device.qubits)
    sizes = _region_sizes(pieces)
    total = sum(sizes.values())
    effort, quick = Effort(options.effort), replace(options, effort="fast")
    smallest, least_waste = _thresholds(pieces, sizes, effort)
    if total < smallest * len(sizes):
        return None
    regions = {index: Region.of(pieces[index].ops) for index in sizes}
    if not effort.doubtful_regions and total < least_waste * sum(r.lower_bound for r in regions.values()):
        return None
    excess = 0.0  # of the gates so far, over their share of what could still join the race
    for index, region in sorted(regions.items(), key=lambda entry: -sizes[entry[0]]):
        if not Limits.race_slack.allows(excess):
            return None
        gates = _synthesise(region, device, options if _deserves_effort(region, total) else quick)
        pieces[index] = Piece(gates, is_region=True)
        excess += two_qubit_count(gates) - Limits.race_lead.most * rival * sizes[index] / total
    result = _flatten(pieces)
    return result if t_count(result) <= t_count(ops) else None


def _synthesise(region: Region, device: Device, options: SynthesisOptions) -> list[Op]:
    """The region on the device. It may pass through other qubits, and leaves those as they were."""
    table, linear_map, rows = region.table, region.linear_map, list(region.qubits)
    if device.is_complete:
        area, wires = Device(device.name, len(rows)), rows
    else:
        area, wires = device, list(range(device.qubits))
        matrix = np.zeros((device.qubits, len(table)), dtype=np.uint8)
        matrix[rows] = table.matrix
        table, linear_map = ParityTable(matrix, table.angles), np.eye(device.qubits, dtype=np.uint8)
        linear_map[np.ix_(rows, rows)] = region.linear_map
    placed = relabelled(synthesize_ops(table, area, linear_map, options), wires)
    flipped = [qubit for qubit, flip in zip(rows, region.flips, strict=True) if flip]
    return placed + [Op("rx", (qubit,), (Fraction(1),)) for qubit in flipped]


def _region_sizes(pieces: list[Piece]) -> dict[int, int]:
    """The two-qubit gates of each region that has any, by its place among the pieces."""
    sizes = {index: two_qubit_count(piece.ops) for index, piece in enumerate(pieces) if piece.is_region}
    return {index: size for index, size in sizes.items() if size}


def _thresholds(pieces: list[Piece], sizes: dict[int, int], effort: Effort) -> tuple[int, float]:
    """The size and the waste from which a region is tried. In a pure CNOT+Rz circuit, any will do."""
    if not any(op.is_gate for piece in pieces if not piece.is_region for op in piece.ops):
        return 0, 1.0
    return effort.region_gates if len(sizes) > 1 else 0, effort.region_waste


def _deserves_effort(region: Region, total: int) -> bool:
    is_dense = Limits.dense_region_waste.allows(_waste(region))
    share = Limits.dense_region_share if is_dense else Limits.region_share
    return region.two_qubit >= total * share.least


def _waste(region: Region) -> float:
    return region.two_qubit / max(region.lower_bound, 0.5)


def _flatten(pieces: list[Piece]) -> list[Op]:
    return [op for piece in pieces for op in piece.ops]
