"""Passing a named tuple of arrays to a kernel by reference.

numba passes a tuple by copying every field of every array in it. With a few dozen arrays that makes each call slow
and compiling ten times slower, so a compiled entry point takes a reference once and hands that on.
"""

from typing import Any, TypeVar
from zlib import crc32

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

from core.solvers.compiled.indexing import FromTheStart

T = TypeVar("T")


def by_reference(arrays: T) -> T:
    """In plain Python, the tuple itself. Compiled, a pointer to it that lasts until the calling function returns.

    Arrays that are reached through it take no negative index. The caller must be compiled without reference counts.
    """
    return arrays


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[int]]:
        return "Reference", (crc32(self.name.encode()),)

    def member(self, name: str) -> Any:
        kind = self.target.types[self.target.fields.index(name)]
        if isinstance(kind, types.Array) and (kind.ndim, kind.layout) == (1, "C"):
            return FromTheStart(kind.dtype)
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Members(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.member(name) if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _load_member(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    member = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return member if isinstance(reference.member(name), Reference) else builder.load(member)


@type_callable(by_reference)
def _type_reference(context: Any) -> Any:
    return lambda arrays: Reference(arrays)


@lower_builtin(by_reference, types.BaseNamedTuple)
def _store_in_frame(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])
