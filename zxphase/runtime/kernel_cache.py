"""Compiled kernels on disk, keyed on every source file that went into them.

Numba's own key misses edits to a callee in another file, and it has no public way to change the key.
Each private name used here may therefore vanish; the cost is then compile time, never a stale kernel.
"""

import hashlib
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from itertools import chain
from pathlib import Path
from types import FunctionType
from typing import Any

_ROOT = Path(__file__).parents[2]
_LOG = logging.getLogger("zxphase")
# Parsing the files properly would slow every start.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)


class NotCompiled(BaseException):
    """A kernel is not on disk, and this process leaves compiling to another. No error handler catches it."""


class KernelCache:
    """Takes the place of a dispatcher's cache. Calls that it does not know go to one that keeps nothing."""

    may_compile = True
    has_lost_a_kernel = False  # that was compiled, but could not be saved

    def __init__(self, function: Callable[..., Any], idle_cache: Any) -> None:
        self._idle_cache = idle_cache
        self._files: Any = None
        self._function, self._stamp = function, ""
        try:
            self._stamp = fingerprint(function.__module__) + os.environ.get("NUMBA_BOUNDSCHECK", "")
            self._files = _open_files(function, self._stamp)
        except Exception as error:  # no source, no writable folder, or another Numba
            _LOG.debug("no cache for %s: %r", function.__name__, error)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._idle_cache, name)

    def load_overload(self, sig: Any, *args: Any, **keywords: Any) -> Any:
        for files in chain([self._files], _read_only_files(self._function, self._stamp)):
            with suppress(Exception):  # a missing or damaged cache only costs time
                if (compiled := _load(files, (sig, self._stamp), *args, **keywords)) is not None:
                    return compiled
        if not self.may_compile:
            raise NotCompiled
        _announce_compilation(self._files is not None)
        return None

    def save_overload(self, sig: Any, *args: Any, **keywords: Any) -> None:
        try:
            self._files.save_overload((sig, self._stamp), *args, **keywords)
        except Exception:
            KernelCache.has_lost_a_kernel = True
            with suppress(Exception):
                self._files.flush()  # a damaged index would otherwise stay for good


def _load(files: Any, key: Any, context: Any, *args: Any, **keywords: Any) -> Any:
    """Numba's own way first imports all that it needs to compile, which is a third of a short run."""
    with suppress(ImportError, AttributeError, TypeError):
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        return files._load_overload(key, context)
    return files.load_overload(key, context, *args, **keywords)


def _read_only_files(function: Callable[..., Any], stamp: str) -> Iterator[Any]:
    """The cache in each place where Numba would look. It passes over those that it cannot write to."""
    with suppress(Exception):
        from numba.core.caching import FunctionCache

        for locator in FunctionCache._impl_class._locator_classes if stamp else ():
            reading = type("Locator", (locator,), {"ensure_cache_path": lambda _: None})
            files = type("Files", (FunctionCache._impl_class,), {"_locator_classes": [reading]})
            with suppress(RuntimeError):  # the place does not apply
                yield _open_files(function, stamp, _impl_class=files)


def _open_files(function: Callable[..., Any], stamp: str, **changes: Any) -> Any:
    from numba.core.caching import FunctionCache

    # Numba names files after the function. It writes the index before the code, so under one name for
    # all versions another process could read the new index with the old code.
    renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    renamed.__qualname__ = f"{function.__qualname__}-{stamp}"
    files = type("Cache", (FunctionCache,), changes)(renamed)
    with suppress(AttributeError):
        files._cache_file._source_stamp = stamp  # so that a file's date does not matter
    return files


@cache
def _announce_compilation(is_kept: bool) -> None:
    ending = "then cached" if is_kept else "on every run, as no cache folder is writable: set NUMBA_CACHE_DIR"
    _LOG.warning("zxphase: compiling kernels on first use (up to 30 s; %s)", ending)


@cache
def fingerprint(module: str) -> str:
    """Hash a module with all that it imports from this package, directly or not."""
    digests: dict[str, str] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in digests:
            digests[name], imported = _scan(name)
            waiting += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:16]


@cache
def _scan(module: str) -> tuple[str, list[str]]:
    """A module's hash, and the modules of this package that it imports."""
    if (path := _source_of(module)) is None:
        raise FileNotFoundError(module)
    source = path.read_text("utf-8")
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    own = [name for name in _imports(source, package) if name.split(".")[0] == "zxphase" and _source_of(name)]
    return hashlib.sha256(source.encode()).hexdigest(), own


def _imports(source: str, package: str) -> Iterator[str]:
    """Every name in an import statement that may be a module."""
    for origin, names in _IMPORT.findall(re.sub(r"#.*|\\\n", "", source)):
        if origin:
            yield (origin := resolve_name(origin, package))
        for name in re.findall(r"[\w.]+", names):
            yield f"{origin}.{name}" if origin else name


def _source_of(module: str) -> Path | None:
    base = os.path.join(_ROOT, *module.split("."))
    return next((Path(path) for path in (f"{base}/__init__.py", f"{base}.py") if os.path.isfile(path)), None)
