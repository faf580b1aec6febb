"""The tangent stiffness of eight combinations at once, assembled straight into its factor."""

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.fem import layout as at
from alphacr.fem.kernels import abreast, ldl_abreast
from alphacr.fem.kernels.arithmetic import in_lanes
from alphacr.fem.kernels.lanes import LANES, aligned
from alphacr.fem.supernodes import Supernodes
from alphacr.fem.symbolic import symbolic
from alphacr.fem.system import System

#: The most entries of a factor that is held eight times over, and again in single floats: 0.8 GB.
_MOST_ENTRIES = 8_000_000


class Layout:
    """Where a system's blocks go in its factor. All batches share it."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.symbolic = plan = Supernodes(system.assembler.matrix(system.elastic))
        self.elastic = np.zeros(plan.start[-1])
        self.elastic[plan.target.astype(np.intp)] = system.elastic[plan.source]
        place = np.full(len(system.elastic), -1, dtype=np.int32)
        place[plan.source] = plan.target
        self.plans = system.assembler.plans_into(place)
        #: Those that a batch is done with. Fresh memory would take as long as the factorisation does.
        self.spare: list[Tangents] = []

    def lend(self) -> "Tangents":
        try:
            return self.spare.pop()
        except IndexError:
            return Tangents(self)

    @staticmethod
    def fits(system: System) -> bool:
        matrix = system.assembler.matrix(system.elastic)
        return system.size > 0 and LANES * len(symbolic(matrix).rows) <= _MOST_ENTRIES


class Tangents:
    def __init__(self, layout: Layout) -> None:
        self.layout, plan = layout, layout.symbolic
        self.values, self._inverse = aligned(len(layout.elastic)), in_lanes(layout.system.size)
        self._rounded, self._is_rounded = np.empty(self.values.shape, np.float32), False
        self.work = aligned(max(layout.system.size, plan.largest, at.SIZE * layout.system.assembler.widest))

    def start(self) -> None:
        """From the elastic stiffness with every tie taut."""
        ldl_abreast.spread(self.layout.elastic, self.values)

    def add(self, family: str, blocks: Array, numbers: Array) -> None:
        if len(blocks):
            abreast.add_blocks(blocks, numbers, self.layout.plans[family], self.work, self.values)

    def factor(self) -> Bools:
        """Which of the lanes are positive definite."""
        plan = self.layout.symbolic
        self._is_rounded = False
        local = np.empty(plan.tallest, dtype=np.int64)
        ldl_abreast.eliminate(*plan.panels, plan.owner, self.values, self._inverse, self.work, local)
        return np.all((self._inverse > 0) & (self._inverse < np.inf), axis=0)

    def solve(self, loads: Array) -> Array:
        """Overwrites the loads by a step of an iteration.

        The time goes on reading L, and a step needs only half its digits. The proof of stability has all.
        """
        plan = self.layout.symbolic
        if not self._is_rounded:
            self._rounded[:], self._is_rounded = self.values, True
        ldl_abreast.substitute(*plan.panels, self._rounded, self._inverse, plan.old, loads, self.work)
        return loads
