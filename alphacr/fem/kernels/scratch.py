"""Small working arrays for kernels. With these they need no heap, and compile more quickly."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def scratch(_: Any, shape: Any) -> Any:
    """Zeros on the stack, until the kernel returns. Not for use in a loop, nor for a size without a limit."""
    sizes = list(shape) if isinstance(shape, types.BaseTuple) else [shape]
    kind = types.Array(types.float64, len(sizes), "C")

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        values = cgutils.unpack_tuple(builder, given[0]) if isinstance(shape, types.BaseTuple) else given
        lengths = [context.cast(builder, *pair, types.intp) for pair in zip(values, sizes, strict=True)]
        steps = [context.get_constant(types.intp, 8)]
        for length in reversed(lengths):
            steps.insert(0, builder.mul(steps[0], length))
        array = context.make_array(kind)(context, builder)
        array.itemsize, array.nitems = steps[-1], builder.udiv(steps[0], steps[-1])
        array.data = builder.alloca(array.data.type.pointee, array.nitems)
        array.shape, array.strides = (cgutils.pack_array(builder, part) for part in (lengths, steps[1:]))
        cgutils.memset(builder, array.data, steps[0], 0)
        return array._getvalue()

    return kind(shape), build
