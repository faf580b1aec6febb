"""L D Lᵀ of eight matrices with one pattern, each in its own lane. They lie as `Supernodes` says.

A matrix that is not positive definite spoils only its own lane.
"""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import vector_kernel as kernel
from alphacr.fem.kernels.arithmetic import abreast, widened

_U = np.uint64  # unsigned indices spare numba the test for negative ones


@kernel
def spread(given: Array, out: Array) -> None:
    """The same values in every lane."""
    values = abreast(out)
    for i in range(len(given)):
        values[i] = given[i]


@kernel
def eliminate(
    first: Array, row_start: Array, rows: Array, start: Array, owner: Array, factor: Array, inverse: Array,
    work: Array, local: Array,
) -> None:  # fmt: skip
    """Turn the panels into L, and fill `inverse` with 1 / D."""
    values, per_pivot, scaled = abreast(factor), abreast(inverse), abreast(work)
    for s in range(len(first) - 1):
        width, height = first[s + 1] - first[s], row_start[s + 1] - row_start[s]
        base, mine = start[s], row_start[s]
        for i in range(height):
            row = i * width
            for j in range(min(i + 1, width)):
                total = values[_U(base + row + j)]
                for p in range(j):
                    total -= scaled[_U(row + p)] * values[_U(base + j * width + p)]
                if i == j:
                    per_pivot[first[s] + j] = 1 / total
                else:
                    scaled[_U(row + j)] = total
                    values[_U(base + row + j)] = total * per_pivot[_U(first[s] + j)]
        low = width
        while low < height:
            t = owner[rows[mine + low]]
            high, place, across = low, row_start[t], first[t + 1] - first[t]
            for i in range(low, height):
                while rows[_U(place)] < rows[_U(mine + i)]:
                    place += 1
                local[i] = place - row_start[t]
                high += rows[_U(mine + i)] < first[t + 1]
            # Three rows by three columns at a time. Past the edge, the last one is repeated and not stored.
            for i in range(low, height, 3):
                u, v, w = i * width, min(i + 1, height - 1) * width, min(i + 2, height - 1) * width
                for k in range(low, min(high, i + 3), 3):
                    x, y = base + k * width, base + min(k + 1, high - 1) * width
                    z = base + min(k + 2, high - 1) * width
                    ux = uy = uz = vx = vy = vz = wx = wy = wz = 0.0
                    for p in range(width):
                        a, b, c = values[_U(x + p)], values[_U(y + p)], values[_U(z + p)]
                        d, e, f = scaled[_U(u + p)], scaled[_U(v + p)], scaled[_U(w + p)]
                        ux, uy, uz = ux + d * a, uy + d * b, uz + d * c
                        vx, vy, vz = vx + e * a, vy + e * b, vz + e * c
                        wx, wy, wz = wx + f * a, wy + f * b, wz + f * c
                    for r in range(min(3, height - i)):
                        into = start[t] + local[_U(i + r)] * across
                        values[_U(into + local[_U(k)])] -= ux
                        if k + 1 < high:
                            values[_U(into + local[_U(k + 1)])] -= uy
                        if k + 2 < high:
                            values[_U(into + local[_U(k + 2)])] -= uz
                        ux, uy, uz, vx, vy, vz = vx, vy, vz, wx, wy, wz
            low = high


@kernel
def substitute(
    first: Array, row_start: Array, rows: Array, start: Array, factor: Array, inverse: Array, old: Array,
    loads: Array, work: Array,
) -> None:  # fmt: skip
    """Replace each lane of `loads` by its solution with a `factor` of single floats.

    `old` is the matrix's row for each row of the factor.
    """
    per_pivot, given, x = abreast(inverse), abreast(loads), abreast(work)
    for i in range(len(old)):
        x[i] = given[_U(old[i])]
    for s in range(len(first) - 1):
        own, width = first[s], first[s + 1] - first[s]
        for i in range(1, row_start[s + 1] - row_start[s]):
            row, other = start[s] + i * width, _U(rows[_U(row_start[s] + i)])
            total = x[other]
            for j in range(min(i, width)):
                total -= widened(factor, row + j) * x[_U(own + j)]
            x[other] = total
    for i in range(len(old)):
        x[i] *= per_pivot[i]
    for s in range(len(first) - 2, -1, -1):
        own, width = first[s], first[s + 1] - first[s]
        for i in range(row_start[s + 1] - row_start[s] - 1, 0, -1):
            row, known = start[s] + i * width, x[_U(rows[_U(row_start[s] + i)])]
            for j in range(min(i, width)):
                x[_U(own + j)] -= widened(factor, row + j) * known
    for i in range(len(old)):
        given[_U(old[i])] = x[i]
