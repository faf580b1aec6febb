"""What the give of their nodes can cost pin-ended members in bending, in any combination.

Take a member's modes with held nodes, and its static shapes when the nodes move, as its freedoms. Its
geometric stiffness is then [[A, g], [gᵀ, h]]. One factorisation proves that the structure can spare every
member a set of springs B at its nodes. On those springs each member is a problem of its own, whose 1/α is
at most the greater eigenvalue of [[a, γ], [γ, η]]: a is the ceiling with held nodes, and γ and η are the
norms of g and h against B. Norms are convex, so those of the load cases add up.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from alphacr.arrays import Array, Ints, offsets
from alphacr.fem import layout as at
from alphacr.fem.assembly import product
from alphacr.fem.ownership.ceilings import extremes, of_matrix
from alphacr.fem.ownership.local import private_blocks
from alphacr.fem.system import System

#: The springs are this much softer, and no more, in the directions in which no load case needs them.
_SOFTEST = 1e-9
#: The products of so many members stay in the cache.
_CACHED = 8


def _static_shapes(system: System, rows: sparse.csr_array) -> tuple[Ints, Array]:
    """`[member, k]`: the unknowns at its nodes, or −1; `[element, freedom, k]`: its motion as one moves."""
    mesh, blocks = system.mesh, private_blocks(system)
    owner = np.full(system.size, -1)
    for members, unknowns, _, _ in blocks:
        owner[unknowns] = members[:, None]
    moving, stiff = rows.tocoo(), system.assembler.matrix(system.elastic).tocoo()
    member = np.concatenate([mesh.element_member[moving.row // at.SIZE], owner[stiff.row]])
    column = np.concatenate([moving.col, stiff.col])
    outer = (member >= 0) & system.structure.pin_ended[member] & (owner[column] < 0)
    pairs, pair = np.unique(member[outer] * system.size + column[outer], return_inverse=True)
    whose, count = pairs // system.size, len(system.structure.members)
    place = np.arange(len(pairs)) - offsets(np.bincount(whose, minlength=count))[whose]
    nodal = np.full((count, place.max(initial=0) + 1), -1)
    nodal[whose, place] = pairs % system.size
    # The rows of the elements' freedoms, and below them those of the forces on the unknowns.
    both = np.zeros((rows.shape[0] + system.size, nodal.shape[1]))
    row = np.concatenate([moving.row, rows.shape[0] + stiff.row])
    both[row[outer], place[pair]] = np.concatenate([moving.data, stiff.data])[outer]
    motion, inner = np.split(both, [rows.shape[0]])
    for _, unknowns, _, whiten in blocks:
        inner[unknowns] = -whiten.mT @ (whiten @ inner[unknowns])
    return nodal, (motion + rows @ inner).reshape(len(mesh.left), at.SIZE, -1)


def _pushed(blocks: Array, elements: Ints, shapes: Array) -> Array:
    """Each member's −K_g in its own freedoms."""
    count, size = len(shapes), shapes.shape[3]
    found = np.empty((count, size, size))
    for few in (slice(first, first + _CACHED) for first in range(0, count, _CACHED)):
        flat = shapes[few].reshape(len(shapes[few]), -1, size)
        np.matmul(flat.mT, (-blocks[elements[few]] @ shapes[few]).reshape(flat.shape), out=found[few])
    return found


def _root(matrices: Array) -> Array:
    values, vectors = np.linalg.eigh(matrices)
    return vectors * np.sqrt(np.maximum(values, 0))[:, None] @ vectors.mT


def _norm(matrices: Array) -> Array:
    return np.sqrt(np.einsum("...ij,...ij->...", matrices, matrices))


class Nodes:
    """Of the pin-ended members of one system."""

    def __init__(self, system: System) -> None:
        self.system, self._members = system, system.structure.pin_ended
        rows = sparse.csr_array(product(system.kinematics.elements, system.basis))
        self._nodal, static = _static_shapes(system, rows)
        #: By size: the members, their elements, and how each of their freedoms moves those.
        self._groups = []
        for members, unknowns, _, whiten in private_blocks(system):
            first, last = (system.mesh.first_element[members + end, None] for end in (0, 1))
            padded = first + np.arange((last - first).max())
            elements, inner = np.minimum(padded, last - 1), np.zeros((system.size, whiten.shape[1]))
            inner[unknowns] = whiten.mT
            moved = rows[(at.SIZE * elements[:, :, None] + np.arange(at.SIZE)).ravel()] @ inner
            shapes = np.concatenate([moved.reshape(*elements.shape, at.SIZE, -1), static[elements]], axis=3)
            self._groups.append((members, elements, shapes * (padded < last)[:, :, None, None]))

    def parts(self, blocks: Array, negligible: float) -> tuple[Array, Array]:
        """From the elements' geometric stiffness: a as `[sign, member]`, and gᵀg and h side by side."""
        count, width = self._nodal.shape
        held, coupling = np.zeros((2, count)), np.zeros((2, count, width, width))
        for members, elements, shapes in self._groups:
            whole = _pushed(blocks, elements, shapes)
            own = whole.shape[1] - width
            held[:, members], g = extremes(whole[:, :own, :own], negligible).T, whole[:, :own, own:]
            coupling[0, members], coupling[1, members] = g.mT @ g, whole[:, own:, own:]
        return held, coupling[:, self._members]

    def give(self, couplings: Sequence[Array], held: Array, greatest: Array) -> Array:
        """`[2, case, member]`: γ and η. `held[case, member]` and the `greatest` factors shape the springs."""
        (squared, direct), nodal = np.stack(couplings, axis=1), self._nodal[self._members]
        # Any springs will do for the proof. These are what the member's strongest cases take from its nodes.
        scale = np.maximum(np.linalg.norm(greatest * held.T, axis=1), 1e-6)[self._members, None, None]
        springs = np.tensordot(greatest**2, squared, 1) / scale**2
        springs += _root(np.tensordot(greatest**2, direct @ direct, 1)) / scale
        springs += (_SOFTEST * _norm(springs) + 1e-12)[:, None, None] * np.eye(nodal.shape[1])
        row, column = np.broadcast_arrays(nodal[:, :, None], nodal[:, None, :])
        real, size = (row >= 0) & (column >= 0), self.system.size
        taken = sparse.coo_array((springs[real], (row[real], column[real])), shape=(size, size))
        whiten = np.linalg.inv(np.linalg.cholesky(springs / of_matrix(self.system, taken)))
        found = np.zeros((2, *held.shape))
        found[0][:, self._members] = np.sqrt(_norm(whiten @ squared @ whiten.mT))
        found[1][:, self._members] = _norm(whiten @ direct @ whiten.mT)
        return found


def on_springs(held: Array, coupling: Array, direct: Array) -> Array:
    """The ceiling on 1/α, from a, γ and η."""
    return (held + direct) / 2 + np.hypot((held - direct) / 2, coupling)
