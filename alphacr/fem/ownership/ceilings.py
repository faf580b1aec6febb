"""Numbers that lie above 1/α_cr. A factorisation is the proof, so the estimates only have to be good."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from functools import cache, reduce

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, Bools
from alphacr.fem import meshing, threads, ties
from alphacr.fem.assembly import Map, as_map
from alphacr.fem.factor import Factor, definite_factor
from alphacr.fem.gathered import Gathered, in_batches
from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.mesh import Mesh
from alphacr.fem.state import State
from alphacr.fem.system import System

#: How far above an estimate the proof is tried first.
_MARGIN = 1.03
#: No ceiling lies below this, nor below this share of the one for the opposite loads.
_LEAST, _LEAST_SHARE = 1e-5, 0.02
#: The ceiling of what is stable under no load at all.
_HOPELESS = 1e12
_STEPS = 16
#: Small matrices that differ by less than this share are solved as one.
_ALIKE = 0.005
#: Elements show no mode whose wave has a greater phase than this in them.
_LONGEST = np.pi


def estimates(factor: Factor, matrices: Sequence[Map], start: Array) -> tuple[Array, Array]:
    """`[matrix, sign]`: the greatest eigenvalue of ±G against K from below, and its K-normal vector.

    Each matrix has its own Lanczos run from the loads `start`, and all share their passes through the factor.
    """
    count = len(matrices)
    moves, T = np.zeros((count, _STEPS, factor.size)), np.zeros((count, _STEPS, _STEPS))
    left, loads = start, np.zeros(start.shape)
    for step in range(_STEPS):
        moved = factor.solve(left.T).T
        norm = np.sqrt(np.abs(np.einsum("ij,ij->i", moved, left)))
        # A run that has used up its space goes on with zeros.
        norm *= norm > 1e-7 * np.abs(T).max(axis=(1, 2))
        scale = np.divide(1, norm, out=np.zeros(count), where=norm > 0)[:, None]
        before, loads, moves[:, step] = loads, left * scale, moved * scale
        left = np.array([G @ move for G, move in zip(matrices, moves[:, step], strict=True)])
        T[:, step, step] = np.einsum("ij,ij->i", left, moves[:, step])
        if step:
            T[:, step, step - 1] = norm
        left -= T[:, step, step, None] * loads + norm[:, None] * before
    values, weights = np.linalg.eigh(T)
    return values[:, [-1, 0]] * [1, -1], weights[:, :, [-1, 0]].transpose(0, 2, 1) @ moves


def extremes(matrices: Array, negligible: float) -> Array:
    """`[matrix, sign]`: ceilings on the eigenvalues. Of nearly proportional matrices, one is solved.

    No eigenvalue moves by more than the norm of what is added to its matrix.
    """
    flat = matrices.reshape(len(matrices), -1)
    norm = np.sqrt(np.einsum("ij,ij->i", flat, flat))
    found, rows = np.column_stack([norm, norm]), np.flatnonzero(norm > negligible)
    if not len(rows):
        return found
    sketch = flat[rows] @ _directions(flat.shape[1]) / norm[rows, None]
    keys = np.round(sketch * np.sign(sketch[:, :1]) / (20 * _ALIKE)) @ 1e3 ** np.arange(sketch.shape[1])
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    model = rows[first][group]
    scale = np.einsum("ij,ij->i", flat[rows], flat[model]) / norm[model] ** 2
    rest = np.sqrt(np.maximum(norm[rows] ** 2 - (scale * norm[model]) ** 2, 0))
    unlike = rest > _ALIKE * norm[rows] + negligible
    model[unlike], scale[unlike], rest[unlike] = rows[unlike], 1, 0
    solved, model = np.unique(model, return_inverse=True)
    ends = np.linalg.eigvalsh(matrices[solved])[model][:, [-1, 0]] * scale[:, None]
    found[rows] = np.column_stack([ends.max(axis=1), -ends.min(axis=1)]) + rest[:, None]
    return np.maximum(found, 0)


@cache
def _directions(size: int) -> Array:
    return np.random.default_rng(0).standard_normal((size, 3))


def _run(system: System, factor: Factor, matrices: Sequence[Map]) -> tuple[Array, Array]:
    diagonal = system.assembler.matrix(system.elastic).diagonal()
    noise = np.random.default_rng(0).standard_normal(system.size) * np.sqrt(diagonal)
    return estimates(factor, matrices, np.tile(noise, (len(matrices), 1)))


def _floored(values: Array) -> Array:
    return np.maximum(values, np.maximum(_LEAST_SHARE * values.max(axis=-1, keepdims=True), _LEAST))


def _proven(elastic: sparse.csc_array, pushed: Array, estimate: float) -> float:
    """The first of ever higher ceilings at which the structure is stable. G has `pushed` on K's pattern."""
    margin, ceiling, tangent = _MARGIN, _MARGIN * estimate, copy(elastic)
    while ceiling < _HOPELESS:
        tangent.data = pushed * (-1 / ceiling)
        tangent.data += elastic.data
        if definite_factor(tangent):
            return ceiling
        margin *= margin
        ceiling *= margin
    return _HOPELESS


def of_matrix(system: System, pushed: sparse.coo_array) -> float:
    """A ceiling for any symmetric matrix, against the stiffness without ties."""
    out = np.ones(len(system.ties), bool)
    elastic = system.assembler.matrix(system.stiffness(out)).tocoo()
    # As the parts of one complex matrix, the two get the same pattern.
    places = np.concatenate([elastic.coords, pushed.coords], axis=1)
    both = sparse.csc_array((np.append(elastic.data, 1j * pushed.data), tuple(places)), shape=pushed.shape)
    guess = _run(system, system.factor_without(out), [as_map(pushed)])[0][0, 0]
    stiffness = sparse.csc_array((both.data.real.copy(), both.indices, both.indptr), shape=both.shape)
    return _proven(stiffness, both.data.imag, max(guess, _LEAST))


def for_the_mesh(mesh: Mesh, fields: Array, ceiling: float) -> float:
    """A ceiling of the mesh, raised to one of the structure by the error of its longest element."""
    while (phase := np.max(meshing.waves(mesh, fields / ceiling), where=mesh.is_beam, initial=0)) > _LONGEST:
        # A phase grows at most in proportion to the loads, so this does not overshoot.
        ceiling *= 1.01 * phase / _LONGEST
    return float(ceiling * (1 + 1.6 * phase**4 / 720))


def of_states(states: Sequence[State], terms: Terms) -> Array:
    """A ceiling for each state by itself. Those with the same slack ties share their factor."""
    system, alike = states[0].system, defaultdict(list)
    left_out = [ties.left_out(system, state.slack, state.trial) for state in states]
    for row, out in enumerate(left_out):
        alike[out.tobytes()].append(row)

    def bounded(rows: list[int]) -> list[float]:
        out, forces = left_out[rows[0]], [Geometric(states[row], terms) for row in rows]
        elastic, pushed = (
            system.assembler.matrix(system.stiffness(out)),
            [-geometric.data() for geometric in forces],
        )
        matrices = [Map((data, elastic.indices, elastic.indptr), shape=elastic.shape) for data in pushed]
        guesses = _floored(_run(system, system.factor_without(out), matrices)[0])[:, 0]
        return [
            for_the_mesh(system.mesh, geometric.fields, _proven(elastic, data, guess))
            for geometric, data, guess in zip(forces, pushed, guesses, strict=True)
        ]

    batches = [rows[lanes] for rows in alike.values() for lanes in in_batches(len(rows))]
    found = np.empty(len(states))
    found[np.concatenate(batches)] = np.concatenate(threads.each(bounded, batches, system.size, "Bounds"))
    return found


def _summed(factors: Array, by_case: Array) -> Array:
    """For each row of factors. A batch of single cases reads only its own."""
    used = np.flatnonzero(factors.any(axis=0))
    span = slice(used.min(initial=len(by_case)), used.max(initial=0) + 1)
    return np.tensordot(factors[:, span], by_case[span], 1)


class Mixtures:
    """Ceilings for sums of load cases, whose geometric stiffness is the same sum of theirs.

    So is a mode's Rayleigh quotient, and so the few modes that were found give every sum an estimate.
    """

    def __init__(self, cases: Sequence[State], terms: Terms) -> None:
        self.system = system = cases[0].system
        start, index = system.assembler.start, system.assembler.index
        row = np.repeat(np.arange(system.size), np.diff(start))
        upper = np.flatnonzero(row <= index)
        gathered = Gathered(system, upper)

        def stored(batch: slice) -> tuple[Array, Bools, list[Array]]:
            half, fields = gathered.entries(cases[batch], terms)
            return half, np.abs(half) @ np.ones(half.shape[1]) != 0, fields

        halves, masks, fields = zip(*threads.each(stored, in_batches(len(cases)), system.size), strict=True)
        acting = reduce(np.logical_or, masks)
        #: By case: the section forces, and the entries of G's upper triangle that any case has.
        self._fields, self._entries = np.concatenate(fields), np.empty((len(cases), acting.sum()))
        for batch, half in zip(in_batches(len(cases)), halves, strict=True):
            np.negative(half.compress(acting, axis=0).T, out=self._entries[batch])
        self._pairs = row[upper[acting]], index[upper[acting]]
        number = np.zeros(len(index), np.int64)
        number[upper[acting]] = 1 + np.arange(acting.sum())
        number = np.maximum(number, system.assembler.matrix(number).tocsr().data)
        places = np.flatnonzero(number)
        #: Which entry lies at each place of K's pattern, counted from 1; and at each of G's own, from 0.
        self._number, self._sources = number, number[places] - 1
        self._pattern = index[places], np.searchsorted(places, start).astype(np.int32)
        #: `[case, mode]`: Rayleigh's quotients.
        self._quotients = np.zeros((len(cases), 0))

    def explore(self, factors: Array) -> Array:
        """`[row, sign]`: estimates from each row's own modes, which then serve all others."""
        system, (i, j) = self.system, self._pairs

        def explored(lanes: slice) -> tuple[Array, Array]:
            matrices = [
                Map((entries[self._sources], *self._pattern), shape=(system.size, system.size))
                for entries in _summed(factors[lanes], self._entries)
            ]
            values, modes = _run(system, system.factor, matrices)
            modes = np.ascontiguousarray(modes.reshape(2 * len(values), system.size).T)
            products = modes[i] * modes[j]
            products[i == j] /= 2
            return values, 2 * self._entries @ products

        values, quotients = zip(*threads.each(explored, in_batches(len(factors)), system.size), strict=True)
        self._quotients = np.hstack([self._quotients, *quotients])
        return _floored(np.concatenate(values))

    def estimates(self, factors: Array) -> Array:
        """From below, for each row of factors by case."""
        quotients = factors @ self._quotients
        return _floored(np.column_stack([quotients.max(axis=1), -quotients.min(axis=1)]))[:, 0]

    def ceilings(self, factors: Array) -> Array:
        system = self.system
        elastic = system.assembler.matrix(system.elastic)

        def bounded(problem: tuple[Array, Array, float]) -> float:
            entries, fields, estimate = problem
            pushed = np.append(0, entries).take(self._number)
            return for_the_mesh(system.mesh, fields, _proven(elastic, pushed, estimate))

        sums = _summed(factors, self._entries), _summed(factors, self._fields), self.estimates(factors)
        return np.array(threads.each(bounded, list(zip(*sums, strict=True)), system.size))
