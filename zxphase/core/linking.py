"""Sparing Numba the work that it repeats, or that kernels do not need.

Numba optimises each function together with all that it calls, and makes machine code of it. For a function
that only kernels call, each caller does all of that again. It also optimises twice, to remove reference
counts, which kernels do not have. Leaving these out takes private names of Numba's; if they vanish, the cost
is compile time.
"""

from contextlib import suppress
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.targetconfig import ConfigStack

_NEEDED = ["_optimize_functions", "_optimize_final_module", "_finalize_final_module", "_final_module"]
_NEEDED += ["_ensure_finalized", "_finalized", "_codegen"]
# For what no kernel has: closures, `with`, array expressions, literal arguments and inlining by Numba.
_IDLE_PASSES = {"WithLifting", "InlineClosureLikes", "MakeFunctionToJitFunction", "NopythonRewrites"}
_IDLE_PASSES |= {"InlineInlinables", "InlineOverloads", "FindLiterallyCalls", "LiteralUnroll"}
_IDLE_PASSES |= {"LiteralPropagationSubPipelinePass"}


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


class _KernelLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module do that again."""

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

    def define_pipelines(self) -> list[Any]:
        with suppress(AttributeError):  # a callee is compiled again for each caller with other flags
            ConfigStack().top().release_gil, ConfigStack().top().no_cpython_wrapper = False, True
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        with suppress(AttributeError):
            pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _IDLE_PASSES]
        pipeline.finalize()
        return [pipeline]


class SubkernelCompiler(KernelCompiler):
    library_class = _LinkedLibrary
