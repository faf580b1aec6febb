"""Forces and displacements anywhere along an element, exact between the nodes of a prismatic one."""

import math

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, inlined, kernel
from alphacr.fem.kernels.loads import accumulate
from alphacr.fem.kernels.scratch import scratch
from alphacr.fem.kernels.shapes import all_shapes, both_bendings, section_at
from alphacr.fem.kernels.statics import (
    CLOSING,
    HELD,
    PARABOLA,
    ROWS,
    SHORT,
    START,
    TWISTED,
    Vector,
    bimoment_of_load,
    cross,
    integrate,
    set_up,
    sort_records,
    statics,
)

#: Columns of a station: force (3), moment (3), B, St Venant torque, translation (3), rotation (3).
COLUMNS, FORCE_COLUMNS = 14, 8
TAUT, SLACK = 1, 2


@helper
def decay(kh: float, xi: float) -> tuple[float, float]:
    """sinh(kh ξ) / sinh(kh) and its derivative by ξ, without overflow."""
    if kh < 1e-4:
        return xi, 1.0
    if kh == math.inf:
        return 0.0, 0.0
    if kh > 1:
        near, far = math.exp(-kh * (1 - xi)), math.exp(-kh * xi)
        scale = near / (1 - (near * far) ** 2)
        return scale * (1 - far * far), kh * scale * (1 + far * far)
    scale = math.exp(-kh * (1 - xi)) / -math.expm1(-2 * kh)
    return -scale * math.expm1(-2 * kh * xi), kh * scale * (1 + math.exp(-2 * kh * xi))


@inlined
def _turned(frames: Array, e: int, a: Vector) -> Vector:
    return (
        frames[e, 0, 0] * a[0] + frames[e, 1, 0] * a[1] + frames[e, 2, 0] * a[2],
        frames[e, 0, 1] * a[0] + frames[e, 1, 1] * a[1] + frames[e, 2, 1] * a[2],
        frames[e, 0, 2] * a[0] + frames[e, 1, 2] * a[1] + frames[e, 2, 2] * a[2],
    )


@inlined
def _displaced(
    sections: Array, e: int, xi: float, v: Array, w: Array, twist: Array, motion: Array, state: int
) -> tuple[float, float, float, float, float, float]:
    """What `motion_rows` times `motion[state, e]` would give."""
    along_x = along_v = along_w = turn_v = turn_w = twisted = 0.0
    for i in range(4):
        along_v += v[0, i] * motion[state, e, 2 + i]
        turn_v += v[2, i] * motion[state, e, 2 + i]
        along_w += w[0, i] * motion[state, e, 6 + i]
        turn_w += w[2, i] * motion[state, e, 6 + i]
    for i in range(5):
        twisted += twist[0, i] * motion[state, e, 10 + i]
    for end in range(2):
        y, z = sections[e, 2 * end, at.C_Y], sections[e, 2 * end, at.C_Z]
        lean = y * (turn_v - motion[state, e, 3 + 2 * end]) + z * (turn_w - motion[state, e, 7 + 2 * end])
        along_x += (xi if end else 1 - xi) * (motion[state, e, end] + lean)
    return along_x, along_v, along_w, twisted, -turn_w, turn_v


@inlined
def _held_deflection(
    elements: Array, sections: Array, e: int, s: float, sums: Array, known: Array, k: int
) -> tuple[float, float, float, float, float]:
    """u, v, w, ry and rz at s of the element with its ends fixed."""
    factor = 1.0
    for power in range(4):
        for i in range(6):
            sums[power, i] += factor * known[k, HELD, i]
        factor *= s / (power + 1)
    y, z = sections[e, 1, at.C_Y], sections[e, 1, at.C_Z]
    ry = -(sums[1, 4] + sums[2, 2] - z * sums[1, 0]) / sections[e, 1, at.EI_W]
    rz = -(sums[1, 5] - sums[2, 1] + y * sums[1, 0]) / sections[e, 1, at.EI_V]
    u = -sums[1, 0] / sections[e, 1, at.EA] - z * ry + y * rz
    v = -(sums[2, 5] - sums[3, 1] + y * sums[2, 0]) / sections[e, 1, at.EI_V]
    w = (sums[2, 4] + sums[3, 2] - z * sums[2, 0]) / sections[e, 1, at.EI_W]
    if elements[e, at.GA_V] > 0:
        v -= sums[1, 1] / elements[e, at.GA_V]
    if elements[e, at.GA_W] > 0:
        w -= sums[1, 2] / elements[e, at.GA_W]
    return u, v, w, ry, rz


@kernel
def evaluate(
    elements: Array,
    sections: Array,
    frames: Array,
    records: Array,
    equivalent: Array,
    record_case: Array,
    first_record: Array,
    factors: Array,
    motion: Array,
    initial: Array,
    ends: Array,
    slopes: Array,
    tie: Array,
    orders: Array,
    moves: Array,
    element: Array,
    place: Array,
    after: Array,
    first_state: Array,
    irregular: Array,
    out: Array,
) -> None:
    """Fill `out[station, column, k]` for the states from `first_state[station]` on.

    A narrow `out` takes the forces only. Axes are the member's, and signs those of the interface. Bending
    moments and translations are the centroid's. Equilibrium holds on the shape `initial + moves * motion`,
    as far as `orders` and `slopes` say. `irregular` is room for more integers than there are records.
    """
    v, w, twist = scratch((4, 7)), scratch((4, 7)), scratch((3, 7))
    rule, work, sums = scratch((2, at.MAX_POINTS)), scratch((2, 6)), scratch((4, 6))
    width, with_motion = out.shape[2], out.shape[1] == COLUMNS
    known = scratch((width, ROWS, 6))
    count = 0
    previous = first = -1
    highest = at.FIRST_ORDER
    for n in range(len(element)):
        e, xi = element[n], place[n]
        length, kh, truss = elements[e, at.LENGTH], elements[e, at.DECAY], elements[e, at.IS_TRUSS] > 0
        s = xi * length
        reach = s + (1e-9 if after[n] else -1e-9) * length
        if e != previous or first_state[n] != first:
            previous, first, highest = e, first_state[n], at.FIRST_ORDER
            count = sort_records(elements, e, records, equivalent, first_record, irregular)
            for k in range(width):
                state = first + k
                highest = max(highest, orders[state])
                turned = moves[state] if orders[state] == at.COMPLETE else 0.0
                set_up(
                    length, e, records, equivalent, record_case, first_record, irregular, factors,
                    motion, ends, state, turned, work, sums, known, k,
                )  # fmt: skip

        # What depends on the place alone serves all the states.
        plain = elements[e, at.BEDDING] < 0 and elements[e, at.KH] == kh and elements[e, at.DEPTH_RATIO] == 1
        if with_motion or highest == at.COMPLETE or not plain:
            all_shapes(elements, sections, e, xi, v, w, twist)
        elif highest == at.FLEXURAL:
            both_bendings(elements, sections, e, xi, v, w)
            for i in range(5):
                twist[0, i] = 0.0
        (from_start, slope_start), (from_end, slope_end) = decay(kh, 1 - xi), decay(kh, xi)
        GIt = section_at(sections, e, at.GI_T, xi)
        centroid = (
            section_at(sections, e, at.C_X, xi),
            section_at(sections, e, at.C_Y, xi),
            section_at(sections, e, at.C_Z, xi),
        )
        square, per_kh = (length / kh) ** 2, 2 / kh**2

        for k in range(width):
            state = first + k
            order, moved = orders[state], moves[state]
            displaced = with_motion or (order != at.FIRST_ORDER and moved != 0)
            integrate(known, k, s, xi, 4 if displaced else 2, sums)
            B = warping_torque = 0.0
            at_start, at_end = ends[state, e, 11], -ends[state, e, 13]
            if SHORT < kh < math.inf:
                # B'' − k² B = −m has a parabola as one solution. The decaying ones take its end values off.
                b, c = known[k, PARABOLA + 1, 3] * square, known[k, PARABOLA + 2, 3] * square
                a = known[k, PARABOLA, 3] * square + c * per_kh
                B, warping_torque = a + xi * (b + xi * c), (b + 2 * xi * c) / length
                at_start, at_end = at_start - a, at_end - (a + b + c)
            B += at_start * from_start + at_end * from_end
            warping_torque += (at_end * slope_end - at_start * slope_start) / length
            for i in range(count):
                r = irregular[i]
                factor = factors[state, record_case[r]]
                if factor != 0:
                    accumulate(records, r, factor, s, reach, work, sums)
                    if kh < math.inf and (equivalent[r, 10] != 0 or equivalent[r, 12] != 0):
                        more, slope = bimoment_of_load(records, r, length, kh, s, reach, work, rule)
                        B, warping_torque = B + factor * more, warping_torque + factor * slope
            N = statics(sums, known, k, s, 0) + xi * known[k, CLOSING, 0]
            Vy = statics(sums, known, k, s, 1) + xi * known[k, CLOSING, 1]
            Vz = statics(sums, known, k, s, 2) + xi * known[k, CLOSING, 2]
            T = statics(sums, known, k, s, 3) + xi * known[k, CLOSING, 3]
            My = statics(sums, known, k, s, 4) + xi * known[k, CLOSING, 4]
            Mz = statics(sums, known, k, s, 5) + xi * known[k, CLOSING, 5]

            ux = uy = uz = rx = ry = rz = 0.0
            if displaced:
                ux, uy, uz, rx, ry, rz = _displaced(sections, e, xi, v, w, twist, motion, state)
                if not truss and plain and order != at.COMPLETE and kh > 0.02:
                    twisted = -sums[1, 3] - s * known[k, START, 3] - B + ends[state, e, 11]
                    twisted -= xi * (known[k, TWISTED, 0] + ends[state, e, 13] + ends[state, e, 11])
                    rx = (1 - xi) * motion[state, e, 10] + xi * motion[state, e, 12]
                    rx += twisted / sections[e, 1, at.GI_T]
                if not truss:
                    held = _held_deflection(elements, sections, e, s, sums, known, k)
                    ux, uy, uz, ry, rz = ux + held[0], uy + held[1], uz + held[2], ry + held[3], rz + held[4]

            if order != at.FIRST_ORDER:
                _, y, z, about_x, about_y, about_z = _displaced(sections, e, xi, v, w, twist, initial, state)
                y, z = y + moved * uy, z + moved * uz
                about_x, about_y, about_z = about_x + moved * rx, about_y + moved * ry, about_z + moved * rz
                y -= (1 - xi) * (initial[state, e, 2] + moved * motion[state, e, 2])
                y -= xi * (initial[state, e, 4] + moved * motion[state, e, 4])
                z -= (1 - xi) * (initial[state, e, 6] + moved * motion[state, e, 6])
                z -= xi * (initial[state, e, 8] + moved * motion[state, e, 8])
                yy, yz = slopes[state, e, 0, 0], slopes[state, e, 0, 1]
                zy, zz = slopes[state, e, 1, 0], slopes[state, e, 1, 1]
                lost = cross((0.0, yy * y + yz * z, zy * y + zz * z), (N, Vy, Vz))
                My, Mz = My - lost[1], Mz - lost[2]
                # From fixed axes into those of the turned section.
                turn = (
                    about_x if order == at.COMPLETE else 0.0,
                    zz * about_y - yz * about_z,
                    yy * about_z - yz * about_y,
                )
                if order == at.COMPLETE:
                    T -= lost[0]
                    lost = cross(turn, (T, My, Mz))
                    T, My, Mz = T - lost[0], My - lost[1], Mz - lost[2]
                lost = cross(turn, (N, Vy, Vz))
                Vy, Vz = Vy - lost[1], Vz - lost[2]

            uniform_torque = T - warping_torque
            if not plain or (order == at.COMPLETE and kh < math.inf):
                uniform_torque = 0.0
                for i in range(5):
                    uniform_torque += GIt * twist[1, i] * motion[state, e, 10 + i]
            lost = cross(centroid, (N, Vy, Vz))
            N, Vy, Vz = _turned(frames, e, (N, Vy, Vz))
            # The torque stays the one about the shear-centre line, also where a taper inclines it.
            _, My, Mz = _turned(frames, e, (T, My - lost[1], Mz - lost[2]))
            if tie[state, e]:
                # A tie carries transverse load by sagging, and not by bending.
                N = 0.0 if tie[state, e] == SLACK or N < 0 else N
                Vy = Vz = T = My = Mz = B = uniform_torque = 0.0
            forces = N, -Vy, -Vz, T, -My, Mz, B, 0.0 if truss else uniform_torque
            for i in range(FORCE_COLUMNS):
                out[n, i, k] = forces[i] + 0.0  # no negative zero
            if with_motion:
                swing = cross((rx, ry, rz), centroid)
                shift = _turned(frames, e, (ux + swing[0], uy + swing[1], uz + swing[2]))
                turn = _turned(frames, e, (rx, ry, rz))
                for i in range(3):
                    out[n, 8 + i, k], out[n, 11 + i, k] = shift[i] + 0.0, turn[i] + 0.0
