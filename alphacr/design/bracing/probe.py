"""First-order forces and sideways movements for any factors on the load cases, quickly."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from alphacr.arrays import Array
from alphacr.design.bracing import rules
from alphacr.design.bracing.layout import Braced, Line
from alphacr.fem.places import Places
from alphacr.fem.solver import Solver
from alphacr.fem.state import State
from alphacr.fem.structure import BEAM
from alphacr.model import Model

#: Combinations that are worked on at once, which bounds the memory.
_BATCH = 64
#: A force below this is rounding.
NO_FORCE = 1e-6


class Probe:
    """Load cases are superposed, unless the model has ties or far more cases than combinations."""

    def __init__(self, model: Model, entries: list[Braced]) -> None:
        self.solver = solver = Solver(model)
        self.states, self.structure = solver.linear_states, solver.structure
        self.system = self.states.system
        self.entries = entries
        self.lines = [line for entry in entries for line in entry.lines]
        at, chords = solver.stations, [m for line in self.lines for m in line.members]
        rank = np.arange(len(at.x)) - at.first_of_piece[at.piece]
        kept = np.isin(at.member, chords) | ~at.after | (rank % 3 == 0)
        self.member, self.x, self.after = at.member[kept], at.x[kept], at.after[kept]
        self._places = Places(self.member, self.x, self.after)
        self.first = np.searchsorted(self.member, np.arange(len(self.structure.members)))
        #: From q to the movement of each line's held points.
        self.rows = {line: self._rows(line) for line in self.lines}
        self._flanges = {line: self._flange(line) for line in self.lines}

    def _rows(self, line: Line) -> sparse.csr_array:
        count = len(line.nodes)
        values = np.hstack([np.tile(line.direction, (count, 1)), np.cross(line.arms, line.direction)])
        columns = 6 * np.array(line.nodes)[:, None] + np.arange(6)
        shape = count, self.system.kinematics.size
        return sparse.csr_array((values.ravel(), (np.repeat(np.arange(count), 6), columns.ravel())), shape)

    def _flange(self, line: Line) -> tuple[Array, Array, Array]:
        """A line's stations, the panel of each, and the weights of My and Mz in its flange's force."""
        structure, own = self.structure, np.flatnonzero(np.isin(self.member, line.members))
        member, x = self.member[own], self.x[own]
        t = line.place(member, x + np.where(self.after[own], 1, -1) * 1e-4 * structure.length[member])
        panel = np.clip(np.searchsorted(line.t, t) - 1, 0, len(line.t) - 2)
        weights = np.zeros((len(own), 2))
        for i in np.flatnonzero(structure.kind[member] == BEAM) if line.given.flange != "none" else ():
            s, (y, z) = structure.profiles[member[i]].at(x[i]), structure.axes[member[i], 1:] @ line.direction
            weights[i] = abs(y) / (s.top - s.bottom), abs(z) / (s.right - s.left)
        weights[:, 1] = np.nan_to_num(weights[:, 1])
        return own, panel, weights

    def solved(self, factors: Array, names: list[str]) -> Iterator[list[State]]:
        for first in range(0, len(factors), _BATCH):
            yield self.states.solve(names[first : first + _BATCH], factors[first : first + _BATCH])

    def _sampled(self, states: list[State]) -> Array:
        return self._places.sample_all(states, [0, 4, 5])

    @cached_property
    def _by_case(self) -> tuple[Array, Array] | None:
        count = self.solver.factors.shape[1]
        if len(self.system.ties) or count > 8 * len(self.solver.names):
            return None
        parts = [(self._sampled(s), self._sideways(s)) for s in self.solved(np.eye(count), [""] * count)]
        forces, moved = map(np.concatenate, zip(*parts, strict=True))
        return forces, moved

    def forces(self, factors: Array, names: list[str], reduce: Callable[[Array], Array]) -> Array:
        """What `reduce` makes of `[combination, station, N My Mz]`."""
        if self._by_case is None:
            return np.concatenate([reduce(self._sampled(s)) for s in self.solved(factors, names)])
        parts = []
        for first in range(0, len(factors), _BATCH):
            batch = factors[first : first + _BATCH]
            used = batch.any(axis=0)
            # With the combinations innermost in memory, numpy's loops over them are long.
            values = np.tensordot(self._by_case[0][used], batch[:, used], (0, 1))
            parts.append(reduce(values.transpose(2, 0, 1)))
        return np.concatenate(parts)

    def _sideways(self, states: list[State]) -> Array:
        q, parts = np.column_stack([state.q for state in states]), [np.zeros((len(states), 0))]
        return np.hstack(parts + [line.from_ends((rows @ q).T) for line, rows in self.rows.items()])

    def deflections(self, factors: Array, names: list[str]) -> dict[Line, Array]:
        """`[combination, node]` by line: how far the held points move from the line between the ends."""
        if self._by_case is None:
            moved = np.concatenate([self._sideways(s) for s in self.solved(factors, names)])
        else:
            moved = factors @ self._by_case[1]
        return self._by_line(moved, [len(line.t) for line in self.lines])

    def _by_line(self, values: Array, sizes: list[int]) -> dict[Line, Array]:
        return dict(zip(self.lines, np.split(values, np.cumsum(sizes), axis=1), strict=False))

    def compression(self, factors: Array, names: list[str]) -> dict[Line, Array]:
        """By line, `[combination, panel, 0 | 1]`: the greatest compression, and what bending adds to N."""

        def reduce(values: Array) -> Array:
            parts = [np.zeros((len(values), 0, 2))]
            for line, (own, panel, weights) in self._flanges.items():
                N, My, Mz = values[:, own].transpose(2, 0, 1)
                M = {"top": My, "bottom": -My}.get(line.given.flange, np.abs(My))
                flange = rules.flange_force(M * weights[:, 0] + np.abs(Mz) * weights[:, 1], 1.0, -N)
                both = np.stack([flange, np.minimum(flange + N, flange)], axis=2)
                panels = [both[:, panel == k].max(axis=1, initial=0) for k in range(len(line.t) - 1)]
                parts.append(np.stack(panels, axis=1))
            return np.concatenate(parts, axis=1)

        found = self.forces(factors, names, reduce)
        return self._by_line(found * (found > NO_FORCE), [len(line.t) - 1 for line in self.lines])

    def extremes(self, values: Array, stations: Sequence[int] = ()) -> Array:
        """`[combination, member, 5]`: the greatest −N, N, My, −My and |Mz|, none below zero.

        Single `stations` follow the members.
        """
        values, stations = values.transpose(1, 2, 0), list(stations)
        high, low = np.zeros((2, len(self.first) + len(stations), *values.shape[1:]))
        high[len(self.first) :] = low[len(self.first) :] = values[stations]
        for members, own in self._alike:
            high[members], low[members] = (part := values[own]).max(axis=1), part.min(axis=1)
        high, low = np.maximum(high, 0), np.maximum(-low, 0)
        columns = low[:, 0], high[:, 0], high[:, 1], low[:, 1], np.maximum(high[:, 2], low[:, 2])
        return np.stack([column.T for column in columns], axis=2)

    @cached_property
    def _alike(self) -> list[tuple[Array, Array]]:
        """The members that have equally many stations, with those stations."""
        counts = np.diff(self.first, append=len(self.x))
        groups = {count: np.flatnonzero(counts == count) for count in set(counts.tolist())}
        return [(members, self.first[members, None] + np.arange(count)) for count, members in groups.items()]

    def station(self, member: int, x: float) -> int:
        own = np.flatnonzero(self.member == member)
        return int(own[np.abs(self.x[own] - x).argmin()])
