"""Factorisation of a symmetric sparse matrix, with its inertia.

Stability needs thousands of factorisations of one pattern, with their pivots, and many right-hand sides
at once. No library with a permissive licence does all of that quickly; docs/performance.md compares.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, offsets
from alphacr.fem import threads
from alphacr.fem.kernels import ldl
from alphacr.fem.kernels.lanes import aligned
from alphacr.fem.symbolic import Symbolic, symbolic

#: So many updates of a row take as long as several hand-overs to a thread.
_WORTH_A_THREAD = 50_000


class SingularMatrix(ArithmeticError):
    """A pivot is exactly zero, or is negative where none may be."""


def _eliminate_together(
    plan: Symbolic, eliminate: Callable[[int, int, int, Array], None], local: Array
) -> int:
    """Where there is much to do, each thread takes a batch as far as the finished panels allow.

    Every sum keeps its order, so the threads change no digit. Returns how many panels are finished.
    """
    from concurrent.futures import ThreadPoolExecutor

    count, done, step = len(plan.start) - 1, 0, len(local) * plan.batch
    rows = offsets(plan.start[plan.updates[:, 0] + 1] - plan.updates[:, 1])
    work = np.diff(rows[plan.first_update[np.append(np.arange(0, count, step), count)]])
    with ThreadPoolExecutor(len(local) - 1) as pool:
        for low in (step * np.flatnonzero(work > _WORTH_A_THREAD * len(local))).tolist():
            eliminate(done, low, count, local[0])
            done, firsts = low, range(low, low + step, plan.batch)
            parts = [
                (first, min(first + plan.batch, count), low, own)
                for first, own in zip(firsts, local, strict=True)
            ]
            others = [pool.submit(eliminate, *part) for part in parts[1:]]
            eliminate(*parts[0])
            for other in others:
                other.result()
    return done


class Factor:
    """L D Lᵀ without pivoting. The matrix must hold its diagonal and both triangles."""

    def __init__(self, matrix: sparse.csc_array, definite: bool = False) -> None:
        self.size = matrix.shape[0]
        self.pivots = self._diagonal = np.zeros(0)
        if self.size == 0:
            return
        self._plan = plan = symbolic(matrix)
        self._values, self._diagonal = aligned(len(plan.rows) + 1).ravel(), np.empty(len(plan.old))
        count = len(plan.start) - 1
        given = (
            np.require(matrix.data, float, ["C", "W"]), *plan.entries, plan.used, plan.start, plan.rows,
            plan.first_update, plan.updates, 0.0 if definite else -np.inf, self._values, self._diagonal,
            np.full(count, -1),
        )  # fmt: skip

        def eliminate(low: int, high: int, known: int, local: Array) -> None:
            if not ldl.eliminate(low, high, known, *given, local):
                raise SingularMatrix

        helpers = threads.idle() if plan.batch > 1 else 0
        local = np.empty((1 + helpers, plan.batch, len(plan.old)), dtype=np.int32)
        done = _eliminate_together(plan, eliminate, local) if helpers else 0
        eliminate(done, count, count, local[0])
        self.pivots = self._diagonal[plan.used]

    @property
    def negative(self) -> int:
        """The number of negative eigenvalues: the Sturm count."""
        return int(np.count_nonzero(~(self.pivots > 0)))

    def solve(self, loads: Array) -> Array:
        """The solution for one vector, or for each column."""
        return self._substitute(loads, True, True, self._inverse, loads.flags.f_contiguous)

    def lower(self, loads: Array) -> Array:
        """C⁻¹ of each column, for a positive definite matrix C Cᵀ. Its columns are contiguous."""
        return self._substitute(loads, True, False, self._inverse_root, True)

    def upper(self, columns: Array) -> Array:
        """C⁻ᵀ of each column. Its rows are contiguous."""
        return self._substitute(columns, False, True, self._inverse_root, False)

    def sweep(self, blocks: Array, forward: bool) -> Array:
        """`lower` if `forward`, or else `upper`, in place: for blocks whose rows are the factor's slots."""
        plan = self._plan
        for block in blocks:
            flat, none = block.reshape(-1), plan.old[:0]
            ldl.substitute(
                forward, not forward, plan.start, plan.rows, self._values, self._inverse_root,
                flat, none, 0, 0, flat, none, 0, 0, 1, flat,
            )  # fmt: skip
        return blocks

    def _substitute(
        self, given: Array, forward: bool, backward: bool, scale: Array, by_column: bool
    ) -> Array:
        if len(given) != self.size:
            raise ValueError(f"{len(given)} rows do not fit a factor of {self.size}")
        if not given.size:
            return np.zeros(given.shape)
        flat = np.require(given.ravel("F" if given.flags.f_contiguous else "C"), float, "W")
        plan, out, many = self._plan, np.empty(given.size), given.size // self.size
        steps = {True: (1, self.size), False: (many, 1)}
        ldl.substitute(
            forward, backward, plan.start, plan.rows, self._values, scale,
            flat, plan.old if forward else plan.rank, *steps[given.flags.f_contiguous],
            out, plan.old if backward else plan.rank, *steps[by_column], many, aligned(len(plan.old)).ravel(),
        )  # fmt: skip
        return out.reshape(given.shape, order="F" if by_column else "C")

    @cached_property
    def _inverse(self) -> Array:
        return 1 / self._diagonal

    @cached_property
    def _inverse_root(self) -> Array:
        return 1 / np.sqrt(np.abs(self._diagonal))


def definite_factor(matrix: sparse.csc_array) -> Factor | None:
    """The factor if the matrix is positive definite."""
    try:
        return Factor(matrix, definite=True)
    except SingularMatrix:
        return None
