"""`.ci/run` checks that nothing compiles after a warm-up. These check the command and its errors."""

import pytest

import zxphase
from zxphase import warming
from zxphase.core.kernel_cache import KernelCache


def test_the_command_reports_each_group(zxphase_cli, monkeypatch):
    monkeypatch.setattr(warming, "can_spawn", lambda: False)
    monkeypatch.setattr(KernelCache, "has_lost_a_kernel", False)
    run = zxphase_cli("warm-up", "--jobs", "1")
    assert run.status == 0 and all(name in run.err for name in warming.GROUPS) and "100%" in run.err


def test_a_warm_up_that_cannot_be_kept_fails(monkeypatch):
    monkeypatch.setattr(warming, "can_spawn", lambda: False)
    monkeypatch.setattr(KernelCache, "has_lost_a_kernel", True)
    with pytest.raises(zxphase.OptionError, match="NUMBA_CACHE_DIR"):
        zxphase.warm_up(jobs=1)
