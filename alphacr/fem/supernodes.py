"""The structure of a factor without empty slots, for kernels whose lanes hold different matrices."""

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, offsets
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.symbolic import placed, symbolic

#: The most panels that make one supernode.
_WIDEST = 16


class Supernodes:
    """Supernode s holds the columns `first[s]` to `first[s + 1]` and the rows `rows[row_start[s]:…]`.

    Its own rows come first, and its entries lie row by row from `start[s]`. The matrix's entries `source`
    go to `target`.
    """

    def __init__(self, matrix: sparse.csc_array) -> None:
        plan, size = symbolic(matrix), matrix.shape[0]
        #: The matrix's row for each row of the factor.
        self.old = plan.old[plan.used].astype(np.int64)
        rows, tall = plan.rank[plan.rows], np.diff(plan.start)
        # A panel joins the one before it if that has just these rows below its own.
        heads, joins = plan.start[:-1], tall[:-1] == tall[1:] + LANES
        joins = np.append(False, joins & (plan.rows[heads[:-1] + LANES] == plan.rows[heads[1:]]))
        number = np.arange(len(tall))
        leads = (number - np.maximum.accumulate(np.where(joins, 0, number))) % _WIDEST == 0
        kept = np.repeat(leads, tall) & (rows >= 0)
        self.rows, self.row_start = rows[kept], offsets(np.add.reduceat(kept, heads[leads], dtype=np.int64))
        self.first = np.append(self.rows[self.row_start[:-1]], size).astype(np.int64)
        width, height = np.diff(self.first), np.diff(self.row_start)
        self.start, self.owner = offsets(width * height), np.repeat(np.arange(len(width)), width)
        self.tallest, self.largest = int(height.max()), int((width * (height + LANES)).max())
        new = plan.rank[plan.slot]
        self.source, self.target, _ = placed(matrix.indptr, matrix.indices, self.old, new, self.panels)

    @property
    def panels(self) -> tuple[Array, Array, Array, Array]:
        return self.first, self.row_start, self.rows, self.start
