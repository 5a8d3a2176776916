"""Circuits from amplitudes and from matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from zxphase.core.controlled import listed_apart, object_ops
from zxphase.core.matrices import Matrix
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError
from zxphase.runtime.blas import one_blas_thread
from zxphase.settings.limits import Limit, Limits
from zxphase.synthesis.matrices.fitter import Fitter
from zxphase.synthesis.matrices.states import state_gates
from zxphase.synthesis.matrices.unitaries import nearest_unitary, unitary_gates

if TYPE_CHECKING:
    import pyzx

_PRINTED = 1e-7  # how far an object may be from normalised
_EXACT = 1e-12  # what the gates may leave out of it


def from_state(amplitudes: Any) -> pyzx.Circuit:
    """A circuit that makes this state from zeros, up to a phase. Give `optimize` `zero="all"` with it.

    Qubit 0 is the most significant bit of an amplitude's index, as in PyZX. Qiskit's order is the reverse.
    The circuit remembers that it is one state, so that `optimize` can synthesise it anew for the device.

    Raises:
        CircuitError: The amplitudes are no normalised vector of 2**n numbers, or too many.

    >>> from_state([0.5**0.5, 0, 0, 0.5**0.5]).gates
    [HAD(0), CNOT(0,1)]
    """
    state, qubits = _checked(amplitudes, "amplitudes", 1, Limits.object_state_qubits)
    if abs((norm := np.linalg.norm(state)) - 1) > _PRINTED:
        raise CircuitError(f"the amplitudes are not normalised: their norm is {norm:.9g}")
    with one_blas_thread():
        return _circuit(state_gates(state / norm, range(qubits), Fitter(_EXACT)) or [], qubits, "state")


def from_matrix(unitary: Any) -> pyzx.Circuit:
    """A circuit with this matrix, up to a phase.

    Qubit 0 is the most significant bit of an index, as in PyZX. Qiskit's order is the reverse. The circuit
    remembers that it is one matrix, so that `optimize` can synthesise it anew for the device.

    Raises:
        CircuitError: The matrix is not unitary, not of size 2**n, or too large.
    """
    matrix, qubits = _checked(unitary, "matrix", 2, Limits.matrix_qubits)
    with one_blas_thread():
        if (gap := np.linalg.norm(matrix - (nearest := nearest_unitary(matrix)), 2)) > _PRINTED:
            raise CircuitError(f"the matrix is not unitary: it is {gap:.2g} from the nearest unitary")
        return _circuit(unitary_gates(nearest, range(qubits), Fitter(_EXACT)), qubits, "matrix")


def _checked(values: Any, name: str, axes: int, limit: Limit) -> tuple[Matrix, int]:
    """The values as an array with 2**n entries along each axis, and that n."""
    if type(values).__module__.startswith("qiskit"):
        raise CircuitError(
            f"Qiskit numbers its qubits the other way: give its `reverse_qargs().data` as the {name}"
        )
    try:
        array = np.array(values.toarray() if hasattr(values, "toarray") else values, complex)
    except (TypeError, ValueError, OverflowError):
        raise CircuitError(
            f"the {name} must be an array of numbers, not this {type(values).__name__}"
        ) from None
    array = array.ravel() if axes == 1 and array.ndim == 2 and 1 in array.shape else array
    size = len(array) if array.ndim else 0
    if array.shape != (size,) * axes or size < 2 or size & size - 1:
        wanted = "2**n entries" if axes == 1 else "2**n rows and as many columns"
        raise CircuitError(f"the {name} must have {wanted}, for n qubits; the shape is {array.shape}")
    if not limit.allows(qubits := size.bit_length() - 1):
        raise CircuitError(f"the {name} must be for at most {limit.most} qubits, not {qubits}")
    if not np.isfinite(array).all():
        raise CircuitError(f"an entry of the {name} is infinite or no number")
    return array, qubits


def _circuit(ops: list[Op], qubits: int, kind: str) -> pyzx.Circuit:
    from zxphase.formats.pyzx.circuits import to_pyzx

    lowered, whole = listed_apart(object_ops(ops, kind))
    return to_pyzx(Program(qubits, lowered, whole_gates=whole))
