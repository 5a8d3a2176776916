"""Writing for chips whose pulses have a phase: IQM's `r`, and IonQ's `gpi`, `gpi2` and `ms`.

Where there is no `rz`, a rotation about Z only shifts the phases of the pulses after it. What is left of it
at a fence joins the last pulse, which may then take two.
"""

from collections import defaultdict
from fractions import Fraction

from zxphase.core.angles import Angle, Symbolic, reduced
from zxphase.core.gates import HALF, ONE
from zxphase.core.program import Op

_ZERO = Fraction(0)
_Z_SIDES = {
    "cz": (0, 1),
    "rzz": (0, 1),
    "zz": (0, 1),
    "ms": (0, 1),
    "cx": (0,),
}  # where such a rotation passes


def without_z_rotations(ops: list[Op]) -> list[Op]:
    """The circuit with `r` in place of its `rz`, `rx` and `r` gates. Angles are only added and halved."""
    parts: list[list[Op]] = []
    owed: defaultdict[int, Angle] = defaultdict(Fraction)
    since_pulse: dict[
        int, list[int]
    ] = {}  # the parts with a qubit's last pulse, and its `ms` gates after that

    def settle(qubit: int) -> None:
        turn, (first, *later) = reduced(owed.pop(qubit, _ZERO)), since_pulse.pop(qubit, [len(parts)])
        if turn == 0:
            return
        if first == len(parts):
            parts.append([Op("r", (qubit,), (_ZERO, _ZERO))])
        tilt, azimuth = parts[first][0].angles
        pulses = (reduced(tilt + 1), azimuth), (ONE, reduced(azimuth + turn / 2))  # two half turns make it
        parts[first] = [Op("r", (qubit,), pulse) for pulse in pulses if pulse[0] != 0]
        for index in later:
            parts[index] = [_shifted(parts[index][0], qubit, turn)]

    for op in ops:
        qubit, acts = op.qubits[0] if op.qubits else -1, not (op.opaque or op.condition)
        if acts and op.name == "rz":
            owed[qubit] += op.angles[0]
        elif acts and op.name in ("r", "rx"):
            since_pulse[qubit], azimuth = [len(parts)], op.angles[1] if op.name == "r" else _ZERO
            parts.append([Op("r", op.qubits, (op.angles[0], reduced(azimuth - owed[qubit])))])
        else:
            for side, qubit in enumerate(op.qubits):
                if not acts or side not in _Z_SIDES.get(op.name, ()) or isinstance(owed[qubit], Symbolic):
                    settle(qubit)
            for qubit in op.qubits if acts and op.name == "ms" else ():
                op = _shifted(op, qubit, -owed[qubit])
                since_pulse.get(qubit, []).append(len(parts))
            parts.append([op])
    for qubit in sorted(owed):
        settle(qubit)
    return [op for part in parts for op in part]


def _shifted(ms: Op, qubit: int, turn: Angle) -> Op:
    angles, side = list(ms.angles), ms.qubits.index(qubit)
    angles[side] = reduced(angles[side] + turn)
    return ms._replace(angles=tuple(angles))


def as_fixed_pulses(op: Op, quarter: str, half: str | None) -> list[Op]:
    """A quarter or half turn, from `r` or `rx`, under a vendor's names. Only IonQ's take an azimuth."""
    if op.name not in ("r", "rx") or op.opaque or op.condition:
        return [op]
    tilt, azimuth = reduced(op.angles[0]), op.angles[1] if op.name == "r" else _ZERO
    angles = (reduced(azimuth + (tilt == -HALF)),) * (quarter == "gpi2")
    if tilt == 1 and half:
        return [Op(half, op.qubits, angles)]
    return [Op(quarter, op.qubits, angles)] * (2 if tilt == 1 else 1)
