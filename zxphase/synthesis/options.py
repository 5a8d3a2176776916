"""The options that the synthesis functions share."""

from dataclasses import dataclass

from zxphase.core.program import two_qubit_depth
from zxphase.costs.model import CostModel, Rank
from zxphase.settings.options import CheckedOptions
from zxphase.synthesis.network import Cnots


@dataclass(frozen=True)
class SynthesisOptions(CheckedOptions):
    method: str = "auto"
    window: int | None = None
    effort: str = "default"
    objective: str = "count"
    seed: int = 0
    jobs: int = 1

    def rank(self, cnots: Cnots) -> Rank:
        return CostModel(self.objective).rank(len(cnots), two_qubit_depth(cnots))


QUICK = SynthesisOptions(effort="fast")
"""For trials, whose result only decides what is done next."""
