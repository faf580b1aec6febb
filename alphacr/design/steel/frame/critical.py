"""Critical loads for the member checks, searched for only as deep as they change a result."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from alphacr.arrays import Array
from alphacr.design.route import Route
from alphacr.design.steel.frame import unaided
from alphacr.design.steel.frame.deepening import BranchAndBound
from alphacr.design.steel.frame.swaying import Swaying
from alphacr.design.steel.member import (
    Critical,
    CriticalValues,
    Evaluation,
    InPlaneLimit,
    SteelMember,
    choose_method,
    flexural_buckling,
    in_plane_resistances,
    needs,
)
from alphacr.design.steel.member.ltb import susceptible
from alphacr.design.steel.member.sheet import Choice
from alphacr.fem import load_table
from alphacr.fem.geometric import Part
from alphacr.fem.ownership import critical as modes
from alphacr.fem.ownership.results import SOURCES, critical_load, search_for
from alphacr.fem.ownership.screening import Screened
from alphacr.fem.solver import Solver
from alphacr.fem.structure import TRUSS
from alphacr.progress import tracked
from alphacr.text import Text

#: Up to this many beams times combinations, every member's own modes are found.
_SMALL = 60
#: A first-order force below this share of the design force says nothing of how the member buckles.
_STRAY = 0.1
#: As in 5.2.1(3), design forces may be this much above those of first order without it counting.
_NEGLECTED = 1.1
_SOLVER = Text("buckling analysis")
_SWAY_HELD = Text("buckling analysis with sway held")
_SWAY_FREE = Text("buckling analysis with sway free")
_UNAIDED = Text("the member by itself, since the force comes from imperfection or sway")
_LOWERED = Text("buckling analysis, lowered for the forces of imperfection and sway")
_AT_LEAST = Text("buckling analysis; no lower than this")
_WHOLE_RUN = Text("between forks, over all the members in line")


def _replaced(found: Critical, where: Array, value: Array, source: str, bound: Any) -> Critical:
    if not where.any():
        return found
    return Critical(
        np.where(where, value, found.value),
        Choice(where[:, None], (found.source, source)),  # type: ignore[arg-type]
        np.where(where, bound, found.lower_bound),
    )


class CriticalLoads:
    def __init__(self, route: Route, members: Mapping[int, SteelMember]) -> None:
        self.route, self.members = route, members
        solver = route.solver
        if solver.structure.normal is not None:
            solver = Solver(route.model, solver.combinations, forks=True)
        self.search, self.structure = modes.Critical(solver, route.held), solver.structure
        self.needs = {index: self._needs(index, member) for index, member in members.items()}
        beams = sum(not self.search.apart[m] and not member.is_truss for m, member in members.items())
        self.small = beams * len(solver.names) <= _SMALL
        if not self.small:
            asking = {part: np.zeros(len(self.structure.members), bool) for part, _ in SOURCES.values()}
            for m, wanted in self.needs.items():
                for name in wanted:
                    asking[SOURCES[name][0]][m] = True
            self.search = Screened(solver, route.held, asking)
        self.known: dict[str, tuple[Array, Array]] = {}
        self.swaying = Swaying(route, solver)
        self._z_g = cache(self._load_height)
        self._least = cache(partial(unaided.least, route.runs))
        self._most = cache(lambda m, name: unaided.most(route.runs, m, members[m], name))

    def _needs(self, index: int, member: SteelMember) -> dict[str, Array]:
        """The solver's values that a member uses, and in which combinations."""
        wanted = {name: cases for name, cases in needs(member).items() if name != "alpha_ult_k"}
        if self.structure.kind[index] == TRUSS and member.N_Ed.any():
            wanted = dict.fromkeys(("N_cr_y", "N_cr_z"), member.N_Ed[:, 0] > 0)
        if (cases := wanted.pop("M_cr_0", None)) is not None:
            wanted |= {name: wanted.get(name, cases) for name in ("N_cr_z", "N_cr_T")}
        count = len(self.route.solver.names)
        return {name: np.bincount(self.route.rows, cases, count) > 0 for name, cases in wanted.items()}

    def find(self, limits: Mapping[int, InPlaneLimit]) -> None:
        if isinstance(self.search, Screened):
            BranchAndBound(self, self.search, limits).run()
            return
        everyone = np.arange(len(self.structure.members))
        for row in tracked(range(len(self.route.solver.names)), "Critical loads"):
            for name in SOURCES:
                if asking := [m for m, wanted in self.needs.items() if name in wanted and wanted[name][row]]:
                    search_for(self.search, [name], row, np.isin(everyone, asking), 128)

    def load(self, name: str) -> tuple[Array, Array]:
        if name not in self.known:
            self.known[name] = critical_load(self.search, name)
        return self.known[name]

    def values(self, m: int, hopeful: tuple[Part, ...] = ()) -> CriticalValues:
        """A member's values by state. In the `hopeful` parts, a mode that was not reached is far away."""
        member = self.members[m]
        found = {name: self._value(m, name, SOURCES[name][0] in hopeful) for name in self.needs[m]}
        if "N_cr_T" in found and "N_cr_z" in found:
            section, z, T = member.section, found["N_cr_z"], found["N_cr_T"]
            if choose_method(member).chosen == "annex_A" or member.settings.compare:
                moment = np.sqrt((section.Iu + section.Iv) / section.A * z.value * T.value)
                found["M_cr_0"] = Critical(
                    moment, Text("i_0 √(N_cr,z N_cr,T)"), z.lower_bound | T.lower_bound
                )
            elif T.lower_bound.any():
                # N_cr,z includes the modes with twist, so this bound decides nothing.
                found["N_cr_T"] = Critical(np.maximum(T.value, z.value), _AT_LEAST)
        in_line = len(self.route.runs.of_member[m].members) > 1
        if in_line and susceptible(member, "z") and (moment := unaided.moment_about_z(self.route.runs, m)):
            found["M_cr_z"] = Critical(moment, _WHOLE_RUN)
        return CriticalValues(**found, **self.swaying.modes(m), z_g=self._z_g(m))  # type: ignore[arg-type]

    def _value(self, m: int, name: str, hopeful: bool) -> Critical:
        value, bound = (table[self.route.rows, m] for table in self.load(name))
        held = SOURCES[name][0] == "axial" and m in self.swaying.columns and self.route.held is not None
        found = Critical(
            np.where(bound & hopeful, 1e4 * value, value), _SWAY_HELD if held else _SOLVER, bound
        )
        if name == "alpha_cr_op":
            return self._for_design_forces(m, found)
        if not self.members[m].is_truss:
            found = self._for_stray_force(m, name, found)
        if name in ("N_cr_y", "N_cr_z") and (factor := self.swaying.strut_factor(m, name[-1])) is not None:
            found = self._with_sway_free(m, name[-1], found, factor, self.needs[m][name] & self.small)
        return found

    def _for_stray_force(self, m: int, name: str, found: Critical) -> Critical:
        """A force that comes from imperfection or sway has no mode: the modes are those of first order."""
        member = self.members[m]
        first, design = (
            (self.search.moment, member.My_Ed) if name == "M_cr" else (self.search.compression, member.N_Ed)
        )
        stray = first[self.route.rows, m] < _STRAY * design[:, 0]
        if not stray.any():
            return found
        known = np.where(np.isfinite(found.value), found.value, 0)
        value = np.maximum(np.minimum(known, self._most(m, name)), self._least(m, name))
        return _replaced(found, stray, value, _UNAIDED, True)

    def _for_design_forces(self, m: int, found: Critical) -> Critical:
        """α_cr,op is a factor on the first-order forces, and falls as the design forces exceed them."""
        member, rows = self.members[m], self.route.rows
        N_Rk, M_Rk = (resistance.min(axis=1) for resistance in in_plane_resistances(member))
        N, M = member.N_Ed[:, 0], member.My_Ed[:, 0]
        first = self.search.compression[rows, m] / N_Rk + self.search.moment[rows, m] / M_Rk
        allowed, design = _NEGLECTED * first, N / N_Rk + M / M_Rk
        if not (raised := design > allowed).any():
            return found
        scaled = np.where(np.isfinite(found.value), found.value, 0) * allowed / np.maximum(design, 1e-300)

        def alone(load: Any) -> Array:
            return 1 / np.maximum(N / load(m, "N_cr_z") + M / load(m, "M_cr"), 1e-12)

        stray = np.maximum(np.minimum(scaled, alone(self._most)), alone(self._least))
        value = np.where((first < _STRAY * design) | np.isinf(found.value), stray, scaled)
        return _replaced(found, raised, value, _LOWERED, found.lower_bound)

    def _with_sway_free(self, m: int, axis: str, held: Critical, factor: Array, sought: Array) -> Critical:
        """The lesser of `held` and the load with sway free: by a safe `factor`, or by modes if `sought`."""
        rows, pressed = self.route.rows, self.search.compression[:, m]
        value = np.multiply(factor, pressed, out=np.full(len(pressed), np.inf), where=pressed > 0)
        bound = np.ones(len(value), bool)
        if len(chosen := np.unique(rows[sought[rows] & (value[rows] < held.value)])):
            searched, bound = self.swaying.searched(m, axis, chosen)
            value = np.where(bound, np.maximum(value, searched), searched)
        value = value[rows]
        if m in self.swaying.columns:
            # The factor is the storey's, and holds too for a column whose force comes from the sway itself.
            value *= np.maximum(self.members[m].N_Ed[:, 0] / np.maximum(_NEGLECTED * pressed[rows], 1e-12), 1)
        return _replaced(held, (value < held.value) | np.isnan(value), value, _SWAY_FREE, bound[rows])

    def sway_buckling(self, m: int) -> Evaluation | None:
        """(6.46) with sway free, for a column whose other values were found with it held."""
        if self.route.held is None or m not in self.swaying.columns or not self.members[m].prismatic:
            return None
        held, sought = self.values(m), np.full(len(self.route.solver.names), self.small)
        axes = {name: axis for axis in self.swaying.columns[m] if (name := f"N_cr_{axis}") in self.needs[m]}
        while True:
            free: dict[str, Any] = {
                name: self._with_sway_free(
                    m, axis, getattr(held, name), self.swaying.column_factor(m, axis), sought
                )
                for name, axis in axes.items()
            }
            found = flexural_buckling(self.members[m], replace(held, **free))
            worst = int(np.argmax(found.utilisation))
            # A column is never failed on an estimate.
            if sought[self.route.rows[worst]] or not found.utilisation[worst] > 1:
                return found
            sought[self.route.rows[worst]] = True

    def _load_height(self, m: int) -> Array | None:
        """The mean height of the transverse loads over the shear centre, positive if they destabilise."""
        table, section = self.route.solver.table, self.members[m].section
        if "M_cr" not in self.needs[m] or not len(loads := np.flatnonzero(table.member == m)):
            return None
        heights = (section.zs, section.top, section.bottom, table.yz[loads, 1])
        arm = np.choose(np.minimum(table.spot[loads], load_table.AT_HEIGHT), heights) - section.zs
        force = (
            table.values[loads, :, 2].mean(axis=1)
            * np.where(table.is_point, 1, table.last - table.first)[loads]
        )
        force *= np.where(table.weighs[loads], section.A * self.structure.materials[m].density, 1)
        forces = self.route.solver.factors[np.ix_(self.route.rows, table.case[loads])] * force
        return -(forces @ arm) / np.maximum(np.abs(forces.sum(axis=1)), 1e-300)
