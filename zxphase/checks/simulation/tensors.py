"""Compare small circuits by their PyZX tensors.

`pyzx.compare_tensors` is not used: its entries underflow, and it then calls different circuits equal.
"""

from fractions import Fraction

import numpy as np

from zxphase.checks.alignment import Pair
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.measurements import split_final_measurements
from zxphase.checks.simulation.dense import Amplitudes, judge_matrix
from zxphase.checks.verdict import Verification
from zxphase.core.program import Op

_MOST_QUBITS = 10
_MOST_UPDATES = 2**32
_PIECE_QUBITS = 4
_PIECE_GATES = 40
_GATE_COST = 2**16  # PyZX's overhead for one gate, in amplitude updates


def compare_tensors(pair: Pair, tolerance: float) -> Verification:
    pair = pair.compact()
    (first, first_bits), (second, second_bits) = map(split_final_measurements, pair[:2])
    ops = first + second
    if first_bits != second_bits or not all(op.is_gate for op in ops):
        return _unknown("tensors need unitary circuits, with the same final measurements if any")
    if not all(isinstance(angle, Fraction) for op in ops for angle in op.angles):
        return _unknown("tensors need numeric angles")
    if pair.qubits > _MOST_QUBITS or len(ops) * (4**pair.qubits + _GATE_COST) > _MOST_UPDATES:
        return _unknown(f"{len(ops)} gates on {pair.qubits} qubits are too many for tensors")
    verdict = judge_matrix(
        _unitary(first, pair.qubits).conj().T @ _unitary(second, pair.qubits),
        "tensor",
        ErrorBudget(tolerance),
    )
    if verdict is None:
        return _unknown("the distance is too near the tolerance to decide")
    if verdict.verdict == "different" and first_bits:
        return _unknown("the gates differ, but the measurements may hide that")
    return verdict


def _unknown(reason: str) -> Verification:
    return Verification("unknown", "tensor", reason)


def _unitary(ops: list[Op], qubits: int) -> Amplitudes:
    """Multiply the tensors of short, narrow pieces: they are quick to contract and cannot underflow."""
    total = np.eye(2**qubits, dtype=complex).reshape((2,) * qubits + (-1,))
    start = 0
    while start < len(ops):
        wires: set[int] = set()
        piece = []
        for op in ops[start : start + _PIECE_GATES]:
            if len(wires.union(op.qubits)) > _PIECE_QUBITS:
                break
            wires.update(op.qubits)
            piece.append(op)
        start += len(piece)
        order, front = sorted(wires), range(len(wires))
        moved = np.moveaxis(total, order, front)
        product = _pyzx_matrix(piece, order) @ moved.reshape(2 ** len(order), -1)
        total = np.moveaxis(product.reshape(moved.shape), front, order)
    return total.reshape(2**qubits, -1)


def _pyzx_matrix(ops: list[Op], wires: list[int]) -> Amplitudes:
    from pyzx import Circuit

    circuit = Circuit(len(wires))
    for op in ops:
        places = [wires.index(qubit) for qubit in op.qubits]
        parts = [(op.name, op.angles)]
        if op.name == "u3":
            parts = [("rz", op.angles[2:]), ("ry", op.angles[:1]), ("rz", op.angles[1:2])]
        for name, angles in parts:
            if name == "ry":
                circuit.add_gate("ZPhase", *places, Fraction(-1, 2))
                circuit.add_gate("XPhase", *places, *angles)
                circuit.add_gate("ZPhase", *places, Fraction(1, 2))
            else:
                names = {"h": "HAD", "cx": "CNOT", "cz": "CZ", "rx": "XPhase", "rz": "ZPhase"}
                circuit.add_gate(names[name], *places, *angles)
    return np.asarray(circuit.to_matrix(preserve_scalar=True))
