"""A member's moment diagram, cut at its restraints."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from alphacr.arrays import Array
from alphacr.design.steel.moment_diagram import POINTS, Diagram

#: Restraints closer together than this share of the length are one.
CLOSE = 1e-4


def sample(x: Array, values: Array, at: Array) -> Array:
    """`values` [combination, station] at the same places in every combination, as [combination, *at]."""
    shift = 2 * x.max() * np.arange(len(x))[:, None]  # lays the rows end to end, for one interpolation
    return np.interp(at.ravel() + shift, (x + shift).ravel(), values.ravel()).reshape(len(x), *at.shape)


class Segments:
    """`start`, `end` and `held` (at both ends) are per segment; the rest is [combination, segment]."""

    def __init__(self, x: Array, moment: Array, restraints: Sequence[float], length: float) -> None:
        close = CLOSE * length
        inner = [0.0, *sorted(point for point in restraints if close < point < length - close)]
        edges = np.array(
            [0.0, *(point for before, point in pairwise(inner) if point - before > close), length]
        )
        self.start, self.end = edges[:-1], edges[1:]
        self.held = np.ones(len(self.start), bool)
        self.held[0] &= any(point <= close for point in restraints)
        self.held[-1] &= any(point >= length - close for point in restraints)
        # Just inside the ends, so that a jump at a restraint falls on its own side.
        start, end = self.start[:, None] + 1e-9 * length, self.end[:, None] - 1e-9 * length
        moments = np.asfortranarray(sample(x, moment, start + (end - start) * POINTS))
        high, low = np.empty((2, len(self.start), len(x)))
        first, last = x.min(axis=0), x.max(axis=0)
        for i, (left, right) in enumerate(zip(start[:, 0], end[:, 0], strict=True)):
            near = slice(last.searchsorted(left), first.searchsorted(right))
            inside = moment[:, near] * ((x[:, near] > left) & (x[:, near] < right))
            high[i], low[i] = inside.max(axis=1, initial=0), inside.min(axis=1, initial=0)
        high, low = np.maximum(high.T, moments.max(axis=-1)), -np.minimum(low.T, moments.min(axis=-1))
        noise = 1e-6 * np.abs(moment).max(axis=1, keepdims=True)
        #: The greatest moment that compresses the positive side, and the negative side.
        self.peaks = np.where(high < noise, 0, high), np.where(low < noise, 0, low + 0.0)
        self.diagram = Diagram(moments, np.maximum(*self.peaks))

    def equivalent(self, factor: Array) -> Array:
        """The greatest factor · M of any segment, as a share of the member's greatest moment."""
        return (factor * self._weight).max(axis=1, keepdims=True)

    @cached_property
    def _weight(self) -> Array:
        peak = self.diagram.peak
        greatest = peak.max(axis=1, keepdims=True)
        return np.where(greatest > 0, peak / np.where(greatest > 0, greatest, 1), 1)
