"""The geometric stiffness of elements. docs/theory.md gives the energy.

Forces and stiffness are floats, or numbers of several combinations abreast.
"""

from typing import Any

import numpy as np
from numba.extending import overload

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, inlined, kernel
from alphacr.fem.kernels.arithmetic import Abreast, in_lanes
from alphacr.fem.kernels.lanes import LANES, load, plus, store
from alphacr.fem.kernels.loads import load_at
from alphacr.fem.kernels.shapes import all_shapes, both_bendings, quadrature, section_at
from alphacr.fem.kernels.stations import decay

# The pairs of v, w and twist that the energy couples.
_VV, _WW, _VW, _TT, _TV, _TW = range(6)
# Unsigned, which spares numba the test for a negative index.
_V, _W, _TWIST = (index.astype(np.uint64) for index in (at.V_SHAPES, at.W_SHAPES, at.TWIST_SHAPES))


def _add_outer(sums: Array, pair: int, count: int, weight: float, a: Array, i: int, b: Array, j: int) -> None:
    """Add weight · a[i] ⊗ b[j] to the first `count` rows and columns of `sums[pair]`."""
    if weight != 0:
        for row in range(count):
            scaled = weight * a[i, row]
            for column in range(count):
                sums[pair, row, column] += scaled * b[j, column]


def _by_rows(sums: Array, pair: int, count: int, weight: float, a: Array, i: int, b: Array, j: int) -> None:
    """The same for one combination, which leaves the lanes free to hold a row."""
    if weight != 0:
        lanes = load(b, LANES * j)
        for row in range(count):
            into = LANES * (7 * pair + row)
            store(sums, into, plus(load(sums, into), weight * a[i, row], lanes))


@overload(_add_outer, strict=False, jit_options={"_nrt": False, "forceinline": True})
def _choose_outer(sums: Any, pair: Any, count: Any, weight: Any, a: Any, i: Any, b: Any, j: Any) -> Any:
    return _add_outer if isinstance(sums.dtype, Abreast) else _by_rows


@inlined
def _add_swing(force: Array, arm: Array, scale: float, out: Array) -> None:
    """Twice the work of `force` as a rotation swings the end of `arm`, as a form on that rotation."""
    along = force[0] * arm[0] + force[1] * arm[1] + force[2] * arm[2]
    for a in range(3):
        for b in range(3):
            out[a, b] += scale * ((force[a] * arm[b] + arm[a] * force[b]) / 2 - (along if a == b else 0.0))


@inlined
def _clear(swing: Array) -> None:
    for a in range(3):
        for b in range(3):
            swing[a, b] = 0.0


@helper
def _bimoment(ends: Array, e: int, length: float, kh: float, xi: float) -> float:
    """From its end values, with the torque that acts on the element spread evenly over it."""
    from_start, from_end = decay(kh, 1 - xi)[0], decay(kh, xi)[0]
    spread = xi * (1 - xi) / 2 if kh < 1e-2 else (1 - from_start - from_end) / kh**2
    return ends[e, 11] * from_start - ends[e, 13] * from_end - (ends[e, 10] + ends[e, 12]) * length * spread


def work_arrays(several: bool = False) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
    """What `geometric_blocks` works in: arrays for the shapes, and arrays for the forces."""
    # Rows are as long as the lanes.
    shapes = (4, LANES), (4, LANES), (3, LANES), (2, at.MAX_POINTS), (6,), (3,)
    forces = (6, 7, LANES), (4, 4), (4,), (3,), (3, 3), (4, 3, 3)
    return tuple(map(np.zeros, shapes)), tuple(in_lanes(*s) if several else np.zeros(s) for s in forces)


def _geometric_blocks(
    begin: int, elements: Array, sections: Array, fields: Array, ends: Array, slopes: Array, complete: bool,
    records: Array, first_record: Array, weights: Array, out: Array, shapes: Any, forces: Any,
) -> None:  # fmt: skip
    """Fill `out`, which holds zeros or an earlier result, with the stiffness from section forces.

    `out`, `fields` and `ends` start at the element `begin`. `fields[n, Gauss point]` holds N, Mx, My, Mz
    about the shear centre, and `ends` the end forces. `slopes[element]` projects (v', w') for the work
    of N. Unless `complete`, that is all. Each record with a weight adds the stiffness of its load's height.
    """
    bends, twists = (7, 7) if out.shape[1] == at.ENRICHED else (4, 5)
    gauss = at.GAUSS_4 if bends == 4 else at.GAUSS_6
    v, w, twist, rule, force, arm = shapes
    sums, cubic, here, pull, swing, swings = forces
    for n in range(len(out)):
        e = begin + n
        length, loaded = elements[e, at.LENGTH], ends[n, 11] != 0 or ends[n, 13] != 0
        for power in range(4):
            for kind in range(4):
                total = 0.0
                for point in range(4):
                    total += at.CUBIC_FIT[power, point] * fields[n, point, kind]
                cubic[power, kind], loaded = total, loaded or total != 0
        last = first_record[e]
        for r in range(last, first_record[e + 1] if len(weights) else 0):
            if weights[r] != 0:
                loaded, last = True, r + 1
        for pair in range(6):
            for i in range(twists):
                for j in range(LANES):
                    sums[pair, i, j] = 0.0
        twisting = complete and elements[e, at.IS_TRUSS] == 0
        for point in range(quadrature(elements[e, at.KH] if twisting else 0.0, gauss, rule) if loaded else 0):
            xi, ds = rule[0, point], rule[1, point] * length
            if twisting:
                all_shapes(elements, sections, e, xi, v, w, twist)
            else:
                both_bendings(elements, sections, e, xi, v, w)
            for kind in range(4):
                here[kind] = ds * (
                    cubic[0, kind] + xi * (cubic[1, kind] + xi * (cubic[2, kind] + xi * cubic[3, kind]))
                )
            N, Mx, My, Mz = here[0], here[1], here[2], here[3]
            _add_outer(sums, _VV, bends, N * slopes[e, 0, 0], v, 1, v, 1)
            _add_outer(sums, _WW, bends, N * slopes[e, 1, 1], w, 1, w, 1)
            _add_outer(sums, _VW, bends, N * slopes[e, 0, 1], v, 1, w, 1)
            if not twisting:
                continue
            wagner = N * section_at(sections, e, at.POLAR, xi)
            wagner += (My - N * section_at(sections, e, at.C_Z, xi)) * section_at(sections, e, at.BETA_Y, xi)
            wagner -= (Mz + N * section_at(sections, e, at.C_Y, xi)) * section_at(sections, e, at.BETA_Z, xi)
            if sections[e, 1, at.BETA_WARP] != 0:
                B = _bimoment(ends, n, length, elements[e, at.DECAY], xi)
                wagner += ds * B * section_at(sections, e, at.BETA_WARP, xi)
            _add_outer(sums, _VW, bends, Mx / 2, v, 3, w, 2)
            _add_outer(sums, _VW, bends, -Mx / 2, v, 2, w, 3)
            _add_outer(sums, _TT, twists, wagner, twist, 1, twist, 1)
            _add_outer(sums, _TV, twists, My, twist, 0, v, 3)
            _add_outer(sums, _TW, twists, Mz, twist, 0, w, 3)
        for r in range(first_record[e], last):
            first, span = records[r, at.FROM], records[r, at.TO] - records[r, at.FROM]
            # Records that follow each other over the same stretch share their shapes.
            shared = r + 1 < last and records[r + 1, at.FROM] == first
            shared = shared and records[r + 1, at.TO] == records[r, at.TO]
            for point in range(4 if span > 0 else 1):
                share, total_swing = at.GAUSS_4[0, point], swings[point]
                if weights[r] != 0:
                    load_at(records, r, share, force, arm)
                    weight = weights[r] * (span * at.GAUSS_4[1, point] if span > 0 else 1.0)
                    _add_swing(force, arm, -weight, total_swing)
                    # The section terms take the shear to be dM/dx; an applied moment makes up the rest.
                    total_swing[0, 1] += weight * force[5] / 2
                    total_swing[0, 2] -= weight * force[4] / 2
                if not shared:
                    all_shapes(elements, sections, e, (first + share * span) / length, v, w, twist)
                    _add_outer(sums, _TT, twists, total_swing[0, 0], twist, 0, twist, 0)
                    _add_outer(sums, _TW, twists, -total_swing[0, 1], twist, 0, w, 2)
                    _add_outer(sums, _TV, twists, total_swing[0, 2], twist, 0, v, 2)
                    _add_outer(sums, _WW, bends, total_swing[1, 1], w, 2, w, 2)
                    _add_outer(sums, _VW, bends, -total_swing[1, 2], v, 2, w, 2)
                    _add_outer(sums, _VV, bends, total_swing[2, 2], v, 2, v, 2)
                    _clear(total_swing)
        for i in range(twists):
            it = _TWIST[i]
            for j in range(twists):
                out[n, it, _TWIST[j]] = sums[_TT, i, j]
            for j in range(bends):
                out[n, it, _V[j]] = out[n, _V[j], it] = sums[_TV, i, j]
                out[n, it, _W[j]] = out[n, _W[j], it] = sums[_TW, i, j]
        for i in range(bends):
            iv, iw = _V[i], _W[i]
            for j in range(bends):
                out[n, iv, _V[j]], out[n, iw, _W[j]] = sums[_VV, i, j], sums[_WW, i, j]
                out[n, iv, _W[j]] = out[n, _W[j], iv] = sums[_VW, i, j]
        if not twisting:
            continue
        for end in range(2):
            for a in range(3):
                pull[a], arm[a] = ends[n, at.END_FREEDOMS[end, a]], -sections[e, 2 * end, at.C_X + a]
            # The link from the centroid, then the terms that make end moments semi-tangential.
            _clear(swing)
            _add_swing(pull, arm, 1.0, swing)
            for a in range(1, 3):
                moment = ends[n, at.END_FREEDOMS[end, 6 - a]]
                swing[0, a] += moment / 2
                swing[a, 0] += moment / 2
            for a in range(3):
                for b in range(3):
                    signs = at.END_SIGNS[3 + a] * at.END_SIGNS[3 + b]
                    out[n, at.END_FREEDOMS[end, 3 + a], at.END_FREEDOMS[end, 3 + b]] += signs * swing[a, b]


def _link_blocks(loads: Array, arm: Array, out: Array) -> None:
    """Fill `out[link]` from the force and moment at its tip. `System` says what its nine freedoms are."""
    for n in range(len(loads)):
        along = loads[n, 0] * arm[n, 0] + loads[n, 1] * arm[n, 1] + loads[n, 2] * arm[n, 2]
        for a in range(3):
            b, c = (a + 1) % 3, (a + 2) % 3
            out[n, a, a] = loads[n, a] * arm[n, a] - along
            out[n, a, b] = out[n, b, a] = (loads[n, a] * arm[n, b] + loads[n, b] * arm[n, a]) / 2
            # Two rotations in turn differ from their sum by half their cross product.
            out[n, a, 3 + b] = out[n, 3 + b, a] = loads[n, 3 + c] / 2
            out[n, b, 3 + a] = out[n, 3 + a, b] = -loads[n, 3 + c] / 2
            # A slider turns with its node.
            out[n, a, 6 + b] = out[n, 6 + b, a] = loads[n, 6 + c]
            out[n, b, 6 + a] = out[n, 6 + a, b] = -loads[n, 6 + c]


geometric_blocks, link_blocks = kernel(_geometric_blocks), kernel(_link_blocks)
geometric_abreast, links_abreast = helper(_geometric_blocks), helper(_link_blocks)
