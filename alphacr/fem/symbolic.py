"""The order and the structure of a factor, worked out once for a pattern."""

import weakref

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, offsets, ragged_range
from alphacr.fem.kernels import graphs
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.ordering import order, random_keys

#: With panels of this many rows, on average over the work, the factor outgrows the processor's cache.
_TALL = 500
_BATCH = 8


def _grouped(pointer: Array, index: Array) -> tuple[Array, sparse.csr_array]:
    """Each freedom's group, and the graph of the groups."""
    size = len(pointer) - 1
    sums = np.empty(size, dtype=np.int64)
    graphs.sum_keys(pointer, index, random_keys(size), sums)
    # Most freedoms are like the one before them, and need no sorting.
    differs = np.append(True, sums[1:] != sums[:-1])
    runs = np.flatnonzero(differs)
    by_sum = np.argsort(sums[runs])
    fresh = np.append(True, np.diff(sums[runs[by_sum]]) != 0)
    leader = np.empty_like(runs)
    leader[by_sum] = np.minimum.reduceat(by_sum, np.flatnonzero(fresh))[np.cumsum(fresh) - 1]
    # Numbered as they came, which breaks the ordering's ties better than chance does.
    leads = leader == np.arange(len(runs))
    group, sample = (np.cumsum(leads) - 1)[leader][np.cumsum(differs) - 1], runs[leads]
    count = len(sample)
    pattern = sparse.csr_array((np.ones(len(index), bool), index, pointer), (size, size))
    member = sparse.csr_array(
        (np.ones(size, bool), group.astype(np.int32), np.arange(size + 1, dtype=np.int32)), (size, count)
    )
    return group, pattern[sample] @ member


def placed(
    pointer: Array, index: Array, old: Array, new: Array, panels: tuple[Array, Array, Array, Array]
) -> tuple[Array, Array, Array]:
    """The entries of a matrix's lower triangle, their places in the panels, and each panel's first entry.

    The panels are given by their first columns, their first rows, all rows, and their first places.
    """
    source, start = np.empty((len(index) + len(new)) // 2 + 1, dtype=np.int32), panels[-1]
    target = np.empty(len(source), dtype=np.int32 if start[-1] < 2**31 else np.int64)
    first_entry, local = np.zeros(len(start), dtype=np.int64), np.zeros(len(old), dtype=np.int64)
    pointer, index, old, new = (part.astype(np.int32, copy=False) for part in (pointer, index, old, new))
    graphs.place_entries(pointer, index, old, new, *panels, source, target, first_entry, local)
    return source[: first_entry[-1]], target[: first_entry[-1]], first_entry


class Symbolic:
    """Freedoms with the same neighbours, such as a node's, are ordered as one: a far smaller graph.

    kernels/ldl.py describes the panels.
    """

    def __init__(self, pointer: Array, index: Array) -> None:
        group, graph = _grouped(pointer.astype(np.int32, copy=False), index.astype(np.int32, copy=False))
        sizes = np.bincount(group)
        first = order(graph, sizes)
        vertex, rank = ragged_range(sizes)
        #: Each unknown's slot.
        self.slot = np.empty(len(group), dtype=np.int32)
        self.slot[np.argsort(group, kind="stable")] = first[vertex] + rank
        #: Each slot's unknown, and its place among the slots that have one; or -1.
        self.old, self.rank = np.full((2, int(self.slot.max()) + 1), -1, dtype=np.int32)
        self.old[self.slot] = np.arange(len(group))
        self.used = self.old >= 0
        self.rank[self.used] = np.arange(len(group))
        self._trace(graph, first // LANES, np.where(self.used, group[self.old], -1))
        panels = LANES * np.arange(len(self.start)), self.start, self.rows, LANES * self.start
        self.entries = placed(pointer, index, self.old, self.slot, panels)
        tall = np.diff(self.start).astype(float)
        #: So many panels are updated together, and share each reading of an earlier one.
        self.batch = _BATCH if tall @ tall > _TALL * tall.sum() else 1
        if self.batch > 1:
            source, first = self.updates[:, 0], self.updates[:, 1]
            batch = (self.rows[first] // (LANES * _BATCH)).astype(np.int64)
            self.updates: Array = self.updates[np.argsort(batch * len(tall) + source, kind="stable")]

    def _trace(self, graph: sparse.csr_array, panel: Array, vertex: Array) -> None:
        count = len(vertex) // LANES
        pointer, panel, vertex = [
            part.astype(np.int32) for part in (graph.indptr, panel[graph.indices], vertex)
        ]
        parent, filled = np.full(count, count, dtype=np.int32), np.zeros(count, dtype=np.int64)
        self.first_update = np.zeros(count + 1, dtype=np.int64)

        def trace(filled: Array, rows: int, updates: int) -> None:
            self.rows, self.updates = np.empty(rows, dtype=np.int32), np.zeros((updates, 3), dtype=np.int32)
            reached, latest = np.full((2, count), -1, dtype=np.int32)
            found = self.rows, self.first_update, self.updates
            graphs.trace_rows(pointer, panel, vertex, parent, reached, latest, filled, *found)

        trace(filled, 0, 0)
        self.start = offsets(filled)
        trace(self.start[:-1].copy(), self.start[-1], self.first_update[-1])


_known: dict[tuple[int, int], Symbolic] = {}


def symbolic(matrix: sparse.csc_array) -> Symbolic:
    """Shared by all matrices that use the same index array, for as long as that array lives."""
    index = matrix.indices if matrix.indices.base is None else matrix.indices.base
    key = id(index), matrix.nnz
    if key not in _known:
        _known[key] = Symbolic(matrix.indptr, matrix.indices)
        weakref.finalize(index, _known.pop, key, None)
    return _known[key]
