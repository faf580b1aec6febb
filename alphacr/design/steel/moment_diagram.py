"""Factors for the shape of a moment diagram: C1, k_c (Table 6.6) and C_m (Tables A.2 and B.3)."""

from functools import cached_property

import numpy as np

from alphacr.arrays import Array, Floats

#: Where a diagram is sampled, as shares of its segment.
POINTS = np.linspace(0, 1, 17)
_PARABOLA = 4 * POINTS * (1 - POINTS)
_TRIANGLE = 1 - np.abs(2 * POINTS - 1)
#: The deflection of a simple beam from its curvature, which is linear between the points.
_GREEN = np.minimum.outer(POINTS, POINTS) * (1 - np.maximum.outer(POINTS, POINTS))
_DEFLECTION = (4 * np.eye(17) + np.eye(17, k=1) + np.eye(17, k=-1)) / 96 @ _GREEN
#: From a diagram to how far it lies off its chord, and off the parabola and triangle through its middle.
_SPAN = np.eye(17) - np.outer(1 - POINTS, np.eye(17)[0]) - np.outer(POINTS, np.eye(17)[-1])
_MISFITS = np.array([_SPAN - np.outer(form, _SPAN[8]) for form in (0 * POINTS, _PARABOLA, _TRIANGLE)])
#: A diagram has a tabulated shape if it is nowhere further from it than this share of its peak.
_FIT = 0.05


def linear_k_c(psi: Floats) -> Floats:
    """k_c of Table 6.6 for end moments."""
    return 1 / (1.33 - 0.33 * psi)


def linear_C_m0(psi: Floats, N_ratio: Floats) -> Floats:
    """C_mi,0 of Table A.2 for end moments. `N_ratio` is N_Ed/N_cr,i."""
    return 0.79 + 0.21 * psi + 0.36 * (psi - 0.33) * N_ratio


def tabulated_C_m(M_h: Floats, psi: Floats, M_s: Floats, concentrated: Floats = False) -> Floats:
    """C_m of Table B.3, from the larger end moment M_h and the span moment M_s, with their signs."""
    ends_govern = np.abs(M_h) >= np.abs(M_s)
    larger = np.where(ends_govern, M_h, M_s)
    alpha = np.where(ends_govern, M_s, M_h) / np.where(larger == 0, 1, larger)
    reverse = np.minimum(psi, 0)
    opposed = np.where(concentrated, -0.2 * reverse, 0.1 * (1 - reverse)) - 0.8 * alpha
    by_ends = np.maximum(np.where(alpha >= 0, 0.2 + 0.8 * alpha, opposed), 0.4)
    share = np.where(alpha >= 0, alpha, alpha * (1 + 2 * reverse))
    return np.where(ends_govern, by_ends, np.where(concentrated, 0.9 + 0.1 * share, 0.95 + 0.05 * share))


class Diagram:
    """Moments at POINTS along segments, as [..., 17]. `peak` is the greatest |M|, if it lies between them.

    Many diagrams are quickest in Fortran order, in which the points are the outer loop.
    """

    def __init__(self, moments: Array, peak: Floats = 0.0) -> None:
        self.peak = np.maximum(np.abs(moments).max(axis=-1), peak)
        # Rounding keeps noise from choosing between the rows of a table.
        self.shape = shape = np.round(moments / np.where(self.peak > 0, self.peak, 1)[..., None], 7)
        start, end = shape[..., 0], shape[..., -1]
        first = np.abs(start) >= np.abs(end)
        self.M_h = np.where(first, start, end)
        self.psi = np.where(first, end, start) / np.where(self.M_h == 0, 1, self.M_h)
        misfits = (_MISFITS.reshape(-1, 17) @ shape.T.reshape(17, -1)).reshape(3, *shape.T.shape)
        self.curvature, off_parabola, off_triangle = (m.T for m in np.abs(misfits, out=misfits).max(axis=1))
        sampled = np.abs(shape).max(axis=-1) >= 1 - _FIT
        self.linear = sampled & (self.curvature <= _FIT)
        self.uniform = sampled & (off_parabola <= _FIT)
        self.concentrated = sampled & (off_triangle <= _FIT / 5) & ~self.uniform
        self.end_moments = (np.abs(start) > _FIT).astype(int) + (np.abs(end) > _FIT)

    @cached_property
    def C1(self) -> Floats:
        """For any diagram between forks, by the quarter-point formula of Serna et al. (2006)."""
        squares = self.shape[..., 4:13:4] ** 2 @ np.array([9.0, 16.0, 9.0])
        return np.clip(np.sqrt(35 / (1 + squares)), 1, 2.7)

    @cached_property
    def k_c(self) -> Floats:
        """Table 6.6 for its own shapes. Any other takes 1/√C1, but no less than the nearest of them."""
        general = self.C1**-0.5
        straight = np.where(self.curvature < 0.005, 0, general)
        spread = np.maximum(np.array([0.94, 0.91, 0.90])[self.end_moments], general)
        point = np.array([0.86, 0.82, 0.77])[self.end_moments]
        fixed = (np.abs(self.shape[..., ::16] + self.shape[..., 8:9]) <= _FIT).all(axis=-1)
        point = np.where((self.end_moments == 0) | fixed, point, np.maximum(point, general))
        curved = np.where(self.concentrated, point, spread)
        return np.where(self.linear, np.maximum(linear_k_c(self.psi), straight), curved)

    @cached_property
    def C_m(self) -> Floats:
        """Table B.3 for its own shapes. Any other takes 0.2 + 0.8 M/M_max, M being the middle half's peak."""
        inside = np.abs(self.M_h) < 1 - 1e-3
        highest, lowest = self.shape.max(axis=-1), self.shape.min(axis=-1)
        M_s = np.where(inside, np.where(highest >= -lowest, 1.0, -1.0), self.shape[..., 8])
        table = tabulated_C_m(self.M_h, self.psi, M_s, self.concentrated)
        middle = np.where(inside, 1.0, np.abs(self.shape[..., 4:13]).max(axis=-1))
        known = self.linear | self.uniform | self.concentrated
        return np.clip(np.where(known, table, 0.2 + 0.8 * middle), 0.4, 1.0)

    def C_m0(self, N_ratio: Floats) -> Floats:
        """Table A.2: for end moments, or else from the deflection that the diagram causes."""
        deflection = np.abs(self.shape @ _DEFLECTION).max(axis=-1)
        general = 1 + (np.pi**2 * deflection - 1) * N_ratio
        return np.where(self.curvature < 0.005, linear_C_m0(self.psi, N_ratio), general)
