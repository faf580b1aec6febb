"""Each member's own critical loads, as the user gets them."""

from dataclasses import dataclass

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.geometric import Part
from alphacr.fem.ownership.critical import Critical
from alphacr.fem.ownership.search import IN_PLANE, OUT_OF_PLANE, TORSIONAL
from alphacr.fem.results import ByCombination
from alphacr.fem.solver import Solver
from alphacr.progress import tracked

#: A member strained this much has long yielded, so the search need go no higher for its sake.
_YIELDED = 0.06
#: Each quantity's problem and direction.
SOURCES: dict[str, tuple[Part, int]] = {
    "alpha_cr_op": ("all", OUT_OF_PLANE),
    "N_cr_y": ("axial", IN_PLANE),
    "N_cr_z": ("axial", OUT_OF_PLANE),
    "N_cr_T": ("axial", TORSIONAL),
    "M_cr": ("bending", OUT_OF_PLANE),
}


@dataclass(frozen=True)
class CriticalLoads:
    """Of one member in one combination; inf where it has no such mode or no such force.

    The values named in `lower_bounds` are proven bounds, because the member's own mode was not reached;
    the buckling length of such a force is an upper bound. N_cr_z includes torsional modes.
    """

    alpha_cr_op: float
    N_cr_y: float
    N_cr_z: float
    N_cr_T: float
    M_cr: float
    L_cr_y: float
    L_cr_z: float
    lower_bounds: tuple[str, ...]


class MemberFactors(ByCombination[dict[str, CriticalLoads]]):
    """`factors["ULS"]["B1"].M_cr`."""


def acting(critical: Critical, part: Part) -> Array:
    """`[combination, member]`: the force that a part's factor multiplies, or 0 where there is none."""
    if part == "all":
        return ((critical.compression > 0) | (critical.moment > 0)) * 1.0
    return critical.compression if part == "axial" else critical.moment


def critical_load(critical: Critical, name: str) -> tuple[Array, Array]:
    """`[combination, member]`: one of SOURCES as far as it is known, and whether it is only a bound."""
    part, direction = SOURCES[name]
    (factors, reached), force = critical.factors(part), acting(critical, part)
    loaded = force > 0
    value = np.multiply(factors[:, :, direction], force, out=np.full(force.shape, np.inf), where=loaded)
    return value, loaded & ~reached[:, :, direction]


def search_for(critical: Critical, names: list[str], row: int, members: Array, most: int) -> None:
    """Go deeper until these members' own modes are found, or are too high to matter."""
    for part in dict.fromkeys(SOURCES[name][0] for name in names):
        directions = [SOURCES[name][1] for name in names if SOURCES[name][0] == part]
        wanted = members & (acting(critical, part)[row] > 0)
        count = min(most, max(4, int(wanted.sum()), critical.depth(part, row)))
        while wanted.any():
            critical.deepen(part, {row: count})
            factors, reached = (table[row][:, directions] for table in critical.factors(part))
            with np.errstate(invalid="ignore"):
                wanted &= ~np.all(reached | (factors * critical.strain(row)[:, None] > _YIELDED), axis=1)
            if count >= most:
                break
            count = min(most, 2 * count)


def find_member_factors(solver: Solver, most: int) -> MemberFactors:
    critical, structure = Critical(solver), solver.structure
    for row in tracked(range(len(solver.names)), "Members' modes"):
        search_for(critical, list(SOURCES), row, np.ones(len(structure.members), bool), most)
    found = {name: critical_load(critical, name) for name in SOURCES}
    values = {name: value for name, (value, _) in found.items()}
    for axis, inertia in (("y", "Iu"), ("z", "Iv")):
        EI = [
            m.E * min(getattr(s, inertia) for s in p.sections)
            for m, p in zip(structure.materials, structure.profiles, strict=True)
        ]
        values[f"L_cr_{axis}"] = np.pi * np.sqrt(np.array(EI) / values[f"N_cr_{axis}"])

    def loads(row: int, m: int) -> CriticalLoads:
        bounds = tuple(name for name, (_, bound) in found.items() if bound[row, m])
        return CriticalLoads(
            **{name: float(value[row, m]) for name, value in values.items()}, lower_bounds=bounds
        )

    members = structure.member_index.items()
    return MemberFactors(
        solver, {name: {n: loads(row, m) for n, m in members} for row, name in enumerate(solver.names)}
    )
