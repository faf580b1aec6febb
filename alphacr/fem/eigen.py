"""The lowest positive α of (K − α G) u = 0, with a Sturm count to prove that none was missed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from alphacr.arrays import Array
from alphacr.errors import InstabilityError
from alphacr.fem import lanczos
from alphacr.fem.factor import Factor, SingularMatrix, definite_factor
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.kernels.scatter import multiply_lanes

_DENSE = 250
#: How far below the last factor the count is taken. Closer than that, rounding decides the side.
_MARGIN = 2e-5
#: Where stiffnesses differ so much that rounding reaches further, the margin may grow to this.
_WIDEST = 3e-2
ILL_CONDITIONED = (
    "The eigenvalues cannot be confirmed, because stiffnesses differ too much. "
    "Replace very stiff or very short members by offsets, and very stiff springs by supports."
)
#: A factor has converged when its residual is this share of it. Its error is then about the square.
_RESIDUAL = 3e-6
#: Guesses help to find this many factors at most: a block less two vectors of noise.
MOST_GUESSED = 6


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Factors in rising order, with K-orthonormal `vectors` as rows. Exactly `count` lie below `bound`."""

    factors: Array
    vectors: Array
    bound: float
    count: int


def polished(spectrum: Spectrum, energy: Array) -> Spectrum:
    """Rayleigh's quotients, given each vector's uᵀ K u as summed from the elements' strains.

    The assembled K loses digits to stiff members that move as a whole. The strains do not.
    """
    if not np.all(np.abs(energy - 1) < _WIDEST):
        raise InstabilityError(ILL_CONDITIONED)
    factors = spectrum.factors * energy
    order = np.argsort(factors, kind="stable")
    bound = spectrum.bound * float(energy.min(initial=1))
    return Spectrum(factors[order], spectrum.vectors[order], bound, spectrum.count)


def shared_basis(K: sparse.csc_array, vectors: Array) -> Array:
    """K-orthonormal rows that span the given ones, but for what those nearly repeat."""
    size, turn = np.linalg.eigh(vectors @ (K @ vectors.T))
    kept = size > 1e-8 * size.max(initial=0)
    return np.asfortranarray((turn[:, kept] / np.sqrt(size[kept])).T @ vectors)


class Pencil:
    """K is positive definite, and both matrices share one pattern. Factors above `limit` are not sought."""

    def __init__(self, K: sparse.csc_array, G: sparse.csc_array, factor: Factor, limit: float) -> None:
        self.K, self.G, self.limit = K, G, limit
        self._loaded = bool(G.data.any())
        self._shift, self._factor = 0.0, factor
        self._factors, self._vectors = np.zeros(0), np.zeros((0, K.shape[0]))
        self._available: int | None = None if self._loaded else 0
        self._margin = _MARGIN
        self._random = np.random.default_rng(0)

    def _at(self, alpha: float) -> sparse.csc_array:
        K = self.K
        data = -alpha * self.G.data
        data += K.data
        return sparse.csc_array((data, K.indices, K.indptr), shape=K.shape)

    def _push(self, columns: Array) -> Array:
        """G times each column. G is symmetric, so its columns serve as rows."""
        G, (size, count) = self.G, columns.shape
        if count % LANES:
            padded = np.zeros((size, count + -count % LANES))
            padded[:, :count] = columns
            return self._push(padded)[:, :count]
        out = np.empty(columns.shape)
        multiply_lanes(G.indptr, G.indices, G.data, np.ascontiguousarray(columns), out)
        return out

    def count_below(self, alpha: float) -> int:
        for attempt in range(4):
            try:
                return Factor(self._at(alpha * (1 + 1e-8 * attempt))).negative
            except SingularMatrix:
                continue
        raise InstabilityError("The stiffness matrix is singular at every load level. Look for a mechanism.")

    def lowest(self, wanted: int, guesses: Array | None = None) -> Spectrum:
        """Later calls for more factors go on from the ones found.

        `guesses` are K-orthonormal rows, such as the modes of other loads. Good ones save time, and bad
        ones cannot change the result.
        """
        size = self.K.shape[0]
        wanted = min(wanted, size)
        if self._available is None and (size <= _DENSE or wanted > size / 5):
            self._solve_dense()
        stalled, missing = 0, wanted - len(self._factors)
        while stalled < 4:
            wanted = wanted if self._available is None else min(wanted, self._available)
            if wanted == 0:
                return Spectrum(self._factors[:0], self._vectors[:0], self.limit, 0)
            if len(self._factors) >= wanted:
                bound = self._probe(wanted)
                count, known = self.count_below(bound), int(np.sum(self._factors < bound))
                if count == known:
                    return Spectrum(self._factors[:wanted], self._vectors[:wanted], bound, count)
                missing = min(count - known, wanted)
                if self._is_rounding(bound, missing, known):
                    continue
            else:
                missing = wanted - len(self._factors)
            before = len(self._factors)
            if not self._search(missing, 40 * 3**stalled, guesses):
                self._prepare_hard_case()
            guesses = None
            stalled = 0 if len(self._factors) > before else stalled + 1
        raise InstabilityError(ILL_CONDITIONED)

    def _is_rounding(self, bound: float, missing: int, known: int) -> bool:
        """Look for the missing factors, and widen the margin if there are none. False if that fails."""
        if missing > 0 and len(self._factors) != self._available:
            if not self._search(missing, patience=20):
                return False
            if np.sum(self._factors < bound) > known:
                return True
        self._margin *= 4
        if self._margin > _WIDEST:
            raise InstabilityError(ILL_CONDITIONED)
        return True

    def _probe(self, wanted: int) -> float:
        bound = self._factors[wanted - 1] * (1 - self._margin)
        for factor in self._factors[:wanted][::-1]:
            if abs(factor / bound - 1) < self._margin / 2:
                bound = factor * (1 - self._margin)
        return float(bound)

    def _solve_dense(self) -> None:
        scale = 1 / np.sqrt(self.K.diagonal())
        K, G = (scale[:, None] * matrix.toarray() * scale for matrix in (self.K, self.G))
        inverse, vectors = linalg.eigh(G, K, check_finite=False)
        kept = np.flatnonzero(inverse > max(1 / self.limit, 1e-10 * np.abs(inverse).max()))[::-1]
        self._factors, self._vectors, self._available = (
            1 / inverse[kept],
            vectors[:, kept].T * scale,
            len(kept),
        )

    def _iterate(self, start: Array, count: int) -> Iterator[lanczos.Ritz]:
        """On C⁻¹ G C⁻ᵀ, with K − shift·G = C Cᵀ, whose eigenvalues are 1 / (α − shift)."""
        factor = self._factor
        # The known vectors are orthogonal in G too, so taking out their part of G leaves the rest as it is.
        pushed = self._push(self._vectors.T) * np.sqrt(self._factors)

        def apply(rows: Array) -> Array:
            moved = factor.upper(rows.T)
            loads = self._push(moved)
            return factor.lower(loads - pushed @ (pushed.T @ moved) if pushed.size else loads).T

        return lanczos.iterate(apply, apply(factor.lower(start).T), count, self._random)

    def _noise(self, width: int) -> Array:
        return self._random.standard_normal((self.K.shape[0], width)) * np.sqrt(self.K.diagonal())[:, None]

    def _move_shift(self, lowest: float, highest: float) -> bool:
        """Shift to just below the lowest factor, if that spreads the wanted ones much further apart."""
        gap = max(0.25 * (highest - lowest), 0.1 * (lowest - self._shift), 1e-3 * lowest)
        while lowest - self._shift > 3 * gap:
            if factor := definite_factor(self._at(lowest - gap)):
                self._shift, self._factor = lowest - gap, factor
                return True
            gap *= 2.5
        return False

    def _guessed(self, guesses: Array, count: int, width: int) -> Array:
        """Loads to start from: the best mixtures of the guesses, and noise for the modes that they lack."""
        start = self._noise(width)
        inverse, weights = (found[..., ::-1] for found in np.linalg.eigh(guesses @ self._push(guesses.T)))
        if count <= min(len(inverse), width - 2) and inverse[count - 1] > 1 / self.limit:
            self._move_shift(1 / inverse[0], 1 / inverse[count - 1])
            start[:, :count] = self.K @ (guesses.T @ weights[:, :count])
            start /= np.linalg.norm(self._factor.lower(start), axis=0)
        return start

    def _search(self, count: int, patience: int, guesses: Array | None = None) -> bool:
        """Add up to `count` factors, with the known ones deflated. False if it fell short."""
        width = 4 if count < 3 else 8 if count < 100 else 16
        guessed = None if guesses is None or len(self._factors) else self._guessed(guesses, count, width)
        steps = self._iterate(self._noise(width) if guessed is None else guessed, count)
        for step in range(patience):
            ritz = next(steps)
            inverse, residuals = ritz.values[:count], ritz.residuals[:count]
            least = max(1 / (self.limit - self._shift), 1e-9 * inverse[0])
            if len(self._factors):
                least = max(least, 1e-8 / (self._factors[0] - self._shift))
            # A residual of 1 / (α − shift) is (1 + shift · inverse) times that of α.
            allowed = inverse * np.minimum(_RESIDUAL * (1 + self._shift * inverse), 1e-4)
            good = int(np.logical_and.accumulate((inverse > least) & (residuals <= allowed)).sum())
            scarce = self._available is None and step >= 3 and inverse[-1] < 1e-3 * np.abs(ritz.values).max()
            if good == count or scarce or step == patience - 1:
                break
            if step % 2 == 0 and not len(self._factors) and inverse[-1] > least:
                factor, shift = self._factor, self._shift
                if self._move_shift(*(self._shift + 1 / inverse[[0, -1]])):
                    best = ritz.vectors(count + width)
                    mixed = best[:width] + 0.3 * self._random.standard_normal((width, len(best))) @ best
                    moved = factor.upper(mixed.T)
                    # The old basis is the largest array in hand.
                    del steps, ritz, best, mixed, factor
                    steps = self._iterate(self.K @ moved - shift * self._push(moved), count)
        vectors = self._factor.upper(ritz.vectors(good).T).T if good else self._vectors[:0]
        factors = np.concatenate([self._factors, self._shift + 1 / inverse[:good]])
        vectors = vectors / np.sqrt(1 + self._shift * inverse[:good])[:, None]
        order = np.argsort(factors)
        self._factors, self._vectors = factors[order], np.concatenate([self._vectors, vectors])[order]
        return good == count

    def _prepare_hard_case(self) -> None:
        """Learn how many factors there are, and shift to just below the lowest.

        Under uplift the negative factors dominate and slow Lanczos down; the shift bounds them.
        """
        if self._available is None:
            self._available = self.count_below(self.limit)
        if self._shift or not self._available:
            return
        high = float(self._factors[0]) if len(self._factors) else self.limit
        low = high / 1.2
        while self.count_below(low) and low > 1e-300:
            low, high = low / 64, low
        while high > 1.25 * low:
            middle = float(np.sqrt(low * high))
            low, high = (low, middle) if self.count_below(middle) else (middle, high)
        self._shift = 0.95 * low
        self._factor = Factor(self._at(self._shift))
