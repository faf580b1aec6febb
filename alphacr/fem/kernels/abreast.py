"""Forces and tangent stiffness of eight combinations at once. Their arrays end in an axis of LANES.

A `plan` is an `Assembler`'s for one family of blocks, with its table leading into a factor's values.
"""

from typing import Any

import numpy as np

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, inlined, vector_kernel
from alphacr.fem.kernels.arithmetic import abreast, in_lanes
from alphacr.fem.kernels.geometric import geometric_abreast, links_abreast, work_arrays
from alphacr.fem.kernels.lanes import LANES

_U = np.uint64  # unsigned indices spare numba the test for negative ones


@vector_kernel
def multiply(transposed: bool, start: Array, index: Array, values: Array, given: Array, out: Array) -> None:
    """`out` = a CSR matrix times `given`. The product with its transpose is added to `out`."""
    x, y = abreast(given), abreast(out)
    for i in range(len(start) - 1):
        if transposed:
            factor = x[i]
            for a in range(start[i], start[i + 1]):
                y[_U(index[_U(a)])] += values[_U(a)] * factor
        else:
            total = 0.0
            for a in range(start[i], start[i + 1]):
                total += values[_U(a)] * x[_U(index[_U(a)])]
            y[i] = total


@inlined
def _apply(blocks: Array, block: int, vectors: Array, vector: int, out: Array, into: int) -> None:
    """`out[into]` = a block times a vector, three rows at a time."""
    size = blocks.shape[1]
    for i in range(0, size, 3):
        second, third = min(i + 1, size - 1), min(i + 2, size - 1)
        a = b = c = 0.0
        for j in range(size):
            x = vectors[_U(vector), _U(j)]
            a += blocks[_U(block), _U(i), _U(j)] * x
            b += blocks[_U(block), _U(second), _U(j)] * x
            c += blocks[_U(block), _U(third), _U(j)] * x
        out[_U(into), _U(i)], out[_U(into), _U(second)], out[_U(into), _U(third)] = a, b, c


@vector_kernel
def elastic_ends(
    elements: Array, blocks: Array, motion: Array, loads: Array, work: Array, out: Array
) -> None:
    """`elastic_forces` less the end forces of the `loads`."""
    moved, applied, strain, ends = abreast(motion), abreast(loads), abreast(work), abreast(out)
    for e in range(len(elements)):
        for i in range(at.SIZE):
            strain[0, i] = moved[e, i]
        if elements[e, at.BEDDING] < 0:
            for first, last in ((0, 1), (10, 12)):
                strain[0, first], strain[0, last] = 0.0, moved[e, last] - moved[e, first]
            for first in (2, 6):
                chord = (moved[e, first + 2] - moved[e, first]) / elements[e, at.LENGTH]
                strain[0, first] = strain[0, first + 2] = 0.0
                strain[0, first + 1] -= chord
                strain[0, first + 3] -= chord
        _apply(blocks, e, strain, 0, ends, e)
        for i in range(at.SIZE):
            ends[e, i] -= applied[e, i]


@helper
def _scatter(blocks: Array, block: int, n: int, plan: Any, work: Array, values: Array) -> None:
    """Add mapᵀ · block · map of the family's n-th member to `values`, where the table has a place."""
    map_start, map_value, local, used_start, table_start, table = plan
    size, width = blocks.shape[1], used_start[n + 1] - used_start[n]
    first = n * size
    for i in range(size * width):
        work[i] = 0.0
    for i in range(size):
        for a in range(map_start[first + i], map_start[first + i + 1]):
            into, weight = size * local[_U(a)], map_value[_U(a)]
            for j in range(size):
                work[_U(into + j)] += weight * blocks[_U(block), _U(i), _U(j)]
    for j in range(size):
        for b in range(map_start[first + j], map_start[first + j + 1]):
            slot, weight = table_start[n] + width * local[_U(b)], map_value[_U(b)]
            for a in range(width):
                place = table[_U(slot + a)]
                if place >= 0:
                    values[_U(place)] += weight * work[_U(size * a + j)]


def element_work(widest: int) -> tuple[tuple[Array, ...], ...]:
    """The last three arguments of `geometric_ends`, for blocks that use up to `widest` freedoms."""
    own = in_lanes(1, 4, 4), in_lanes(1, at.SIZE), in_lanes(1, at.SIZE, at.SIZE), in_lanes(at.SIZE * widest)
    return *work_arrays(several=True), own


@vector_kernel
def geometric_ends(
    elements: Array, sections: Array, slopes: Array, complete: bool, records: Array, first_record: Array,
    heights: Array, inner: Array, in_span: Array, stressed: Array, shape: Array, out: Array,
    plan: Any, factor: Array, shapes: Any, forces: Any, work: Any,
) -> None:  # fmt: skip
    """`out` = the elements' geometric stiffness under the end forces `stressed`, times `shape`.

    Unless `factor` is empty, that stiffness is added to it.
    """
    weights, spans, given, moved = abreast(heights), abreast(in_span), abreast(stressed), abreast(shape)
    fields, ends, block, spare = abreast(work[0]), abreast(work[1]), abreast(work[2]), abreast(work[3])
    sums, cubic, here = abreast(forces[0]), abreast(forces[1]), abreast(forces[2])
    several = sums, cubic, here, abreast(forces[3]), abreast(forces[4]), abreast(forces[5])
    pushed, values = abreast(out), abreast(factor)
    for e in range(len(elements)):
        if inner[e] == 0:
            continue
        for i in range(at.SIZE):
            ends[0, i] = inner[e] * given[e, i]
        for kind in range(4):
            sign = at.END_SIGNS[at.FIELD_FREEDOMS[kind]]
            first = -sign * ends[0, at.END_FREEDOMS[0, at.FIELD_FREEDOMS[kind]]]
            rise = sign * ends[0, at.END_FREEDOMS[1, at.FIELD_FREEDOMS[kind]]] - first
            for point in range(4):
                fields[0, point, kind] = (
                    inner[e] * spans[e, point, kind] + first + at.GAUSS_4[0, point] * rise
                )
        geometric_abreast(
            e, elements, sections, fields, ends, slopes, complete, records, first_record, weights, block,
            shapes, several,
        )  # fmt: skip
        _apply(block, 0, moved, e, pushed, e)
        if len(values):
            _scatter(block, 0, e, plan, spare, values)


@vector_kernel
def add_blocks(family: Array, numbers: Array, plan: Any, work: Array, factor: Array) -> None:
    """Add blocks to a factor's values. `numbers` says which of their family they are."""
    for block in range(len(numbers)):
        _scatter(abreast(family), block, numbers[block], plan, abreast(work), abreast(factor))


@vector_kernel
def block_products(family: Array, vectors: Array, out: Array) -> None:
    for n in range(len(family)):
        _apply(abreast(family), n, abreast(vectors), n, abreast(out), n)


@vector_kernel
def link_blocks(loads: Array, arm: Array, out: Array) -> None:
    links_abreast(abreast(loads), arm, abreast(out))


@vector_kernel
def greatest(given: Array, out: Array) -> None:
    """Raise `out[lane]` to the greatest size in that lane, or to NaN."""
    for first in range(0, len(given), LANES):
        for lane in range(LANES):
            size = abs(given[_U(first + lane)])
            out[lane] = size if size > out[lane] or size != size else out[lane]
