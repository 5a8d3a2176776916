"""Whole circuits: a parity network that ends in a given linear map."""

from collections.abc import Iterator

import numpy as np

from zxphase.core.bit_vectors import row_values
from zxphase.devices.device import Device
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.linear.maps import linear_cnots
from zxphase.synthesis.network import Cnots
from zxphase.synthesis.options import SynthesisOptions
from zxphase.synthesis.parities.planning import networks, unguided_networks
from zxphase.synthesis.parities.sparse import ladders, total_cost
from zxphase.synthesis.replay import cancel_pairs, in_basis_after


def closed_network(matrix: Matrix, output: Matrix, device: Device, options: SynthesisOptions) -> Cnots:
    """The best circuit found that visits each column of `matrix` and leaves row i of `output` on wire i."""
    problem = _Problem(matrix, output, device, options)
    best = min(problem.first_candidates(), key=options.rank)
    if options.method == "auto" and options.window is None:
        for network in unguided_networks(matrix, device, options, len(best), output):
            best = min(best, problem.close(network, "fast"), key=options.rank)
    return best


class _Problem:
    def __init__(self, matrix: Matrix, output: Matrix, device: Device, options: SynthesisOptions) -> None:
        self.matrix, self.output, self.device, self.options = matrix, output, device, options
        self.parities = row_values(matrix.T)

    def first_candidates(self) -> Iterator[Cnots]:
        found = networks(self.matrix, self.device, self.options, self.output)
        network, shortest = found[0], min(found, key=self.options.rank)
        if len(found) > 1:
            network = min(found, key=lambda candidate: self.options.rank(self.close(candidate, "fast")))
        closed = self.close(network, self.options.effort)
        yield closed
        # A sparse table leaves a closing map that looks dense, yet is cheap to reach by retracing steps.
        if 2 * len(closed) > 3 * len(shortest) > 0:
            ending = self.close([], self.options.effort)
            yield self.tidy(shortest + shortest[::-1] + ending)
            if self.options.method == "auto" and total_cost(self.matrix, self.device) < 2 * len(closed):
                yield self.tidy(ladders(self.matrix, self.device) + ending)

    def close(self, network: Cnots, effort: str) -> Cnots:
        remaining = np.ascontiguousarray(in_basis_after(network, self.output.T).T)
        if np.array_equal(remaining, np.eye(len(remaining))):
            return network
        objective, seed = self.options.objective, self.options.seed
        return self.tidy(
            network + linear_cnots(remaining, self.device, effort=effort, objective=objective, seed=seed)
        )

    def tidy(self, cnots: Cnots) -> Cnots:
        return cancel_pairs(cnots, self.device.qubits, self.parities)
