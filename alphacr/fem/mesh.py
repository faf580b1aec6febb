"""Points along the members, and the elements between them."""

from functools import cached_property

import numpy as np

from alphacr import limits
from alphacr.arrays import Array, Ints, offsets, ragged_range
from alphacr.errors import InputError
from alphacr.fem import layout as at
from alphacr.fem.profile import level
from alphacr.fem.structure import BEAM, Structure, cross, norm
from alphacr.model.columns import distinct
from alphacr.model.supports import LineRestraint
from alphacr.sections import IShape, Section

_CONSTANTS = (
    "A Iu Iv It Iw ys zs angle beta_u beta_v beta_w Asu Asv shear_flexibility_z lacing_area "
    "top bottom left right"
)
#: Beyond this L √(GIt / EIw), warping has no effect that a float could hold.
_NO_WARPING = 1e7


def _refuse_beyond_limit(elements: int) -> None:
    if elements > limits.ELEMENTS:
        raise InputError(
            f"the mesh would have {elements} elements, more than the limit of {limits.ELEMENTS}. "
            "Split the model, use fewer restraints and loads along members, or set a lower `elements`.",
            ("analysis",),
        )


class Mesh:
    """`member` and `x` list the points in order; `node` is the node that a point is tied to, or −1.

    Points lie on the centroid. Element e runs from point `left[e]` to the next.
    """

    def __init__(self, structure: Structure, member: Ints, x: Array, node: Ints) -> None:
        self.structure, self.member, self.x, self.node = structure, member, x, node
        count = len(structure.members)
        self.first_point = offsets(np.bincount(member, minlength=count))
        self.first_element = self.first_point - np.arange(count + 1)
        self.left = np.flatnonzero(member[:-1] == member[1:])
        _refuse_beyond_limit(len(self.left))
        self.element_member = member[self.left]
        self.is_beam = structure.kind[self.element_member] == BEAM
        self.span = x[self.left + 1] - x[self.left]
        #: Each member's first and last point.
        self.end_points = np.stack([self.first_point[:-1], self.first_point[1:] - 1], axis=1)

    def subdivided(self, parts: Array) -> "Mesh":
        """The mesh with element e cut into `parts[e]` equal ones."""
        counts = np.ones(len(self.x), dtype=np.int64)
        counts[self.left] = np.where(self.is_beam, parts, 1)
        _refuse_beyond_limit(int(counts[self.left].sum()))
        step = np.zeros(len(self.x))
        step[self.left] = self.span / counts[self.left]
        point, rank = ragged_range(counts)
        node = np.where(rank == 0, self.node[point], -1)
        return Mesh(self.structure, self.member[point], self.x[point] + rank * step[point], node)

    def _key(self, member: Array, x: Array) -> Array:
        structure = self.structure
        return 2.0 * member + np.clip((x - structure.start[member]) / structure.length[member], 0, 1)

    def locate(self, member: Array, x: Array, after: Array | bool = True) -> tuple[Ints, Array]:
        """The element that holds each place, and ξ in it. At a point, `after` chooses the side."""
        nudged = self._key(member, x) + np.where(after, 1e-9, -1e-9)
        element = np.searchsorted(self._element_keys, nudged, side="right") - 1
        element = np.clip(element, self.first_element[member], self.first_element[member + 1] - 1)
        return element, np.clip((x - self.x[self.left[element]]) / self.span[element], 0, 1)

    def nearest_point(self, member: Array, x: Array) -> Ints:
        element, xi = self.locate(member, x)
        return self.left[element] + (xi > 0.5)

    @cached_property
    def _element_keys(self) -> Array:
        return self._key(self.element_member, self.x[self.left])

    @cached_property
    def _sampled(self) -> tuple[list[Section], Ints, Array]:
        """The distinct sections; which one is at each element's start, middle and end; and its z."""
        numbers: dict[Section, int] = {}
        structure, profiles = self.structure, self.structure.profiles
        first = [numbers.setdefault(p.sections[0], len(numbers)) for p in structure.distinct_profiles]
        index = (
            np.array(first, np.int64)[structure.which_profile[self.element_member]].repeat(3).reshape(-1, 3)
        )
        centroid = np.zeros(index.shape)
        varying = np.flatnonzero(structure.varies[self.element_member])
        places = self.x[self.left[varying], None] + self.span[varying, None] * [0, 0.5, 1]
        found = [
            profiles[member].placed(x)
            for member, row in zip(self.element_member[varying].tolist(), places.tolist(), strict=True)
            for x in row
        ]
        index[varying] = np.reshape([numbers.setdefault(s, len(numbers)) for s, _ in found], (-1, 3))
        centroid[varying] = np.reshape([z for _, z in found], (-1, 3))
        return list(numbers), index, centroid

    @cached_property
    def _constants(self) -> dict[str, Array]:
        return {
            name: np.array([getattr(s, name) for s in self._sampled[0]], float) for name in _CONSTANTS.split()
        }

    def constant(self, name: str, of_bars: bool = False) -> Array:
        """A section constant at each element's start, middle and end."""
        values = self._constants[name].take(self._sampled[1])
        # To the solver a truss member is a line through its centroid.
        return values * self.is_beam[:, None] if name in ("ys", "zs") and not of_bars else values

    def at_points(self, sampled: Array) -> Array:
        """Values at the elements' ends, as values at the points."""
        values = np.empty((len(self.x), *sampled.shape[2:]))
        values[self.left + 1], values[self.left] = sampled[:, 2], sampled[:, 0]
        return values

    def material(self, name: str) -> Array:
        return self.structure.material(name)[self.element_member]

    @cached_property
    def local_points(self) -> Array:
        """Each point in its member's axes."""
        return np.stack([self.x, np.zeros(len(self.x)), self.at_points(self._sampled[2])], axis=1)

    @cached_property
    def xyz(self) -> Array:
        axes, origin = (
            values.take(self.member, axis=0) for values in (self.structure.axes, self.structure.origin)
        )
        return origin + np.einsum("pi,pij->pj", self.local_points, axes)

    @cached_property
    def shear_centre(self) -> Array:
        """From the centroid, in the member's axes, at each element's start, middle and end."""
        ys, zs = self.constant("ys"), self.constant("zs")
        return np.stack([np.zeros_like(ys), ys, zs], axis=2)

    @cached_property
    def _chord(self) -> Array:
        centroids = np.diff(self.local_points, axis=0).take(self.left, axis=0)
        return centroids + self.shear_centre[:, 2] - self.shear_centre[:, 0]

    @cached_property
    def length(self) -> Array:
        return norm(self._chord)

    @cached_property
    def frames(self) -> Array:
        """Each element's axes as rows, in its member's axes."""
        x = self._chord / self.length[:, None]
        z = x[:, ::-1] * [-1.0, 0.0, 1.0]
        z /= norm(z)[:, None]
        y = cross(z, x)
        if self._constants["angle"].any():
            angle = self.constant("angle")[:, 1:2]
            y, z = np.cos(angle) * y + np.sin(angle) * z, np.cos(angle) * z - np.sin(angle) * y
        return np.ascontiguousarray(np.stack([x, y, z], axis=1))

    @cached_property
    def global_frames(self) -> Array:
        return self.frames @ self.structure.axes[self.element_member]

    @cached_property
    def sections(self) -> Array:
        """The kernels' table of sections."""
        of, index = self._constants, self._sampled[1]
        # A row for each pair of a material and a section that is in use.
        materials, count = self.structure.distinct_materials, len(of["A"])
        pairs = self.structure.which_material[self.element_member, None] * count + index
        used, row = np.unique(pairs, return_inverse=True)
        E, G, density = (
            np.array([(m.E, m.G, m.density) for m in materials], float).reshape(-1, 3)[used // count].T
        )
        of = {name: values[used % count] for name, values in of.items()}
        rows = np.zeros((len(used), at.SECTION_COLUMNS))
        rows[:, at.EA], rows[:, at.EI_V], rows[:, at.EI_W] = E * of["A"], E * of["Iv"], E * of["Iu"]
        rows[:, at.GI_T], rows[:, at.EI_WARP] = G * of["It"], E * of["Iw"]
        rows[:, at.POLAR] = (of["Iu"] + of["Iv"]) / of["A"]
        betas = np.nan_to_num([of["beta_u"], of["beta_v"], of["beta_w"]])
        rows[:, at.BETA_Y], rows[:, at.BETA_Z], rows[:, at.BETA_WARP] = betas
        rows[:, at.MASS] = density * (of["A"] + of["lacing_area"])
        table = rows.take(row.reshape(-1, 3), axis=0)
        if of["ys"].any() or of["zs"].any():
            table[:, :, at.C_X : at.C_Z + 1] = -self.shear_centre @ self.frames.transpose(0, 2, 1)
            table[:, :, at.POLAR] += self.constant("ys") ** 2 + self.constant("zs") ** 2
        return table

    @cached_property
    def least_sections(self) -> Array:
        """The least of each column of `sections` along each element."""
        return self.sections.min(axis=1)

    @cached_property
    def line_restraints(self) -> list[tuple[LineRestraint, Ints, Array]]:
        """Each continuous restraint, its elements, and its z from the centroid at their ends and middle."""
        found = []
        sections, index, _ = self._sampled
        for m, restraints in self.structure.columns.given("restraints"):
            for restraint in restraints:
                if isinstance(restraint, LineRestraint):
                    elements = np.arange(self.first_element[m], self.first_element[m + 1])
                    if restraint.start > 0 or restraint.end is not None:
                        middle = self.x[self.left[elements]] + self.span[elements] / 2
                        last = np.inf if restraint.end is None else restraint.end
                        elements = elements[(middle > restraint.start) & (middle < last)]
                    z = [level(sections[i], restraint.height) for i in index[elements].ravel().tolist()]
                    found.append((restraint, elements, np.reshape(z, (-1, 3))))
        return found

    @cached_property
    def _bedding(self) -> tuple[Ints, Array]:
        elastic = [found for found in self.line_restraints if found[0].springs or found[0].shear_stiffness]
        if not elastic:
            return np.zeros(0, dtype=np.int64), np.zeros((0, 6, 6))
        element, z = (np.concatenate([found[i] for found in elastic]) for i in (1, 2))
        given = [
            [*(vars(r.springs).values() if r.springs else (0, 0, 0)), r.shear_stiffness] for r, *_ in elastic
        ]
        stiffness = np.repeat(np.array(given, float), [len(found[1]) for found in elastic], axis=0)
        arm = z - self.constant("zs")[element]
        rows = np.zeros((len(element), 4, 6))
        rows[:, 0, :2], rows[:, 0, 2] = self.frames[element, 1:, 1], -arm[:, 1]
        rows[:, 1, :2] = self.frames[element, 1:, 2]
        rows[:, 2, 2] = 1
        rows[:, 3, 3:], rows[:, 3, 2] = rows[:, 0, :3], (arm[:, 0] - arm[:, 2]) / self.length[element]
        bedded, slot = np.unique(element, return_inverse=True)
        matrices = np.zeros((len(bedded), 6, 6))
        np.add.at(matrices, slot, np.einsum("ek,eki,ekj->eij", stiffness, rows, rows))
        return bedded, matrices

    @property
    def bedding(self) -> Array:
        return self._bedding[1]

    @cached_property
    def elements(self) -> Array:
        """The kernels' table of elements."""
        table = np.zeros((len(self.left), at.ELEMENT_COLUMNS))
        table[:, at.LENGTH], table[:, at.IS_TRUSS] = self.length, ~self.is_beam
        middle = self.sections[:, 1]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            decay = self.length * np.sqrt(middle[:, at.GI_T] / middle[:, at.EI_WARP])
            depth = np.sqrt(self.constant("Iw") / self.constant("Iv"))
            flanged = np.array([isinstance(s.shape, IShape) and s.Iw > 0 for s in self._sampled[0]], bool)
            table[:, at.DEPTH_RATIO] = np.where(flanged[self._sampled[1][:, 1]], depth[:, 2] / depth[:, 0], 1)
        table[:, at.DECAY] = table[:, at.KH] = np.where(self.is_beam & (decay < _NO_WARPING), decay, np.inf)
        table[:, at.GA_V], table[:, at.GA_W] = self._shear_stiffness()
        for restraint, elements, z in self.line_restraints:
            # A rigid one holds both the deflection and the section's rotation, so nothing can shear along y.
            if "uy" in restraint.fix:
                table[elements, at.GA_V] = 0
                table[elements, at.GA_W] *= self.constant("angle")[elements, 1] == 0
            # Twist that is held, or tied to the cubic deflection, has to be a cubic itself.
            if "rx" in restraint.fix or (restraint.fix and np.any(z != self.constant("zs")[elements])):
                table[elements, at.KH] = 0
        table[:, at.BEDDING] = -1
        table[self._bedding[0], at.BEDDING] = np.arange(len(self.bedding))
        return table

    def _shear_stiffness(self) -> tuple[Array, Array]:
        default = self.structure.model.analysis.shear_deformation
        said, which = distinct(self.structure.columns["shear_deformation"])
        asked = np.array([default if word is None else word for word in said], bool)[which]
        if not (asked.any() or self._constants["shear_flexibility_z"].any()):
            return np.zeros(len(self.left)), np.zeros(len(self.left))
        G = self.material("G") * asked[self.element_member] * self.is_beam
        along_v, along_w = (G * np.nan_to_num(self.constant(name)[:, 1]) for name in ("Asu", "Asv"))
        lattice = self.constant("shear_flexibility_z")[:, 1] * self.is_beam
        return along_v, np.divide(self.material("E"), lattice, out=along_w, where=lattice > 0)
