"""Delays, which a program holds as opaque gates on one qubit.

One in a device's time steps is `delay` with their number as its parameter, as in Qiskit's OpenQASM 2. One in
seconds, which only OpenQASM 3 can say, has its length in its name: `delay[1500ns]`.
"""

import math
import re
from decimal import Decimal
from fractions import Fraction

from zxphase.core.angles import from_radians
from zxphase.core.input_limits import quote
from zxphase.core.program import Op
from zxphase.errors import CircuitError

_DURATION = re.compile(
    r"\s*+((?:[0-9]{1,20}+(?:\.[0-9]{0,30}+)?|\.[0-9]{1,30}+)(?:[eE][-+]?[0-9]{1,2})?)\s*+(dt|[nuµμm]?s)\s*+"
)
_TIMED = re.compile(r"delay\[([0-9]++(?:\.[0-9]++)?)ns\]")
_NANOSECONDS = {"ns": 1, "us": 10**3, "µs": 10**3, "μs": 10**3, "ms": 10**6, "s": 10**9}


def read_delay(duration: str) -> tuple[str, tuple[Fraction, ...]]:
    """The name and the parameters of the opaque gate."""
    if not (match := _DURATION.fullmatch(re.sub(r"(?<=[0-9])_(?=[0-9])", "", duration))):
        raise CircuitError(
            f"the duration {quote(duration)} is not supported: use one like '160dt' or '1.5us'"
        )
    if match[2] == "dt":
        return "delay", (from_radians(float(match[1])),)
    return f"delay[{(Decimal(match[1]) * _NANOSECONDS[match[2]]).normalize():f}ns]", ()


def spell_delay(op: Op) -> str | None:
    """An opaque gate as the `delay[...]` of OpenQASM 3, if it is one."""
    if len(op.qubits) != 1:
        return None
    match op.angles:
        case (Fraction() as steps,) if op.name == "delay" and steps >= 0:
            return f"delay[{float(steps) * math.pi:.15g}dt]"
    return op.name if not op.angles and _TIMED.fullmatch(op.name) else None


def delay_seconds(op: Op, step: float) -> float:
    """How long a delay lasts on a device whose time `step` is so many seconds; 0 if that is unknown."""
    if timed := _TIMED.fullmatch(op.name):
        return float(timed[1]) / 1e9
    return float(op.angles[0]) * math.pi * step if op.angles and isinstance(op.angles[0], Fraction) else 0.0
