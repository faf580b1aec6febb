"""The search through the whole model's modes, from the lowest up, for each member's first."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.fem import meshing, threads
from alphacr.fem.eigen import Spectrum
from alphacr.fem.geometric import Terms
from alphacr.fem.mesh import Mesh
from alphacr.fem.modes import MOST_REFINEMENTS
from alphacr.fem.stability import Shares, Stability
from alphacr.fem.states import States

IN_PLANE, OUT_OF_PLANE, TORSIONAL = range(3)
#: The depth of a search that has nothing more to find.
ALL_MODES = 10**9
#: A mode is a member's once the member's shares of it and of all lower modes add up to this…
_OWN_SHARE = 0.05
#: …or once its share is this part of the largest member's.
_OF_LEADER = 0.1


def by_direction(shares: Array) -> Array:
    """From shares by kind of strain to in-plane, out-of-plane (with twist) and mainly torsional ones."""
    _, lateral, in_plane, twist = np.moveaxis(shares, -1, 0)
    return np.stack([in_plane, lateral + twist, np.where(twist > lateral, twist, 0)], axis=-1)


def owners(shares: Shares) -> Bools:
    """`[mode, member, direction]`: whether the mode counts as that member's.

    A share is of the strain energy, or of the driving work if that is more: a leaning column bends
    nowhere. Adding over modes makes the answer independent of how equal modes happen to be mixed.
    """
    share = by_direction(np.maximum(shares.energy, shares.work))
    leader = share.max(axis=(1, 2), keepdims=True, initial=1e-3)
    return (np.cumsum(share, axis=0) >= _OWN_SHARE) | (share >= _OF_LEADER * leader)


class _Outcome(NamedTuple):
    """Of one combination on one mesh."""

    factors: Array
    reached: Bools
    depth: int
    lowest: float
    #: How to cut the elements, if the mesh will not do.
    parts: Array | None


class Search:
    """`factors[combination, member, direction]` is the first own mode where `reached`, else a proven bound.

    Factors are lowered by their estimated mesh error, so that they are never too high.
    """

    def __init__(self, mesh: Mesh, solve: Callable[[Mesh], States], terms: Terms, members: Bools) -> None:
        self.solve, self.terms, self.members = solve, terms, members
        self.states = solve(mesh)
        self.factors = np.zeros((len(self.states), len(members), 3))
        self.reached = np.zeros(self.factors.shape, bool)
        #: Per combination: the number of modes found, and the lowest factor.
        self.depth, self.lowest = (
            np.zeros(len(self.states), dtype=np.int64),
            np.full(len(self.states), np.inf),
        )
        #: No mode above this factor is sought.
        self.highest = np.inf
        #: How many times longer than usual the elements may stay. The error is taken off the factors anyway.
        self.coarseness = 1.0
        self._last: Stability | None = None

    @property
    def mesh(self) -> Mesh:
        return self.states.system.mesh

    def problem(self, row: int) -> Stability:
        """The last one is kept, so that a deeper search goes on from its modes."""
        if self._last is None or self._last.state is not self.states[row]:
            self._last = Stability(self.states[row], self.terms)
        return self._last

    def deepen(self, counts: Mapping[int, int]) -> None:
        """Go through so many of the lowest modes of these combinations."""
        rows = list(counts)
        # The first shows what mesh the others need.
        alone = 0 if self.depth.any() else 1
        for pending in (rows[:alone], rows[alone:]):
            for attempt in range(MOST_REFINEMENTS + 1):
                if not pending:
                    break
                found = self._attempts(pending, counts)
                for row, outcome in zip(pending, found, strict=True):
                    self.factors[row], self.reached[row], self.depth[row], self.lowest[row] = outcome[:4]
                wanted = {row: f.parts for row, f in zip(pending, found, strict=True) if f.parts is not None}
                again = (
                    wanted
                    and attempt < MOST_REFINEMENTS
                    and self._refine(reduce(np.maximum, wanted.values()))
                )
                pending = list(wanted) if again else []

    def _attempts(self, rows: list[int], counts: Mapping[int, int]) -> list[_Outcome]:
        if len(rows) == 1:
            return [self._attempt(self.problem(rows[0]), counts[rows[0]])]
        return threads.each(
            lambda job: self._attempt(Stability(job[0], self.terms), job[1]),
            [(self.states[row], counts[row]) for row in rows],
            self.states.system.size,
        )

    def _attempt(self, problem: Stability, count: int) -> _Outcome:
        spectrum, bound = self._spectrum(problem, count)
        factors, q = spectrum.factors.copy(), problem.shapes(spectrum)
        given = np.full((len(self.members), 3), bound)
        reached, errors = np.zeros(given.shape, bool), np.zeros((0, len(self.mesh.left)))
        if len(factors):
            owned = owners(problem.shares(factors, q))
            reached, first = np.asarray(owned.any(axis=0)), owned.argmax(axis=0)
            firsts = np.unique([0, *first[reached & self.members[:, None]]])
            errors = problem.errors(factors[firsts], q[firsts])
            factors[firsts] /= 1 + 1.5 * errors.sum(axis=1)
            given = np.where(reached, factors[first], bound)
        # No mode of a member may hide in its elements below the factor that it is given.
        reach = np.where(self.members, np.nan_to_num(given[:, :TORSIONAL].min(axis=1), posinf=0), 0)
        parts = self._parts(problem, errors, reach, bound)
        phase = problem.phases(np.nan_to_num(bound, posinf=0))[:, None]
        own = problem.phases(reach)[:, None]
        phase = np.where(reached, np.where(own > 1, own, 0), phase)
        lowered = given / (1 + 1.5 * phase**4 / 720)
        lowest = min(factors.min(initial=bound), lowered[self.members].min(initial=np.inf))
        return _Outcome(
            lowered, reached | np.isinf(given), count if bound < self.highest else ALL_MODES, lowest, parts
        )

    def _parts(self, problem: Stability, errors: Array, reach: Array, bound: float) -> Array | None:
        if bound == np.inf and meshing.refined(self.mesh, lone := problem.lone_parts()):
            return lone
        parts = problem.parts(errors, reach)
        return parts if parts.max() > self.coarseness else None

    def _refine(self, parts: Array) -> bool:
        if finer := meshing.refined(self.mesh, parts):
            self.states = self.solve(finer)
        return finer is not None

    def _spectrum(self, problem: Stability, count: int) -> tuple[Spectrum, float]:
        """The modes, and a bound on all others: inf if there are none."""
        if self.highest < np.inf and (below := problem.pencil.count_below(self.highest)) <= count:
            return problem.lowest(below), self.highest
        spectrum = problem.lowest(count)
        return spectrum, np.inf if len(spectrum.factors) < count else spectrum.bound
