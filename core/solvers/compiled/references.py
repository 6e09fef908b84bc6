"""Passing a named tuple of arrays to a kernel by reference, and indexing those arrays from the start only.

numba passes a tuple by copying every field of every array in it. With a few dozen arrays that makes each call slow
and compiling ten times slower. It also tests every index for a minus sign, which takes a third of a search's time.
With `NUMBA_BOUNDSCHECK=1`, an index below 0 or past the end raises an IndexError.
"""

import operator
from functools import cache
from typing import Any
from zlib import crc32

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_cast, lower_getattr_generic, models, register_model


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
    """A pointer to bytes. One to the tuple would spell out all of its fields in each instruction."""

    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, cgutils.voidptr_t)


@infer_getattr
class _Members(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.member(name) if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _load_member(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    kind = reference.member(name)
    member = builder.gep(pointer, [cgutils.intp_t(_offset(context, reference.target, name))], inbounds=True)
    if isinstance(kind, Reference):
        return member
    return builder.load(builder.bitcast(member, context.get_value_type(kind).as_pointer()))


@cache
def _offset(context: Any, arrays: Any, name: str) -> int:
    layout = context.get_value_type(arrays)._get_ll_global_value_type(context.target_data)
    return context.target_data.get_element_offset(layout, arrays.fields.index(name))


@lower_cast(types.BaseNamedTuple, Reference)
def _store_in_frame(context: Any, builder: Any, source: Any, reference: Reference, arrays: Any) -> Any:
    """The pointer lasts until the calling function returns."""
    return builder.bitcast(cgutils.alloca_once_value(builder, arrays), cgutils.voidptr_t)


class FromTheStart(types.Array):
    """The type of a contiguous array of one dimension."""

    def __init__(self, element: Any) -> None:
        super().__init__(element, 1, "C", name=f"FromTheStart({element})")


register_model(FromTheStart)(models.ArrayModel)


@lower_builtin(operator.getitem, FromTheStart, types.Integer)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.unpack_value(builder, signature.args[0].dtype, _address(context, builder, signature, arguments))


@lower_builtin(operator.setitem, FromTheStart, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    element = signature.args[0].dtype
    value = context.cast(builder, arguments[2], signature.args[2], element)
    address = _address(context, builder, signature, arguments)
    if isinstance(element, types.Record):  # as one block of memory
        cgutils.raw_memmove(builder, address, value, context.get_constant(types.intp, element.size), 1)
    else:
        context.pack_value(builder, element, value, address)
    return context.get_dummy_value()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, field = arguments[0], context.data_model_manager[signature.args[0]].get_field_position
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(array, field("nitems")))
    return builder.gep(builder.extract_value(array, field("data")), [index], inbounds=True)
