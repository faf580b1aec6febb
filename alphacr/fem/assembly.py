"""Sparse matrices from families of small dense blocks."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, offsets
from alphacr.fem.kernels import csr
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.kernels.scatter import find_pattern, find_used, multiply, scatter


class Map(sparse.csr_array):
    """A sparse matrix that is quick with dense vectors. scipy spends more on preparing `x @ A` than on it."""

    def each(self, vectors: Array) -> Array:
        """The matrix times the vector, or times each row."""
        return self._product(False, vectors)

    def __matmul__(self, other: Any) -> Any:
        quick = type(other) is np.ndarray and other.ndim == 1 and self.ndim == 2
        return self._product(False, other) if quick else super().__matmul__(other)

    def __rmatmul__(self, other: Any) -> Any:
        quick = type(other) is np.ndarray and self.ndim == 2
        return self._product(True, other) if quick else super().__rmatmul__(other)

    def _product(self, transposed: bool, vectors: Array) -> Array:
        taken, made = self.shape if transposed else self.shape[::-1]
        if vectors.shape[-1] != taken:
            raise ValueError(f"{vectors.shape[-1]} numbers do not fit a map from {taken}")
        count = math.prod(vectors.shape[:-1])
        given, out = np.ascontiguousarray(vectors, float).reshape(count, taken), np.zeros((count, made))
        multiply(transposed, *_arrays(self), given if given.flags.writeable else given.copy(), out)
        return out.reshape(*vectors.shape[:-1], made)


def _arrays(matrix: sparse.csr_array) -> tuple[Array, Array, Array]:
    start, index = matrix.indptr.astype(np.int32, copy=False), matrix.indices.astype(np.int32, copy=False)
    return start, index, matrix.data.astype(float, copy=False)


def as_map(matrix: sparse.sparray) -> Map:
    found = Map(matrix)
    found.indptr, found.indices = (
        part.astype(np.int32, copy=False) for part in (found.indptr, found.indices)
    )
    return found


def tidy(matrix: sparse.sparray) -> Map:
    """With sorted indices, and without the rounding dust of rotations."""
    found = as_map(matrix)
    found.sum_duplicates()
    found.data[np.abs(found.data) < csr.DUST] = 0
    found.eliminate_zeros()
    return found


def written(kernel: Callable[..., None], given: tuple[Any, ...], shape: tuple[int, int], most: int) -> Map:
    """The matrix that a kernel of `kernels.csr` writes, which has at `most` so many entries."""
    if most >= 2**31 - 1:
        raise MemoryError(f"a matrix of {most} entries is too large")
    start, index, values = np.zeros(shape[0] + 1, np.int32), np.empty(most + 1, np.int32), np.empty(most + 1)
    if most:
        kernel(*given, start, index, values)
    return Map((values[: start[-1]], index[: start[-1]], start), shape=shape)


def from_blocks(blocks: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Map:
    """The matrix with `blocks[n, i, j]` at (`rows[n, i]`, `columns[n, j]`). Blocks that meet add up."""
    if not blocks.size:
        return written(csr.sparse_product, (), shape, 0)
    if min(rows.min(), columns.min()) < 0 or rows.max() >= shape[0] or columns.max() >= shape[1]:
        raise ValueError(f"a block lies outside a matrix of {shape}")
    # It is the blocks' rows, stacked, times the matrix that says where each of them goes.
    rows, width = np.full(blocks.shape[:2], rows, np.int64).ravel(), blocks.shape[2]
    index = np.full(blocks.shape, columns[:, None], np.int32).ravel()
    values = np.require(blocks, float, ["C", "W"]).ravel()
    piled = np.arange(0, blocks.size + 1, width, dtype=np.int32), index, values
    order = np.argsort(rows * shape[1] + index[::width], kind="stable").astype(np.int32)
    going = offsets(np.bincount(rows, minlength=shape[0])).astype(np.int32), order, np.ones(len(order))
    return written(csr.sparse_product, (*going, *piled, 0.0), shape, blocks.size)


def from_entries(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Map:
    return from_blocks(values[:, None, None], rows[:, None], columns[:, None], shape)


def picking(columns: Array, width: int) -> Map:
    """The rows of the identity that `columns` names; −1 gives an empty row."""
    index = columns[columns >= 0].astype(np.int32)
    start = np.zeros(columns.size + 1, np.int32)
    np.cumsum(columns >= 0, out=start[1:])
    return Map((np.ones(len(index)), index, start), shape=(columns.size, width))


def product(left: sparse.csr_array, right: sparse.csr_array) -> Map:
    """`tidy(left @ right)`, for short rows."""
    if left.shape[1] != right.shape[0]:
        raise ValueError(f"matrices of {left.shape} and {right.shape} do not fit")
    most = int(np.diff(right.indptr).take(left.indices).sum()) if left.nnz else 0
    given = (*_arrays(left), *_arrays(right), csr.DUST)
    return written(csr.sparse_product, given, (left.shape[0], right.shape[1]), most)


def stacked(upper: sparse.csr_array, lower: sparse.csr_array) -> Map:
    """`sparse.vstack`, without its set-up."""
    start = np.concatenate([upper.indptr, upper.nnz + lower.indptr[1:]])
    parts = np.concatenate([upper.data, lower.data]), np.concatenate([upper.indices, lower.indices]), start
    return Map(parts, shape=(len(start) - 1, upper.shape[1]))


def rows_of(matrix: sparse.csr_array, rows: Array) -> Map:
    """`matrix[rows]`, without scipy's set-up."""
    first = matrix.indptr[rows]
    counts = matrix.indptr[rows + 1] - first
    start = offsets(counts)
    entries = np.arange(start[-1]) + np.repeat(first - start[:-1], counts)
    parts = matrix.data[entries], matrix.indices[entries], start.astype(np.int32)
    return Map(parts, shape=(len(rows), matrix.shape[1]))


def _used(size: int, rows: sparse.csr_array) -> tuple[Array, Array, tuple[Array, ...]]:
    """How many freedoms each block uses, which ones, and the map with its columns counted among them."""
    start, (_, index, values) = rows.indptr.astype(np.int64), _arrays(rows)
    used_start = np.zeros(rows.shape[0] // size + 1, np.int64)
    used, local = np.empty(len(index), np.int32), np.empty(len(index), np.int32)
    find_used(size, start, index, np.full(rows.shape[1], -1), used_start, used, local)
    return np.diff(used_start), used[: used_start[-1]], (start, values, local, used_start)


class Assembler:
    """Each family is a block size, and a map from the freedoms to the stacked rows of its blocks."""

    def __init__(self, families: Mapping[str, tuple[int, sparse.csr_array]], count: int) -> None:
        self.count = count
        widths, freedoms, maps = zip(*(_used(*family) for family in families.values()), strict=True)
        width, used = np.concatenate(widths), np.concatenate(freedoms)
        table_start, user_start = offsets(width**2), offsets(np.bincount(used, minlength=count))
        self.start, table = np.zeros(count + 1, np.int32), np.empty(table_start[-1], np.int32)
        index, users = np.empty(len(table) + count, np.int32), np.empty((len(used), 2), np.int64)
        place = np.minimum(user_start - len(used), -1)
        find_pattern(offsets(width), used, table_start, user_start, users, place, self.start, index, table)
        self.index = index[: self.start[-1]].copy()
        #: The most freedoms that one block uses.
        self.widest = int(width.max(initial=0))
        widest = self.widest + LANES
        self._work = (max(size for size, _ in families.values()) + widest) * widest
        self._plans = {}
        for name, own, local_map in zip(families, widths, maps, strict=True):
            places = offsets(own**2)
            self._plans[name], table = (*local_map, places, table[: places[-1]]), table[places[-1] :]

    def plans_into(self, place: Array) -> dict[str, tuple[Array, ...]]:
        """By family: how its blocks add up in an array that has entry i of the pattern at `place[i]`."""
        return {name: (*plan[:-1], place[plan[-1]]) for name, plan in self._plans.items()}

    def data(self, **blocks: Array) -> Array:
        """The pattern's entries for the blocks of the named families."""
        data, work = np.zeros(len(self.index)), np.empty(self._work)
        for name, family in blocks.items():
            scatter(np.ascontiguousarray(family), *self._plans[name], work, data)  # type: ignore[call-arg]
        return data

    def matrix(self, data: Array) -> sparse.csc_array:
        return sparse.csc_array((data, self.index, self.start), shape=(self.count, self.count))
