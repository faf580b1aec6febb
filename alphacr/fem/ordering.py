"""The order in which to eliminate the vertices of a graph."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from alphacr.arrays import Array
from alphacr.fem.assembly import as_map
from alphacr.fem.kernels import graphs

#: From this many multiplications on, looking for a better order pays.
_HEAVY = 1e10
#: Parts of no more vertices are not cut.
_LEAF = 200


def random_keys(count: int) -> Array:
    """Numbers whose sums tell sets apart. They are the same each time (Steele's SplitMix64)."""
    keys = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        keys = (keys ^ keys >> np.uint64(shift)) * np.uint64(factor)
    return keys.view(np.int64)


class _Elimination:
    """The tree of cliques that `graphs.least_fill` finds. Earlier stages go first."""

    def __init__(self, graph: sparse.csr_array, sizes: Array, stage: Array) -> None:
        count, pointer, room = len(sizes), graph.indptr.astype(np.int32), 4 * graph.nnz
        while True:
            links = np.empty(room, dtype=np.int32)
            links[: graph.nnz], self.weight = graph.indices, sizes.astype(np.int32)
            self.sequence, self.parent, self.behind, self.height, mark = np.full((5, count), -1, np.int32)
            begin, end, outside = pointer[:-1].copy(), pointer[1:].copy(), np.zeros(count, np.int32)
            before = np.arange(count + graphs.SCORES * (int(stage.max()) + 1), dtype=np.int32)
            if graphs.least_fill(
                pointer, links, stage.astype(np.int32), random_keys(count), self.weight, self.sequence,
                self.parent, self.behind, self.height, begin, end, mark, outside, np.zeros(count, np.int64),
                before, before.copy(), np.zeros(4096, np.int32),
            ):  # fmt: skip
                break
            room *= 4
        width, height = (part[self.height >= 0].astype(float) for part in (self.weight, self.height))
        #: About the multiplications and additions of a factorisation.
        self.work = float(((width + height) ** 3 - height**3).sum() / 3)

    def ends(self) -> Array:
        count = len(self.weight)
        width, height, span, root, free, end = np.zeros((6, count + 1), np.int32)
        width[:-1], height[:-1], parent = self.weight, self.height, self.parent.copy()
        parent[parent < 0] = count
        graphs.pack(self.sequence, parent, self.behind.copy(), width, height, span, root, free, end)
        return end[:-1]


def _dissected(graph: sparse.csr_array) -> Array:
    """Nested dissection: each vertex's stage. Two halves go before the layer between them."""
    # scipy 1.13 finds paths with 32-bit indices only.
    graph = as_map(graph)
    waiting, depth = [(np.arange(graph.shape[0]), graph, 0)], np.full(graph.shape[0], -1)
    while waiting:
        part, inner, level = waiting.pop()
        far = 0
        for _ in range(3):
            layer = dijkstra(inner, unweighted=True, indices=far)
            far = int(np.argmax(np.where(np.isfinite(layer), layer, -1)))
        # What cannot be reached lies beyond an empty layer.
        layer = np.minimum(layer, layer[far] + 2).astype(np.int64)
        size = np.bincount(layer)
        before = np.cumsum(size) - size
        smaller = np.minimum(before, len(part) - before - size)
        if smaller.max() < len(part) / 20:
            continue
        cut = np.argmin(np.where(smaller >= 0.6 * smaller.max(), (size + 1) / np.maximum(smaller, 1), np.inf))
        depth[part[layer == cut]] = level
        for half in (np.flatnonzero(layer < cut), np.flatnonzero(layer > cut)):
            if len(half) > _LEAF:
                waiting.append((part[half], inner[half][:, half], level + 1))
    return np.where(depth < 0, 0, depth.max() + 1 - depth)


def order(graph: sparse.csr_array, sizes: Array) -> Array:
    """Each vertex's first slot in the factor. A vertex stands for `sizes` freedoms, and is its own neighbour.

    Taking the least fill at each step suits a hall. A building that is large in all three directions is
    better dissected.
    """
    stage = np.zeros(len(sizes), dtype=np.int64)
    best = _Elimination(graph, sizes, stage)
    if best.work > _HEAVY:
        # Points along members go first in any case, and would only thicken the layers.
        plain = _Elimination(graph, np.ones_like(sizes), stage)
        first = int(np.argmax(plain.height[plain.sequence] > 3))
        light, heavy = np.sort(plain.sequence[:first]), np.sort(plain.sequence[first:])
        chains, chain = connected_components(graph[light][:, light], directed=False)
        joined = graph[heavy][:, light] @ sparse.csr_array(
            (np.ones(first), (np.arange(first), chain)), shape=(first, chains)
        )
        stage[heavy] = _dissected(graph[heavy][:, heavy] + joined @ joined.T)
        best = min(best, _Elimination(graph, sizes, stage), key=lambda found: found.work)
    return best.ends() - sizes
