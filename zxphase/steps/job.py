"""What a step is, and what it may read beside the chain."""

import itertools
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from zxphase.core.chain import Chain
from zxphase.core.controlled import as_lowered
from zxphase.core.program import Op, Program, count, has_general_angle, two_qubit_count
from zxphase.core.samples import samples_of
from zxphase.devices.device import Device, GateSet
from zxphase.reports.explanation import Explanation, StepRun
from zxphase.runtime.blas import one_blas_thread
from zxphase.runtime.stopping import StoppedError
from zxphase.runtime.workers import Workers
from zxphase.settings.limits import Effort, Limits, Skipped, Tolerance
from zxphase.settings.options import Options, is_clifford_t

_TICKS = 8  # steps of a fit between two reports

Rivals = dict[str, Chain]
"""Forms of the circuit by their names, the most promising first. The pipeline tries each, and keeps one."""


@dataclass(frozen=True)
class Job:
    """What was asked for, and where to report. Steps hand on nothing but the chain."""

    device: Device
    options: Options
    workers: Workers
    layout: list[int] | None = None
    gates: GateSet | None = None  # those that the output is written in
    present_layout: list[int] | None = None  # of an input that is on the device already, but may move
    explanation: Explanation = field(default_factory=Explanation)
    step: str = ""  # the name under which the running step reports

    @property
    def is_discrete(self) -> bool:
        """Whether general rotations will become Clifford+T words."""
        return bool(self.gates and is_clifford_t(self.gates.names))

    @property
    def saves_rotations(self) -> bool:
        """Whether the T gates of those words come before all else."""
        return self.is_discrete and self.options.objective == "t"

    def counts_rotations(self, chain: Chain) -> bool:
        return self.saves_rotations and has_general_angle(as_lowered(chain.ops))

    def unspent(self, chain: Chain) -> float:
        """What is left of the tolerance, without what is kept for rounding."""
        tolerance = self.options.tolerance
        return max(0.0, tolerance - chain.spent - min(Tolerance.rounding, tolerance / 2))

    def allowance(self, chain: Chain, share: float) -> float:
        """The distance that a step may spend."""
        return share * self.unspent(chain) * (Tolerance.before_words if self.is_discrete else 1)

    def rivals(self, forms: Rivals) -> Chain | Rivals:
        """The forms for the pipeline to try, or only the first if the circuit is long."""
        first = next(iter(forms.values()))
        if any(map(self.counts_rotations, forms.values())):  # their trials end before the search
            return forms
        if Limits.rival_gates.allows(
            gates := max(two_qubit_count(as_lowered(form.ops)) for form in forms.values())
        ):
            return forms
        self.cut_short(Limits.rival_gates.refusal(gates))
        return first

    def samples(self, chain: Chain) -> list[list[Op]]:
        """Slices of a long circuit, if this effort looks for new angles only where they show a need."""
        return samples_of(chain.ops) if Effort(self.options.effort).samples_blocks else []

    def cut_short(self, reason: str) -> None:
        self.explanation.limit(self.step, reason)

    @contextmanager
    def computing(self, gates: int) -> Iterator[Callable[[], None]]:
        """For long linear algebra: a function that shows progress, and leaves this block after a stop."""
        ticks = itertools.count(1)

        def tick() -> None:
            if self.workers.stopped:
                raise StoppedError
            if next(ticks) % _TICKS == 0:
                self.workers.creep(gates)

        try:
            with one_blas_thread():
                yield tick
        except StoppedError:
            self.cut_short("the time was up, or the search was stopped")

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        """Give a part of a step a row of its own in the explanation."""
        began = time.perf_counter()
        yield
        self.record(name, time.perf_counter() - began)

    def record(self, name: str, seconds: float, program: Program | None = None) -> None:
        size = program and count(program)
        sizes = (size.two_qubit, size.two_qubit_depth, size.t_count, size.gates) if size else ()
        self.explanation.steps.append(StepRun(name, seconds, *sizes))

    def require_free_hand(self) -> None:
        if self.options.folding_only:
            raise Skipped("folding_only is set")

    def require_rounding_room(self) -> None:
        """Skip a step that computes angles from matrices, if their rounding is not allowed."""
        self.require_free_hand()
        if not Limits.numeric_tolerance.allows(self.options.tolerance):
            raise Skipped(Limits.numeric_tolerance.refusal(self.options.tolerance))


class Step(NamedTuple):
    """`run` returns the chain with its own links added, or rival chains, or raises `Skipped`.

    `guess` is for a step that other tools or earlier releases have taken without leaving a proof. Given
    their output too, it returns the chains that they may have made.
    """

    name: str
    run: Callable[[Chain, Job], Chain | Rivals]
    guess: Callable[[Chain, Job, Program], list[Chain]] | None = None
