"""Error rates: a device from those that are reported, and what they mean for a circuit."""

import math
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from statistics import median
from typing import TypeVar

from zxphase.core.program import Op
from zxphase.devices.device import Device, Edge, ErrorRates, Faults

Rate = float | None  # None where none is reported
_Key = TypeVar("_Key")


def calibrated(
    name: str,
    qubits: int,
    couplers: Iterable[tuple[Edge, Rate]],
    pulses: Mapping[int, Rate],
    readouts: Mapping[int, Rate],
) -> Device:
    """A qubit missing from `pulses` is absent, and one missing from `readouts` cannot be measured.

    A rate of 1 means dead. An edge that is listed twice gets the higher rate, since a gate may go either way.
    """
    dead_qubits = frozenset(
        qubit for qubit in range(qubits) if _is_dead(pulses.get(qubit, 1)) or _is_dead(readouts.get(qubit))
    )
    rates: dict[Edge, Rate] = {}
    for pair, rate in couplers:
        edge = min(pair), max(pair)
        rates[edge] = max((each for each in (rate, rates.get(edge)) if each is not None), default=None)
    live = {edge: rate for edge, rate in rates.items() if not _is_dead(rate) and dead_qubits.isdisjoint(edge)}
    unmeasurable = frozenset(range(qubits)).difference(readouts, dead_qubits)
    faults = Faults(frozenset(rates.keys() - live), dead_qubits, unmeasurable)
    errors = None
    if any(rate is not None for known in (rates, pulses, readouts) for rate in known.values()):
        single, readout = (list(_filled(known, range(qubits)).values()) for known in (pulses, readouts))
        errors = ErrorRates(_filled(live, live), single, readout)
    return Device(name, qubits, live, errors, faults)


def _is_dead(rate: Rate) -> bool:
    return rate is not None and rate >= 1


def _filled(rates: Mapping[_Key, Rate], keys: Collection[_Key]) -> dict[_Key, float]:
    """A rate that is not reported is taken to be typical of its kind."""
    known = {key: rate for key, rate in rates.items() if rate is not None and rate < 1}
    typical = median(known.values()) if known else 0.0
    return {key: known.get(key, typical) for key in keys}


def expected_errors(ops: Iterable[Op], errors: ErrorRates) -> float:
    """The sum of -log(1 - error) over the gates and measurements of a circuit that fits."""
    total = 0.0
    for op in ops:
        if op.destination:
            total -= math.log1p(-errors.readout[op.qubits[0]])
        elif op.needs_edge:
            total -= math.log1p(-errors.two_qubit[min(op.qubits), max(op.qubits)])
        elif op.name in ("h", "rx", "ry", "u3") and not op.opaque:
            total -= _pulses(op) * math.log1p(-errors.single_qubit[op.qubits[0]])
    return total


def _pulses(op: Op) -> int:
    """As on IBM's devices: turns about Z are free, and a general gate takes two `sx`."""
    tilt = op.angles[0] if op.angles else Fraction(1, 2)
    if not isinstance(tilt, Fraction) or tilt.denominator > 2:
        return 2
    return int(tilt % 2 != 0)
