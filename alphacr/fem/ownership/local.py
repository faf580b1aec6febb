"""Pin-ended members buckle between their nodes, so each is a small problem of its own."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, Bools, Ints, offsets
from alphacr.fem import layout as at
from alphacr.fem import meshing
from alphacr.fem.factor import definite_factor
from alphacr.fem.geometric import Geometric, Part, Terms
from alphacr.fem.load_table import AT_HEIGHT, AT_SHEAR_CENTRE
from alphacr.fem.modes import MOST_REFINEMENTS
from alphacr.fem.ownership.search import by_direction
from alphacr.fem.solver import Solver
from alphacr.fem.stability import TOLERANCE, Stability, by_member, strains
from alphacr.fem.state import State
from alphacr.fem.structure import TRUSS
from alphacr.fem.system import System

#: Nodes are never quite rigid. These shares of the local factors are tried against the whole structure.
_TRUSTED = (0.995, 0.97, 0.85)
#: A member counts as strained in a direction that holds this share of its energy.
_COUPLED = 0.05


@lru_cache(maxsize=2)
def private_blocks(system: System) -> list[tuple[Ints, Ints, Ints, Array]]:
    """By size: members, their own unknowns, where their blocks lie in the pattern, and L⁻¹ of their K."""
    mesh, kinematics = system.mesh, system.kinematics
    owner = np.concatenate(
        [np.full(kinematics.first_own, -1), np.repeat(mesh.member, 7), mesh.element_member]
    )
    owner = owner[system.unknowns]
    private = np.flatnonzero((owner >= 0) & system.structure.pin_ended[owner])
    private = private[np.argsort(owner[private], kind="stable")]
    sizes = np.bincount(owner[private], minlength=len(system.structure.members))
    places = sparse.csr_array(system.assembler.matrix(np.arange(1.0, len(system.elastic) + 1)))
    groups = []
    for size in np.unique(sizes[sizes > 0]):
        members = np.flatnonzero(sizes == size)
        unknowns = private[offsets(sizes)[members, None] + np.arange(size)]
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        index = places[rows.ravel(), columns.ravel()].astype(np.int64).reshape(rows.shape)
        groups.append(
            (members, unknowns, index, np.linalg.inv(np.linalg.cholesky(np.append(0, system.elastic)[index])))
        )
    return groups


def _lowest_modes(state: State, part: Part, count: int) -> tuple[Array, Array]:
    """`[mode, member]` factors with the nodes held, and each mode of all members together as one q."""
    system, pin_ended = state.system, state.system.structure.pin_ended
    inverse, vectors = np.zeros((count, len(pin_ended))), np.zeros((count, system.size))
    pushed = np.append(0, -Geometric(state, Terms(part, inner=pin_ended, links=False)).data())
    for members, unknowns, index, whiten in private_blocks(system):
        values, shapes = np.linalg.eigh(whiten @ pushed[index] @ whiten.transpose(0, 2, 1))
        top = slice(-1, -1 - count, -1)
        found = min(count, values.shape[1])
        inverse[:found, members] = values[:, top].T
        vectors[:found, unknowns] = (whiten.transpose(0, 2, 1) @ shapes[:, :, top]).transpose(2, 0, 1)
    real = (
        inverse
        > 0.1 * by_member(system.mesh, strains(system.mesh, state.fields()), combine=np.maximum) + 1e-9
    )
    return np.divide(1, inverse, out=np.full_like(inverse, np.inf), where=real), (system.basis @ vectors.T).T


def _at_own_factors(part: Part, factors: Array) -> Terms:
    """Each member at its own factor, without the work along its chord, which is the whole model's."""
    weights = np.where(np.isfinite(factors), factors, 0)
    return Terms(part, inner=weights, chords=-weights * (part != "bending"), links=False)


def held_share(state: State, part: Part, factors: Array, shares: Iterable[float]) -> float | None:
    """The first of these shares at which the structure is stable with each member at its own factor."""
    system, at_limit = state.system, Stability(state, _at_own_factors(part, factors))
    elastic, geometric = system.stiffness(at_limit.left_out), at_limit.geometric.data()
    stable = (s for s in shares if definite_factor(system.assembler.matrix(elastic + s * geometric)))
    return next(stable, None)


class Local:
    """The pin-ended members' factors by direction, or None where the nodes are too soft to count as held."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.pin_ended = solver, solver.structure.pin_ended
        self.mesh = solver.mesh(np.where(self.pin_ended, 5, 1))
        self.states = solver.solve(self.mesh)
        self._per_unit_force: tuple[Array, Bools] | None = None

    def factors(self, row: int, part: Part, compression: Array) -> tuple[Array, Bools] | None:
        if part != "axial":
            return self._solve(row, part)
        # The greatest compression, taken all along the member, makes one solution serve every combination.
        self._per_unit_force = self._per_unit_force or self._solve(row, part)
        if self._per_unit_force is None:
            return None
        with np.errstate(divide="ignore"):
            return self._per_unit_force[0] / compression[:, None], self._per_unit_force[1] | (
                compression[:, None] == 0
            )

    def _state(self, row: int, part: Part) -> State:
        state = self.states[row]
        if part != "axial":
            return state
        ends = np.zeros_like(state.ends)
        ends[:, :2] = 1, -1
        return replace(state, factors=0 * state.factors, ends=ends, slack=np.zeros_like(state.slack))

    def _solve(self, row: int, part: Part) -> tuple[Array, Bools] | None:
        for attempt in range(MOST_REFINEMENTS):
            state, mesh = self._state(row, part), self.mesh
            factors, reached, parts = self._on_this_mesh(state, part)
            if attempt == MOST_REFINEMENTS - 1 or (finer := meshing.refined(mesh, parts)) is None:
                break
            self.mesh, self.states = finer, self.solver.solve(finer)
        share = held_share(state, part, factors.min(axis=1), _TRUSTED)
        if share is None:
            return None
        return np.where(factors == factors.min(axis=1, keepdims=True), share * factors, factors), reached

    def _on_this_mesh(self, state: State, part: Part) -> tuple[Array, Bools, Array]:
        system, mesh = state.system, self.mesh
        values, q = _lowest_modes(state, part, 24 if part == "axial" else 1)
        motion = system.motion(q)
        owned = by_direction(by_member(mesh, system.strain_energy(motion), axis=1)) >= _COUPLED
        reached = np.asarray(owned.any(axis=0))
        first = np.where(reached, owned.argmax(axis=0), len(values) - 1)
        members = np.arange(len(first))
        factors, parts = values[first, members[:, None]], np.ones(len(mesh.left))
        for directions in ([0], [1], [2]) if len(values) > 1 else ([0, 1, 2],):
            own = factors[:, directions[0]]
            shape = motion[first[mesh.element_member, directions[0]], np.arange(len(mesh.left))]
            at_limit = Stability(state, _at_own_factors(part, own))
            error = by_member(mesh, at_limit.errors_of(np.ones(1), shape[None])[0]) * np.isfinite(own)
            if system.structure.model.analysis.elements:
                # A mesh that the user fixed may be too coarse to show the mode's own error.
                error = np.maximum(error, at_limit.phases(1.0) ** 4 / 720)
            factors[:, directions] /= 1 + 1.5 * error[:, None]
            coarse = (error > 2 * TOLERANCE) & reached[:, directions].any(axis=1)
            parts[coarse[mesh.element_member]] = 2
        return factors, reached | np.isinf(factors), parts


def _overturning(state: State) -> Array:
    """By element: what loads off a bar's shear centre take from its stiffness in a half sine of twist."""
    table, mesh = state.system.table, state.system.mesh
    load = np.flatnonzero(
        (table.given_spot != AT_SHEAR_CENTRE) & (mesh.structure.kind[table.member] == TRUSS)
    )
    lost, span = np.zeros(len(mesh.left)), (table.last - table.first)[load]
    heights = np.stack([mesh.constant(name, of_bars=True)[:, 1] for name in ("zs", "top", "bottom")])
    for share, weight in at.GAUSS_6.T if len(load) else ():
        element, xi = mesh.locate(table.member[load], table.first[load] + share * span)
        z = np.choose(
            np.minimum(table.given_spot[load], AT_HEIGHT), [*heights[:, element], table.yz[load, 1]]
        )
        down = -table.values[load, :, 2] @ [1 - share, share] * state.factors[table.case[load]]
        down *= weight * np.where(table.is_point[load], 1, span)
        down *= np.where(table.weighs[load], mesh.sections[element, 1, at.MASS], 1)
        np.add.at(lost, element, down * (z - heights[0, element]) * np.sin(np.pi * xi) ** 2)
    return np.maximum(lost, 0) * 2 * mesh.length / np.pi**2


def between_nodes(state: State, part: Part, moment: Array) -> Array:
    """`[member, direction]` for truss members: a half sine between forks, under the greatest N and `moment`.

    The Wagner term and the height of loads count only where they do harm.
    """
    mesh = state.system.mesh
    bars = np.flatnonzero(~mesh.is_beam)
    fields, section = state.fields()[bars], mesh.sections[bars, 1]
    wave = (np.pi / mesh.length[bars]) ** 2
    euler = wave[:, None] * section[:, [at.EI_V, at.EI_W]]
    euler[:, 1] /= 1 + euler[:, 1] * (mesh.constant("shear_flexibility_z")[:, 1] / mesh.material("E"))[bars]
    root = 1 / np.sqrt(np.column_stack([euler, section[:, at.GI_T] + wave * section[:, at.EI_WARP]]))
    angle, ys, zs = (mesh.constant(name, of_bars=True)[bars, 1] for name in ("angle", "ys", "zs"))
    us, vs = ys * np.cos(angle) + zs * np.sin(angle), zs * np.cos(angle) - ys * np.sin(angle)
    load = np.zeros((len(bars), 3, 3))
    if part != "bending":
        load[:, 0, 0] = load[:, 1, 1] = 1
        load[:, 2, 2], load[:, 0, 2], load[:, 1, 2] = section[:, at.POLAR] + us**2 + vs**2, vs, -us
        load *= np.maximum(
            -fields[:, :, 0].min(axis=1), -np.minimum(-state.ends[bars, 0], state.ends[bars, 1])
        ).clip(0)[:, None, None]
    if part != "axial":
        # The Gauss points miss the middle of a parabola by 12 %.
        My, Mz = (
            1.14 * np.take_along_axis(M, np.abs(M).argmax(axis=1)[:, None], 1)[:, 0]
            for M in fields.transpose(2, 0, 1)[2:]
        )
        My = np.copysign(np.maximum(np.abs(My), moment[mesh.element_member[bars]]), My)
        load[:, 0, 2] += My
        load[:, 1, 2] += Mz
        load[:, 2, 2] += np.maximum(Mz * section[:, at.BETA_Z] - My * section[:, at.BETA_Y], 0)
        load[:, 2, 2] += _overturning(state)[bars]
    inverse, shapes = np.linalg.eigh(root[:, :, None] * load * root[:, None, :], UPLO="U")
    energy = np.concatenate([np.zeros((len(bars), 3, 1)), shapes.transpose(0, 2, 1) ** 2], axis=2)
    # Uncoupled modes with equal factors may come mixed, which does no harm.
    highest = np.where(by_direction(energy) >= 1e-6, inverse[:, :, None], 0).max(axis=1)
    factors = np.full((len(mesh.left), 3), np.inf)
    factors[bars] = np.divide(1, highest, out=np.full_like(highest, np.inf), where=highest > 1e-12)
    return by_member(mesh, factors, combine=np.minimum)
