"""Exact elimination of linear constraints."""

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, Bools, Ints, offsets
from alphacr.fem.assembly import Map, from_entries
from alphacr.fem.kernels.csr import DUST


def components(count: int, a: Array, b: Array) -> Ints:
    """For each vertex, the least one that the edges from `a` to `b` connect it with."""
    label = np.arange(count)
    while len(a):
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while np.any((above := label[label]) != label):
            label = above
        a, b = label[a], label[b]
        a, b = a[a != b], b[a != b]
    return label


def eliminate(rows: sparse.csr_array, alive: Bools) -> tuple[Map, Map, Ints]:
    """Solve `rows @ q = g` as `q = basis @ u + particular @ g`; also give the q that each u is.

    `particular.T` turns a residual into the constraints' forces. A row that repeats earlier ones
    carries none. Freedoms that are not `alive` stay zero.
    """
    count, size = rows.shape
    live = alive[rows.indices] & (np.abs(rows.data) >= DUST)
    entry_row, entry_value = np.repeat(np.arange(count), np.diff(rows.indptr))[live], rows.data[live]
    touched, entry_column = np.unique(rows.indices[live], return_inverse=True)
    label = components(count + len(touched), entry_row, count + entry_column)
    (row_count, row_list, row_rank), (column_count, column_list, column_rank) = (
        _by_group(part, count) for part in (label[:count], label[count:])
    )
    row_start, column_start = offsets(row_count), offsets(column_count)
    free = alive.copy()
    none = (np.zeros(0), np.zeros(0, np.int64), np.zeros(0, np.int64))
    dependent, particular = [none], [none]
    # Constraints come in many small groups of few shapes, so each shape is reduced as one batch.
    form = np.where(column_count > 0, row_count * (size + 1) + column_count, 0)
    for code in np.unique(form[form > 0]):
        height, width = divmod(int(code), size + 1)
        batch = np.flatnonzero(form == code)
        mine = form[label[entry_row]] == code
        row, column = entry_row[mine], entry_column[mine]
        matrix = np.zeros((len(batch), height, width + height))
        matrix[np.searchsorted(batch, label[row]), row_rank[row], column_rank[column]] = entry_value[mine]
        matrix[:, :, width:] = np.eye(height)
        columns = touched[column_list[column_start[batch, None] + np.arange(width)]]
        pivot, independent = _reduce(matrix, width)
        slaves = columns[np.arange(len(batch))[:, None], pivot]
        free[slaves[independent]] = False
        sources = row_list[row_start[batch, None] + np.arange(height)]
        dependent.append(_entries(-matrix[:, :, :width], slaves, columns))
        particular.append(_entries(matrix[:, :, width:], slaves, sources))
    kept = np.flatnonzero(free)
    value, slave, master = map(np.concatenate, zip(*dependent, (np.ones(len(kept)), kept, kept), strict=True))
    stays = free[master]
    basis = from_entries(value[stays], slave[stays], kept.searchsorted(master[stays]), (size, len(kept)))
    value, slave, source = map(np.concatenate, zip(*particular, strict=True))
    return basis, from_entries(value, slave, source, (size, count)), kept


def _entries(blocks: Array, rows: Array, columns: Array) -> tuple[Array, Array, Array]:
    n, i, j = np.nonzero(np.abs(blocks) >= DUST)
    return blocks[n, i, j], rows[n, i], columns[n, j]


def _by_group(label: Array, groups: int) -> tuple[Array, Array, Array]:
    counts, order = np.bincount(label, minlength=groups), np.argsort(label, kind="stable")
    rank = np.empty(len(label), dtype=np.int64)
    rank[order] = np.arange(len(label)) - offsets(counts)[label[order]]
    return counts, order, rank


def _reduce(matrix: Array, width: int) -> tuple[Array, Array]:
    """Gauss-Jordan on a batch, in place and in row order. Gives the pivots and the rows that have one."""
    batch, height = np.arange(len(matrix)), matrix.shape[1]
    pivot, independent = (
        np.zeros((len(matrix), height), dtype=np.int64),
        np.zeros((len(matrix), height), bool),
    )
    # A member's own freedoms come last. Preferring them keeps a restraint within its member.
    preference = 1 + 1e-6 * np.arange(width)
    for i in range(height):
        pivot[:, i] = np.argmax(np.abs(matrix[:, i, :width]) * preference, axis=1)
        value = matrix[batch, i, pivot[:, i]]
        independent[:, i] = np.abs(value) > 1e-8
        row = matrix[:, i] * np.divide(1, value, out=np.zeros(len(value)), where=independent[:, i])[:, None]
        matrix -= matrix[batch, :, pivot[:, i]][:, :, None] * row[:, None, :]
        matrix[:, i] = row
    return pivot, independent
