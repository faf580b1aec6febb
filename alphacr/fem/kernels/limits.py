"""The load level at which a weighted sum of |N| and |My| reaches 1 somewhere in a member."""

import math

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.kernels import inlined, kernel

#: Columns of `stations[combination, station]`: its place, its first-order forces, and their weights.
COLUMN, XI, N, MY, PER_N, PER_MY = range(6)
#: Columns of a search. Its first GIVEN shapes keep their sides, which follow from SIDES on. EXTRA is the row
#: of an extra load, which acts in full at the level EXTRA_AT. No level goes beyond TOP.
COMBINATION, MEMBER, GIVEN, EXTRA, EXTRA_AT, TOP = range(6)
#: The ROUNDS of redistribution so far, the level that was found with N still PROPORTIONAL to the load, and
#: whether the search is another's with some bows TURNED over.
ROUNDS, PROPORTIONAL, TURNED = range(6, 9)
#: LEVEL is a guess, and then the result. There the SUM is that of the worst STATION, with its AXIAL force and
#: MOMENT, and IMPERFECT is the part of it that the imperfections make.
LEVEL, SUM, IMPERFECT, STATION, AXIAL, MOMENT, SIDES = range(9, 16)
TOLERANCE = 1e-6


@inlined
def _section(work: Array, j: int, e: int, xi: float) -> tuple[float, float]:
    """N and My of shape j in the element whose section forces begin at column e."""
    return work[j, e], work[j, e + 1] + xi * (work[j, e + 2] + xi * (work[j, e + 3] + xi * work[j, e + 4]))


@kernel
def find_levels(
    stations: Array, first_station: Array, first_column: Array, softening: Array, start: Array, caused: Array,
    extra_start: Array, extra_caused: Array, searches: Array, work: Array,
) -> None:  # fmt: skip
    """Fill in each row of `searches`, with each other imperfection to the side that is worse for the section.

    `Rising` explains the arrays. A member's section forces begin at its `first_column` of `caused`.
    """
    shapes = start.shape[1]
    for s in range(len(searches)):
        c, m, extra = int(searches[s, COMBINATION]), int(searches[s, MEMBER]), int(searches[s, EXTRA])
        given, top, softest = searches[s, GIVEN], searches[s, TOP], min(softening[c, 0], 0.0)
        # Unsigned, which lets the loops over columns use the vector unit.
        first, width = np.uint64(first_column[m]), np.uint64(first_column[m + 1] - first_column[m])
        level, low, high, before, excess_before = min(searches[s, LEVEL], top), 0.0, math.inf, 0.0, -1.0
        for _ in range(60):
            grown = (level / searches[s, EXTRA_AT]) ** 3 if extra >= 0 else 0.0
            for j in range(shapes):
                for i in range(width):
                    work[j, i] = grown * extra_caused[extra, first + i] if j == 0 and extra >= 0 else 0.0
            for k in range(start.shape[2]):
                amplified = level / (1 + level * softening[c, k])
                for j in range(shapes):
                    amount = amplified * start[c, j, k]
                    if j == 0:
                        amount *= level
                        if extra >= 0:
                            amount -= grown * amplified * softening[c, k] * extra_start[extra, k]
                    for i in range(width):
                        work[j, i] += amount * caused[c, k, first + i]
            worst, station, sense = -1.0, 0, 1.0
            for n in range(first_station[m], first_station[m + 1]):
                e, xi = int(stations[c, n, COLUMN]), stations[c, n, XI]
                per_N, per_My = stations[c, n, PER_N], stations[c, n, PER_MY]
                axial, moment = level * stations[c, n, N], level * stations[c, n, MY]
                alike = opposed = 0.0
                for j in range(shapes):
                    more_N, more_My = _section(work, j, e, xi)
                    if j < given:
                        side = searches[s, SIDES + j]
                        axial, moment = axial + side * more_N, moment + side * more_My
                    else:
                        alike += abs(more_N * per_N + more_My * per_My)
                        opposed += abs(more_N * per_N - more_My * per_My)
                alike += abs(axial * per_N + moment * per_My)
                opposed += abs(axial * per_N - moment * per_My)
                if max(alike, opposed) > worst or alike != alike:
                    worst, station, sense = (opposed, n, -1.0) if opposed > alike else (alike, n, 1.0)
            searches[s, LEVEL], searches[s, SUM] = level, worst
            if not abs(worst - 1) > TOLERANCE or (worst < 1 and level >= top):
                break
            low, high = (level, high) if worst < 1 else (low, level)
            # A secant step, on a function that has no pole at the critical load.
            excess = (worst - 1) * (1 + level * softest)
            step = excess * (before - level) / (excess - excess_before)
            before, excess_before, level = level, excess, min(level + step, top)
            if not low < level < high:
                level = min((low + high) / 2, top)

        e, xi = int(stations[c, station, COLUMN]), stations[c, station, XI]
        per_N, per_My = stations[c, station, PER_N], sense * stations[c, station, PER_MY]
        axial, moment = (
            searches[s, LEVEL] * stations[c, station, N],
            searches[s, LEVEL] * stations[c, station, MY],
        )
        for j in range(shapes):
            more_N, more_My = _section(work, j, e, xi)
            part = more_N * per_N + more_My * per_My
            searches[s, IMPERFECT] = searches[s, IMPERFECT] + abs(part) if j else 0.0
            helps = (axial * per_N + moment * per_My) * part < 0
            side = searches[s, SIDES + j] if j < given else -1.0 if helps else 1.0
            axial, moment, searches[s, SIDES + j] = axial + side * more_N, moment + side * more_My, side
        searches[s, STATION] = station - first_station[m]
        searches[s, AXIAL], searches[s, MOMENT] = abs(axial), abs(moment)
