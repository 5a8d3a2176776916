"""What other tools export, judged by their own matrices. `scripts/make_exports.py` writes the files."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from qiskit.quantum_info import Operator

from tests.formats.judges import assert_same_up_to_phase, unitary
from zxphase.formats.reading import read_program

FOLDER = Path(os.environ.get("ZXPHASE_EXPORTS", Path(__file__).parent / "exports"))
EXPORTS = sorted(FOLDER.glob("*.qasm"))


def test_every_tool_is_there():
    assert len({path.stem.rpartition("_")[0] for path in EXPORTS}) == 5


@pytest.mark.parametrize("path", EXPORTS, ids=lambda path: path.stem)
def test_an_export_means_its_tools_matrix(path):
    program = read_program(path)
    gates = replace(program, ops=[op for op in program.ops if op.name != "measure"])
    expected = Operator(np.load(path.with_suffix(".npy"))).reverse_qargs().data
    assert_same_up_to_phase(unitary(gates), expected, tolerance=1e-7)
