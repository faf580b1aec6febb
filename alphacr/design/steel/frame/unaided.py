"""Critical loads of a run by itself, from closed forms, for the forces that have no mode in the solver."""

from itertools import product

import numpy as np

from alphacr.design.runs import Runs
from alphacr.design.steel import buckling
from alphacr.design.steel.frame.restraints import restraints
from alphacr.design.steel.lateral_torsional import critical_moment
from alphacr.design.steel.member import SteelMember
from alphacr.design.steel.member.state import known
from alphacr.sections import Material, Section


def _between_forks(name: str, s: Section, steel: Material, length: float) -> float:
    EIy, EIz, GIt, EIw = steel.E * s.Iu, steel.E * s.Iv, steel.G * s.It, steel.E * known(s.Iw)
    offset = float(np.hypot(known(s.ys), known(s.zs)))
    if name.startswith("M_cr"):
        about_y = name == "M_cr"
        own, reach = (s.Iu, max(s.top, -s.bottom)) if about_y else (s.Iv, max(s.right, -s.left))
        # The worst of a uniform moment, and of a spread and a point load on the outer face.
        C1, C2 = np.array([(1.0, 0.0), (1.13, 0.46), (1.35, 0.63)]).T
        z_g = known(reach, np.sqrt(3 * own / s.A)) + offset
        z_j = -abs(known(s.beta_u if about_y else s.beta_v)) / 2
        lateral = EIz if about_y else EIy
        return float(np.min(critical_moment(lateral, GIt, EIw, length, C1=C1, C2=C2, z_g=z_g, z_j=z_j)))
    if name == "N_cr_y":
        return float(
            buckling.euler_load(EIy, length) / (1 + np.pi**2 * s.Iu * s.shear_flexibility_z / length**2)
        )
    twist = buckling.torsional_load(GIt, EIw, (s.Iu + s.Iv) / s.A + offset**2, length)
    if offset > 1e-9:
        # Flexibilities that couple can at most add up.
        return float(1 / (1 / twist + 1 / buckling.euler_load(min(EIy, EIz), length)))
    return float(min(twist, buckling.euler_load(EIz, length)))


def _weakest(runs: Runs, member: int, name: str, length: float) -> float:
    structure, axes = runs.structure, runs.structure.axes
    other_axis = {"N_cr_y": "N_cr_z", "N_cr_z": "N_cr_y", "M_cr": "M_cr_z", "M_cr_z": "M_cr"}.get(name, name)
    return min(
        _between_forks(which, section, structure.materials[m], length)
        for m in runs.of_member[member].members
        for which, section in product(
            [name] if abs(axes[m, 1] @ axes[member, 1]) > 0.99 else [name, other_axis],
            set(structure.profiles[m].sections),
        )
    )


def least(runs: Runs, member: int, name: str) -> float:
    """With no help from restraints: between its hinges, or else as if the whole run were a cantilever."""
    length = runs.of_member[member].length
    return _weakest(runs, member, name, length if runs.structure.pin_ended[member] else 2 * length)


def most(runs: Runs, index: int, member: SteelMember, name: str) -> float:
    """Hinged at the restraints that lie farthest apart."""
    held = member.restraints
    lines = [held.in_plane] if name == "N_cr_y" else [held.top, held.bottom]
    length = max(np.diff(sorted({0.0, *places, member.length})).max() for places in lines)
    if any(min(places, default=np.inf) > 1e-3 or max(places) < member.length - 1e-3 for places in lines):
        length = max(length, runs.of_member[index].length)
    return _weakest(runs, index, name, length)


def moment_about_z(runs: Runs, member: int) -> float | None:
    """M_cr for M_z between forks at the run's ends, or on twice its length if one end is not held."""
    run, held = runs.of_member[member], []
    for m in run.members:
        found = restraints(runs, m)
        held += [runs.t(m, runs.structure.start[m] + x) for x in (*found.in_plane, *found.twist)]
    if not held:
        return None
    both = max(held) - min(held) > (1 - 1e-3) * run.length
    return _weakest(runs, member, "M_cr_z", run.length if both else 2 * run.length)
