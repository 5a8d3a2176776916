"""CNOT circuits for invertible linear maps, on any connected device."""

import math
from collections.abc import Iterator

from zxphase.devices.device import Device
from zxphase.settings.limits import Effort
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.linear.exact import MAX_QUBITS, optimal_cnots
from zxphase.synthesis.linear.reduction import Reduction, Solution, invert, rowcol
from zxphase.synthesis.linear.search import MAX_WIRES, search
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.options import SynthesisOptions

_STEP_WORK = 15  # of growing a tree by one wire


def linear_cnots(
    matrix: Matrix, device: Device, *, effort: str = "default", objective: str = "count", seed: int = 0
) -> Cnots:
    """CNOTs (control, target) on the device's edges, after which wire `i` holds row `i` of `matrix`."""
    inverse = invert(matrix)
    found = []
    if device.qubits <= MAX_QUBITS:
        found.append(optimal_cnots(matrix, device))
    if device.qubits > MAX_QUBITS or objective == "depth":
        found += [way.cnots for way in _solutions(matrix, inverse, device, effort, seed, any_order=False)]
        if Effort(effort).linear_inverse:  # another problem, whose circuit read backwards solves ours
            backwards = _solutions(inverse, matrix, device, effort, seed, any_order=False)
            found += [way.cnots[::-1] for way in backwards]
    options = SynthesisOptions(objective=objective)
    return min(found, key=options.rank)


def linear_cnots_any_order(
    matrix: Matrix, device: Device, *, effort: str = "default", objective: str = "count", seed: int = 0
) -> Solution:
    """`linear_cnots` with a free output order: row `i` of `matrix` ends on wire `wire_of[i]`."""
    fixed = linear_cnots(matrix, device, effort=effort, objective=objective, seed=seed)
    found = [Solution(fixed, list(range(device.qubits)))]
    found += _solutions(matrix, invert(matrix), device, effort, seed, any_order=True)
    options = SynthesisOptions(objective=objective)
    return min(found, key=lambda way: options.rank(way.cnots))


def _solutions(
    matrix: Matrix, inverse: Matrix, device: Device, effort: str, seed: int, *, any_order: bool
) -> Iterator[Solution]:
    """RowCol's circuit, and those of the search, which takes over once the wires fit in a word."""
    reduction = Reduction(matrix, inverse, device)
    rowcol(reduction, any_order=any_order, leave=MAX_WIRES)
    outer, inner = _widths(len(reduction.wires), device, effort)
    if outer:
        yield from search(reduction, (outer, inner), seed, any_order=any_order)
    rowcol(reduction, any_order=any_order)
    yield Solution(reduction.cnots, reduction.wire_of)


def _widths(wires: int, device: Device, effort: str) -> tuple[int, int]:
    """The outer and inner beam widths that the effort can afford. An outer 0 means no search."""
    allowed, (widest, inner) = Effort(effort).linear_work // _STEP_WORK, Effort(effort).linear_beams
    # A circuit has about wires² gates. Each is chosen among all edges, by growing a tree for each.
    if device.is_complete:
        per_gate = wires**2 // 2
    else:
        per_gate = int(wires**2 * len(device.edges) / device.qubits * device.distances.mean() / 25)
    beam = allowed // max(1, wires**2 * per_gate)
    inner = max(1, min(inner, math.isqrt(2 * beam)))
    return min(widest, beam // inner), inner
