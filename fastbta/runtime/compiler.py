"""Numba's compiler, spared the work that a helper does not need.

Numba optimises each function in full and makes machine code of it, then does both again in every
caller that inlines it. A helper is only ever inlined, so here it stays LLVM code until it reaches a
kernel. This relies on private parts of Numba.
"""

from functools import partial
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _InlinedLibrary(JITCodeLibrary):
    """Simplified function by function, but neither vectorised nor turned into machine code."""

    def _optimize_final_module(self) -> None:
        """Leave this to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags.no_compile = True
        state.library = _InlinedLibrary(state.targetctx.codegen(), function.__qualname__)
        compiled = super().compile_extra(function)
        key = partial(function)  # callers find their code by its entry point, so each needs its own
        state.targetctx.insert_user_function(key, compiled.fndesc, [compiled.library])
        return compiled._replace(entry_point=key)


class Helper(CPUDispatcher):
    """A function that only compiled code can call."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_HelperCompiler)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile again for each constant that is passed. LLVM folds those anyway."""
        return super().get_call_template(tuple(map(types.unliteral, arguments)), keywords)

    def add_overload(self, compiled: Any) -> None:
        self.overloads[compiled.signature.args] = compiled
