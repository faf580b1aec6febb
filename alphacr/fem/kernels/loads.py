"""Loads on elements: their equivalent end forces, their statics, and their mass."""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, inlined, kernel, vector_kernel
from alphacr.fem.kernels.elastic import ROUNDING, alike
from alphacr.fem.kernels.scratch import scratch
from alphacr.fem.kernels.shapes import all_shapes, motion_rows, quadrature
from alphacr.fem.load_table import AT_BOTTOM, AT_POINT, AT_SHEAR_CENTRE, AT_TOP

#: `[k, power]`: the parabolas that are 1 at the start, at the middle and at the end of a load.
_PARABOLAS = np.array([[1.0, -3.0, 2.0], [0.0, 4.0, -4.0], [0.0, -1.0, 2.0]])


@vector_kernel
def load_records(
    load: Array,
    element: Array,
    places: Array,
    values: Array,
    spots: Array,
    edges: Array,
    frames: Array,
    records: Array,
    source: Array,
) -> int:
    """Write the record of each `load[n]` on `element[n]`, and n into `source`. Gives their number.

    `places[n, from | to]` is s and ξ on the element, the share of the load's own length, and a factor.
    `spots[load]` is where it acts, y, z, and whether it is a weight.
    `edges[element, start | end]` is the mass, ys, zs, top and bottom.
    An axial part that acts elsewhere than the transverse one becomes a record of its own.
    """
    count = 0
    for n in range(len(load)):
        k, e, apart = load[n], element[n], False
        spot = spots[k, 0]
        for step in range(4):
            axial, end = step >= 2, step % 2
            if axial and not apart:
                break
            xi, share, factor = places[n, end, 1], places[n, end, 2], places[n, end, 3]
            if spots[k, 3]:
                factor *= _along(edges, e, 0, xi)
            ys, zs = _along(edges, e, 1, xi), _along(edges, e, 2, xi)
            y, z = spots[k, 1] if spot == AT_POINT else ys, zs if spot == AT_SHEAR_CENTRE else spots[k, 2]
            if spot == AT_TOP or spot == AT_BOTTOM:  # noqa: SIM109 - a tuple compiles slowly
                z = _along(edges, e, 3 + (spot == AT_BOTTOM), xi)
            leaves = y != 0 or z != 0 or edges[e, 1, 1] != 0 or edges[e, 1, 2] != 0
            if step == 0 and spot != AT_POINT and leaves:
                apart = values[k, 0, 0] != 0 or values[k, 1, 0] != 0
            first = at.AT_TO if end else at.AT_FROM
            records[count, at.TO if end else at.FROM], source[count] = places[n, end, 0], n
            for i in range(3):
                force = moment = 0.0
                for j in range(3):
                    weight = factor * frames[e, i, j]
                    if axial == (apart and j == 0):
                        force += weight * ((1 - share) * values[k, 0, j] + share * values[k, 1, j])
                    moment += weight * ((1 - share) * values[k, 0, 3 + j] + share * values[k, 1, 3 + j])
                records[count, first + i], records[count, first + 3 + i] = force, 0.0 if axial else moment
                along_y, along_z = (-ys, -zs) if axial else (y - ys, z - zs)
                records[count, first + 6 + i] = frames[e, i, 1] * along_y + frames[e, i, 2] * along_z
            count += end
    return count


@inlined
def _along(edges: Array, e: int, column: int, xi: float) -> float:
    return edges[e, 0, column] + xi * (edges[e, 1, column] - edges[e, 0, column])


@helper
def load_at(records: Array, r: int, share: float, load: Array, arm: Array) -> None:
    """A record's force and moment about the shear centre, and its arm, part of the way along it."""
    for i in range(6):
        load[i] = (1 - share) * records[r, at.AT_FROM + i] + share * records[r, at.AT_TO + i]
    for i in range(3):
        arm[i] = (1 - share) * records[r, at.AT_FROM + 6 + i] + share * records[r, at.AT_TO + 6 + i]
    load[3] += arm[1] * load[2] - arm[2] * load[1]
    load[4] += arm[2] * load[0] - arm[0] * load[2]
    load[5] += arm[0] * load[1] - arm[1] * load[0]


@kernel
def equivalent_forces(elements: Array, sections: Array, records: Array, element: Array, out: Array) -> None:
    """Add to `out[record]` the end forces that do the same work as the record."""
    v, w, twist = scratch((4, 7)), scratch((4, 7)), scratch((3, 7))
    rows, load, arm = scratch((6, at.ENRICHED)), scratch(6), scratch(3)
    rule = scratch((2, at.MAX_POINTS))
    # A load is a parabola. These are the end forces for its values at the start, the middle and the end.
    unit, fine, known, loads = scratch((3, 6, at.SIZE)), False, 0, scratch((3, 6))
    for r in range(len(records)):
        e, span = element[r], records[r, at.TO] - records[r, at.FROM]
        length, twisted = elements[e, at.LENGTH], False
        for k in range(3):
            load_at(records, r, k / 2, load, arm)
            twisted = twisted or load[3] != 0
            for row in range(6):
                loads[k, row] = load[row]
        # They serve again for a load on the same stretch of the same element, or of an equal one.
        same = (
            r > 0
            and (fine or not twisted)
            and (span == 0) == (records[known, at.TO] == records[known, at.FROM])
        )
        for place in (at.FROM, at.TO):
            same = same and abs(records[r, place] - records[known, place]) <= ROUNDING * length
        if not (same and (e == element[r - 1] or alike(elements, sections, e, element[known]))):
            known = r
            if span == 0:
                count, rule[0, 0] = 1, 0.0
            elif twisted:
                count = quadrature(elements[e, at.KH] * span / length, at.GAUSS_6, rule)
            else:
                count = quadrature(0.0, at.GAUSS_3, rule)
            fine = twisted
            for point in range(count):
                t, weight = rule[0, point], span * rule[1, point] if span > 0 else 1.0
                xi = (records[r, at.FROM] + t * span) / length
                all_shapes(elements, sections, e, xi, v, w, twist)
                motion_rows(elements, sections, e, xi, v, w, twist, rows)
                for k in range(3):
                    share = (
                        (1 - t) * (1 - 2 * t) if k == 0 else 4 * t * (1 - t) if k == 1 else t * (2 * t - 1)
                    )
                    for row in range(6):
                        for i in range(at.SIZE):
                            unit[k, row, i] = (unit[k, row, i] if point else 0.0) + weight * share * rows[
                                row, i
                            ]
        for k in range(3 if span > 0 else 1):
            for row in range(6):
                if loads[k, row] != 0:
                    for i in range(at.SIZE):
                        out[r, i] += loads[k, row] * unit[k, row, i]


@helper
def accumulate(
    records: Array, r: int, weight: float, s: float, reach: float, work: Array, out: Array
) -> None:
    """Add ∫ (s − t)ⁿ / n! load(t) dt to `out[n]`, up to s. A point load counts if it lies before `reach`."""
    first, last = records[r, at.FROM], records[r, at.TO]
    covered = min(last, s) - first
    if (last == first and first > reach) or (last > first and covered <= 0):
        return
    load, arm = work[0], work[1]
    for point in range(3 if last > first else 1):
        along = covered * at.GAUSS_3[0, point] if last > first else 0.0
        load_at(records, r, along / (last - first) if last > first else 0.0, load, arm)
        factor = weight * (covered * at.GAUSS_3[1, point] if last > first else 1.0)
        for power in range(len(out)):
            for i in range(6):
                out[power, i] += factor * load[i]
            factor *= (s - first - along) / (power + 1)


@helper
def _integrals(k: int, span: float, beyond: float) -> tuple[float, float]:
    """Parabola k of a load over `span`, integrated once and twice up to a place `beyond` its start."""
    if span == 0:
        return (1.0, beyond) if k == 0 and beyond >= 0 else (0.0, 0.0)
    t = 0.0 if beyond < 0 else beyond / span if beyond < span else 1.0
    a, b, c = _PARABOLAS[k, 0] * t, _PARABOLAS[k, 1] * t * t, _PARABOLAS[k, 2] * t * t * t
    once = span * (a + b / 2 + c / 3)
    return once, beyond * once - span * span * t * (a / 2 + b / 3 + c / 4)


@kernel
def span_fields(elements: Array, records: Array, element: Array, out: Array) -> None:
    """Add to `out[record, Gauss point]` its N, Mx, My, Mz beyond the line between the ends."""
    load, arm = scratch(6), scratch(3)
    for r in range(len(records)):
        length, first = elements[element[r], at.LENGTH], records[r, at.FROM]
        span = records[r, at.TO] - first
        for k in range(3):
            load_at(records, r, k / 2, load, arm)
            # A point load at the very end counts, on whichever side of it rounding has put it.
            at_end = _integrals(k, span, length - first if first < length else 0.0)
            for point in range(4):
                xi = at.GAUSS_4[0, point]
                once, twice = _integrals(k, span, xi * length - first)
                once, twice = once - xi * at_end[0], twice - xi * at_end[1]
                out[r, point, 0] -= once * load[0]
                out[r, point, 1] -= once * load[3]
                out[r, point, 2] -= once * load[4] + twice * load[2]
                out[r, point, 3] -= once * load[5] - twice * load[1]


@kernel
def mass_blocks(elements: Array, sections: Array, records: Array, element: Array, out: Array) -> None:
    """Add consistent mass. Here a record's first force is its mass, and its torque its polar inertia."""
    v, w, twist = scratch((4, 7)), scratch((4, 7)), scratch((3, 7))
    rows, load, arm = scratch((6, at.ENRICHED)), scratch(6), scratch(3)
    for r in range(len(records)):
        e, span = element[r], records[r, at.TO] - records[r, at.FROM]
        for point in range(4 if span > 0 else 1):
            share = at.GAUSS_4[0, point]
            weight = span * at.GAUSS_4[1, point] if span > 0 else 1.0
            xi = (records[r, at.FROM] + share * span) / elements[e, at.LENGTH]
            load_at(records, r, share, load, arm)
            all_shapes(elements, sections, e, xi, v, w, twist)
            motion_rows(elements, sections, e, xi, v, w, twist, rows)
            for a in range(3):
                b, c = (a + 1) % 3, (a + 2) % 3
                for i in range(at.SIZE):
                    rows[a, i] += rows[3 + b, i] * arm[c] - rows[3 + c, i] * arm[b]
            for a in range(4):
                for i in range(at.SIZE):
                    for j in range(at.SIZE):
                        out[e, i, j] += weight * load[3 if a == 3 else 0] * rows[a, i] * rows[a, j]
