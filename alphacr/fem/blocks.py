"""Many long vectors, held as `[block, row, lane]`: vector v is lane v % LANES of block v // LANES.

A factor solves for a whole block in one pass, and BLAS is slow with products of so few columns.
"""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels.blocks import subtract
from alphacr.fem.kernels.lanes import LANES, aligned


def inner(left: Array, right: Array) -> Array:
    """The matrix of the products of each vector on the left with each on the right."""
    tiles = np.zeros((len(right), len(left), LANES, LANES))
    subtract(True, left, right, tiles)
    return -tiles.transpose(1, 2, 0, 3).reshape(LANES * len(left), LANES * len(right))


def take_out(blocks: Array, others: Array, weights: Array) -> None:
    """Subtract `others` @ `weights` from the blocks."""
    tiles = weights.reshape(len(others), LANES, len(blocks), LANES).transpose(2, 0, 1, 3)
    subtract(False, others, blocks, tiles.copy())


def mixed(blocks: Array, weights: Array, out: Array | None = None) -> Array:
    """`blocks` @ `weights`. Zeros fill the last block."""
    count = -(-weights.shape[1] // LANES)
    out, padded = (
        aligned(count, blocks.shape[1]) if out is None else out,
        np.zeros((len(weights), LANES * count)),
    )
    out[:], padded[:, : weights.shape[1]] = 0, -weights
    take_out(out, blocks, padded)
    return out


def from_rows(vectors: Array, place: Array, size: int) -> Array:
    """Blocks of `size` rows, with entry i of each vector in row `place[i]`."""
    blocks = aligned(-(-len(vectors) // LANES), size)
    blocks[:] = 0
    for block, first in zip(blocks, range(0, len(vectors), LANES), strict=True):
        part = vectors[first : first + LANES]
        block[place, : len(part)] = part.T
    return blocks


def as_rows(blocks: Array, place: Array, count: int) -> Array:
    """The first `count` vectors: the reverse of `from_rows`."""
    vectors = np.empty((count, len(place)))
    for block, first in zip(blocks, range(0, count, LANES), strict=False):
        vectors[first : first + LANES] = block.take(place, axis=0).T[: count - first]
    return vectors
