"""qsim's gates, judged by the matrices in its `lib/gates_qsim.h`."""

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

from tests.formats.judges import assert_same_up_to_phase, unitary
from zxphase.formats.reading import parse_program

X, Y, Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
ROOT = np.sqrt(0.5)
COS, SIN = np.cos(0.4), -1j * np.sin(0.4)
MATRICES = {
    "id1": np.eye(2),
    "h": ROOT * (X + Z),
    "x": X,
    "y": Y,
    "z": Z,
    "s": np.diag([1, 1j]),
    "t": np.diag([1, ROOT + ROOT * 1j]),
    "x_1_2": (1 + 1j) / 2 * np.array([[1, -1j], [-1j, 1]]),
    "y_1_2": (1 + 1j) / 2 * np.array([[1, -1], [1, 1]]),
    "hz_1_2": np.array([[0.5 + 0.5j, -ROOT * 1j], [ROOT, 0.5 + 0.5j]]),
    "rx 0.4": expm(-0.2j * X),
    "ry 0.4": expm(-0.2j * Y),
    "rz 0.4": expm(-0.2j * Z),
    "rxy 0.7 0.4": expm(-0.2j * (np.cos(0.7) * X + np.sin(0.7) * Y)),
    "id2": np.eye(4),
    "cz": np.diag([1, 1, 1, -1]),
    "cnot": block_diag(np.eye(2), X),
    "sw": block_diag(1, X, 1),
    "is": block_diag(1, 1j * X, 1),
    "fs 0.4 0.7": block_diag(1, [[COS, SIN], [SIN, COS]], np.exp(-0.7j)),
    "cp 0.7": np.diag([1, 1, 1, np.exp(-0.7j)]),
}


@pytest.mark.parametrize("gate", MATRICES)
def test_each_gate_alone_and_controlled(gate):
    name, _, angles = gate.partition(" ")
    matrix = MATRICES[gate]
    width = len(matrix) // 2
    line = f"{name} {'1 0' if width == 2 else '0'} {angles}"
    assert_same_up_to_phase(unitary(parse_program(f"{width}\n0 {line}")), matrix)
    expected = block_diag(np.eye(len(matrix)), matrix)
    assert_same_up_to_phase(unitary(parse_program(f"{width + 1}\n0 c {width} {line}")), expected)
