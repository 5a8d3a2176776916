"""Sparing Numba the work that it repeats, which is a third of its time.

Numba optimises each function together with all that it calls, and makes machine code of it. For a function
that only kernels call, each caller does all of that again. Leaving that out takes private names of Numba's.
So a small kernel is compiled first as a trial, and if anything fails, Numba's own compiler takes over.
"""

import logging
from functools import cache
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.targetconfig import ConfigStack
from numba.extending import register_jitable


class _LinkedLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The kernel's own passes reach every function that it has linked in."""

    def _optimize_final_module(self) -> None:
        """The same."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """Numba marks the functions as mergeable in a copy, to keep its own machine code apart."""
        self._ensure_finalized()
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        return self._final_module

    def get_pointer_to_function(self, name: str) -> int:
        if not self._finalized:
            self.finalize()
        return 0

    @property
    def codegen(self) -> Any:
        """Without machine code, there is no environment to set."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _KernelCompiler(Compiler):
    def define_pipelines(self) -> Any:
        flags = ConfigStack().top()  # a callee is compiled again for each caller with other flags
        flags.release_gil, flags.no_cpython_wrapper = False, True
        return super().define_pipelines()


class _SubkernelCompiler(_KernelCompiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        if library is None:
            library = _LinkedLibrary(target.codegen(), "subkernel")
            library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


@cache
def _passes_a_trial() -> bool:
    try:
        successor = register_jitable(pipeline_class=_SubkernelCompiler)(lambda number: number + 1)
        return bool(numba.njit(pipeline_class=_KernelCompiler)(lambda number: 2 * successor(number))(2) == 6)
    except Exception as error:
        logging.getLogger("zxphase").debug("kernels are compiled in Numba's own, slower way: %r", error)
        return False


def kernel_compiler(*args: Any, **keywords: Any) -> Any:
    return (_KernelCompiler if _passes_a_trial() else Compiler)(*args, **keywords)


def subkernel_compiler(*args: Any, **keywords: Any) -> Any:
    return (_SubkernelCompiler if _passes_a_trial() else Compiler)(*args, **keywords)
