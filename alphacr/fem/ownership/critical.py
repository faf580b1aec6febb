"""Each member's critical factors under all forces, under N alone, and under bending alone."""

from collections.abc import Mapping
from functools import cached_property, partial
from weakref import WeakValueDictionary

import numpy as np

from alphacr.arrays import Array, Bools, Ints, offsets
from alphacr.fem import meshing
from alphacr.fem.geometric import Part, Terms
from alphacr.fem.mesh import Mesh
from alphacr.fem.ownership.local import Local, between_nodes
from alphacr.fem.ownership.search import TORSIONAL, Search
from alphacr.fem.solver import Solver
from alphacr.fem.stability import by_member, strains
from alphacr.fem.states import States
from alphacr.fem.structure import BEAM, TRUSS

#: With more pin-ended beams than this, their modes would crowd out the others and are found apart.
_CROWD = 12
#: The most modes that are sought under the bars' own forces.
_BAR_MODES = 100
#: Factors by member and direction, and whether each is a mode rather than a bound.
Known = tuple[Array, Bools]


def lesser(one: Known, other: Known) -> Known:
    return np.minimum(one[0], other[0]), np.where(one[0] <= other[0], one[1], other[1])


class Critical:
    """Starts with nothing known; `deepen` raises the lower bounds of one combination.

    `held` keeps nodes from swaying in the problem of N alone; see `System`.
    """

    #: Up to this factor, a mode that only moves a bar's nodes counts for the bar.
    nodes_hold = np.inf

    def __init__(self, solver: Solver, held: Array | None = None) -> None:
        self.solver, self.held, structure = solver, held, solver.structure
        self.apart = structure.pin_ended & (structure.pin_ended.sum() > _CROWD)
        self.trusses = structure.kind == TRUSS
        self._searches: dict[tuple[Part, bool], Search] = {}
        self._factors: dict[Part, tuple[Array, Bools]] = {}
        self._own: dict[tuple[Part, int], tuple[Array, Bools] | None] = {}
        self._through_nodes: dict[tuple[bool, int], Known] = {}
        self._bar_searches: dict[bool, Search] = {}
        self._states: WeakValueDictionary[bytes, States] = WeakValueDictionary()

    @cached_property
    def _greatest(self) -> Array:
        solver, stations = self.solver, self.solver.stations
        if len(solver.names) <= 20:
            exact = [stations.with_extremes(state) for state in solver.linear_states]
            member, values = exact[0][0], np.array([values[:, [0, 4, 5]] for *_, values in exact])
        else:
            member, values = stations.member, solver.first_order_along([0, 4, 5])
        first, (along_y, along_z) = offsets(np.bincount(member))[:-1], self._principal[member].T
        greatest = np.empty((len(values), len(first), 2))
        # Row by row, the intermediate arrays stay in the cache.
        for found, row in zip(greatest, values, strict=True):
            found[:, 0] = -np.minimum.reduceat(row[:, 0], first)
            found[:, 1] = np.maximum.reduceat(np.abs(row[:, 1] * along_y + row[:, 2] * along_z), first)
            found *= found > 1e-9 * np.abs(row).max()
        return greatest

    @cached_property
    def _principal(self) -> Array:
        angle = np.array([profile.sections[0].angle for profile in self.solver.structure.profiles])
        return np.column_stack([np.cos(angle), -np.sin(angle)])

    @property
    def compression(self) -> Array:
        """`[combination, member]`: the greatest first-order compression, or 0."""
        return self._greatest[:, :, 0]

    @property
    def moment(self) -> Array:
        """The greatest first-order moment about the principal axis nearest to y."""
        return self._greatest[:, :, 1]

    def strain(self, row: int) -> Array:
        state = self.solver.linear_states[row]
        return by_member(state.system.mesh, strains(state.system.mesh, state.fields()), combine=np.maximum)

    @cached_property
    def _local(self) -> Local:
        return Local(self.solver)

    def _solve(self, held: bool, mesh: Mesh) -> States:
        """Searches that have the same mesh share its equations."""
        key = mesh.member.tobytes() + mesh.x.tobytes()
        if (free := self._states.get(key)) is None:
            free = self._states[key] = self.solver.solve(mesh)
        return States(free.system, free.names, free.factors, self.held) if held else free

    def _sway_is_held(self, part: Part) -> bool:
        return part == "axial" and self.held is not None and len(self.held) > 0

    def search(self, part: Part, apart: bool = True) -> Search:
        apart = apart and bool(self.apart.any())
        if (part, apart) not in self._searches:
            local = self.apart & apart
            terms = Terms(part, inner=~local, chords=local * (part != "bending"))
            solve = partial(self._solve, self._sway_is_held(part))
            members = (self.solver.structure.kind == BEAM) & ~local
            mesh = self.solver.mesh(np.where(local, 1, 4))
            # One element between two nodes is never enough for a mode of that span.
            lone = (
                (mesh.node[mesh.left] >= 0) & (mesh.node[mesh.left + 1] >= 0) & members[mesh.element_member]
            )
            self._searches[part, apart] = Search(
                meshing.refined(mesh, 1.0 + lone) or mesh, solve, terms, members
            )
        return self._searches[part, apart]

    def factors(self, part: Part) -> tuple[Array, Bools]:
        """`[combination, member, direction]`: factors, and whether each is a mode rather than a bound."""
        if part not in self._factors:
            shape = (len(self.solver.names), len(self.apart), 3)
            self._factors[part] = np.zeros(shape), np.zeros(shape, bool)
        return self._factors[part]

    def depths(self, part: Part) -> Ints:
        found = [search.depth for (searched, _), search in self._searches.items() if searched == part]
        return np.max([np.zeros(len(self.solver.names), np.int64), *found], axis=0)

    def depth(self, part: Part, row: int) -> int:
        return int(self.depths(part)[row])

    def deepen(self, part: Part, counts: Mapping[int, int]) -> None:
        """Go through so many modes of these combinations."""
        for row in counts:
            if (part, row) not in self._own:
                self._own[part, row] = (
                    self._local.factors(row, part, self.compression[row]) if self.apart.any() else None
                )
        for apart in (True, False):
            if chosen := {row: n for row, n in counts.items() if (self._own[part, row] is not None) == apart}:
                self.search(part, apart).deepen(chosen)
        for row in counts:
            self.compose(part, row)

    def compose(self, part: Part, row: int) -> None:
        """Put together what the whole model's search and the bars' own problems give."""
        local = self._own[part, row]
        search = self.search(part, apart=local is not None)
        factors, reached = search.factors[row].copy(), search.reached[row].copy()
        if (bars := ~search.members).any():
            # A bar's nodes may give way before it buckles between them.
            moved = np.where(reached & (factors < self.nodes_hold), factors, np.inf)
            own = between_nodes(self.solver.linear_states[row], part, self.moment[row])
            found = self._of_bars(part, row, moved, np.where(self.trusses[:, None], own, np.inf))
            factors[bars], reached[bars] = found[0][bars], found[1][bars]
        self.factors(part)[0][row], self.factors(part)[1][row] = factors, reached

    def _of_bars(self, part: Part, row: int, moved: Array, between: Array) -> Known:
        """For truss and pin-ended members: the least of moving their nodes and buckling between them."""
        found = moved, np.ones(moved.shape, bool)
        if part != "bending":
            found = lesser(found, self._by_bars_alone(part, row))
        found[0][:, TORSIONAL], found[1][:, TORSIONAL] = np.inf, True
        found = lesser((between, np.ones(moved.shape, bool)), found)
        if (local := self._own[part, row]) is not None:
            found = lesser(
                (np.where(self.apart[:, None], local[0], np.inf), local[1] | ~self.apart[:, None]), found
            )
        return found

    def _bar_search(self, held: bool) -> Search:
        if held not in self._bar_searches:
            terms = Terms("axial", inner=self.solver.structure.kind != BEAM, chords=self.apart, links=False)
            mesh, nobody = meshing.initial_mesh(self.solver.keys, 1), np.zeros(len(self.apart), bool)
            self._bar_searches[held] = Search(mesh, partial(self._solve, held), terms, nobody)
        return self._bar_searches[held]

    def _nothing(self) -> Known:
        return np.full((len(self.apart), 3), np.inf), np.ones((len(self.apart), 3), bool)

    def _by_bars_alone(self, part: Part, row: int) -> Known:
        """The modes that the bars' own forces drive, however many others lie lower."""
        held = self._sway_is_held(part)
        if not np.any(self.compression[row, self.apart | self.trusses] > 0):
            return self._nothing()
        if (held, row) not in self._through_nodes:
            search, found = self._bar_search(held), self._nothing()
            pencil = search.problem(row).pencil
            if count := pencil.count_below(min(self.nodes_hold, pencil.limit)):
                search.deepen({row: min(count, _BAR_MODES)})
                known = search.reached[row] | (count > _BAR_MODES)
                found = np.where(known, search.factors[row], np.inf), search.reached[row] | ~known
            self._through_nodes[held, row] = found
        return self._through_nodes[held, row]
