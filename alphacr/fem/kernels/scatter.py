"""Assembly of blocks into a sparse pattern that is built once, and products with blocks and maps."""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import helper, vector_kernel
from alphacr.fem.kernels.lanes import LANES, load, plus, store, zero

_U = np.uint64  # unsigned indices spare numba the test for negative ones


@helper
def _unite(given: Array, first: int, last: int, place: Array, found: Array, low: int, end: int) -> int:
    """Sort `given[first:last]` into `found[low:end]`, and give its new end. `place` is where each one is."""
    for entry in range(first, last):
        value, a = given[_U(entry)], end
        if place[_U(value)] < low:
            while a > low and found[_U(a - 1)] > value:
                greater = found[_U(a - 1)]
                found[_U(a)] = greater
                place[_U(greater)] = a
                a -= 1
            found[_U(a)], place[_U(value)], end = value, a, end + 1
    return end


@vector_kernel
def find_used(
    size: int, map_start: Array, map_index: Array, place: Array, used_start: Array, used: Array, local: Array
) -> None:
    """For each block: the freedoms that it uses, and its map's columns among them. `place` comes as −1."""
    for block in range(len(used_start) - 1):
        first, last, low = map_start[block * size], map_start[(block + 1) * size], used_start[block]
        used_start[block + 1] = _unite(map_index, first, last, place, used, low, low)
        for entry in range(first, last):
            local[_U(entry)] = place[_U(map_index[_U(entry)])] - low


@vector_kernel
def find_pattern(
    used_start: Array,
    used: Array,
    table_start: Array,
    user_start: Array,
    users: Array,
    place: Array,
    start: Array,
    index: Array,
    table: Array,
) -> None:
    """The pattern, and in `table` the place in it of each pair of freedoms that a block uses.

    `users` gets the blocks that use each freedom, and where their rows begin in `table`. `place` comes
    as `user_start` counted from the end, and so is negative.
    """
    for block in range(len(used_start) - 1):
        low, high = used_start[block], used_start[block + 1]
        for a in range(low, high):
            slot = place[_U(used[_U(a)])]
            users[slot, 0], users[slot, 1] = block, table_start[block] + (a - low) * (high - low)
            place[_U(used[_U(a)])] = slot + (slot < -1)
    end = before = count = user_start[0]
    for row in range(len(start) - 1):
        first, last, low = user_start[row], user_start[row + 1], end
        # The freedoms of a node mostly have the same users, and so the same row.
        user, like, count = first, last - first == count, last - first
        while like and user < last:
            like, user = users[user, 0] == users[user - count, 0], user + 1
        if like and count:
            while before < low:
                index[_U(end)], end, before = index[_U(before)], end + 1, before + 1
        else:
            index[end], place[row], end = row, end, end + 1
            for user in range(first, last):
                end = _unite(
                    used, used_start[users[user, 0]], used_start[users[user, 0] + 1], place, index, low, end
                )
        before, shift, start[row + 1] = low, low - place[index[low]], end
        for user in range(first, last):
            a, slot = used_start[users[user, 0]], users[user, 1]
            for b in range(used_start[users[user, 0] + 1] - a):
                table[_U(slot + b)] = place[_U(used[_U(a + b)])] + shift


@vector_kernel
def scatter(
    blocks: Array,
    map_start: Array,
    map_value: Array,
    local: Array,
    used_start: Array,
    table_start: Array,
    table: Array,
    work: Array,
    data: Array,
) -> None:
    """Add mapᵀ · block · map of every block to the pattern's `data`."""
    size = blocks.shape[1]
    for block in range(len(blocks)):
        width, first = used_start[block + 1] - used_start[block], block * size
        # `work` holds the map as a dense matrix, then the product, both in rows of whole lanes.
        pitch = (width + LANES - 1) // LANES * LANES
        product = size * pitch
        for i in range(0, (size + width) * pitch, LANES):
            store(work, i, zero())
        for i in range(size):
            for a in range(map_start[first + i], map_start[first + i + 1]):
                work[_U(i * pitch + local[_U(a)])] = map_value[_U(a)]
        for i in range(size):
            low, high = map_start[first + i], map_start[first + i + 1]
            for k in range(0, pitch if high > low else 0, LANES):
                row = zero()
                for j in range(size):
                    row = plus(row, blocks[_U(block), _U(i), _U(j)], load(work, j * pitch + k))
                for a in range(low, high):
                    into = product + local[_U(a)] * pitch + k
                    store(work, into, plus(load(work, into), map_value[_U(a)], row))
        for a in range(width):
            slot = table_start[block] + a * width
            for b in range(width):
                data[_U(table[_U(slot + b)])] += work[_U(product + a * pitch + b)]


@vector_kernel
def add_products(blocks: Array, vectors: Array, out: Array) -> None:
    """Add `vectors[n] @ blocks[n]` to `out[n]`."""
    size = blocks.shape[1]
    for n in range(len(blocks)):
        if LANES <= size <= 2 * LANES:
            # Two lanes cover a row. Where they overlap they hold the same sums.
            first, last = load(out, n * size), load(out, (n + 1) * size - LANES)
            for j in range(size):
                row = (n * size + j) * size
                first = plus(first, vectors[n, j], load(blocks, row))
                last = plus(last, vectors[n, j], load(blocks, row + size - LANES))
            store(out, n * size, first)
            store(out, (n + 1) * size - LANES, last)
        else:
            for j in range(size):
                for i in range(size):
                    out[n, i] += vectors[n, j] * blocks[n, j, i]


@vector_kernel
def multiply(transposed: bool, start: Array, index: Array, values: Array, given: Array, out: Array) -> None:
    """Add a CSR matrix, or its transpose, times `given[n]` to `out[n]`."""
    for n in range(len(given)):
        vector, into = given[n], out[n]
        for i in range(len(start) - 1):
            total, factor = 0.0, vector[i] if transposed else 0.0
            if not transposed:
                for a in range(start[i], start[i + 1]):
                    total += values[_U(a)] * vector[_U(index[_U(a)])]
                into[i] += total
            elif factor != 0:
                for a in range(start[i], start[i + 1]):
                    into[_U(index[_U(a)])] += values[_U(a)] * factor


@vector_kernel
def multiply_lanes(start: Array, index: Array, values: Array, given: Array, out: Array) -> None:
    """`out` = a CSR matrix times `given`, whose rows are whole lanes."""
    width = given.shape[1]
    for i in range(len(start) - 1):
        for k in range(0, width, LANES):
            total = zero()
            for a in range(start[i], start[i + 1]):
                total = plus(total, values[_U(a)], load(given, index[_U(a)] * width + k))
            store(out, i * width + k, total)
