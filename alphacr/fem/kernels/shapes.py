"""Shape functions and quadrature on 0 ≤ ξ ≤ 1."""

import math

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, inlined


@helper
def quadrature(kh: float, gauss: Array, rule: Array) -> int:
    """Fill `rule` with points and weights, graded where warping decays within the element."""
    steps = 0
    if kh < math.inf:
        steps = int(kh > 6.0) + int(kh > 16.0) + int(kh > 36.0)
    pieces = 2 if 3.0 < kh <= 6.0 else 2 * steps + 1
    count, left = 0, 0.0
    for piece in range(pieces):
        beyond = pieces - 1 - piece
        near = min(piece + 1, beyond)
        edge = 0.0 if near == 0 else (3.0 if near == 1 else 8.0 if near == 2 else 18.0) / kh
        right = edge if piece < steps else 1.0 - edge
        for i in range(gauss.shape[1]):
            rule[0, count] = left + (right - left) * gauss[0, i]
            rule[1, count] = (right - left) * gauss[1, i]
            count += 1
        left = right
    return count


@inlined
def section_at(sections: Array, e: int, column: int, xi: float) -> float:
    first, middle, last = sections[e, 0, column], sections[e, 1, column], sections[e, 2, column]
    return first + xi * (4 * (middle - first) - (last - first) + 2 * xi * (first - 2 * middle + last))


@inlined
def bending_shapes(xi: float, length: float, shear: float, truss: bool, out: Array) -> None:
    """Rows: deflection, its slope, the section's rotation, curvature. `shear` is 12 EI / (GA L²)."""
    if truss:
        for row in range(4):
            for i in range(7):
                out[row, i] = 0.0
        out[0, 0], out[0, 2] = 1 - xi, xi
        out[1, 0] = out[2, 0] = -1 / length
        out[1, 2] = out[2, 2] = 1 / length
        return
    mu, s = 1 / (1 + shear), xi - 0.5
    p, per_length = xi * xi - xi, 1 / length
    per_area = per_length * per_length
    out[0, 2] = mu * (xi * xi * (3 - 2 * xi) + shear * xi)
    out[0, 0] = 1 - out[0, 2]
    out[0, 1] = length * mu * p * (xi - 1 - shear / 2)
    out[0, 3] = length * mu * p * (xi + shear / 2)
    out[2, 0] = 6 * mu * p * per_length
    out[2, 1] = 1 - xi + 3 * mu * p
    out[2, 2] = -out[2, 0]
    out[2, 3] = xi + 3 * mu * p
    out[1, 0] = out[2, 0] - mu * shear * per_length
    out[1, 1] = out[2, 1] - mu * shear / 2
    out[1, 2] = -out[1, 0]
    out[1, 3] = out[2, 3] - mu * shear / 2
    out[3, 0] = 12 * mu * s * per_area
    out[3, 1] = (6 * mu * s - 1) * per_length
    out[3, 2] = -out[3, 0]
    out[3, 3] = (6 * mu * s + 1) * per_length
    out[0, 4], out[0, 5] = p * p, p * p * s
    out[1, 4] = out[2, 4] = 4 * p * s * per_length
    out[1, 5] = out[2, 5] = p * (4 * s * s + p) * per_length
    out[3, 4], out[3, 5] = (8 * s * s + 4 * p) * per_area, s * (8 * s * s + 12 * p) * per_area
    sheared = 1.0 if shear > 0 else 0.0
    out[0, 6], out[1, 6], out[2, 6], out[3, 6] = sheared * p, sheared * 2 * s * per_length, 0.0, 0.0
    if shear > 0:
        # The element ties its shear strain to the moment's slope. This shape tests that tie.
        out[0, 5], out[1, 5] = p * s / 3, (p + 1 / 6) * per_length
        out[2, 5], out[3, 5] = p * per_length, 2 * s * per_area


@inlined
def twist_shapes(xi: float, length: float, kh: float, out: Array) -> None:
    """Rows: φ, φ', φ''. The first four solve warping torsion exactly, so no section locks."""
    s = xi - 0.5
    p = s * s - 0.25
    cosh = sinh = tanh = 0.0
    if 0.02 <= kh < math.inf:
        rising, falling = math.exp(-kh * (1 - xi)), math.exp(-kh * xi)
        whole = rising * falling if kh > 1 else math.exp(-kh)
        cosh, sinh = (rising + falling) / (1 + whole), (rising - falling) / (1 + whole)
        tanh = (1 - whole) / (1 + whole) if kh > 1 else math.tanh(kh / 2)
    scale, per_length = 1.0, 1 / length
    for row in range(3):
        line = s if row == 0 else 1.0 if row == 1 else 0.0
        half = 0.5 if row == 0 else 0.0
        square = p if row == 0 else 2 * s if row == 1 else 2.0
        cube = 2 * p * s if row == 0 else 6 * s * s - 0.5 if row == 1 else 12 * s
        if kh < 0.02:
            even, odd = square, cube
        elif kh == math.inf:
            even = odd = 0.0
        else:
            even = ((cosh - 1) / kh if row == 0 else sinh if row == 1 else kh * cosh) / tanh
            odd = sinh if row == 0 else kh * cosh if row == 1 else kh * kh * sinh
            odd = (odd - 2 * tanh * line) / (kh - 2 * tanh)
        out[row, 0] = scale * (half - line + odd)
        out[row, 1] = scale * length * (odd - even) / 2
        out[row, 2] = scale * (half + line - odd)
        out[row, 3] = scale * length * (odd + even) / 2
        quartic = p * p if row == 0 else 4 * p * s if row == 1 else 8 * s * s + 4 * p
        quintic = p * p * s if row == 0 else p * (4 * s * s + p) if row == 1 else s * (8 * s * s + 12 * p)
        # Long elements use the bubble that gives back the parabola; short ones only test with theirs.
        out[row, 4] = scale * (square - even) if kh > 1 else 0.0
        out[row, 5] = scale * (cube - odd if kh > 1 else quintic)
        out[row, 6] = scale * quartic if kh <= 1 or kh > 20 else 0.0
        scale *= per_length


@inlined
def both_bendings(elements: Array, sections: Array, e: int, xi: float, v: Array, w: Array) -> None:
    length, truss = elements[e, at.LENGTH], elements[e, at.IS_TRUSS] > 0
    along_v, along_w = elements[e, at.GA_V], elements[e, at.GA_W]
    shear_v = 12 * sections[e, 1, at.EI_V] / (along_v * length**2) if along_v > 0 else 0.0
    shear_w = 12 * sections[e, 1, at.EI_W] / (along_w * length**2) if along_w > 0 else 0.0
    bending_shapes(xi, length, shear_v, truss, v)
    bending_shapes(xi, length, shear_w, truss, w)


@inlined
def all_shapes(elements: Array, sections: Array, e: int, xi: float, v: Array, w: Array, twist: Array) -> None:
    both_bendings(elements, sections, e, xi, v, w)
    twist_shapes(xi, elements[e, at.LENGTH], elements[e, at.KH], twist)
    if elements[e, at.IS_TRUSS] > 0:
        for row in range(3):
            for i in range(7):
                twist[row, i] = 0.0


@helper
def motion_rows(
    elements: Array, sections: Array, e: int, xi: float, v: Array, w: Array, twist: Array, rows: Array
) -> None:
    """Fill `rows[6, freedom]`: translation and rotation of the shear centre, from evaluated shapes."""
    for row in range(6):
        for i in range(at.ENRICHED):
            rows[row, i] = 0.0
    first_y, first_z = sections[e, 0, at.C_Y], sections[e, 0, at.C_Z]
    last_y, last_z = sections[e, 2, at.C_Y], sections[e, 2, at.C_Z]
    for i in range(7):
        iv, iw = at.V_SHAPES[i], at.W_SHAPES[i]
        rows[1, iv], rows[5, iv] = v[0, i], v[2, i]
        rows[2, iw], rows[4, iw] = w[0, i], -w[2, i]
        rows[3, at.TWIST_SHAPES[i]] = twist[0, i]
        rows[0, iv] = (first_y + xi * (last_y - first_y)) * v[2, i]
        rows[0, iw] = (first_z + xi * (last_z - first_z)) * w[2, i]
    # It is the centroid that moves linearly along x.
    rows[0, 0], rows[0, 1] = 1 - xi, xi
    rows[0, 3] -= (1 - xi) * first_y
    rows[0, 5] -= xi * last_y
    rows[0, 7] -= (1 - xi) * first_z
    rows[0, 9] -= xi * last_z
