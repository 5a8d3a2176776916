"""How this package compiles: lazily, without the GIL, and cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from zxphase.core.kernel_cache import KernelCache
from zxphase.core.linking import KernelCompiler, SubkernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def _private_options() -> dict[str, Any]:
    """Undocumented options that only save time, as far as this Numba knows them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    wanted = {"_nrt": False, "no_cfunc_wrapper": True}
    return {name: value for name, value in wanted.items() if hasattr(CPUTargetOptions, name)}


_OPTIONS = {"error_model": "numpy", **_private_options()}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Python allocates its arrays; see `subkernel`."""
    dispatcher = numba.njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if hasattr(dispatcher, "_cache"):  # or else no cache: `cache=True` would miss edits to callees
        dispatcher._cache = KernelCache(function, dispatcher._cache)
    return cast(Function, dispatcher)


def subkernel(function: Function) -> Function:
    """Compile a function into the kernels that call it.

    Compiled code has no reference counting, which would dominate both run time and compile time.
    So it cannot allocate or return arrays, nor assign one array to a slice of another.
    """
    return cast(Function, register_jitable(**_OPTIONS, pipeline_class=SubkernelCompiler)(function))
