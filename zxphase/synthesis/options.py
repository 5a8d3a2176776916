"""The options that the synthesis functions share."""

from dataclasses import dataclass
from numbers import Integral

from zxphase.core.program import two_qubit_depth
from zxphase.errors import OptionError
from zxphase.synthesis.network import Cnots

METHODS = ("auto", "arborescence", "steiner", "greedy", "beam")
EFFORTS = ("fast", "default", "high")
OBJECTIVES = ("count", "depth")


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    window: int | None = None
    effort: str = "default"
    objective: str = "count"
    seed: int = 0
    jobs: int = 1

    def __post_init__(self) -> None:
        for name, choices in (("method", METHODS), ("effort", EFFORTS), ("objective", OBJECTIVES)):
            if not isinstance(value := getattr(self, name), str) or value not in choices:
                raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        for name, least in (("window", 1), ("seed", 0), ("jobs", 1)):
            value = getattr(self, name)
            if name == "window" and value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
                raise OptionError(f"{name} must be a whole number of at least {least}, not {value!r}")
            object.__setattr__(self, name, int(value))

    def rank(self, cnots: Cnots, qubits: int) -> tuple[int, int]:
        """A sort key: the lowest is the best circuit for the objective."""
        depth = two_qubit_depth(cnots, qubits)
        return (depth, len(cnots)) if self.objective == "depth" else (len(cnots), depth)
