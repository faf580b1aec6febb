"""The loads of every case on one mesh."""

from functools import cached_property

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, Ints, offsets, ragged_range
from alphacr.fem import layout as at
from alphacr.fem.assembly import from_blocks, from_entries
from alphacr.fem.holds import Hold, Holds
from alphacr.fem.kernels.elastic import elastic_blocks
from alphacr.fem.kernels.loads import equivalent_forces, load_records, span_fields
from alphacr.fem.kinematics import numbered
from alphacr.fem.load_table import LoadTable
from alphacr.fem.structure import cross


class Loads:
    """Matrices have a row per load case, so that factors times a matrix give a combination."""

    def __init__(self, table: LoadTable, holds: Holds) -> None:
        self.table, self.mesh = table, holds.mesh
        mesh, cases = holds.mesh, len(table.structure.case_index)
        load, element, x = self._pieces()
        source, self.records = self._records(load, element, x)
        #: Per record: its entry of the table, its case and its element.
        self.load, self.case, self.element = load[source], table.case[load[source]], element[source]
        self.first_record = offsets(np.bincount(self.element, minlength=len(mesh.left)))
        self.equivalent = np.zeros((len(source), at.SIZE))
        equivalent_forces(mesh.elements, mesh.sections, self.records, self.element, self.equivalent)
        parts: tuple[Array, ...] = (self.case, self.element, self.equivalent)
        if len(table.strains):
            parts = tuple(np.concatenate(both) for both in zip(parts, self._strains(), strict=True))
        shape = (cases, at.SIZE * len(mesh.left))
        self.on_elements = from_blocks(
            parts[2][:, None], parts[0][:, None], numbered(parts[1], at.SIZE), shape
        )
        nodal = np.concatenate([table.nodal, *map(self._on_rigid_zone, (0, 1))])
        index = nodal[:, :2].astype(np.int64)
        shape = (cases, holds.kinematics.size)
        self.on_nodes = from_blocks(nodal[:, None, 2:], index[:, :1], numbered(index[:, 1], 6), shape)
        self.settlements = self._settlements(holds, cases)

    def _pieces(self) -> tuple[Ints, Ints, Array]:
        """The loads cut at the points, in the order of the elements: load, element, and x from and to."""
        table, mesh, structure = self.table, self.mesh, self.table.structure
        start, end = structure.start[table.member], structure.end[table.member]
        first, last = np.clip(table.first, start, end), np.clip(table.last, start, end)
        low, high = mesh.first_element[table.member], mesh.first_element[table.member + 1] - 1
        part = np.flatnonzero((first > start) | (last < end))
        low[part] = mesh.locate(table.member[part], first[part])[0]
        high[part] = mesh.locate(table.member[part], last[part], after=False)[0]
        high = np.where(table.is_point, low, np.maximum(high, low))
        flexible = np.where(table.is_point, np.abs(first - table.first) < 1e-9, last > first)
        load, rank = ragged_range((high - low + 1) * flexible)
        element = low[load] + rank
        left = mesh.x[mesh.left[element]]
        x = np.clip([first[load], last[load]], left, left + mesh.span[element])
        kept = np.flatnonzero(table.is_point[load] | (x[1] > x[0]))
        kept = kept[np.argsort(element[kept], kind="stable")]
        return load[kept], element[kept], x.take(kept, axis=1)

    def _records(self, load: Ints, element: Ints, x: Array) -> tuple[Ints, Array]:
        """The records of pieces of loads, and the piece that each comes from."""
        table, mesh = self.table, self.mesh
        places = np.zeros((len(load), 2, 4))
        s, xi, share, factor = places.T
        along, stretch = x - mesh.x[mesh.left[element]], (mesh.length / mesh.span)[element]
        s[:], xi[:] = along * stretch, np.clip(along / mesh.span[element], 0, 1)
        span = (table.last - table.first)[load]
        np.divide(x - table.first[load], span, out=share, where=span > 0)
        factor[:] = np.where(table.is_point[load], 1, 1 / stretch)
        spots = np.column_stack([table.spot, *table.yz.T, table.weighs])
        records, source = np.empty((2 * len(load), at.RECORD_COLUMNS)), np.empty(2 * len(load), np.int64)
        count = load_records(
            load, element, places, table.values, spots, self._edges, mesh.frames, records, source
        )
        records.resize((count, at.RECORD_COLUMNS), refcheck=False)
        return source[:count], records

    @cached_property
    def _edges(self) -> Array:
        mesh = self.mesh
        mass = mesh.sections[:, :, at.MASS]
        # A straight line through the ends, shifted so that the element's weight is exact.
        mass = mass + (2 * mass[:, 1:2] - mass[:, :1] - mass[:, 2:]) / 3
        columns = (mass, *map(mesh.constant, ("ys", "zs", "top", "bottom")))
        return np.ascontiguousarray(np.stack(columns, axis=2)[:, ::2])

    def _on_rigid_zone(self, side: int) -> Array:
        """The loads between a node and the member's flexible part, as nodal loads."""
        table, mesh, structure = self.table, self.mesh, self.table.structure
        edge = (structure.end if side else structure.start)[table.member]
        load = np.flatnonzero(table.last >= edge + 1e-9 if side else table.first <= edge - 1e-9)
        if not len(load):
            return np.zeros((0, 8))
        member, limit = table.member[load], np.maximum if side else np.minimum
        first, last = limit(table.first[load], edge[load]), limit(table.last[load], edge[load])
        element, node = mesh.first_element[member + side] - side, structure.ends[member, side]
        axes = structure.axes[member]
        centre = np.einsum("pij,pj->pi", axes, mesh.xyz[mesh.end_points[member, side]] - structure.xyz[node])
        centre += mesh.shear_centre[element, 2 * side]
        # Each load is sampled at three Gauss points, as records of no length.
        piece, point = ragged_range(np.full(len(load), 3))
        x = first[piece] + at.GAUSS_3[0, point] * (last - first)[piece]
        source, records = self._records(load[piece], element[piece], np.array([x, x]))
        piece, point, x = piece[source], point[source], x[source]
        vectors = records[:, at.AT_FROM : at.AT_TO].reshape(-1, 3, 3) @ mesh.frames[element[piece]]
        arm = vectors[:, 2] + centre[piece] + (x - edge[load[piece]])[:, None] * [1, 0, 0]
        vectors[:, 1] += cross(arm, vectors[:, 0])
        length = np.where(table.is_point[load], 1, (last - first) * (mesh.length / mesh.span)[element])
        total = np.zeros((len(load), 2, 3))
        np.add.at(total, piece, vectors[:, :2] * (at.GAUSS_3[1, point] * length[piece])[:, None, None])
        return np.column_stack([table.case[load], node, (total @ axes).reshape(-1, 6)])

    def _strains(self) -> tuple[Ints, Ints, Array]:
        """The end forces that would give elements the shape that they take freely."""
        mesh, strains = self.mesh, self.table.strains
        case, member = strains[:, :2].astype(np.int64).T
        entry, rank = ragged_range(np.diff(mesh.first_element)[member])
        element = mesh.first_element[member[entry]] + rank
        warming = strains[entry, 2:5] * mesh.material("expansion")[element, None]
        gradient = np.zeros((len(element), 3))
        for i, (high, low) in ((1, ("right", "left")), (2, ("top", "bottom"))):
            depth = (mesh.constant(high) - mesh.constant(low))[element]
            mean = (1 / depth) @ np.array([1, 4, 1]) / 6
            gradient[:, i] = np.where((warming[:, i] != 0) & mesh.is_beam[element], warming[:, i] * mean, 0)
        curvature = -np.einsum("eij,ej->ei", mesh.frames[element, 1:], gradient)
        length, sections = mesh.length[element], mesh.sections[element]
        free = np.zeros((len(element), at.SIZE))
        free[:, [5, 9]], free[:, [4, 8]] = curvature * length[:, None], curvature * length[:, None] ** 2 / 2
        free[:, 1] = length * (warming[:, 0] - strains[entry, 5] / sections[:, 1, at.EA])
        free[:, 1] += (sections[:, 1, [at.C_Y, at.C_Z]] * free[:, [5, 9]]).sum(axis=1)
        unbedded, blocks = mesh.elements[element], np.zeros((len(element), at.SIZE, at.SIZE))
        unbedded[:, at.BEDDING] = -1
        elastic_blocks(unbedded, sections, mesh.bedding, blocks)
        return case[entry], element, np.einsum("eij,ej->ei", blocks, free)

    def _settlements(self, holds: Holds, cases: int) -> sparse.csr_array:
        given = self.table.settlements
        case, node, freedom = given[:, :3].astype(np.int64).T
        rows = np.flatnonzero(holds.kind == Hold.SUPPORT)
        row_of = np.full((len(self.table.structure.xyz), 6), -1)
        row_of[holds.place[rows], holds.freedom[rows]] = rows
        return from_entries(given[:, 3], case, row_of[node, freedom], (cases, len(holds.kind)))

    @cached_property
    def in_span(self) -> sparse.csr_array:
        """What each case adds to the section forces at the elements' Gauss points."""
        values = np.zeros((len(self.records), 4, 4))
        span_fields(self.mesh.elements, self.records, self.element, values)
        shape = (self.on_nodes.shape[0], 16 * len(self.mesh.left))
        return from_blocks(values.reshape(-1, 1, 16), self.case[:, None], numbered(self.element, 16), shape)

    @cached_property
    def off_centre(self) -> Ints:
        """The records that have an arm or a moment, and so a geometric stiffness of their own."""
        columns = [place + i for place in (at.AT_FROM, at.AT_TO) for i in range(3, 9)]
        return np.flatnonzero(np.any(self.records[:, columns] != 0, axis=1) & self.mesh.is_beam[self.element])
