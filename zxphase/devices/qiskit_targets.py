"""Devices from Qiskit's targets and from IBM's snapshots. Qiskit is imported only to load a snapshot."""

import difflib
import math
import re
import warnings
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from numbers import Real
from typing import Any

from zxphase.core.angles import from_radians
from zxphase.core.gates import HALF
from zxphase.core.native import NATIVE_GATES
from zxphase.devices.calibration import (
    IBM_RZZ_RANGE,
    Figure,
    Times,
    by_edge,
    by_qubit,
    calibrated,
    working_edges,
)
from zxphase.devices.device import Device, Edge, GateSet
from zxphase.errors import DeviceError, MissingExtraError
from zxphase.settings.options import ENTANGLERS, SINGLE_QUBIT_GATES

SNAPSHOT_PREFIX = "fake_"
_GRID = 120  # angles tried in a half turn
_NO_GATES = ("measure", "reset", "delay", "barrier", "id")


def from_target(target: Any, name: str, width: int) -> Device:
    """`width` sizes a target that has no size of its own."""
    qubits = target.num_qubits or width
    coupling_map = target.build_coupling_map()
    pulses, readouts, couplers = _of_each_kind(target, qubits, "error")
    if not couplers:  # no basis was asked for
        couplers = dict.fromkeys(combinations(range(qubits), 2) if coupling_map is None else coupling_map)
    instructions = {
        (gate, wires): rate or 0.0
        for gate in target.operation_names
        if None not in target[gate]
        for wires, rate in _figures(target, gate, qubits, 0, "error").items()
    }
    t1, t2 = (
        {qubit: _figure(own, kind) for qubit, own in enumerate(target.qubit_properties or ())}
        for kind in ("t1", "t2")
    )
    times = Times(t1, t2, *_of_each_kind(target, qubits, "duration"), target.dt or 0.0)
    unresettable = set(range(qubits)).difference(_on_qubits(target, "reset", qubits, "error"))
    gates = gates_of(target)
    device = calibrated(
        name, qubits, couplers.items(), pulses, readouts, instructions, times, unresettable, gates
    )
    is_plain = coupling_map is None and not device.errors and not any(device.faults)
    return Device("all", qubits, timing=device.timing, gates=gates) if is_plain else device


def gates_of(target: Any) -> GateSet | None:
    """Those that zxphase can write. A single-qubit gate must go where the others go."""
    if not target.operation_names:
        return None
    known = [name for name in ENTANGLERS + SINGLE_QUBIT_GATES if name in target]
    spans = {name: span for name in known if (span := _span(target, name))}
    singles = [name for name in known if name in SINGLE_QUBIT_GATES and _serves(name, spans.get(name))]
    everywhere = {qubits for name in singles for qubits in target[name]} - {None}
    singles = [name for name in singles if None in target[name] or everywhere.issubset(target[name])]
    pairs = [name for name in known if name in ENTANGLERS]
    listed = {name: _figures(target, name, 0, 2, "error") for name in pairs if None not in target[name]}
    return GateSet(frozenset(singles + pairs), working_edges(listed), spans)


def _serves(name: str, span: tuple[Fraction, Fraction] | None) -> bool:
    """A single-qubit gate must take any angle, but for an `rx` that can stand for `sx`."""
    return (
        span is None or (span[0] <= -1 and span[1] >= 1) or (name == "rx" and span[0] <= HALF <= span[1] < 1)
    )


def _span(target: Any, name: str) -> tuple[Fraction, Fraction] | None:
    """The range of a gate's angles, if it has one. Qiskit only answers whether an angle is allowed."""
    angles = target.operation_from_name(name).params
    if name in NATIVE_GATES and NATIVE_GATES[name].in_turns:  # of these, only the strength has a range
        is_fixed = name in ENTANGLERS and angles and isinstance(angles[-1], Real)
        return (Fraction(2 * angles[-1]),) * 2 if is_fixed else None
    if fixed := [from_radians(float(angle)) for angle in angles if isinstance(angle, Real)]:
        return fixed[0], fixed[0]
    if not hasattr(target, "gate_has_angle_bounds"):  # before Qiskit 2.2, not even IBM could state its range
        return IBM_RZZ_RANGE if name == "rzz" and any(target[name].values()) else None
    if not target.gate_has_angle_bounds(name):
        return None
    grid = (Fraction(step, _GRID) for step in range(-2 * _GRID, 2 * _GRID + 1))
    allowed = [angle for angle in grid if target.supported_angle_bound(name, [angle * math.pi] * len(angles))]
    return (allowed[0], allowed[-1]) if allowed else (Fraction(0), Fraction(0))


def _of_each_kind(
    target: Any, qubits: int, kind: str
) -> tuple[dict[int, Figure], dict[int, Figure], dict[Edge, Figure]]:
    """The "error" or "duration" of the pulses, the readouts and the couplers."""
    tables: dict[int, dict[str, dict[Any, Figure]]] = {1: {}, 2: {}}
    for gate in target.operation_names:
        size = getattr(target.operation_from_name(gate), "num_qubits", None)  # control flow has no number
        if isinstance(size, int) and size in tables and not gate.startswith(_NO_GATES):
            tables[size][gate] = _figures(target, gate, qubits, size, kind)
    pulses = by_qubit(tables[1]) if tables[1] else dict.fromkeys(range(qubits))
    return pulses, _on_qubits(target, "measure", qubits, kind), by_edge(tables[2])


def _on_qubits(target: Any, name: str, qubits: int, kind: str) -> dict[int, Figure]:
    """A target that names no `measure` or `reset` at all says nothing on where they can be."""
    if name not in target:
        return dict.fromkeys(range(qubits))
    return {qubit: figure for (qubit,), figure in _figures(target, name, qubits, 1, kind).items()}


def _figures(target: Any, gate: str, qubits: int, size: int, kind: str) -> dict[Any, Figure]:
    listed = target[gate]
    if None in listed:  # it is supported everywhere
        listed = dict.fromkeys(combinations(range(qubits), size), listed[None])
    return {wires: _figure(properties, kind) for wires, properties in listed.items()}


def _figure(properties: Any, kind: str) -> Figure:
    figure = getattr(properties, kind, None)
    return None if figure is None or math.isnan(figure) else max(figure, 0.0)


def _backends(name: str) -> dict[str, Any]:
    """The class of each snapshot, by its name. `name` is the one that is wanted."""
    try:
        from qiskit_ibm_runtime import fake_provider
    except ImportError:
        raise MissingExtraError(
            f'{name} needs qiskit-ibm-runtime: pip install it, or ".[ibm]" from the zxphase checkout'
        ) from None
    return {
        SNAPSHOT_PREFIX + key[4:].lower().removesuffix("v2").removesuffix("backend"): backend
        for key, backend in vars(fake_provider).items()
        if key.startswith("Fake") and hasattr(backend, "target")
    }


def snapshots_named(spec: str) -> list[str]:
    """The snapshot that a name like `torino`, `ibm_torino` or `FakeTorino` stands for, if installed."""
    if not (match := re.fullmatch(r"(?:ibmq?|fake)?[ _-]?(\w+?)(?:v2)?", spec.lower())):
        return []
    name = SNAPSHOT_PREFIX + match[1]
    try:
        return [name] if name in _backends(name) else []
    except MissingExtraError:
        return []


@lru_cache(maxsize=8)
def snapshot(name: str) -> Device:
    """One of the calibrated devices in `qiskit-ibm-runtime`, by a name like `fake_torino`."""
    if name not in (backends := _backends(name)):
        close = difflib.get_close_matches(name[:50], backends, n=1, cutoff=0.75)
        hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(sorted(backends))}"
        raise DeviceError(f"unknown snapshot {name!r}, and no such file: {hint}")
    with warnings.catch_warnings(action="ignore"):
        return from_target(backends[name]().target, name, 0)
