"""How this package compiles: lazily, without the GIL, and cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from zxphase.runtime.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def _private_options() -> dict[str, Any]:
    """Undocumented options that only save time, as far as this Numba knows them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    wanted = {"_nrt": False, "no_cfunc_wrapper": True}
    return {name: value for name, value in wanted.items() if hasattr(CPUTargetOptions, name)}


def _compilers() -> list[dict[str, Any]]:
    """The option that compiles a kernel sooner, and that for a subkernel, if this Numba allows them."""
    try:
        from zxphase.runtime.linking import kernel_compiler, subkernel_compiler
    except Exception:
        return [{}, {}]
    return [{"pipeline_class": kernel_compiler}, {"pipeline_class": subkernel_compiler}]


_KERNEL, _SUBKERNEL = ({"error_model": "numpy", **_private_options(), **each} for each in _compilers())


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Python allocates its arrays; see `subkernel`."""
    dispatcher = numba.njit(nogil=True, **_KERNEL)(function)
    if hasattr(dispatcher, "_cache"):  # or else no cache: `cache=True` would miss edits to callees
        dispatcher._cache = KernelCache(function, dispatcher._cache)
    return cast(Function, dispatcher)


def subkernel(function: Function) -> Function:
    """Compile a function into the kernels that call it.

    Compiled code has no reference counting, which would dominate both run time and compile time.
    So it cannot allocate or return arrays, nor assign one array to a slice of another.
    """
    return cast(Function, register_jitable(**_SUBKERNEL)(function))
