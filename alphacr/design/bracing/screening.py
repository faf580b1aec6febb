"""Which further combinations can govern, so that a hall's are not doubled."""

from collections.abc import Sequence

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.design.bracing.probe import NO_FORCE, Probe

#: The weights of the stresses from N, My and Mz: from a strut that buckles to a beam that tips.
_MIXES = np.array([(1, 0, 0), (1, 0.1, 0.1), (1, 0.3, 0.3), (1, 1, 1), (1, 3, 1), (1, 1, 3), (0, 1, 1)])
#: A mix of stresses counts as greater if it is so by this share, and by this many kN/m².
_SHARE, _STRESS = 0.005, 200.0


class Envelope:
    """The greatest of each mix of stresses in each member, for either sign of N and of My.

    `places` are the member and x of joints, which a greater force elsewhere in the member must not hide.
    """

    def __init__(
        self, probe: Probe, factors: Array, names: list[str], places: Sequence[tuple[int, float]] = ()
    ) -> None:
        self.probe, self.names = probe, names
        self._stations, profiles = [probe.station(m, x) for m, x in places], probe.structure.profiles
        sections = [profile.sections[0] for profile in (*profiles, *(profiles[m] for m, _ in places))]
        A, Iy, Iz = np.array([(s.A, s.Iy, s.Iz) for s in sections]).T
        Wy, Wz = np.sqrt(A * Iy), np.sqrt(A * Iz)
        self._per_force = 1 / np.maximum(np.stack([A, A, Wy, Wy, Wz], axis=1), 1e-12)
        weights = np.zeros((2, 2, len(_MIXES), 5))
        for N in (0, 1):
            for My in (0, 1):
                weights[N, My][:, [N, 2 + My, 4]] = _MIXES
        self._weights = np.unique(weights.reshape(-1, 5), axis=0).T
        self.greatest = np.zeros((len(A), self._weights.shape[1]))
        # Any compression makes a brace a strut, with a limit to its slenderness.
        braces = [m for entry in probe.entries for members in entry.systems.values() for m in members]
        (strut,) = np.flatnonzero(~self._weights[1:].any(axis=0) & (self._weights[0] > 0))
        self._floor = np.full_like(self.greatest, _STRESS)
        self._floor[braces, strut] = NO_FORCE * self._per_force[braces, 0]
        first = self._extremes(factors)
        for extremes in first:
            np.maximum(self.greatest, self._mixed(extremes), out=self.greatest)
        #: `[combination, member, 5]` of `Probe.extremes`, for the first combinations.
        self.extremes = first[:, : len(profiles)]

    def _extremes(self, factors: Array) -> Array:
        return self.probe.forces(
            factors, self.names, lambda values: self.probe.extremes(values, self._stations)
        )

    def _mixed(self, extremes: Array) -> Array:
        return (extremes * self._per_force) @ self._weights

    def widen(self, factors: Array) -> Bools:
        """Which of these combinations are needed to keep all of them within the envelope."""
        candidates = self._extremes(factors)
        needed = np.zeros(len(factors), bool)
        allowed = self._allowed()
        excess = np.array([self._excess(extremes, allowed) for extremes in candidates])
        # The worst come first, as they cover many of the others.
        for row in np.argsort(-excess)[: int((excess > 0).sum())]:
            if self._excess(candidates[row], allowed) > 0:
                needed[row] = True
                np.maximum(self.greatest, self._mixed(candidates[row]), out=self.greatest)
                allowed = self._allowed()
        return needed

    def _allowed(self) -> Array:
        return (1 + _SHARE) * self.greatest + self._floor

    def _excess(self, extremes: Array, allowed: Array) -> float:
        return float(np.maximum(self._mixed(extremes) - allowed, 0).sum())
