"""What the steps work on."""

from dataclasses import dataclass, field
from functools import cached_property

from zxphase.checks.verdict import Verification
from zxphase.core.chain import Chain
from zxphase.core.program import Program
from zxphase.core.workers import Workers
from zxphase.cost import entangler_of
from zxphase.devices.device import Device, GateSet
from zxphase.devices.sites import Site
from zxphase.explanation import Explanation
from zxphase.limits import Limits, require
from zxphase.options import Options
from zxphase.search.problem import Problem
from zxphase.search.race import Entrant

Rivals = dict[str, Chain]
"""Forms of the circuit by their names, the most promising first. The pipeline tries each, and keeps one."""


@dataclass
class Job:
    """One circuit on its way through the pipeline. A step returns the `chain` with its own links added."""

    given: Program
    device: Device
    layout: list[int] | None
    options: Options
    workers: Workers
    explanation: Explanation = field(default_factory=Explanation)
    step: str = ""  # the name of the one that is running
    chain: Chain = field(default_factory=lambda: Chain(Program(0, [])))
    gates: GateSet | None = None  # those that the output is written in
    present_layout: list[int] | None = None  # of an input that is on the device already, but may move
    kept: Program | None = None  # the input without the gates that nothing reads
    as_read: Chain | None = None  # leads to the input's own gates
    unshortened: Chain | None = None  # as it was before the KAK step
    sites: list[Site] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # one for each site
    winners: list[Entrant] = field(default_factory=list)
    verification: Verification = field(default_factory=lambda: Verification("skipped", "none"))
    phase: float = 0.0  # the radians that the result lacks, under `keeps_phase`

    @cached_property
    def entangler(self) -> int:
        return entangler_of(self.gates, self.given.ops)

    @property
    def keeps_input(self) -> bool:
        """Whether the result is the input, only put on its wires and written in the `gates`."""
        return bool(self.chain.links) and self.chain.links[0].step == "keep the better"

    def require_free_hand(self) -> None:
        require(not self.options.folding_only, "folding_only is set")

    def require_rounding_room(self) -> None:
        """For a step that computes angles from matrices."""
        self.require_free_hand()
        Limits.numeric_tolerance.require(self.options.tolerance)
