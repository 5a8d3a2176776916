"""Algorithm 1 of Vandaele, Martiel and Goubault de Brugière (arXiv:2104.00934): all-to-all synthesis."""

from typing import NamedTuple

from zxphase.runtime.bits import Words, popcount, trailing_zeros
from zxphase.runtime.jit import kernel, subkernel
from zxphase.synthesis.bitsets import Matrix, flip, has, words_for, zeros
from zxphase.synthesis.network import (
    ADMITTED,
    GATES,
    Cnots,
    Network,
    Tree,
    build_network,
    entering_bit,
    new_tree,
    shallowest_traversal,
)
from zxphase.synthesis.parities.spanning import (
    Digraph,
    logarithmic_depth_arborescence,
    minimum_weight_spanning_arborescence,
    new_digraph,
)


class Rows(NamedTuple):
    """The parities in the window, a bit each, so that h(P_i + P_j) is a popcount.

    The first n rows of `bits` are the table. The rest hold each parity's Hamming weight in binary,
    lowest digit first; a vacant slot has every digit set, so it is never the lightest.
    """

    bits: Words  # (n + digits, words)
    carry: Words  # (words,) scratch
    live_words: Words  # (words,) scratch
    qubits: int
    window: int


def arborescence_network(matrix: Matrix, window: int | None = None, shallow: bool = False) -> Cnots:
    """A parity network for distinct non-zero columns. With `shallow`, each takes logarithmic depth."""
    qubits, total = matrix.shape
    window = min(window or total, total)
    words = words_for(window)
    bits = zeros(qubits + (qubits + 1).bit_length(), words)
    bits[qubits:] = -1
    rows = Rows(bits, zeros(words), zeros(words), qubits, window)
    graph, tree = new_digraph(qubits), new_tree(qubits)
    return build_network(matrix, lambda network, count: _advance(network, count, rows, graph, tree, shallow))


@kernel
def _advance(network: Network, count: int, rows: Rows, graph: Digraph, tree: Tree, shallow: bool) -> None:
    while network.counters[ADMITTED] < rows.window:
        _admit(network, rows, network.counters[ADMITTED])
    for _ in range(count):
        slot = _lightest_parity(rows)
        size = _remove(rows, slot, tree.members)
        parity_graph(rows.bits, tree.members, size, graph.weight)
        if shallow:
            logarithmic_depth_arborescence(graph, size, tree.parent)
        else:
            minimum_weight_spanning_arborescence(graph, size, tree.parent)
        shallowest_traversal(network, tree, size)
        for gate in range(network.counters[GATES] - size + 1, network.counters[GATES]):
            _add_row(rows, network.gates[gate, 0], network.gates[gate, 1])
        if network.counters[ADMITTED] < len(network.parities):
            _admit(network, rows, slot)


@subkernel
def parity_graph(rows: Words, members: Words, size: int, weight: Words) -> None:
    """Weigh the arc from i to j by h(P_i + P_j) - h(P_j), for the first `size` members."""
    for head in range(size):
        own = 0
        for word in range(rows.shape[1]):
            own += popcount(rows[members[head], word])
        weight[head, head] = own
        for tail in range(head):
            both = 0
            for word in range(rows.shape[1]):
                both += popcount(rows[members[head], word] ^ rows[members[tail], word])
            weight[tail, head] = both - own
            weight[head, tail] = both - weight[tail, tail]


@subkernel
def _lightest_parity(rows: Rows) -> int:
    """The slot of least weight; among those, the smallest integer, with qubit 0 most significant."""
    bits, candidates, live_words = rows.bits, rows.carry, rows.live_words
    live, digits = len(candidates), len(bits) - rows.qubits
    for word in range(live):
        candidates[word], live_words[word] = -1, word
    for step in range(len(bits)):
        row = len(bits) - 1 - step if step < digits else step - digits
        kept = 0  # nothing is overwritten unless some candidate has a 0 in this row
        for index in range(live):
            with_zero = candidates[index] & ~bits[row, live_words[index]]
            if with_zero:
                candidates[kept], live_words[kept] = with_zero, live_words[index]
                kept += 1
        if kept:
            live = kept
    return 64 * live_words[0] + trailing_zeros(candidates[0])


@subkernel
def _remove(rows: Rows, slot: int, members: Words) -> int:
    """Vacate a slot, list its parity's qubits in `members`, and return their number."""
    size = 0
    for row in range(len(rows.bits)):
        if has(rows.bits, row, slot) == (row < rows.qubits):
            flip(rows.bits, row, slot)
            if row < rows.qubits:
                members[size] = row
                size += 1
    return size


@subkernel
def _admit(network: Network, rows: Rows, slot: int) -> None:
    weight = 0
    for qubit in range(rows.qubits):
        if entering_bit(network, qubit):
            flip(rows.bits, qubit, slot)
            weight += 1
    for row in range(rows.qubits, len(rows.bits)):
        if not (weight >> (row - rows.qubits)) & 1:
            flip(rows.bits, row, slot)
    network.counters[ADMITTED] += 1


@subkernel
def _add_row(rows: Rows, control: int, target: int) -> None:
    """P_control += P_target, counting each weight up or down with a ripple carry."""
    changed, added, carry = rows.bits[control], rows.bits[target], rows.carry
    for word in range(len(carry)):
        carry[word] = added[word]
        changed[word] ^= added[word]
    for row in range(rows.qubits, len(rows.bits)):
        digit = rows.bits[row]
        for word in range(len(carry)):
            digit[word] ^= carry[word]
            carry[word] &= digit[word] ^ changed[word]
