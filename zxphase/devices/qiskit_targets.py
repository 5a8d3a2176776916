"""Devices from Qiskit's targets and from IBM's snapshots. Qiskit is imported only to load a snapshot."""

import difflib
import math
import warnings
from functools import lru_cache
from itertools import combinations
from typing import Any

from zxphase.devices.calibration import Rate, calibrated
from zxphase.devices.device import Device, Edge
from zxphase.errors import DeviceError, MissingExtraError

SNAPSHOT_PREFIX = "fake_"
_NO_GATES = ("measure", "reset", "delay", "barrier", "id")


def from_target(target: Any, name: str, width: int) -> Device:
    """`width` sizes a target that has no size of its own."""
    qubits = target.num_qubits or width
    tables: dict[int, dict[str, dict[Any, Rate]]] = {1: {}, 2: {}}
    for gate in target.operation_names:
        size = getattr(target.operation_from_name(gate), "num_qubits", None)  # control flow has no number
        if isinstance(size, int) and size in tables and not gate.startswith(_NO_GATES):
            tables[size][gate] = _rates(target, gate, qubits, size)
    coupling_map = target.build_coupling_map()
    anywhere = {(qubit,): None for qubit in range(qubits)}
    pulse_rates = _pulse_rates(tables[1]) if tables[1] else anywhere
    readout_rates = _rates(target, "measure", qubits, 1) if "measure" in target else anywhere
    couplers = _coupler_rates(tables[2])
    if not couplers:  # no basis was asked for
        couplers = dict.fromkeys(combinations(range(qubits), 2) if coupling_map is None else coupling_map)
    pulses, readouts = (
        {wires[0]: rate for wires, rate in rates.items()} for rates in (pulse_rates, readout_rates)
    )
    instructions = {
        (gate, wires): rate or 0.0
        for gate in target.operation_names
        if None not in target[gate]
        for wires, rate in _rates(target, gate, qubits, 0).items()
    }
    device = calibrated(name, qubits, couplers.items(), pulses, readouts, instructions)
    is_plain = coupling_map is None and not device.errors and not any(device.faults)
    return Device("all", qubits) if is_plain else device


def _rates(target: Any, gate: str, qubits: int, size: int) -> dict[Any, Rate]:
    listed = target[gate]
    if None in listed:  # it is supported everywhere
        listed = dict.fromkeys(combinations(range(qubits), size), listed[None])
    rates = {wires: getattr(properties, "error", None) for wires, properties in listed.items()}
    return {
        wires: None if rate is None or math.isnan(rate) else max(rate, 0.0) for wires, rate in rates.items()
    }


def _pulse_rates(gates: dict[str, dict[Any, Rate]]) -> dict[Any, Rate]:
    """For each qubit the rate of `sx`, or else the highest of its gates'."""
    pulses: dict[Any, Rate] = {}
    for rates in gates.values():
        for wires, rate in rates.items():
            pulses[wires] = max(rate, pulses.get(wires) or 0.0) if rate is not None else pulses.get(wires)
    return pulses | gates.get("sx", {})


def _coupler_rates(gates: dict[str, dict[Any, Rate]]) -> dict[Edge, Rate]:
    """For each directed edge, the rate of its best gate. An `rzz` counts only where it is alone."""
    couplers: dict[Edge, Rate] = {}
    for gate, rates in gates.items():
        for edge, rate in rates.items() if gate != "rzz" else ():
            couplers[edge] = min(
                (each for each in (rate, couplers.get(edge)) if each is not None), default=None
            )
    return gates.get("rzz", {}) | couplers


@lru_cache(maxsize=8)
def snapshot(name: str) -> Device:
    """One of the calibrated devices in `qiskit-ibm-runtime`, by a name like `fake_torino`."""
    try:
        from qiskit_ibm_runtime import fake_provider
    except ImportError:
        raise MissingExtraError(
            f'{name} needs qiskit-ibm-runtime: pip install it, or ".[ibm]" from the zxphase checkout'
        ) from None
    backends = {
        SNAPSHOT_PREFIX + key[4:].lower().removesuffix("v2").removesuffix("backend"): backend
        for key, backend in vars(fake_provider).items()
        if key.startswith("Fake") and hasattr(backend, "target")
    }
    if name not in backends:
        close = difflib.get_close_matches(name[:50], backends, n=1, cutoff=0.75)
        hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(sorted(backends))}"
        raise DeviceError(f"unknown snapshot {name!r}, and no such file: {hint}")
    with warnings.catch_warnings(action="ignore"):
        return from_target(backends[name]().target, name, 0)
