"""Arrays that compiled code indexes from the start only.

numba tests every index for a minus sign, to count from the end as Python does. That takes a third of a search's time.
With `NUMBA_BOUNDSCHECK=1`, an index below 0 or past the end raises an IndexError.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model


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
    context.pack_value(builder, element, value, _address(context, builder, signature, arguments))
    return context.get_dummy_value()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, field = arguments[0], context.data_model_manager[signature.args[0]].get_field_position
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(array, field("nitems")))
    return builder.gep(builder.extract_value(array, field("data")), [index], inbounds=True)
