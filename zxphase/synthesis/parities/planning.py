"""Choosing the method, beam width and window from the effort and the table's size."""

from collections.abc import Iterator
from dataclasses import replace

from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.settings.limits import Effort, Limits
from zxphase.synthesis.bitsets import Matrix, words_for
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.all_to_all import arborescence_network
from zxphase.synthesis.parities.architecture_aware import steiner_network
from zxphase.synthesis.parities.beam import BeamSettings, beam_networks, costing
from zxphase.synthesis.parities.beam_steps import BY_LOOKUP, BY_TREES, BY_WEIGHT
from zxphase.synthesis.parities.sparse import total_cost
from zxphase.synthesis.replay import in_basis_after

_STEP_WORK = 60_000
_MAX_BEAM_WORDS = 4_000_000
_LEAST_DEPTH_WEIGHT = 0.05  # enough to settle near-ties


def networks(
    matrix: Matrix, device: Device, options: SynthesisOptions, output: Matrix | None = None
) -> list[Cnots]:
    """Candidate networks for distinct non-zero columns. The beam steers toward `output`, if given."""
    method, window, shallow = options.method, options.window, options.objective == "depth"
    if not matrix.shape[1]:
        return [[]]
    if method in ("steiner", "greedy"):
        return [steiner_network(matrix, device, window, greedy=method == "greedy")]
    if method == "arborescence":
        return [arborescence_network(matrix, window, shallow)]

    qubits, parities = matrix.shape
    gates, in_view = total_cost(matrix, device) // 2 + 1, min(window or parities, parities)
    work, state_work = Effort(options.effort).parity_work, _state_work(in_view, device)
    room = _MAX_BEAM_WORDS // ((in_view + device.qubits) * words_for(device.qubits))
    width = min(int(work / (gates * state_work)), _useful_width(gates, options), room)
    settings = _common_settings(max(width, 1), options)
    narrow = not Limits.beam_width.allows(settings.width)
    # All-to-all, even a beam of one usually wins; but each of its steps returns to Python.
    bearable = gates * (_STEP_WORK + state_work) <= 6 * work
    found = []
    if method == "beam" or not narrow or (device.is_complete and bearable):
        for steering, decay in _steerings(matrix, device, options, output):
            steered = replace(settings, steering=steering, steering_decay=decay)
            found += _beam_in_batches(matrix, device, steered, window, output)
    if method == "beam":
        return found
    # The paper's algorithms join only where they can win, which spares small jobs their compilation.
    if device.is_complete:
        nearly_full = qubits > 5 and not Limits.full_table.allows(parities / (2**qubits - 1 - qubits))
        if narrow or nearly_full:
            found.append(arborescence_network(matrix, window, shallow))
    elif narrow or (costing(device) == BY_TREES and not Limits.beam_gates.allows(gates / settings.width)):
        window = window or _affordable_window(matrix, options)
        found += [steiner_network(matrix, device, window, greedy) for greedy in (False, True)[: 1 + shallow]]
    return found


def unguided_networks(
    matrix: Matrix, device: Device, options: SynthesisOptions, limit: int, output: Matrix | None = None
) -> Iterator[Cnots]:
    """Networks from beams that try every edge, if the problem is small enough for that."""
    moves = device.qubits * (device.qubits - 1) if device.is_complete else 2 * len(device.edges)
    per_move = 60 + matrix.shape[1] * (3 if costing(device) != BY_TREES else 12)
    work = Effort(options.effort).parity_work / 8
    width = min(int(work / (max(limit, 1) * moves * per_move + 1)), _useful_width(limit, options))
    if Limits.beam_width.allows(width) and limit > 0:
        settings = replace(_common_settings(width, options), any_move=True, steering_decay=1.0)
        for steering in (1.0, 3.0) if output is not None else (0.0,):
            yield from beam_networks(matrix, device, replace(settings, steering=steering), output, limit)


def _common_settings(width: int, options: SynthesisOptions) -> BeamSettings:
    depth_weight = max(_LEAST_DEPTH_WEIGHT, CostModel(options.objective).depth_power)
    return BeamSettings(width, depth_weight=depth_weight, seed=options.seed, threads=options.jobs)


def _useful_width(gates: int, options: SynthesisOptions) -> int:
    effort = Effort(options.effort)
    return min(effort.parity_beam, effort.parity_beam_per_gate * (gates + 3))


def _state_work(parities: int, device: Device) -> int:
    """The work of one step for one state of the beam."""
    qubits, words = device.qubits, words_for(device.qubits)
    return {
        BY_WEIGHT: 1000 + 3 * parities * words + 3 * qubits**2,
        BY_LOOKUP: 500 + 4 * parities + 80 * qubits,
        BY_TREES: qubits * (4 * parities + 10 * qubits) * words,
    }[costing(device)]


def _steerings(
    matrix: Matrix, device: Device, options: SynthesisOptions, output: Matrix | None
) -> list[tuple[float, float]]:
    """Strengths and decays to try. With few parities the closing map is half the cost, so try more."""
    if output is None:
        return [(0.0, 1.0)]
    if Effort(options.effort).steerings and Limits.steered_parities.allows(matrix.shape[1] / device.qubits):
        return [(0.0, 1.0), (2.0, 0.9), (5.0, 0.97)]
    return [(3.0, 0.93) if device.is_complete else (1.0, 0.9)]


def _beam_in_batches(
    matrix: Matrix, device: Device, settings: BeamSettings, window: int | None, output: Matrix | None
) -> list[Cnots]:
    """Run the beam on one whole window after another, since its states finish different parities."""
    start: Cnots = []
    while window and matrix.shape[1] > window:
        batch = next(beam_networks(matrix[:, :window], device, settings))
        matrix = in_basis_after(batch, matrix[:, window:])
        output = None if output is None else in_basis_after(batch, output.T).T
        start += batch
    return [start + ending for ending in beam_networks(matrix, device, settings, output)]


def _affordable_window(matrix: Matrix, options: SynthesisOptions) -> int:
    qubits, parities = matrix.shape
    per_pair = 3 * qubits**2 * max(1, qubits / 32) * words_for(qubits)  # trying every root on one parity
    return max(16, int(6 * Effort(options.effort).parity_work / (parities * per_pair)))
