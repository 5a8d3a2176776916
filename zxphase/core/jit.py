"""How this package compiles: lazily, without the GIL, and cached on disk."""

import hashlib
import logging
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(rb"^from (zxphase[\w.]+) import", re.MULTILINE)
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _fingerprint(module: str) -> str:
    """Hash a module with all that it imports from this package: Numba alone misses edits to callees."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_bytes() if path.is_file() else b""
    imported = "".join(_fingerprint(name.decode()) for name in _OWN_IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()


@cache
def _announce_compilation() -> None:
    logging.getLogger("zxphase").warning("zxphase: compiling kernels on first use (up to 30 s; then cached)")


class _PackageCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        checks_bounds = os.environ.get("NUMBA_BOUNDSCHECK")
        self._cache_file._source_stamp = (_fingerprint(function.__module__), checks_bounds)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        compiled = super().load_overload(sig, target_context)
        if compiled is None:
            _announce_compilation()
        return compiled


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Python allocates its arrays; see `subkernel`."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    try:
        dispatcher._cache = _PackageCache(function)
    except RuntimeError:  # neither the package folder nor the user's cache folder is writable
        logging.getLogger("zxphase").debug("no cache for %s; set NUMBA_CACHE_DIR", function.__name__)
    return cast(Function, dispatcher)


def subkernel(function: Function) -> Function:
    """Compile a function into the kernels that call it.

    Compiled code has no reference counting, which would dominate both run time and compile time.
    So it cannot allocate or return arrays, nor assign one array to a slice of another.
    """
    return cast(Function, register_jitable(**_OPTIONS)(function))
