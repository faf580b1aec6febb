"""α_ult,k of EN 1993-1-1 6.3.4: an in-plane second-order analysis with imperfections, at rising load."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from alphacr.arrays import Array, Ints, offsets
from alphacr.design.imperfections import FEW, table_bows
from alphacr.design.initial_shapes import Bows, sway_shape
from alphacr.design.route import Route
from alphacr.design.runs import Span
from alphacr.design.steel.frame.diagrams import Diagrams
from alphacr.design.steel.member import InPlaneLimit, SteelMember, first_order_limit, in_plane_resistances
from alphacr.design.steel.member.sheet import Choice
from alphacr.design.sway_imperfection import sway_of
from alphacr.fem import threads, ties
from alphacr.fem.geometric import Terms
from alphacr.fem.kernels import limits as col
from alphacr.fem.limit_levels import FINE, QUICK, LimitLevels
from alphacr.fem.rising import Flexibility, Rising
from alphacr.fem.slopes import SECTION, Slopes
from alphacr.fem.state import State
from alphacr.fem.stations import sample
from alphacr.text import Text

#: No member is followed beyond this factor: it could not matter.
_HIGHEST = 1e3
#: With many combinations no member is followed beyond this factor, which is then its bound.
_HIGH_ENOUGH = 6.0
#: Up to this many members, and with few combinations, a task is small.
_FEW_MEMBERS = 100
#: How many bows of one frame take their sides independently, in a small task and in a large one.
_FREE_BOWS = 24, 6
#: Combinations are solved together up to this count, and up to this many numbers in a block of their bases.
_BATCH, _BLOCK = 8, 400_000
_DESIGN_FORCES = Text("the forces of the global analysis, scaled")


def in_plane_limits(
    route: Route, diagrams: Diagrams, members: Mapping[int, SteelMember]
) -> dict[int, InPlaneLimit]:
    """Each member's limit in each state of `diagrams`. Members in parallel planes go together."""
    planes: dict[tuple[float, ...], dict[int, SteelMember]] = defaultdict(dict)
    for index, member in members.items():
        normal = route.solver.structure.axes[index, 1]
        planes[tuple(np.round(normal * np.sign(normal[np.argmax(np.abs(normal) > 0.3)]), 3))][index] = member
    return {
        index: _within_design_forces(members[index], limit)
        for group in planes.values()
        for index, limit in _Plane(route, diagrams, group).limits().items()
    }


def _within_design_forces(member: SteelMember, limit: InPlaneLimit) -> InPlaneLimit:
    """The global analysis may hold forces that this plane has not, such as those of sway across it."""
    own = first_order_limit(member)
    # Past the limit, scaling the design forces down would keep too much of their second-order part.
    lower = limit.alpha_ult_k > 1.001 * np.maximum(own.alpha_ult_k, 1)
    if not lower.any():
        return limit
    alpha, station, N, My = (
        np.where(lower, getattr(own, key), getattr(limit, key))
        for key in ("alpha_ult_k", "station", "N", "My")
    )
    source: Any = Choice(lower[:, None], (limit.source, _DESIGN_FORCES))
    return InPlaneLimit(alpha, station, N, My, source, limit.lower_bound & ~lower)


class _Plane:
    def __init__(self, route: Route, diagrams: Diagrams, members: Mapping[int, SteelMember]) -> None:
        self.route, self.diagrams, self.members = route, diagrams, sorted(members)
        structure, few = route.solver.structure, len(route.solver.names) <= FEW
        self.highest, self.small = _HIGHEST if few else _HIGH_ENOUGH, few and len(members) <= _FEW_MEMBERS
        self.normal = structure.axes[next(iter(members)), 1]
        subject = np.isin(np.arange(len(structure.members)), self.members)
        framed = ~structure.pin_ended & (np.abs(structure.axes[:, 0] @ self.normal) < 0.9)
        terms = Terms("flexural", self.normal, inner=subject | framed, chords=structure.pin_ended & ~subject)
        self.mesh = mesh = route.solver.mesh(np.where(subject, 8, np.where(framed, 4, 1)))
        self.states = states = route.solver.solve(mesh)
        self.by_case = [np.array([getattr(s, key) for s in states.by_case]) for key in ("q", "ends", "holds")]
        self.slack = np.zeros((len(states), len(states.system.ties)), bool)
        if not states.by_case:
            self.slack[:] = [ties.left_out(states.system, state.slack, state.trial) for state in states]
        self.slopes = Slopes(self.states.system, terms)
        self.flexibility = Flexibility(self.slopes, np.flatnonzero(subject[mesh.element_member]))
        self.first_column = SECTION * offsets(np.diff(mesh.first_element)[self.members])

        spans = table_bows(route.runs, self.members, 2)
        self.bows = Bows(mesh, route.runs, spans)
        sets = np.append(self._sets([span for span, _ in spans]), -1)
        self.bow_of_slope = self.bows.of_element[self.slopes.element]
        in_set = sets[self.bow_of_slope] == np.arange(sets.max() + 1)[:, None]
        self.bowed = self.slopes.of_shape(self.bows.shape) * in_set
        lean = np.cross(self.normal, [0, 0, 1])
        self.lean = lean / size if (size := np.linalg.norm(lean)) > 0.1 else np.zeros(3)
        self.leaning = self.slopes.of_shape(sway_shape(mesh, self.lean))

        self.stations = np.flatnonzero(subject[diagrams.member])
        self.first = offsets(np.diff(diagrams.first)[self.members])
        #: Each combination's first state in the global analysis.
        self.first_state = np.unique(route.rows, return_index=True)[1]
        resistances = [in_plane_resistances(members[m]) for m in self.members]
        self.N_Rk, self.M_Rk = (np.concatenate(parts, axis=1) for parts in zip(*resistances, strict=True))

    def _sets(self, spans: list[Span]) -> Ints:
        """The set in which each bow changes sides. Its others lie in other frames, or far along its own."""
        feet = self.route.solver.structure.xyz[[span.run.foot for span in spans]]
        depth = feet @ self.normal
        order = np.argsort(depth)
        frame = np.cumsum(np.diff(depth[order], prepend=-np.inf) > 0.5)[np.argsort(order)]
        along = np.round(feet @ np.cross(self.normal, [0, 0, 1]), 2)
        order = np.lexsort((along, frame))
        rank = np.arange(len(spans)) - np.searchsorted(frame[order], frame[order])
        return rank[np.argsort(order)] % _FREE_BOWS[not self.small]

    def limits(self) -> dict[int, InPlaneLimit]:
        states, system = self.states, self.states.system
        # Combinations that leave out the same ties share a factor.
        order = np.lexsort([np.arange(len(states)), *self.slack.T])
        count = np.clip(_BLOCK // ((2 + len(self.bowed)) * self.flexibility.width), 1, _BATCH)
        batches = [order[first : first + count] for first in range(0, len(order), count)]
        found = np.vstack(threads.each(self._limits, batches, system.size, "In-plane limit loads"))
        found = found[np.argsort(order)[self.route.rows]].T
        alpha, station = found[col.LEVEL], found[col.STATION].astype(int)
        bound = (found[col.SUM] < 1 - col.TOLERANCE) & (alpha < _HIGHEST)
        N, My = found[col.AXIAL], found[col.MOMENT]
        return {
            m: InPlaneLimit(alpha[i], station[i], N[i], My[i], lower_bound=bound[i])
            for i, m in enumerate(self.members)
        }

    def _limits(self, rows: Ints) -> Array:
        """`[combination, member]`: the finished searches."""
        states = self._states(rows)
        stations = np.array(
            [self._stations(s, i) for s, i in zip(states, self.first_state[rows], strict=True)]
        )
        with np.errstate(invalid="ignore"):
            used = np.abs(stations[..., [col.N, col.MY]]) * stations[..., [col.PER_N, col.PER_MY]]
        linear = np.maximum.reduceat(np.nan_to_num(used[..., 0] + used[..., 1]), self.first[:-1], axis=1)
        linear = 1 / np.maximum(linear, 1 / self.highest)
        weights = np.array([self.slopes.weights(state) for state in states])
        shapes = np.array([self._shapes(state) for state in states])
        care = FINE if self.small else QUICK
        rising = Rising(
            self.flexibility, self.slack[rows], weights, shapes, 1.2 * linear.max(axis=1), care.basis
        )
        return LimitLevels(rising, stations, self.first, self.first_column).find(linear, care)

    def _states(self, rows: Ints) -> list[State]:
        """The first-order states, added up from the load cases where that is exact."""
        states = self.states
        if not (cases := states.by_case):
            return [states[row] for row in rows]
        factors = states.factors[rows][:, states.factors.any(axis=0)]
        q, ends, holds = (np.tensordot(factors, values, 1) for values in self.by_case)
        return [
            replace(
                cases[0],
                name=states.names[row],
                factors=states.factors[row],
                q=q[i],
                ends=ends[i],
                holds=holds[i],
            )
            for i, row in enumerate(rows)
        ]

    def _shapes(self, state: State) -> Array:
        """The slopes of the loads' deflection, of the sway, and of each set of bows."""
        phi = 0.0
        if self.lean.any():
            sway, given = sway_of(self.route.runs), self.route.imperfections(state.name)
            phi = sway.angle(sway.loads(state), self.lean, given.model_copy(update={"sway": "auto"}))
        bowed = self.bowed * self.bows.alternating(state)[self.bow_of_slope]
        return np.vstack([self.slopes.of(state), phi * self.leaning, bowed])

    def _stations(self, state: State, index: int) -> Array:
        member, x = self.diagrams.member[self.stations], self.diagrams.x[index, self.stations]
        after = np.append((np.diff(x) != 0) & (np.diff(member) == 0), False)
        forces = sample(state, member, x, after, forces_only=True)
        element, xi = self.mesh.locate(member, x, after)
        column = SECTION * (element - self.mesh.first_element[member])
        with np.errstate(divide="ignore"):
            per_N, per_My = 1 / self.N_Rk[index], 1 / self.M_Rk[index]
        return np.column_stack([column, xi, forces[:, 0], forces[:, 4], per_N, per_My])
