"""The second-order response of several combinations at every load level α, from first-order factors.

With N in proportion to the load, the geometric forces p on the slopes solve p = −α D (t + F p). D holds the
weights, t the slopes of first order, and F = S K⁻¹ Sᵀ. At all levels p lies in one Krylov space of D F.
"""

from itertools import groupby

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, Bools, Ints
from alphacr.fem.assembly import as_map
from alphacr.fem.factor import Factor
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.kernels.scatter import multiply_lanes
from alphacr.fem.slopes import Slopes

_DEEPEST = 40
#: How near to the critical load the levels go.
_NEAREST = 0.995
#: The levels that are tested, as shares of the highest.
_TESTED = 1 - np.append(np.geomspace(0.99, 0.005, 15), 0)


class Flexibility:
    """What forces on the slopes cause: a row of slopes, of N in all elements, and of section forces."""

    def __init__(self, slopes: Slopes, elements: Ints) -> None:
        self.slopes, self.system = slopes, slopes.system
        strained, lever = slopes.section_forces(elements)
        self._loads = as_map(slopes.rows.T.tocsr())
        #: From the unknowns, and from the forces below them.
        self._caused = as_map(sparse.block_array([[slopes.rows, None], [strained, lever]], format="csr"))
        count, self.width = len(slopes.element), self._caused.shape[0]
        #: The parts of a row.
        self.of_slopes, self.of_N = slice(count), slice(count, count + len(self.system.mesh.left))
        self.of_sections = slice(self.of_N.stop, self.width)

    def fill(self, out: Array, forces: Array, factor: Factor) -> None:
        """Put what each row of forces causes into `out`. Eight at a time stay in the cache."""
        size = self.system.size
        both, loads, caused = (np.zeros((n, LANES)) for n in (size + forces.shape[1], size, self.width))
        for first in range(0, len(forces), LANES):
            rows, count = slice(first, first + LANES), min(len(forces) - first, LANES)
            both[size:, :count] = forces[rows].T
            multiply_lanes(self._loads.indptr, self._loads.indices, self._loads.data, both[size:], loads)
            both[:size] = factor.solve(loads)
            multiply_lanes(self._caused.indptr, self._caused.indices, self._caused.data, both, caused)
            out[rows] = caused[:, :count].T


class Rising:
    """Arrays are by combination. `shapes[:, 0]` are the slopes under the loads, and the others imperfections.

    Shape j causes α Σ start[j, k] caused[k] / (1 + α softening[k]), and the first α times that.
    This holds up to `top`, which is `wanted` unless the frame buckles first. A level counts as solved when
    the last block of the basis adds less than the share `tolerance`.
    """

    def __init__(
        self,
        flexibility: Flexibility,
        slack: Bools,
        weights: Array,
        shapes: Array,
        wanted: Array,
        tolerance: float,
    ) -> None:
        self.flexibility, self.shapes, system = flexibility, shapes, flexibility.system
        self._slack = slack
        #: Of the shapes from the third on: their slopes², and Σ weight · slope², negative in compression.
        self.squares: Array = shapes[:, 2:] ** 2
        self.tension: Array = (self.squares @ weights[..., None])[..., 0]
        self._factors = [system.factor_without(ties) for ties in slack]
        count, width, size = shapes.shape
        slopes, going = flexibility.of_slopes, np.ones(count, bool)
        all_forces, all_caused = (np.empty((count, 5 * width, n)) for n in (size, flexibility.width))
        block = loads = -weights[:, None] * shapes
        softening, known = np.zeros((count, 0, 0)), np.zeros((count, 0, width))
        for depth in range(1, _DEEPEST + 1):
            if depth * width > all_forces.shape[1]:
                all_forces, all_caused = (np.hstack([a, np.empty_like(a)]) for a in (all_forces, all_caused))
            forces, caused = all_forces[:, : depth * width], all_caused[:, : depth * width]
            self._extend(forces, caused, block, known)
            response = caused[:, -width:]
            block = weights[:, None] * response[..., slopes]
            known = caused[..., slopes] @ block.mT
            softening = np.pad(softening, ((0, 0), (0, width), (0, width)))
            softening[:, :, -width:] = known
            if depth == 1:
                start = loads @ response[..., slopes].mT
            if depth < 3 or (depth % (1 + depth // 8) and depth < _DEEPEST):
                continue
            self.softening, modes = np.linalg.eigh(softening, "U")
            self.start = start @ modes[:, :width]
            solved = self._solved(modes[:, -width:], wanted, tolerance)
            going = solved < len(_TESTED)
            if not going.any():
                break
            block[~going] = 0
        self.top *= _TESTED[np.maximum(solved, 1) - 1]
        self.caused = modes.mT @ caused

    def axial_forces(self, combination: int, levels: Array, elements: Ints) -> Array:
        """`[level, shape, element]`: what each shape adds to N."""
        amplified = levels[:, None] / (1 + levels[:, None] * self.softening[combination])
        amounts = self.start[combination] * amplified[:, None]
        amounts[:, 0] *= levels[:, None]
        return amounts @ self.caused[combination][:, self.flexibility.of_N.start + elements]

    def respond(self, combination: Ints, forces: Array) -> Array:
        """What each row of forces causes in its combination, to first order."""
        flexibility, first = self.flexibility, 0
        caused = np.empty((len(forces), flexibility.width))
        for factor, same in groupby(combination.tolist(), self._factors.__getitem__):
            rows = slice(first, first := first + len(list(same)))
            flexibility.fill(caused[rows], forces[rows], factor)
            slack = flexibility.system.ties[self._slack[combination[rows.start]]]
            caused[rows, flexibility.of_N.start + slack] = 0
        return caused

    def _extend(self, forces: Array, caused: Array, block: Array, known: Array) -> None:
        """Fill the last block of the basis, orthonormal in F. What adds nothing new becomes zero."""
        slopes, old = self.flexibility.of_slopes, known.shape[1]
        if old:
            block -= known.mT @ forces[:, :old]
            block -= (block @ caused[:, :old, slopes].mT) @ forces[:, :old]
        plain = np.einsum("cjs,cjs->cj", block, block)
        if (acting := plain > 0).all():
            response = self.respond(np.nonzero(acting)[0], block.reshape(plain.size, -1)).reshape(
                *plain.shape, -1
            )
        else:
            response = np.zeros((*plain.shape, caused.shape[2]))
            response[acting] = self.respond(np.nonzero(acting)[0], block[acting])
        gram = block @ response[..., slopes].mT
        size = np.einsum("cjj->cj", gram)
        if not old:
            self._softest = (size / np.where(acting, plain, 1)).max(axis=1, keepdims=True)
        # Forces that go straight to the supports move nothing, and must not be scaled up until they do.
        size = np.maximum(size + (known**2).sum(axis=1), 1e-6 * self._softest * plain)
        scale = 1 / np.sqrt(np.where(size > 0, size, np.inf))
        size, turn = np.linalg.eigh(gram * scale[:, None] * scale[:, :, None])
        turn = turn.mT * scale[:, None] / np.sqrt(np.where(size > 1e-10, size, np.inf))[:, :, None]
        np.matmul(turn, block, out=forces[:, old:])
        np.matmul(turn, response, out=caused[:, old:])

    def _solved(self, last_block: Array, wanted: Array, tolerance: float) -> Ints:
        """Set `top`, and count the tested levels that are solved, from the lowest."""
        #: 1 / α_cr, or 0.
        self.softest = np.maximum(-self.softening[:, 0], 0)
        self.top = wanted / np.maximum(wanted * self.softest / _NEAREST, 1)
        levels = self.top[:, None] * _TESTED
        amounts = self.start[..., None] / (1 + self.softening[:, None, :, None] * levels[:, None, None])
        tail, whole = (np.linalg.norm(a, axis=2) for a in (last_block[:, None] @ amounts, amounts))
        # Towards the critical load, a mode that the loads hardly excite begins to count.
        spare = np.clip(1 - levels * self.softest[:, None], 0.1, 1)[:, None]
        return np.logical_and.accumulate(np.all(tail <= tolerance * whole * spare, axis=1), axis=1).sum(
            axis=1
        )
