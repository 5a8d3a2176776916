"""A circuit with the steps that led to it, each as a link that can be checked by itself."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.controlled import as_lowered, with_whole_gates
from zxphase.core.program import Op, Program, relabelled


class Check(StrEnum):
    """How a link is proved. The values are those of the proofs in our files."""

    ROTATIONS = "Pauli rotations"
    PAIRS = "runs on pairs"
    ZEROS = "Pauli rotations on zeros"
    CONES = "light cones"
    CONTROLS = "cancelling controls"
    # These take a link's edits one by one.
    DEFINITIONS = "definitions"
    GADGETS = "gadgets"
    CLEAN_GADGETS = "gadgets on zeros"
    MATRICES = "matrices"
    STATES = "states"
    FERMIONS = "free fermions"
    WORDS = "Clifford+T words"

    @property
    def takes_edits(self) -> bool:
        return self not in (Check.ROTATIONS, Check.PAIRS, Check.ZEROS, Check.CONES, Check.CONTROLS)

    @property
    def uses_zeros(self) -> bool:
        return self in (Check.ZEROS, Check.CLEAN_GADGETS, Check.STATES, Check.FERMIONS)


class Edit(NamedTuple):
    """Some operations, and those that take their place."""

    old: list[Op]
    new: list[Op]


Edits = list[Op | Edit]
"""A whole circuit, before and after."""


def applied(edits: Iterable[Op | Edit]) -> list[Op]:
    return [op for part in edits for op in (part.new if isinstance(part, Edit) else (part,))]


def with_runs_edited(ops: list[Op], runs: list[list[int]], edit: Callable[[list[Op]], Edit | None]) -> Edits:
    """Put each run's edit where its first operation stood. Runs of the same objects share theirs."""
    parts: list[Op | Edit | None] = [*ops]
    known: dict[tuple[int, ...], Edit | None] = {}
    for run in runs:
        old = [ops[index] for index in run]
        if (key := tuple(map(id, old))) not in known:
            known[key] = edit(old)
        if found := known[key]:
            for index in run:
                parts[index] = None
            parts[run[0]] = found
    return list(filter(None, parts))


class Link(NamedTuple):
    """What a step hands on. The check trusts none of it, but for the `phase`."""

    check: Check
    program: Program
    edits: Edits | None = None
    share: float = 0.0  # of the tolerance
    phase: float | None = None  # radians that the new circuit lacks; None leaves it to the check to find
    is_optional: bool = False  # it hides structure, so the search may also set out from the circuit before it
    step: str = ""  # for people; whoever runs the step fills it in


class Chain(NamedTuple):
    start: Program
    links: tuple[Link, ...] = ()
    assumed: Assumptions = NOTHING  # by the user; all that a link may rely on

    @classmethod
    def of(cls, given: Program, assumed: Assumptions = NOTHING) -> "Chain":
        """The chain that starts at an input, with its whole gates and on its own wires."""
        ops = with_whole_gates(given)
        return cls(
            replace(given, ops=ops, whole_gates=(), initial_layout=None, final_layout=None), (), assumed
        )

    @property
    def program(self) -> Program:
        return self.links[-1].program if self.links else self.start

    @property
    def ops(self) -> list[Op]:
        return self.program.ops

    @property
    def spent(self) -> float:
        return sum(link.share for link in self.links)

    @property
    def keeps_input(self) -> bool:
        """Whether the first link only puts the input on a device's wires."""
        first = self.links[0].program
        return first.initial_layout is not None and first.ops == relabelled(
            self.start.ops, first.initial_layout
        )

    def then(self, *links: Link) -> "Chain":
        return self._replace(links=(*self.links, *links))

    def until(self, ends: Callable[[Link], object]) -> "Chain":
        """The chain up to the first such link, without it."""
        length = next((index for index, link in enumerate(self.links) if ends(link)), None)
        return self if length is None else self._replace(links=self.links[:length])

    def labelled(self, step: str) -> "Chain":
        """The chain with a step's name on each link that has none."""
        if all(link.step for link in self.links):
            return self
        return self._replace(links=tuple(link._replace(step=link.step or step) for link in self.links))

    def rewritten(
        self, check: Check, ops: list[Op], *, share: float = 0.0, phase: float | None = None
    ) -> "Chain":
        """The chain with one more link, unless the step has returned the gates that it was given."""
        return (
            self
            if ops is self.ops
            else self.then(Link(check, replace(self.program, ops=ops), None, share, phase))
        )

    def edited(self, check: Check, edits: Edits, *, share: float = 0.0, is_optional: bool = False) -> "Chain":
        """The chain with one more link, if anything is edited. The new gates may use spare qubits."""
        if not (changed := {id(part): part for part in edits if isinstance(part, Edit)}):
            return self
        highest = max((max(op.qubits, default=0) for edit in changed.values() for op in edit.new), default=0)
        program = replace(self.program, ops=applied(edits), qubits=max(self.program.qubits, highest + 1))
        return self.then(Link(check, program, edits, share, is_optional=is_optional))

    def defined(self, gates_of: Callable[[Op], list[Op]]) -> "Chain":
        """The chain with each whole gate replaced by one of the forms that its reader gave it."""
        return self.edited(
            Check.DEFINITIONS, [Edit([op], gates_of(op)) if op.whole else op for op in self.ops]
        )

    def as_read(self) -> "Chain":
        """The chain to the gates that the reader has lowered the whole gates to."""
        return self.defined(lambda op: as_lowered([op]))
