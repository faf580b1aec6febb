"""A model made ready for analysis, and the analyses that give forces."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, reduce
from itertools import chain
from typing import Protocol

import numpy as np

from alphacr.arrays import Array
from alphacr.fem import equilibrium, meshing, threads
from alphacr.fem.equilibria import solve_each
from alphacr.fem.geometric import Terms
from alphacr.fem.load_table import LoadTable
from alphacr.fem.mesh import Mesh
from alphacr.fem.state import State
from alphacr.fem.states import States
from alphacr.fem.stations import Places, Stations, stations
from alphacr.fem.structure import Structure
from alphacr.fem.system import System
from alphacr.model import Combination, Model
from alphacr.model.columns import Columns, looked_up
from alphacr.model.validation import Valid


class Imperfect(Protocol):
    """Initial shapes. Their size is a design rule, and so comes from outside the solver."""

    #: The fewest elements that each member needs to show them.
    elements: Array

    def shapes(self, linear: State) -> Sequence[Array | None]:
        """The elements' initial freedoms under a first-order state; one analysis is made for each."""


class Solver:
    """With no `combinations`, the model's own are taken, or else each case by itself."""

    def __init__(
        self, model: Model | Valid, combinations: Mapping[str, Combination] | None = None, forks: bool = False
    ) -> None:
        model = (model if isinstance(model, Valid) else Valid(model)).model
        self.structure = Structure(model, forks)
        self.table = LoadTable(self.structure)
        self.keys = meshing.key_mesh(self.structure)
        if combinations is None:
            combinations = model.combinations or {
                name: Combination(factors={name: 1.0}) for name in model.cases
            }
        self.combinations, self.names = dict(combinations), list(combinations)
        self.factors = np.zeros((len(self.names), len(model.cases)))
        given = list(Columns(combinations.values())["factors"])
        rows = np.repeat(np.arange(len(given)), list(map(len, given)))
        cases = looked_up(chain.from_iterable(given), self.structure.case_index)
        self.factors[rows, cases] = [factor for factors in given for factor in factors.values()]

    @cached_property
    def stations(self) -> Stations:
        return stations(self.keys, self.table)

    @cached_property
    def ends(self) -> Places:
        """Just inside the start and the end of each member."""
        member = np.repeat(np.arange(len(self.structure.members)), 2)
        x = np.column_stack([self.structure.start, self.structure.end]).ravel()
        return Places(member, x, np.arange(len(member)) % 2 == 0)

    def mesh(self, per_member: Array | int) -> Mesh:
        """A mesh for geometric stiffness, which wants points where the diagrams kink."""
        return meshing.initial_mesh(meshing.with_load_points(self.keys, self.table), per_member)

    def solve(self, mesh: Mesh, rows: Sequence[int] | None = None, held: Array | None = None) -> States:
        """The first-order states of all combinations, or of the given ones."""
        rows = list(range(len(self.names)) if rows is None else rows)
        return States(System(mesh, self.table), [self.names[i] for i in rows], self.factors[rows], held)

    @cached_property
    def linear_states(self) -> States:
        held = np.zeros(len(self.structure.members), bool)
        for _, elements, _ in self.keys.line_restraints:
            held[self.keys.element_member[elements]] = True
        keys = meshing.with_load_points(self.keys, self.table, held) if held.any() else self.keys
        return self.solve(meshing.initial_mesh(keys, 1))

    def first_order_along(self, columns: list[int]) -> Array:
        """`[combination, station, column]` of QUANTITIES. Load cases are superposed where that is exact."""
        states, at = self.linear_states, self.stations
        values = at.places.sample_all(states.by_case or list(states), columns)
        return states.superposed(values) if states.by_case else values

    def deformed_states(
        self,
        terms: Terms,
        imperfect: Imperfect | None = None,
        moved: Callable[[State], bool] = lambda _: True,
    ) -> list[State]:
        """States in equilibrium on their initial shape, and, where `moved` says so, on the deformed one."""
        mesh = self.mesh(1 if imperfect is None else imperfect.elements)
        linear = self.solve(mesh)

        def demands(state: State) -> Array:
            fields = state.fields() * ([1, 0, 0, 0] if terms.part == "flexural" else 1)
            return np.array([meshing.waves(mesh, fields, tension=True), meshing.shear_strain(mesh, fields)])

        found = threads.each(demands, list(filter(moved, linear)), linear.system.size)
        phase, sheared = reduce(np.maximum, found, np.zeros((2, len(mesh.left))))
        if terms.inner is not None:
            phase *= terms.inner[mesh.element_member]
        # One element has to be short by itself; several share the error.
        parts = np.minimum(phase / 0.2, 1 + phase / 0.45)
        # A constant shear strain is in error by (k·h)² / 12 of the work that N does on it.
        if finer := meshing.refined(mesh, np.maximum(parts, phase * np.sqrt(sheared) / 0.025), most=64):
            linear = self.solve(finer)
        problems = [
            equilibrium.Problem(state, initial, float(moved(state)))
            for state in linear
            for initial in (imperfect.shapes(state) if imperfect else [None])
        ]
        return solve_each(problems, terms, "Second order")
