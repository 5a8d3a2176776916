"""The error model: what to expect of a device's gates, of its readouts and of waiting.

`estimate` adds it up over a circuit, and `cost` turns it into the prices that the search reads.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from zxphase.core.delays import delay_seconds
from zxphase.core.program import Op
from zxphase.devices.device import Device, ErrorRates, GateSet, Timing

_MOST_ERRORS = -math.log(1e-9)  # keeps the cost of a dead coupler finite, so that its uses can be counted
_LAYER_PULSES = 1.5  # between two layers of gates, on the longest chain
_VIRTUAL = ("rz", "p", "u1", "z", "s", "sdg", "t", "tdg", "barrier")  # as on IBM's chips, they are free


@dataclass(frozen=True)
class Estimate:
    """Expected numbers of errors, each a sum of -log(1 - rate).

    `waiting` and the `duration`, in seconds, are None unless the device gives T1, T2 and durations.
    """

    gates: float
    readout: float
    waiting: float | None = None
    duration: float | None = None

    @property
    def errors(self) -> float:
        return self.gates + self.readout + (self.waiting or 0.0)

    @property
    def success(self) -> float:
        """The chance of no error at all."""
        return math.exp(-self.errors)


def estimate(ops: Sequence[Op], device: Device) -> Estimate | None:
    """A circuit's errors, or None without error rates. Operations are scheduled as late as possible."""
    if (rates := device.errors) is None:
        return None
    errors: tuple[list[float], list[float]] = [], []
    general = general_pulses(device.gates)
    for op in ops:
        errors[op.destination is not None].append(_op_errors(op, rates, general))
    if not (timing := device.timing):
        return Estimate(*map(math.fsum, errors))
    waited, duration = _waiting(ops, timing, general)
    waiting = math.fsum(timing.decay(qubit) * seconds for qubit, seconds in waited.items())
    return Estimate(math.fsum(errors[0]), math.fsum(errors[1]), waiting, duration)


def errors_elsewhere(ops: Sequence[Op], device: Device, rates: ErrorRates) -> NDArray[np.float64]:
    """(wires, wires): the errors of each wire's pulses, readouts and waiting, if it lay on another."""
    general, timing, wires = general_pulses(device.gates), device.timing, range(device.qubits)
    loads, faults = np.zeros((device.qubits, 4)), device.faults
    for op in ops:
        if len(op.qubits) == 1:
            kind = {"measure": 1, "reset": 2}.get(op.name, 0)
            loads[op.qubits[0], kind] += 1 if kind else _pulses(op, general)
    for qubit, seconds in _waiting(ops, timing, general)[0].items() if timing else ():
        loads[qubit, 3] = seconds
    prices = [
        [expected_errors(rates.single_qubit[wire]) for wire in wires],
        [expected_errors(1.0 if wire in faults.unmeasurable else rates.readout[wire]) for wire in wires],
        [_MOST_ERRORS * (wire in faults.unresettable) for wire in wires],
        [timing.decay(wire) if timing else 0.0 for wire in wires],
    ]
    return np.asarray(loads @ prices + [_MOST_ERRORS * (wire in faults.dead_qubits) for wire in wires])


@lru_cache(maxsize=1 << 14)
def expected_errors(rate: float) -> float:
    """The chance of a failure in the form that adds up over a circuit: -log(1 - rate)."""
    return min(-float(np.log1p(-rate)), _MOST_ERRORS) if rate < 1 else _MOST_ERRORS


def layer_errors(timing: Timing) -> NDArray[np.float64]:
    """What each qubit suffers while it waits for one typical layer of gates."""
    seconds = np.median([*timing.two_qubit.values()]) + _LAYER_PULSES * np.median(timing.single_qubit)
    return np.array([timing.decay(qubit) * seconds for qubit in range(len(timing.t1))])


def general_pulses(gates: GateSet | None) -> int:
    """What a tilt by any angle takes: one gate if there is such a one, and otherwise two `sx`."""
    return 1 if gates and not gates.free_names.isdisjoint(("rx", "ry", "r", "u3", "u")) else 2


def _op_errors(op: Op, rates: ErrorRates, general: int) -> float:
    """The errors of one operation. An instruction that the device lists has its own rate."""
    rate = rates.instructions.get((op.name, op.qubits))
    if rate is not None and (op.opaque or (rate and op.needs_edge)):
        return expected_errors(rate)
    if op.destination:
        return expected_errors(rates.readout[op.qubits[0]])
    if op.needs_edge:
        return expected_errors(rates.two_qubit.get((min(op.qubits), max(op.qubits)), 1.0))
    pulses = 0 if op.opaque or op.name == "reset" else _pulses(op, general)
    return min(pulses * expected_errors(rates.single_qubit[op.qubits[0]]), _MOST_ERRORS)


def _pulses(op: Op, general: int) -> int:
    if op.name in _VIRTUAL:
        return 0
    if op.name not in ("rx", "ry", "u3") or not op.angles:
        return 1
    tilt = op.angles[0]
    return int(tilt % 2 != 0) if isinstance(tilt, Fraction) and tilt.denominator <= 2 else general


def _seconds(op: Op, timing: Timing, general: int) -> float:
    if op.destination or op.name == "reset":
        return timing.readout[op.qubits[0]]
    if op.needs_edge:
        return timing.two_qubit.get((min(op.qubits), max(op.qubits)), 0.0)
    if op.name.startswith("delay"):
        return delay_seconds(op, timing.step)
    return _pulses(op, general) * timing.single_qubit[op.qubits[0]]


def _waiting(ops: Sequence[Op], timing: Timing, general: int) -> tuple[dict[int, float], float]:
    """How long each qubit waits, and the duration. Times are counted back from the end.

    A qubit waits between its operations, but not before a reset, nor after one until its next gate.
    If nothing is measured, the state is the result, and every qubit waits until the end.
    """
    read = {test.register for op in ops if op.condition for test in op.condition.tests}
    keeps_state = not any(op.destination for op in ops)
    free: defaultdict[int | str, float] = defaultdict(float)  # when a qubit or register is next needed
    needed: dict[int, float | None] = {}  # the same for a qubit's state; None if that is thrown away
    waited: defaultdict[int, float] = defaultdict(float)
    for op in reversed(ops):
        registers = op.registers & read if read else ()
        end = max([free[each] for each in (*op.qubits, *(registers if op.destination else ()))])
        start = end + _seconds(op, timing, general)
        free.update(dict.fromkeys(op.qubits, start))
        for register in registers if op.condition else ():  # the measurement must have ended by then
            free[register] = max(free[register], start)
        if op.name == "barrier" or op.name.startswith("delay"):
            continue
        for qubit in op.qubits:
            until = needed.get(qubit, 0.0 if keeps_state else None)
            if until is not None and op.name != "reset":
                waited[qubit] += end - until
            needed[qubit] = None if op.name == "reset" else start
    return waited, max(free.values(), default=0.0)
