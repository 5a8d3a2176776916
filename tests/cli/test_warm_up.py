"""`.ci/run` checks that nothing compiles after a warm-up. These check the command and its errors."""

from functools import partial

import pytest

import zxphase
from zxphase.api import warming
from zxphase.runtime.kernel_cache import KernelCache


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


def test_other_processes_do_the_compiling(monkeypatch):
    monkeypatch.setattr(warming, "GROUPS", {"windows": None})  # not callable here
    done = []
    zxphase.warm_up(progress=lambda *report: done.append(report))
    assert done == [(1.0, "windows")]


def test_what_a_process_fails_to_compile_is_compiled_here(monkeypatch):
    done = []
    monkeypatch.setattr(KernelCache, "has_lost_a_kernel", False)
    monkeypatch.setattr(
        warming, "GROUPS", {name: partial(done.append, name) for name in ("unknown", "later")}
    )
    zxphase.warm_up(jobs=1)
    assert sorted(done) == ["later", "unknown"]
