"""Chosen entries of the geometric stiffness, for eight states in one pass over the elements."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alphacr.arrays import Array, Ints
from alphacr.fem import layout as at
from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.kernels import abreast
from alphacr.fem.kernels.arithmetic import in_lanes, side_by_side
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.state import State
from alphacr.fem.system import System


def in_batches(count: int) -> list[slice]:
    return [slice(first, first + LANES) for first in range(0, count, LANES)]


class Gathered:
    """`places` are those entries of the system's pattern."""

    def __init__(self, system: System, places: Ints) -> None:
        self.system, self._count = system, len(places)
        number = np.full(len(system.elastic), -1, dtype=np.int32)
        number[places] = np.arange(len(places))
        self._plans = system.assembler.plans_into(number)

    def entries(self, states: Sequence[State], terms: Terms) -> tuple[Array, list[Array]]:
        """`[place, state]`: the entries of `Geometric.data`; and each state's `Geometric.fields`."""
        mesh, loads, count = self.system.mesh, self.system.loads, len(self.system.mesh.left)
        each = [Geometric(state, terms) for state in states]
        # The kernel adds the straight line between the ends' forces to what it is given.
        in_span = [
            one.fields - replace(state, factors=0 * state.factors, ends=one.ends).fields()
            for state, one in zip(states, each, strict=True)
        ]
        weights, acting = each[0].weights, loads.off_centre
        heights = in_lanes(len(loads.case) * each[0].transverse)
        if len(heights):
            factors = side_by_side([state.factors for state in states])
            heights[acting] = factors[loads.case[acting]] * weights[loads.element[acting], None]
        values, work = in_lanes(self._count), abreast.element_work(self.system.assembler.widest)
        abreast.geometric_ends(
            mesh.elements, mesh.sections, each[0].slopes, terms.part != "flexural", loads.records,
            loads.first_record, heights, 1.0 * (weights != 0), side_by_side(in_span),
            side_by_side([one.ends for one in each]), in_lanes(count, at.SIZE), in_lanes(count, at.SIZE),
            self._plans["elements"], values, *work,
        )  # fmt: skip
        for name, wanted in (("links", terms.links), ("chords", terms.chords is not None)):
            if wanted and len(blocks := side_by_side([getattr(one, name) for one in each])):
                abreast.add_blocks(blocks, np.arange(len(blocks)), self._plans[name], work[-1][-1], values)
        return values[:, : len(states)], [one.fields for one in each]
