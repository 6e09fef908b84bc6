"""Compiling the functions that a kernel calls as parts of one whole.

Left to itself, numba turns every function into optimised machine code together with all that it calls, and does so
again for each mix of integer widths. A search of forty small functions then takes over a minute to compile. Here
each is lowered once, and only the entry point is optimised and turned into machine code.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import codegen, compiler, registry
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from core.solvers.compiled.references import Reference

_NEEDLESS_PASSES = ("inline_", "nopython_rewrites", "make_function", "find_literally", "literal_unroll", "with_")
_resolve_call = types.BaseFunction.get_call_type


@cache
def _resolved(function: Any, context: Any, *arguments: Any) -> Any:
    return _resolve_call(function, context, arguments, {})


def _resolve_call_once(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    """For each index and each sum, numba would try all of its templates again: a fifth of the time to compile."""
    return (
        _resolve_call(function, context, arguments, keywords) if keywords else _resolved(function, context, *arguments)
    )


types.BaseFunction.get_call_type = _resolve_call_once


class _Part(codegen.JITCodeLibrary):
    """Code that is only ever linked into other code."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.needed: dict[Any, None] = {}

    def add_linking_library(self, library: Any) -> None:
        """What it calls is not copied into it, but linked once, into the whole."""
        self.needed[library] = None

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Compiler(compiler.CompilerBase):
    """Kernels have no closures and no sums of arrays, so the passes that look for those are left out."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if not step[0].name().startswith(_NEEDLESS_PASSES)]
        pipeline.finalize()
        return [pipeline]


def register_part(function: Callable[..., Any], *, inline: bool) -> None:
    """Let compiled code call a function, with all of its arguments given by position."""

    @cache
    def lowered(*arguments: Any) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inline
        # No kernel writes to a tuple of arrays. Told so, the optimiser keeps the arrays' addresses in registers.
        flags.noalias = all(isinstance(kind, Reference | types.Number | types.Boolean) for kind in arguments)
        typing, target = registry.cpu_target.typing_context, registry.cpu_target.target_context
        part = _Part(target.codegen(), function.__name__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, part, _Compiler)

    class Call(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else lowered(*map(_widened, arguments)).signature

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = lowered(*signature.args)
        context.add_linking_libs([result.library, *result.library.needed])
        return context.call_internal(builder, result.fndesc, signature, arguments)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind
