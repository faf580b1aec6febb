"""Axial forces that all members can carry at once.

α_cr times a small force is a small N_cr, however stout the member. A second pattern of forces, in
proportion to the members' own Euler loads, shows what they really have in reserve.
"""

from dataclasses import replace

import numpy as np

from alphacr.arrays import Array
from alphacr.errors import InstabilityError
from alphacr.fem import layout as at
from alphacr.fem.geometric import Terms
from alphacr.fem.ownership.ceilings import of_states
from alphacr.fem.ownership.search import owners
from alphacr.fem.stability import Stability, by_member
from alphacr.fem.state import State
from alphacr.fem.structure import TENSION

_ROUNDS, _MODES = 5, 24
#: No member is asked for more than half its Euler load between hinges, nor for more than this strain.
_STRAIN = 1e-3


def _compressed(template: State, forces: Array) -> Stability:
    ends = np.zeros_like(template.ends)
    ends[:, :2] = forces[template.system.mesh.element_member, None] * [1, -1]
    nothing = {name: np.zeros_like(getattr(template, name)) for name in ("factors", "holds", "trial")}
    return Stability(
        replace(template, ends=ends, slack=np.ones_like(template.slack), **nothing), Terms("axial")
    )


def sustained_forces(template: State) -> Array:
    """By member, a compression that leaves the template's system stable when all members have theirs."""
    mesh, structure = template.system.mesh, template.system.structure
    section = by_member(mesh, mesh.sections.min(axis=1), combine=np.minimum)
    # Not every node that a member passes holds it, so the guess is a length of three such spans.
    tied = np.flatnonzero(mesh.node >= 0)
    within = mesh.member[tied[:-1]] == mesh.member[tied[1:]]
    longest = np.zeros(len(structure.length))
    np.maximum.at(longest, mesh.member[tied[1:]][within], np.diff(mesh.x[tied])[within])
    euler = (
        np.pi**2 * section[:, [at.EI_V, at.EI_W]].min(axis=1) / np.minimum(structure.length, 3 * longest) ** 2
    )
    forces = np.minimum(euler / 2, _STRAIN * section[:, at.EA]) * (structure.kind != TENSION)
    for _ in range(_ROUNDS):
        problem = _compressed(template, forces)
        if not (count := problem.pencil.count_below(1.0)):
            break
        # Those whose modes come too early give way, so that one weak place does not hold back all.
        try:
            spectrum = problem.lowest(min(count, _MODES))
        except InstabilityError:
            # Without its ties, on which the pattern cannot count, the structure may be all but a mechanism.
            return np.zeros(len(forces))
        owned = owners(problem.shares(spectrum.factors, problem.shapes(spectrum))).any(axis=2)
        forces = forces * np.where(owned, 0.6 * spectrum.factors[:, None], 1).min(axis=0)
    else:
        problem = _compressed(template, forces)
        forces = forces / max(of_states([problem.state], problem.geometric.terms)[0], 1)
    # What one element between two nodes can overestimate.
    return forces * np.pi**2 / 12
