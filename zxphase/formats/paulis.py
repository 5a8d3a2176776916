"""Circuits from lists of Pauli rotations."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from zxphase.core.angles import Angle
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError, OptionError
from zxphase.formats.angles import as_angle

if TYPE_CHECKING:
    import pyzx


def from_paulis(terms: Iterable[tuple[str, Any]]) -> pyzx.Circuit:
    """A circuit that applies exp(-i pi angle P / 2) for each `(P, angle)` in turn, up to a global phase.

    Character `k` of a string is qubit `k`, which is the reverse of Qiskit's labels.

    Raises:
        CircuitError: There is no term, or one is malformed.

    >>> from_paulis([("ZIZ", 0.25)]).gates
    [CNOT(0,2), T(2), CNOT(0,2)]
    """
    from zxphase.formats.pyzx.circuits import to_pyzx

    if not isinstance(terms, Iterable) or isinstance(terms, str):
        raise CircuitError(f"expected a list of (Pauli string, angle), not {type(terms).__name__}")
    checked = [_checked(index, term) for index, term in enumerate(terms)]
    if not checked:
        raise CircuitError("there are no Pauli terms, so the number of qubits is unknown")
    qubits = len(checked[0][0])
    for index, (string, _) in enumerate(checked):
        if len(string) != qubits:
            raise CircuitError(f"term {index} has {len(string)} qubits, but term 0 has {qubits}")
    return to_pyzx(Program(qubits, [op for string, angle in checked for op in _gadget(string, angle)]))


def _checked(index: int, term: Any) -> tuple[str, Angle]:
    try:
        string, angle = term
    except (TypeError, ValueError):
        raise CircuitError(f"term {index} must be a pair of a Pauli string and an angle") from None
    if not isinstance(string, str) or not string or set(string) - set("IXYZ"):
        raise CircuitError(f"term {index} must begin with a string of I, X, Y and Z, not {string!r}")
    try:
        return string, as_angle(angle)
    except OptionError as error:
        raise CircuitError(f"term {index}: {error}") from None


def _gadget(string: str, angle: Angle) -> list[Op]:
    support = [qubit for qubit, letter in enumerate(string) if letter != "I"]
    if not support:
        return []
    into = [Op("h", (qubit,)) for qubit in support if string[qubit] == "X"]
    into += [Op("rx", (qubit,), (Fraction(1, 2),)) for qubit in support if string[qubit] == "Y"]
    into += [Op("cx", pair) for pair in pairwise(support)]
    back = [op._replace(angles=tuple(-turn for turn in op.angles)) for op in reversed(into)]
    return [*into, Op("rz", (support[-1],), (angle,)), *back]
