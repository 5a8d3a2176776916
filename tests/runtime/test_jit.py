"""Kernels stay right when their sources change, whatever becomes of Numba's private names."""

import builtins
import importlib.util
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core import caching
from numba.extending import register_jitable

from zxphase.runtime import jit, kernel_cache, linking
from zxphase.runtime.kernel_cache import KernelCache, NotCompiled, fingerprint

CALLEE = "from zxphase.runtime.jit import subkernel\n@subkernel\ndef step(x):\n    return x + {}\n"
CALLER = (
    "from zxphase.runtime.jit import kernel\nfrom zxphase.callee import step\n"
    "@kernel\ndef run(x):\n    return step(x)\n"
)


def forget():
    fingerprint.cache_clear()
    kernel_cache._scan.cache_clear()


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_ROOT", tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "zxphase").mkdir()
    (tmp_path / "zxphase/caller.py").write_text(CALLER)
    forget()
    yield tmp_path / "zxphase"
    forget()


@pytest.fixture
def start(package, monkeypatch):
    """Loads a kernel as a new process would. Its callee, in another file, adds `amount`."""

    def load(amount):
        (package / "callee.py").write_text(CALLEE.format(amount))
        forget()
        for name in ("callee", "caller"):
            spec = importlib.util.spec_from_file_location(f"zxphase.{name}", package / f"{name}.py")
            module = importlib.util.module_from_spec(spec)
            monkeypatch.setitem(sys.modules, spec.name, module)
            spec.loader.exec_module(module)
        return module.run

    return load


def test_a_kernel_is_compiled_once_for_each_version_of_its_callee(start, monkeypatch):
    assert start(1)(10) == 11
    monkeypatch.setattr(KernelCache, "may_compile", False)
    assert start(1)(10) == 11
    with pytest.raises(NotCompiled):
        start(2)(10)


def test_a_cache_that_cannot_be_written_to_is_read(start, monkeypatch):
    def refuse(_):
        raise PermissionError

    start(1)(10)
    for locator in caching.FunctionCache._impl_class._locator_classes:  # root may write anywhere
        monkeypatch.setattr(locator, "ensure_cache_path", refuse)
    monkeypatch.setattr(KernelCache, "may_compile", False)
    assert start(1)(10) == 11


def test_a_damaged_cache_is_rebuilt(start, tmp_path, monkeypatch):
    start(1)(10)
    for path in tmp_path.glob("cache/**/*.nb?"):
        path.write_bytes(b"?")
    assert [start(1)(10), start(1)(10)] == [11, 11]
    monkeypatch.setattr(KernelCache, "may_compile", False)
    assert start(1)(10) == 11


@pytest.mark.parametrize(
    "names",
    [
        "FunctionCache|_nrt",
        "_cache_file|_source_stamp",
        "_cache",
        "load_overload|save_overload|release_gil",
        "_load_overload|_finalize_final_module|_locator_classes",
    ],
)
def test_a_numba_that_renames_private_names_gives_right_kernels(names, package, tmp_path):
    later = tmp_path / "numba"
    shutil.copytree(Path(numba.__file__).parent, later, ignore=shutil.ignore_patterns("tests"))
    (later / "tests").mkdir()
    pattern, renamed = re.compile(rf"\b({names})\b"), set()
    for path in [*later.glob("core/*.py"), *later.glob("np/ufunc/*.py")]:
        text = path.read_text("utf-8")
        if found := pattern.findall(text):  # the other files keep their bytecode
            renamed.update(found)
            path.write_text(pattern.sub(r"\1_later", text), "utf-8")
    assert renamed == set(names.split("|"))
    shutil.copytree(
        Path(jit.__file__).parent, package / "runtime", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "__init__.py").touch()
    for amount in (1, 20):
        (package / "callee.py").write_text(CALLEE.format(amount))
        code = "import numba, zxphase.caller; print(numba.__file__, zxphase.caller.run(10))"
        shown = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
        assert shown.split() == [str(later / "__init__.py"), str(10 + amount)]


PRIVATE_NAMES = [
    "codegen.JITCodeLibrary",
    "compiler.Compiler",
    "targetconfig.ConfigStack",
    "cpu.CPUTargetOptions",
    "caching.FunctionCache",
    "runtime.rtsys",
]


@pytest.mark.parametrize("name", PRIVATE_NAMES)
def test_a_numba_that_lacks_a_private_name_gives_right_kernels(name, monkeypatch, start, package):
    """Numba itself keeps the name, as it would after a rename."""
    module, _, attribute = f"numba.core.{name}".rpartition(".")
    real = builtins.__import__

    def without_it(wanted, caller=None, own=None, names=(), level=0):
        if wanted == module and attribute in (names or ()) and caller["__name__"].startswith("zxphase"):
            refused.append(name)
            raise ImportError(name)
        return real(wanted, caller, own, names, level)

    refused = []
    monkeypatch.setattr(builtins, "__import__", without_it)
    monkeypatch.delitem(sys.modules, linking.__name__)
    spec = importlib.util.spec_from_file_location(jit.__name__, jit.__file__)
    monkeypatch.setitem(sys.modules, jit.__name__, importlib.util.module_from_spec(spec))
    spec.loader.exec_module(sys.modules[jit.__name__])
    assert [start(1)(10), start(1)(10), start(2)(10)] == [11, 11, 12] and refused


@pytest.mark.parametrize(
    "name", ["_finalized", "_final_module", "_ensure_finalized", "_codegen", "enable_object_caching", "top"]
)
def test_a_failure_in_the_quick_compiler_leaves_the_work_to_numbas_own(name):
    source, namespace = Path(linking.__file__).read_text("utf-8"), {"__name__": linking.__name__}
    assert f".{name}" in source
    exec(re.sub(rf"\.{name}\b", ".gone", source), namespace)
    step = register_jitable(pipeline_class=namespace["subkernel_compiler"])(lambda x: x + 1)
    assert numba.njit(pipeline_class=namespace["kernel_compiler"])(lambda x: step(x))(10) == 11


@pytest.mark.parametrize(
    "statement",
    [
        "from zxphase.parts.leaf import x",
        "from zxphase.parts import leaf",
        "from zxphase.parts import (\n    other,  # (a remark)\n    leaf as renamed,\n)",
        "from zxphase.parts import other, \\\n    leaf",
        "from zxphase.exporter import x",
        "from .parts import leaf",
        "import os, zxphase.parts.leaf as leaf",
        "if True:\n    from zxphase.parts.leaf import x",
    ],
)
def test_the_fingerprint_follows_every_form_of_import(package, statement):
    sources = {
        "top.py": statement,
        "exporter/__init__.py": "from ..parts.leaf import x",
        "parts/__init__.py": "",
        "parts/leaf.py": "import zxphase.top\nx = 1",  # a cycle
        "unused.py": "",
    }
    for name, source in sources.items():
        (package / name).parent.mkdir(exist_ok=True)
        (package / name).write_text(source)

    def after_editing(name):
        (package / name).write_text(sources[name] + "\nx = 2")
        forget()
        return fingerprint("zxphase.top")

    assert fingerprint("zxphase.top") == after_editing("unused.py") != after_editing("parts/leaf.py")
