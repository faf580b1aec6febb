"""L D Lᵀ in panels of LANES columns, so that each row of a panel is one vector.

Panel s holds the slots from `LANES * s`. A slot is an unknown, or else empty and has a pivot of 1. The
panel's rows are `start[s]` to `start[s + 1]`; row i is that of slot `rows[i]`, and lies in `values` at
`LANES * i`. The panel's own slots come first, as the tile that `factor_tile` leaves.
"""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import vector_kernel as kernel
from alphacr.fem.kernels.lanes import LANES, load, store, zero
from alphacr.fem.kernels.tiles import (
    divided,
    factor_tile,
    less_outer,
    less_product,
    load_tile,
    picked_columns,
    solved_backward,
    solved_forward,
    store_tile,
    times,
)

_U = np.uint64  # unsigned indices spare numba the test for negative ones
_TILE = LANES * LANES


@kernel
def eliminate(
    low: int, high: int, known: int, data: Array, source: Array, target: Array, first_entry: Array,
    used: Array, start: Array, rows: Array, first_update: Array, updates: Array, least: float,
    values: Array, pivots: Array, progress: Array, local: Array,
) -> bool:  # fmt: skip
    """Factor the panels `low` to `high`. False at the first pivot that is 0 or not above `least`.

    They go in batches of `len(local)`; `local[k, slot]` is a row of the batch's panel k. A batch takes only
    the updates from panels before `known`, and a later call goes on from its `progress`. `values` needs a
    row to spare.
    """
    for batch in range(low, high, len(local)):
        stop = min(batch + len(local), high)
        for t in range(batch, stop):
            for i in range(start[t], start[t + 1]):
                local[_U(t - batch), _U(rows[_U(i)])] = i
            if progress[batch] < 0:
                for i in range(start[t], start[t + 1]):
                    store(values, LANES * i, zero())
                for lane in range(LANES):
                    values[_U(LANES * (start[t] + lane) + lane)] = not used[_U(LANES * t + lane)]
                for entry in range(first_entry[t], first_entry[t + 1]):
                    values[_U(target[_U(entry)])] = data[_U(source[_U(entry)])]
        u = max(progress[batch], first_update[batch])
        for t in range(batch, stop):
            while u < first_update[stop] and updates[_U(u), 0] < min(t, known):
                s, first = updates[_U(u), 0], updates[_U(u), 1]
                tile = times(pivots, LANES * s, picked_columns(values, LANES * first, updates[_U(u), 2]))
                k, u = _U(rows[_U(first)] // LANES - batch), u + 1
                for i in range(first, start[_U(s + 1)]):
                    into = LANES * local[k, _U(rows[_U(i)])]
                    store(values, into, less_product(load(values, into), values, LANES * i, tile))
            if t >= known:
                break
            inverse = factor_tile(values, LANES * start[t], pivots, LANES * t)
            for i in range(LANES * t, LANES * (t + 1)):
                if pivots[_U(i)] == 0 or not pivots[_U(i)] > least:
                    return False
            tile = load_tile(values, LANES * start[t])
            for i in range(start[t] + LANES, start[t + 1]):
                store(values, LANES * i, divided(load(values, LANES * i), tile, inverse))
        progress[batch] = u
    return True


@kernel
def substitute(
    forward: bool, backward: bool, start: Array, rows: Array, values: Array, scale: Array,
    given: Array, source: Array, given_row: int, given_column: int,
    out: Array, target: Array, out_row: int, out_column: int, many: int, x: Array,
) -> None:  # fmt: skip
    """`out` = L⁻ᵀ · scale · L⁻¹ · `given`, or one half of that, for LANES right-hand sides at a time.

    Both are flat, with the given steps by row and by column. `source` and `target` name each slot's row
    in them, or -1. Without these, the work is done on `x` as it is.
    """
    count = len(start) - 1
    for column in range(0, many, LANES):
        used = min(LANES, many - column)
        for i in range(len(source)):
            place = source[_U(i)] * given_row + column * given_column
            if source[_U(i)] >= 0 and used == LANES and given_column == 1:
                store(x, LANES * i, load(given, place))
            else:
                store(x, LANES * i, zero())
                for k in range(used if source[_U(i)] >= 0 else 0):
                    x[_U(LANES * i + k)] = given[_U(place + k * given_column)]
        for s in range(count):
            tile = load_tile(x, _TILE * s)
            if forward:
                tile = solved_forward(values, LANES * start[s], tile)
                for i in range(start[s] + LANES, start[s + 1]):
                    into = LANES * rows[_U(i)]
                    store(x, into, less_product(load(x, into), values, LANES * i, tile))
            store_tile(x, _TILE * s, times(scale, LANES * s, tile))
        for s in range(count - 1, -1 if backward else count, -1):
            tile = load_tile(x, _TILE * s)
            for i in range(start[s + 1] - 1, start[s] + LANES - 1, -1):
                tile = less_outer(tile, values, LANES * i, load(x, LANES * rows[_U(i)]))
            store_tile(x, _TILE * s, solved_backward(values, LANES * start[s], tile))
        for i in range(len(target)):
            place = target[_U(i)] * out_row + column * out_column
            if target[_U(i)] >= 0 and used == LANES and out_column == 1:
                store(out, place, load(x, LANES * i))
            else:
                for k in range(used if target[_U(i)] >= 0 else 0):
                    out[_U(place + k * out_column)] = x[_U(LANES * i + k)]
