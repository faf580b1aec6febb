"""The columns of the arrays that the kernels share.

An element is a rod along its shear-centre line, in its principal axes. Its freedoms are
u1 u2 | v1 v1' v2 v2' | w1 w1' w2 w2' | φ1 φ1' φ2 φ2' and a twist bubble. With shear deformation,
v' and w' stand for the section's rotations rz and −ry. Eight more shapes estimate the mesh error.
"""

import numpy as np

SIZE = 15
ENRICHED = 23
V_SHAPES = np.array([2, 3, 4, 5, 15, 16, 17])
W_SHAPES = np.array([6, 7, 8, 9, 18, 19, 20])
TWIST_SHAPES = np.array([10, 11, 12, 13, 14, 21, 22])
#: Per end: the freedoms of x, y, z, rx, ry, rz and warping, and their signs.
END_FREEDOMS = np.array([[0, 2, 6, 10, 7, 3, 11], [1, 4, 8, 12, 9, 5, 13]])
END_SIGNS = np.array([1.0, 1.0, 1.0, 1.0, -1.0, 1.0, 1.0])
#: Which of those N, Mx, My and Mz act on.
FIELD_FREEDOMS = np.array([0, 3, 4, 5])

# `sections[element, start | middle | end, column]`. C is the centroid seen from the shear centre.
EA, EI_V, EI_W, GI_T, EI_WARP, C_X, C_Y, C_Z, POLAR, BETA_Y, BETA_Z, BETA_WARP, MASS = range(13)
SECTION_COLUMNS = 13

# `elements[element, column]`. KH is L √(GIt / EIw) of the twist shapes: 0 gives cubics, and inf
# straight lines. DECAY is the section's own value. GA is 0 where shear deformation is off.
LENGTH, KH, DECAY, GA_V, GA_W, DEPTH_RATIO, IS_TRUSS, BEDDING = range(8)
ELEMENT_COLUMNS = 8

# `records[load, column]`: a load from s = FROM to TO on one element; a point load has them equal.
# At each of the two places follow its force, its moment and its arm from the shear centre.
FROM, TO, AT_FROM, AT_TO = 0, 1, 2, 11
RECORD_COLUMNS = 20

# How far displacements enter the equilibrium of a section.
FIRST_ORDER, FLEXURAL, COMPLETE = 0, 1, 2


def _gauss(count: int) -> np.ndarray:
    points, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(points + 1) / 2, weights / 2])


GAUSS_3, GAUSS_4, GAUSS_6 = _gauss(3), _gauss(4), _gauss(6)
#: Turns values at the points of GAUSS_4 into the coefficients of their cubic.
CUBIC_FIT = np.linalg.inv(np.vander(GAUSS_4[0], increasing=True))
MAX_POINTS = 42
