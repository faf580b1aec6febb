"""Sparse matrices written straight into CSR arrays, with sorted rows. The arrays come with room enough."""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import vector_kernel

_U = np.uint64  # unsigned indices spare numba the test for negative ones
#: What rounding leaves of a zero in a rotation.
DUST = 1e-14


@vector_kernel
def sparse_product(
    a_start: Array,
    a_index: Array,
    a_values: Array,
    b_start: Array,
    b_index: Array,
    b_values: Array,
    least: float,
    start: Array,
    index: Array,
    values: Array,
) -> None:
    """A B, without entries below `least`. Quick where a row is short, or its columns come about in order."""
    end = a = 0
    for row in range(1, len(start)):
        low = end
        while a < a_start[row]:
            inner, factor = _U(a_index[_U(a)]), a_values[_U(a)]
            b, last, a = b_start[inner], b_start[inner + _U(1)], a + 1
            while b < last:
                column, value, place, b = b_index[_U(b)], factor * b_values[_U(b)], end, b + 1
                if value == 0 or end == low or index[_U(end - 1)] < column:
                    index[_U(end)], values[_U(end)] = column, value
                    end += value != 0
                    continue
                while place > low and index[_U(place - 1)] > column:
                    place -= 1
                if place > low and index[_U(place - 1)] == column:
                    values[_U(place - 1)] += value
                    continue
                while place <= end:
                    i, place = _U(place), place + 1
                    index[i], values[i], column, value = column, value, index[i], values[i]
                end += 1
        high, end = end, low
        while low < high:
            index[_U(end)], values[_U(end)] = index[_U(low)], values[_U(low)]
            end, low = end + (not abs(values[_U(low)]) < least), low + 1
        start[row] = end


@vector_kernel
def link_rows(
    turn: Array,
    arm: Array,
    foot: Array,
    carried: Array,
    own: Array,
    layout: Array,
    start: Array,
    index: Array,
    values: Array,
) -> None:
    """Rows of the motion at the tips of rigid arms, in the axes that `turn[n]` leads to.

    Each row of `layout` is an arm, a freedom and a sign. The arm moves with the six columns from
    `foot[n, arm]` on, in its first `carried[n]` freedoms. The column `own[n, row]` adds to it, unless −1.
    """
    end, size = 0, len(layout)
    for n in range(len(turn)):
        for row in range(size):
            start[n * size + row] = end
            side, freedom, sign = _U(layout[row, 0]), layout[row, 1], layout[row, 2]
            if freedom < carried[n]:
                i, j, k = _U(freedom % 3), _U((freedom + 1) % 3), _U((freedom + 2) % 3)
                for column in range(freedom // 3 * 3, 6):
                    c = _U(column % 3)
                    value = turn[n, i, c]
                    if freedom < 3 <= column:
                        value = arm[n, side, k] * turn[n, j, c] - arm[n, side, j] * turn[n, k, c]
                    index[_U(end)], values[_U(end)] = foot[n, side] + column, sign * value
                    end += abs(value) >= DUST
            index[_U(end)], values[_U(end)] = own[n, row], 1.0
            end += own[n, row] >= 0
    start[len(start) - 1] = end
