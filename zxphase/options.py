"""The choices that `optimize` takes, checked once."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from zxphase.errors import OptionError
from zxphase.output.basis import BASES


@dataclass(frozen=True)
class Options:
    effort: str
    objective: str
    keep_order: bool
    basis: str | None
    seed: int
    time_limit: float | None
    jobs: int | None
    verify: str
    folding_only: bool = False

    def __post_init__(self) -> None:
        _require_choice("effort", self.effort, ("fast", "default", "high"))
        _require_choice("objective", self.objective, ("count", "depth"))
        _require_choice("verify", self.verify, ("auto", "exact", "tensor", "none"))
        if self.basis is not None:
            _require_choice("basis", self.basis, BASES)
        if not isinstance(self.seed, Integral):
            raise OptionError(f"seed must be a whole number, not {self.seed!r}")
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and self.jobs >= 1):
            raise OptionError(f"jobs must be a whole number from 1, not {self.jobs!r}")
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and 0 <= limit <= math.inf):
            raise OptionError(f"time_limit must be a number of seconds from 0, not {limit!r}")


def _require_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}; not {value!r}")


def resolve_layout(layout: str | Sequence[int] | None, qubits: int, wires: int) -> list[int] | None:
    """The wire of every qubit, the spare ones last; None if the placement is free."""
    if layout is None or (isinstance(layout, str) and layout in ("auto", "identity")):
        return list(range(wires)) if layout == "identity" else None
    try:
        given = [int(part) for part in layout.split(",")] if isinstance(layout, str) else list(layout)
    except (TypeError, ValueError):
        raise OptionError(f"layout must be auto, identity or a list like 3,0,1; not {layout!r}") from None
    for wire in given:
        if not isinstance(wire, Integral) or not 0 <= wire < wires:
            raise OptionError(f"layout names qubit {wire!r}, but the device has qubits 0 to {wires - 1}")
        if given.count(wire) > 1:
            raise OptionError(f"layout uses device qubit {wire} twice")
    if len(given) < qubits:
        raise OptionError(f"layout places {len(given)} qubits, but the circuit has {qubits}")
    return [*map(int, given), *sorted(set(range(wires)).difference(given))]
