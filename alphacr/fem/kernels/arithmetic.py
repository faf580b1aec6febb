"""A number with a value in each of eight combinations, which a kernel uses as it would a float.

A function that only adds and multiplies thus serves one combination, or eight in about the same time.
"""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from alphacr.arrays import Array
from alphacr.fem.kernels.lanes import LANES, VECTOR, aligned, spread

_PLAIN = (types.Float, types.Integer)


class Abreast(types.Type):
    """A plain number stands for itself in every lane."""

    def __init__(self) -> None:
        super().__init__(name="Abreast")

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, _PLAIN) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, _PLAIN) else None


@register_model(Abreast)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


@lower_cast(types.Float, Abreast)
@lower_cast(types.Integer, Abreast)
def _in_every_lane(context: Any, builder: Any, kind: Any, _: Any, value: Any) -> Any:
    if isinstance(kind, Abreast):
        return value
    return spread(builder, context.cast(builder, value, kind, types.float64))


def _define(function: Any, result: Any, build: Any) -> None:
    def typed(a: Any, b: Any) -> Any:
        kinds = (a, b)
        fits = all(isinstance(kind, (Abreast, *_PLAIN)) for kind in kinds)
        return result if fits and any(isinstance(kind, Abreast) for kind in kinds) else None

    def lowered(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        pairs = zip(signature.args, given, strict=True)
        return build(builder, *(_in_every_lane(context, builder, kind, None, value) for kind, value in pairs))

    type_callable(function)(lambda _: typed)
    lower_builtin(function, Abreast, Abreast)(lowered)
    for plain in _PLAIN:
        lower_builtin(function, Abreast, plain)(lowered)
        lower_builtin(function, plain, Abreast)(lowered)


def _differ_anywhere(builder: Any, a: Any, b: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_unordered("!=", a, b), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


_define(operator.ne, types.boolean, _differ_anywhere)
for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(
            _function,
            Abreast(),
            lambda builder, a, b, name=_instruction: getattr(builder, name)(a, b, flags=["contract"]),
        )

type_callable(operator.neg)(lambda _: lambda a: a if isinstance(a, Abreast) else None)
lower_builtin(operator.neg, Abreast)(lambda context, builder, signature, given: builder.fneg(given[0]))


@intrinsic
def abreast(_: Any, array: Any) -> Any:
    """A contiguous array of floats without its last axis, which has to be LANES long."""
    if array.layout != "C" or array.dtype != types.float64:
        return None
    kind = types.Array(Abreast(), array.ndim - 1, "C", aligned=False)

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        old, new = context.make_array(array)(context, builder, given[0]), context.make_array(kind)
        new = new(context, builder)
        new.data, new.itemsize = builder.bitcast(old.data, new.data.type), old.itemsize.type(8 * LANES)
        new.nitems = builder.udiv(old.nitems, old.nitems.type(LANES))
        for i in range(kind.ndim):
            new.shape = builder.insert_value(new.shape, builder.extract_value(old.shape, i), i)
            new.strides = builder.insert_value(new.strides, builder.extract_value(old.strides, i), i)
        return new._getvalue()

    return kind(array), build


@intrinsic
def widened(_: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous `[row, LANES]` array of single floats."""
    if array.layout != "C" or array.dtype != types.float32:
        return None

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        data = context.make_array(array)(context, builder, given[0]).data
        rows = builder.bitcast(data, ir.VectorType(ir.FloatType(), LANES).as_pointer())
        return builder.fpext(builder.load(builder.gep(rows, [given[1]]), align=4), VECTOR)

    return Abreast()(array, types.int64), build


def in_lanes(*shape: int) -> Array:
    """Zeros, with a last axis of LANES."""
    return aligned(*shape, zeroed=True)


def side_by_side(arrays: Sequence[Array]) -> Array:
    """Each array in a lane, and zeros in the lanes that are left."""
    out = aligned(*arrays[0].shape, zeroed=len(arrays) < LANES)
    np.stack(arrays, axis=-1, out=out[..., : len(arrays)])
    return out
