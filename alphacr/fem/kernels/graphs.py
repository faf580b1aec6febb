"""The order of elimination and the rows of the factor, from the graph of a matrix."""

from typing import Any

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import vector_kernel as kernel
from alphacr.fem.kernels.lanes import LANES

_U: Any = np.uint64  # unsigned indices spare numba the test for negative ones
#: Scores are told apart up to this one.
SCORES = 4096
#: A panel's fixed costs, as a number of rows.
_OVERHEAD = 16.0


@kernel
def sum_keys(pointer: Array, index: Array, keys: Array, sums: Array) -> None:
    for column in range(len(sums)):
        total = 0
        for entry in range(pointer[column], pointer[column + 1]):
            total += keys[_U(index[_U(entry)])]
        sums[column] = total


@kernel
def least_fill(
    pointer: Array, links: Array, stage: Array, keys: Array, weight: Array, sequence: Array, parent: Array,
    behind: Array, height: Array, begin: Array, end: Array, mark: Array, outside: Array, sums: Array,
    before: Array, after: Array, seen: Array,
) -> bool:  # fmt: skip
    """Eliminate, stage by stage, the vertex that promises the least fill. False if `links` is too short.

    This is the quotient graph of Amestoy, Davis and Duff (1996) with the score of Rothberg and Eisenstat
    (1998). An eliminated vertex becomes a clique of weight `height`, and `parent` is the clique that
    absorbs it. A vertex that has become like another joins that `parent`, `behind` its weight so far.
    `sequence` lists all, each before its parent.

    A vertex's neighbours and cliques, or a clique's vertices, are `links[begin:end]`. `before` and `after`
    chain the waiting vertices of one score in a ring, whose head follows the vertices.
    """
    count = len(weight)
    free, done, lowest, p, low = pointer[count], 0, count, count, pointer[count]
    # The first round scores all vertices, as if they were an empty clique's.
    for v in range(count):
        links[free + v] = count - 1 - v
        for a in range(pointer[v], pointer[v + 1]):
            outside[v] += weight[links[a]]
        outside[v] -= weight[v]
    free, size = free + count, 0
    while True:
        for a in range(low, free):
            v = _U(links[_U(a)])
            if parent[v] < 0:
                # The pairs of neighbours that the latest clique has not joined, for each freedom.
                shared = max(size - weight[v], 0)
                score = outside[v] * (outside[v] + 2 * shared) / weight[v]
                ring = count + SCORES * stage[v] + min(int(np.sqrt(score) * 2), SCORES - 1)
                before[v], after[v], lowest = ring, after[_U(ring)], min(lowest, ring)
                before[_U(after[v])] = after[_U(ring)] = v
        if done == count:
            return True
        if free + count > len(links):
            return False
        while after[_U(lowest)] == lowest:
            lowest += 1
        p = after[_U(lowest)]
        after[_U(lowest)], before[_U(after[p])] = after[p], lowest

        # The new clique holds p's neighbours, and the vertices of the cliques that it absorbs.
        low, size, mark[p] = free, 0, p
        for a in range(begin[p], end[p]):
            e, first, last = _U(links[_U(a)]), a, a + 1
            if height[e] >= 0 and parent[e] < 0:
                first, last, parent[e] = begin[e], end[e], p
            for b in range(first, last):
                v = _U(links[_U(b)])
                if parent[v] < 0 and mark[v] != p:
                    mark[v], links[_U(free)] = p, v
                    free, size = free + 1, size + weight[v]
                    after[_U(before[v])], before[_U(after[v])] = after[v], before[v]
        # What other cliques have outside the new one.
        for a in range(low, free):
            v = _U(links[_U(a)])
            for b in range(begin[v], end[v]):
                e = _U(links[_U(b)])
                if height[e] >= 0:
                    outside[e] = (outside[e] if mark[e] == p else height[e]) - weight[v]
                    mark[e] = p
        for a in range(low, free):
            v = _U(links[_U(a)])
            kept, beyond, total = begin[v], 0, 0
            for b in range(begin[v], end[v]):
                e = _U(links[_U(b)])
                if parent[e] < 0 and (height[e] >= 0 or mark[e] != p):
                    links[_U(kept)], total = e, total + keys[e]
                    kept, beyond = kept + 1, beyond + (outside[e] if height[e] >= 0 else weight[e])
            links[_U(kept)], end[v], outside[v], sums[v] = p, kept + 1, beyond, total
            like = seen[_U(total & (len(seen) - 1))]
            if beyond == 0:
                like, size = p, size - weight[v]
            elif (
                like == v or mark[like] != p or sums[like] != total or parent[like] >= 0 or height[like] >= 0
            ):
                seen[_U(total & (len(seen) - 1))] = v
                continue
            parent[v], behind[v], sequence[done] = like, weight[like], v
            weight[like], stage[like], done = weight[like] + weight[v], min(stage[like], stage[v]), done + 1
        begin[p], end[p], height[p], sequence[done] = low, free, size, p
        done += 1


@kernel
def pack(
    sequence: Array, parent: Array, behind: Array, width: Array, height: Array, span: Array, root: Array,
    free: Array, end: Array,
) -> None:  # fmt: skip
    """Give each vertex the slots before `end`: in whole panels for each clique, and subtree by subtree.

    A clique first joins its parent where that saves work. The last vertex is the parent of all roots.
    """
    top = len(sequence)
    for v in sequence:
        p = parent[v]
        if behind[v] < 0:
            gain = 0.0
            for i in range(0, width[v], LANES):
                gain += (height[v] + i + _OVERHEAD) ** 2
            for i in range(width[p] + -width[p] % LANES, width[p] + width[v], LANES):
                gain -= (height[p] + i + _OVERHEAD) ** 2
            # Lone freedoms, such as an element's bubble, do best to share a panel.
            if p < top and (gain >= 0 or (width[v] <= 2 and span[v] == 0)):
                behind[v] = width[p]
                width[p] += width[v]
            else:
                span[v] += width[v] + -width[v] % LANES
            span[p] += span[v]
    root[top], free[top] = top, span[top]
    for i in range(top - 1, -1, -1):
        v = sequence[i]
        above = root[parent[v]]
        if behind[v] >= 0:
            root[v], end[v] = above, end[parent[v]] - behind[v]
        else:
            root[v], end[v] = v, free[above]
            free[v] = end[v] - width[v] - -width[v] % LANES
            free[above] -= span[v]


@kernel
def trace_rows(
    pointer: Array, panel: Array, vertex: Array, parent: Array, reached: Array, latest: Array, filled: Array,
    rows: Array, first_update: Array, updates: Array,
) -> None:  # fmt: skip
    """Append each slot to the panels in which it has a row, at `filled`. With no `rows`, only count.

    They lie on the paths up the tree from the panels of its `vertex`'s neighbours. An update is a panel,
    its first row in a later one, and as bits the lanes of that one in which it has rows.
    """
    count, writing = 0, len(rows) > 0
    for t in range(len(parent)):
        for slot in range(LANES * t, LANES * (t + 1)):
            if writing:
                rows[_U(filled[t])] = slot
            filled[t] += 1
            v = vertex[_U(slot)]
            if v < 0:
                continue
            for a in range(pointer[_U(v)], pointer[_U(v + 1)]):
                s = panel[_U(a)]
                while s < t and reached[_U(s)] != slot:
                    here = _U(s)
                    if reached[here] < LANES * t:
                        latest[here], parent[here], count = count, min(parent[here], t), count + 1
                        if writing:
                            updates[_U(count - 1), 0], updates[_U(count - 1), 1] = s, filled[here]
                    if writing:
                        rows[_U(filled[here])] = slot
                        updates[_U(latest[here]), 2] |= 1 << (slot - LANES * t)
                    reached[here], s = slot, parent[here]
                    filled[here] += 1
        first_update[t + 1] = count


@kernel
def place_entries(
    pointer: Array, index: Array, old: Array, new: Array, first: Array, row_start: Array, rows: Array,
    start: Array, source: Array, target: Array, first_entry: Array, local: Array,
) -> None:  # fmt: skip
    """List where each entry of the matrix's lower triangle goes. The lists need one place to spare."""
    count = 0
    for s in range(len(first) - 1):
        for i in range(row_start[s], row_start[s + 1]):
            local[_U(rows[_U(i)])] = start[s] + (i - row_start[s]) * (first[s + 1] - first[s]) - first[s]
        for column in range(first[s], first[s + 1]):
            if old[_U(column)] >= 0:
                for entry in range(pointer[_U(old[_U(column)])], pointer[_U(old[_U(column)] + 1)]):
                    row = new[_U(index[_U(entry)])]
                    source[_U(count)], target[_U(count)] = entry, local[_U(row)] + column
                    count = min(count + (row >= column), len(source) - 1)
        first_entry[s + 1] = count
