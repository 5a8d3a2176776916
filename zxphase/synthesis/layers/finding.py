"""Finding the parts of a circuit that Parity Twine can do: QFTs and dense layers of two-qubit terms.

In such a part the qubits become the *hub* one after another, and the hub meets those that have not been it.
A qubit may change its axis once, just before its turn: that is a QFT's Hadamard.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from heapq import nlargest

from zxphase.paulis.axis_form import BOUNDARY, ROTATION
from zxphase.settings.limits import Limits
from zxphase.terms.blocks import runs_of
from zxphase.terms.terms import Term


@dataclass
class Layer:
    hubs: list[int] = field(default_factory=list)
    terms: dict[frozenset[int], list[Term]] = field(default_factory=dict)  # by their pair of qubits
    first_axis: dict[int, int] = field(default_factory=dict)  # of each of its qubits
    second_axis: dict[int, int] = field(default_factory=dict)  # of each hub that changes it
    between: dict[int, list[Term]] = field(default_factory=dict)  # rotations at that change, about one axis
    spelled: list[Term] = field(default_factory=list)  # all its terms, in a valid order

    @property
    def qubits(self) -> list[int]:
        """The hubs in their order, and then the others."""
        return list(dict.fromkeys([*self.hubs, *self.first_axis]))

    @cached_property
    def order(self) -> list[int]:
        """The hubs in their order, with each other qubit just after the last hub that meets it."""
        turn_of = {hub: turn for turn, hub in enumerate(self.hubs)}
        place_of: dict[int, float] = dict(turn_of)
        for pair in self.terms:
            for qubit in pair.difference(turn_of):
                place_of[qubit] = max(place_of.get(qubit, 0), turn_of[sum(pair) - qubit] + 0.5)
        return sorted(place_of, key=place_of.__getitem__)

    def reaches(self, order: list[int]) -> list[int]:
        """For each qubit, how many places further on its last partner is."""
        place_of = {qubit: place for place, qubit in enumerate(order)}
        reaches = [0] * len(place_of)
        for pair in self.terms:
            near, far = sorted(place_of[qubit] for qubit in pair)
            reaches[near] = max(reaches[near], far - near)
        return reaches

    @property
    def pairs(self) -> float:
        """How many there are of a hub and a later qubit."""
        return len(self.hubs) * (len(self.first_axis) - (len(self.hubs) + 1) / 2)

    @property
    def is_dense(self) -> bool:
        return len(self.terms) >= Limits.layer_fill.least * self.pairs

    @property
    def is_band(self) -> bool:
        """Whether a hub meets most qubits up to its last partner, as in an approximate QFT."""
        return len(self.terms) >= Limits.band_fill.least * sum(self.reaches(self.order))


Parts = list[list[Term] | Layer]
"""Lists of terms and layers in turn, with a list at both ends."""


def dense_parts(terms: list[Term]) -> Parts:
    """Split terms into dense layers and what lies between them."""
    frontier = _Frontier(terms)
    joint = sum(len(term.axes) > 1 for term in terms)
    if len(frontier.dense) < Limits.layer_crowd.least * joint or not frontier.dense:
        return [terms]
    parts: Parts = []
    loose, failures = frontier.take_loose(), 0
    while frontier.left and failures < Limits.layer_failures.most:
        layer = _Finder(frontier).run()
        if Limits.layer_hubs.allows(len(layer.hubs)) and (layer.is_dense or layer.is_band):
            parts, loose = [*parts, loose, layer], []
        else:
            loose, failures = loose + layer.spelled, failures + 1
        loose += frontier.take_loose()
    return [*parts, loose + [terms[index] for index in sorted(frontier.left)]]


def _is_pair(term: Term) -> bool:
    return len(term.axes) == 2 and term.kind != BOUNDARY


class _Frontier:
    """The terms that are left, and the run that each qubit has reached."""

    def __init__(self, terms: list[Term]) -> None:
        self.terms, self.left = terms, set(range(len(terms)))
        self.runs = runs_of(terms)
        self.members: dict[tuple[int, int], dict[int, None]] = defaultdict(dict)
        partners: dict[tuple[int, int], set[int]] = defaultdict(set)
        for index, runs in enumerate(self.runs):
            for place in runs.items():
                self.members[place][index] = None
                if _is_pair(terms[index]):
                    partners[place].update(runs)
        self.reached = {qubit: 0 for qubit, _ in self.members}
        # One qubit that meets all others, as in phase estimation, must not hide a band.
        usual = min(nlargest(int(Limits.layer_hubs.least), map(len, partners.values())), default=0)
        fewest = max(Limits.layer_partners.least, usual // 3)
        crowded = [place for place, qubits in partners.items() if len(qubits) > fewest]
        self.dense = {index for place in crowded for index in self.members[place] if _is_pair(terms[index])}

    def take(self, index: int) -> Term:
        self.left.remove(index)
        for qubit, run in self.runs[index].items():
            del self.members[qubit, run][index]
            self.reached[qubit] += not self.members[qubit, run]
        return self.terms[index]

    def take_loose(self) -> list[Term]:
        """All that can act before the next dense term."""
        taken, stack = [], list(self.reached)
        while stack:
            qubit = stack.pop()
            for index in list(self.members[qubit, self.reached[qubit]]):
                runs = self.runs[index]
                if index not in self.dense and all(self.reached[q] == run for q, run in runs.items()):
                    taken.append(self.take(index))
                    stack += [q for q, run in runs.items() if self.reached[q] != run]
        return taken


class _Finder:
    """Takes one layer from the frontier, a hub at a time."""

    def __init__(self, frontier: _Frontier) -> None:
        self.frontier, self.layer = frontier, Layer()
        self.first_run: dict[int, int] = {}
        self.passed: set[int] = set()  # the hubs, and the qubits that cannot become one

    def run(self) -> Layer:
        reached = self.frontier.reached
        in_turn = sorted(
            (qubit for qubit in reached if qubit >= 0), key=lambda q: len(self._meetings(q, reached[q]))
        )
        while True:
            changing = {q: self._meetings(q, self._second_run(q)) for q in self._finished()}
            self.passed.update(qubit for qubit, meetings in changing.items() if not meetings)
            if any(changing.values()):
                hub = max(changing, key=lambda qubit: len(changing[qubit]))
                self._change_axis(hub, changing[hub][0])
                self._add_hub(hub, changing[hub])
            elif not in_turn:
                return self.layer
            elif (hub := in_turn.pop()) not in self.passed and (
                meetings := self._meetings(hub, reached[hub])
            ):
                self._add_hub(hub, meetings)

    def _finished(self) -> list[int]:
        return [
            q for q, run in self.first_run.items() if self.frontier.reached[q] != run and q not in self.passed
        ]

    def _second_run(self, qubit: int) -> int:
        run = self.first_run[qubit] + 1
        terms = [self.frontier.terms[index] for index in self.frontier.members[qubit, run]]
        return run + all(term.kind == ROTATION and len(term.axes) == 1 for term in terms)

    def _meetings(self, hub: int, run: int) -> list[int]:
        """The terms of one of the hub's runs whose other qubits are waiting for it."""
        frontier, found = self.frontier, []
        for index in frontier.members[hub, run]:
            if _is_pair(frontier.terms[index]):
                partner = sum(frontier.runs[index]) - hub
                wanted = self.first_run.get(partner, frontier.reached[partner])
                if partner not in self.passed and frontier.runs[index][partner] == wanted:
                    found.append(index)
        return found

    def _change_axis(self, hub: int, meeting: int) -> None:
        frontier = self.frontier
        self.layer.second_axis[hub] = frontier.terms[meeting].axes[hub]
        if frontier.runs[meeting][hub] != frontier.reached[hub]:
            self.layer.between[hub] = list(
                map(frontier.take, list(frontier.members[hub, frontier.reached[hub]]))
            )
            self.layer.spelled += self.layer.between[hub]

    def _add_hub(self, hub: int, meetings: list[int]) -> None:
        self.layer.hubs.append(hub)
        self.passed.add(hub)
        for index in meetings:
            self.layer.spelled.append(term := self.frontier.take(index))
            self.layer.terms.setdefault(frozenset(term.axes), []).append(term)
            for qubit, axis in term.axes.items():
                self.layer.first_axis.setdefault(qubit, axis)
                self.first_run.setdefault(qubit, self.frontier.runs[index][qubit])
