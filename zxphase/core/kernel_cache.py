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

    def __init__(self, function: Callable[..., Any], idle_cache: Any) -> None:
        self._idle_cache = idle_cache
        self._files: Any = None
        try:
            self._stamp = fingerprint(function.__module__) + os.environ.get("NUMBA_BOUNDSCHECK", "")
            self._files = _open_files(function, self._stamp)
        except Exception as error:  # no source, no writable folder, or another Numba
            _LOG.debug("no cache for %s: %r", function.__name__, error)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._idle_cache, name)

    def load_overload(self, sig: Any, *args: Any, **keywords: Any) -> Any:
        with suppress(Exception):  # a missing or damaged cache only costs time
            if (compiled := self._load((sig, self._stamp), *args, **keywords)) is not None:
                return compiled
        if not self.may_compile:
            raise NotCompiled
        _announce_compilation()
        return None

    def _load(self, key: Any, context: Any, *args: Any, **keywords: Any) -> Any:
        """Numba's own way first imports all that it needs to compile, which is a third of a short run."""
        with suppress(ImportError, AttributeError, TypeError):
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            return self._files._load_overload(key, context)
        return self._files.load_overload(key, context, *args, **keywords)

    def save_overload(self, sig: Any, *args: Any, **keywords: Any) -> None:
        try:
            self._files.save_overload((sig, self._stamp), *args, **keywords)
        except Exception:
            with suppress(Exception):
                self._files.flush()  # a damaged index would otherwise stay for good


def _open_files(function: Callable[..., Any], stamp: str) -> Any:
    from numba.core.caching import FunctionCache

    # Numba names files after the function. It writes the index before the code, so under one name for
    # all versions another process could read the new index with the old code.
    renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    renamed.__qualname__ = f"{function.__qualname__}-{stamp}"
    files = FunctionCache(renamed)
    with suppress(AttributeError):
        files._cache_file._source_stamp = stamp  # so that a file's date does not matter
    return files


@cache
def _announce_compilation() -> None:
    _LOG.warning("zxphase: compiling kernels on first use (up to 30 s; then cached)")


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
