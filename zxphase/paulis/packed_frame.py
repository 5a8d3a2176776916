"""`PauliFrame` for kernels: the same operators, as words of bits."""

from typing import NamedTuple

import numpy as np

from zxphase.paulis.axis_form import X, Y, Z
from zxphase.runtime.bits import Words, popcount
from zxphase.runtime.jit import subkernel

HADAMARD = 3  # a kind of step, beside those of items
_IDENTITY, LOADED = -2, -1  # rows after those of the wires


class PackedFrame(NamedTuple):
    bits: Words  # (2 * wires + 2, 2 * words): X and Z of each wire in turn, as x and z words in turn
    phases: Words  # (2 * wires + 2,): powers of i


def packed_frame(qubit_on_wire: Words) -> PackedFrame:
    rows, qubits = np.arange(2 * len(qubit_on_wire)), qubit_on_wire.repeat(2)
    bits = np.zeros((len(rows) + 2, 2 * (len(qubit_on_wire) // 64 + 1)), np.int64)
    bits[rows, 2 * (qubits // 64) + rows % 2] = 1 << qubits % 64
    return PackedFrame(bits, np.zeros(len(bits), np.int64))


@subkernel
def _multiply(frame: PackedFrame, row: int, left: int, right: int, phase: int) -> None:
    bits = frame.bits
    for word in range(bits.shape[1]):
        if word & 1 == 0:
            phase += 2 * popcount(bits[left, word + 1] & bits[right, word])
        bits[row, word] = bits[left, word] ^ bits[right, word]
    frame.phases[row] = frame.phases[left] + frame.phases[right] + phase & 3


@subkernel
def load(frame: PackedFrame, wire: int, axis: int) -> int:
    """Put an axis's operator in the row `LOADED`. Return 1 if its sign is minus."""
    x_row, z_row = 2 * wire if axis & X else _IDENTITY, 2 * wire + 1 if axis & Z else _IDENTITY
    _multiply(frame, LOADED, x_row, z_row, axis // Y)
    phase = frame.phases[LOADED]
    for word in range(0, frame.bits.shape[1], 2):
        phase -= popcount(frame.bits[LOADED, word] & frame.bits[LOADED, word + 1])
    return int(phase >> 1 & 1)


@subkernel
def turn(frame: PackedFrame, wire: int, axis: int, quarter_turns: int) -> None:
    load(frame, wire, axis * (quarter_turns & 1))
    for own in range(X, Y):
        if own != axis:
            _multiply(frame, 2 * wire + own - X, LOADED, 2 * wire + own - X, quarter_turns)


@subkernel
def hadamard(frame: PackedFrame, wire: int) -> None:
    turn(frame, wire, Z, 2)
    turn(frame, wire, Y, 1)


@subkernel
def controlled(frame: PackedFrame, control: int, target: int, axis: int) -> None:
    """A CNOT if `axis` is X, and a CZ if it is Z."""
    kept, moved = 2 * target + axis - X, 2 * target + Z - axis
    _multiply(frame, 2 * control, 2 * control, kept, 0)
    _multiply(frame, moved, 2 * control + 1, moved, 0)
