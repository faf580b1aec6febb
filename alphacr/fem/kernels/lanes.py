"""Eight floats that a kernel holds in registers and works on at once.

numba vectorises long loops only, and those of a sparse factor are short. LLVM maps these operations
to whatever vector unit the processor has. None of them checks its bounds.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from alphacr.arrays import Array

LANES = 8
VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def aligned(*shape: int, zeroed: bool = False) -> Array:
    """An array `[*shape, lane]`. A row of lanes that straddled two cache lines would cost twice."""
    count = LANES * math.prod(shape)
    room = (np.zeros if zeroed else np.empty)(count + LANES)
    first = -room.__array_interface__["data"][0] // 8 % LANES
    return room[first : first + count].reshape(*shape, LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


_lanes = _Lanes()


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), VECTOR.as_pointer())


def spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)([0] * LANES))


@intrinsic
def zero(_: Any) -> Any:
    return _lanes(), lambda *_: VECTOR([0.0] * LANES)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`array[index : index + LANES]` of a contiguous array of floats."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(_address(context, builder, array, *given), align=8)

    return _lanes(array, types.int64), build


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.store(given[2], _address(context, builder, array, *given[:2]), align=8)

    return types.void(array, types.int64, _lanes), build


@intrinsic
def plus(_: Any, total: Any, factor: Any, lanes: Any) -> Any:
    """total + factor · lanes."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        product = builder.fmul(spread(builder, given[1]), given[2], flags=["contract"])
        return builder.fadd(given[0], product, flags=["contract"])

    return _lanes(_lanes, types.float64, _lanes), build
