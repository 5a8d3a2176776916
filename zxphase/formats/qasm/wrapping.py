"""An input passed as an `angle` parameter, which wraps to [0, 2 pi).

No polynomial wraps, so the body is read with the argument plus an unknown number of whole turns. The circuit
is accepted if those turns cancel, as they do in `rz(t)` and `cp(t)`, and refused if not, as in `rz(t/2)`.
"""

from fractions import Fraction

from zxphase.core.angles import Angle, Symbolic, is_clifford, polynomial
from zxphase.core.controlled import is_diagonal, within_whole
from zxphase.core.program import GATES, Op, mapped
from zxphase.errors import CircuitError
from zxphase.formats.values import Value
from zxphase.paulis.pauli_frame import PauliFrame, rotations_in

_TURNS = "<turns>"  # no input of a file starts so


def with_unknown_turns(value: Value, parameter: str) -> Value:
    return {**value, (((f"{_TURNS}{parameter}", 1),), 1): Fraction(2)}


def require_turns_to_cancel(ops: list[Op], qubits: int) -> None:
    """Follow the Pauli that a turn adds. It must be gone before it meets anything that it would change."""
    frame, condition = PauliFrame(range(qubits)), None
    left: dict[str, tuple[int, int]] = {}  # by the unknown's name: the x and z bits of its Pauli
    for op in ops:
        if left and (op.condition != condition or op.name not in GATES or op.opaque):
            raise _refusal(min(left))
        condition = op.condition
        if op.opaque or op.name not in GATES:
            for name, factor in (each for angle in op.angles for each in _turns(angle).items()):
                if not is_diagonal(op) or factor % (2 if op.name == "phase" else 4):
                    raise _refusal(name)
        elif not op.angles:
            frame.apply(op)
        else:
            for axis, place in rotations_in(op):
                _rotate(frame, left, op.qubits[0], axis, op.angles[place])
    if left:
        raise _refusal(min(left))


def without_turns(ops: list[Op]) -> list[Op]:
    def plain(angle: Angle) -> Angle:
        if not isinstance(angle, Symbolic):
            return angle
        return polynomial({term: each for term, each in angle.terms if not (term and _is_turns(term[0][0]))})

    return mapped(
        lambda op: within_whole(op, without_turns)._replace(angles=tuple(map(plain, op.angles))), ops
    )


def _rotate(frame: PauliFrame, left: dict[str, tuple[int, int]], wire: int, axis: int, angle: Angle) -> None:
    if is_clifford(angle):
        return frame.turn(wire, axis, int(2 * angle))  # type: ignore[arg-type]
    x, z, _ = frame.operator(wire, axis)
    for name, (other_x, other_z) in left.items():
        if (x & other_z ^ z & other_x).bit_count() % 2:
            raise _refusal(name)
    for name, factor in _turns(angle).items():
        if factor % 1:
            raise _refusal(name)
        other_x, other_z = left.pop(name, (0, 0))
        if any(pauli := (other_x ^ x, other_z ^ z) if factor % 2 else (other_x, other_z)):
            left[name] = pauli


def _turns(angle: Angle) -> dict[str, Fraction]:
    """The factor of each unknown, in units of pi. A product with anything else never cancels."""
    found: dict[str, Fraction] = {}
    for monomial, factor in angle.terms if isinstance(angle, Symbolic) else ():
        for name, power in monomial:
            if _is_turns(name) and (power, len(monomial)) != (1, 1):
                raise _refusal(name)
            found |= {name: factor} if _is_turns(name) else {}
    return found


def _is_turns(name: str) -> bool:
    return name.startswith(_TURNS)


def _refusal(name: str) -> CircuitError:
    return CircuitError(
        f"the angle {name.split(' = ')[0].removeprefix(_TURNS)} wraps to [0, 2 pi), which changes the "
        "circuit and cannot be done for an input: declare the parameter a float, or the input an angle"
    )
