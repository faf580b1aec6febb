"""Buckling modes of every combination, on a mesh that is refined until they are accurate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from alphacr.arrays import Array, frozen
from alphacr.fem import layout as at
from alphacr.fem import meshing, threads
from alphacr.fem.eigen import MOST_GUESSED, shared_basis
from alphacr.fem.geometric import Terms
from alphacr.fem.results import ByCombination, Shape
from alphacr.fem.solver import Solver
from alphacr.fem.stability import KINDS, Stability, by_member
from alphacr.fem.state import State
from alphacr.fem.states import States

MOST_REFINEMENTS = 6
_PIONEERS = 6


def mode_state(state: State, q: Array) -> State:
    """A mode as a state with no loads, scaled so that a section's greatest movement is 1."""
    system = state.system
    mesh, points = system.mesh, (system.kinematics.points @ q).reshape(-1, 7)
    radius = mesh.at_points(np.sqrt(mesh.sections[:, :, at.POLAR]))
    moves = np.column_stack([points[:, :3], points[:, 3] * radius * system.kinematics.is_beam])
    largest = max(np.linalg.norm(moves[:, :3], axis=1).max(), np.abs(moves[:, 3]).max())
    # With one element between supports, all of the movement lies between the points.
    largest = max(largest, (np.abs(system.motion(q)[:, [3, 5, 7, 9]]).max(axis=1) * mesh.length).max() / 8)
    q = q * np.copysign(1 / (largest or 1.0), moves.flat[np.argmax(np.abs(moves))])
    ends, slopes = system.elastic_forces(system.motion(q)), np.zeros((len(mesh.left), 2, 2))
    return replace(
        state, factors=0 * state.factors, q=q, ends=ends, order=at.COMPLETE, moved=0.0, slopes=slopes
    )


@dataclass(frozen=True)
class Share:
    """A member's share of a mode's strain energy, and how the mode mostly strains it."""

    share: float
    kind: str


class Mode(Shape):
    """A shape with no size of its own. `mesh_error` estimates by what share its eigenvalue is too high."""

    def __init__(self, solver: Solver, state: State, q: Array, mesh_error: float) -> None:
        self._solver, self._structure, self._unscaled = solver, solver.structure, (state, q)
        self.mesh_error = mesh_error

    @cached_property
    def _state(self) -> State:  # type: ignore[override]
        return mode_state(*self._unscaled)

    @cached_property
    def shares(self) -> dict[str, Share]:
        """By member, largest first. Kinds: "in_plane" (along z), "out_of_plane", "torsional", "axial"."""
        state = self._state
        energy = state.system.strain_energy(state.motion[None])[0]
        energy[state.system.ties[state.slack]] = 0
        energy = np.maximum(by_member(state.system.mesh, energy), 0)
        holds = state.system.holds
        springs = holds.stiffness[holds.springs] @ (state.system.maps["springs"][1] @ state.q) ** 2
        total = energy.sum(axis=1) / (energy.sum() + springs)
        # Lateral-torsional buckling is out of plane, even where twist holds most of the energy.
        lateral = energy[:, 1] > 0.1 * energy[:, 3]
        energy[:, 1], energy[:, 3] = energy[:, 1] + lateral * energy[:, 3], ~lateral * energy[:, 3]
        names = self._structure.member_names
        return {
            names[m]: Share(float(total[m]), KINDS[int(np.argmax(energy[m]))]) for m in np.argsort(-total)
        }


class BucklingMode(Mode):
    def __init__(self, solver: Solver, state: State, q: Array, mesh_error: float, factor: float) -> None:
        super().__init__(solver, state, q, mesh_error)
        self.combination, self.alpha_cr = state.name, factor


class CombinationModes(tuple[BucklingMode, ...]):
    """One combination's lowest modes. A factorisation found exactly `sturm_count` below `sturm_bound`."""

    sturm_count: int
    sturm_bound: float
    residual: float

    @property
    def alpha_cr(self) -> list[float]:
        return [mode.alpha_cr for mode in self]


class Modes(ByCombination[CombinationModes]):
    """`modes["ULS"][0].alpha_cr` is the lowest positive factor of a combination."""

    @cached_property
    def alpha_cr(self) -> Array:
        """`[combination, mode]`, with inf where there is no further mode."""
        table = np.full((len(self), max([1, *map(len, self.values())])), np.inf)
        for row, modes in zip(table, self.values(), strict=True):
            row[: len(modes)] = modes.alpha_cr
        return frozen(table)


def _modes_of(
    solver: Solver, count: int, terms: Terms, guesses: Array | None, alone: bool, state: State
) -> tuple[CombinationModes, Array]:
    """The modes on the state's mesh, and into how many parts they want each element cut."""
    problem = Stability(state, terms, alone)
    spectrum = problem.lowest(count, guesses)
    q = problem.shapes(spectrum)
    errors = problem.errors(spectrum.factors, q)
    stiff = replace(state, slack=problem.left_out)
    columns = zip(q, errors.sum(axis=1).tolist(), spectrum.factors.tolist(), strict=True)
    modes = CombinationModes(BucklingMode(solver, stiff, *column) for column in columns)
    modes.sturm_count, modes.sturm_bound, modes.residual = spectrum.count, spectrum.bound, state.residual
    wanted = problem.parts(errors, spectrum.factors.max(initial=0))
    return modes, np.maximum(wanted, problem.lone_parts()) if len(modes) < count else wanted


def _modes_of_all(
    solver: Solver, count: int, terms: Terms, states: States
) -> list[tuple[CombinationModes, Array]]:
    """A few combinations go first. Where all have one stiffness, the others start from their modes."""
    system, waiting = states.system, dict(enumerate(states))

    def solve(rows: list[int], guesses: Array | None) -> dict[int, tuple[CombinationModes, Array]]:
        work = partial(_modes_of, solver, count, terms, guesses, len(states) == 1)
        taken = [waiting.pop(row) for row in rows]
        return dict(zip(rows, threads.each(work, taken, system.size, "Buckling"), strict=True))

    found, guesses = {}, None
    if len(states) >= 2 * _PIONEERS and count <= MOST_GUESSED and not len(system.ties):
        found = solve([i * len(states) // _PIONEERS for i in range(_PIONEERS)], None)
        if vectors := [mode._unscaled[1][system.unknowns] for modes, _ in found.values() for mode in modes]:
            guesses = shared_basis(system.assembler.matrix(system.elastic), np.array(vectors))
    found |= solve(list(waiting), guesses)
    return [found[row] for row in range(len(states))]


def find_modes(solver: Solver, count: int, terms: Terms, rows: Sequence[int] | None = None) -> Modes:
    rows = list(range(len(solver.names)) if rows is None else rows)
    mesh, pending, found = solver.mesh(4), rows, {}
    for _ in range(MOST_REFINEMENTS):
        parts, coarse, states = np.ones(len(mesh.left)), [], solver.solve(mesh, pending)
        solved = _modes_of_all(solver, count, terms, states)
        for row, (modes, wanted) in zip(pending, solved, strict=True):
            found[row] = modes
            if np.any(wanted[mesh.is_beam] > 1):
                parts = np.maximum(parts, wanted)
                coarse.append(row)
        if (finer := meshing.refined(mesh, parts)) is None:
            break
        mesh, pending = finer, coarse
    return Modes(solver, {solver.names[row]: found[row] for row in rows})
