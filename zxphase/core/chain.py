"""A circuit with the steps that led to it, each as a link that can be checked by itself."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.program import Op, Program


class Edit(NamedTuple):
    """A few operations, and those that take their place.

    `carried` has a 2x2 matrix for each wire on which `new` leaves a single-qubit gate to the next edit.
    """

    old: list[Op]
    new: list[Op]
    carried: Mapping[int, Any] = {}
    is_definition: bool = False  # whether `new` is the input format's own definition of `old`


Edits = list[Op | Edit]
"""A whole circuit, before and after."""


def applied(edits: Iterable[Op | Edit]) -> list[Op]:
    return [op for part in edits for op in (part.new if isinstance(part, Edit) else (part,))]


def with_runs_edited(ops: list[Op], runs: list[list[int]], edit: Callable[[list[Op]], Edit | None]) -> Edits:
    """Each run's edit stands where its first operation stood. Runs of the same objects share theirs."""
    parts: dict[int, Op | Edit] = dict(enumerate(ops))
    known: dict[tuple[int, ...], Edit | None] = {}
    for run in runs:
        old = [ops[index] for index in run]
        if (key := tuple(map(id, old))) not in known:
            known[key] = edit(old)
        if found := known[key]:
            parts[run[0]] = found
            for index in run[1:]:
                del parts[index]
    return list(parts.values())


class Link(NamedTuple):
    """What a step hands on. The check trusts none of it, but for the `phase`."""

    step: str
    program: Program
    edits: Edits | None = None  # if the step changed the circuit piece by piece
    share: float = 0.0  # of the tolerance
    phase: float | None = None  # radians that the new circuit lacks; None leaves it to the check to find
    relies_on: Literal["zeros", "reads"] | None = None  # without which the two circuits may differ


class Chain(NamedTuple):
    start: Program
    links: tuple[Link, ...] = ()
    assumed: Assumptions = NOTHING  # by the user; all that a link may rely on

    @property
    def program(self) -> Program:
        return self.links[-1].program if self.links else self.start

    @property
    def ops(self) -> list[Op]:
        return self.program.ops

    @property
    def spent(self) -> float:
        return sum(link.share for link in self.links)

    def then(self, *links: Link) -> "Chain":
        return self._replace(links=(*self.links, *links))

    def followed_by(self, later: "Chain") -> "Chain":
        """`later` starts where this one ends, unless this one has no links yet."""
        return self.then(*later.links) if self.links else later

    def on_zeros(self, step: str, ops: list[Op]) -> "Chain":
        """One more link, which holds only for the inputs that are assumed."""
        return self.then(Link(step, replace(self.program, ops=ops), relies_on="zeros"))

    def rewritten(self, step: str, ops: list[Op], share: float = 0.0, phase: float | None = None) -> "Chain":
        """The chain with one more link, unless the step has returned the gates that it was given."""
        return (
            self
            if ops is self.ops
            else self.then(Link(step, replace(self.program, ops=ops), None, share, phase))
        )

    def edited(self, step: str, edits: Edits, share: float = 0.0) -> "Chain":
        if not any(isinstance(part, Edit) for part in edits):
            return self
        return self.then(Link(step, replace(self.program, ops=applied(edits)), edits, share))
