"""Places along members, sampled in one state or in many at once."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from alphacr.arrays import Array, Ints
from alphacr.fem.kernels.stations import COLUMNS, FORCE_COLUMNS, SLACK, TAUT, evaluate
from alphacr.fem.layout import SIZE
from alphacr.fem.mesh import Mesh
from alphacr.fem.state import State

#: A stack holds at most this many states, and this many places times states.
_MOST_STATES, _BLOCK = 32, 200_000


class Stack:
    """A block of states of one system, laid side by side so that they are sampled in one pass."""

    def __init__(self, states: Sequence[State]) -> None:
        self.system = system = states[0].system
        self.count, elements = len(states), len(system.mesh.left)

        def stacked(arrays: list[Array | None], *shape: int) -> Array:
            if all(array is None for array in arrays):
                return np.zeros((len(arrays), elements, *shape))
            given = [np.zeros((elements, *shape)) if array is None else array for array in arrays]
            return given[0][None] if len(given) == 1 else np.array(given)

        tie = np.zeros((len(states), elements), dtype=np.int8)
        tie[:, system.ties] = np.where([state.slack for state in states], SLACK, TAUT)
        self._arrays = (
            np.array([state.factors for state in states]),
            system.motion(np.array([state.q for state in states])),
            stacked([state.initial for state in states], SIZE),
            stacked([state.ends for state in states], SIZE),
            stacked([state.slopes for state in states], 2, 2),
            tie,
            np.array([state.order for state in states], np.int64),
            np.array([state.moved for state in states], float),
        )

    def sample(self, places: "Places", forces_only: bool = False, state: Ints | None = None) -> Array:
        """`[place, quantity, state]`: in all states, or each place in its own `state`."""
        mesh, loads = self.system.mesh, self.system.loads
        columns = FORCE_COLUMNS if forces_only else COLUMNS
        values = np.empty((len(places.x), columns, self.count if state is None else 1))
        evaluate(
            mesh.elements, mesh.sections, mesh.frames,
            loads.records, loads.equivalent, loads.case, loads.first_record,
            *self._arrays, *places.on(mesh), places.after,
            np.zeros(len(values), np.int64) if state is None else state,
            np.empty(len(loads.records) + 1, np.int64), values,
        )  # fmt: skip
        return values


def blocks(states: Sequence[State], places: int) -> list[slice]:
    """The states in runs that share a system, and are short enough to be stacked."""
    found: list[slice] = []
    for system, run in groupby(states, lambda state: state.system):
        start, count = found[-1].stop if found else 0, len(list(run))
        step = min(max(_BLOCK // max(places, len(system.mesh.left)), 1), _MOST_STATES)
        found += [slice(start + i, start + min(i + step, count)) for i in range(0, count, step)]
    return found


class Places:
    """Places along members, to be sampled in many states. At a jump, `after` chooses the side."""

    def __init__(self, member: Array, x: Array, after: Array) -> None:
        self.member, self.x, self.after = member, x, np.array(after, bool)
        self._found: tuple[Mesh, Ints, Array] | None = None

    def on(self, mesh: Mesh) -> tuple[Ints, Array]:
        """The element that holds each place, and ξ in it."""
        found = self._found
        if found is None or found[0] is not mesh:
            found = self._found = (mesh, *mesh.locate(self.member, self.x, self.after))
        return found[1:]

    def sample(self, state: State, forces_only: bool = False) -> Array:
        """QUANTITIES at each place, or only the first eight."""
        return Stack([state]).sample(self, forces_only)[..., 0]

    def sample_all(self, states: Sequence[State], columns: Sequence[int]) -> Array:
        """`[state, place, column]` of QUANTITIES."""
        values, forces_only = np.empty((len(states), len(self.x), len(columns))), max(columns) < FORCE_COLUMNS
        for block in blocks(states, len(self.x)):
            values[block] = (
                Stack(states[block]).sample(self, forces_only)[:, list(columns)].transpose(2, 0, 1)
            )
        return values
