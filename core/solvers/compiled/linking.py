"""Compiling the functions that a kernel calls as parts of one whole.

Left to itself, numba turns every function into optimised machine code together with all that it calls, and does so
again for each mix of integer widths. A search of forty small functions then takes over a minute to compile. Here
each is lowered once, and only the whole is optimised, which also settles what is inlined.
"""

from collections.abc import Callable
from functools import cache
from inspect import isfunction
from typing import Any

from llvmlite import binding
from numba import types
from numba.core import codegen, compiler, cpu, registry
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from core.solvers.compiled.references import Reference

# Kernels have no closures, no sums of arrays, nothing to free and no branch on a type, so these passes find nothing.
_NEEDLESS = (
    *("inline_", "nopython_rewrites", "make_function", "find_literally", "literal_unroll", "with_", "ir_legal"),
    *("dead_branch", "rewrite_semantic", "annotate"),
)
# Twice LLVM's usual, since kernels are many small functions. At 1500 the search was no faster.
_INLINING_THRESHOLD = 500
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
# It is asked for each variable, and parses a module to answer.
cpu.CPUContext.get_abi_sizeof = cache(cpu.CPUContext.get_abi_sizeof)


class _Part(codegen.JITCodeLibrary):
    """Code that is only ever linked into other code."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.needed: dict[Any, None] = {}

    def add_linking_library(self, library: Any) -> None:
        """What it calls is not copied into it, but linked once, into the whole."""
        self.needed[library] = None

    def add_ir_module(self, module: Any) -> None:
        self._shared_module = binding.parse_assembly(str(module))

    def finalize(self) -> None:
        self._finalized = True


class _Whole(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Parts that nothing else can call may be changed or inlined freely."""
        symbols = {library.symbol for library in self._linking_libraries if isinstance(library, _Part)}
        for function in self._final_module.functions:
            if function.name in symbols:
                function.linkage = "internal"
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        # The loops are short and full of branches: vectorising or unrolling them only takes time.
        tuning.loop_vectorization = tuning.loop_unrolling = False
        tuning.inlining_threshold = _INLINING_THRESHOLD
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _PartCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if not step[0].name().startswith(_NEEDLESS)]
        pipeline.finalize()
        return [pipeline]


class WholeCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def register_callees(function: Callable[..., Any]) -> None:
    for callee in map(function.__globals__.get, function.__code__.co_names):
        if isfunction(callee):
            _register(callee)


@cache
def _register(function: Callable[..., Any]) -> None:
    """Let compiled code call a function, with all of its arguments given by position."""

    @cache
    def lowered(*arguments: Any) -> Any:
        register_callees(function)
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model = False, "numpy"
        # No kernel writes to a tuple of arrays. Told so, the optimiser keeps the arrays' addresses in registers.
        flags.noalias = all(isinstance(kind, Reference | types.Number | types.Boolean) for kind in arguments)
        typing, target = registry.cpu_target.typing_context, registry.cpu_target.target_context
        part = _Part(target.codegen(), function.__name__)
        result = compiler.compile_extra(typing, target, function, arguments, None, flags, {}, part, _PartCompiler)
        part.symbol = result.fndesc.mangled_name
        return result

    class Call(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else lowered(*map(_as_passed, arguments)).signature

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = lowered(*signature.args)
        context.add_linking_libs([result.library, *result.library.needed])
        return context.call_internal(builder, result.fndesc, signature, arguments)


def _as_passed(kind: Any) -> Any:
    kind = types.unliteral(kind)
    if isinstance(kind, types.BaseNamedTuple):
        return Reference(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind
