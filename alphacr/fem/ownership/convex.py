"""Ceilings on 1/α for combinations that were never solved.

1/α_cr is the greatest eigenvalue of a matrix that is linear in the loads, and so it is convex:
1/α(a + b) ≤ 1/α(a) + 1/α(b). A combination is a solved one, or none, plus multiples of single cases.
"""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.geometric import Terms
from alphacr.fem.ownership import ceilings
from alphacr.fem.states import States
from alphacr.progress import tracked

#: A bound will do if it lies this close below the factor at which its combination would govern a member…
_CLOSE = 1.12
#: …and not more than this many times below the lowest factor of all; or if it is ample as it is.
_LOOSE, _AMPLE = 1.25, 12.0
_BATCH = 8
#: Keeps every factor finite.
_FLOOR = 1e-12


class Convex:
    """Ceilings on 1/α by combination and by whatever further axis the cases' own have."""

    def __init__(self, factors: Array, by_case: Array) -> None:
        self.factors, self.by_case = factors, by_case
        self.values = self._of(factors) + _FLOOR

    def separate(self, values: Array) -> None:
        """Take these ceilings, of which none says anything about another combination."""
        self.values, self.by_case = values, np.full(self.by_case.shape, 1 / _FLOOR)

    def _of(self, factors: Array) -> Array:
        return np.maximum(factors, 0) @ self.by_case[:, 0] + np.maximum(-factors, 0) @ self.by_case[:, 1]

    def learn(self, row: int, value: Array | float) -> None:
        self.values = np.minimum(self.values, value + self._of(self.factors - self.factors[row]) + _FLOOR)


def bounded(states: States, terms: Terms, forces: Array) -> Convex:
    """The ceilings of all combinations. `forces[combination, member]` show where they have to be sharp."""
    factors = states.factors[:, states.factors.any(axis=0)]
    count = factors.shape[1]
    if len(states.system.ties) or not 0 < count < len(factors):
        # Slack ties make the forces nonlinear, so each combination is bounded by itself.
        convex = Convex(factors, np.zeros((count, 2)))
        convex.separate(ceilings.of_states(list(states), terms))
        return convex
    mixtures = ceilings.Mixtures(states.cases()[1], terms)
    mixtures.explore(np.eye(count))
    units = np.kron(np.eye(count), [[1], [-1]])
    batches = [units[first : first + 2 * _BATCH] for first in range(0, len(units), 2 * _BATCH)]
    by_case = np.concatenate([mixtures.ceilings(batch) for batch in tracked(batches, "Bounds")])
    convex = Convex(factors, by_case.reshape(count, 2))
    _sharpen(convex, mixtures, forces[:, forces.any(axis=0)])
    return convex


def _sharpen(convex: Convex, mixtures: ceilings.Mixtures, forces: Array) -> None:
    """Sums over many cases are loose. The worst get their own bounds, until the rest will do."""
    factors, open_rows, missed = convex.factors, np.ones(len(convex.factors), bool), list[int]()
    while True:
        estimates = mixtures.estimates(factors)
        # A member's utilisation grows with its force and with 1/α, so their product shows what may govern.
        governing = (forces * estimates[:, None]).max(axis=0)
        harmless = _CLOSE / np.maximum((forces / governing).max(axis=1, initial=0), 1e-12)
        enough = np.maximum(np.minimum(harmless, _LOOSE * estimates.max()), 1 / _AMPLE)
        if not len(rows := np.flatnonzero(open_rows & (convex.values > enough))):
            return
        # Rows that are next to each other in this order are often alike, and one proof does for both.
        rows = rows[np.argsort(-estimates[rows], kind="stable")][:: 1 + len(rows) // (4 * _BATCH)][:_BATCH]
        found, open_rows[rows] = mixtures.ceilings(factors[rows]), False
        for row, value in zip(rows.tolist(), found, strict=True):
            convex.learn(row, value)
        missed += rows[found > _CLOSE * estimates[rows]].tolist()
        if len(missed) >= _BATCH:
            mixtures.explore(factors[missed[:_BATCH]])
            missed = []
