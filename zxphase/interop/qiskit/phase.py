"""The global phase between two equal circuits, at any size. Qiskit tracks it; the optimizer does not.

Every rotation has determinant 1, so the phase between circuits that are equal for all values of their symbols
cannot vary with those values, and symbols are set to 0. One circuit is followed by the inverse of the other,
rotations are merged until all are Clifford, and one amplitude is followed through the Clifford circuit that
is left. Where they do not merge, a narrow circuit is simulated.
"""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from zxphase.checks.algebra.paulis import Rotation
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Folder
from zxphase.core.angles import Angle, Symbolic
from zxphase.core.program import Op

_Pauli = tuple[int, int, int]
"""(x, z, k) stands for i**k X**x Z**z, with a bit of x and of z for each qubit."""

_Step = tuple[str, tuple[int, ...], float]
"""An `h`, `cx` or `rz`, with its qubits and its angle."""

_ROUNDING = 1e-12
_MOST_UPDATES = 2**29  # of amplitudes: a few seconds


def phase_between(original: list[Op], optimized: list[Op], home: Mapping[int, int]) -> float | None:
    """The radians to add to the global phase of `optimized`, or None if they cannot be found.

    The two must be equal up to a phase. What `optimized` leaves on a wire, `original` leaves on its `home`.
    Fences count as the identity.
    """
    # The inverse starts from the final layout. It leaves a permutation of wires, which |0...0> ignores.
    undone = [(name, tuple(home[wire] for wire in wires), -angle) for name, wires, angle in _steps(optimized)]
    steps = [*_steps(original), *reversed(undone)]
    index = {qubit: place for place, qubit in enumerate({qubit for step in steps for qubit in step[1]})}
    steps = [(name, tuple(index[qubit] for qubit in qubits), angle) for name, qubits, angle in steps]
    amplitude = _merged_amplitude(steps, len(index)) or _simulated_amplitude(steps, len(index))
    return None if amplitude is None else cmath.phase(amplitude)


def _simulated_amplitude(steps: list[_Step], qubits: int) -> complex | None:
    if len(steps) << qubits > _MOST_UPDATES:
        return None
    state = np.zeros((2,) * qubits + (1,), complex)
    state.flat[0] = 1
    for name, wires, angle in steps:
        view = np.moveaxis(state, wires, range(len(wires)))
        if name == "rz":
            view[0] *= cmath.exp(-0.5j * math.pi * angle)
            view[1] *= cmath.exp(0.5j * math.pi * angle)
        elif name == "h":
            view[0], view[1] = (view[0] + view[1]) / math.sqrt(2), (view[0] - view[1]) / math.sqrt(2)
        else:
            view[1] = view[1, ::-1].copy()
    return complex(state.flat[0]) if abs(state.flat[0]) > 0.999 else None


def _merged_amplitude(steps: list[_Step], qubits: int) -> complex | None:
    state = _CliffordState(qubits)
    waiting = Folder(qubits, ErrorBudget())  # non-Clifford rotations, moved to the circuit's start
    for name, wires, angle in steps:
        if name == "h":
            state.h(*wires)
        elif name == "cx":
            state.cx(*wires)
        elif angle % 0.5 == 0:
            state.rz(wires[0], angle)
        else:
            x, z, turns = state.z_images[wires[0]]
            axis, sign = x | z << qubits, 1 - (turns - (x & z).bit_count() & 2)
            if (partner := waiting.reachable(axis, axis, None)) is not None:
                angle += sign * waiting.rotations[partner].angle
                waiting.remove(partner)
            if abs(2 * angle - round(2 * angle)) < _ROUNDING:
                state.rz(wires[0], round(2 * angle) / 2)
            else:
                waiting.record(axis, Rotation(axis, sign * angle))
    return None if waiting.alive else state.amplitude


def _steps(ops: Iterable[Op]) -> Iterator[_Step]:
    for op in ops:
        if not op.is_gate:
            continue
        angles = list(map(_constant, op.angles))
        hadamard = ("h", op.qubits[-1:], 0.0)
        if op.name == "cz":
            yield from (hadamard, ("cx", op.qubits, 0.0), hadamard)
        elif op.name == "rx":
            yield from (hadamard, ("rz", op.qubits, angles[0]), hadamard)
        elif op.name in ("ry", "u3"):
            theta, phi, lam = (*angles, 0.0, 0.0)[:3]
            yield from (("rz", op.qubits, lam - 0.5), hadamard, ("rz", op.qubits, theta))
            yield from (hadamard, ("rz", op.qubits, phi + 0.5))
        else:
            yield op.name, op.qubits, sum(angles)


def _constant(angle: Angle) -> float:
    """The angle with its symbols at 0, modulo the period of a rotation."""
    number = dict(angle.terms).get((), 0) if isinstance(angle, Symbolic) else angle
    return number.numerator % (4 * number.denominator) / number.denominator


def _product(first: _Pauli, second: _Pauli, turns: int = 0) -> _Pauli:
    """i**turns times the product."""
    sign = 2 * (first[1] & second[0]).bit_count()
    return first[0] ^ second[0], first[1] ^ second[1], (first[2] + second[2] + sign + turns) % 4


class _CliffordState:
    """C|0...0> as each qubit's C* X C and C* Z C, and the phase of its non-zero `amplitude` at `bits`."""

    def __init__(self, qubits: int) -> None:
        self.x_images: list[_Pauli] = [(1 << qubit, 0, 0) for qubit in range(qubits)]
        self.z_images: list[_Pauli] = [(0, 1 << qubit, 0) for qubit in range(qubits)]
        self.bits = 0
        self.amplitude = 1 + 0j

    def cx(self, control: int, target: int) -> None:
        self.x_images[control] = _product(self.x_images[control], self.x_images[target])
        self.z_images[target] = _product(self.z_images[control], self.z_images[target])
        self.bits ^= (self.bits >> control & 1) << target

    def rz(self, qubit: int, angle: float) -> None:
        quarter_turns = int(2 * angle) % 8
        sign = 1 if self.bits >> qubit & 1 else -1
        self.amplitude *= cmath.exp(sign * 1j * quarter_turns * math.pi / 4)
        for _ in range(quarter_turns % 4):
            self.x_images[qubit] = _product(self.x_images[qubit], self.z_images[qubit], 3)

    def h(self, qubit: int) -> None:
        ratio = self._ratio_across(qubit)
        zero, one = (ratio, 1) if self.bits >> qubit & 1 else (1, ratio)
        bit = zero + one == 0
        factor = zero - one if bit else zero + one
        self.amplitude *= factor / abs(factor)
        self.bits = self.bits & ~(1 << qubit) | bit << qubit
        self.x_images[qubit], self.z_images[qubit] = self.z_images[qubit], self.x_images[qubit]

    def _ratio_across(self, qubit: int) -> complex:
        """The amplitude at `bits` with `qubit` flipped, over that at `bits`.

        It is zero unless the state is an eigenvector of X on that qubit times Z on some set of qubits.
        Gaussian elimination finds the set: the image of the product must have no X left.
        """
        pivots: dict[int, tuple[int, int]] = {}
        for index, (x, _, _) in enumerate([*self.z_images, self.x_images[qubit]]):
            chosen = 1 << index
            while x.bit_length() in pivots:
                pivot, its_choice = pivots[x.bit_length()]
                x, chosen = x ^ pivot, chosen ^ its_choice
            if x:
                pivots[x.bit_length()] = x, chosen
        if x:
            return 0
        image = self.x_images[qubit]
        for index, z_image in enumerate(self.z_images):
            if chosen >> index & 1:
                image = _product(image, z_image)
        sign = 2 * (chosen & (self.bits ^ 1 << qubit)).bit_count()
        return (1, 1j, -1, -1j)[(image[2] + sign) % 4]
