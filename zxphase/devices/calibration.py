"""A device from the error rates and times that are reported."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from statistics import median
from typing import NamedTuple, TypeVar

from zxphase.devices.device import Device, Edge, ErrorRates, Faults, GateSet, Instruction, Timing

Figure = float | None  # an error rate or a time; None where none is reported
GateFigures = Mapping[str, Mapping[tuple[int, ...], Figure]]
"""For each gate's name, its figure on each tuple of qubits that has the gate."""

IBM_RZZ_RANGE = Fraction(0), Fraction(1, 2)

_Key = TypeVar("_Key")


class Times(NamedTuple):
    """A `Timing` as it is reported: with gaps, and with edges in either direction."""

    t1: Mapping[int, Figure]
    t2: Mapping[int, Figure]
    single_qubit: Mapping[int, Figure]
    readout: Mapping[int, Figure]
    two_qubit: Mapping[Edge, Figure]
    step: float = 0.0


def calibrated(
    name: str,
    qubits: int,
    couplers: Iterable[tuple[Edge, Figure]],
    pulses: Mapping[int, Figure],
    readouts: Mapping[int, Figure],
    instructions: Mapping[Instruction, float] | None = None,
    times: Times | None = None,
    unresettable: Iterable[int] = (),
    gates: GateSet | None = None,
) -> Device:
    """A qubit missing from `pulses` is absent, and one missing from `readouts` cannot be measured.

    A rate of 1 means dead.
    """
    dead_qubits = frozenset(
        qubit for qubit in range(qubits) if _is_dead(pulses.get(qubit, 1)) or _is_dead(readouts.get(qubit))
    )
    rates = _undirected(couplers)
    live = {edge: rate for edge, rate in rates.items() if not _is_dead(rate) and dead_qubits.isdisjoint(edge)}
    unmeasurable = frozenset(range(qubits)).difference(readouts, dead_qubits)
    faults = Faults(
        frozenset(rates.keys() - live), dead_qubits, unmeasurable, frozenset(unresettable) - dead_qubits
    )
    errors = None
    if any(rate is not None for known in (rates, pulses, readouts) for rate in known.values()):
        working = ({q: rate for q, rate in each.items() if not _is_dead(rate)} for each in (pulses, readouts))
        single, readout = (list(_filled(known, range(qubits)).values()) for known in working)
        errors = ErrorRates(_filled(live, live), single, readout, instructions or {})
    return Device(name, qubits, live, errors, faults, _timing(times, qubits, live) if times else None, gates)


def by_qubit(gates: GateFigures) -> dict[int, Figure]:
    """For each qubit the figure of `sx`, or else the highest of its gates'."""
    highest: dict[int, Figure] = {}
    for figures in gates.values():
        for (qubit,), figure in figures.items():
            highest[qubit] = max(_known(figure, highest.get(qubit)), default=None)
    return highest | {qubit: figure for (qubit,), figure in gates.get("sx", {}).items()}


def by_edge(gates: GateFigures) -> dict[Edge, Figure]:
    """For each directed edge, the lowest of its gates' figures. An `rzz` counts only where it is alone."""
    lowest: dict[Edge, Figure] = {}
    for gate, figures in gates.items():
        for (first, second), figure in figures.items() if gate != "rzz" else ():
            lowest[first, second] = min(_known(figure, lowest.get((first, second))), default=None)
    return {(first, second): figure for (first, second), figure in gates.get("rzz", {}).items()} | lowest


def working_edges(gates: GateFigures) -> dict[str, frozenset[Edge]]:
    """For each two-qubit gate, the directed edges on which its error rate is under 1."""
    return {
        gate: frozenset((first, second) for (first, second), rate in rates.items() if not _is_dead(rate))
        for gate, rates in gates.items()
    }


def _undirected(couplers: Iterable[tuple[Edge, Figure]]) -> dict[Edge, Figure]:
    """An edge that is listed twice gets the higher figure, since a gate may go either way."""
    figures: dict[Edge, Figure] = {}
    for pair, figure in couplers:
        edge = min(pair), max(pair)
        figures[edge] = max(_known(figure, figures.get(edge)), default=None)
    return figures


def _timing(times: Times, qubits: int, edges: Collection[Edge]) -> Timing | None:
    # A coherence time of 0 stands for a failed measurement.
    lives = [{qubit: time for qubit, time in each.items() if time} for each in (times.t1, times.t2)]
    if not (all(lives) and _known(*times.two_qubit.values())):
        return None
    t1, t2, pulse, readout = (
        list(_filled(each, range(qubits)).values()) for each in (*lives, times.single_qubit, times.readout)
    )
    return Timing(t1, t2, pulse, readout, _filled(_undirected(times.two_qubit.items()), edges), times.step)


def _known(*figures: Figure) -> list[float]:
    return [figure for figure in figures if figure is not None]


def _is_dead(rate: Figure) -> bool:
    return rate is not None and rate >= 1


def _filled(figures: Mapping[_Key, Figure], keys: Collection[_Key]) -> dict[_Key, float]:
    """A figure that is not reported is taken to be typical of its kind."""
    known = {key: figure for key, figure in figures.items() if figure is not None}
    typical = median(known.values()) if known else 0.0
    return {key: known.get(key, typical) for key in keys}
