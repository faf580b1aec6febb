"""Proven bounds on the critical factors of combinations that were never solved."""

from collections.abc import Mapping
from functools import cached_property
from typing import get_args

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.errors import InstabilityError, MechanismError
from alphacr.fem.geometric import Part
from alphacr.fem.ownership.bent import Bent
from alphacr.fem.ownership.convex import Convex, bounded
from alphacr.fem.ownership.critical import Critical, Known, lesser
from alphacr.fem.ownership.reserve import sustained_forces
from alphacr.fem.ownership.search import TORSIONAL, Search
from alphacr.fem.solver import Solver

#: A mesh this coarse costs a factor up to 3 %, and a bound this high costs a utilisation about as much.
_COARSENESS, _HIGHEST = 2.0, 40.0


class Screened(Critical):
    """Every combination has bounds from the start. `deepen` and `settle` replace them by modes.

    `asking` has the members that use each part, if not all do. The others may be left with a bound of 0.
    """

    #: A mode this high costs a bar less than 6.3.1.2(4) of EN 1993-1-1 lets one neglect.
    nodes_hold = 25.0

    def __init__(
        self, solver: Solver, held: Array | None = None, asking: Mapping[Part, Bools] | None = None
    ) -> None:
        super().__init__(solver, held)
        self._asking = asking or dict.fromkeys(get_args(Part), np.ones(len(self.apart), bool))
        bars = self.apart | self.trusses
        # The reserve of any member rests on the bars' factors under N.
        self._parts_of_bars = {"axial", *(part for part, asks in self._asking.items() if asks[bars].any())}
        self._bars: dict[bool, Convex] = {}
        self._whole: dict[Part, Convex] = {}
        self._sustained: Array | None = None
        self._settled: set[tuple[Part, int]] = set()

    def _bars_alone(self, part: Part) -> Convex:
        held = self._sway_is_held(part)
        if held not in self._bars:
            search = self._bar_search(held)
            self._bars[held] = bounded(
                search.states, search.terms, self.compression[:, self.apart | self.trusses]
            )
        return self._bars[held]

    def _by_bars_alone(self, part: Part, row: int) -> Known:
        shape = (len(self.apart), 3)
        if part not in self._parts_of_bars:
            return np.zeros(shape), np.zeros(shape, bool)
        if (self._sway_is_held(part), row) not in self._through_nodes:
            if (inverse := self._bars_alone(part).values[row]) <= 1 / self.nodes_hold:
                return self._nothing()
            if (part, row) not in self._settled:
                return np.full(shape, 1 / inverse), np.zeros(shape, bool)
        return super()._by_bars_alone(part, row)

    @cached_property
    def _bent(self) -> Bent | None:
        """Of the pin-ended members in bending, or None if their nodes are too soft."""
        if not self.solver.factors.any():
            return None
        proven, untried = {}, self.apart & self.moment.any(axis=0)
        # A combination that bends a member shows what mesh it needs, and whether it can be solved apart.
        while untried.any():
            hardest = int(np.argmax(self.moment @ untried))
            if (found := self._local.factors(hardest, "bending", self.compression[hardest])) is None:
                return None
            proven[hardest], untried = found[0], untried & (self.moment[hardest] == 0)
        try:
            bent = Bent(self._local.states)
        except (InstabilityError, MechanismError):
            return None
        for row, known in proven.items():
            bent.learn(row, 1 / known.min(axis=1))
        return bent

    @cached_property
    def _per_unit_force(self) -> Known | None:
        return self._local.factors(0, "axial", np.ones(len(self.apart)))

    def _local_bounds(self, part: Part) -> Known | None:
        """`[combination, member, direction]` for the pin-ended members."""
        shape, inverse = (len(self.solver.names), len(self.apart), 3), np.zeros(())
        if part != "bending":
            if (unit := self._per_unit_force) is None:
                return None
            if part == "axial":
                pressed = self.compression[:, :, None] / unit[0]
                with np.errstate(divide="ignore"):
                    return 1 / pressed, unit[1] | (pressed == 0)
            inverse = self.compression / unit[0].min(axis=1)
        if self._bent is None:
            return None
        inverse = inverse + self._bent.values
        return np.broadcast_to(1 / inverse[:, :, None], shape), np.zeros(shape, bool)

    def bound(self, part: Part) -> None:
        """Bring the bounds of all unsolved combinations up to date with the solved ones."""
        factors, reached = self.factors(part)
        local = self._local_bounds(part) if self.apart.any() else None
        search = self.search(part, apart=local is not None)
        if part not in self._whole:
            search.coarseness, search.highest = _COARSENESS, _HIGHEST
            forces = self.compression if part == "axial" else self.moment
            self._whole[part] = bounded(
                search.states, search.terms, forces[:, self._asking[part] & search.members]
            )
        for row in range(len(factors)):
            if part == "axial" or (part, row) not in self._settled:
                self._own[part, row] = local and (local[0][row], local[1][row])
        factors[:], reached[:] = 1 / self._whole[part].values[:, None, None], False
        if (bars := ~search.members).any():
            factors[:, bars], reached[:, bars] = (
                self._unsolved_bars(part, bars, local) if part in self._parts_of_bars else (0, False)
            )
        for row in np.flatnonzero(self.depths(part)).tolist():
            self.compose(part, row)
        if part == "axial":
            self._add_reserve(search, factors)

    def _unsolved_bars(self, part: Part, bars: Bools, local: Known | None) -> Known:
        """`[combination, bar, direction]`. The checks know a truss member's own buckling in closed form."""
        shape = (len(self.solver.names), int(bars.sum()), 3)
        found = np.full(shape, np.inf), np.ones(shape, bool)
        if part != "bending":
            found = self._with_the_others(part, bars)
            found[0][:, :, TORSIONAL], found[1][:, :, TORSIONAL] = np.inf, True
        if local is None:
            return found
        own = np.where(self.apart[bars, None], local[0][:, bars], np.inf), local[1][:, bars]
        for settled, row in self._settled:
            if settled == part and (known := self._own[part, row]) is not None:
                own[0][row], own[1][row] = (
                    np.where(self.apart[:, None], known[0], np.inf)[bars],
                    known[1][bars],
                )
        return lesser((own[0], own[1] | ~self.apart[bars, None]), found)

    def _with_the_others(self, part: Part, bars: Bools) -> Known:
        """The factors at which the bars' nodes give way, while other members have their design forces.

        The structure is stable under α times all forces, and under β times those of the bars alone. So
        it is with 1 + (1 − 1/α)·β on the bars and 1 on the others, which lies between the two.
        """
        alone = 1 / self._bars_alone(part).values[:, None, None] + np.zeros((int(bars.sum()), 3))
        for (held, row), (factors, _) in self._through_nodes.items():
            if held == self._sway_is_held(part):
                alone[row] = np.where(
                    np.isinf(factors[bars]), np.maximum(alone[row], self.nodes_hold), factors[bars]
                )
        whole = 1 / self._whole[part].values[:, None, None]
        found = np.minimum(alone, np.maximum(whole, np.where(whole > 1, 1 + (1 - 1 / whole) * alone, 0)))
        return np.where(found < self.nodes_hold, found, np.inf), found >= self.nodes_hold

    def _of_bars(self, part: Part, row: int, moved: Array, between: Array) -> Known:
        """A mode that moves a bar's nodes may lie just above a short search, so the bound stays."""
        found = super()._of_bars(part, row, moved, between)
        if part == "bending" or part not in self._parts_of_bars:
            return found
        search = self.search(part, apart=self._own[part, row] is not None)
        everyone = np.ones(len(self.apart), bool)
        proven = np.maximum(search.factors[row], self._with_the_others(part, everyone)[0][row])
        unseen = ~search.reached[row] & (proven < self.nodes_hold)
        unseen[:, TORSIONAL] = False
        return lesser(found, (np.where(unseen, proven, np.inf), ~unseen))

    def _add_reserve(self, search: Search, factors: Array) -> None:
        """Raise the factors of lightly loaded members to what they carry while the others keep their loads.

        The structure is stable under α·N and under the forces P, and so under N + (1 − 1/α)·P between them.
        """
        if self._sustained is None:
            self._sustained = sustained_forces(search.states[0])
        pressed = self.compression
        lowest = np.where(pressed > 0, factors.min(axis=2), np.inf).min(axis=1, keepdims=True)
        spare = (
            np.maximum(1 - np.maximum(1 / lowest, self._whole["axial"].values[:, None]), 0) * self._sustained
        )
        raised = 1 + np.divide(spare, pressed, out=np.zeros_like(spare), where=pressed > 0)
        higher = (raised[:, :, None] > factors) & (spare > 0)[:, :, None]
        factors[higher] = np.broadcast_to(raised[:, :, None], factors.shape)[higher]

    def deepen(self, part: Part, counts: Mapping[int, int]) -> None:
        super().deepen(part, counts)
        for row in counts:
            if self._own[part, row] is not None or not self.apart.any():
                self._whole[part].learn(row, 1 / self.search(part).lowest[row])

    def is_bar(self, member: int, part: Part, row: int) -> bool:
        """Whether the member's modes are those of `settle`. `deepen` tells how far its nodes give."""
        return bool(self.trusses[member] or (self.apart[member] and self._own[part, row] is not None))

    def is_settled(self, part: Part, row: int) -> bool:
        return (part, row) in self._settled

    def settle(self, part: Part, row: int) -> None:
        """Solve the bars' own problems for one combination."""
        self._settled.add((part, row))
        if part != "bending":
            self._by_bars_alone(part, row)
            held = self._sway_is_held(part)
            self._bars_alone(part).learn(row, 1 / min(self._bar_search(held).lowest[row], self.nodes_hold))
        if part == "axial" or self._own[part, row] is None:
            return
        self._own[part, row] = own = self._local.factors(row, part, self.compression[row])
        if own is None:
            self.deepen(part, {row: 4})
        elif part == "bending" and self._bent is not None:
            self._bent.learn(row, 1 / own[0].min(axis=1))
