"""Proven ceilings on 1/α for the pin-ended members in bending, in every combination."""

import numpy as np

from alphacr.arrays import Array
from alphacr.fem import meshing, threads
from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.mesh import Mesh
from alphacr.fem.ownership.convex import Convex
from alphacr.fem.ownership.local import held_share
from alphacr.fem.ownership.soft_nodes import Nodes, on_springs
from alphacr.fem.stability import by_member
from alphacr.fem.state import State
from alphacr.fem.states import States

#: The shares of its factors with held nodes that a combination's own factorisation tries.
_LADDER = (0.96, 0.9, 0.85, 0.8, 0.7, 0.55, 0.4, 0.2, 0.05)
#: It gets one where the proof for all combinations costs more than this share of a factor that is not ample.
_COSTLY, _AMPLE = 0.1, 12.0
#: That factorisation asks no more of a member than this factor, or than is proven already.
_HIGHEST = 100.0
#: What a ceiling on 1/α may lose to a short cut, for each load case.
_NEGLIGIBLE = 1e-4


def _for_the_mesh(mesh: Mesh, fields: Array, ceilings: Array) -> Array:
    """Each member's ceiling, raised by the error of its longest element."""
    at_limit = fields / np.maximum(ceilings, 1e-12)[mesh.element_member, None, None]
    phase = by_member(mesh, meshing.waves(mesh, at_limit), combine=np.maximum)
    return ceilings * (1 + 1.6 * np.minimum(phase, np.pi) ** 4 / 720)


class Bent:
    """`values[combination, member]` allow for the mesh and for the give of the nodes."""

    def __init__(self, states: States) -> None:
        # Ties do not bend a member that is hinged at both ends, so its cases add up even with them.
        used, cases = states.cases()
        factors, system = states.factors[:, used], states.system
        greatest, nodes = np.abs(factors).max(axis=0), Nodes(system)

        terms = Terms("bending", inner=system.structure.pin_ended, links=False)

        def of_case(case: int) -> tuple[list[Array], Array]:
            geometric = Geometric(cases[case], terms)
            held, coupling = nodes.parts(geometric.elements, _NEGLIGIBLE / greatest[case])
            return [_for_the_mesh(system.mesh, geometric.fields, sign) for sign in held], coupling

        held, couplings = zip(*threads.each(of_case, range(len(cases)), system.size), strict=True)
        self._held = Convex(factors, np.array(held))
        self._give = np.abs(factors) @ nodes.give(couplings, np.max(held, axis=1), greatest)
        self.values = on_springs(self._held.values, *self._give)
        self._sharpen(states)

    def _sharpen(self, states: States) -> None:
        pin_ended = states.system.structure.pin_ended
        held = np.maximum(self._held.values, np.minimum(self.values, 1 / _HIGHEST))
        costly = ((1 - _COSTLY) * self.values > held) & (self.values > 1 / _AMPLE)
        tried = np.flatnonzero(costly.any(axis=1))

        def ceilings(problem: tuple[State, Array]) -> Array:
            state, own = problem
            share = held_share(state, "bending", pin_ended / own, _LADDER)
            return own / share if share else np.full(len(own), np.inf)

        if len(tried):
            problems = zip(states.solve([""] * len(tried), states.factors[tried]), held[tried], strict=True)
            found = threads.each(ceilings, list(problems), states.system.size, "Bounds")
            self.values[tried] = np.minimum(self.values[tried], found)

    def learn(self, row: int, inverse: Array) -> None:
        """From a solved combination. Its factors are no higher than with held nodes."""
        self._held.learn(row, inverse)
        self.values = np.minimum(self.values, on_springs(self._held.values, *self._give))
        self.values[row] = np.minimum(self.values[row], np.maximum(inverse, self._held.values[row]))
