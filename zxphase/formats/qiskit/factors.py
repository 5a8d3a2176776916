"""Qiskit's controlled and annotated operations as the factors of `core.controlled`."""

import re
from fractions import Fraction
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    InverseModifier,
    Operation,
)
from qiskit.circuit.library import (
    CUGate,
    DiagonalGate,
    Isometry,
    MCMTGate,
    StatePreparation,
    UCGate,
    UCPauliRotGate,
    UnitaryGate,
    get_standard_gate_name_mapping,
)

from zxphase.core.controlled import is_diagonal, phase
from zxphase.core.gates import inverse
from zxphase.core.program import Op
from zxphase.formats.controls.builtins import BUILTINS
from zxphase.formats.controls.factors import controlled, negated
from zxphase.formats.controls.powers import power
from zxphase.formats.qiskit.angles import read_angle

_STANDARD = {
    gate.base_class: name for name, gate in get_standard_gate_name_mapping().items() if name in BUILTINS
}
_FEWEST_QUBITS = 4  # Qiskit's definitions of narrower gates are as good as any


class _UnknownError(Exception):
    """Only its definition says what the operation does."""


def whole_factors(
    operation: Operation, qubits: tuple[int, ...], parameters: dict[str, Any]
) -> list[Op] | None:
    """The factors of a multi-controlled gate or a controlled subcircuit, with its phase; or else None."""
    if (
        len(qubits) < 3
        or not isinstance(operation, ControlledGate | AnnotatedOperation)
        or object_kind(operation)
    ):
        return None
    base = operation.base_gate if isinstance(operation, ControlledGate) else operation.base_op
    fewest = _FEWEST_QUBITS if getattr(base, "base_class", None) in _STANDARD else 2
    try:
        factors = _factors(operation, qubits, parameters) if len(qubits) >= fewest else []
    except _UnknownError:
        return None
    is_controlled = any(
        isinstance(each, ControlModifier) for each in getattr(operation, "modifiers", [ControlModifier(1)])
    )
    fewest = fewest if is_controlled else _FEWEST_QUBITS
    return factors if any(is_diagonal(op) and len(op.qubits) >= fewest for op in factors) else None


def object_kind(operation: Operation) -> str:
    """Whether the operation is given by a "state" or by a "matrix". Empty for any other."""
    if isinstance(operation, ControlledGate) and isinstance(operation.base_gate, UnitaryGate):
        return "matrix" if operation.base_gate.num_qubits > 1 else ""
    is_matrix = isinstance(operation, UnitaryGate | Isometry | DiagonalGate | UCGate | UCPauliRotGate)
    return "state" if isinstance(operation, StatePreparation) else "matrix" * is_matrix


def _factors(
    operation: Any, qubits: tuple[int, ...], parameters: dict[str, Any], params: Any = None
) -> list[Op]:
    params = getattr(operation, "params", []) if params is None else params
    if isinstance(operation, AnnotatedOperation):
        return _modified(operation, qubits, parameters)
    if isinstance(operation, ControlledGate) and not isinstance(operation, CUGate | MCMTGate):
        base, controls = operation.base_gate, operation.num_ctrl_qubits
        # Anyone can pair a base gate with another definition; Qiskit's own gates keep the two alike.
        is_own = operation.base_class.__module__.startswith("qiskit.circuit.")
        if type(operation) is ControlledGate:
            is_own = bool(re.fullmatch(rf"c(\d+|c*){re.escape(base.name)}(_o\d+)?", operation.name))
        if not is_own or controls + base.num_qubits != len(qubits):
            raise _UnknownError
        return _under(
            _factors(base, qubits[controls:], parameters, params), qubits[:controls], operation.ctrl_state
        )
    if (name := _STANDARD.get(getattr(operation, "base_class", None))) and name == operation.name:
        if len(params) != BUILTINS[name].angles:
            raise _UnknownError
        return BUILTINS[name].factors(*(read_angle(radians, parameters) for radians in params), *qubits)
    # Binding a controlled gate's parameters does not reach the definition of its base gate.
    definition = operation.definition if isinstance(operation, Gate) else None
    if (
        definition is None
        or definition.parameters
        or list(map(id, params)) != list(map(id, operation.params))
    ):
        raise _UnknownError
    factors = [phase(read_angle(definition.global_phase, parameters))] if definition.global_phase else []
    for inner in definition.data:
        wires = tuple(qubits[definition.find_bit(bit).index] for bit in inner.qubits)
        factors += _factors(inner.operation, wires, parameters)
    return factors


def _modified(operation: AnnotatedOperation, qubits: tuple[int, ...], parameters: dict[str, Any]) -> list[Op]:
    """Each modifier's controls stand before those of the earlier ones."""
    start = len(qubits) - operation.base_op.num_qubits
    factors = _factors(operation.base_op, qubits[start:], parameters)
    for modifier in operation.modifiers:
        if isinstance(modifier, ControlModifier):
            start -= modifier.num_ctrl_qubits
            factors = _under(factors, qubits[start : start + modifier.num_ctrl_qubits], modifier.ctrl_state)
        elif isinstance(modifier, InverseModifier):
            factors = inverse(factors)
        elif float(modifier.power).is_integer():
            factors = power(factors, Fraction(int(modifier.power)))
        else:
            raise _UnknownError
    return factors


def _under(factors: list[Op], controls: tuple[int, ...], state: int) -> list[Op]:
    return negated(
        controlled(factors, *controls), controls, [bool(state >> k & 1) for k in range(len(controls))]
    )
