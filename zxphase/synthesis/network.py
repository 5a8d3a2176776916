"""What the paper's algorithms share: the growing circuit, the sliding window and tree traversal."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zxphase.runtime.bits import Words, popcount
from zxphase.runtime.jit import subkernel
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.bitsets import Matrix, pack, zeros

Cnots = list[tuple[int, int]]
"""Gates as (control, target)."""

GATES, ADMITTED = range(2)
_BATCH = 256  # parities for each kernel call: bounds the gate buffer, and lets Ctrl-C through


class Network(NamedTuple):
    """A parity network under construction, for n qubits and m parities."""

    parities: Words  # (m, words) the table's columns in the input basis
    basis: Words  # (n, words) the row additions so far, applied to the identity
    gates: Words  # (capacity, 2) the gates of the current batch
    levels: Words  # (n,) the CNOT depth of each wire
    counters: Words  # indexed by GATES and ADMITTED (into the window)


class Tree(NamedTuple):
    """An arborescence on the first few `members`, by their positions there."""

    members: Words  # (n,) qubits
    parent: Words  # (n,) the position of the direct predecessor; -1 at the root
    pending: Words  # (n,) scratch


def new_tree(qubits: int) -> Tree:
    return Tree(zeros(qubits), zeros(qubits), zeros(qubits))


def build_network(matrix: Matrix, advance: Callable[[Network, int], None]) -> Cnots:
    """Collect the gates of `advance(network, count)`, which synthesises `count` more parities."""
    qubits, total = matrix.shape
    gates = np.empty((2 * qubits * min(total, _BATCH), 2), dtype=np.int64)
    network = Network(pack(matrix.T), pack(np.eye(qubits, dtype=np.uint8)), gates, zeros(qubits), zeros(2))
    cnots: Cnots = []
    for done in range(0, total, _BATCH):
        check_stop()
        network.counters[GATES] = 0
        advance(network, min(_BATCH, total - done))
        cnots += zip(*gates[: network.counters[GATES]].T.tolist(), strict=True)
    return cnots


@subkernel
def entering_bit(network: Network, qubit: int) -> int:
    """One bit, in the current basis, of the next parity to enter the sliding window."""
    overlap = 0
    for word in range(network.basis.shape[1]):
        overlap ^= network.basis[qubit, word] & network.parities[network.counters[ADMITTED], word]
    return popcount(overlap) & 1


@subkernel
def append_cnot(network: Network, control: int, target: int) -> None:
    network.gates[network.counters[GATES], 0] = control
    network.gates[network.counters[GATES], 1] = target
    network.counters[GATES] += 1
    levels = network.levels
    levels[control] = levels[target] = max(levels[control], levels[target]) + 1
    for word in range(network.basis.shape[1]):
        network.basis[control, word] ^= network.basis[target, word]


@subkernel
def shallowest_traversal(network: Network, tree: Tree, size: int) -> None:
    """Append the tree's gates in the successors-first order of least depth.

    All such orders leave the same table. Taking the leaf whose wire is free first lets every vertex
    absorb its successors in the order in which they become ready.
    """
    members, parent, pending = tree
    for vertex in range(size):
        pending[vertex] = 0
    for vertex in range(size):
        if parent[vertex] >= 0:
            pending[parent[vertex]] += 1
    for _ in range(size - 1):
        leaf, earliest = 0, 1 << 62
        for vertex in range(size):
            if pending[vertex] == 0 and network.levels[members[vertex]] < earliest:
                leaf, earliest = vertex, network.levels[members[vertex]]
        append_cnot(network, members[leaf], members[parent[leaf]])
        pending[leaf] = -1
        pending[parent[leaf]] -= 1
