"""Error rates: a device from those that are reported."""

from collections.abc import Collection, Iterable, Mapping
from statistics import median
from typing import TypeVar

from zxphase.devices.device import Device, Edge, ErrorRates, Faults, Instruction

Rate = float | None  # None where none is reported
_Key = TypeVar("_Key")


def calibrated(
    name: str,
    qubits: int,
    couplers: Iterable[tuple[Edge, Rate]],
    pulses: Mapping[int, Rate],
    readouts: Mapping[int, Rate],
    instructions: Mapping[Instruction, float] | None = None,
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
        errors = ErrorRates(_filled(live, live), single, readout, instructions or {})
    return Device(name, qubits, live, errors, faults)


def _is_dead(rate: Rate) -> bool:
    return rate is not None and rate >= 1


def _filled(rates: Mapping[_Key, Rate], keys: Collection[_Key]) -> dict[_Key, float]:
    """A rate that is not reported is taken to be typical of its kind."""
    known = {key: rate for key, rate in rates.items() if rate is not None and rate < 1}
    typical = median(known.values()) if known else 0.0
    return {key: known.get(key, typical) for key in keys}
