"""What the formats with one gate a line share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from zxphase.core.angles import Angle
from zxphase.core.controlled import checked_size, listed_apart
from zxphase.core.input_limits import located, quote
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError
from zxphase.formats.controls.builtins import Builtin, under_controls


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold anything but a comment, with single spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, " ".join(words)


@contextmanager
def reading(source: str, number: int | None, line: str) -> Iterator[None]:
    try:
        yield
    except CircuitError as error:
        raise located(source, number, error) from None
    except (TypeError, ValueError, LookupError, ArithmeticError):
        raise located(source, number, f"unsupported or malformed: {quote(line)}") from None


def lower_line(
    gate: Builtin, angles: Sequence[Angle], values: Sequence[bool], qubits: Sequence[int], width: int
) -> list[Op]:
    """A gate whose first qubits are controls with these values, in a circuit of `width` qubits."""
    if len(set(qubits)) < len(qubits):
        raise CircuitError("a qubit is repeated in one gate")
    return under_controls(gate, angles, values, qubits, range(width))


class GateList:
    """The operations of the lines so far."""

    def __init__(self) -> None:
        self._ops, self._size = list[Op](), 0

    def extend(self, ops: list[Op]) -> None:
        self._ops += ops
        self._size = checked_size(ops, self._size)

    def finish(self, program: Program) -> Program:
        program.ops, program.whole_gates = listed_apart(self._ops)
        return program
