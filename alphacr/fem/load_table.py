"""The model's loads as arrays, before they meet a mesh."""

from itertools import chain, compress, starmap
from typing import Any

import numpy as np

from alphacr import units
from alphacr.arrays import Array, ragged_range
from alphacr.errors import InputError
from alphacr.fem.structure import BEAM, Structure
from alphacr.model.columns import Columns, distinct, looked_up
from alphacr.model.loads import LineLoad, NodeLoad, PointLoad, Settlement, StrainLoad
from alphacr.model.supports import FREEDOMS

# Where in the section a member load acts. Only AT_POINT moves its axial part off the centroid.
AT_SHEAR_CENTRE, AT_TOP, AT_BOTTOM, AT_HEIGHT, AT_POINT = range(5)
_WORDS = {"top": (AT_TOP, 0, 0), "bottom": (AT_BOTTOM, 0, 0), "centroid": (AT_POINT, 0, 0)}
_AXES = {"local": 0, "global": 1, "projected": 2}
_FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
# The arguments of `_line` and `_point`.
_LINE_KEYS = ("start", "end", "axes", "height", "eccentricity", "qx", "qy", "qz", "torque")
_POINT_KEYS = ("at", "axes", "height", "eccentricity", *_FORCES)
#: As `_line` gives it, per unit of mass.
_SELF_WEIGHT = (-np.inf, np.inf, _AXES["global"], AT_POINT, 0, 0, *(0, 0, -units.g, 0, 0, 0) * 2)


def _spot(height: float | str | None, eccentricity: tuple[float, float] | None) -> tuple[float, ...]:
    if height is None:
        return (AT_POINT, *eccentricity) if eccentricity else (AT_SHEAR_CENTRE, 0, 0)
    return _WORDS[height] if isinstance(height, str) else (AT_HEIGHT, 0, height)


def _line(start: Any, end: Any, axes: str, height: Any, eccentricity: Any, *given: Any) -> tuple[float, ...]:
    """From, to, axes, spot, y and z, then the force and moment at each end."""
    first, last = zip(
        *(value if isinstance(value, tuple) else (value, value) for value in given), strict=True
    )
    limits = -np.inf if start is None else start, np.inf if end is None else end
    return (*limits, _AXES[axes], *_spot(height, eccentricity), *first, 0, 0, *last, 0, 0)


def _point(at: float, axes: str, height: Any, eccentricity: Any, *forces: float) -> tuple[float, ...]:
    return (at, at, _AXES[axes], *_spot(height, eccentricity), *forces, *forces)


class LoadTable:
    """Member loads run from `first` to `last`, with `values[load, end]` as force and moment in local axes.

    A self-weight has `weighs` set, and its values are per unit of mass.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        members, nodes, cases = structure.member_index, structure.node_index, structure.model.cases.values()
        loads = list(chain.from_iterable(case.loads for case in cases))
        case, number = ragged_range(np.array([len(case.loads) for case in cases], np.int64))
        kinds, kind = distinct(map(type, loads))

        def of_kind(wanted: type) -> tuple[Array, Columns]:
            chosen = np.array([issubclass(found, wanted) for found in kinds], bool)[kind]
            return np.flatnonzero(chosen), Columns(compress(loads, chosen.tobytes()))

        rows, given = of_kind(NodeLoad)
        forces = np.fromiter(chain.from_iterable(given[_FORCES]), float).reshape(-1, 6)
        #: Rows of case, node, force and moment.
        self.nodal = np.column_stack([case[rows], looked_up(given["node"], nodes), forces])
        rows, given = of_kind(Settlement)
        settlements = [
            (c, nodes[node], j, value if j < 3 else np.radians(value))
            for c, node, values in zip(case[rows], given["node"], given[FREEDOMS[:6]], strict=True)
            for j, value in enumerate(values)
            if value
        ]
        #: Rows of case, node, freedom and movement.
        self.settlements = np.array(settlements, float).reshape(-1, 4)
        rows, given = of_kind(StrainLoad)
        strains = np.array(list(given["temperature", "temperature_y", "temperature_z", "pretension"]), float)
        #: Rows of case, member, the three temperatures and pre-tension.
        self.strains = np.column_stack(
            [
                case[rows],
                looked_up(given["member"], members),
                np.where(np.isnan(strains), 0, strains).reshape(-1, 4),
            ]
        )

        # Most loads repeat one another on other members, so each different one is read once.
        heavy, rank = ragged_range(np.array([case.self_weight for case in cases], np.int64) * len(members))
        shapes: list[tuple[float, ...]] = [_SELF_WEIGHT]
        parts = [np.stack([heavy, 0 * rank, rank, 0 * rank])]
        for wanted, keys, read in ((LineLoad, _LINE_KEYS, _line), (PointLoad, _POINT_KEYS, _point)):
            rows, given = of_kind(wanted)
            different, shape = distinct(given[keys])
            parts.append(
                np.stack([case[rows], number[rows], looked_up(given["member"], members), shape + len(shapes)])
            )
            shapes += starmap(read, different)
        self.case, number, self.member, shape = np.concatenate(parts, axis=1)
        self.weighs = shape == 0
        self.is_point = np.arange(len(shape)) >= len(shape) - len(rows)
        self._place(np.array(shapes, float), shape)
        self._keep_bars_straight(number)

    def _place(self, shapes: Array, shape: Array) -> None:
        structure = self.structure
        first, last, axes, spot = shapes[:, :4].T.take(shape, axis=1)
        self.spot, self.yz = spot.astype(np.int64), shapes[:, 4:6].take(shape, axis=0)
        low = np.minimum(structure.start, 0)[self.member]
        high = np.maximum(structure.end, structure.reach)[self.member]
        self.first, self.last = np.clip(first, low, high), np.clip(last, low, high)
        values = shapes[:, 6:].take(shape, axis=0).reshape(-1, 4, 3)
        # From each load's axes into its member's. A line load's torque is about the member in any case.
        turn = np.concatenate([structure.axes.transpose(0, 2, 1), np.eye(3)[None]])
        turn = turn.take(np.where(axes == _AXES["local"], -1, self.member), axis=0)
        projected = np.flatnonzero(axes == _AXES["projected"])
        values[projected, ::2] *= np.sqrt(np.maximum(1 - turn[projected, None, :, 0] ** 2, 0))
        turned = values @ turn
        lines = len(shape) - np.count_nonzero(self.is_point)
        turned[:lines, 1::2] = values[:lines, 1::2]
        self.values = turned.reshape(-1, 2, 6)

    def _keep_bars_straight(self, number: Array) -> None:
        structure = self.structure
        bar = np.flatnonzero(structure.kind[self.member] != BEAM)
        size = np.abs(self.values[bar])
        twisted = size[:, :, 3].max(axis=1) > 1e-9 * size.max(axis=(1, 2))
        for i in bar[twisted | (self.yz[bar, 0] != 0)][:1]:
            message = 'twists a member that carries no torque. Use type = "beam", or load a node.'
            raise InputError(
                message, ("cases", list(structure.model.cases)[self.case[i]], "loads", int(number[i]))
            )
        #: The height matters to a truss member only where it buckles between its nodes.
        self.given_spot = self.spot.copy()
        self.spot[bar[self.spot[bar] != AT_POINT]] = AT_SHEAR_CENTRE

    @property
    def places(self) -> tuple[Array, Array]:
        """Member and x of each point load, and of each end of a partial load."""
        return self.places_of(np.ones(len(self.member), bool))

    def places_of(self, chosen: Array) -> tuple[Array, Array]:
        member, x = np.tile(self.member[chosen], 2), np.concatenate([self.first[chosen], self.last[chosen]])
        margin = 1e-9 * self.structure.length[member]
        inside = (x > self.structure.start[member] + margin) & (x < self.structure.end[member] - margin)
        places = np.unique(member[inside] + 1j * x[inside])
        return places.real.astype(np.int64), places.imag.copy()
