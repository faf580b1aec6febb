"""The statics of one element under its loads and end forces, from which `stations` works."""

import math

import numpy as np

from alphacr.arrays import Array
from alphacr.fem import layout as at
from alphacr.fem.kernels import helper, inlined
from alphacr.fem.kernels.loads import accumulate, load_at
from alphacr.fem.kernels.shapes import quadrature

Vector = tuple[float, float, float]
#: [n, k] is k! / (n + k + 1)!: ∫ (s − t)ⁿ / n! · tᵏ dt up to s = 1.
_INTEGRALS = np.array([[math.factorial(k) / math.factorial(n + k + 1) for k in range(3)] for n in range(4)])
#: Below this kh, the closed form for a torque's bimoment would cancel its digits.
SHORT = 0.1
#: `known[state, row]` holds forces and moments: those on the start and on the end; what the straight element
#: leaves over at its end; those on the start if both ends were fixed; and the load by power of ξ.
START, END, CLOSING, HELD, PARABOLA = range(5)
#: The first entry of this row is the integral of the torque along the element.
TWISTED, ROWS = 7, 8


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def bimoment_of_load(
    records: Array, r: int, length: float, kh: float, s: float, reach: float, work: Array, rule: Array
) -> tuple[float, float]:
    """B and B' at s from a record's torque, with the ends free to warp: the Green function's integral."""
    first, last = records[r, at.FROM], records[r, at.TO]
    k, B, slope = max(kh, 1e-6) / length, 0.0, 0.0
    for side in (1.0, -1.0):
        low, high = (first, min(last, s)) if side > 0 else (max(first, s), last)
        if last == first:
            count, low, high, rule[0, 0] = int((first <= reach) == (side > 0)), first, first, 0.0
        else:
            count = quadrature(k * (high - low), at.GAUSS_6, rule) if high > low else 0
        for point in range(count):
            t = low + (high - low) * rule[0, point]
            load_at(records, r, (t - first) / (last - first) if last > first else 0.0, work[0], work[1])
            torque = work[0, 3] * ((high - low) * rule[1, point] if last > first else 1.0)
            behind, ahead = (t, length - s) if side > 0 else (length - t, s)
            common = (
                torque
                * math.exp(-k * abs(s - t))
                * math.expm1(-2 * k * behind)
                / (2 * math.expm1(-2 * k * length))
            )
            B -= common * math.expm1(-2 * k * ahead) / k
            slope -= side * common * (1 + math.exp(-2 * k * ahead))
    return B, slope


@helper
def sort_records(
    elements: Array, e: int, records: Array, equivalent: Array, first_record: Array, irregular: Array
) -> int:
    """List the element's records that its parabola cannot hold, and return their number."""
    count = 0
    for r in range(first_record[e], first_record[e + 1]):
        covers = records[r, at.TO] - records[r, at.FROM] > (1 - 1e-13) * elements[e, at.LENGTH]
        twists = equivalent[r, 10] != 0 or equivalent[r, 12] != 0
        if not covers or (twists and not elements[e, at.DECAY] > SHORT):
            irregular[count] = r
            count += 1
    irregular[count] = -1
    return count


@inlined
def integrate(known: Array, k: int, s: float, xi: float, powers: int, out: Array) -> None:
    """Fill the first rows of `out` with what `accumulate` adds for the records in the parabola."""
    scale = s
    for n in range(powers):
        a, b, c = scale * _INTEGRALS[n, 0], scale * xi * _INTEGRALS[n, 1], scale * xi * xi * _INTEGRALS[n, 2]
        for i in range(6):
            out[n, i] = (
                a * known[k, PARABOLA, i] + b * known[k, PARABOLA + 1, i] + c * known[k, PARABOLA + 2, i]
            )
        scale *= s


@inlined
def statics(sums: Array, known: Array, k: int, s: float, i: int) -> float:
    """One of the section's forces and moments at s, from the loads before it and the start's end force."""
    direct = -sums[0, i] - known[k, START, i]
    if i == 4:
        return direct - (sums[1, 2] + s * known[k, START, 2])
    return direct + (sums[1, 1] + s * known[k, START, 1]) if i == 5 else direct


@inlined
def set_up(
    length: float,
    e: int,
    records: Array,
    equivalent: Array,
    record_case: Array,
    first_record: Array,
    irregular: Array,
    factors: Array,
    motion: Array,
    ends: Array,
    state: int,
    turned: float,
    work: Array,
    sums: Array,
    known: Array,
    k: int,
) -> None:
    """Fill `known[k]` for a state. Its end moments are those of sections that have `turned` so far."""
    for side in range(2):
        for i in range(6):
            known[k, side, i] = at.END_SIGNS[i] * ends[state, e, at.END_FREEDOMS[side, i]]
            known[k, HELD + side, i] = known[k, PARABOLA + 1 + side, i] = 0.0
        if turned:
            rotation = (
                turned * motion[state, e, at.END_FREEDOMS[side, 3]],
                -turned * motion[state, e, at.END_FREEDOMS[side, 4]],
                turned * motion[state, e, at.END_FREEDOMS[side, 5]],
            )
            more = cross(rotation, (known[k, side, 3], known[k, side, 4], known[k, side, 5]))
            for i in range(3):
                known[k, side, 3 + i] += more[i] / 2
    count = 0
    for r in range(first_record[e], first_record[e + 1]):
        factor, regular = factors[state, record_case[r]], r != irregular[count]
        count += 0 if regular else 1
        if factor == 0:
            continue
        for i in range(6):
            known[k, HELD, i] -= factor * at.END_SIGNS[i] * equivalent[r, at.END_FREEDOMS[0, i]]
        for point in range(3 if regular else 0):
            load_at(records, r, point / 2, work[0], work[1])
            linear = -3.0 if point == 0 else 4.0 if point == 1 else -1.0
            for i in range(6):
                load = factor * work[0, i]
                known[k, PARABOLA, i] += load if point == 0 else 0.0
                known[k, PARABOLA + 1, i] += linear * load
                known[k, PARABOLA + 2, i] += (-4.0 if point == 1 else 2.0) * load
    integrate(known, k, length, 1.0, 2, sums)
    for i in range(count):
        factor = factors[state, record_case[irregular[i]]]
        if factor != 0:
            accumulate(records, irregular[i], factor, length, 2 * length, work, sums)
    # What statics of the straight element leaves over comes from bedding or from second order.
    for i in range(6):
        known[k, CLOSING, i] = known[k, END, i] - statics(sums, known, k, length, i)
    known[k, TWISTED, 0] = -sums[1, 3] - length * known[k, START, 3]
