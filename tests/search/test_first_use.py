import os
import subprocess
import sys

import pytest

SCRIPT = """
from numba.core import event
from zxphase.search import first_use
first_use.walk = lambda *arguments: first_use.gate_depth(arguments[0], 3)  # a kernel that compiles quickly
{}
first_use.compile_common_kernels(False)
with event.install_recorder("numba:compile") as compiled:
    first_use.load_other_kernels(False)
print(bool(compiled.buffer))
"""


@pytest.mark.parametrize(
    ("change", "compiles_later"), [("", "False"), ("import sys; sys.executable = '/no/python'", "True")]
)
def test_a_helper_compiles_the_other_kernels_or_leaves_them_for_later(change, compiles_later, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_BOUNDSCHECK": "0"}  # a cold build
    shown = subprocess.check_output([sys.executable, "-c", SCRIPT.format(change)], env=environment, text=True)
    assert shown.strip() == compiles_later
