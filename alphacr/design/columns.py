"""The columns of a frame, their storeys, and the directions in which they sway."""

from collections import defaultdict
from functools import cached_property, lru_cache

import numpy as np

from alphacr.arrays import Array
from alphacr.design.runs import HOLDS, OBLIQUE, PARALLEL, Run, Runs
from alphacr.fem.structure import BEAM, TENSION

#: A shorter post is a cleat or a bracket, in m.
_SHORTEST_LEG = 1.0
#: Sines of the slopes from which a member is no longer level, and from which it may be a leg.
_LEVEL, _STEEP = 0.1, 0.3


@lru_cache(maxsize=2)
def columns_of(runs: Runs) -> "Columns":
    return Columns(runs)


class Columns:
    def __init__(self, runs: Runs) -> None:
        self.runs, self.structure = runs, runs.structure
        #: The upright runs that stand on a support, or on another such run.
        self.standing: list[Run] = []
        heads: set[int] = set()
        upright = (run for run in runs.runs if run.upright and self.structure.kind[run.members[0]] != TENSION)
        for run in sorted(upright, key=lambda run: self.structure.xyz[run.foot, 2]):
            if runs.has_support(run.foot) or run.foot in heads:
                self.standing.append(run)
                heads.add(run.head)
        #: Raking legs, and posts on beams. They sway too, but have no storeys that could be held.
        self.legs = [run for run in runs.runs if run not in self.standing and self._is_leg(run)]
        self._storeys: dict[tuple[Run, bytes], list[tuple[float, int]]] = {}

    def _is_leg(self, run: Run) -> bool:
        runs, member = self.runs, run.members[0]
        framed = self.structure.kind[member] == BEAM and not self.structure.pin_ended[member]
        if not framed or run.direction[2] < _STEEP or run.length < _SHORTEST_LEG:
            return False
        if not run.upright:
            # More members at its head would make it the diagonal of a lattice.
            in_plane = [other for other in runs.meeting(run, run.head) if not self._is_bar(other)]
            return runs.has_support(run.foot) and len(in_plane) <= 1
        across = runs.meeting(run, run.foot) + runs.meeting(run, run.head)
        return all(other.upright or other.direction[2] < 0.5 for other in across)

    def _is_bar(self, run: Run) -> bool:
        return bool(self.structure.kind[run.members[0]] != BEAM or self.structure.pin_ended[run.members[0]])

    @cached_property
    def plan_axes(self) -> Array:
        """Two horizontal directions along which most of the frame runs: X and Y, unless it is turned."""
        votes: dict[float, float] = defaultdict(float)
        for run in self.runs.runs if self.structure.normal is None else ():
            member = run.members[0]
            vertical = run.direction[2] > 1 - 1e-6
            x, y, _ = self.structure.axes[member, 1] if vertical else run.direction
            # A column's own axes decide only where nothing else does.
            weight = 1e-6 if vertical else 1e-3 if self.structure.kind[member] == TENSION else 1
            votes[round(float(np.degrees(np.arctan2(y, x))) + 45, 2) % 90 - 45] += weight * run.length
        angle = np.radians(max(votes, key=lambda angle: (round(votes[angle], 9), -abs(angle)), default=0))
        return np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0]]) + 0.0

    def directions(self, column: Run) -> list[Array]:
        """The column's two transverse directions, as far as the model can move in them."""
        normal = self.structure.normal
        if normal is None:
            return list(self.structure.axes[column.members[0], 1:])
        return [np.cross(normal, column.direction)]

    def storeys(self, column: Run, direction: Array) -> list[tuple[float, int]]:
        """t and node of a column's foot, its floors and its head."""
        key = column, direction.tobytes()
        if key not in self._storeys:
            levels = {column.foot: column.joints[0][0]}
            for t, node, _ in column.joints:
                if node not in levels and (node == column.head or self._is_floor(column, node, direction)):
                    levels[node] = t
            self._storeys[key] = [(float(t), node) for node, t in levels.items()]
        return self._storeys[key]

    def _is_floor(self, column: Run, node: int, direction: Array) -> bool:
        """Whether beams tie the node to another column, and resist its sway or lead to something that does.

        A line of hinged wall rails resists nothing, and is no floor.
        """
        runs, reached, linked, resisted = self.runs, [node], False, False
        for here in reached:
            resisted |= runs.supported(here, direction)
            for point in runs.others(column, here):
                run = runs.of_point[point]
                along, release = abs(run.direction @ direction), runs.release(point)
                linked |= run.upright and here != node
                if along > HOLDS and release[0] > 0 and self.structure.kind[run.members[0]] != TENSION:
                    framed = bool(release[4] > 0 or release[5] > 0)
                    if framed and not resisted:
                        resisted = here == node or any(other.upright for other in runs.meeting(run, here))
                    if framed or run.direction[2] < _LEVEL:
                        reached += [far for _, far, _ in run.joints if far not in reached]
                # A diagonal, in the wall or in the floor.
                resisted |= bool(OBLIQUE < along < PARALLEL)
            if linked and resisted:
                return True
        return False

    def sways(self, column: Run, direction: Array) -> bool:
        """Whether the column resists sway along a direction by bending, and does not just lean."""
        runs, about = self.runs, np.cross(column.direction, direction)
        if runs.supported(column.head, direction):
            return False

        def bends(point: int) -> bool:
            axes = self.structure.axes[runs.keys.member[point]]
            return bool(np.linalg.norm((axes[1:] @ about)[runs.release(point)[4:] > 0]) > HOLDS)

        for _, node, point in column.joints:
            pivot = node != column.foot and runs.supported(node, direction)
            framed = any(
                bends(other) and runs.leads_on(other, direction) for other in runs.others(column, node)
            )
            if bends(point) and (pivot or framed or runs.supported(node, about, turning=True)):
                return True
        return False

    @cached_property
    def swaying(self) -> dict[Run, list[Array]]:
        """The columns that bend to resist sway, with the directions in which they do."""
        found = {c: [d for d in self.directions(c) if self.sways(c, d)] for c in self.standing}
        return {column: directions for column, directions in found.items() if directions}

    @cached_property
    def holds(self) -> Array:
        """Rows of node and direction that would keep the storeys of those columns from swaying."""
        rows = [
            (node, *(direction * [1, 1, 0]))
            for column, directions in self.swaying.items()
            for direction in directions
            for _, node in self.storeys(column, direction)[1:]
        ]
        return np.array(rows, float).reshape(-1, 4)
