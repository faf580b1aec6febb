"""Finding a mechanism, and saying where it moves."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from alphacr.arrays import Array
from alphacr.errors import MechanismError
from alphacr.fem.factor import Factor, SingularMatrix
from alphacr.model.supports import FREEDOMS

if TYPE_CHECKING:
    from alphacr.fem.system import System

#: The least energy of a true structure's softest shape, against the stiffness of its freedoms one by one.
#: A cantilever of 1000 members has 5e-13; a mechanism has rounding errors squared.
_SOFTEST = 1e-16


def checked_factor(system: "System") -> Factor:
    """The factor of the elastic stiffness, once inverse iteration has found no motion without energy."""
    matrix = system.assembler.matrix(system.elastic)
    if system.size == 0:
        return Factor(matrix)
    diagonal = matrix.diagonal()
    scale = np.maximum(diagonal, 1e-14 * diagonal.max(initial=1e-10))
    sound = True
    try:
        factor = Factor(matrix)
    except SingularMatrix:
        shifted = matrix.copy()
        shifted.setdiag(diagonal + 1e-13 * scale)
        sound, factor = False, Factor(shifted)
    shape = np.random.default_rng(0).standard_normal(system.size) / np.sqrt(scale)
    for _ in range(2 if sound else 4):
        shape = factor.solve(scale * shape)
        shape /= np.sqrt(shape @ (scale * shape))
    if not (sound and system.energy(shape[None])[0] > _SOFTEST) or factor.negative:
        raise moving(system, system.basis @ shape)
    return factor


def moving(system: "System", q: Array, cause: str = "The structure is a mechanism") -> MechanismError:
    """The error for the free motion q. It names the node that moves most, or else the member."""
    structure, mesh = system.structure, system.mesh
    # A translation outranks a rotation that moves a tenth of a member's length as far.
    weights = np.repeat([1.0, 0.1 * np.median(structure.length)], 3)
    nodes = np.abs(q[: system.kinematics.first_own].reshape(-1, 6)) * weights
    points = np.abs((system.kinematics.points @ q).reshape(-1, 7)[:, :6]) * weights
    if nodes.max() > 1e-3 * points.max():
        index, freedom = np.unravel_index(np.argmax(nodes), nodes.shape)
        node, direction = structure.node_names[index], FREEDOMS[freedom]
        mend = f"Support {direction} there, add a member that holds it, or remove a release."
        return MechanismError(f'{cause}: node "{node}" is free in {direction}. {mend}', node, direction)
    index, freedom = np.unravel_index(np.argmax(points), points.shape)
    member, direction = mesh.member[index], FREEDOMS[freedom]
    node = structure.node_names[structure.ends[member, int(mesh.x[index] > structure.reach[member] / 2)]]
    return MechanismError(
        f'{cause}: member "{structure.member_names[member]}" is free in its local {direction} '
        f'at node "{node}". Remove a release, or restrain the member.',
        node,
        direction,
    )


def refuse_idle_loads(system: "System", idle: sparse.csr_array) -> None:
    """A freedom that nothing resists becomes a mechanism when a case loads it."""
    loads = system.loads.on_nodes
    along = (loads @ idle.T).tocoo()
    size = abs(loads).max(axis=1).toarray().ravel() if along.nnz else np.zeros(0)
    for entry in np.flatnonzero(np.abs(along.data) > 1e-6 * size[along.row])[:1]:
        case = list(system.structure.case_index)[along.row[entry]]
        q = idle[[along.col[entry]]].toarray().ravel()
        raise moving(system, q, f'Case "{case}" loads a mechanism')
