"""The lowest positive α of (K − α G) u = 0, with a Sturm count to prove that none was missed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from alphacr.arrays import Array
from alphacr.errors import InstabilityError
from alphacr.fem import blocks, lanczos
from alphacr.fem.factor import Factor, SingularMatrix, definite_factor
from alphacr.fem.kernels.blocks import renumber
from alphacr.fem.kernels.lanes import LANES, aligned
from alphacr.fem.kernels.scatter import multiply_lanes
from alphacr.fem.symbolic import symbolic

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
#: The first shift lies this share below the estimate of the lowest factor.
_BELOW = 0.12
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


def _in_blocks(K: sparse.csc_array, vectors: Array) -> Array:
    plan = symbolic(K)
    return blocks.from_rows(vectors, plan.slot, len(plan.old))


def shared_basis(K: sparse.csc_array, vectors: Array) -> Array:
    """K-orthonormal guesses that span the given rows, but for what those nearly repeat."""
    size, turn = np.linalg.eigh(vectors @ (K @ vectors.T))
    kept = size > 1e-8 * size.max(initial=0)
    return _in_blocks(K, (turn[:, kept] / np.sqrt(size[kept])).T @ vectors)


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

    @cached_property
    def _ordered(self) -> tuple[Array, Array, Array]:
        """G by the slots of the factors, which Lanczos never leaves. Its columns serve as rows."""
        G, plan = self.G, symbolic(self.K)
        pointer = np.zeros(len(plan.old) + 1, np.int32)
        data = np.empty(np.count_nonzero(G.data != 0) + 1)
        index = np.empty(len(data), np.int32)
        given = G.indptr.astype(np.int32, copy=False), G.indices.astype(np.int32, copy=False), G.data
        renumber(*given, plan.old, plan.slot, pointer, index, data)
        return pointer, index, data

    def _push(self, moves: Array, out: Array | None = None) -> Array:
        out = aligned(*moves.shape[:2]) if out is None else out
        for block, into in zip(moves, out, strict=True):
            multiply_lanes(*self._ordered, block, into)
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

        `guesses` come from `shared_basis`, for instance of the modes of other loads. Good ones save time,
        and bad ones cannot change the result.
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
            if not self._search(missing, 80 * 3**stalled, guesses):
                self._prepare_hard_case()
            guesses = None
            stalled = 0 if len(self._factors) > before else stalled + 1
        raise InstabilityError(ILL_CONDITIONED)

    def _is_rounding(self, bound: float, missing: int, known: int) -> bool:
        """Look for the missing factors, and widen the margin if there are none. False if that fails."""
        if missing > 0 and len(self._factors) != self._available:
            if not self._search(missing, patience=40):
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

    def _iterate(self, moves: Array, count: int) -> Iterator[lanczos.Ritz]:
        """On C⁻¹ G C⁻ᵀ, with K − shift·G = C Cᵀ, whose eigenvalues are 1 / (α − shift).

        It starts from the block of displacements `moves`, which it overwrites.
        """
        factor = self._factor
        # The known vectors are orthogonal in G too, so taking out their part of G leaves the rest as it is.
        known = self._push(_in_blocks(self.K, self._vectors * np.sqrt(self._factors)[:, None]))

        def finish(out: Array) -> Array:
            self._push(moves, out)
            if len(known):
                blocks.take_out(out, known, blocks.inner(known, moves))
            return factor.sweep(out, forward=True)

        def apply(block: Array, out: Array) -> None:
            moves[:] = block
            factor.sweep(moves, forward=False)
            finish(out)

        start = finish(aligned(*moves.shape[:2]))
        start /= np.sqrt(np.maximum(np.diag(blocks.inner(start, start)), 1e-300))
        return lanczos.iterate(apply, start, count, self._random)

    def _noise(self) -> Array:
        """A block of random displacements, whose modes all have about the same energy."""
        plan = symbolic(self.K)
        moves = self._random.random(out=aligned(1, len(plan.old)))
        moves -= 0.5
        return self._factor.sweep(moves, forward=False)

    def _gains(self, lowest: float, gap: float) -> bool:
        """Whether a shift to `gap` below an estimate of the lowest factor is much nearer than this one."""
        return lowest - self._shift > (3 if self._shift else 1.5) * gap

    def _move_shift(self, lowest: float, gap: float) -> bool:
        """Widen the gap until no factor lies below the shift. False if nothing is then gained."""
        while self._gains(lowest, gap):
            if factor := definite_factor(self._at(lowest - gap)):
                self._shift, self._factor = lowest - gap, factor
                return True
            gap *= 2.5
        return False

    def _aim(self, ritz: lanczos.Ritz, count: int) -> tuple[float, float]:
        """The lowest factor, and a gap below it that spreads the wanted factors well from the others."""
        lowest = self._shift + 1 / (ritz.values[0] + ritz.residuals[0])
        if not self._shift:
            # Any shift also tames the negative factors.
            return lowest, _BELOW * lowest
        beyond = ritz.values[min(count + LANES // 2, len(ritz.values) - 1)]
        spread = self._shift + 1 / beyond - lowest if beyond > 0 else np.inf
        return lowest, max(0.25 * spread, 0.1 * (lowest - self._shift), 1e-3 * lowest)

    def _guessed(self, guesses: Array, count: int) -> Array:
        """A start: the best mixtures of the guesses, and noise for the modes that they lack."""
        moves, projected = self._noise(), blocks.inner(guesses, self._push(guesses))
        inverse, weights = (found[..., ::-1] for found in np.linalg.eigh(projected))
        if len(guesses) and count <= MOST_GUESSED and inverse[count - 1] > 1 / self.limit:
            self._move_shift(1 / inverse[0], _BELOW / inverse[0])
            moves[:, :, :count] = blocks.mixed(guesses, weights[:, :count])[:, :, :count]
        return moves

    def _search(self, count: int, patience: int, guesses: Array | None = None) -> bool:
        """Add up to `count` factors, with the known ones deflated. False if it fell short."""
        start = self._noise() if guesses is None or len(self._factors) else self._guessed(guesses, count)
        steps, failures = self._iterate(start, count), 0
        for step in range(patience):
            ritz = next(steps)
            inverse, residuals = ritz.values[:count], ritz.residuals[:count]
            least = max(1 / (self.limit - self._shift), 1e-9 * inverse[0])
            if len(self._factors):
                least = max(least, 1e-8 / (self._factors[0] - self._shift))
            # A residual of 1 / (α − shift) is (1 + shift · inverse) times that of α.
            allowed = inverse * np.minimum(_RESIDUAL * (1 + self._shift * inverse), 1e-4)
            good = int(np.logical_and.accumulate((inverse > least) & (residuals <= allowed)).sum())
            mature = self._available is None and step >= 6 and len(inverse) == count
            scarce = mature and inverse[-1] < 1e-3 * np.abs(ritz.values).max()
            if good == count or scarce or step == patience - 1:
                break
            # A shift costs several steps, and what is nearly found gains nothing by it.
            far = len(inverse) < count or np.any(residuals > 1000 * allowed)
            free = step % 3 == 0 and failures < 3 and not len(self._factors) and inverse[0] > least
            if far and free and self._gains(*(aim := self._aim(ritz, count))):
                best = ritz.weights[:, : count + LANES]
                mixture = best[:, :LANES] + 0.3 * best @ self._random.standard_normal((best.shape[1], LANES))
                start = self._factor.sweep(blocks.mixed(ritz.basis, mixture), forward=False)
                # The old basis is the largest array in hand.
                del steps, ritz
                failures += not self._move_shift(*aim)
                steps = self._iterate(start, count)
        moves = self._factor.sweep(blocks.mixed(ritz.basis, ritz.weights[:, :good]), forward=False)
        vectors = blocks.as_rows(moves, symbolic(self.K).slot, good)
        factors = np.concatenate([self._factors, self._shift + 1 / inverse[:good]])
        vectors = vectors / np.sqrt(1 + self._shift * inverse[:good])[:, None]
        order = np.argsort(factors)
        self._factors, self._vectors = factors[order], np.concatenate([self._vectors, vectors])[order]
        return good == count

    def _prepare_hard_case(self) -> None:
        """Learn how many factors there are, and shift to just below the lowest.

        Under uplift the negative factors dominate and slow Lanczos down; the shift bounds them.
        """
        if self._available is not None:
            return
        self._available = self.count_below(self.limit)
        if not self._available:
            return
        high = float(self._factors[0]) if len(self._factors) else self.limit
        low = high / 1.2
        while self.count_below(low) and low > 1e-300:
            low, high = low / 64, low
        while high > 1.25 * low:
            middle = float(np.sqrt(low * high))
            low, high = (low, middle) if self.count_below(middle) else (middle, high)
        if 0.95 * low > self._shift:
            self._shift = 0.95 * low
            self._factor = Factor(self._at(self._shift))
