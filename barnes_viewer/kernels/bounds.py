"""The debugging mode in which kernels check every index, turned on by BARNES_VIEWER_CHECK_BOUNDS=1.

An access outside an array then raises IndexError instead of touching memory.
With the mode off, nothing here generates any code.
"""

from typing import Any

from numba.core import types
from numba.extending import intrinsic

from .debugging import CHECK_BOUNDS


def generate_check(context: Any, builder: Any, array: Any, index: Any, count: int) -> None:
    """Generate code that raises unless the array holds `count` elements from the flat `index` on."""
    if not CHECK_BOUNDS:
        return
    last_start = builder.sub(array.nitems, index.type(count))
    before_start = builder.icmp_signed("<", index, index.type(0))
    past_end = builder.icmp_signed(">", index, last_start)
    with builder.if_then(builder.or_(before_start, past_end), likely=False):
        context.call_conv.return_user_exc(builder, IndexError, ("flat index is out of bounds",))


@intrinsic
def check_flat_index(typing_context: Any, array_type: Any, index_type: Any) -> Any:
    """Check an index that is about to be used with `array.flat`, which Numba's own check does not cover."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array = context.make_array(array_type)(context, builder, arguments[0])
        index = context.cast(builder, arguments[1], index_type, types.intp)
        generate_check(context, builder, array, index, count=1)

    return types.void(array_type, index_type), generate
