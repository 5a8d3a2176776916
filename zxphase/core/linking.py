"""Sparing Numba the optimisation that it repeats.

Numba optimises each function together with all that it calls, and makes machine code of it. For a function
that only kernels call, each caller does all of that again. It also optimises twice, to remove reference
counts, which kernels do not have. Leaving these out takes private names of Numba's; if they vanish, the cost
is compile time.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NEEDED = "_optimize_functions", "_optimize_final_module", "_finalize_final_module", "_finalized", "_codegen"


class _LinkedLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The kernel's own passes reach every function that it has linked in."""

    def _optimize_final_module(self) -> None:
        """The same."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        if not self._finalized:
            self.finalize()
        return 0

    @property
    def codegen(self) -> Any:
        """Without machine code, there is no environment to set."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        try:
            passes, builder = self._codegen._module_pass_manager()
            module = self._final_module
        except (AttributeError, TypeError):
            return super()._optimize_final_module()
        passes.run(module, builder)


class KernelCompiler(Compiler):
    library_class: type = _KernelLibrary

    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        usual = target.codegen().create_library("probe")
        if library is None and all(hasattr(usual, name) for name in _NEEDED):
            library = self.library_class(target.codegen(), "kernel")
            library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


class SubkernelCompiler(KernelCompiler):
    library_class = _LinkedLibrary
