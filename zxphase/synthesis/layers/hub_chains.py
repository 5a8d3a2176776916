"""Commuting terms on pairs, all-to-all, where several qubits have the same partners.

A partner's wire holds its parity with one *hub* of a chain after another. Each step takes one CNOT, from a
wire that holds the sum of two successive hubs, where a ladder takes two. Unlike Parity Twine, this needs no
clique.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from zxphase.paulis.axis_form import GATE, NOWHERE, ROTATION
from zxphase.terms.blocks import blocks_of, runs_of
from zxphase.terms.terms import Term, across
from zxphase.terms.writer import Writer

_Partners = dict[int, dict[int, list[Term]]]
"""For each qubit, its terms with each other qubit."""


class _Chain(NamedTuple):
    hubs: list[int]
    spans: dict[int, range]  # for each partner, the hubs that it passes
    saving: int  # CNOTs


def write_hub_chains(writer: Writer, terms: list[Term], longest: int) -> int:
    """Write all terms, and return the CNOTs that chains of at most `longest` hubs have saved."""
    saving = 0
    for level in _levels(terms):
        partners: _Partners = defaultdict(dict)
        for term in filter(_is_pair, level):
            first, second = term.axes
            partners[second][first] = partners[first].setdefault(second, [])
            partners[first][second].append(term)
        axis_of = {qubit: axis for term in level for qubit, axis in term.axes.items()}
        for hub in sorted(partners, key=lambda qubit: -len(partners[qubit])):
            if (chain := _chain_from(hub, partners, longest)).saving > 0:
                _write(writer, chain, partners, axis_of)
                saving += chain.saving
        left = [term for term in level if not _is_pair(term) or max(term.axes) in partners[min(term.axes)]]
        for block in blocks_of(left):
            writer.block(block)
    return saving


def _is_pair(term: Term) -> bool:
    return term.kind == ROTATION and len(term.axes) == 2


def _levels(terms: list[Term]) -> Iterator[list[Term]]:
    """Sets of terms with one axis on each qubit, in a valid order."""
    highest: dict[tuple[int, int], int] = {}  # by qubit and run
    levels = defaultdict(list)
    for term, runs in zip(terms, runs_of(terms), strict=True):
        level = 1 + max(highest.get((qubit, run - 1), 0) for qubit, run in runs.items())
        highest.update({place: max(level, highest.get(place, 0)) for place in runs.items()})
        levels[level].append(term)
    return (levels[level] for level in sorted(levels))


def _chain_from(first: int, partners: _Partners, longest: int) -> _Chain:
    """Grow a chain while it saves more. Each next hub is the qubit that has most in common with the last."""
    best = _Chain([first], {}, 0)
    while len(best.hubs) < longest:
        last, common = best.hubs[-1], defaultdict[int, int](int)
        for partner in partners[last].keys() - best.hubs:
            common[partner] += 2  # the term between two successive hubs is free
            for qubit in partners[partner].keys() - best.hubs:
                common[qubit] += 1
        if not common:
            break
        longer = _priced([*best.hubs, max(common, key=lambda qubit: (common[qubit], -qubit))], partners)
        if longer.saving <= best.saving:
            break
        best = longer
    return best


def _priced(hubs: list[int], partners: _Partners) -> _Chain:
    spans, saving = {}, -2 * sum(second not in partners[first] for first, second in pairwise(hubs))
    for partner in sorted({qubit for hub in hubs for qubit in partners[hub]}.difference(hubs)):
        most, run, start = 1, 0, 0  # the last CNOT, which frees the wire, has to be made up for
        for index, hub in enumerate(hubs):
            start = start if run else index
            run = max(0, run + (1 if partner in partners[hub] else -1))
            if run > most:
                most, spans[partner] = run, range(start, index + 1)
        saving += most - 1
    return _Chain(hubs, spans, saving)


def _write(writer: Writer, chain: _Chain, partners: _Partners, axis_of: dict[int, int]) -> None:
    hubs, wire_of, names = chain.hubs, writer.wire_of, writer.names

    def add(source: int, target: int, shown: int | None = None) -> None:
        """A CNOT, after which the target's wire holds its parity with `shown`."""
        axes = names[source][axis_of[source]], names[target][across(axis_of[target])]
        writer.rows.append((GATE, wire_of[source], axes[0], wire_of[target], axes[1], 0))
        if shown is not None and target in partners[shown]:
            del partners[target][shown]
            for term in partners[shown].pop(target):
                writer.rows.append(
                    (ROTATION, wire_of[target], names[target][axis_of[target]], NOWHERE, 0, term.ref)
                )

    for partner, span in chain.spans.items():
        add(hubs[span[0]], partner, hubs[span[0]])
    for earlier, hub in reversed(list(pairwise(hubs))):
        add(earlier, hub, earlier)
    for index, hub in enumerate(hubs):
        for partner, span in chain.spans.items():
            if index in span[1:]:
                add(hub, partner, hub)
    for earlier, hub in pairwise(hubs):
        add(earlier, hub)
    for partner, span in chain.spans.items():
        add(hubs[span[-1]], partner)
