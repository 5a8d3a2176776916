import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from zxphase.runtime.kernel_cache import KernelCache, NotCompiled
from zxphase.search import first_use
first_use.walk = lambda items, *_, **__: first_use.gate_depth(items, 3)  # a kernel that compiles quickly
{}
first_use.compile_common_kernels(False)
KernelCache.may_compile = False
try:
    first_use.load_other_kernels(False)
except NotCompiled:
    print("left for later")
"""


@pytest.mark.parametrize(
    ("change", "expected"), [("", ""), ("sys.executable = '/no/python'", "left for later")]
)
def test_a_helper_compiles_the_other_kernels_or_leaves_them_for_later(change, expected, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_BOUNDSCHECK": "0"}  # a cold build
    shown = subprocess.check_output([sys.executable, "-c", SCRIPT.format(change)], env=environment, text=True)
    assert shown.strip() == expected
