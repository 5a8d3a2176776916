"""The options that the synthesis functions share."""

from dataclasses import dataclass

from zxphase.core.objectives import rank
from zxphase.core.program import two_qubit_depth
from zxphase.options import CheckedOptions
from zxphase.synthesis.network import Cnots


@dataclass(frozen=True)
class SynthesisOptions(CheckedOptions):
    method: str = "auto"
    window: int | None = None
    effort: str = "default"
    objective: str = "count"
    seed: int = 0
    jobs: int = 1

    def rank(self, cnots: Cnots, qubits: int) -> tuple[float, ...]:
        """A sort key: the lowest is the best circuit for the objective."""
        return rank(self.objective, len(cnots), two_qubit_depth(cnots, qubits))
