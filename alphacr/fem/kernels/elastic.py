"""The elastic stiffness of elements, and the forces and energy that it gives."""

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, kernel
from alphacr.fem.kernels.lanes import LANES, load, plus, store, zero
from alphacr.fem.kernels.scratch import scratch
from alphacr.fem.kernels.shapes import all_shapes, quadrature, section_at

#: Numbers that differ by no more than this share are the same but for their rounding.
ROUNDING = 1e-14


@helper
def alike(elements: Array, sections: Array, a: int, b: int) -> bool:
    """Whether two elements have the same shape functions and stiffness."""
    for column in range(at.ELEMENT_COLUMNS):
        first, second = elements[a, column], elements[b, column]
        if first != second and not abs(first - second) / abs(first) <= ROUNDING:
            return False
    same = True
    for place in range(3):
        for column in range(at.C_Z + 1):
            same &= sections[a, place, column] == sections[b, place, column]
    return same


@kernel
def elastic_blocks(elements: Array, sections: Array, bedding: Array, out: Array) -> None:
    """Write each element's stiffness into `out[element]`, which has SIZE or ENRICHED rows.

    `bedding[i]` is a continuous restraint's stiffness on (v, w, φ, v', w', φ').
    """
    size = out.shape[1]
    bends, twists = (7, 7) if size == at.ENRICHED else (4, 5)
    v, w, twist = scratch((4, 7)), scratch((4, 7)), scratch((3, 7))
    rule, stretch, bedded = scratch((2, at.MAX_POINTS)), scratch(size), scratch((6, at.ENRICHED))
    known = len(elements)
    for e in range(len(elements)):
        same = e > 0 and alike(elements, sections, e, known)
        for i in range(size):
            for j in range(size):
                out[e, i, j] = out[known, i, j] if same else 0.0
        if same:
            continue
        known = e
        length, ratio = elements[e, at.LENGTH], elements[e, at.DEPTH_RATIO]
        bed = int(elements[e, at.BEDDING])
        for i in range(size):
            stretch[i] = 0.0
        stretch[0], stretch[1] = -1.0, 1.0
        flexibility = 0.0
        for point in range(quadrature(elements[e, at.KH], at.GAUSS_6, rule)):
            xi, ds = rule[0, point], rule[1, point] * length
            all_shapes(elements, sections, e, xi, v, w, twist)
            flexibility += ds / section_at(sections, e, at.EA, xi)
            for shapes, index, stiffness, shear, centroid in (
                (v, at.V_SHAPES, at.EI_V, at.GA_V, at.C_Y),
                (w, at.W_SHAPES, at.EI_W, at.GA_W, at.C_Z),
            ):
                EI, GA = ds * section_at(sections, e, stiffness, xi), ds * elements[e, shear]
                arm = ds * section_at(sections, e, centroid, xi)
                for i in range(bends):
                    stretch[index[i]] -= arm * shapes[3, i]
                    bent, slid = EI * shapes[3, i], GA * (shapes[1, i] - shapes[2, i])
                    for j in range(bends):
                        out[e, index[i], index[j]] += bent * shapes[3, j] + slid * (
                            shapes[1, j] - shapes[2, j]
                        )
            GIt, EIw = ds * section_at(sections, e, at.GI_T, xi), ds * section_at(sections, e, at.EI_WARP, xi)
            # Flanges that draw apart bend under uniform twist: the strain is φ'' + 2 φ' h' / h.
            taper = 2 * (ratio - 1) / (length * (1 + xi * (ratio - 1)))
            for i in range(twists):
                warped = EIw * (twist[2, i] + taper * twist[1, i])
                for j in range(twists):
                    out[e, at.TWIST_SHAPES[i], at.TWIST_SHAPES[j]] += GIt * twist[1, i] * twist[
                        1, j
                    ] + warped * (twist[2, j] + taper * twist[1, j])
            if bed < 0:
                continue
            for row in range(2):
                for i in range(7):
                    bedded[3 * row, at.V_SHAPES[i]] = v[row, i]
                    bedded[3 * row + 1, at.W_SHAPES[i]] = w[row, i]
                    bedded[3 * row + 2, at.TWIST_SHAPES[i]] = twist[row, i]
            for a in range(6):
                for b in range(6):
                    if bedding[bed, a, b] != 0:
                        for i in range(size):
                            for j in range(size):
                                out[e, i, j] += ds * bedding[bed, a, b] * bedded[a, i] * bedded[b, j]
        # A constant N, in place of a point-wise strain, keeps an eccentric centroid from locking.
        for i in range(size):
            if stretch[i] != 0:
                for j in range(size):
                    out[e, i, j] += stretch[i] * stretch[j] / flexibility


@kernel
def elastic_forces(elements: Array, blocks: Array, motion: Array, forces: Array, energy: Array) -> None:
    """`forces[state, element]` from `motion`, and twice the strain energy by kind of strain.

    The kinds are stretching, bending with v, bending with w, and twist. Rigid motion is taken off
    first, which keeps the digits of short or stiff elements.
    """
    strain = scratch(at.SIZE)
    for e in range(len(elements)):
        for state in range(len(motion)):
            for i in range(at.SIZE):
                strain[i] = motion[state, e, i]
            if elements[e, at.BEDDING] < 0:
                strain[0], strain[1] = 0.0, strain[1] - strain[0]
                strain[10], strain[12] = 0.0, strain[12] - strain[10]
                for first in (2, 6):
                    chord = (strain[first + 2] - strain[first]) / elements[e, at.LENGTH]
                    strain[first] = strain[first + 2] = 0.0
                    strain[first + 1] -= chord
                    strain[first + 3] -= chord
            # Two overlapping lanes cover a row, and the blocks are symmetric.
            low = high = zero()
            for j in range(at.SIZE):
                row = (e * at.SIZE + j) * at.SIZE
                low = plus(low, strain[j], load(blocks, row))
                high = plus(high, strain[j], load(blocks, row + at.SIZE - LANES))
            into = (state * len(elements) + e) * at.SIZE
            store(forces, into, low)
            store(forces, into + at.SIZE - LANES, high)
            for i in range(at.SIZE if len(energy) else 0):
                energy[state, e, min((i + 2) // 4, 3)] += forces[state, e, i] * strain[i]
