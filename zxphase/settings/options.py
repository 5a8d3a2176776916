"""Every option's values, and the one set of rules that checks them."""

import math
import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from zxphase.errors import OptionError

TOLERANCE = 1e-7
"""By default, circuits are equal when, up to a global phase, they are this near in operator norm."""

CHOICES = {
    "effort": ("fast", "default", "high"),
    "objective": ("balanced", "count", "depth", "t"),
    "verify": ("auto", "exact", "tensor", "none"),
    "method": ("auto", "arborescence", "steiner", "greedy", "beam"),
}
ENTANGLERS = ("cz", "cx", "ecr", "rzz", "rxx", "zz", "ms", "iswap", "sqrt_iswap")
"""The two-qubit gates that can be written. Of those that an edge has, the first serves for a lone CNOT."""
PAIR_ROTATIONS = ("rzz", "rxx", "zz", "ms")
SINGLE_QUBIT_GATES = ("rz", "rx", "ry", "sx", "x", "h", "r", "u3", "u", "gpi", "gpi2", "rxpi", "rxpi2")
_CLIFFORD_T = ("h", "s", "sdg", "t", "tdg", "x", "y", "z")
DISCRETE_GATES = (*_CLIFFORD_T, "sx", "cx", "cz")
_UNIVERSAL = ("rz,sx", "rz,rx", "rz,ry", "rx,ry", "ry,sx", "r", "u3", "u", "gpi2", "rz,rxpi2", "rz,h")
_ALWAYS_ALLOWED = ("", "id", "measure", "reset", "delay", "barrier")  # Qiskit's lists have them
_NAMED_BASES = {"u3": "u,cx", "ibm": "rz,sx,x,cx", "ibm-cz": "rz,sx,x,cz"}
_NAMED_BASES["clifford+t"] = ",".join((*_CLIFFORD_T, "cx"))
_MAY_BE_NONE = ("basis", "jobs", "window", "time_limit")


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def basis_gates(basis: str) -> frozenset[str]:
    return frozenset(_NAMED_BASES.get(basis, basis).split(","))


def is_clifford_t(names: frozenset[str]) -> bool:
    """Whether these gates can approximate any circuit, but have no general angle."""
    return names.issubset(DISCRETE_GATES) and "h" in names and not names.isdisjoint(("t", "tdg"))


def gate_set_fault(names: frozenset[str]) -> str | None:
    """Why circuits cannot be written in these gates, if so."""
    if names.isdisjoint(ENTANGLERS):
        return f"one of the two-qubit gates {', '.join(ENTANGLERS)} is needed"
    if not (is_clifford_t(names) or any(names.issuperset(each.split(",")) for each in _UNIVERSAL)):
        return (
            f"the single-qubit gates must include one of the sets {' or '.join(_UNIVERSAL)}, "
            "or be Clifford+T gates with h and t, beside cx or cz"
        )
    return None


def _checked_basis(value: Any) -> str:
    if isinstance(value, str) and value in (*_NAMED_BASES, "native"):
        return value
    parts = value.split(",") if isinstance(value, str) else value
    is_list = isinstance(parts, Collection) and all(isinstance(part, str) for part in parts)
    names = {part.strip().lower() for part in parts}.difference(_ALWAYS_ALLOWED) if is_list else {repr(value)}
    known = frozenset(names.intersection((*ENTANGLERS, *SINGLE_QUBIT_GATES, *_CLIFFORD_T)))
    discrete = known.intersection((*_CLIFFORD_T, "sx", "cx", "cz"))
    if usable := next((each for each in (known, discrete) if not gate_set_fault(each)), None):
        return ",".join(sorted(usable))
    if unknown := sorted(names.difference(known)):
        raise OptionError(
            f"basis must be one of {', '.join(_NAMED_BASES)}, native, or a list with enough of "
            f"{', '.join(ENTANGLERS + SINGLE_QUBIT_GATES)}; not {unknown[0]!r}"
        )
    raise OptionError(f"the basis {','.join(sorted(names))} is not universal: {gate_set_fault(known)}")


def checked(name: str, value: Any) -> Any:
    """An option's value in its plain form."""
    if value is None and name in _MAY_BE_NONE:
        return None
    if name in CHOICES and not (isinstance(value, str) and value in CHOICES[name]):
        raise OptionError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}")
    if name == "proof" and value not in (True, False):
        raise OptionError(f"proof must be True or False, not {value!r}")
    if name == "basis":
        return _checked_basis(value)
    if name == "time_limit" and not (isinstance(value, Real) and float(value) >= 0):
        raise OptionError(f"time_limit must be a number of seconds from 0, not {value!r}")
    if name == "tolerance":
        if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise OptionError(f"tolerance must be a distance from 0, like 1e-6; not {value!r}")
        return float(value)
    if name == "seed":
        if not isinstance(value, Integral):
            raise OptionError(f"seed must be a whole number, not {value!r}")
        return abs(int(value))  # as Python's own generator takes it; NumPy's refuses a sign
    if name in ("jobs", "window"):
        if not (isinstance(value, Integral) and int(value) >= 1):
            raise OptionError(f"{name} must be a whole number of at least 1, not {value!r}")
        return int(value)
    return value


@dataclass(frozen=True)
class CheckedOptions:
    """A base for sets of options: each field passes through `checked`."""

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, checked(field.name, getattr(self, field.name)))


@dataclass(frozen=True)
class Options(CheckedOptions):
    """The choices that `optimize` takes."""

    effort: str = "default"
    objective: str = "balanced"
    keep_order: bool = False
    basis: str | None = None
    seed: int = 0
    time_limit: float | None = None
    jobs: int | None = None
    verify: str = "auto"
    folding_only: bool = False
    tolerance: float = TOLERANCE
    proof: bool = True  # whether the output carries it
    keeps_phase: bool = False  # whether the proof must also find the global phase, as Qiskit needs


def default_objective(basis: Any) -> str:
    """T gates come first in a Clifford+T basis."""
    return "t" if basis is not None and is_clifford_t(basis_gates(_checked_basis(basis))) else "balanced"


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
