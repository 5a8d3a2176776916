"""Whole circuits: a parity network that ends in a given linear map."""

import numpy as np

from zxphase.devices.device import Device
from zxphase.paulis.bit_vectors import row_values
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.linear.maps import linear_cnots
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.planning import networks, unguided_networks
from zxphase.synthesis.parities.sparse import ladders, total_cost
from zxphase.synthesis.replay import cancel_pairs, in_basis_after


def closed_network(matrix: Matrix, output: Matrix, device: Device, options: SynthesisOptions) -> Cnots:
    """The best circuit found that visits each column of `matrix` and leaves row i of `output` on wire i."""
    parities = row_values(matrix.T)

    def tidy(cnots: Cnots) -> Cnots:
        return cancel_pairs(cnots, device.qubits, parities)

    def close(network: Cnots, effort: str = "fast") -> Cnots:
        remaining = np.ascontiguousarray(in_basis_after(network, output.T).T)
        if np.array_equal(remaining, np.eye(len(remaining))):
            return network
        rest = linear_cnots(remaining, device, effort=effort, objective=options.objective, seed=options.seed)
        return tidy(network + rest)

    found = networks(matrix, device, options, output)
    network, shortest = found[0], min(found, key=options.rank)
    if len(found) > 1:
        network = min(found, key=lambda candidate: options.rank(close(candidate)))
    candidates = [closed := close(network, options.effort)]
    # A sparse table leaves a closing map that looks dense, yet is cheap to reach by retracing steps.
    if 2 * len(closed) > 3 * len(shortest) > 0:
        ending = close([], options.effort)
        candidates.append(tidy(shortest + shortest[::-1] + ending))
        if options.method == "auto" and total_cost(matrix, device) < 2 * len(closed):
            candidates.append(tidy(ladders(matrix, device) + ending))
    best = min(candidates, key=options.rank)
    if options.method == "auto" and options.window is None:
        for network in unguided_networks(matrix, device, options, len(best), output):
            best = min(best, close(network), key=options.rank)
    return best
