"""Products of tall blocks `[block, row, lane]`. A vector is one lane of a block."""

from typing import Any

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import vector_kernel as kernel
from alphacr.fem.kernels.lanes import LANES, load, store
from alphacr.fem.kernels.tiles import less_outer, less_product, load_tile, store_tile

_U: Any = np.uint64  # unsigned indices spare numba the test for negative ones
#: So many floats of each block stay in the nearest cache while the other blocks pass.
_PIECE = 128 * LANES


@kernel
def subtract(inner: bool, left: Array, right: Array, tiles: Array) -> None:
    """If `inner`, take left[a]ᵀ right[b] from `tiles[b, a]`. Or else left[a] tiles[b, a] from `right[b]`."""
    length = left.shape[1] * LANES
    for low in range(0, length, _PIECE):
        high = min(low + _PIECE, length)
        for b in range(len(right)):
            for a in range(len(left)):
                place, from_left, from_right = (b * len(left) + a) * LANES**2, a * length, b * length
                tile = load_tile(tiles, place)
                if inner:
                    for i in range(low, high, LANES):
                        tile = less_outer(tile, left, from_left + i, load(right, from_right + i))
                    store_tile(tiles, place, tile)
                else:
                    for i in range(low, high, LANES):
                        into = from_right + i
                        store(right, into, less_product(load(right, into), left, from_left + i, tile))


@kernel
def renumber(
    pointer: Array, index: Array, data: Array, old: Array, new: Array, new_pointer: Array, new_index: Array,
    new_data: Array,
) -> None:  # fmt: skip
    """A CSR matrix in another order and without its zeros. A row whose `old` is negative stays empty."""
    count = 0
    for row in range(len(old)):
        if old[row] >= 0:
            for entry in range(pointer[_U(old[row])], pointer[_U(old[row] + 1)]):
                new_index[_U(count)], new_data[_U(count)] = new[_U(index[_U(entry)])], data[_U(entry)]
                count += data[_U(entry)] != 0
        new_pointer[row + 1] = count
